//! A matrix with a row for each point, without its zeros.

use super::blocks::{add_scaled, column, sum};
use super::layout::Layout;
use crate::nulls::permutation::mix;
use crate::run::job::{Outcome, Progress};
use nalgebra::DMatrix;

/// A column of the matrix, as R has it.
pub struct Column {
    pub points: Vec<u32>,
    pub values: Vec<f64>,
}

/// A number for each of `n` points, the same for those with the same row.
pub fn keys(columns: &[Column], n: usize) -> Vec<f64> {
    let mut keys = vec![0.0; n];
    for (Column { points, values }, number) in columns.iter().zip(0..) {
        let weight = mix(number) as f64 / u64::MAX as f64;
        (points.iter().zip(values)).for_each(|(&i, value)| keys[i as usize] += weight * value);
    }
    keys
}

pub struct Rows {
    pub width: usize,
    starts: Vec<usize>,
    columns: Vec<u32>,
    values: Vec<f64>,
}

impl Rows {
    pub fn new(columns: Vec<Column>, layout: &Layout, progress: &Progress) -> Outcome<Self> {
        let slot = |point: u32| layout.slots[point as usize] as usize;
        let mut starts = vec![0; layout.len() + 1];
        let all = columns.iter().flat_map(|column| &column.points);
        all.for_each(|&point| starts[slot(point) + 1] += 1);
        (0..layout.len()).for_each(|slot| starts[slot + 1] += starts[slot]);
        let mut next = starts.clone();
        let mut rows = Self {
            width: columns.len(),
            columns: progress.filled(0, starts[layout.len()])?,
            values: progress.filled(0.0, starts[layout.len()])?,
            starts,
        };
        for (Column { points, values }, number) in columns.into_iter().zip(0..) {
            for (point, value) in points.into_iter().zip(values) {
                let next = &mut next[slot(point)];
                (rows.columns[*next], rows.values[*next]) = (number, value);
                *next += 1;
            }
            progress.check()?;
        }
        Ok(rows)
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The columns and values of a row.
    #[inline(always)]
    pub fn of(&self, slot: usize) -> impl Iterator<Item = (usize, f64)> + '_ {
        let range = self.starts[slot]..self.starts[slot + 1];
        let entries = self.columns[range.clone()].iter().zip(&self.values[range]);
        entries.map(|(&column, &value)| (column as usize, value))
    }

    /// Adds `matrix` times a row to `out`.
    #[inline(always)]
    pub fn add_product(&self, slot: usize, matrix: &DMatrix<f64>, out: &mut [f64]) {
        (self.of(slot)).for_each(|(index, value)| add_scaled(out, value, column(matrix, index)));
    }

    /// The sum over the points of a vector, which `fill` writes, times the row.
    pub fn weighted_sum(
        &self,
        length: usize,
        progress: &Progress,
        fill: impl Fn(usize, &mut [f64]) + Sync,
    ) -> Outcome<DMatrix<f64>> {
        sum((length, self.width), self.len(), progress, |slot, sum| {
            let mut vector = vec![0.0; length];
            fill(slot, &mut vector);
            for (index, value) in self.of(slot) {
                add_scaled(&mut sum[index * length..][..length], value, &vector);
            }
        })
    }
}
