//! The arithmetic of the dense sums, on all lanes of a pair at once.

use crate::run::simd::{Lanes, PANEL};
use pulp::bytemuck::Pod;
use pulp::Simd;

/// The most terms that one lane adds up before they join the total.
pub const PAIRS_AT_ONCE: usize = 256;

pub trait Terms {
    type Value: Pod + Default + Into<f64>;

    fn value(x: f64) -> Self::Value;

    fn add<S: Simd>(
        simd: S,
        own: &Lanes<Self::Value>,
        other: &Lanes<Self::Value>,
        sums: &mut Lanes<Self::Value>,
    );
}

/// Squared differences if `SQUARES`, or else products. Expanding the square
/// would save no load, and would cancel.
pub struct Real<const SQUARES: bool>;

impl<const SQUARES: bool> Terms for Real<SQUARES> {
    type Value = f64;

    fn value(x: f64) -> f64 {
        x
    }

    #[inline(always)]
    fn add<S: Simd>(simd: S, own: &Lanes<f64>, other: &Lanes<f64>, sums: &mut Lanes<f64>) {
        let (own, other) = (S::as_simd_f64s(own).0, S::as_simd_f64s(other).0);
        let sums = S::as_mut_simd_f64s(sums).0;
        for at in 0..PANEL / S::F64_LANES {
            let (mut a, mut b) = (own[at], other[at]);
            if SQUARES {
                a = simd.sub_f64s(a, b);
                b = a;
            }
            sums[at] = simd.mul_add_e_f64s(a, b, sums[at]);
        }
    }
}

/// Squared differences of small counts, which are exact in a quarter of the room.
pub struct Counts;

impl Counts {
    const LARGEST: usize = (u16::MAX as usize / PAIRS_AT_ONCE).isqrt();

    pub fn holds(x: f64) -> bool {
        f64::from(x as u16) == x && x <= Self::LARGEST as f64
    }
}

impl Terms for Counts {
    type Value = u16;

    fn value(x: f64) -> u16 {
        x as u16
    }

    #[inline(always)]
    fn add<S: Simd>(simd: S, own: &Lanes<u16>, other: &Lanes<u16>, sums: &mut Lanes<u16>) {
        let (own, other) = (S::as_simd_u16s(own).0, S::as_simd_u16s(other).0);
        let sums = S::as_mut_simd_u16s(sums).0;
        for at in 0..PANEL / S::U16_LANES {
            // A negative gap wraps around, and its square wraps back.
            let gap = simd.sub_u16s(own[at], other[at]);
            sums[at] = simd.add_u16s(sums[at], simd.mul_u16s(gap, gap));
        }
    }
}
