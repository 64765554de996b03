//! The product W · T, where most of the time goes: weights (distance by pair)
//! times pair values (pair by simulation), one panel of simulations at a time.
//!
//! Each result sums its terms in one order, whatever its column.
//! So the observed curve gets the same arithmetic as the simulated ones.

use crate::run::simd::{Lanes, PANEL};
use crate::weights::tiled::{Tile, Tiled, HALF, TILE};
use pulp::{Arch, Simd, WithSimd};
use std::ops::Range;

/// `out[row * stride + column]` receives the product.
pub struct Product<'a> {
    pub weights: &'a Tiled,
    pub values: &'a [Lanes<f64>],
    /// The leading columns of the panel that are wanted.
    pub columns: usize,
    pub out: &'a mut [f64],
    pub stride: usize,
}

impl Product<'_> {
    /// Overwrites the rows of the tiles, and leaves the others.
    pub fn store(self, arch: Arch) {
        arch.dispatch(Call::<false>(self));
    }

    pub fn add(self, arch: Arch) {
        arch.dispatch(Call::<true>(self));
    }

    #[inline(always)]
    fn blocks<S: Simd, const WIDE: usize, const ADD: bool>(mut self, simd: S) {
        for tile in &self.weights.tiles {
            for column in (0..self.columns).step_by(WIDE * S::F64_LANES) {
                self.block::<S, WIDE, ADD>(simd, tile, column);
            }
        }
    }

    /// `TILE` rows by `WIDE` vectors, held in registers.
    #[inline(always)]
    fn block<S: Simd, const WIDE: usize, const ADD: bool>(
        &mut self,
        simd: S,
        tile: &Tile,
        column: usize,
    ) {
        let width = WIDE * S::F64_LANES;
        let mut sums = [[simd.splat_f64s(0.0); WIDE]; TILE];
        let [first, both, second] = &tile.zones;
        self.add_up(simd, (tile, first, column), 0..HALF, &mut sums);
        self.add_up(simd, (tile, both, column), 0..TILE, &mut sums);
        self.add_up(simd, (tile, second, column), HALF..TILE, &mut sums);
        for (row, sums) in sums.into_iter().enumerate() {
            let out = &mut self.out[(tile.first_row + row) * self.stride + column..][..width];
            for (out, sum) in S::as_mut_simd_f64s(out).0.iter_mut().zip(sums) {
                *out = if ADD { simd.add_f64s(*out, sum) } else { sum };
            }
        }
    }

    /// Adds some `pairs` to some `rows` of their tile's `sums`.
    #[inline(always)]
    fn add_up<S: Simd, const WIDE: usize>(
        &self,
        simd: S,
        (tile, pairs, column): (&Tile, &Range<usize>, usize),
        rows: Range<usize>,
        sums: &mut [[S::f64s; WIDE]; TILE],
    ) {
        let width = WIDE * S::F64_LANES;
        assert!(column <= PANEL - width);
        let values = &self.values[pairs.clone()];
        let mut weights: [&[f64]; TILE] = [&[]; TILE];
        for row in rows.clone() {
            weights[row] =
                &self.weights.row(tile, row)[pairs.start - tile.columns.start..][..values.len()];
        }
        for pair in 0..values.len() {
            let vectors = &S::as_simd_f64s(&values[pair][column..column + width]).0[..WIDE];
            for row in rows.clone() {
                let weight = simd.splat_f64s(weights[row][pair]);
                for (sum, &vector) in sums[row].iter_mut().zip(vectors) {
                    *sum = simd.mul_add_e_f64s(weight, vector, *sum);
                }
            }
        }
    }
}

struct Call<'a, const ADD: bool>(Product<'a>);

impl<const ADD: bool> WithSimd for Call<'_, ADD> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        if self.0.columns <= S::F64_LANES {
            self.0.blocks::<S, 1, ADD>(simd);
        } else if S::REGISTER_COUNT >= 32 {
            self.0.blocks::<S, 4, ADD>(simd);
        } else {
            self.0.blocks::<S, 2, ADD>(simd);
        }
    }
}
