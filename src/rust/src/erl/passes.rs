//! Vectorised passes over the values at one distance.

use pulp::Simd;

/// The minimum, the maximum and the sum.
#[inline(always)]
pub fn summary<S: Simd>(simd: S, values: &[f64]) -> (f64, f64, f64) {
    let (vectors, rest) = S::as_simd_f64s(values);
    let first = simd.splat_f64s(values[0]);
    let (mut low, mut high, mut sum) = (first, first, simd.splat_f64s(0.0));
    for &vector in vectors {
        low = simd.min_f64s(low, vector);
        high = simd.max_f64s(high, vector);
        sum = simd.add_f64s(sum, vector);
    }
    let mut out = (
        simd.reduce_min_f64s(low),
        simd.reduce_max_f64s(high),
        simd.reduce_sum_f64s(sum),
    );
    for &value in rest {
        out = (lesser(out.0, value), greater(out.1, value), out.2 + value);
    }
    out
}

// Unlike `f64::min` and `f64::max`, one instruction each.
#[inline(always)]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b {
        a
    } else {
        b
    }
}

#[inline(always)]
fn greater(a: f64, b: f64) -> f64 {
    if a > b {
        a
    } else {
        b
    }
}

/// The range of the values whose `mask` is 0 and not infinite.
#[inline(always)]
pub fn masked_range<S: Simd>(simd: S, values: &[f64], mask: &[f64]) -> (f64, f64) {
    let (vectors, rest) = S::as_simd_f64s(values);
    let (masks, rest_mask) = S::as_simd_f64s(mask);
    let mut low = simd.splat_f64s(f64::INFINITY);
    let mut high = simd.splat_f64s(f64::NEG_INFINITY);
    for (&vector, &mask) in vectors.iter().zip(masks) {
        low = simd.min_f64s(low, simd.add_f64s(vector, mask));
        high = simd.max_f64s(high, simd.sub_f64s(vector, mask));
    }
    let mut out = (simd.reduce_min_f64s(low), simd.reduce_max_f64s(high));
    for (value, mask) in rest.iter().zip(rest_mask) {
        out = (lesser(out.0, value + mask), greater(out.1, value - mask));
    }
    out
}

/// How many values are more than `gap` below `low`, and above `high`.
#[inline(always)]
pub fn count_beyond<S: Simd>(simd: S, values: &[f64], low: f64, high: f64, gap: f64) -> [usize; 2] {
    let (vectors, rest) = S::as_simd_f64s(values);
    let [lows, highs, gaps, one, zero] = [
        simd.splat_f64s(low),
        simd.splat_f64s(high),
        simd.splat_f64s(gap),
        simd.splat_f64s(1.0),
        simd.splat_f64s(0.0),
    ];
    let (mut below, mut above) = (zero, zero);
    for &vector in vectors {
        let under = simd.greater_than_f64s(simd.sub_f64s(lows, vector), gaps);
        let over = simd.greater_than_f64s(simd.sub_f64s(vector, highs), gaps);
        below = simd.select_f64s(under, simd.add_f64s(below, one), below);
        above = simd.select_f64s(over, simd.add_f64s(above, one), above);
    }
    let mut out = [
        simd.reduce_sum_f64s(below) as usize,
        simd.reduce_sum_f64s(above) as usize,
    ];
    for value in rest {
        out[0] += usize::from(low - value > gap);
        out[1] += usize::from(value - high > gap);
    }
    out
}

/// The range of the values that are within `gap` of `low..=high`.
#[inline(always)]
fn range_near<S: Simd>(simd: S, values: &[f64], low: f64, high: f64, gap: f64) -> (f64, f64) {
    let (vectors, rest) = S::as_simd_f64s(values);
    let (lows, highs, gaps) = (
        simd.splat_f64s(low),
        simd.splat_f64s(high),
        simd.splat_f64s(gap),
    );
    let (mut least, mut most) = (lows, highs);
    for &vector in vectors {
        let under = simd.greater_than_f64s(simd.sub_f64s(lows, vector), gaps);
        let over = simd.greater_than_f64s(simd.sub_f64s(vector, highs), gaps);
        least = simd.min_f64s(least, simd.select_f64s(under, lows, vector));
        most = simd.max_f64s(most, simd.select_f64s(over, highs, vector));
    }
    let mut out = (simd.reduce_min_f64s(least), simd.reduce_max_f64s(most));
    for &value in rest {
        if low - value <= gap && value - high <= gap {
            out = (lesser(out.0, value), greater(out.1, value));
        }
    }
    out
}

/// A run of tied values at one distance.
#[derive(Debug, Clone, Copy)]
pub struct Group {
    pub low: f64,
    pub high: f64,
    /// The number of smaller values.
    pub below: usize,
    pub size: usize,
}

impl Group {
    /// The group of `value`, which is one of `values`.
    #[inline(always)]
    pub fn around<S: Simd>(simd: S, values: &[f64], value: f64, tolerance: f64) -> Self {
        let (mut low, mut high) = (value, value);
        // Ties chain, so the group grows until its surroundings are empty.
        for _ in 0..4 {
            let [below, above] = count_beyond(simd, values, low, high, tolerance);
            let size = values.len() - below - above;
            let before = (low, high);
            if size > 1 {
                (low, high) = range_near(simd, values, low, high, tolerance);
            }
            if (low, high) == before {
                return Self {
                    low,
                    high,
                    below,
                    size,
                };
            }
        }
        super::ties::group_by_sorting(values, value, tolerance)
    }

    /// The doubled mean ranks from below and from above, among `count` values.
    #[inline(always)]
    pub fn ranks(&self, count: usize) -> [u32; 2] {
        let from_below = 2 * self.below + self.size + 1;
        [from_below as u32, (2 * (count + 1) - from_below) as u32]
    }
}
