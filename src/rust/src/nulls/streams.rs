//! Random labelling for local tests, with no table of permutations: each focal
//! point draws only its own neighbours' marks.
//!
//! Those are the first steps of a Fisher–Yates shuffle within each stratum, from
//! a SplitMix64 stream keyed by the seed, the point and the simulation. What a
//! seed gives is part of the saved format and must never change.

use super::drawn::{Checked, Drawn, LookUps};
use super::evaluate::STEP;
use super::labellings::Focal;
use super::lookup::{Lookup, Marks};
use super::null::{columns, Batch, Fill, Null};
use super::permutation::key;
use super::shuffle::Shuffle;
use crate::run::job::{Outcome, Progress};
use crate::run::simd::{Lanes, PANEL};
use crate::space::pair::Pair;
use pulp::{Simd, WithSimd};
use std::ops::Range;

pub struct Streams {
    marks: Marks,
    seed: u64,
    focal: Focal,
    /// The point in each slot: the strata, end to end.
    points: Vec<u32>,
    /// Each point's stratum and slot.
    homes: Vec<[u32; 2]>,
    /// Each stratum's slots.
    strata: Vec<Range<u32>>,
}

impl Streams {
    pub fn new(marks: Marks, seed: u64, strata: &[Vec<u32>], focal: Focal) -> Self {
        let (mut homes, mut slots, mut end) = (vec![[0; 2]; marks.points], Vec::new(), 0);
        for (points, stratum) in strata.iter().zip(0..) {
            (points.iter().zip(end..))
                .for_each(|(&point, slot)| homes[point as usize] = [stratum, slot]);
            slots.push(end..end + points.len() as u32);
            end += points.len() as u32;
        }
        Self {
            marks,
            seed,
            focal,
            points: strata.concat(),
            homes,
            strata: slots,
        }
    }
}

impl Null for Streams {
    fn components(&self) -> usize {
        self.marks.components.len()
    }

    fn is_symmetric(&self) -> bool {
        false
    }

    fn draw(&self, numbers: Range<usize>, _: &Progress) -> Outcome<Box<dyn Batch + '_>> {
        Ok(Box::new(Streamed(self, numbers)))
    }
}

struct Streamed<'a>(&'a Streams, Range<usize>);

impl Batch for Streamed<'_> {
    fn count(&self) -> usize {
        self.1.len() + 1
    }

    fn filler(&self) -> Box<dyn Fill + '_> {
        Box::new(Filler {
            batch: self,
            lookup: Lookup::new(&self.0.marks),
            free: self.0.strata.clone(),
            points: Vec::new(),
            shuffle: Shuffle::new(self.0.points.len()),
            drawn: Drawn::default(),
        })
    }
}

struct Filler<'a> {
    batch: &'a Streamed<'a>,
    lookup: Lookup<'a>,
    /// The slots of each stratum that no step has used.
    free: Vec<Range<u32>>,
    /// The focal point, then its neighbours.
    points: Vec<u32>,
    /// It has a step for each of those.
    shuffle: Shuffle,
    /// Whose marks they have.
    drawn: Drawn,
}

impl Fill for Filler<'_> {
    fn focus(&mut self, focal: u32, pairs: &[Pair]) {
        let (null, count) = (self.batch.0, self.batch.count());
        if null.focal == Focal::Stays {
            self.lookup.fix(focal, pairs.len() * count);
        }
        self.points.clear();
        self.points.push(focal);
        self.points.extend(pairs.iter().map(|pair| pair.neighbour));
        self.shuffle.clear();
        let stratum = |&point: &u32| null.homes[point as usize][0] as usize;
        for stratum in self.points.iter().map(stratum) {
            self.shuffle.push(&self.free[stratum]);
            self.free[stratum].start += 1;
        }
        (self.points.iter().map(stratum)).for_each(|stratum| self.free[stratum].start -= 1);
        self.drawn
            .reset(self.points.len(), count, null.components());
    }

    fn fill(&mut self, component: usize, panel: usize, _: &[Pair], out: &mut [Lanes<f64>]) {
        let arch = self.batch.0.marks.arch;
        arch.dispatch(Run(self, component, panel, out));
    }

    fn look_ups(&mut self, component: usize, panel: usize) -> Option<LookUps<'_>> {
        let arch = self.batch.0.marks.arch;
        arch.dispatch(Find(self, component, panel))
    }
}

struct Run<'a, 'b>(&'a mut Filler<'b>, usize, usize, &'a mut [Lanes<f64>]);

impl WithSimd for Run<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self(filler, component, panel, out) = self;
        let columns = columns(filler.batch.count(), panel);
        let (drawn, lookup) = filler.draw(simd, panel);
        let (own, theirs) = drawn.marks().split_at(1);
        for (theirs, out) in theirs.chunks(STEP).zip(out.chunks_mut(STEP)) {
            lookup.values(simd, component, [own, theirs], columns, out);
        }
    }
}

struct Find<'a, 'b>(&'a mut Filler<'b>, usize, usize);

impl<'a> WithSimd for Find<'a, '_> {
    type Output = Option<LookUps<'a>>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let Self(filler, component, panel) = self;
        let (drawn, lookup) = filler.draw(simd, panel);
        Some(drawn.look_ups(1, lookup.row(component)?))
    }
}

impl<'a> Filler<'a> {
    /// The marks of the `points` in a `panel`, and what gives their values.
    #[inline(always)]
    fn draw<S: Simd>(&mut self, simd: S, panel: usize) -> (Checked<'_>, &mut Lookup<'a>) {
        let (Streamed(null, numbers), focal) = (self.batch, self.points[0]);
        let drawn = self.drawn.panel(
            panel,
            #[inline(always)]
            |drawn| {
                let first = u64::from(focal) << 32 | (numbers.start + panel * PANEL) as u64;
                let mut states = [0; PANEL];
                for (state, which) in states.iter_mut().zip(first..) {
                    *state = key(null.seed, which);
                }
                let own = (null.focal == Focal::Stays).then(|| null.homes[focal as usize][1]);
                let states = &states[..columns(self.batch.count(), panel)];
                self.shuffle.draw(simd, states, own, drawn);
                if null.strata.len() > 1 {
                    (drawn.as_flattened_mut().iter_mut())
                        .for_each(|slot| *slot = null.points[*slot as usize]);
                }
                if panel == 0 {
                    (drawn.iter_mut().zip(&self.points))
                        .for_each(|(marks, &point)| marks[0] = point);
                }
            },
        );
        (drawn, &mut self.lookup)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::marks::component::Component;
    use pulp::Arch;
    use std::collections::HashMap;

    #[test]
    fn draws_are_uniform_within_strata() {
        // A pair's value names its two marks.
        let table = || Component::Table {
            values: (0..49).map(f64::from).collect(),
            symmetric: false,
        };
        let pairs = [5, 1, 0].map(|neighbour| Pair {
            focal: 2,
            neighbour,
            distance: 1.0,
            weight: 1.0,
        });
        // The outcomes, and the 99.99% point of their chi-squared.
        for (focal, outcomes, limit) in [(Focal::Stays, 24, 57.1), (Focal::Moves, 120, 185.1)] {
            let marks = Marks::new(vec![table()], 7, Arch::new());
            let null = Streams::new(marks, 1, &[vec![0, 2, 3, 5, 6], vec![1, 4]], focal);
            let batch = null.draw(0..1000 * outcomes, &Progress::default()).unwrap();
            let (mut filler, mut out, mut seen) =
                (batch.filler(), [[0.0; PANEL]; 3], HashMap::new());
            filler.focus(2, &pairs);
            for column in 0..batch.count() {
                if column % PANEL == 0 {
                    filler.fill(0, column / PANEL, &pairs, &mut out);
                }
                let values = out.map(|lanes| lanes[column % PANEL] as u32);
                if column == 0 {
                    assert_eq!(values, [19, 15, 14]);
                } else {
                    *seen.entry(values).or_insert(0.0) += 1.0;
                }
            }
            assert_eq!(seen.len(), outcomes);
            assert!(seen
                .keys()
                .all(|[a, b, c]| a != c && [1, 4].contains(&(b % 7))));
            let chi_squared: f64 = seen.values().map(|n: &f64| (n - 1e3).powi(2) / 1e3).sum();
            assert!(chi_squared < limit, "{chi_squared}");
        }
    }
}
