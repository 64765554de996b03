//! Sums over all pairs, with a permutation in each SIMD lane.
//!
//! The permuted values are laid out slot by slot, so a pair costs one load and
//! no gather.

use super::feature::{Feature, Statistic};
use super::pairs::{Link, Pairs};
use super::shuffles::{Shuffles, TILE};
use super::terms::{Counts, Real, Terms, PAIRS_AT_ONCE};
use crate::run::job::{Outcome, Progress};
use crate::run::simd::{prefetch, Aligned, Lanes, PANEL};
use pulp::bytemuck::cast_slice_mut;
use pulp::{Arch, Simd, WithSimd};

/// How many indices ahead to ask for. A large pattern's do not stay in the cache.
const AHEAD: usize = 1024;

/// The pairs by tile, then by class, then by their later slot.
#[derive(Default)]
pub struct Runs {
    points: usize,
    /// Slots take turns in so many rows: as far back as any pair reaches. One
    /// more row holds zeros.
    ring: usize,
    /// How many groups each tile has.
    tiles: Vec<usize>,
    groups: Vec<Group>,
    runs: Vec<Run>,
    /// Their rows, in twos, which keeps enough sums in flight.
    neighbours: Vec<[u32; 2]>,
}

/// Runs of one tile in one class, with at most [`PAIRS_AT_ONCE`] pairs.
struct Group {
    class: u32,
    runs: u32,
}

/// One slot's neighbours in one class.
struct Run {
    row: u32,
    twos: u32,
}

pub struct Scratch {
    /// The feature at each point.
    values: Vec<f64>,
    rows: Aligned,
}

impl Scratch {
    pub fn new(runs: &Runs, progress: &Progress) -> Outcome<Self> {
        Ok(Self {
            values: progress.filled(0.0, runs.points)?,
            rows: Aligned::zeros((runs.ring + 1) * PANEL, progress)?,
        })
    }
}

impl Runs {
    pub fn new(pairs: &Pairs, statistic: Statistic, progress: &Progress) -> Outcome<Self> {
        let reaches = (pairs.earlier.iter().enumerate())
            .filter_map(|(slot, links)| Some(slot - links.first()?.slot as usize));
        let mut all = Self {
            points: pairs.points.len(),
            ring: (reaches.max().unwrap_or(0) + TILE).next_multiple_of(TILE),
            ..Self::default()
        };
        for (tile, first) in pairs.earlier.chunks(TILE).zip((0..).step_by(TILE)) {
            progress.check()?;
            let mut links: Vec<(u32, Link)> = (tile.iter().zip(first..))
                .flat_map(|(links, slot)| links.iter().map(move |&link| (slot, link)))
                .collect();
            links.sort_by_key(|(_, link)| link.class);
            let before = all.groups.len();
            for class in links.chunk_by(|a, b| a.1.class == b.1.class) {
                (class.chunks(PAIRS_AT_ONCE)).for_each(|group| all.push_group(group, statistic));
            }
            all.tiles.push(all.groups.len() - before);
        }
        Ok(all)
    }

    fn push_group(&mut self, links: &[(u32, Link)], statistic: Statistic) {
        let mut runs: Vec<_> = links.chunk_by(|a, b| a.0 == b.0).collect();
        // The processor then foresees where most runs end.
        runs.sort_by_key(|run| run.len().div_ceil(2));
        self.groups.push(Group {
            class: links[0].1.class,
            runs: runs.len() as u32,
        });
        let ring = self.ring as u32;
        for run in runs {
            let (row, twos) = (run[0].0 % ring, run.len().div_ceil(2) as u32);
            self.runs.push(Run { row, twos });
            // An odd run is filled with a neighbour whose term is zero.
            let filler = match statistic {
                Statistic::Variogram => row,
                Statistic::Moran => ring,
            };
            self.neighbours.extend(run.chunks(2).map(|two| {
                [0, 1].map(|side| two.get(side).map_or(filler, |(_, link)| link.slot % ring))
            }));
        }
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
        arch.dispatch(Sum {
            pairs: self,
            feature,
            shuffles,
            scratch,
            out,
        });
    }
}

struct Sum<'a> {
    pairs: &'a Runs,
    feature: &'a Feature,
    shuffles: &'a Shuffles,
    scratch: &'a mut Scratch,
    out: &'a mut [Lanes<f64>],
}

impl WithSimd for Sum<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        match self.feature.statistic {
            Statistic::Variogram if self.feature.is_small_count => self.tiles::<S, Counts>(simd),
            Statistic::Variogram => self.tiles::<S, Real<true>>(simd),
            Statistic::Moran => self.tiles::<S, Real<false>>(simd),
        }
    }
}

impl Sum<'_> {
    #[inline(always)]
    fn tiles<S: Simd, T: Terms>(self, simd: S) {
        let (pairs, feature, origins) = (self.pairs, self.feature, &self.shuffles.origins);
        let values = &mut self.scratch.values;
        feature.spread(&mut cast_slice_mut(values)[..pairs.points], T::value);
        // A feature with a fit is no small count, so these are its real values.
        feature.take_off_fit(values);
        let values: &[T::Value] = &cast_slice_mut(values)[..pairs.points];
        let rows: &mut [Lanes<T::Value>] =
            pulp::as_arrays_mut(cast_slice_mut(&mut self.scratch.rows)).0;
        let (mut groups, mut runs) = (&pairs.groups[..], &pairs.runs[..]);
        let mut neighbours = &pairs.neighbours[..];
        for (tile, (origins, &count)) in origins.iter().zip(&pairs.tiles).enumerate() {
            // A tile looks only backwards, so its rows are made just in time.
            let fresh = &mut rows[tile * TILE % pairs.ring..][..TILE];
            for (lane, points) in origins.iter().enumerate() {
                prefetch(points, AHEAD);
                (0..TILE).for_each(|at| fresh[at][lane] = values[points[at] as usize]);
            }
            for group in advance(&mut groups, count) {
                let mut even = [T::Value::default(); PANEL];
                let mut odd = even;
                prefetch(runs, AHEAD / 2);
                for run in advance(&mut runs, group.runs as usize) {
                    let own = rows[run.row as usize];
                    prefetch(neighbours, AHEAD / 2);
                    for two in advance(&mut neighbours, run.twos as usize) {
                        T::add(simd, &own, &rows[two[0] as usize], &mut even);
                        T::add(simd, &own, &rows[two[1] as usize], &mut odd);
                    }
                }
                let totals = &mut self.out[group.class as usize];
                (0..PANEL).for_each(|lane| totals[lane] += even[lane].into() + odd[lane].into());
            }
        }
    }
}

/// Takes the first `count` of the `items`.
#[inline(always)]
fn advance<'a, T>(items: &mut &'a [T], count: usize) -> &'a [T] {
    let (first, rest) = items.split_at(count);
    *items = rest;
    first
}
