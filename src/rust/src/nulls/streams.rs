//! Random labelling for local tests, with no table of permutations: each focal
//! point draws only its own neighbours' marks.
//!
//! Those are the first steps of a Fisher–Yates shuffle within each stratum, from
//! a SplitMix64 stream keyed by the seed, the point and the simulation. What a
//! seed gives is part of the saved format and must never change.

use super::evaluate::STEP;
use super::labellings::Focal;
use super::lookup::{Lookup, Marks};
use super::null::{columns, Batch, Fill, Null};
use super::permutation::{key, mix, GAMMA};
use crate::run::job::{Outcome, Progress};
use crate::run::simd::{Lanes, PANEL};
use crate::space::pair::Pair;
use pulp::{Simd, WithSimd};
use std::ops::Range;

/// Up to so many steps [`trace`] is faster than [`swap`], if few draws meet.
const TRACED: usize = 192;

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
            steps: Vec::new(),
            drawn: Vec::new(),
            cached: Vec::new(),
            pool: Vec::new(),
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
    /// For each of those, the slots that it draws from.
    steps: Vec<Range<u32>>,
    /// Whose marks they have, in the panels that are `cached`.
    drawn: Vec<Lanes<u32>>,
    cached: Vec<Option<usize>>,
    pool: Vec<u32>,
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
        self.steps.clear();
        let stratum = |&point: &u32| null.homes[point as usize][0] as usize;
        for stratum in self.points.iter().map(stratum) {
            self.steps.push(self.free[stratum].clone());
            self.free[stratum].start += 1;
        }
        (self.points.iter().map(stratum)).for_each(|stratum| self.free[stratum].start -= 1);
        // Several components come back to each panel.
        let panels = if null.components() > 1 {
            count.div_ceil(PANEL)
        } else {
            1
        };
        self.cached.clear();
        self.cached.resize(panels, None);
        self.drawn.resize(panels * self.points.len(), [0; PANEL]);
    }

    fn fill(&mut self, component: usize, panel: usize, _: &[Pair], out: &mut [Lanes<f64>]) {
        let arch = self.batch.0.marks.arch;
        arch.dispatch(Run(self, component, panel, out));
    }
}

struct Run<'a, 'b>(&'a mut Filler<'b>, usize, usize, &'a mut [Lanes<f64>]);

impl WithSimd for Run<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self(filler, component, panel, out) = self;
        let (entry, rows) = (panel % filler.cached.len(), filler.points.len());
        if filler.cached[entry].replace(panel) != Some(panel) {
            filler.draw(simd, panel, entry * rows);
        }
        let (own, theirs) = filler.drawn[entry * rows..][..rows].split_at(1);
        let columns = columns(filler.batch.count(), panel);
        for (theirs, out) in theirs.chunks(STEP).zip(out.chunks_mut(STEP)) {
            filler.lookup.values(component, [own, theirs], columns, out);
        }
    }
}

impl Filler<'_> {
    #[inline(always)]
    fn draw<S: Simd>(&mut self, simd: S, panel: usize, first_row: usize) {
        let (Streamed(null, numbers), focal) = (self.batch, self.points[0]);
        let drawn = &mut self.drawn[first_row..][..self.points.len()];
        let first = u64::from(focal) << 32 | (numbers.start + panel * PANEL) as u64;
        let mut states = [0; PANEL];
        for (state, which) in states.iter_mut().zip(first..) {
            *state = key(null.seed, which);
        }
        for (slots, step) in drawn.iter_mut().zip(&self.steps) {
            for (slot, state) in slots.iter_mut().zip(&mut states) {
                *slot = step.start + below(mix(*state), step.end - step.start);
                *state = state.wrapping_add(GAMMA);
            }
        }
        if null.focal == Focal::Stays {
            drawn[0] = [null.homes[focal as usize][1]; PANEL];
        }
        if drawn.len() <= (null.points.len() / 128).clamp(TRACED / 4, TRACED) {
            trace(simd, drawn, &self.steps);
        } else {
            self.pool
                .extend(self.pool.len() as u32..null.points.len() as u32);
            swap(drawn, &self.steps, &mut self.pool);
        }
        if null.strata.len() > 1 {
            (drawn.as_flattened_mut().iter_mut())
                .for_each(|slot| *slot = null.points[*slot as usize]);
        }
        if panel == 0 {
            (drawn.iter_mut().zip(&self.points)).for_each(|(marks, &point)| marks[0] = point);
        }
    }
}

/// A number in `0..bound`. Its bias is below `bound` in 2^64.
#[inline(always)]
pub fn below(random: u64, bound: u32) -> u32 {
    let (bound, high, low) = (u64::from(bound), random >> 32, random & 0xffff_ffff);
    ((high * bound + ((low * bound) >> 32)) >> 32) as u32
}

/// Each step takes what is in its drawn slot, and moves there what is in its
/// first slot. This turns the slots drawn into those that the takings started
/// in. `pool` is the identity, before and after.
fn swap(drawn: &mut [Lanes<u32>], steps: &[Range<u32>], pool: &mut [u32]) {
    let mut touched = vec![0; drawn.len()];
    for lane in 0..PANEL {
        for ((slots, step), touched) in drawn.iter_mut().zip(steps).zip(&mut touched) {
            *touched = slots[lane];
            let first = pool[step.start as usize];
            slots[lane] = std::mem::replace(&mut pool[*touched as usize], first);
        }
        touched.iter().for_each(|&slot| pool[slot as usize] = slot);
    }
}

/// The same as [`swap`], by following each draw back through the earlier steps.
/// That is quadratic, but it vectorises and stays in the cache.
#[inline(always)]
fn trace<S: Simd>(simd: S, drawn: &mut [Lanes<u32>], steps: &[Range<u32>]) {
    let mut low = [[0u16; PANEL]; TRACED];
    for (low, slots) in low.iter_mut().zip(&*drawn) {
        for lane in 0..PANEL {
            low[lane] = slots[lane] as u16;
        }
    }
    for last in (1..drawn.len()).rev() {
        // Most draws meet no earlier one, which their low halves show sooner.
        if meets(&low[last], &low[..last]) {
            let mut slots = drawn[last];
            let vectors = S::as_mut_simd_u32s(&mut slots).0;
            for (earlier, step) in drawn[..last].iter().zip(steps).rev() {
                let first = simd.splat_u32s(step.start);
                for (slots, &earlier) in vectors.iter_mut().zip(S::as_simd_u32s(earlier).0) {
                    *slots = simd.select_u32s(simd.equal_u32s(*slots, earlier), first, *slots);
                }
            }
            drawn[last] = slots;
        }
    }
}

/// Whether `row` equals one of `others` in any lane.
#[inline(always)]
fn meets(row: &Lanes<u16>, others: &[Lanes<u16>]) -> bool {
    let mut gaps = [[u16::MAX; PANEL]; 4];
    let (fours, rest) = pulp::as_arrays::<4, _>(others);
    for four in fours {
        for (gaps, other) in gaps.iter_mut().zip(four) {
            narrow(gaps, row, other);
        }
    }
    for other in rest {
        narrow(&mut gaps[0], row, other);
    }
    let (mut any, [a, b, c, d]) = (false, gaps);
    for lane in 0..PANEL {
        any |= a[lane].min(b[lane]).min(c[lane].min(d[lane])) == 0;
    }
    any
}

#[inline(always)]
fn narrow(gaps: &mut Lanes<u16>, row: &Lanes<u16>, other: &Lanes<u16>) {
    for lane in 0..PANEL {
        gaps[lane] = gaps[lane].min(row[lane] ^ other[lane]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::marks::component::Component;
    use proptest::prelude::*;
    use pulp::Arch;
    use std::collections::HashMap;

    proptest! {
        #[test]
        fn tracing_is_swapping(size in 1..60u32, share in 0.0..=1.0, seed: u64) {
            let steps: Vec<_> = (0..(share * f64::from(size)) as u32).map(|start| start..size).collect();
            let slot = |step: &Range<u32>, lane| step.start + below(key(seed, u64::from(step.start) * 99 + lane as u64), size - step.start);
            let mut traced: Vec<Lanes<u32>> = steps.iter().map(|step| std::array::from_fn(|lane| slot(step, lane))).collect();
            let (mut swapped, mut pool) = (traced.clone(), Vec::from_iter(0..size));
            trace(pulp::Scalar::new(), &mut traced, &steps);
            swap(&mut swapped, &steps, &mut pool);
            prop_assert_eq!(traced, swapped);
            prop_assert_eq!(pool, Vec::from_iter(0..size));
        }
    }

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
