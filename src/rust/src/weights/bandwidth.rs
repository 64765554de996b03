//! The default bandwidth: Silverman's rule, as in R's `bw.nrd0`, on the pair
//! distances up to `rmax` in all samples, without holding them.
//!
//! One pass gives their moments and a histogram. That settles the rule unless
//! the interquartile range may be the smaller spread; then further passes zoom
//! in on the bins that hold the quartiles, until these are known to 1e-9 of it.

use crate::run::job::{Outcome, Progress};
use crate::run::moments::Moments;
use crate::space::neighbourhood::Neighbourhood;
use crate::space::pair::Pair;
use rayon::prelude::*;

const BINS: usize = 2048;
const MOST_PASSES: usize = 6;

#[derive(Clone, Copy)]
struct Bin {
    count: u64,
    low: f64,
    high: f64,
}

impl Bin {
    const EMPTY: Self = Self {
        count: 0,
        low: f64::INFINITY,
        high: f64::NEG_INFINITY,
    };

    fn absorb(&mut self, other: Self) {
        self.count += other.count;
        self.low = self.low.min(other.low);
        self.high = self.high.max(other.high);
    }
}

/// The distances in `low..=high`, and how many lie below.
#[derive(Clone)]
struct Histogram {
    low: f64,
    high: f64,
    below: u64,
    bins: Vec<Bin>,
}

impl Histogram {
    fn new(low: f64, high: f64) -> Self {
        Self {
            low,
            high,
            below: 0,
            bins: vec![Bin::EMPTY; BINS],
        }
    }

    fn add(&mut self, pairs: &[Pair]) {
        let per_bin = BINS as f64 / (self.high - self.low);
        for &Pair { distance, .. } in pairs {
            self.below += u64::from(distance < self.low);
            if (self.low..=self.high).contains(&distance) {
                let bin = ((distance - self.low) * per_bin) as usize;
                self.bins[bin.min(BINS - 1)].absorb(Bin {
                    count: 1,
                    low: distance,
                    high: distance,
                });
            }
        }
    }

    fn absorb(&mut self, other: &Self) {
        self.below += other.below;
        self.bins
            .iter_mut()
            .zip(&other.bins)
            .for_each(|(a, b)| a.absorb(*b));
    }

    /// The bin of the distance that has `rank` others before it.
    fn bin_of(&self, rank: u64) -> Bin {
        let mut passed = self.below;
        let found = self.bins.iter().find(|bin| {
            passed += bin.count;
            passed > rank
        });
        *found.unwrap_or(&Bin::EMPTY)
    }
}

fn moments_of(pairs: &[Pair]) -> Moments {
    let count = pairs.len() as f64;
    let mean = pairs.iter().map(|p| p.distance).sum::<f64>() / count.max(1.0);
    let squares = pairs.iter().map(|p| (p.distance - mean).powi(2)).sum();
    Moments {
        count,
        mean,
        squares,
    }
}

fn focal_count(samples: &[Neighbourhood]) -> usize {
    samples.iter().map(|sample| sample.from.len()).sum()
}

/// Fills the histograms. Blocks are fixed and merged in order, so the result
/// does not depend on the number of threads.
fn pass(
    samples: &[Neighbourhood],
    reach: f64,
    histograms: &mut [Histogram],
    progress: &Progress,
) -> Outcome<Moments> {
    let size = focal_count(samples).div_ceil(64).max(32);
    let blocks: Vec<_> = (samples.iter())
        .flat_map(|sample| sample.from.chunks(size).map(move |block| (sample, block)))
        .collect();
    let blocks = blocks.into_par_iter().map(|(neighbourhood, block)| {
        let mut finder = neighbourhood.finder();
        let (mut moments, mut own) = (Moments::default(), histograms.to_vec());
        for &focal in block {
            let pairs = finder.unsorted(focal, reach);
            moments = moments.merge(moments_of(pairs));
            own.iter_mut().for_each(|histogram| histogram.add(pairs));
            progress.advance(1.0)?;
        }
        Ok((moments, own))
    });
    let mut all = Moments::default();
    for (moments, own) in blocks.collect::<Outcome<Vec<_>>>()? {
        all = all.merge(moments);
        histograms
            .iter_mut()
            .zip(&own)
            .for_each(|(a, b)| a.absorb(b));
    }
    Ok(all)
}

/// The bandwidth, or NaN if fewer than two pairs are within `rmax`.
pub fn silverman(samples: &[Neighbourhood], rmax: f64, progress: &Progress) -> Outcome<f64> {
    let slack = samples.iter().fold(0.0, |most, one| one.slack.max(most));
    let reach = rmax + slack;
    progress.expect(focal_count(samples));
    let mut whole = [Histogram::new(0.0, reach)];
    let moments = pass(samples, reach, &mut whole, progress)?;
    if moments.count < 2.0 {
        return Ok(f64::NAN);
    }
    let sd = (moments.squares / (moments.count - 1.0)).sqrt();

    // R's type 7 quartiles lie between two order statistics each.
    let [first, third] = [0.25, 0.75].map(|p| p * (moments.count - 1.0));
    let ranks = [first.floor(), first.ceil(), third.floor(), third.ceil()].map(|r| r as u64);
    let between = |at: f64, low: f64, high: f64| low + at.fract() * (high - low);
    let mut bins = ranks.map(|rank| whole[0].bin_of(rank));
    let mut spread = 0.0;
    for _ in 0..MOST_PASSES {
        let [a, b, c, d] = bins;
        let least = between(third, c.low, d.low) - between(first, a.high, b.high);
        let most = between(third, c.high, d.high) - between(first, a.low, b.low);
        spread = sd.min(least / 1.34);
        if spread == sd || most - least <= 1e-9 * most {
            break;
        }
        let mut zoomed = bins.map(|bin| Histogram::new(bin.low, bin.high));
        pass(samples, reach, &mut zoomed, progress)?;
        bins = std::array::from_fn(|j| zoomed[j].bin_of(ranks[j]));
    }
    // The fallbacks of `bw.nrd0`, with rmax for its last one, which is 1 in any unit.
    let scale = [spread, sd, moments.mean].into_iter().find(|&s| s > slack);
    Ok(0.9 * scale.unwrap_or(rmax) * moments.count.powf(-0.2))
}
