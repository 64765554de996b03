//! A global test for each of many features, in distance classes.
//!
//! Classes need no weights, so the product W · T is only a sum over each class's
//! pairs. The pairs are found once, and each panel of permutations serves many
//! features. [`dense`] adds up all pairs, and [`sparse`] only those of a rare
//! feature's non-zero points. Which of them runs depends on the feature alone.

mod dense;
pub mod feature;
pub mod pairs;
mod shuffles;
mod sparse;
mod terms;
#[cfg(test)]
mod tests;

use super::test_set::{Rows, TestCurves, TestSet};
use crate::curves::problem::Problem;
use crate::nulls::permutation::Source;
use crate::run::job::{share_out, Outcome, Progress};
use crate::run::simd::{Lanes, PANEL};
use feature::{Feature, Statistic};
use pairs::Pairs;
use pulp::Arch;
use shuffles::Shuffles;
use std::ops::Range;

/// The values held at one time (32 MB), unless one test needs more.
const BLOCK: usize = 1 << 22;
/// The most features that a thread takes at a time.
const TURN: usize = 64;

pub struct Screen {
    features: Vec<Feature>,
    statistic: Statistic,
    source: Source,
    /// The point at each slot.
    points: Vec<u32>,
    /// The number of pairs in each class.
    sizes: Vec<usize>,
    runs: dense::Runs,
    masks: Option<sparse::Masks>,
    arch: Arch,
}

/// One thread's memory.
struct Workspace {
    shuffles: Shuffles,
    dense: dense::Scratch,
    sparse: sparse::Scratch,
}

impl Screen {
    /// The pairs as links, runs and masks while those grow, and the masks' degrees.
    pub fn pairs_bytes(pairs: f64, points: f64, classes: f64) -> f64 {
        32.0 * pairs + 4.0 * points * classes
    }

    /// One feature's curves, and each thread's copy to rank.
    pub fn curves_bytes(classes: f64, count: f64, threads: f64) -> f64 {
        8.0 * classes * count * (1.0 + threads)
    }

    /// Each of the problem's classes must hold a pair.
    pub fn new(
        problem: &Problem,
        features: Vec<Feature>,
        statistic: Statistic,
        source: Source,
        progress: &Progress,
    ) -> Outcome<Self> {
        let pairs = Pairs::new(problem, progress)?;
        let (runs, masks) = rayon::join(
            || dense::Runs::new(&pairs, statistic, progress),
            || sparse::Masks::new(&pairs, progress),
        );
        Ok(Self {
            features,
            statistic,
            source,
            sizes: pairs.sizes(),
            points: pairs.points,
            runs: runs?,
            masks: masks?,
            arch: problem.arch,
        })
    }

    /// What the curves of some features are normalised by.
    pub fn variances(&self, features: &[usize]) -> Vec<f64> {
        let variance = |feature: &Feature| feature.variance * feature.unit * feature.unit;
        (features
            .iter()
            .map(|&index| variance(&self.features[index])))
        .collect()
    }

    /// The observed curves, feature by feature.
    pub fn observed(&self, progress: &Progress) -> Outcome<Vec<f64>> {
        let all: Vec<usize> = (0..self.features.len()).collect();
        progress.expect(all.len());
        let curves = self.simulate(&all, &(0..0), progress)?;
        Ok(curves.iter().map(|lanes| lanes[0]).collect())
    }

    /// The curves of some features: lane by class by feature by panel.
    fn simulate(
        &self,
        features: &[usize],
        numbers: &Range<usize>,
        progress: &Progress,
    ) -> Outcome<Vec<Lanes<f64>>> {
        let (classes, points) = (self.sizes.len(), self.points.len());
        let panels = (numbers.len() + 1).div_ceil(PANEL);
        let mut curves = progress.filled([0.0; PANEL], panels * features.len() * classes)?;
        // Each thread that takes part in a panel draws it anew, so panels are
        // split no further than keeps the threads busy.
        let parts = (8 * rayon::current_num_threads()).div_ceil(panels);
        let turn = features.len().div_ceil(parts).min(TURN);
        let turns = curves.chunks_mut(features.len() * classes).enumerate();
        let turns = turns.flat_map(|(panel, curves)| {
            let turns = features.chunks(turn).zip(curves.chunks_mut(turn * classes));
            turns.map(move |(features, curves)| (panel, features, curves))
        });
        let workspace = || {
            Ok(Workspace {
                shuffles: Shuffles::new(points, progress)?,
                dense: dense::Scratch::new(&self.runs, progress)?,
                sparse: sparse::Scratch::new(points, classes, progress)?,
            })
        };
        share_out(turns, workspace, |own, (panel, features, curves)| {
            (own.shuffles).draw(&self.source, &self.points, numbers, panel);
            for (&feature, out) in features.iter().zip(curves.chunks_mut(classes)) {
                self.fill(&self.features[feature], own, out);
                progress.advance(1.0 / panels as f64)?;
            }
            Ok(())
        })?;
        Ok(curves)
    }

    /// One feature's curves in the panel that is drawn. `out` starts as zeros.
    fn fill(&self, feature: &Feature, own: &mut Workspace, out: &mut [Lanes<f64>]) {
        let shuffles = &own.shuffles;
        if let Some(masks) = self.masks.as_ref().filter(|masks| masks.suits(feature)) {
            masks.sum(self.arch, feature, shuffles, &mut own.sparse, out);
        } else {
            (self.runs).sum(self.arch, feature, shuffles, &mut own.dense, out);
        }
        for (sums, &size) in out.iter_mut().zip(&self.sizes) {
            let divisor = self.statistic.divisor() * feature.variance * size as f64;
            sums.iter_mut().for_each(|sum| *sum /= divisor);
        }
    }
}

impl TestSet for Screen {
    fn shape(&self) -> [usize; 2] {
        [self.sizes.len(), 1]
    }

    fn visit<Output: Send, State>(
        &self,
        numbers: Range<usize>,
        tests: Vec<(usize, Output)>,
        progress: &Progress,
        state: impl Fn() -> State + Sync,
        take: impl Fn(&mut State, Output, &TestCurves) -> Outcome<()> + Sync,
    ) -> Outcome<()> {
        let (classes, count) = (self.sizes.len(), numbers.len() + 1);
        let stride = count.next_multiple_of(PANEL);
        let mut rows = Rows::default();
        (0..classes).for_each(|class| rows.push(class * stride, class));
        let mut tests = tests.into_iter();
        while tests.len() > 0 {
            let some = tests.by_ref().take(BLOCK.div_ceil(classes * stride));
            let (features, outputs): (Vec<usize>, Vec<Output>) = some.unzip();
            let curves = self.simulate(&features, &numbers, progress)?;
            share_out(
                outputs.into_iter().enumerate(),
                || Ok((progress.filled(0.0, classes * stride)?, state())),
                |(values, state), (index, output)| {
                    for (class, row) in values.chunks_mut(stride).enumerate() {
                        let panels = curves[index * classes + class..].iter();
                        (row.chunks_mut(PANEL)
                            .zip(panels.step_by(features.len() * classes)))
                        .for_each(|(out, lanes)| out.copy_from_slice(lanes));
                    }
                    let rows = &rows;
                    take(state, output, &rows.of(values, count))
                },
            )?;
        }
        Ok(())
    }
}
