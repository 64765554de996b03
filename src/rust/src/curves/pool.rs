//! Global curves of one pattern, or pooled over several samples.
//!
//! The pooled curve is the mean of the samples' curves, weighted by their sums
//! of weights, over those that have a value. Samples take turns, so only one
//! sample's simulations are held, and they are added in a fixed order.

use super::global::{Global, GlobalCurves};
use super::problem::Estimator;
use crate::nulls::null::Batch;
use crate::run::job::{Outcome, Progress};
use rayon::prelude::*;
use std::ops::Range;

/// The weight of a value that no pair stands behind, as where K is 0. It
/// counts only if no sample has a pair there.
const LEAST_WEIGHT: f64 = 1e-200;

/// One sample. All have the same distances and components.
pub struct Sample {
    pub estimator: Estimator,
    /// Brings the sample's weights to the scale of the others.
    pub scale: f64,
}

/// One batch of simulations of all the samples.
pub struct Pool<'a> {
    samples: &'a [Sample],
    /// The first sample's batch, which a lone pattern thus draws only once.
    first: Box<dyn Batch + 'a>,
    numbers: Range<usize>,
    progress: &'a Progress,
}

impl<'a> Pool<'a> {
    /// A sample's `blocks`, and if there are several samples their sums and weights.
    pub fn bytes(blocks: f64, samples: usize) -> f64 {
        blocks * if samples > 1 { 3.0 } else { 1.0 }
    }

    pub fn new(
        samples: &'a [Sample],
        numbers: Range<usize>,
        progress: &'a Progress,
    ) -> Outcome<Self> {
        Ok(Self {
            samples,
            first: samples[0].estimator.null.draw(numbers.clone(), progress)?,
            numbers,
            progress,
        })
    }

    /// The number of simulations, plus 1 for the observed marks.
    pub fn count(&self) -> usize {
        self.first.count()
    }

    /// The first sample, whose curves are laid out as all are.
    pub fn first(&self) -> Outcome<Global<'_>> {
        Global::new(&self.samples[0].estimator, &*self.first, self.progress)
    }

    /// The curves of some components. It advances the progress by `steps`.
    pub fn curves(&self, components: &[usize], steps: f64) -> Outcome<GlobalCurves> {
        let first = self.first()?;
        if self.samples.len() == 1 {
            return first.curves(components, steps);
        }
        let (stride, size) = (first.stride(), first.block() * components.len());
        let mut pooled = first.zeros(components.len())?;
        let mut weights = self.progress.filled(0.0, size)?;
        let (rows, steps) = (first.block() / stride, steps / self.samples.len() as f64);
        for (index, Sample { estimator, scale }) in self.samples.iter().enumerate() {
            let own = if index == 0 {
                first.curves(components, steps)?
            } else {
                let batch = estimator.null.draw(self.numbers.clone(), self.progress)?;
                let global = Global::new(estimator, &*batch, self.progress)?;
                global.curves(components, steps)?
            };
            let totals: Vec<f64> = own.totals.iter().map(|total| total * scale).collect();
            (pooled.totals.iter_mut().zip(&totals)).for_each(|(sum, total)| *sum += total);
            (pooled.blocks.par_chunks_mut(stride))
                .zip(weights.par_chunks_mut(stride))
                .zip(own.blocks.par_chunks(stride))
                .enumerate()
                .for_each(|(row, ((sums, weights), values))| {
                    let totals = first.totals_of(components[row / rows], &totals);
                    if let Some(total) = totals.get(row % rows) {
                        add(total.max(LEAST_WEIGHT), values, sums, weights);
                    }
                });
        }
        (pooled.blocks.iter_mut().zip(weights)).for_each(|(sum, weight)| *sum /= weight);
        Ok(pooled)
    }
}

fn add(weight: f64, values: &[f64], sums: &mut [f64], weights: &mut [f64]) {
    for ((sum, total), &value) in sums.iter_mut().zip(weights).zip(values) {
        let known = !value.is_nan();
        *sum += if known { weight * value } else { 0.0 };
        *total += if known { weight } else { 0.0 };
    }
}
