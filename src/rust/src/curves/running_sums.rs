//! The running sums of the summands along the random orders of one set of points.

use crate::marks::summands::Split;
use crate::nulls::orders::Orders;
use crate::run::job::{Outcome, Progress};
use crate::run::simd::{vectorised, Aligned};
use pulp::{bytemuck, Arch};
use std::ops::Range;

/// Rows are positions in the orders, stratum after stratum. Column 0 stands for
/// the observed marks and holds nothing; the others are the simulations.
pub struct RunningSums<'a> {
    orders: &'a Orders,
    /// The step from row to row.
    pub stride: usize,
    /// Each stratum's first row, and then the number of rows.
    firsts: Vec<usize>,
    marks: Vec<u32>,
    /// By summand, the sum over the earlier positions. It may wrap round.
    sums: Aligned,
    /// For each of the points, the columns and rows that have its mark.
    found: Vec<Vec<[u32; 2]>>,
}

impl<'a> RunningSums<'a> {
    pub fn new(orders: &'a Orders, count: usize) -> Self {
        Self {
            orders,
            // Odd in cache lines, which spreads the rows over the cache.
            stride: 8 * (count.div_ceil(8) | 1),
            firsts: Vec::new(),
            marks: Vec::new(),
            sums: Aligned::default(),
            found: Vec::new(),
        }
    }

    /// Draws the orders of a `set`, so far in each stratum, for some of its `points`.
    pub fn draw(
        &mut self,
        (set, points): (usize, &[u32]),
        lengths: &[usize],
        numbers: &Range<usize>,
        arch: Arch,
        progress: &Progress,
    ) -> Outcome<()> {
        self.firsts.clear();
        self.firsts.push(0);
        for length in lengths {
            self.firsts.push(self.rows() + length);
        }
        if self.marks.len() < self.rows() * self.stride {
            self.marks = progress.filled(0, self.rows() * self.stride)?;
        }
        self.found.iter_mut().for_each(Vec::clear);
        self.found.resize(points.len(), Vec::new());
        // Each mark's place among the `points`, from 1.
        let lowest = points
            .iter()
            .fold(u32::MAX, |least, &point| least.min(point));
        let span = points
            .iter()
            .fold(0, |most, point| most.max(point - lowest)) as usize;
        let mut indices = vec![0u16; span + 1];
        (points.iter().zip(1..))
            .for_each(|(point, index)| indices[(point - lowest) as usize] = index);
        for (stratum, &length) in lengths.iter().enumerate().filter(|(_, &rows)| rows > 0) {
            progress.check()?;
            let (first, stride) = (self.firsts[stratum], self.stride);
            let (marks, found) = (&mut self.marks, &mut self.found);
            let take = |index: usize, order: &[u32]| {
                for (&mark, row) in order.iter().zip(first..) {
                    marks[row * stride + index + 1] = mark;
                    if let Some(&point @ 1..) = indices.get(mark.wrapping_sub(lowest) as usize) {
                        found[point as usize - 1].push([index as u32 + 1, row as u32]);
                    }
                }
            };
            vectorised(
                arch,
                #[inline(always)]
                || (self.orders).draw([set, stratum], numbers.clone(), length, take),
            );
        }
        Ok(())
    }

    /// Only differences within a stratum are used, so one sum runs through all.
    pub fn add_up(&mut self, split: &Split, progress: &Progress) -> Outcome<()> {
        let (size, stride) = (self.rows() * self.stride, self.stride);
        if self.sums.len() < size * split.summands.len() {
            self.sums = Aligned::default();
            self.sums = Aligned::zeros(size * split.summands.len(), progress)?;
        }
        let all: &mut [i64] = bytemuck::cast_slice_mut(&mut self.sums);
        for (sums, summand) in all.chunks_exact_mut(size.max(1)).zip(&split.summands) {
            progress.check()?;
            for row in 1..size / stride {
                let (before, next) = sums[(row - 1) * stride..].split_at_mut(stride);
                let marks = &self.marks[(row - 1) * stride..][..stride];
                for ((next, before), &mark) in next.iter_mut().zip(&*before).zip(marks) {
                    *next = before.wrapping_add(summand.units[mark as usize]);
                }
            }
        }
        Ok(())
    }

    fn rows(&self) -> usize {
        self.firsts[self.firsts.len() - 1]
    }

    pub fn first_row(&self, stratum: usize) -> usize {
        self.firsts[stratum]
    }

    /// The sums before and after some `positions` of a stratum.
    #[inline(always)]
    pub fn ends(&self, summand: usize, stratum: usize, positions: &Range<usize>) -> [&[i64]; 2] {
        [positions.start, positions.end].map(|at| self.row(summand, self.firsts[stratum] + at))
    }

    #[inline(always)]
    fn row(&self, summand: usize, row: usize) -> &[i64] {
        let start = (summand * self.rows() + row) * self.stride;
        bytemuck::cast_slice(&self.sums[start..][..self.stride])
    }

    pub fn mark(&self, row: usize, column: usize) -> u32 {
        self.marks[row * self.stride + column]
    }

    /// The columns and rows that have the mark of the point with this `index`.
    pub fn places_of(&self, index: usize) -> &[[u32; 2]] {
        &self.found[index]
    }
}
