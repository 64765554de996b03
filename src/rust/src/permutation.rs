//! The labellings of a test: the observed one, then the permutations.
//!
//! A saved test keeps only its seed, so what a seed gives is part of the saved
//! format and must never change. Permutation `s` (from 0) is a Fisher–Yates
//! shuffle of each stratum in turn, on the raw output of its own PCG generator.
//! It does not depend on which thread or worker draws it.

use crate::job::{filled, share_out, Failure, Outcome, Progress};
use crate::neighbourhood::Pair;
use crate::simd::{Lanes, MarkLanes, PANEL};
use pulp::Simd;
use rand_pcg::{rand_core::Rng, Pcg32};
use std::ops::Range;

pub enum Source {
    Seeded {
        seed: u64,
        numbers: Range<usize>,
        /// The points of each stratum. Marks move within these only.
        strata: Vec<Vec<u32>>,
    },
    /// Permutations, end to end.
    Given(Vec<u32>),
}

impl Source {
    pub fn count(&self, n: usize) -> usize {
        match self {
            Self::Seeded { numbers, .. } => numbers.len(),
            Self::Given(all) => all.len() / n,
        }
    }

    /// Turns `out`, the identity, into the source's permutation `which`.
    pub fn draw(&self, which: usize, out: &mut [u32]) {
        match self {
            Self::Given(all) => out.copy_from_slice(&all[which * out.len()..][..out.len()]),
            Self::Seeded {
                seed,
                numbers,
                strata,
            } => {
                let stream = mix(mix(*seed).wrapping_add((numbers.start + which) as u64));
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

/// SplitMix64 (Steele, Lea and Flood, 2014): near seeds give unrelated states.
fn mix(x: u64) -> u64 {
    let x = x.wrapping_add(0x9e37_79b9_7f4a_7c15);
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

/// Up to `PANEL` labellings. Spare lanes repeat the observed one.
pub struct Panel {
    /// `marks[k].0[s]`: whose mark point `k` has in labelling `s`.
    pub marks: Vec<MarkLanes>,
    pub columns: usize,
}

impl Panel {
    /// The labellings that send each mark back: where each mark has gone.
    pub fn inverse(&self) -> Outcome<Vec<Lanes<u32>>> {
        let mut inverse = filled([0; PANEL], self.marks.len())?;
        for (point, marks) in (0..).zip(&self.marks) {
            for (lane, &mark) in marks.0.iter().enumerate() {
                inverse[mark as usize][lane] = point;
            }
        }
        Ok(inverse)
    }
}

pub struct Labellings {
    pub panels: Vec<Panel>,
    /// The number of permutations, plus 1 for the observed labelling.
    pub count: usize,
}

impl Labellings {
    pub fn new(n: usize, source: &Source, progress: &Progress) -> Outcome<Self> {
        let count = source.count(n) + 1;
        let mut panels: Vec<Panel> = (0..count)
            .step_by(PANEL)
            .map(|first| Panel {
                marks: Vec::new(),
                columns: PANEL.min(count - first),
            })
            .collect();
        share_out(
            panels.iter_mut().enumerate(),
            || filled(0, n * PANEL),
            |drawn, (index, panel)| {
                for (lane, out) in drawn.chunks_exact_mut(n).enumerate() {
                    progress.check()?;
                    out.iter_mut().zip(0..).for_each(|(out, k)| *out = k);
                    let column = index * PANEL + lane;
                    if (1..count).contains(&column) {
                        source.draw(column - 1, out);
                    }
                }
                panel.marks.try_reserve_exact(n).or(Err(Failure::Memory))?;
                let lanes = |k: usize| MarkLanes(std::array::from_fn(|lane| drawn[lane * n + k]));
                panel.marks.extend((0..n).map(lanes));
                Ok(())
            },
        )?;
        Ok(Self { panels, count })
    }
}

/// What happens to the focal point's own mark.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Null {
    /// It stays. The point that would have got it gets the focal point's draw.
    Conditional,
    /// It moves like any other.
    Total,
}

impl Null {
    /// Whose mark the focal point has.
    #[inline(always)]
    pub fn focal_marks(self, panel: &Panel, focal: u32) -> Lanes<u32> {
        match self {
            Self::Conditional => [focal; PANEL],
            Self::Total => panel.marks[focal as usize].0,
        }
    }

    /// Whose mark the pair's neighbour has.
    #[inline(always)]
    pub fn neighbour_marks<S: Simd>(
        self,
        simd: S,
        panel: &Panel,
        pair: &Pair,
        out: &mut Lanes<u32>,
    ) {
        let drawn = &panel.marks[pair.neighbour as usize].0;
        if self == Self::Total {
            *out = *drawn;
            return;
        }
        let (own, spare) = (
            simd.splat_u32s(pair.focal),
            &panel.marks[pair.focal as usize].0,
        );
        let draws = S::as_simd_u32s(drawn)
            .0
            .iter()
            .zip(S::as_simd_u32s(spare).0);
        for (out, (&drawn, &spare)) in S::as_mut_simd_u32s(out).0.iter_mut().zip(draws) {
            *out = simd.select_u32s(simd.equal_u32s(drawn, own), spare, drawn);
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
            numbers: number..number + 1,
            strata: strata.to_vec(),
        };
        source.draw(0, &mut out);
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
