//! Work over many points that gives the same for any number of threads.

use crate::nulls::permutation::mix;
use crate::run::job::{Outcome, Progress};
use nalgebra::DMatrix;
use rayon::prelude::*;

const BLOCKS: usize = 32;

pub fn zeros(rows: usize, columns: usize, progress: &Progress) -> Outcome<DMatrix<f64>> {
    let values = progress.filled(0.0, rows * columns)?;
    Ok(DMatrix::from_vec(rows, columns, values))
}

#[inline(always)]
pub fn column(matrix: &DMatrix<f64>, index: usize) -> &[f64] {
    &matrix.as_slice()[index * matrix.nrows()..][..matrix.nrows()]
}

#[inline(always)]
pub fn add_scaled(sum: &mut [f64], scale: f64, values: &[f64]) {
    (sum.iter_mut().zip(values)).for_each(|(sum, value)| *sum += scale * value);
}

/// A matrix whose columns `fill` writes, each from zero.
pub fn by_columns(
    (rows, columns): (usize, usize),
    progress: &Progress,
    fill: impl Fn(usize, &mut [f64]) + Sync,
) -> Outcome<DMatrix<f64>> {
    let mut matrix = zeros(rows, columns, progress)?;
    let all = matrix.as_mut_slice().par_chunks_mut(rows.max(1));
    all.enumerate().try_for_each(|(index, out)| {
        fill(index, out);
        progress.check()
    })?;
    Ok(matrix)
}

/// The matrix to which `add` has added each of `terms`. The blocks depend on
/// nothing but their number.
pub fn sum(
    (rows, columns): (usize, usize),
    terms: usize,
    progress: &Progress,
    add: impl Fn(usize, &mut [f64]) + Sync,
) -> Outcome<DMatrix<f64>> {
    let size = terms.div_ceil(BLOCKS).max(1024);
    let block = |number: usize| {
        let mut sum = zeros(rows, columns, progress)?;
        for term in number * size..terms.min((number + 1) * size) {
            add(term, sum.as_mut_slice());
            progress.check()?;
        }
        Ok(sum)
    };
    let blocks = (0..terms.div_ceil(size)).into_par_iter().map(block);
    let blocks = blocks.collect::<Outcome<Vec<_>>>()?;
    let start = zeros(rows, columns, progress)?;
    Ok(blocks.into_iter().fold(start, |sum, block| sum + block))
}

/// All of `n` points, or one from each of `most` equal stretches.
pub fn spread(n: usize, most: usize) -> Vec<usize> {
    let count = n.min(most);
    let one = |stretch: usize| stretch * n / count + mix(stretch as u64) as usize % (n / count);
    (0..count).map(one).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spread_has_no_point_twice() {
        assert_eq!(spread(5, 9), [0, 1, 2, 3, 4]);
        for n in [100, 101, 199, 200, 12_345] {
            let points = spread(n, 100);
            assert!(points.is_sorted_by(|a, b| a < b) && points[99] < n);
        }
    }

    #[test]
    fn a_sum_has_each_term_once() {
        let add = |term: usize, sum: &mut [f64]| sum[0] += term as f64;
        let total = sum((1, 1), 50_001, &Progress::default(), add).unwrap();
        assert_eq!(total[0], 50_000.0 * 50_001.0 / 2.0);
    }
}
