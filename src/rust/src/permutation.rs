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
use std::sync::Mutex;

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

/// Whose mark each point has in each labelling. A point's labellings lie
/// together, so a test reads few pages of memory, however large the pattern.
pub struct Labellings {
    table: Vec<MarkLanes>,
    /// The step from point to point. Odd, which spreads them over the cache.
    stride: usize,
    /// The number of permutations, plus 1 for the observed labelling.
    pub count: usize,
}

impl Labellings {
    pub fn new(n: usize, source: &Source, progress: &Progress) -> Outcome<Self> {
        let count = source.count(n) + 1;
        let stride = count.div_ceil(PANEL) | 1;
        let table = Mutex::new(progress.filled(MarkLanes([0; PANEL]), n * stride)?);
        share_out(
            0..count.div_ceil(PANEL),
            || filled(0, n * PANEL),
            |drawn, panel| {
                for (out, column) in drawn.chunks_exact_mut(n).zip(panel * PANEL..) {
                    progress.check()?;
                    out.iter_mut().zip(0..).for_each(|(out, k)| *out = k);
                    if (1..count).contains(&column) {
                        source.draw(column - 1, out);
                    }
                }
                let mut table = table.lock().or(Err(Failure::Bug))?;
                for (k, lanes) in table[panel..].iter_mut().step_by(stride).enumerate() {
                    lanes.0 = std::array::from_fn(|lane| drawn[lane * n + k]);
                }
                Ok(())
            },
        )?;
        let table = table.into_inner().or(Err(Failure::Bug))?;
        Ok(Self {
            table,
            stride,
            count,
        })
    }

    pub fn panel_count(&self) -> usize {
        self.count.div_ceil(PANEL)
    }

    pub fn panel(&self, number: usize) -> Panel<'_> {
        Panel {
            table: &self.table[number..],
            stride: self.stride,
            points: self.table.len() / self.stride,
            columns: PANEL.min(self.count - number * PANEL),
        }
    }
}

/// Up to `PANEL` labellings. Spare lanes repeat the observed one.
#[derive(Clone, Copy)]
pub struct Panel<'a> {
    table: &'a [MarkLanes],
    stride: usize,
    pub points: usize,
    pub columns: usize,
}

impl Panel<'_> {
    /// Whose mark `point` has in each labelling.
    #[inline(always)]
    pub fn marks(&self, point: u32) -> &Lanes<u32> {
        &self.table[point as usize * self.stride].0
    }

    /// Readies the cache for the point's marks in the next panel.
    #[inline(always)]
    pub fn prefetch_next(&self, point: u32) {
        if let Some(next) = self.table.get(point as usize * self.stride + 1) {
            next.prefetch();
        }
    }

    /// For each mark, the point that it has gone to.
    pub fn inverse(&self) -> Outcome<Vec<Lanes<u32>>> {
        let mut inverse = filled([0; PANEL], self.points)?;
        for point in (0..).take(self.points) {
            for (lane, &mark) in self.marks(point).iter().enumerate() {
                inverse[mark as usize][lane] = point;
            }
        }
        Ok(inverse)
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
            Self::Total => *panel.marks(focal),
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
        let drawn = panel.marks(pair.neighbour);
        if self == Self::Total {
            *out = *drawn;
            return;
        }
        let (own, spare) = (simd.splat_u32s(pair.focal), panel.marks(pair.focal));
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
