//! Minimum/maximum autocorrelation factors (Switzer and Green, 1984): the
//! uncorrelated mixes of the principal components that are most like the mean of
//! their neighbours.

use super::blocks::{add_scaled, by_columns, column, spread, sum};
use super::layout::Layout;
use super::neighbours::{Neighbour, Neighbours};
use super::principal::{eigen, Centred, Components};
use crate::nulls::permutation::Source;
use crate::run::job::{Outcome, Progress};
use nalgebra::DMatrix;
use rayon::prelude::*;

const CHOICES: [usize; 6] = [3, 6, 12, 24, 48, 96];
const RELABELLINGS: usize = 39;
/// The most points at which the choices and the relabellings are measured.
const MEASURED: usize = 10_000;

pub struct Settings {
    pub neighbours: Option<usize>,
    pub count: Option<usize>,
    /// Whether marks are relabelled within samples, or over all points.
    pub within_samples: bool,
    pub seed: u64,
}

#[derive(Default)]
pub struct Factors {
    pub neighbours: usize,
    /// Of all mixes, kept or not, from the largest.
    pub autocorrelations: Vec<f64>,
    /// The coordinates' variance that each factor explains.
    pub variances: Vec<f64>,
    /// The largest autocorrelation of any relabelling.
    pub chance: f64,
    pub scores: DMatrix<f64>,
    /// Factor by coordinate; NaN for a constant one.
    pub loadings: DMatrix<f64>,
}

/// Adds the mean of the neighbours' scores to `out`.
#[inline(always)]
fn add_mean<'a>(neighbours: &[Neighbour], score: impl Fn(usize) -> &'a [f64], out: &mut [f64]) {
    let weight = 1.0 / neighbours.len() as f64;
    (neighbours.iter()).for_each(|one| add_scaled(out, weight, score(one.slot())));
}

/// Some of the points, with their neighbours.
struct Focal {
    slots: Vec<usize>,
    neighbours: Neighbours,
}

impl Focal {
    fn new(layout: &Layout, most: usize, m: usize, progress: &Progress) -> Outcome<Self> {
        let slots = spread(layout.len(), most);
        let neighbours = Neighbours::new(layout, &slots, m, (progress, 1.0))?;
        Ok(Self { slots, neighbours })
    }

    /// How badly the mean of `m` neighbours predicts the unscaled components.
    fn error(&self, components: &Components, m: usize, progress: &Progress) -> Outcome<f64> {
        let score = |slot| column(&components.scores, slot);
        let total = sum((1, 1), self.slots.len(), progress, |index, total| {
            let mut miss = Vec::from_iter(score(self.slots[index]).iter().map(|own| -own));
            add_mean(self.neighbours.nearest(index, m), score, &mut miss);
            let terms = miss.iter().zip(&components.variances);
            total[0] += terms.map(|(miss, v)| v * miss * miss).sum::<f64>();
        })?;
        Ok(total[0])
    }

    /// The covariance of the scores with the mean of `m` neighbours'.
    fn covariance<'a>(
        &self,
        score: impl Fn(usize) -> &'a [f64] + Sync,
        m: usize,
        progress: &Progress,
    ) -> Outcome<DMatrix<f64>> {
        let size = score(0).len();
        let total = sum((size, size), self.slots.len(), progress, |index, total| {
            let mut mean = vec![0.0; size];
            add_mean(self.neighbours.nearest(index, m), &score, &mut mean);
            let columns = total.chunks_mut(size).zip(score(self.slots[index]));
            columns.for_each(|(column, &own)| add_scaled(column, own, &mean));
        })?;
        Ok(total / self.slots.len() as f64)
    }

    /// The largest autocorrelation of any relabelling. It advances by two steps.
    fn chance(
        &self,
        scores: &DMatrix<f64>,
        m: usize,
        source: &Source,
        progress: &Progress,
    ) -> Outcome<f64> {
        let largest = (0..RELABELLINGS).into_par_iter().map(|number| {
            let mut moved = Vec::from_iter(0..scores.ncols() as u32);
            source.draw(number, &mut moved);
            let score = |slot: usize| column(scores, moved[slot] as usize);
            let covariance = self.covariance(score, m, progress)?;
            progress.advance(2.0 / RELABELLINGS as f64)?;
            Ok(eigen(&covariance).0[0])
        });
        largest.try_reduce(|| f64::MIN, |a, b| Ok(a.max(b)))
    }
}

impl Settings {
    fn choices(&self, layout: &Layout) -> Vec<usize> {
        let most = (layout.usual_size() / 4).max(CHOICES[0]);
        let fitting = || CHOICES.into_iter().filter(|&m| m <= most).collect();
        self.neighbours.map_or_else(fitting, |m| vec![m])
    }

    fn source(&self, layout: &Layout) -> Source {
        let mut strata: Vec<Vec<u32>> = (layout.ranges.iter())
            .map(|range| (range.start as u32..range.end as u32).collect())
            .collect();
        if !self.within_samples {
            strata = vec![strata.concat()];
        }
        let seed = self.seed;
        Source::Seeded { seed, strata }
    }
}

impl Factors {
    pub fn new(
        layout: &Layout,
        centred: &Centred,
        settings: &Settings,
        progress: &Progress,
    ) -> Outcome<Self> {
        progress.expect(6);
        let components = Components::new(centred, progress)?;
        let (scores, choices) = (&components.scores, settings.choices(layout));
        if scores.is_empty() {
            return Ok(Self {
                neighbours: choices[0],
                ..Self::default()
            });
        }
        let some = Focal::new(layout, MEASURED, choices[choices.len() - 1], progress)?;
        let mut best = (f64::INFINITY, choices[0]);
        for &m in &choices {
            let error = some.error(&components, m, progress)?;
            if error < best.0 {
                best = (error, m);
            }
        }
        let m = best.1;
        let chance = some.chance(scores, m, &settings.source(layout), progress)?;
        let all = Focal::new(layout, layout.len(), m, progress)?;
        let covariance = all.covariance(|slot| column(scores, slot), m, progress)?;
        let (autocorrelations, mixes) = eigen(&covariance);
        // A relabelling that only ties must not lose by rounding.
        let beyond_chance = autocorrelations.partition_point(|&rho| rho > chance + 1e-9);
        let count = settings.count.unwrap_or(beyond_chance).min(scores.nrows());
        let mixes = mixes.rows(0, count).into_owned();
        let scores = by_columns((count, layout.len()), progress, |slot, out| {
            let own = column(scores, slot).iter().enumerate();
            own.for_each(|(index, &score)| add_scaled(out, score, column(&mixes, index)));
        })?;
        let mut loadings = centred.covariances(&scores, progress)?;
        let variances = loadings.row_iter().map(|row| row.norm_squared()).collect();
        for (mut column, &spread) in loadings.column_iter_mut().zip(&components.spreads) {
            column /= if spread > 0.0 { spread } else { f64::NAN };
        }
        let mut factors = Self {
            neighbours: m,
            autocorrelations,
            variances,
            chance,
            scores,
            loadings,
        };
        factors.fix_signs();
        progress.advance(1.0).map(|()| factors)
    }

    /// The loading of largest size is positive: the first, if several tie.
    fn fix_signs(&mut self) {
        for (mut loadings, mut scores) in
            self.loadings.row_iter_mut().zip(self.scores.row_iter_mut())
        {
            let largest = loadings.iter().fold(0.0, |most: f64, x| most.max(x.abs()));
            let leading = loadings.iter().find(|x| x.abs() >= largest - 1e-9);
            if leading.is_some_and(|&loading| loading < 0.0) {
                loadings.neg_mut();
                scores.neg_mut();
            }
        }
    }
}
