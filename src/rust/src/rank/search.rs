//! Searches among the values at one distance, by way of their [`super::bins`].

use super::bins::{end_of, Bins, Line, Mask, FULL, TOP, WIDTH};
use super::row::Row;
use super::ties::{sort, Entry, Group, FEW};
use crate::run::vectors::bits_below;
use pulp::Simd;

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

impl<'a> Binned<'a> {
    /// The distance with this `index` among the `bins`.
    #[inline(always)]
    pub fn new(bins: &'a Bins, index: usize, values: &'a [f64], row: &Row) -> Self {
        let (lines, slack) = bins.of(index, values.len());
        Self {
            values,
            lines,
            slack,
            tolerance: row.tolerance,
        }
    }

    #[inline(always)]
    pub fn bin(&self, side: usize, curve: usize) -> i32 {
        let bin = i32::from(self.lines[curve / WIDTH].0[curve % WIDTH]);
        [bin, TOP - bin][side]
    }

    /// How many bins are at most `limit`.
    #[inline(always)]
    pub fn count<S: Simd>(&self, simd: S, side: usize, limit: i32) -> usize {
        let [below] = self.below(simd, [end_of(side, limit)]);
        [below, self.values.len() - below][side]
    }

    /// How many stored bins are below each of the `ends`.
    #[inline(always)]
    fn below<S: Simd, const N: usize>(&self, simd: S, ends: [u16; N]) -> [usize; N] {
        let mut totals = [0; N];
        for line in self.lines {
            for (total, end) in totals.iter_mut().zip(ends) {
                *total += bits_below(simd, &line.0, end).count_ones() as usize;
            }
        }
        totals
    }

    /// Visits the curves whose bins are at most `limit`, in their order.
    #[inline(always)]
    pub fn each<S: Simd>(&self, simd: S, side: usize, limit: i32, visit: impl FnMut(usize)) {
        self.each_between(simd, side, [-1, limit], visit);
    }

    /// The same for bins above `low` and at most `high`.
    #[inline(always)]
    fn each_between<S: Simd>(
        &self,
        simd: S,
        side: usize,
        [low, high]: [i32; 2],
        mut visit: impl FnMut(usize),
    ) {
        let (first, span) = stored(side, [low, high]);
        let mut found = [(0u32, 0); WIDTH];
        for (lines, start) in self.lines.chunks(WIDTH).zip((0..).step_by(WIDTH)) {
            // Listing the lines that have any spares a branch that is hard to predict.
            let mut count = 0;
            for (line, number) in lines.iter().zip(start..) {
                let mut gaps = line.0;
                (gaps.iter_mut()).for_each(|bin| *bin = bin.wrapping_sub(first));
                let hits = bits_below(simd, &gaps, span);
                found[count % WIDTH] = (number, hits);
                count += usize::from(hits != 0);
            }
            for &(number, mut hits) in &found[..count] {
                while hits != 0 {
                    visit(number as usize * WIDTH + hits.trailing_zeros() as usize);
                    hits &= hits - 1;
                }
            }
        }
    }

    /// The values and numbers of those curves, which must be [`FEW`], from the lowest.
    #[inline(always)]
    fn few<'b, S: Simd>(
        &self,
        simd: S,
        side: usize,
        bins: [i32; 2],
        room: &'b mut [Entry; FEW],
    ) -> &'b [Entry] {
        let mut count = 0;
        self.each_between(
            simd,
            side,
            bins,
            #[inline(always)]
            |curve| {
                room[count] = (self.values[curve], curve as u32);
                count += 1;
            },
        );
        sort(simd, &mut room[..count]);
        &room[..count]
    }

    /// The bins just below the lowest and at the highest of those curves.
    #[inline(always)]
    fn extent(&self, side: usize, bins: [i32; 2]) -> [i32; 2] {
        let (first, span) = stored(side, bins);
        let (last, mut up, mut down) = (first + (span - 1), FULL.0, FULL.0);
        for line in self.lines {
            for lane in 0..WIDTH {
                up[lane] = up[lane].min(line.0[lane].wrapping_sub(first));
                down[lane] = down[lane].min(last.wrapping_sub(line.0[lane]));
            }
        }
        let (mut above, mut below) = (u16::MAX, u16::MAX);
        for lane in 0..WIDTH {
            (above, below) = (above.min(up[lane]), below.min(down[lane]));
        }
        let (least, most) = (i32::from(first + above), i32::from(last - below));
        [[least - 1, most], [TOP - most - 1, TOP - least]][side]
    }

    /// A bin up to which there are at least `least` curves, and at most `most`
    /// if bins can part them. `high` is known to have `least`. The search widens
    /// from a `guess`.
    #[inline(always)]
    pub fn bisect<S: Simd>(
        &self,
        simd: S,
        side: usize,
        [least, most]: [usize; 2],
        [guess, mut high]: [i32; 2],
    ) -> i32 {
        let (mut low, mut next) = (0, guess.min(high - 1));
        while low < high {
            let (count, reach) = (self.count(simd, side, next), (next - guess).abs());
            if count < least {
                low = next + 1;
                next = ((low + high) / 2).min(low + reach + guess / 2);
            } else if count > most {
                high = next;
                next = (low + high) / 2;
            } else {
                return next;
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
    #[inline(never)]
    pub fn at<S: Simd>(&self, simd: S, side: usize, position: usize) -> (usize, Group) {
        simd.vectorize(
            #[inline(always)]
            || {
                // Bins on either side of the position, with the curves up to each.
                let (mut bins, mut counts) = ([-1, TOP], [0, self.values.len()]);
                let (mut weights, mut last) = ([1.0f32; 2], 2);
                while counts[1] - counts[0] > FEW && bins[1] - bins[0] > 1 {
                    // Regula falsi. An end that keeps its place counts for less and less.
                    let short = (position - counts[0]) as f32 * weights[0];
                    let over = (counts[1] + 1 - position) as f32 * weights[1];
                    let step = ((bins[1] - bins[0]) as f32 * short / (short + over)) as i32;
                    let bin = (bins[0] + step).clamp(bins[0] + 1, bins[1] - 1);
                    let count = self.count(simd, side, bin);
                    let end = usize::from(count >= position);
                    let is_idle = count == counts[end];
                    (bins[end], counts[end], weights[end]) = (bin, count, 1.0);
                    weights[1 - end] *= [1.0, 0.5][usize::from(end == last)];
                    last = end;
                    if is_idle {
                        bins = self.extent(side, bins);
                    }
                }
                let (inward, size) = (position - 1 - counts[0], counts[1] - counts[0]);
                let index = [inward, size - 1 - inward][side];
                if size <= FEW {
                    let curve = self.few(simd, side, bins, &mut [(0.0, 0); FEW])[index].1 as usize;
                    return (curve, self.group(simd, curve));
                }
                let (bin, mut curve) = (bins[1], 0);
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
                let by_value = |&a: &usize, &b: &usize| self.values[a].total_cmp(&self.values[b]);
                let curve = *curves.select_nth_unstable_by(index, by_value).1;
                (curve, self.group(simd, curve))
            },
        )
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
    #[inline(never)]
    pub fn group<S: Simd>(&self, simd: S, curve: usize) -> Group {
        simd.vectorize(
            #[inline(always)]
            || {
                let (value, bin) = (self.values[curve], self.bin(0, curve));
                let near = [bin - self.slack - 1, bin + self.slack];
                let [below, up_to] = self.below(simd, [end_of(0, near[0]), end_of(0, near[1])]);
                match up_to - below {
                    1 => Group {
                        low: value,
                        high: value,
                        below,
                        size: 1,
                    },
                    ..=FEW => {
                        let room = &mut [(0.0, 0); FEW];
                        let mut group =
                            Group::among(self.few(simd, 0, near, room), value, self.tolerance);
                        group.below += below;
                        group
                    }
                    _ => Group::around(simd, self.values, value, self.tolerance),
                }
            },
        )
    }
}

/// The first stored bin, and the number of them, that are above `low` and at most
/// `high` on one side.
#[inline(always)]
fn stored(side: usize, [low, high]: [i32; 2]) -> (u16, u16) {
    let (a, b) = (end_of(side, low), end_of(side, high));
    (a.min(b), a.abs_diff(b))
}
