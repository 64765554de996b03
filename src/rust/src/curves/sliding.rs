//! The rows of W · T that a [`Series`] serves, by running sums over the pairs.
//!
//! A vector holds terms here, not simulations. So each pair value is loaded on its
//! own, which is also all that looking it up takes, and T need not be written.
//!
//! As in the product, every column gets the same arithmetic. A row whose pairs all
//! have the value 0 reads the same sums twice, and is exactly 0.

use crate::nulls::drawn::LookUps;
use crate::run::simd::{plain_load, prefetch, Lanes, PANEL};
use crate::run::vectors::sums_of_eight;
use crate::weights::fourier::{Series, Terms, TERMS};
use pulp::{as_arrays, as_arrays_mut, Arch, Simd, WithSimd};

/// Items are asked for so many pairs ahead of their use.
const LEAD: usize = 24;
/// Narrow vectors read a pair's terms many times. So all columns finish about so many
/// pairs, whose terms stay in the first-level cache, before the next are read.
const PIECE: usize = 32;

/// `out[row * stride + column]` receives the rows.
pub struct Sliding<'a> {
    pub series: &'a Series,
    /// The leading columns of the panel that are wanted.
    pub columns: usize,
    pub out: &'a mut [f64],
    pub stride: usize,
}

impl Sliding<'_> {
    pub fn store(self, arch: Arch, values: &[Lanes<f64>]) {
        arch.dispatch(Call(self, values, plain_load));
    }

    pub fn look_up(self, arch: Arch, look_ups: LookUps) {
        let (row, marks) = look_ups.parts();
        // SAFETY: all marks of `LookUps` are in their row.
        let value =
            |mark: &u32| plain_load(unsafe { row.get_unchecked(plain_load(mark) as usize) });
        arch.dispatch(Call(self, marks, value));
    }

    /// `WIDE` columns at a time, whose sums stay in registers, `VECTORS` for each.
    #[inline(always)]
    fn slide<S: Simd, T, const VECTORS: usize, const WIDE: usize>(
        self,
        simd: S,
        items: &[Lanes<T>],
        value: impl Fn(&T) -> f64,
    ) {
        let (ends, factors) = (&self.series.ends, self.series.factors());
        let count = ends.last().map_or(0, |last| last.pairs);
        let (terms, items) = (&self.series.terms()[..count], &items[..count]);
        let (mut kept, mut first) = ([[simd.splat_f64s(0.0); VECTORS]; PANEL], 0);
        let groups = self.columns.div_ceil(WIDE).min(PANEL / WIDE);
        for piece in ends.chunk_by(|a, b| WIDE >= 8 || a.pairs / PIECE == b.pairs / PIECE) {
            for group in 0..groups {
                let kept = &mut as_arrays_mut::<WIDE, _>(&mut kept).0[group];
                let (mut sums, mut pair) = (*kept, first);
                for end in piece {
                    while pair < end.pairs.min(count) {
                        let items = &as_arrays::<WIDE, _>(&items[pair]).0[group];
                        prefetch(items, LEAD * PANEL);
                        let terms = vectors::<S, VECTORS>(&terms[pair]);
                        for lane in 0..WIDE {
                            let value = simd.splat_f64s(value(&items[lane]));
                            for (sum, terms) in sums[lane].iter_mut().zip(terms) {
                                *sum = simd.mul_add_e_f64s(terms, value, *sum);
                            }
                        }
                        pair += 1;
                    }
                    let mut read = dots(simd, vectors::<S, VECTORS>(&factors[end.row]), &sums);
                    let out = &mut self.out[end.row * self.stride + group * WIDE..][..WIDE];
                    prefetch(out, WIDE);
                    if end.is_second {
                        (read.iter_mut().zip(&*out)).for_each(|(upper, lower)| *upper -= lower);
                    }
                    out.copy_from_slice(&read);
                }
                *kept = sums;
            }
            first = piece[piece.len() - 1].pairs;
        }
    }
}

#[inline(always)]
fn vectors<S: Simd, const VECTORS: usize>(terms: &Terms) -> [S::f64s; VECTORS] {
    as_arrays(S::as_simd_f64s(terms).0).0[0]
}

/// Each column's `sums` times the `factors`, added in one order on every processor.
#[inline(always)]
fn dots<S: Simd, const VECTORS: usize, const WIDE: usize>(
    simd: S,
    factors: [S::f64s; VECTORS],
    sums: &[[S::f64s; VECTORS]; WIDE],
) -> [f64; WIDE] {
    let mut parts = [[0.0; TERMS / 2]; WIDE];
    for (parts, sums) in parts.iter_mut().zip(sums) {
        for (cosines, part) in S::as_mut_simd_f64s(parts).0.iter_mut().enumerate() {
            let sines = cosines + VECTORS / 2;
            let first = simd.mul_f64s(factors[cosines], sums[cosines]);
            *part = simd.mul_add_e_f64s(factors[sines], sums[sines], first);
        }
    }
    sums_of_eight(simd, parts)
}

/// With a panel's items, and what gives an item's value.
struct Call<'a, T, F>(Sliding<'a>, &'a [Lanes<T>], F);

impl<T, F: Fn(&T) -> f64> WithSimd for Call<'_, T, F> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self(sliding, items, value) = self;
        match S::F64_LANES {
            8 => sliding.slide::<S, T, 2, 8>(simd, items, value),
            4 => sliding.slide::<S, T, 4, 2>(simd, items, value),
            2 => sliding.slide::<S, T, 8, 2>(simd, items, value),
            _ => sliding.slide::<S, T, TERMS, 1>(simd, items, value),
        }
    }
}
