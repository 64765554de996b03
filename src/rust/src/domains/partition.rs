//! Domains: the factors are smoothed, a mixture is found for each number of
//! domains, and the one that is worth its number labels all points.

use super::layout::Layout;
use super::mixture::Mixture;
use super::neighbours::Neighbours;
use super::smoothing::{smooth, Width, PASSES};
use super::trial::{most_explained, Fit, Trial, FITTED};
use super::vector::{largest, Vector, SIZE};
use crate::run::job::{Outcome, Progress};
use nalgebra::DMatrix;
use rayon::prelude::*;

/// What a domain costs, in shares of the most variance that any explain.
const DOMAIN_COST: f64 = 0.04;

pub struct Settings {
    /// Point by factor, in the user's order.
    pub scores: DMatrix<f64>,
    /// Of the first factor.
    pub autocorrelation: f64,
    /// What each factor is multiplied by.
    pub scales: Vec<f64>,
    pub neighbours: usize,
    /// The numbers of domains to try.
    pub ks: Vec<usize>,
    pub seed: u64,
}

impl Settings {
    /// The leading factors, scaled.
    fn scaled(&self, layout: &Layout) -> Vec<Vector> {
        let scale = |&point: &u32| {
            let mut vector = Vector::default();
            for (factor, scale) in self.scales.iter().take(SIZE).enumerate() {
                vector.0[factor] = (self.scores[(point as usize, factor)] * scale) as f32;
            }
            vector
        };
        layout.points.par_iter().map(scale).collect()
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
        let (ks, n) = (&settings.ks, layout.len());
        // The share of the time that the mixtures take falls as the points grow.
        let fitting = 1 + 5 * ks.len() * FITTED / n.max(FITTED);
        progress.expect(4 + PASSES + 1 + fitting);
        let rho = settings.autocorrelation;
        let width = Width::new(settings.neighbours, rho, layout.usual_size());
        let all = Vec::from_iter(0..n);
        let neighbours = Neighbours::new(layout, &all, width.deepest(), (progress, 4.0))?;
        let raw = settings.scaled(layout);
        let smoothed = smooth(&raw, &neighbours, width, progress)?;
        let trial = Trial::new(&raw, &smoothed, &neighbours, width.caution(), settings.seed);
        let size = settings.scales.len().min(SIZE);
        let (mixtures, fits) = trial.mixtures(ks, size, (progress, fitting as f64))?;
        let most = most_explained(&fits);
        let score = |(fit, &k): (&Fit, &usize)| {
            fit.explained / most - DOMAIN_COST * width.caution() * k as f64
        };
        let scores = Vec::from_iter(fits.iter().zip(ks).map(score));
        let chosen = largest(scores.iter());
        Ok(Self {
            members: members(&mixtures[chosen], ks[chosen], &smoothed),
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
