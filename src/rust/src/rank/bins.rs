//! Each value's bin, of 65,535 equal ones between the lowest and the highest value
//! at its distance. A pass over these 16 bits takes a quarter of the time and of the cache.
//!
//! Bins keep the order of the values, but near values may share one. So they
//! only narrow a search, and the values decide wherever bins are close.

use super::row::Row;
use super::ties::Group;
use crate::run::job::{Outcome, Progress};
use crate::run::simd::{bits_below, prefetch};
use pulp::Simd;

/// The highest bin. The one above it fills the last line of a row.
pub const TOP: i32 = u16::MAX as i32 - 1;
const WIDTH: usize = 32;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Line([u16; WIDTH]);

const FULL: Line = Line([u16::MAX; WIDTH]);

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
        // Adding this leaves a number's nearest integer in its lowest bits.
        const SHIFT: f64 = (1u64 << 52) as f64;
        let (low, each) = (row.range[0], values.len().div_ceil(WIDTH));
        let lines = &mut self.lines[self.slacks.len() * each..][..each];
        let per_unit = f64::from(TOP) / (row.range[1] - low);
        lines[each - 1] = FULL;
        if !per_unit.is_normal() {
            (0..values.len()).for_each(|curve| lines[curve / WIDTH].0[curve % WIDTH] = 0);
            self.slacks.push(TOP);
            return;
        }
        let bin = |value: f64| ((value - low) * per_unit + SHIFT).to_bits() as u16;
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

    #[inline(always)]
    pub fn of<'a>(&'a self, index: usize, values: &'a [f64], row: &Row) -> Binned<'a> {
        let each = values.len().div_ceil(WIDTH);
        Binned {
            values,
            lines: &self.lines[index * each..][..each],
            slack: self.slacks[index],
            tolerance: row.tolerance,
        }
    }
}

/// The curves that a search passes over.
pub struct Mask(Vec<Line>);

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
    fn hide_bins(&mut self, lines: &[Line], side: usize, limit: i32) {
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

/// One distance. Side 0 counts bins from the lowest value, and side 1 from the
/// highest.
#[derive(Clone, Copy)]
pub struct Binned<'a> {
    pub values: &'a [f64],
    lines: &'a [Line],
    /// Tied values are at most this many bins apart.
    pub slack: i32,
    pub tolerance: f64,
}

impl Binned<'_> {
    #[inline(always)]
    pub fn bin(&self, side: usize, curve: usize) -> i32 {
        let bin = i32::from(self.lines[curve / WIDTH].0[curve % WIDTH]);
        [bin, TOP - bin][side]
    }

    /// How many bins are at most `limit`.
    #[inline(always)]
    pub fn count<S: Simd>(&self, simd: S, side: usize, limit: i32) -> usize {
        let end = end_of(side, limit);
        let mut below = 0;
        for line in self.lines {
            below += bits_below(simd, &line.0, end).count_ones() as usize;
        }
        [below, self.values.len() - below][side]
    }

    /// Visits the curves whose bins are at most `limit`, in their order.
    #[inline(always)]
    pub fn each<S: Simd>(&self, simd: S, side: usize, limit: i32, mut visit: impl FnMut(usize)) {
        let (end, flip) = (end_of(side, limit), [0, u32::MAX][side]);
        for (number, line) in self.lines.iter().enumerate() {
            let mut hits = bits_below(simd, &line.0, end) ^ flip;
            while hits != 0 {
                let curve = number * WIDTH + hits.trailing_zeros() as usize;
                if curve >= self.values.len() {
                    return;
                }
                visit(curve);
                hits &= hits - 1;
            }
        }
    }

    /// A bin up to which there are at least `least` curves, and at most `most`
    /// if bins can part them. `high` is known to have `least`.
    #[inline(always)]
    pub fn bisect<S: Simd>(
        &self,
        simd: S,
        side: usize,
        [least, most]: [usize; 2],
        mut high: i32,
    ) -> i32 {
        let mut low = 0;
        while low < high {
            let middle = (low + high) / 2;
            match self.count(simd, side, middle) {
                count if count < least => low = middle + 1,
                count if count > most => high = middle,
                _ => return middle,
            }
        }
        high
    }

    /// On each side, the lowest bin of the curves that are not hidden.
    #[inline(always)]
    pub fn edges(&self, mask: &Mask) -> [i32; 2] {
        let (mut low, mut high) = (FULL.0, [0; WIDTH]);
        for (line, hidden) in self.lines.iter().zip(&mask.0) {
            for lane in 0..WIDTH {
                low[lane] = low[lane].min(line.0[lane] | hidden.0[lane]);
                high[lane] = high[lane].max(line.0[lane] & !hidden.0[lane]);
            }
        }
        let (mut least, mut most) = (u16::MAX, 0);
        for lane in 0..WIDTH {
            (least, most) = (least.min(low[lane]), most.max(high[lane]));
        }
        [i32::from(least), TOP - i32::from(most)]
    }

    /// The outermost curve that is not hidden. There must be one.
    #[inline(always)]
    pub fn outermost<S: Simd>(&self, simd: S, side: usize, mask: &Mask) -> usize {
        let (edge, sign) = (self.edges(mask)[side], [1.0, -1.0][side]);
        let (end, flip) = (end_of(side, edge), [0, u32::MAX][side]);
        let mut best = (f64::INFINITY, None);
        for (number, (line, hidden)) in self.lines.iter().zip(&mask.0).enumerate() {
            let mut hits = (bits_below(simd, &line.0, end) ^ flip) & bits_below(simd, &hidden.0, 1);
            while hits != 0 {
                let curve = number * WIDTH + hits.trailing_zeros() as usize;
                if best.1.is_none() || sign * self.values[curve] < best.0 {
                    best = (sign * self.values[curve], Some(curve));
                }
                hits &= hits - 1;
            }
        }
        best.1.expect("a curve is not hidden")
    }

    /// The curve that is at this `position`, counted from 1 on one side, or one
    /// that ties with it; and its group.
    #[inline(always)]
    pub fn at<S: Simd>(&self, simd: S, side: usize, position: usize) -> (usize, Group) {
        // The lowest bin up to which there are so many curves, bit by bit.
        let mut bin = 0;
        for bit in (0..16).rev() {
            let fewer = self.count(simd, side, bin + (1 << bit) - 1) < position;
            bin += i32::from(fewer) << bit;
        }
        let mut curve = 0;
        for (number, line) in self.lines.iter().enumerate() {
            let hits = bits_below(simd, &line.0, end_of(side, bin))
                ^ bits_below(simd, &line.0, end_of(side, bin - 1));
            if hits != 0 {
                curve = number * WIDTH + hits.trailing_zeros() as usize;
                break;
            }
        }
        let group = self.group(simd, curve);
        let beyond = group.beyond(self.values.len())[side];
        if beyond < position && position <= beyond + group.size {
            return (curve, group);
        }
        // The bin holds several groups.
        let in_bin = |&curve: &usize| self.bin(side, curve) == bin;
        let mut curves: Vec<usize> = (curve..self.values.len()).filter(in_bin).collect();
        let inward = position - 1 - self.count(simd, side, bin - 1);
        let index = [inward, curves.len() - 1 - inward][side];
        let by_value = |&a: &usize, &b: &usize| self.values[a].total_cmp(&self.values[b]);
        let curve = *curves.select_nth_unstable_by(index, by_value).1;
        (curve, self.group(simd, curve))
    }

    /// Hides all curves beyond a `curve`'s `group` on one side, and perhaps that too.
    #[inline(always)]
    pub fn hide_outer<S: Simd>(
        &self,
        simd: S,
        side: usize,
        (curve, group): (usize, Group),
        with_group: bool,
        mask: &mut Mask,
    ) {
        let number = group.beyond(self.values.len())[side] + group.size * usize::from(with_group);
        let limit = self.bin(side, curve) - i32::from(!with_group);
        if self.count(simd, side, limit) == number {
            return mask.hide_bins(self.lines, side, limit);
        }
        let (sign, edge) = [(1.0, group.low), (-1.0, -group.high)][side];
        mask.hide_where(self.values, |value| {
            (sign * value < edge) | (with_group & group.holds(value))
        });
    }

    /// The values that tie with a curve's.
    #[inline(always)]
    pub fn group<S: Simd>(&self, simd: S, curve: usize) -> Group {
        let (value, bin) = (self.values[curve], self.bin(0, curve));
        let below = self.count(simd, 0, bin - self.slack - 1);
        if self.count(simd, 0, bin + self.slack) > below + 1 {
            return Group::around(simd, self.values, value, self.tolerance);
        }
        Group {
            low: value,
            high: value,
            below,
            size: 1,
        }
    }
}

/// The stored bin that parts those up to `limit` on one side from the rest.
#[inline(always)]
fn end_of(side: usize, limit: i32) -> u16 {
    [limit + 1, TOP - limit][side].clamp(0, TOP + 1) as u16
}
