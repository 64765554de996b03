//! Vectorised passes over the values at one distance. The busiest take two
//! vectors at a time, so that no step waits for the one before.

use pulp::{as_arrays, bytemuck, Simd};

/// Of all values but the first: the minimum, the maximum, and the sums of their
/// gaps from `shift` and of the squares of those. `shift` must be one of them.
#[inline(always)]
pub fn summary<S: Simd>(simd: S, values: &[f64], shift: f64) -> [f64; 4] {
    let (vectors, rest) = S::as_simd_f64s(values);
    let mut out = [shift, shift, 0.0, 0.0];
    if let Some((&(mut first), vectors)) = vectors.split_first() {
        let (shifts, zeros) = (simd.splat_f64s(shift), simd.splat_f64s(0.0));
        bytemuck::cast_slice_mut(std::slice::from_mut(&mut first))[0] = shift;
        let [mut even, mut odd] = [[shifts, shifts, zeros, zeros]; 2];
        summarise(simd, first, shifts, &mut even);
        let (twos, last) = as_arrays(vectors);
        for &[a, b] in twos {
            summarise(simd, a, shifts, &mut odd);
            summarise(simd, b, shifts, &mut even);
        }
        for &vector in last {
            summarise(simd, vector, shifts, &mut odd);
        }
        out = [
            simd.reduce_min_f64s(simd.min_f64s(even[0], odd[0])),
            simd.reduce_max_f64s(simd.max_f64s(even[1], odd[1])),
            simd.reduce_sum_f64s(simd.add_f64s(even[2], odd[2])),
            simd.reduce_sum_f64s(simd.add_f64s(even[3], odd[3])),
        ];
    }
    for &value in &rest[usize::from(vectors.is_empty())..] {
        let ([low, high, sum, squares], gap) = (out, value - shift);
        out = [
            lesser(low, value),
            greater(high, value),
            sum + gap,
            squares + gap * gap,
        ];
    }
    out
}

#[inline(always)]
fn summarise<S: Simd>(simd: S, vector: S::f64s, shifts: S::f64s, sums: &mut [S::f64s; 4]) {
    let gap = simd.sub_f64s(vector, shifts);
    *sums = [
        simd.min_f64s(sums[0], vector),
        simd.max_f64s(sums[1], vector),
        simd.add_f64s(sums[2], gap),
        simd.mul_add_e_f64s(gap, gap, sums[3]),
    ];
}

/// The next larger number. Rust has this itself from 1.86 on.
#[inline(always)]
pub fn next_up(value: f64) -> f64 {
    match value {
        f64::INFINITY => value,
        0.0 => f64::from_bits(1),
        _ if value > 0.0 => f64::from_bits(value.to_bits() + 1),
        _ => f64::from_bits(value.to_bits() - 1),
    }
}

#[inline(always)]
pub fn next_down(value: f64) -> f64 {
    -next_up(-value)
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

/// The largest number that is at most `gap` above `value`.
#[inline(always)]
fn reach_above(value: f64, gap: f64) -> f64 {
    let reach = value + gap;
    if reach - value > gap {
        next_down(reach)
    } else {
        reach
    }
}

/// The lowest and the highest number within `gap` of `low..=high`.
#[inline(always)]
pub fn surroundings(low: f64, high: f64, gap: f64) -> (f64, f64) {
    (-reach_above(-low, gap), reach_above(high, gap))
}

/// A bit for each lane of a comparison. AVX-512 and scalar code give those bits
/// as they are; other instruction sets give a whole lane each.
#[inline(always)]
fn bits<S: Simd>(mask: S::m64s) -> u64 {
    match bytemuck::bytes_of(&mask) {
        [bits] => u64::from(*bits),
        lanes => (lanes.chunks(8).enumerate()).fold(0, |bits, (index, lane)| {
            bits | u64::from(lane[7] >> 7) << index
        }),
    }
}

/// A bit for each of up to 64 values: those below `low`, and those above `high`.
#[inline(always)]
pub fn beyond<S: Simd>(simd: S, values: &[f64], (low, high): (f64, f64)) -> [u64; 2] {
    let (vectors, rest) = S::as_simd_f64s(values);
    let (lows, highs) = (simd.splat_f64s(low), simd.splat_f64s(high));
    let (mut under, mut over) = (0, 0);
    for (index, &vector) in vectors.iter().enumerate() {
        under |= bits::<S>(simd.less_than_f64s(vector, lows)) << (index * S::F64_LANES);
        over |= bits::<S>(simd.greater_than_f64s(vector, highs)) << (index * S::F64_LANES);
    }
    for (&value, bit) in rest.iter().zip(values.len() - rest.len()..) {
        under |= u64::from(value < low) << bit;
        over |= u64::from(value > high) << bit;
    }
    [under, over]
}

/// How many values are below `low`, and how many above `high`.
#[inline(always)]
pub fn count_beyond<S: Simd>(simd: S, values: &[f64], (low, high): (f64, f64)) -> [usize; 2] {
    let (vectors, rest) = S::as_simd_f64s(values);
    let (lows, highs) = (simd.splat_f64s(low), simd.splat_f64s(high));
    let mut sums = [[simd.splat_u64s(0); 2]; 2];
    let (twos, odd) = as_arrays(vectors);
    for &[a, b] in twos {
        tally(simd, a, [lows, highs], &mut sums[0]);
        tally(simd, b, [lows, highs], &mut sums[1]);
    }
    for &vector in odd {
        tally(simd, vector, [lows, highs], &mut sums[0]);
    }
    let mut out = [0; 2];
    for side in 0..2 {
        let lanes = [simd.add_u64s(sums[0][side], sums[1][side])];
        out[side] = bytemuck::cast_slice::<_, u64>(&lanes).iter().sum::<u64>() as usize;
    }
    for &value in rest {
        out[0] += usize::from(value < low);
        out[1] += usize::from(value > high);
    }
    out
}

#[inline(always)]
fn tally<S: Simd>(simd: S, vector: S::f64s, [low, high]: [S::f64s; 2], sums: &mut [S::u64s; 2]) {
    let hits = [
        simd.less_than_f64s(vector, low),
        simd.greater_than_f64s(vector, high),
    ];
    for (sum, hit) in sums.iter_mut().zip(hits) {
        *sum = simd.select_u64s(hit, simd.add_u64s(*sum, simd.splat_u64s(1)), *sum);
    }
}

/// The range of the values in `low..=high`, of which `inside` is one.
#[inline(always)]
pub fn range_within<S: Simd>(
    simd: S,
    values: &[f64],
    (low, high): (f64, f64),
    inside: f64,
) -> (f64, f64) {
    let (vectors, rest) = S::as_simd_f64s(values);
    let (lows, highs, neutral) = (
        simd.splat_f64s(low),
        simd.splat_f64s(high),
        simd.splat_f64s(inside),
    );
    let (mut least, mut most) = (neutral, neutral);
    for &vector in vectors {
        let (under, over) = (
            simd.less_than_f64s(vector, lows),
            simd.greater_than_f64s(vector, highs),
        );
        least = simd.min_f64s(least, simd.select_f64s(under, neutral, vector));
        most = simd.max_f64s(most, simd.select_f64s(over, neutral, vector));
    }
    let mut out = (simd.reduce_min_f64s(least), simd.reduce_max_f64s(most));
    for &value in rest.iter().filter(|&value| (low..=high).contains(value)) {
        out = (lesser(out.0, value), greater(out.1, value));
    }
    out
}

/// The range of the values that are not `hidden`, which is infinite or 0 for each.
#[inline(always)]
pub fn range_shown<S: Simd>(simd: S, values: &[f64], hidden: &[f64]) -> [f64; 2] {
    let ((vectors, rest), (gaps, last)) = (S::as_simd_f64s(values), S::as_simd_f64s(hidden));
    let mut least = simd.splat_f64s(f64::INFINITY);
    let mut most = simd.splat_f64s(f64::NEG_INFINITY);
    for (&vector, &gap) in vectors.iter().zip(gaps) {
        least = simd.min_f64s(least, simd.add_f64s(vector, gap));
        most = simd.max_f64s(most, simd.sub_f64s(vector, gap));
    }
    let mut out = [simd.reduce_min_f64s(least), simd.reduce_max_f64s(most)];
    for (value, gap) in rest.iter().zip(last) {
        out = [lesser(out[0], value + gap), greater(out[1], value - gap)];
    }
    out
}
