//! A field of normal scores, simulated from its own permuted innovations. Each
//! point is regressed on its nearest earlier ones (Vecchia, 1988), so time and
//! memory are linear in the number of points.

use super::labellings::Panel;
use crate::run::job::{Failure, Outcome, Progress};
use crate::run::simd::{vectorised, Lanes, PANEL};
use crate::space::order::{Order, Positions, EARLIER};
use nalgebra::{SMatrix, SVector};
use pulp::Arch;
use rayon::prelude::*;

/// What was fitted to one coordinate.
pub struct Model {
    pub scores: Vec<f64>,
    /// The residuals at even scores from `-limit` to `limit`.
    pub steps: Vec<f64>,
    pub limit: f64,
    /// With `broad` it is below 1, which keeps every regression regular.
    pub sill: f64,
    pub range: f64,
    pub smooth: bool,
    /// The sill and the range of a second, exponential scale.
    pub broad: f64,
    pub broad_range: f64,
    /// If given, increasing numbers that replace the innovations, rank for rank.
    pub quantiles: Option<Vec<f64>>,
}

impl Model {
    /// Between two different points.
    pub fn correlation(&self, distance: f64) -> f64 {
        let x = distance / self.range;
        let near = self.sill * (-x).exp() * if self.smooth { 1.0 + x } else { 1.0 };
        if self.broad == 0.0 {
            return near;
        }
        near + self.broad * (-distance / self.broad_range).exp()
    }

    /// The weights of the `earlier` points, and the residual standard deviation.
    fn regress(
        &self,
        positions: &Positions,
        point: u32,
        earlier: &[u32],
    ) -> Option<(SVector<f64, EARLIER>, f64)> {
        let mut among = SMatrix::<f64, EARLIER, EARLIER>::identity();
        let mut with = SVector::zeros();
        for (row, &i) in earlier.iter().enumerate() {
            with[row] = self.correlation(positions.distance(point, i));
            for (column, &k) in earlier[..row].iter().enumerate() {
                among[(row, column)] = self.correlation(positions.distance(i, k));
            }
        }
        let weights = among.cholesky()?.solve(&with);
        Some((weights, (1.0 - weights.dot(&with)).sqrt()))
    }
}

#[derive(Clone, Copy, Default)]
struct Regression {
    weights: [f32; EARLIER],
    sd: f32,
}

/// Single precision is ample, since a simulated score only picks a residual.
pub struct Field {
    pub model: Model,
    /// By index in the order.
    regressions: Vec<Regression>,
    /// By point, with mean 0 and standard deviation 1.
    innovations: Vec<f32>,
}

impl Field {
    /// Each point's regression, innovation and score.
    pub fn bytes(points: f64) -> f64 {
        (size_of::<Regression>() + 4 + 8) as f64 * points
    }

    pub fn new(
        model: Model,
        positions: &Positions,
        order: &Order,
        progress: &Progress,
    ) -> Outcome<Self> {
        let n = order.points.len();
        let mut regressions = progress.filled(Regression::default(), n)?;
        let indexed = regressions.par_iter_mut().zip(&order.points).enumerate();
        let innovation = |(index, (out, &point)): (usize, (&mut Regression, &u32))| {
            progress.check()?;
            let earlier = order.earlier(index);
            let (weights, sd) = model
                .regress(positions, point, earlier)
                .ok_or(Failure::Bug)?;
            *out = Regression {
                weights: weights.map(|weight| weight as f32).into(),
                sd: sd as f32,
            };
            let mean: f64 = (earlier.iter().zip(&weights))
                .map(|(&k, weight)| weight * model.scores[k as usize])
                .sum();
            Ok((model.scores[point as usize] - mean) / sd)
        };
        let mut raw: Vec<f64> = indexed.map(innovation).collect::<Outcome<_>>()?;
        if let Some(quantiles) = &model.quantiles {
            let mut rising = Vec::from_iter(0..n);
            rising.par_sort_by(|&i, &k| raw[i].total_cmp(&raw[k]));
            (rising.into_iter().zip(quantiles))
                .for_each(|(index, &quantile)| raw[index] = quantile);
        }
        let mean = raw.iter().sum::<f64>() / n as f64;
        let sd = (raw.iter().map(|e| (e - mean).powi(2)).sum::<f64>() / (n - 1) as f64).sqrt();
        let mut innovations = vec![0.0; n];
        for (&point, e) in order.points.iter().zip(raw).filter(|_| sd > 0.0) {
            innovations[point as usize] = ((e - mean) / sd) as f32;
        }
        Ok(Self {
            model,
            regressions,
            innovations,
        })
    }

    /// Each point's scores, with the innovations moved by a panel of labellings.
    pub fn simulate(
        &self,
        arch: Arch,
        order: &Order,
        panel: Panel,
        progress: &Progress,
    ) -> Outcome<Vec<Lanes<f32>>> {
        let mut scores = progress.filled([0.0; PANEL], order.points.len())?;
        vectorised(
            arch,
            #[inline(always)]
            || {
                for (point, scores) in (0..).zip(&mut scores) {
                    *scores = panel
                        .marks(point)
                        .map(|mark| self.innovations[mark as usize]);
                }
                for (index, (&point, regression)) in
                    order.points.iter().zip(&self.regressions).enumerate()
                {
                    let mut sums = scores[point as usize];
                    sums.iter_mut().for_each(|sum| *sum *= regression.sd);
                    for (&k, weight) in order.earlier(index).iter().zip(&regression.weights) {
                        (sums.iter_mut().zip(&scores[k as usize]))
                            .for_each(|(sum, score)| *sum += weight * score);
                    }
                    scores[point as usize] = sums;
                }
            },
        );
        Ok(scores)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::nulls::labellings::Labellings;
    use crate::nulls::permutation::{key, Source};
    use approx::assert_abs_diff_eq;

    #[test]
    fn simulated_scores_have_the_models_correlation() {
        let (n, progress) = (400, Progress::default());
        let uniform =
            |seed| Vec::from_iter((0..n as u64).map(|i| key(seed, i) as f64 / u64::MAX as f64));
        let positions = Positions {
            x: uniform(1),
            y: uniform(2),
        };
        let order = Order::new(&positions, &progress).unwrap();
        let source = Source::Seeded {
            seed: 1,
            strata: vec![Vec::from_iter(0..n as u32)],
        };
        let labellings =
            Labellings::new(&(0..n as u32).collect(), &source, 0..8191, &progress).unwrap();
        for (smooth, broad) in [(false, 0.0), (true, 0.0), (false, 0.4)] {
            let model = Model {
                scores: uniform(3),
                steps: Vec::new(),
                limit: 1.0,
                sill: 0.8 - broad,
                range: 0.05,
                smooth,
                broad,
                broad_range: 0.5,
                quantiles: None,
            };
            let field = Field::new(model, &positions, &order, &progress).unwrap();
            let mut products = vec![0.0; n];
            for panel in 0..256 {
                let scores = field
                    .simulate(Arch::new(), &order, labellings.panel(panel), &progress)
                    .unwrap();
                for (sum, other) in products.iter_mut().zip(&scores) {
                    *sum += (0..PANEL)
                        .map(|lane| f64::from(scores[7][lane] * other[lane]))
                        .sum::<f64>();
                }
            }
            for (k, sum) in (0..).zip(products) {
                let x = positions.distance(7, k) / 0.05;
                let near = (0.8 - broad) * (-x).exp() * (1.0 + f64::from(smooth) * x);
                let expected = near + broad * (-x / 10.0).exp();
                // Five standard errors, and 0.02 for the permutations' own correlation.
                assert_abs_diff_eq!(
                    sum / 8192.0,
                    if k == 7 { 1.0 } else { expected },
                    epsilon = 0.1
                );
            }
        }
    }
}
