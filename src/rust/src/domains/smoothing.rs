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
const TOLERANCE: f32 = 12.0;

/// The rank at which a neighbour's weight has fallen to 1 / e.
#[derive(Clone, Copy)]
pub struct Width(f64);

impl Width {
    /// Noisy marks need many neighbours, and clean ones keep their detail.
    pub fn new(neighbours: usize, autocorrelation: f64, sample_size: usize) -> Self {
        let signal = autocorrelation.clamp(0.01, 1.0);
        let wanted = 10.0 * (neighbours as f64 * (1.0 - signal) / signal).sqrt();
        Self(wanted.min(sample_size as f64 / 12.0).clamp(3.0, 64.0))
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

/// It advances by one step for each pass, and one more.
pub fn smooth(
    values: &[Vector],
    neighbours: &Neighbours,
    width: Width,
    progress: &Progress,
) -> Outcome<Vec<Vector>> {
    let mut guide = average(
        values,
        neighbours,
        Width(width.0 / 3.0),
        |_, _| 1.0,
        progress,
    )?;
    let scale = TOLERANCE * usual_gap(&guide, neighbours, (width.0 / 1.5) as usize);
    for _ in 0..PASSES {
        let likeness = |a: usize, b: usize| (scale / (scale + guide[a].gap(&guide[b]))).powi(2);
        guide = average(values, neighbours, width, likeness, progress)?;
    }
    Ok(guide)
}
