//! Domains. Mixtures are fitted to the smoothed factors from several starts, and
//! judged on the unsmoothed ones: by the variance that they explain, less the
//! length of their borders.

use super::blocks::spread;
use super::kmeans::{centres, nearest};
use super::layout::Layout;
use super::merging::merge;
use super::mixture::{Cloud, Mixture};
use super::neighbours::Neighbours;
use super::smoothing::{smooth, Width, PASSES};
use super::vector::{largest, Total, Vector, SIZE};
use crate::nulls::permutation::key;
use crate::run::job::{Outcome, Progress};
use nalgebra::DMatrix;
use rayon::prelude::*;
use std::collections::HashMap;

/// The most points that mixtures are fitted to.
const FITTED: usize = 5000;
/// A border runs between a point and those of so many neighbours that differ.
const ADJACENT: usize = 6;
/// What the share of such pairs costs, in shares of the best explained variance.
const BORDER_COST: f64 = 5.0;
/// What a domain costs, in the same unit.
const DOMAIN_COST: f64 = 0.04;
/// Starts merge at least so many clusters, each with a reward for lost borders.
const PIECES: usize = 24;
const REWARDS: [f64; 6] = [0.0, 0.5, 1.0, 1.5, 2.0, 3.0];
/// The starts that are plain k-means.
const PLAIN: usize = 6;

pub struct Settings {
    /// Point by factor, in the user's order.
    pub scores: DMatrix<f64>,
    pub autocorrelations: Vec<f64>,
    pub neighbours: usize,
    /// The numbers of domains to try.
    pub ks: Vec<usize>,
    pub seed: u64,
}

impl Settings {
    /// The leading factors, each in units of its noise.
    fn scaled(&self, layout: &Layout) -> Vec<Vector> {
        let noise = |rho: &f64| (1.0 - rho).max(0.02).sqrt();
        let noises = Vec::from_iter(self.autocorrelations.iter().take(SIZE).map(noise));
        let scale = |&point: &u32| {
            let mut vector = Vector::default();
            for (factor, noise) in noises.iter().enumerate() {
                vector.0[factor] = (self.scores[(point as usize, factor)] / noise) as f32;
            }
            vector
        };
        layout.points.par_iter().map(scale).collect()
    }
}

#[derive(Clone, Copy)]
pub struct Fit {
    /// The domains that have points.
    found: usize,
    /// The share of the unsmoothed factors' variance.
    pub explained: f64,
    /// The share of adjacent pairs that are in different domains.
    pub border: f64,
}

/// The points that mixtures are fitted to, followed by those adjacent to them.
struct Trial {
    fitted: usize,
    raw: Vec<Vector>,
    smoothed: Vec<Vector>,
    pairs: Vec<(usize, usize)>,
    /// Of the raw vectors, about their mean.
    squares: f64,
    mean_square: f64,
}

impl Trial {
    fn new(raw: &[Vector], smoothed: &[Vector], neighbours: &Neighbours) -> Self {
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
        let (raw, smoothed) = (pick(raw), pick(smoothed));
        let mean_square = Total::by_label(&raw, &vec![0; raw.len()], 1)[0].square();
        let squares = raw.iter().map(|x| f64::from(x.dot(x))).sum::<f64>() - mean_square;
        Self {
            fitted,
            raw,
            smoothed,
            pairs,
            squares: squares.max(f64::MIN_POSITIVE),
            mean_square,
        }
    }

    fn judge(&self, labels: &[usize], k: usize) -> Fit {
        let totals = Total::by_label(&self.raw, labels, k);
        let between = totals.iter().map(Total::square).sum::<f64>() - self.mean_square;
        let across = self.pairs.iter().filter(|&&(a, b)| labels[a] != labels[b]);
        Fit {
            found: totals.iter().filter(|total| total.weight > 0.0).count(),
            explained: between / self.squares,
            border: across.count() as f64 / self.pairs.len().max(1) as f64,
        }
    }

    /// The labels that k-means gives the first `count` points.
    fn clusters(
        &self,
        k: usize,
        count: usize,
        seed: u64,
        progress: &Progress,
    ) -> Outcome<Vec<usize>> {
        let centres = centres(&self.smoothed[..self.fitted], k, seed, progress)?;
        let labels = self.smoothed[..count].iter().map(|x| nearest(&centres, x));
        Ok(labels.collect())
    }

    fn tree(&self, pieces: usize, reward: f64, seed: u64, progress: &Progress) -> Outcome<Tree> {
        let labels = self.clusters(pieces, self.raw.len(), seed, progress)?;
        let each = reward * self.squares / self.pairs.len().max(1) as f64;
        let mut rewards = DMatrix::zeros(pieces, pieces);
        for &(a, b) in &self.pairs {
            rewards[(labels[a], labels[b])] += each;
            rewards[(labels[b], labels[a])] += each;
        }
        let levels = merge(Total::by_label(&self.raw, &labels, pieces), rewards);
        Ok(Tree { labels, levels })
    }

    /// The best mixture of `k` components.
    fn best(
        &self,
        k: usize,
        cloud: &Cloud,
        trees: &[Tree],
        seed: u64,
        progress: &Progress,
    ) -> Outcome<(Mixture, Fit)> {
        let from_start = |start: usize| {
            let labels = match trees.get(start) {
                Some(tree) => tree.cut(k),
                None => self.clusters(k, self.fitted, key(seed, start as u64), progress)?,
            };
            let mixture = cloud.fit(&labels, k, progress)?;
            let labels = Vec::from_iter(self.smoothed.iter().map(|x| mixture.likeliest(x)));
            Ok((mixture, self.judge(&labels, k)))
        };
        let starts = (0..trees.len() + PLAIN).into_par_iter();
        let mut all: Vec<(Mixture, Fit)> = starts.map(from_start).collect::<Outcome<_>>()?;
        let most = most_explained(&all);
        let worth =
            |(_, fit): &(_, Fit)| (fit.found, fit.explained / most - BORDER_COST * fit.border);
        Ok(all.swap_remove(largest(all.iter().map(worth))))
    }
}

fn most_explained(all: &[(Mixture, Fit)]) -> f64 {
    (all.iter()).fold(f64::MIN_POSITIVE, |most, (_, fit)| most.max(fit.explained))
}

/// Many small clusters, and how they merge.
struct Tree {
    labels: Vec<usize>,
    levels: Vec<Vec<usize>>,
}

impl Tree {
    fn cut(&self, k: usize) -> Vec<usize> {
        (self.labels.iter().map(|&piece| self.levels[k - 1][piece])).collect()
    }
}

pub struct Domains {
    /// For each slot, its domain, with the largest as 0, and how likely that is.
    pub members: Vec<(usize, f32)>,
    /// For each number of domains that was tried.
    pub fits: Vec<Fit>,
    pub scores: Vec<f64>,
    /// The neighbours that an average was over.
    pub averaged: usize,
}

impl Domains {
    pub fn new(layout: &Layout, settings: &Settings, progress: &Progress) -> Outcome<Self> {
        let (ks, seed, n) = (&settings.ks, settings.seed, layout.len());
        // The share of the time that the mixtures take falls as the points grow.
        let fitting = 1 + 50 * ks.len() * FITTED / n.max(FITTED) / 10;
        progress.expect(4 + PASSES + 1 + fitting);
        let rho = settings.autocorrelations[0];
        let width = Width::new(settings.neighbours, rho, layout.usual_size());
        let all = Vec::from_iter(0..n);
        let neighbours = Neighbours::new(layout, &all, width.deepest(), (progress, 4.0))?;
        let raw = settings.scaled(layout);
        let smoothed = smooth(&raw, &neighbours, width, progress)?;
        let trial = Trial::new(&raw, &smoothed, &neighbours);

        let size = settings.autocorrelations.len().min(SIZE);
        let cloud = Cloud::new(&trial.smoothed[..trial.fitted], size);
        let pieces = ks.iter().fold(PIECES, |most, k| most.max(k + k / 2));
        let tree =
            |(number, &reward)| trial.tree(pieces, reward, key(seed, number as u64), progress);
        let trees: Vec<Tree> =
            (REWARDS.par_iter().enumerate().map(tree)).collect::<Outcome<_>>()?;
        let best = |&k: &usize| {
            let best = trial.best(k, &cloud, &trees, seed, progress)?;
            progress
                .advance(fitting as f64 / ks.len() as f64)
                .map(|()| best)
        };
        let best: Vec<(Mixture, Fit)> = ks.par_iter().map(best).collect::<Outcome<_>>()?;
        let most = most_explained(&best);
        let fits = Vec::from_iter(best.iter().map(|&(_, fit)| fit));
        let score = |(fit, &k): (&Fit, &usize)| fit.explained / most - DOMAIN_COST * k as f64;
        let scores = Vec::from_iter(fits.iter().zip(ks).map(score));
        let chosen = largest(scores.iter());
        Ok(Self {
            members: members(&best[chosen].0, ks[chosen], &smoothed),
            fits,
            scores,
            averaged: width.deepest(),
        })
    }
}

fn members(mixture: &Mixture, k: usize, smoothed: &[Vector]) -> Vec<(usize, f32)> {
    let member = |shares: &mut Vec<f32>, vector: &Vector| {
        mixture.probabilities(vector, shares);
        let domain = mixture.likeliest(vector);
        (domain, shares[domain])
    };
    let mut members: Vec<_> = smoothed.par_iter().map_init(Vec::new, member).collect();
    // Of two that are as large, the one met first comes first.
    let mut sizes = vec![(0, 0); k];
    for (place, &(domain, _)) in members.iter().rev().enumerate() {
        sizes[domain] = (sizes[domain].0 + 1, place);
    }
    let larger = |own| sizes.iter().filter(|&other| other > own).count();
    let ranks = Vec::from_iter(sizes.iter().map(larger));
    members
        .iter_mut()
        .for_each(|(domain, _)| *domain = ranks[*domain]);
    members
}
