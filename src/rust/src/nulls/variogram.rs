//! Empirical variograms at straight-line distances, in classes that are even in
//! the root of the distance.

use crate::run::job::{Outcome, Progress};
use crate::space::order::Positions;
use crate::space::search::Space;
use nalgebra::DMatrix;
use rayon::prelude::*;

pub struct Classes {
    pub count: usize,
    pub rmax: f64,
    /// The rounding error of a distance.
    pub slack: f64,
}

impl Classes {
    /// A column for each class: its pairs, their mean distance, and the variogram
    /// of each column of `values`.
    pub fn variograms(
        &self,
        positions: &Positions,
        values: &DMatrix<f64>,
        progress: &Progress,
    ) -> Outcome<DMatrix<f64>> {
        let (plane, by_point, width) = (positions.plane(), values.transpose(), values.ncols());
        let marks = |point: u32| &by_point.as_slice()[point as usize * width..][..width];
        let mut points = Vec::from_iter(0..plane.len() as u32);
        points.sort_unstable_by_key(|&point| plane.locality(point));
        let zeros = || DMatrix::zeros(width + 2, self.count);
        progress.expect(points.len());
        let sum = |points: &[u32]| {
            let (mut search, mut pairs, mut sums) = (plane.search(), Vec::new(), zeros());
            for &focal in points {
                search.within(focal, self.rmax + self.slack, &mut pairs);
                for pair in pairs.drain(..).filter(|pair| pair.neighbour > focal) {
                    let root = ((pair.distance - self.slack) / self.rmax).sqrt();
                    let class = ((root * self.count as f64) as usize).min(self.count - 1);
                    let sums: &mut [f64] = &mut sums.as_mut_slice()[class * (width + 2)..];
                    sums[0] += 1.0;
                    sums[1] += pair.distance;
                    for ((sum, a), b) in sums[2..]
                        .iter_mut()
                        .zip(marks(focal))
                        .zip(marks(pair.neighbour))
                    {
                        *sum += 0.5 * (a - b) * (a - b);
                    }
                }
                progress.advance(1.0)?;
            }
            Ok(sums)
        };
        let parts = points.par_chunks(points.len().div_ceil(64)).map(sum);
        let mut sums =
            (parts.collect::<Outcome<Vec<_>>>()?.into_iter()).fold(zeros(), |all, part| all + part);
        for class in sums.as_mut_slice().chunks_mut(width + 2) {
            let pairs = class[0];
            class[1..].iter_mut().for_each(|sum| *sum /= pairs);
        }
        Ok(sums)
    }
}
