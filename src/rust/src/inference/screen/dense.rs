//! Sums over all pairs, with a permutation in each SIMD lane.
//!
//! The permuted values are laid out place by place, so a pair costs one load and
//! no gather. The variogram squares each difference: expanding the square would
//! be no faster, and would cancel.

use super::feature::{Feature, Statistic};
use super::pairs::Pairs;
use super::shuffles::{Lanes, Shuffles, LANES};
use crate::run::job::{Outcome, Progress};
use crate::run::simd::Aligned;
use pulp::{Arch, Simd, WithSimd};

/// The places whose pairs are summed together, before they join the total.
const TILE: usize = 16;

/// The pairs by tile, then by class, then by their later place.
#[derive(Default)]
pub struct Runs {
    /// How many groups each tile has.
    tiles: Vec<usize>,
    groups: Vec<Group>,
    runs: Vec<Run>,
    /// In twos, which keeps enough sums in flight.
    neighbours: Vec<[u32; 2]>,
}

/// The runs of one tile in one class.
struct Group {
    class: u32,
    runs: u32,
}

/// One place's neighbours in one class.
struct Run {
    place: u32,
    twos: u32,
}

pub struct Scratch {
    /// The feature at each point.
    values: Vec<f64>,
    /// The lanes of each place, and last a row of zeros.
    rows: Aligned,
}

impl Scratch {
    pub fn new(points: usize, progress: &Progress) -> Outcome<Self> {
        Ok(Self {
            values: progress.filled(0.0, points)?,
            rows: Aligned::zeros((points + 1) * LANES, progress)?,
        })
    }
}

impl Runs {
    pub fn new(pairs: &Pairs, statistic: Statistic, progress: &Progress) -> Outcome<Self> {
        let mut all = Self::default();
        // An odd run is filled with a neighbour whose term is zero.
        let filler = |place| match statistic {
            Statistic::Variogram => place,
            Statistic::Moran => pairs.places.len() as u32,
        };
        for (tile, first) in pairs.earlier.chunks(TILE).zip((0..).step_by(TILE)) {
            progress.check()?;
            let mut links: Vec<[u32; 3]> = (tile.iter().zip(first..))
                .flat_map(|(links, place)| links.iter().map(move |to| [to.class, place, to.place]))
                .collect();
            links.sort_by_key(|link| link[0]);
            let before = all.groups.len();
            for group in links.chunk_by(|a, b| a[0] == b[0]) {
                let mut runs: Vec<_> = group.chunk_by(|a, b| a[1] == b[1]).collect();
                // The processor then foresees where most runs end.
                runs.sort_by_key(|run| run.len().div_ceil(2));
                all.groups.push(Group {
                    class: group[0][0],
                    runs: runs.len() as u32,
                });
                for run in runs {
                    let (place, twos) = (run[0][1], run.len().div_ceil(2) as u32);
                    all.runs.push(Run { place, twos });
                    let second = |two: &[[u32; 3]]| two.get(1).map_or(filler(place), |l| l[2]);
                    (all.neighbours).extend(run.chunks(2).map(|two| [two[0][2], second(two)]));
                }
            }
            all.tiles.push(all.groups.len() - before);
        }
        Ok(all)
    }

    /// Adds each class's terms to `out`.
    pub fn sum(
        &self,
        arch: Arch,
        feature: &Feature,
        shuffles: &Shuffles,
        scratch: &mut Scratch,
        out: &mut [Lanes<f64>],
    ) {
        scratch.values.fill(feature.zero);
        for (&point, &value) in feature.points.iter().zip(&feature.values) {
            scratch.values[point as usize] = value;
        }
        let sum = Sum {
            pairs: self,
            statistic: feature.statistic,
            values: &scratch.values,
            givers: &shuffles.givers,
            rows: pulp::as_arrays_mut(&mut scratch.rows).0,
            out,
        };
        arch.dispatch(sum);
    }
}

struct Sum<'a> {
    pairs: &'a Runs,
    statistic: Statistic,
    values: &'a [f64],
    givers: &'a [Lanes<u32>],
    rows: &'a mut [Lanes<f64>],
    out: &'a mut [Lanes<f64>],
}

impl WithSimd for Sum<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        match self.statistic {
            Statistic::Variogram => self.tiles::<S, true>(simd),
            Statistic::Moran => self.tiles::<S, false>(simd),
        }
    }
}

impl Sum<'_> {
    #[inline(always)]
    fn tiles<S: Simd, const DIFFERENCE: bool>(self, simd: S) {
        let Self {
            pairs,
            rows,
            values,
            ..
        } = self;
        let (mut groups, mut runs) = (&pairs.groups[..], &pairs.runs[..]);
        let mut neighbours = &pairs.neighbours[..];
        for (tile, (givers, &count)) in self.givers.chunks(TILE).zip(&pairs.tiles).enumerate() {
            // A tile looks only backwards, so its rows are made just in time.
            for (row, givers) in rows[tile * TILE..].iter_mut().zip(givers) {
                (0..LANES).for_each(|lane| row[lane] = values[givers[lane] as usize]);
            }
            for group in advance(&mut groups, count) {
                let mut sums = [[simd.splat_f64s(0.0); LANES]; 2];
                for run in advance(&mut runs, group.runs as usize) {
                    let own = S::as_simd_f64s(&rows[run.place as usize]).0;
                    for two in advance(&mut neighbours, run.twos as usize) {
                        for side in 0..2 {
                            let other = S::as_simd_f64s(&rows[two[side] as usize]).0;
                            add_terms::<S, DIFFERENCE>(simd, own, other, &mut sums[side]);
                        }
                    }
                }
                let totals = S::as_mut_simd_f64s(&mut self.out[group.class as usize]).0;
                for (at, total) in totals.iter_mut().enumerate() {
                    *total = simd.add_f64s(*total, simd.add_f64s(sums[0][at], sums[1][at]));
                }
            }
        }
    }
}

#[inline(always)]
fn add_terms<S: Simd, const DIFFERENCE: bool>(
    simd: S,
    own: &[S::f64s],
    other: &[S::f64s],
    sums: &mut [S::f64s],
) {
    for at in 0..LANES / S::F64_LANES {
        let (mut a, mut b) = (own[at], other[at]);
        if DIFFERENCE {
            a = simd.sub_f64s(a, b);
            b = a;
        }
        sums[at] = simd.mul_add_e_f64s(a, b, sums[at]);
    }
}

/// Takes the first `count` of the `items`.
#[inline(always)]
fn advance<'a, T>(items: &mut &'a [T], count: usize) -> &'a [T] {
    let (first, rest) = items.split_at(count);
    *items = rest;
    first
}
