//! The t values of a linear model, fitted at each distance to the permuted
//! residuals of the model without the tested term (Freedman and Lane, 1983).
//! Rows of the design move in place of residuals, which is the same.

use crate::run::job::{Outcome, Progress};
use crate::run::simd::vectorised;
use nalgebra::DMatrix;
use pulp::Arch;

/// The simulations whose rows of the design stay in the processor's cache.
const STRETCH: usize = 256;
/// A perfect fit leaves this share of the squares, so rounding decides nothing.
const LEAST_SHARE: f64 = 1e-10;

/// One component's model.
pub struct Model {
    /// For each unit, the first that has the same row of the design.
    pub labels: Vec<u32>,
    /// Unit by orthonormal column. The strata's means are left out, since
    /// residuals sum to zero in a stratum, whatever their order.
    pub basis: DMatrix<f64>,
    /// Each tested coefficient as a unit vector in that basis, or NaN.
    pub tested: DMatrix<f64>,
    /// Distance by tested coefficient: variance that the observed coefficient
    /// has besides that of the residuals.
    pub extra: DMatrix<f64>,
    pub degrees: f64,
    /// Whether to take every arrangement once.
    pub exact: bool,
}

impl Model {
    /// Simulation by distance by tested coefficient.
    pub fn t_values(
        &self,
        residuals: &[&[f64]],
        labellings: &[u32],
        out: &mut [f64],
        arch: Arch,
        progress: &Progress,
    ) -> Outcome<()> {
        let (units, distances) = (residuals.len(), self.extra.nrows());
        let count = labellings.len() / units;
        let mut moved = vec![[0.0; STRETCH]; units * self.basis.ncols()];
        let mut projections = vec![[0.0; STRETCH]; self.basis.ncols()];
        for (stretch, labellings) in labellings.chunks(STRETCH * units).enumerate() {
            for (moved, basis) in moved.chunks_mut(units).zip(self.basis.column_iter()) {
                for (column, labels) in labellings.chunks(units).enumerate() {
                    for (moved, &label) in moved.iter_mut().zip(labels) {
                        moved[column] = basis[label as usize];
                    }
                }
            }
            vectorised(
                arch,
                #[inline(always)]
                || {
                    for distance in 0..distances {
                        let squares = project(residuals, distance, &moved, &mut projections);
                        for (term, tested) in self.tested.column_iter().enumerate() {
                            let start = (term * distances + distance) * count + stretch * STRETCH;
                            let row = &mut out[start..][..labellings.len() / units];
                            let mut variances = squares.map(|sum| sum / self.degrees);
                            if stretch == 0 {
                                variances[0] += self.extra[(distance, term)];
                            }
                            row.fill(0.0);
                            for (projection, &weight) in projections.iter().zip(&tested) {
                                add_multiple(row, weight, projection);
                            }
                            for (value, variance) in row.iter_mut().zip(variances) {
                                *value /= variance.sqrt();
                            }
                        }
                    }
                },
            );
            progress.check()?;
        }
        Ok(())
    }
}

/// Projects one distance's residuals on each simulation's basis, and gives the
/// sums of squares that are left.
#[inline(always)]
fn project(
    residuals: &[&[f64]],
    distance: usize,
    moved: &[[f64; STRETCH]],
    projections: &mut [[f64; STRETCH]],
) -> [f64; STRETCH] {
    let total: f64 = residuals.iter().map(|curve| curve[distance].powi(2)).sum();
    let mut squares = [total; STRETCH];
    for (projection, moved) in projections.iter_mut().zip(moved.chunks(residuals.len())) {
        projection.fill(0.0);
        for (curve, moved) in residuals.iter().zip(moved) {
            add_multiple(projection, curve[distance], moved);
        }
        (squares.iter_mut().zip(&*projection)).for_each(|(sum, length)| *sum -= length * length);
    }
    // Residuals that are all zero give t = 0.
    let least = (LEAST_SHARE * total).max(1e-300);
    squares.map(|sum| sum.max(least))
}

#[inline(always)]
fn add_multiple(sums: &mut [f64], weight: f64, values: &[f64]) {
    (sums.iter_mut().zip(values)).for_each(|(sum, value)| *sum += weight * value);
}
