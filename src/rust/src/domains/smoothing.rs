//! Averages over neighbours that stop at borders: an iterated bilateral filter
//! (Tomasi and Manduchi, 1998). A neighbour counts the less, the more its last
//! average differs from the point's own.

use super::blocks::spread;
use super::neighbours::Neighbours;
use super::vector::{median, Vector};
use crate::run::job::{Outcome, Progress};
use rayon::prelude::*;

pub const PASSES: usize = 3;
/// A neighbour counts a quarter at so many times the usual squared difference.
const TOLERANCE: f32 = 9.0;

/// The rank at which a neighbour's weight has fallen to 1 / e.
#[derive(Clone, Copy)]
pub struct Width(f64);

impl Width {
    /// Noisy marks need many neighbours, and clean ones keep their detail.
    pub fn new(neighbours: usize, autocorrelation: f64, sample_size: usize) -> Self {
        let signal = autocorrelation.clamp(0.01, 1.0);
        let noise = (1.0 - signal) / signal;
        let wanted = (10.0 * (neighbours as f64 * noise).sqrt()).min(100.0 * noise);
        Self(wanted.min(sample_size as f64 / 12.0).clamp(2.0, 64.0))
    }

    /// What the costs of borders and of domains are multiplied by: with little
    /// noise, a small gain is real.
    pub fn caution(self) -> f64 {
        (self.0 / 16.0).clamp(0.4, 1.0)
    }

    /// The last rank that counts.
    pub fn deepest(self) -> usize {
        (3.0 * self.0) as usize
    }

    fn weights(self) -> Vec<f32> {
        let weight = |rank| (-(rank as f64) / self.0).exp() as f32;
        (0..=self.deepest()).map(weight).collect()
    }
}

/// `likeness` multiplies the weight of a point's neighbour. It advances by one
/// step.
fn average(
    values: &[Vector],
    neighbours: &Neighbours,
    width: Width,
    likeness: impl Fn(usize, usize) -> f32 + Sync,
    progress: &Progress,
) -> Outcome<Vec<Vector>> {
    let (weights, deepest) = (width.weights(), width.deepest());
    let mut averages = progress.filled(Vector::default(), values.len())?;
    (averages.par_iter_mut().enumerate()).try_for_each(|(slot, out)| {
        let (mut sum, mut total) = (values[slot], 1.0);
        let near = neighbours.of(slot).iter();
        for other in near.take_while(|other| other.rank() <= deepest) {
            let weight = weights[other.rank()] * likeness(slot, other.slot());
            sum.add(weight, &values[other.slot()]);
            total += weight;
        }
        *out = sum.times(1.0 / total);
        progress.check()
    })?;
    progress.advance(1.0).map(|()| averages)
}

/// The median squared difference between neighbours.
fn usual_gap(values: &[Vector], neighbours: &Neighbours, m: usize) -> f32 {
    let of_point = |slot: usize| {
        let near = neighbours.nearest(slot, m).iter();
        near.map(move |other| values[slot].gap(&values[other.slot()]))
    };
    let gaps = spread(values.len(), 10_000).into_iter().flat_map(of_point);
    // The floor serves marks without noise.
    median(gaps.collect()).unwrap_or(0.0).max(1e-6)
}

/// How much noisier than usual the marks are around each point, and at least 1.
/// Where rare types mingle, averages differ widely with no border between them.
fn roughness(values: &[Vector], neighbours: &Neighbours, m: usize) -> Vec<f32> {
    let mean_near = |m: usize, term: &(dyn Fn(usize, usize) -> f32 + Sync)| -> Vec<f32> {
        let at = |slot: usize| {
            let near = neighbours.nearest(slot, m);
            let terms = near.iter().map(|other| term(slot, other.slot()));
            terms.sum::<f32>() / near.len().max(1) as f32
        };
        (0..values.len()).into_par_iter().map(at).collect()
    };
    let steps = mean_near(3, &|a, b| values[a].gap(&values[b]));
    let local = mean_near(m, &|_, b| steps[b]);
    let usual = median(local.clone()).unwrap_or(0.0).max(1e-6);
    local.iter().map(|own| (own / usual).max(1.0)).collect()
}

/// It advances by one step for each pass, and one more.
pub fn smooth(
    values: &[Vector],
    neighbours: &Neighbours,
    width: Width,
    progress: &Progress,
) -> Outcome<Vec<Vector>> {
    let (narrow, m) = (Width(width.0 / 3.0), (width.0 / 1.5) as usize);
    let mut guide = average(values, neighbours, narrow, |_, _| 1.0, progress)?;
    let usual = TOLERANCE * usual_gap(&guide, neighbours, m);
    let roughness = roughness(values, neighbours, m);
    for _ in 0..PASSES {
        let likeness = |a: usize, b: usize| {
            let scale = usual * roughness[a];
            (scale / (scale + guide[a].gap(&guide[b]))).powi(2)
        };
        guide = average(values, neighbours, width, likeness, progress)?;
    }
    Ok(guide)
}
