//! A bitonic sorting network (Batcher, 1968), which has no branch and vectorises.
//!
//! The keys are a table with a vector in each row. It is sorted column by column,
//! since most steps then compare whole vectors, and only a few compare lanes.

use pulp::{as_arrays, as_arrays_mut, bytemuck, Simd};

/// The fewest keys that fill two vectors of any instruction set.
pub const LEAST: usize = 32;

/// Sorts the first of two lists, and gives the one that holds the result. Their
/// length must be a power of 2, and at least [`LEAST`].
#[inline(always)]
pub fn sort<S: Simd>(simd: S, [mut keys, mut spare]: [&mut [u32]; 2]) -> &mut [u32] {
    sort_by_column(simd, S::as_mut_simd_u32s(keys).0);
    // Parting the even keys from the odd ones, again and again, transposes the table.
    for _ in 0..S::U32_LANES.ilog2() {
        let (even, odd) = spare.split_at_mut(keys.len() / 2);
        for ((even, odd), two) in even.iter_mut().zip(odd).zip(as_arrays(keys).0) {
            [*even, *odd] = *two;
        }
        (keys, spare) = (spare, keys);
    }
    keys
}

/// Sorts down the first column, then down the second, and so on.
#[inline(always)]
fn sort_by_column<S: Simd>(simd: S, rows: &mut [S::u32s]) {
    assert!(rows.len().is_power_of_two() && rows.len() > 1 && S::U32_LANES <= 16);
    // The first three levels take one pass.
    let eights = as_arrays_mut::<8, _>(rows).0;
    let done = if eights.is_empty() { 0 } else { 3 };
    for eight in eights {
        let mut held = *eight;
        compare(simd, &mut held, 1, 1);
        compare(simd, &mut held, 2, 3);
        compare(simd, &mut held, 1, 1);
        compare(simd, &mut held, 4, 7);
        compare(simd, &mut held, 2, 2);
        compare(simd, &mut held, 1, 1);
        *eight = held;
    }
    for level in done + 1..=(rows.len() * S::U32_LANES).ilog2() {
        // Sorted runs are merged in twos, to runs of 2^level keys.
        let mut steps = level.min(rows.len().ilog2());
        match level - steps {
            0 => steps -= compare_rows::<S, true>(simd, rows, steps),
            1 => compare_lanes::<S, 2>(simd, rows),
            2 => compare_lanes::<S, 4>(simd, rows),
            3 => compare_lanes::<S, 8>(simd, rows),
            _ => compare_lanes::<S, 16>(simd, rows),
        }
        while steps > 0 {
            steps -= compare_rows::<S, false>(simd, rows, steps);
        }
    }
}

/// Makes the first few of the `steps` that are left, and says how many.
#[inline(always)]
fn compare_rows<S: Simd, const MIRROR: bool>(simd: S, rows: &mut [S::u32s], steps: u32) -> u32 {
    // Constant strides spare the arithmetic of addresses.
    match steps {
        1 => in_registers::<S, 2, MIRROR>(simd, rows, 1),
        2 => in_registers::<S, 4, MIRROR>(simd, rows, 1),
        3 => in_registers::<S, 8, MIRROR>(simd, rows, 1),
        4 => in_registers::<S, 4, MIRROR>(simd, rows, 4),
        5 => in_registers::<S, 8, MIRROR>(simd, rows, 4),
        6 => in_registers::<S, 8, MIRROR>(simd, rows, 8),
        7 => in_registers::<S, 8, MIRROR>(simd, rows, 16),
        _ => in_registers::<S, 8, MIRROR>(simd, rows, 1 << (steps - 3)),
    }
}

/// The steps among `N` rows at a time, a `stride` apart. Under `MIRROR` a run's
/// halves meet back to front, as they do in a merge's first step.
#[inline(always)]
fn in_registers<S: Simd, const N: usize, const MIRROR: bool>(
    simd: S,
    rows: &mut [S::u32s],
    stride: usize,
) -> u32 {
    for run in rows.chunks_exact_mut(N * stride) {
        for first in 0..stride {
            let second = if MIRROR { stride - 1 - first } else { first };
            let row = |index: usize| index * stride + [first, second][2 * index / N];
            let mut held = [run[first]; N];
            for (index, held) in held.iter_mut().enumerate() {
                *held = run[row(index)];
            }
            compare(simd, &mut held, N / 2, if MIRROR { N - 1 } else { N / 2 });
            compare(simd, &mut held, N / 4, N / 4);
            compare(simd, &mut held, N / 8, N / 8);
            for (index, held) in held.iter().enumerate() {
                run[row(index)] = *held;
            }
        }
    }
    N.ilog2()
}

/// Orders each row that lacks a `bit` with the one that differs in some `bits`.
#[inline(always)]
fn compare<S: Simd, const N: usize>(simd: S, rows: &mut [S::u32s; N], bit: usize, bits: usize) {
    for low in 0..N {
        if bit > 0 && low & bit == 0 {
            [rows[low], rows[low ^ bits]] = ordered(simd, rows[low], rows[low ^ bits]);
        }
    }
}

/// The first steps of the merges that give runs of so many `COLUMNS`.
#[inline(always)]
fn compare_lanes<S: Simd, const COLUMNS: usize>(simd: S, rows: &mut [S::u32s]) {
    if COLUMNS > S::U32_LANES {
        return;
    }
    let (upper, lower) = rows.split_at_mut(rows.len() / 2);
    for (a, b) in upper.iter_mut().zip(lower.iter_mut().rev()) {
        let [low, high] = ordered(simd, *a, shuffled::<S>([*b; 2], 0, COLUMNS - 1));
        *a = within_row::<S, COLUMNS>(simd, shuffled::<S>([low, high], COLUMNS / 2, 0));
        *b = within_row::<S, COLUMNS>(simd, shuffled::<S>([low, high], COLUMNS / 2, COLUMNS - 1));
    }
}

#[inline(always)]
fn within_row<S: Simd, const COLUMNS: usize>(simd: S, row: S::u32s) -> S::u32s {
    let row = lanes_apart(simd, row, COLUMNS / 4);
    let row = lanes_apart(simd, row, COLUMNS / 8);
    lanes_apart(simd, row, COLUMNS / 16)
}

/// Orders the lanes whose numbers differ in a `bit`, if there is one.
#[inline(always)]
fn lanes_apart<S: Simd>(simd: S, row: S::u32s, bit: usize) -> S::u32s {
    if bit == 0 {
        return row;
    }
    shuffled::<S>(ordered(simd, row, shuffled::<S>([row; 2], 0, bit)), bit, 0)
}

#[inline(always)]
fn ordered<S: Simd>(simd: S, a: S::u32s, b: S::u32s) -> [S::u32s; 2] {
    [simd.min_u32s(a, b), simd.max_u32s(a, b)]
}

/// Each lane gets the one whose number differs in some `bits`: from the second
/// vector if its own number has a `bit`, and else from the first.
#[inline(always)]
fn shuffled<S: Simd>(from: [S::u32s; 2], bit: usize, bits: usize) -> S::u32s {
    let (mut out, all): (_, &[u32]) = ([from[0]], bytemuck::cast_slice(&from));
    for (lane, out) in bytemuck::cast_slice_mut(&mut out).iter_mut().enumerate() {
        *out = all[(lane ^ bits) + S::U32_LANES * usize::from(lane & bit != 0)];
    }
    out[0]
}
