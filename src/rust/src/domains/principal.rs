//! The leading principal components, by subspace iteration (Halko, Martinsson
//! and Tropp, 2011). The coordinates are centred on the fly, so sparse ones stay
//! sparse.

use super::blocks::{by_columns, column, sum, zeros};
use super::rows::Rows;
use crate::nulls::permutation::key;
use crate::run::job::{Outcome, Progress};
use nalgebra::{DMatrix, SymmetricEigen};

const KEPT: usize = 30;
/// The size of the subspace, and the passes that turn it.
const TRIED: usize = 40;
const PASSES: usize = 8;
/// A variance below this share of the mean square is rounding error.
const NEGLIGIBLE: f64 = 1e-12;

/// Coordinates less their projection on `basis`, whose columns are orthonormal:
/// a constant for each sample, say.
pub struct Centred {
    pub coordinates: Rows,
    pub basis: Rows,
}

impl Centred {
    /// What writes a point's centred coordinates times each row of `axes`.
    fn along<'a>(
        &'a self,
        axes: &'a DMatrix<f64>,
        fitted: &DMatrix<f64>,
    ) -> impl Fn(usize, &mut [f64]) + Sync + 'a {
        let shift = -(axes * fitted);
        move |slot, out| {
            self.coordinates.add_product(slot, axes, out);
            self.basis.add_product(slot, &shift, out);
        }
    }

    /// Coordinate by column of the basis.
    fn fitted(&self, progress: &Progress) -> Outcome<DMatrix<f64>> {
        let Rows { width, .. } = self.coordinates;
        let mut fitted = zeros(width, self.basis.width, progress)?;
        for slot in 0..self.basis.len() {
            for (term, weight) in self.basis.of(slot) {
                let row = self.coordinates.of(slot);
                row.for_each(|(index, value)| fitted[(index, term)] += weight * value);
            }
            progress.check()?;
        }
        Ok(fitted)
    }

    /// Each component's covariance with each coordinate.
    pub fn covariances(&self, scores: &DMatrix<f64>, progress: &Progress) -> Outcome<DMatrix<f64>> {
        let score = |slot, out: &mut [f64]| out.copy_from_slice(column(scores, slot));
        let sums = (self.coordinates).weighted_sum(scores.nrows(), progress, score)?;
        Ok(sums / scores.ncols() as f64)
    }
}

pub struct Components {
    /// Each of variance 1.
    pub scores: DMatrix<f64>,
    /// What they had before.
    pub variances: Vec<f64>,
    /// Of each centred coordinate; 0 if it is constant.
    pub spreads: Vec<f64>,
}

/// The eigenvalues from the largest, and their vectors as rows.
pub fn eigen(matrix: &DMatrix<f64>) -> (Vec<f64>, DMatrix<f64>) {
    let eigen = SymmetricEigen::new((matrix + matrix.transpose()) / 2.0);
    let mut order = Vec::from_iter(0..matrix.nrows());
    order.sort_by(|&a, &b| eigen.eigenvalues[b].total_cmp(&eigen.eigenvalues[a]));
    let values = order.iter().map(|&a| eigen.eigenvalues[a]).collect();
    let vectors = eigen.eigenvectors.select_columns(&order);
    (values, vectors.transpose())
}

impl Components {
    /// It advances by one step.
    pub fn new(centred: &Centred, progress: &Progress) -> Outcome<Self> {
        let (rows, fitted) = (&centred.coordinates, centred.fitted(progress)?);
        let n = rows.len() as f64;
        // The whole space takes one pass, which up to here is also less work.
        let (mut axes, passes) = if rows.width <= TRIED * PASSES {
            (DMatrix::identity(rows.width, rows.width), 1)
        } else {
            let any = |a, b| key(a as u64, b as u64) as f64 / u64::MAX as f64 - 0.5;
            (DMatrix::from_fn(TRIED, rows.width, any), PASSES)
        };
        let mut turned = DMatrix::zeros(0, 0);
        for pass in 0..passes {
            if pass > 0 {
                axes = turned.transpose().qr().q().transpose();
            }
            turned = rows.weighted_sum(axes.nrows(), progress, centred.along(&axes, &fitted))?;
            progress.advance(1.0 / passes as f64)?;
        }
        let squares = sum((rows.width, 1), rows.len(), progress, |slot, sum| {
            (rows.of(slot)).for_each(|(index, value)| sum[index] += value * value / n);
        })?;
        let (mut variances, vectors) = eigen(&(turned * axes.transpose() / n));
        variances.truncate(KEPT);
        variances.retain(|&variance| variance > NEGLIGIBLE * squares.sum());
        let mut axes = vectors.rows(0, variances.len()) * axes;
        (axes.row_iter_mut().zip(&variances)).for_each(|(mut axis, v)| axis /= v.sqrt());
        let shape = (variances.len(), rows.len());
        let spread = |(square, fitted): (&f64, f64)| match square - fitted / n {
            variance if variance > NEGLIGIBLE * square => variance.sqrt(),
            _ => 0.0,
        };
        let explained = fitted.row_iter().map(|row| row.norm_squared());
        Ok(Self {
            scores: by_columns(shape, progress, centred.along(&axes, &fitted))?,
            spreads: squares.iter().zip(explained).map(spread).collect(),
            variances,
        })
    }
}
