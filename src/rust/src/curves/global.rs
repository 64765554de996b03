//! Global curves of a batch: the product of [`super::local`], with all pairs as
//! the neighbours.
//!
//! Pairs come in waves of focal points, so memory does not grow with their
//! number. Threads share out the simulations, never the terms of one sum, so no
//! result depends on how many there are.

pub mod blocks;

use super::problem::{BlockInfo, Estimator, Problem, Step};
use super::product::Product;
use crate::nulls::null::{columns, Batch};
use crate::run::job::{share_out, Outcome, Progress};
use crate::run::simd::{Aligned, PANEL};
use crate::space::directions::Directions;
use crate::space::pair::{sort_key, Pair};
use crate::weights::band::Band;
use crate::weights::tiled::padded;
use rayon::prelude::*;

/// Pairs whose values fit the first-level cache.
const CHUNK: usize = 128;
/// Pairs whose weights are held at one time.
const PAIRS_AT_ONCE: usize = 64 * CHUNK;

pub struct Global<'a> {
    problem: &'a Problem,
    directions: &'a Directions,
    batch: &'a dyn Batch,
    steps: Vec<Box<dyn Step + 'a>>,
    progress: &'a Progress,
    /// Whether one pair stands for both of its directions.
    folded: bool,
}

pub struct GlobalCurves {
    /// A block for each component; NaN where a distance has no weight.
    pub blocks: Aligned,
    /// The sum of the weights at each distance, direction after direction.
    pub totals: Vec<f64>,
}

impl<'a> Global<'a> {
    pub fn new(
        estimator: &'a Estimator,
        batch: &'a dyn Batch,
        progress: &'a Progress,
    ) -> Outcome<Self> {
        let problem = &estimator.problem;
        Ok(Self {
            problem,
            directions: &estimator.directions,
            batch,
            steps: estimator.steps(batch, progress)?,
            progress,
            folded: problem.neighbourhood.is_symmetric()
                && estimator.directions.is_symmetric()
                && estimator.null.is_symmetric(),
        })
    }

    /// The step from one distance to the next in a block of curves.
    pub fn stride(&self) -> usize {
        self.batch.count().next_multiple_of(PANEL)
    }

    /// The size of one component's block of curves.
    pub fn block(&self) -> usize {
        padded(self.problem.r.len()) * self.stride()
    }

    /// Sums of no pairs, for so many components.
    pub fn zeros(&self, components: usize) -> Outcome<GlobalCurves> {
        Ok(GlobalCurves {
            blocks: Aligned::zeros(self.block() * components, self.progress)?,
            totals: vec![0.0; self.problem.r.len() * self.directions.count()],
        })
    }

    /// Those of all the `totals` that are in a component's direction.
    pub fn totals_of<'t>(&self, component: usize, totals: &'t [f64]) -> &'t [f64] {
        let rows = self.problem.r.len();
        &totals[self.directions.of(component) * rows..][..rows]
    }

    /// The curves of some components. It advances the progress by `steps`.
    pub fn curves(&self, components: &[usize], steps: f64) -> Outcome<GlobalCurves> {
        let (problem, progress) = (self.problem, self.progress);
        let mut sums = self.zeros(components.len())?;
        let from = &problem.neighbourhood.from;
        for wave in from.chunks(problem.wave_size()) {
            let pairs = wave_pairs(problem, wave, self.folded, progress)?;
            let per_pair = steps * wave.len() as f64 / (from.len() * pairs.len()) as f64;
            for pairs in pairs.chunks(PAIRS_AT_ONCE) {
                self.add(components, pairs, &mut sums)?;
                progress.advance(per_pair * pairs.len() as f64)?;
            }
        }
        self.finish(components, &mut sums)?;
        Ok(sums)
    }

    /// While they are being summed, blocks are lane by distance by panel.
    fn add(&self, components: &[usize], pairs: &[Pair], sums: &mut GlobalCurves) -> Outcome<()> {
        let (problem, panels) = (self.problem, self.stride() / PANEL);
        let mut weighed = Vec::new();
        for (direction, totals) in sums.totals.chunks_mut(problem.r.len()).enumerate() {
            let pairs = self.directions.within(direction, pairs);
            let bands: Vec<Band> = (pairs.par_chunks(CHUNK))
                .map(|pairs| {
                    let mut band = Band::default();
                    band.weigh(problem.arch, &problem.kernel, &problem.r, pairs);
                    band
                })
                .collect();
            for band in &bands {
                (totals.iter_mut().zip(&band.totals)).for_each(|(sum, w)| *sum += w);
            }
            weighed.push((pairs, bands));
        }
        let pieces = sums.blocks.chunks_mut(self.block() / panels).enumerate();
        let workspace = || Ok((self.batch.filler(), Aligned::default()));
        share_out(pieces, workspace, |(filler, values), (index, out)| {
            let (component, panel) = (components[index / panels], index % panels);
            let (pairs, bands) = &weighed[self.directions.of(component)];
            for (pairs, band) in pairs.chunks(CHUNK).zip(bands) {
                self.progress.check()?;
                let values = values.rows(pairs.len());
                filler.fill(component, panel, pairs, values);
                Product {
                    weights: &band.matrix,
                    values,
                    columns: columns(self.batch.count(), panel),
                    out,
                    stride: PANEL,
                }
                .add(problem.arch);
            }
            Ok(())
        })
    }

    /// Divides by the weights, and puts each distance's values together.
    fn finish(&self, components: &[usize], sums: &mut GlobalCurves) -> Outcome<()> {
        let stride = self.stride();
        let workspace = || {
            Ok((
                self.batch.filler(),
                Aligned::zeros(self.block(), self.progress)?,
            ))
        };
        let blocks = sums.blocks.chunks_mut(self.block()).zip(components);
        share_out(blocks, workspace, |(filler, spare), (block, &component)| {
            let totals = self.totals_of(component, &sums.totals);
            spare[..block.len()].copy_from_slice(block);
            let pieces = spare[..block.len()].chunks(padded(totals.len()) * PANEL);
            for (panel, piece) in pieces.enumerate() {
                self.progress.check()?;
                for (row, (sums, total)) in piece.chunks(PANEL).zip(totals).enumerate() {
                    let out = &mut block[row * stride + panel * PANEL..];
                    (out.iter_mut().zip(sums)).for_each(|(out, sum)| *out = sum / total);
                }
            }
            let info = BlockInfo {
                component,
                direction: self.directions.of(component),
                focal: 0,
                stride,
                totals,
            };
            (self.steps.iter()).try_for_each(|step| step.apply(info, &mut **filler, spare, block))
        })
    }
}

/// The wave's pairs by distance. When `folded`, one pair stands for both ways.
fn wave_pairs(
    problem: &Problem,
    wave: &[u32],
    folded: bool,
    progress: &Progress,
) -> Outcome<Vec<Pair>> {
    let lists = wave.par_chunks(16).map(|points| {
        let (mut finder, mut pairs) = (problem.neighbourhood.finder(), Vec::new());
        for &focal in points {
            progress.check()?;
            let found = finder.pairs(focal, problem.reach()).iter().copied();
            pairs.extend(found.filter(|p| !folded || p.neighbour > focal));
        }
        Ok(pairs)
    });
    let mut pairs = lists.collect::<Outcome<Vec<_>>>()?.concat();
    if folded {
        pairs.iter_mut().for_each(|pair| pair.weight *= 2.0);
    }
    pairs.par_sort_unstable_by_key(sort_key);
    Ok(pairs)
}
