//! The search for a mixture. Several are fitted to the smoothed factors of some
//! of the points, and judged on the unsmoothed ones: by the variance that they
//! explain, less the length of their borders.

use super::blocks::spread;
use super::kmeans::{centres, nearest};
use super::merging::merge;
use super::mixture::{Cloud, Mixture};
use super::neighbours::Neighbours;
use super::vector::{largest, median, Total, Vector};
use crate::nulls::permutation::key;
use crate::run::job::{Outcome, Progress};
use nalgebra::DMatrix;
use rayon::prelude::*;
use std::collections::HashMap;

/// The most points that mixtures are fitted to.
pub const FITTED: usize = 5000;
/// A border runs between a point and those of so many neighbours that differ.
const ADJACENT: usize = 6;
/// What the share of such pairs costs, in shares of the most variance explained.
const BORDER_COST: f64 = 4.0;
/// Starts merge at least so many clusters, each with its reward for lost borders.
const PIECES: usize = 24;
const REWARDS: [f64; 6] = [0.0, 0.5, 1.0, 1.5, 2.0, 3.0];
/// The starts that are plain k-means.
const PLAIN: usize = 6;

pub struct Fit {
    /// The domains that have points.
    found: usize,
    /// The share of the unsmoothed factors' variance.
    pub explained: f64,
    /// The share of adjacent pairs that are in different domains.
    pub border: f64,
}

pub fn most_explained(fits: &[Fit]) -> f64 {
    (fits.iter()).fold(f64::MIN_POSITIVE, |most, fit| most.max(fit.explained))
}

/// The unsmoothed factors, whose variance is to be explained.
struct Target {
    vectors: Vec<Vector>,
    /// Their sum of squares about their mean, and what that mean accounts for.
    squares: f64,
    mean_square: f64,
}

impl Target {
    /// No vector stays longer than the median. A few extreme points, such as a
    /// clump of a rare type, would otherwise be worth more than a layer.
    fn new(mut vectors: Vec<Vector>) -> Self {
        let length = |vector: &Vector| vector.dot(vector).sqrt();
        let cap = median(vectors.iter().map(length).collect());
        let cap = cap.unwrap_or(0.0).max(1e-6);
        for vector in &mut vectors {
            *vector = vector.times(cap / length(vector).max(cap));
        }
        let mean_square = Total::by_label(&vectors, &vec![0; vectors.len()], 1)[0].square();
        let squares: f64 = vectors.iter().map(|x| f64::from(x.dot(x))).sum();
        Self {
            vectors,
            squares: (squares - mean_square).max(f64::MIN_POSITIVE),
            mean_square,
        }
    }

    /// The groups that have points, and the share of the variance between them.
    fn explained(&self, labels: &[usize], k: usize) -> (usize, f64) {
        let totals = Total::by_label(&self.vectors, labels, k);
        let between = totals.iter().map(Total::square).sum::<f64>() - self.mean_square;
        let found = totals.iter().filter(|total| total.weight > 0.0).count();
        (found, between / self.squares)
    }
}

/// Many small clusters, and how they merge.
struct Tree {
    labels: Vec<usize>,
    levels: Vec<Vec<usize>>,
}

impl Tree {
    fn cut(&self, k: usize) -> Vec<usize> {
        let level = &self.levels[k - 1];
        self.labels.iter().map(|&piece| level[piece]).collect()
    }
}

/// The points that mixtures are fitted to, followed by those adjacent to them.
pub struct Trial {
    fitted: usize,
    target: Target,
    smoothed: Vec<Vector>,
    pairs: Vec<(usize, usize)>,
    caution: f64,
    seed: u64,
}

impl Trial {
    pub fn new(
        raw: &[Vector],
        smoothed: &[Vector],
        neighbours: &Neighbours,
        caution: f64,
        seed: u64,
    ) -> Self {
        let mut slots = spread(raw.len(), FITTED);
        let mut places: HashMap<usize, usize> = slots.iter().copied().zip(0..).collect();
        let (fitted, mut pairs) = (slots.len(), Vec::new());
        for place in 0..fitted {
            for other in neighbours.nearest(slots[place], ADJACENT) {
                let other = places.entry(other.slot()).or_insert_with(|| {
                    slots.push(other.slot());
                    slots.len() - 1
                });
                pairs.push((place, *other));
            }
        }
        let pick = |all: &[Vector]| Vec::from_iter(slots.iter().map(|&slot| all[slot]));
        Self {
            fitted,
            target: Target::new(pick(raw)),
            smoothed: pick(smoothed),
            pairs,
            caution,
            seed,
        }
    }

    /// The best for each of `ks`, in `size` dimensions. It advances by `steps`.
    pub fn mixtures(
        &self,
        ks: &[usize],
        size: usize,
        (progress, steps): (&Progress, f64),
    ) -> Outcome<(Vec<Mixture>, Vec<Fit>)> {
        let cloud = Cloud::new(&self.smoothed[..self.fitted], size);
        let pieces = ks.iter().fold(PIECES, |most, k| most.max(k + k / 2));
        let trees = (0..REWARDS.len()).into_par_iter();
        let trees = trees.map(|start| self.tree(pieces, start, progress));
        let trees: Vec<Tree> = trees.collect::<Outcome<_>>()?;
        let best = |&k: &usize| {
            let best = self.best(k, &cloud, &trees, progress)?;
            progress.advance(steps / ks.len() as f64).map(|()| best)
        };
        ks.par_iter().map(best).collect()
    }

    /// The labels that k-means gives the first `count` points.
    fn clusters(
        &self,
        k: usize,
        count: usize,
        start: usize,
        progress: &Progress,
    ) -> Outcome<Vec<usize>> {
        let seed = key(self.seed, start as u64);
        let centres = centres(&self.smoothed[..self.fitted], k, seed, progress)?;
        let labels = self.smoothed[..count].iter().map(|x| nearest(&centres, x));
        Ok(labels.collect())
    }

    fn tree(&self, pieces: usize, start: usize, progress: &Progress) -> Outcome<Tree> {
        let labels = self.clusters(pieces, self.smoothed.len(), start, progress)?;
        let each =
            REWARDS[start] * self.caution * self.target.squares / self.pairs.len().max(1) as f64;
        let mut rewards = DMatrix::zeros(pieces, pieces);
        for &(a, b) in &self.pairs {
            rewards[(labels[a], labels[b])] += each;
            rewards[(labels[b], labels[a])] += each;
        }
        let totals = Total::by_label(&self.target.vectors, &labels, pieces);
        let levels = merge(totals, rewards);
        Ok(Tree { labels, levels })
    }

    fn border(&self, labels: &[usize]) -> f64 {
        let across = self.pairs.iter().filter(|&&(a, b)| labels[a] != labels[b]);
        across.count() as f64 / self.pairs.len().max(1) as f64
    }

    /// A mixture that leaves a domain empty loses to any that does not.
    fn best(
        &self,
        k: usize,
        cloud: &Cloud,
        trees: &[Tree],
        progress: &Progress,
    ) -> Outcome<(Mixture, Fit)> {
        let from_start = |start: usize| {
            let labels = match trees.get(start) {
                Some(tree) => tree.cut(k),
                None => self.clusters(k, self.fitted, start, progress)?,
            };
            let mixture = cloud.fit(&labels, k, progress)?;
            let labels = Vec::from_iter(self.smoothed.iter().map(|x| mixture.likeliest(x)));
            let (found, explained) = self.target.explained(&labels, k);
            let border = self.border(&labels);
            Ok((
                mixture,
                Fit {
                    found,
                    explained,
                    border,
                },
            ))
        };
        let starts = (0..trees.len() + PLAIN).into_par_iter().map(from_start);
        let (mut mixtures, mut fits): (Vec<_>, Vec<_>) = starts.collect::<Outcome<_>>()?;
        let (most, cost) = (most_explained(&fits), BORDER_COST * self.caution);
        let worth = |fit: &Fit| (fit.found, fit.explained / most - cost * fit.border);
        let best = largest(fits.iter().map(worth));
        Ok((mixtures.swap_remove(best), fits.swap_remove(best)))
    }
}
