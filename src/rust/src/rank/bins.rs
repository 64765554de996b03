//! Each value's bin, of 65,535 equal ones between the lowest and the highest value
//! at its distance. A pass over these 16 bits takes a quarter of the time and of the cache.
//!
//! Bins keep the order of the values, but near values may share one. So they
//! only narrow a search, and the values decide wherever bins are close.

use super::row::Row;
use crate::run::job::{Outcome, Progress};
use crate::run::simd::prefetch;
use crate::run::vectors::bits_below;
use pulp::Simd;

/// The highest bin. The one above it fills the last line of a row.
pub const TOP: i32 = u16::MAX as i32 - 1;
pub const WIDTH: usize = 32;

#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Line(pub [u16; WIDTH]);

pub const FULL: Line = Line([u16::MAX; WIDTH]);

/// The bins of one test.
#[derive(Default)]
pub struct Bins {
    lines: Vec<Line>,
    /// For each distance, the most bins that a chain of ties can span.
    slacks: Vec<i32>,
}

impl Bins {
    /// For curves that take so many bytes.
    pub fn bytes(curves: f64) -> f64 {
        curves / 4.0
    }

    pub fn begin(&mut self, rows: usize, count: usize, progress: &Progress) -> Outcome<()> {
        let lines = rows * count.div_ceil(WIDTH);
        if self.lines.len() < lines {
            self.lines = Vec::new();
            self.lines = progress.filled(FULL, lines)?;
        }
        self.slacks.clear();
        Ok(())
    }

    /// Bins the next distance, and meanwhile fetches the values `ahead`.
    #[inline(always)]
    pub fn push(&mut self, values: &[f64], row: &Row, ahead: &[f64]) {
        let (low, each) = (row.range[0], values.len().div_ceil(WIDTH));
        let lines = &mut self.lines[self.slacks.len() * each..][..each];
        let per_unit = f64::from(TOP) / (row.range[1] - low);
        lines[each - 1] = FULL;
        if !per_unit.is_normal() {
            (0..values.len()).for_each(|curve| lines[curve / WIDTH].0[curve % WIDTH] = 0);
            self.slacks.push(TOP);
            return;
        }
        let bin = |value: f64| rounded((value - low) * per_unit) as u16;
        let (whole, rest) = pulp::as_arrays::<WIDTH, _>(values);
        for (number, (line, values)) in lines.iter_mut().zip(whole).enumerate() {
            let mut bins = FULL;
            for (out, &value) in bins.0.iter_mut().zip(values) {
                *out = bin(value);
            }
            *line = bins;
            for part in 0..WIDTH / 8 {
                prefetch(ahead, number * WIDTH + 8 * part);
            }
        }
        for (out, &value) in lines[each - 1].0.iter_mut().zip(rest) {
            *out = bin(value);
        }
        let chain = values.len() as f64 * row.tolerance * per_unit;
        self.slacks.push((chain + 1.01).min(f64::from(TOP)) as i32);
    }

    /// The lines of a distance, and its slack.
    #[inline(always)]
    pub fn of(&self, index: usize, count: usize) -> (&[Line], i32) {
        let each = count.div_ceil(WIDTH);
        (&self.lines[index * each..][..each], self.slacks[index])
    }
}

/// The curves that a search passes over.
pub struct Mask(pub Vec<Line>);

impl Mask {
    /// With none of `count` curves hidden.
    pub fn new(count: usize) -> Self {
        let mut mask = Self(vec![Line([0; WIDTH]); count.div_ceil(WIDTH)]);
        (count..count.next_multiple_of(WIDTH)).for_each(|spare| mask.hide(spare));
        mask
    }

    #[inline(always)]
    pub fn hide(&mut self, curve: usize) {
        self.0[curve / WIDTH].0[curve % WIDTH] = u16::MAX;
    }

    /// Hides each curve whose value passes the `test`.
    #[inline(always)]
    pub fn hide_where(&mut self, values: &[f64], test: impl Fn(f64) -> bool) {
        for (line, values) in self.0.iter_mut().zip(values.chunks(WIDTH)) {
            for (flag, &value) in line.0.iter_mut().zip(values) {
                *flag |= u16::MAX * u16::from(test(value));
            }
        }
    }

    /// Hides the curves whose bins are at most `limit`.
    #[inline(always)]
    pub fn hide_bins(&mut self, lines: &[Line], side: usize, limit: i32) {
        let (end, flip) = (end_of(side, limit), [0, u16::MAX][side]);
        for (flags, line) in self.0.iter_mut().zip(lines) {
            let (mut new, bins) = (flags.0, line.0);
            for lane in 0..WIDTH {
                new[lane] |= (u16::MAX * u16::from(bins[lane] < end)) ^ flip;
            }
            flags.0 = new;
        }
    }

    /// How many curves are not hidden.
    #[inline(always)]
    pub fn shown<S: Simd>(&self, simd: S) -> usize {
        let mut shown = 0;
        for line in &self.0 {
            shown += bits_below(simd, &line.0, 1).count_ones() as usize;
        }
        shown
    }

    #[inline(always)]
    pub fn hides(&self, curve: usize) -> bool {
        self.0[curve / WIDTH].0[curve % WIDTH] != 0
    }
}

/// The nearest integer, which adding 2^52 leaves in a number's lowest bits.
#[inline(always)]
pub fn rounded(number: f64) -> u32 {
    (number + (1u64 << 52) as f64).to_bits() as u32
}

/// The stored bin that parts those up to `limit` on one side from the rest.
#[inline(always)]
pub fn end_of(side: usize, limit: i32) -> u16 {
    [limit + 1, TOP - limit][side].clamp(0, TOP + 1) as u16
}
