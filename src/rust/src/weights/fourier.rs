//! The Gaussian kernel as a short sum of cosines, for points with many pairs.
//!
//! Within its support, `K(d − r) = Σ c · (cos ωd · cos ωr + sin ωd · sin ωr)` but for
//! rounding. So a pair has a few *terms* that serve every row, and a row has as many
//! *factors*. A row's weighted sum is then its factors times the sums of its pairs'
//! terms. Those are differences of running sums over the pairs, between the row's two
//! ends. The work for a pair no longer grows with the number of rows that hold it.
//!
//! A difference loses digits if the running sums are far larger than it. Where the
//! weights are the cause, the row is left to the band's tiles. Where a pair value is,
//! `curves/outliers.rs` finds it.

use super::kernel::{Kernel, Shape};
use crate::run::simd::Aligned;
use std::array::from_fn;
use std::f64::consts::PI;
use std::ops::Range;

const COSINES: usize = 8;
/// The cosines, and then the sines.
pub const TERMS: usize = 2 * COSINES;
pub type Terms = [f64; TERMS];

/// Each cosine's cycles in a bandwidth, and its amplitude. They make the largest error
/// within 4 bandwidths least, by Remez's algorithm. It is 8.2e-14 of the peak.
const SERIES: [[f64; 2]; COSINES] = [
    [0.054_854_653_012_091_75, 0.518_650_333_804_433_4],
    [0.165_034_322_861_806_47, 0.324_283_648_453_183_1],
    [0.276_683_005_786_317_7, 0.124_737_167_282_531_55],
    [0.390_995_730_659_769_84, 0.028_477_886_117_281_23],
    [0.509_590_158_130_480_4, 0.003_617_345_819_231_554_7],
    [0.634_980_989_770_187_6, 2.278_930_937_632_244e-4],
    [0.771_864_708_878_033_7, 5.693_130_055_168_349_5e-6],
    [0.932_331_713_905_107_5, 3.229_943_922_292_765e-8],
];

/// Fewer pairs than this gain nothing.
const MANY: usize = 256;
/// A row must have this share of the weight in its running sums.
const LEAST_SHARE: f64 = 1.0 / 24.0;
/// Beyond so many bandwidths, the angles' rounding would add to the error.
const FARTHEST: f64 = 128.0;

/// Where a row reads the running sums.
pub struct End {
    /// The number of pairs before it.
    pub pairs: usize,
    pub row: usize,
    /// Whether the row has read them at its lower end.
    pub is_second: bool,
}

#[derive(Default)]
pub struct Series {
    terms: Aligned,
    factors: Aligned,
    /// Those of the rows that it serves, in the order of the pairs.
    pub ends: Vec<End>,
    /// The running sums of the terms and of the weights, from no pairs to all.
    sums: Vec<(Terms, f64)>,
}

impl Series {
    /// Each pair's, times its weight.
    #[inline(always)]
    pub fn terms(&self) -> &[Terms] {
        pulp::as_arrays(&self.terms).0
    }

    /// Each row's, scaled so that its weights sum to 1.
    #[inline(always)]
    pub fn factors(&self) -> &[Terms] {
        pulp::as_arrays(&self.factors).0
    }

    /// Whether it saves work for rows with these `spans` of so many `pairs`.
    pub fn pays(kernel: &Kernel, spans: &[Range<usize>], pairs: usize) -> bool {
        let entries: usize = spans.iter().map(Range::len).sum();
        kernel.shape == Shape::Gaussian
            && pairs >= MANY
            && entries > TERMS * (pairs + 2 * spans.len())
    }

    /// Takes pairs at these `distances` in the units of `bw`, for the rows at `r`. It
    /// sets the `totals` of the rows that it serves.
    #[inline(always)]
    pub fn weigh(
        &mut self,
        bw: f64,
        [r, distances, weights]: [&[f64]; 3],
        spans: &[Range<usize>],
        totals: &mut [f64],
    ) {
        let (terms, mut sums) = (
            self.terms.rows::<TERMS>(distances.len()),
            ([0.0; TERMS], 0.0),
        );
        self.sums.clear();
        self.sums.push(sums);
        for (pair, (terms, distance)) in terms.iter_mut().zip(distances).enumerate() {
            // A pair that no row holds must cost them no digits.
            let weight = if pair < spans[0].start {
                0.0
            } else {
                weights[pair]
            };
            *terms = waves(distance / bw, [weight; COSINES]);
            sums = (from_fn(|term| sums.0[term] + terms[term]), sums.1 + weight);
            self.sums.push(sums);
        }
        let factors = self.factors.rows::<TERMS>(r.len());
        for (row, (r, span)) in r.iter().zip(spans).enumerate() {
            let ((lower, _), (upper, weight)) = (&self.sums[span.start], &self.sums[span.end]);
            let unscaled = waves(r / bw, from_fn(|cosine| SERIES[cosine][1]));
            let parts: Terms = from_fn(|term| unscaled[term] * (upper[term] - lower[term]));
            let total: f64 = parts.iter().sum();
            if total > LEAST_SHARE * weight && r / bw <= FARTHEST {
                (totals[row], factors[row]) = (total, from_fn(|term| unscaled[term] / total));
                let end = |pairs, is_second| End {
                    pairs,
                    row,
                    is_second,
                };
                (self.ends).extend((span.start > 0).then(|| end(span.start, false)));
                self.ends.push(end(span.end, span.start > 0));
            }
        }
        self.ends.sort_unstable_by_key(|end| end.pairs);
    }
}

/// The cosines and the sines at so many `bandwidths`, with these `amplitudes`. The
/// library's functions do not vectorise.
#[inline(always)]
fn waves(bandwidths: f64, amplitudes: [f64; COSINES]) -> Terms {
    const DEGREES: usize = 22;
    /// 1 / k!, with the sign that it has in the cosine or the sine.
    const TAYLOR: [f64; DEGREES] = {
        let mut terms = [1.0; DEGREES];
        let mut k = 2;
        while k < DEGREES {
            terms[k] = -terms[k - 2] / (k * (k - 1)) as f64;
            k += 1;
        }
        terms
    };
    let mut waves = [0.0; TERMS];
    for lane in 0..COSINES {
        let cycles = bandwidths * SERIES[lane][0];
        // Half the angle, between −π/2 and π/2.
        let half = PI * (cycles - cycles.round_ties_even());
        let (mut cosine, mut sine) = (0.0, 0.0);
        for k in (0..DEGREES / 2).rev() {
            cosine = cosine * (half * half) + TAYLOR[2 * k];
            sine = sine * (half * half) + TAYLOR[2 * k + 1];
        }
        sine *= half;
        waves[lane] = amplitudes[lane] * ((cosine - sine) * (cosine + sine));
        waves[COSINES + lane] = amplitudes[lane] * (2.0 * sine * cosine);
    }
    waves
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_is_the_gaussian_at_any_distance() {
        for r in [0.0, 3.7, 20.0, FARTHEST] {
            let factors = waves(r, SERIES.map(|cosine| cosine[1]));
            for step in -4096..=4096 {
                let gap = f64::from(step) / 1024.0;
                let terms = waves(r + gap, [1.0; COSINES]);
                let found: f64 = terms.iter().zip(factors).map(|(a, b)| a * b).sum();
                assert!(
                    (found - (-gap * gap / 2.0).exp()).abs() < 1e-13,
                    "{r} {gap}"
                );
            }
        }
    }
}
