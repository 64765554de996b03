//! The permutations that a seed stands for.
//!
//! A saved test keeps only its seed, so what a seed gives is part of the saved
//! format and must never change. Permutation `s` (from 0) is a Fisher–Yates
//! shuffle of each stratum in turn, on the raw output of its own PCG generator.
//! It does not depend on which thread or worker draws it.

use rand_pcg::{rand_core::Rng, Pcg32};

/// The step of a SplitMix64 sequence.
pub const GAMMA: u64 = 0x9e37_79b9_7f4a_7c15;

pub enum Source {
    Seeded {
        seed: u64,
        /// The points of each stratum. Marks move within these only.
        strata: Vec<Vec<u32>>,
    },
    /// Permutations, end to end.
    Given(Vec<u32>),
}

impl Source {
    /// Turns `out`, the identity, into the source's permutation `which`.
    pub fn draw(&self, which: usize, out: &mut [u32]) {
        match self {
            Self::Given(all) => out.copy_from_slice(&all[which * out.len()..][..out.len()]),
            Self::Seeded { seed, strata } => {
                let stream = key(*seed, which as u64);
                let mut generator = Pcg32::new(mix(stream), stream);
                for points in strata {
                    for last in (1..points.len()).rev() {
                        let other = below(&mut generator, last as u32 + 1);
                        out.swap(points[last] as usize, points[other] as usize);
                    }
                }
            }
        }
    }
}

/// The start of the seed's stream number `which`.
#[inline(always)]
pub fn key(seed: u64, which: u64) -> u64 {
    mix(mix(seed).wrapping_add(which))
}

/// SplitMix64 (Steele, Lea and Flood, 2014): near seeds give unrelated states.
#[inline(always)]
pub fn mix(x: u64) -> u64 {
    let x = x.wrapping_add(GAMMA);
    let x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}

/// An unbiased draw from `0..bound` (Lemire, 2019).
fn below(generator: &mut Pcg32, bound: u32) -> usize {
    loop {
        let scaled = u64::from(generator.next_u32()) * u64::from(bound);
        if scaled as u32 >= bound || scaled as u32 >= bound.wrapping_neg() % bound {
            return (scaled >> 32) as usize;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::HashMap;

    fn draw(seed: u64, number: usize, strata: &[Vec<u32>]) -> Vec<u32> {
        let mut out: Vec<u32> = (0..).take(strata.iter().map(Vec::len).sum()).collect();
        let source = Source::Seeded {
            seed,
            strata: strata.to_vec(),
        };
        source.draw(number, &mut out);
        out
    }

    #[test]
    fn shuffles_are_uniform_within_strata() {
        let strata = [vec![0, 2, 3, 5], vec![1, 4]];
        let mut seen = HashMap::new();
        for number in 0..48_000 {
            *seen.entry(draw(1, number, &strata)).or_insert(0.0) += 1.0;
        }
        assert_eq!(seen.len(), 24 * 2);
        assert!(seen.keys().all(|p| p[1] + p[4] == 5 && p[1] * p[4] == 4));
        let chi_squared: f64 = seen.values().map(|n: &f64| (n - 1e3).powi(2) / 1e3).sum();
        // The 99.99% point at 47 degrees of freedom.
        assert!(chi_squared < 91.8, "{chi_squared}");
    }
}
