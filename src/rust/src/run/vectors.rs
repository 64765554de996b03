//! Vector operations that the compiler does not find from plain code. Each gives the
//! same on every instruction set.

use pulp::{bytemuck, Simd};
#[cfg(target_arch = "x86_64")]
use std::any::Any;

/// A bit for each of 32 numbers that is below `end`.
#[inline(always)]
pub fn bits_below<S: Simd>(simd: S, numbers: &[u16; 32], end: u16) -> u32 {
    #[cfg(target_arch = "x86_64")]
    if let Some(v3) = (&simd as &dyn Any).downcast_ref::<pulp::x86::V3>() {
        // The compiler does not find AVX2's instruction for gathering bits.
        let [low, high]: [pulp::u16x16; 2] = pulp::cast(*numbers);
        let ends = v3.splat_u16x16(end);
        let (low, high) = (v3.cmp_lt_u16x16(low, ends), v3.cmp_lt_u16x16(high, ends));
        let bytes = v3
            .avx2
            ._mm256_packs_epi16(pulp::cast(low), pulp::cast(high));
        let in_order = v3.avx2._mm256_permute4x64_epi64::<0b11_01_10_00>(bytes);
        return v3.avx2._mm256_movemask_epi8(in_order) as u32;
    }
    let (ends, mut bits) = (simd.splat_u16s(end), 0);
    for (index, &vector) in S::as_simd_u16s(numbers).0.iter().enumerate() {
        let mask = simd.less_than_u16s(vector, ends);
        // AVX-512 and scalar code give bits; the others give a whole lane each.
        let found = match bytemuck::bytes_of(&mask) {
            &[bit] => u32::from(bit),
            &[a, b, c, d] => u32::from_le_bytes([a, b, c, d]),
            lanes => (lanes.chunks(2).enumerate()).fold(0, |bits, (lane, bytes)| {
                bits | u32::from(bytes[1] >> 7) << lane
            }),
        };
        bits |= found << (index * S::U16_LANES);
    }
    bits
}

/// The sum of each eight numbers, made by adding its halves, and then neighbours twice.
#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
pub fn sums_of_eight<S: Simd, const N: usize>(simd: S, eights: [[f64; 8]; N]) -> [f64; N] {
    // The compiler takes the vectors apart for this.
    #[cfg(target_arch = "x86_64")]
    if let (2, Some(v3)) = (N, (&simd as &dyn Any).downcast_ref::<pulp::x86::V3>()) {
        let (f, [a, b, c, d]) = (v3.avx, pulp::cast([eights[0], eights[1]]));
        let twos = f._mm256_hadd_pd(f._mm256_add_pd(a, b), f._mm256_add_pd(c, d));
        let [low, high] = pulp::cast(twos);
        let sums: [f64; 2] = pulp::cast(v3.sse2._mm_add_pd(low, high));
        return std::array::from_fn(|index| sums[index]);
    }
    #[cfg(all(target_arch = "x86_64", feature = "avx512"))]
    if let (8, Some(v4)) = (N, (&simd as &dyn Any).downcast_ref::<pulp::x86::V4>()) {
        let (f, mut all) = (v4.avx512f, eights.map(pulp::cast));
        for [first, second] in [[0, 2], [1, 3], [4, 6], [5, 7]] {
            all[first] = f._mm512_add_pd(
                f._mm512_shuffle_f64x2::<0b01_00_01_00>(all[first], all[second]),
                f._mm512_shuffle_f64x2::<0b11_10_11_10>(all[first], all[second]),
            );
        }
        for first in [0, 4] {
            let (a, b) = (all[first], all[first + 1]);
            all[first] = f._mm512_add_pd(f._mm512_unpacklo_pd(a, b), f._mm512_unpackhi_pd(a, b));
        }
        let sums: [f64; 8] = pulp::cast(f._mm512_add_pd(
            f._mm512_shuffle_f64x2::<0b10_00_10_00>(all[0], all[4]),
            f._mm512_shuffle_f64x2::<0b11_01_11_01>(all[0], all[4]),
        ));
        return std::array::from_fn(|index| sums[index]);
    }
    eights.map(|[a, b, c, d, e, f, g, h]| ((a + e) + (b + f)) + ((c + g) + (d + h)))
}

/// The same as `number as f64`, for which AVX2 has no instruction. Each half becomes
/// the low digits of a float, so only their sum is rounded.
#[inline(always)]
pub fn as_float(number: i64) -> f64 {
    const LOW: f64 = (1u128 << 52) as f64;
    const HIGH: f64 = (1u128 << 84) as f64;
    const SIGN: u64 = 1 << 63;
    let raised = number as u64 ^ SIGN;
    let high = f64::from_bits(HIGH.to_bits() | raised >> 32);
    let low = f64::from_bits(LOW.to_bits() | raised & 0xffff_ffff);
    (high - (HIGH + SIGN as f64 + LOW)) + low
}

/// The columns of a square of 16 `rows`.
#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
pub fn transposed<S: Simd>(simd: S, rows: [[u32; 16]; 16]) -> [[u32; 16]; 16] {
    #[cfg(target_arch = "x86_64")]
    if let Some(v3) = (&simd as &dyn Any).downcast_ref::<pulp::x86::V3>() {
        // AVX2 shuffles fast only within each half of a vector, so those hold squares of 4.
        let (f, rows): (_, [[[u32; 4]; 4]; 16]) = (v3.avx2, pulp::cast(rows));
        let mut columns = [[[0u32; 8]; 2]; 16];
        for (four, columns) in columns.chunks_exact_mut(4).enumerate() {
            for (half, rows) in rows.chunks_exact(8).enumerate() {
                let two = |row: usize| pulp::cast([rows[row][four], rows[row + 4][four]]);
                let mut all = [two(0), two(1), two(2), two(3)];
                for _ in 0..2 {
                    let [a, b, c, d] = all;
                    all = [
                        f._mm256_unpacklo_epi32(a, c),
                        f._mm256_unpackhi_epi32(a, c),
                        f._mm256_unpacklo_epi32(b, d),
                        f._mm256_unpackhi_epi32(b, d),
                    ];
                }
                for (column, vector) in columns.iter_mut().zip(all) {
                    column[half] = pulp::cast(vector);
                }
            }
        }
        return pulp::cast(columns);
    }
    // Perfect shuffles, which the compiler makes from vector instructions.
    let (mut from, mut to): ([u32; 256], _) = (pulp::cast(rows), [0; 256]);
    for _ in 0..4 {
        for index in 0..128 {
            (to[2 * index], to[2 * index + 1]) = (from[index], from[128 + index]);
        }
        from = to;
    }
    pulp::cast(from)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::run::simd::all_instruction_sets;
    use proptest::prelude::*;
    use pulp::WithSimd;
    use std::array::from_fn;

    struct Shuffles([[u32; 16]; 16]);

    impl WithSimd for Shuffles {
        type Output = ();

        #[inline(always)]
        fn with_simd<S: Simd>(self, simd: S) {
            let columns = from_fn(|column| self.0.map(|row| row[column]));
            assert_eq!(transposed(simd, self.0), columns);
            let eights: [[f64; 8]; 8] = from_fn(|row| from_fn(|k| 1.0 / f64::from(self.0[row][k])));
            let sums = sums_of_eight(pulp::Scalar::new(), eights);
            assert_eq!(sums_of_eight(simd, eights), sums);
            assert_eq!(sums_of_eight(simd, [eights[0], eights[1]]), sums[..2]);
        }
    }

    proptest! {
        #[test]
        fn floats_are_rounded_as_by_a_cast(number: i64, shift in 0..64) {
            for number in [number >> shift, i64::MIN >> shift, i64::MAX >> shift] {
                prop_assert_eq!(as_float(number).to_bits(), (number as f64).to_bits());
            }
        }

        #[test]
        fn every_instruction_set_shuffles_alike(rows: [[u32; 16]; 16]) {
            for arch in all_instruction_sets() {
                arch.dispatch(Shuffles(rows));
            }
        }
    }
}
