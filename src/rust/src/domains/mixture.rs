//! A Gaussian mixture with one covariance, fitted by EM. Unlike k-means it lets a
//! small domain lie beside a large one.

use super::vector::{largest, Total, Vector, SIZE};
use crate::run::job::{Failure, Outcome, Progress};
use nalgebra::{SMatrix, SVector};

const ROUNDS: usize = 5;
/// This share of the mean variance is added in every direction, so that no
/// direction counts for its small variance alone.
const RIDGE: f64 = 0.1;

type Square = SMatrix<f64, SIZE, SIZE>;

fn widened(vector: &Vector) -> SVector<f64, SIZE> {
    vector.0.map(f64::from).into()
}

/// What mixtures are fitted to.
pub struct Cloud<'a> {
    vectors: &'a [Vector],
    /// How many of their entries are in use.
    size: usize,
    products: Square,
}

impl<'a> Cloud<'a> {
    pub fn new(vectors: &'a [Vector], size: usize) -> Self {
        let products = vectors.iter().map(widened).map(|x| x * x.transpose()).sum();
        Self {
            vectors,
            size,
            products,
        }
    }

    fn estimate(&self, totals: &[Total]) -> Outcome<Mixture> {
        let n = self.vectors.len() as f64;
        let mut within = self.products / n;
        for total in totals {
            let mean = widened(&total.mean());
            within -= mean * mean.transpose() * (total.weight / n);
        }
        let floor = 1e-5 * self.products.trace() / n + 1e-12;
        within += Square::identity() * (RIDGE * within.trace() / self.size as f64 + floor);
        let within = within.cholesky().ok_or(Failure::Bug)?;
        let score = |total: &Total| {
            let mean = widened(&total.mean());
            let slope = within.solve(&mean);
            let level = (total.weight / n).ln() - slope.dot(&mean) / 2.0;
            (Vector(slope.cast().into()), level as f32)
        };
        Ok(Mixture(totals.iter().map(score).collect()))
    }

    /// From `k` groups. A vector's label has its place in `labels`.
    pub fn fit(&self, labels: &[usize], k: usize, progress: &Progress) -> Outcome<Mixture> {
        let mut mixture = self.estimate(&Total::by_label(self.vectors, labels, k))?;
        let mut shares = Vec::new();
        for _ in 1..ROUNDS {
            let mut totals = vec![Total::default(); k];
            for vector in self.vectors {
                mixture.probabilities(vector, &mut shares);
                let all = totals.iter_mut().zip(&shares);
                (all.filter(|(_, &share)| share > 0.0))
                    .for_each(|(total, &share)| total.add(share.into(), vector));
            }
            mixture = self.estimate(&totals)?;
            progress.check()?;
        }
        Ok(mixture)
    }
}

/// The slope and level of each component's log probability.
pub struct Mixture(Vec<(Vector, f32)>);

impl Mixture {
    #[inline(always)]
    fn scores<'a>(&'a self, vector: &'a Vector) -> impl Iterator<Item = f32> + 'a {
        (self.0.iter()).map(|(slope, level)| slope.dot(vector) + level)
    }

    pub fn likeliest(&self, vector: &Vector) -> usize {
        largest(self.scores(vector))
    }

    pub fn probabilities(&self, vector: &Vector, out: &mut Vec<f32>) {
        out.clear();
        out.extend(self.scores(vector));
        let top = out.iter().copied().fold(f32::MIN, f32::max);
        // Most are far too small to be worth an exponential.
        let odds = |score: f32| {
            if score < top - 12.0 {
                0.0
            } else {
                (score - top).exp()
            }
        };
        out.iter_mut().for_each(|score| *score = odds(*score));
        let total: f32 = out.iter().sum();
        out.iter_mut().for_each(|odds| *odds /= total);
    }
}
