//! Schlather's statistic centres marks on their means at each distance,
//! μ_a(r) and μ_b(r), and these change with the simulation.
//!
//! Both are linear in the marks: μ(r) = Σ_k share_k(r) · mark_k, where a point's
//! share is its part of all the pair weights at r. The shares do not depend on
//! the simulation, so the means are one more product, with a dense band.

use super::problem::{BlockInfo, Finish, Problem, Step};
use super::product::Product;
use crate::nulls::null::{columns, Batch, Fill, Number, Patterns, TermAt};
use crate::run::job::{filled, Failure, Outcome, Progress};
use crate::run::simd::{Aligned, Lanes, PANEL};
use crate::space::directions::Directions;
use crate::space::pair::Pair;
use crate::weights::band::Band;
use crate::weights::tiled::{padded, Tiled};
use rayon::prelude::*;

/// Each point's share of the weights, distance by point: as a focal point, and
/// as a neighbour.
fn shares(
    problem: &Problem,
    directions: &Directions,
    direction: usize,
    progress: &Progress,
) -> Outcome<[Vec<f64>; 2]> {
    let (rows, n) = (problem.r.len(), problem.neighbourhood.space.len());
    let (mut as_focal, mut as_neighbour) = (filled(0.0, rows * n)?, filled(0.0, rows * n)?);
    let mut totals = vec![0.0; rows];
    for wave in problem
        .neighbourhood
        .from
        .chunks(problem.wave_size().min(64))
    {
        progress.check()?;
        let weighed = wave.par_iter().map_init(
            || problem.neighbourhood.finder(),
            |finder, &focal| {
                let pairs = directions.within(direction, finder.pairs(focal, problem.reach()));
                let mut band = Band::default();
                band.weigh(problem.arch, &problem.kernel, &problem.r, &pairs);
                (pairs.into_owned(), band)
            },
        );
        for (&focal, (pairs, band)) in wave.iter().zip(weighed.collect::<Vec<_>>()) {
            as_focal[focal as usize * rows..][..rows].copy_from_slice(&band.totals[..rows]);
            totals
                .iter_mut()
                .zip(&band.totals)
                .for_each(|(sum, w)| *sum += w);
            for (row, pair, w) in band.matrix.entries().filter(|entry| entry.0 < rows) {
                as_neighbour[pairs[pair].neighbour as usize * rows + row] += w;
            }
        }
    }
    for shares in as_focal
        .chunks_mut(rows)
        .chain(as_neighbour.chunks_mut(rows))
    {
        for (share, &total) in shares.iter_mut().zip(&totals) {
            *share = if total > 0.0 { *share / total } else { 0.0 };
        }
    }
    Ok([as_focal, as_neighbour])
}

/// Both sides' [`shares`], and a band made from each.
pub fn shares_bytes(points: f64, distances: f64) -> f64 {
    4.0 * 8.0 * points * distances
}

/// What the means of a batch are worked out from.
#[derive(Clone, Copy)]
struct Means<'a> {
    problem: &'a Problem,
    patterns: &'a dyn Patterns,
    count: usize,
    progress: &'a Progress,
}

impl<'a> Means<'a> {
    fn new(problem: &'a Problem, batch: &'a dyn Batch, progress: &'a Progress) -> Outcome<Self> {
        Ok(Self {
            problem,
            patterns: batch.patterns().ok_or(Failure::Bug)?,
            count: batch.count(),
            progress,
        })
    }

    /// μ(r) of one side of a term, by panel and distance.
    fn of(
        self,
        shares: &Tiled,
        component: usize,
        term: usize,
        number: Number,
    ) -> Outcome<Vec<Curve>> {
        let points = self.problem.neighbourhood.space.len() as u32;
        let panels = (0..self.count.div_ceil(PANEL)).into_par_iter();
        let mean = |panel| {
            self.progress.check()?;
            let at = TermAt {
                component,
                term,
                panel,
            };
            let of_point = |point| self.patterns.numbers(at, number, point);
            let mut means = vec![[0.0; PANEL]; padded(self.problem.r.len())];
            Product {
                weights: shares,
                values: &(0..points).map(of_point).collect::<Vec<_>>(),
                columns: columns(self.count, panel),
                out: means.as_flattened_mut(),
                stride: PANEL,
            }
            .store(self.problem.arch);
            Ok(means)
        };
        panels.map(mean).collect()
    }
}

/// A panel's values at each distance.
type Curve = Vec<Lanes<f64>>;

/// Turns global products into `mean(a b) − μ_a(r) μ_b(r)`, with the shares in
/// each direction.
pub struct GlobalCentring(Vec<[Tiled; 2]>);

impl GlobalCentring {
    pub fn new(problem: &Problem, directions: &Directions, progress: &Progress) -> Outcome<Self> {
        let dense = |shares: Vec<f64>| Tiled::dense(problem.r.len(), &shares);
        let bands = |direction| Ok(shares(problem, directions, direction, progress)?.map(dense));
        (0..directions.count())
            .map(bands)
            .collect::<Outcome<_>>()
            .map(Self)
    }
}

impl Finish for GlobalCentring {
    fn step<'a>(
        &'a self,
        problem: &'a Problem,
        batch: &'a dyn Batch,
        _: usize,
        progress: &'a Progress,
    ) -> Outcome<Box<dyn Step + 'a>> {
        Ok(Box::new(BothMeans(
            self,
            Means::new(problem, batch, progress)?,
        )))
    }
}

struct BothMeans<'a>(&'a GlobalCentring, Means<'a>);

impl Step for BothMeans<'_> {
    fn apply(
        &self,
        info: BlockInfo,
        _: &mut dyn Fill,
        _: &mut Aligned,
        block: &mut [f64],
    ) -> Outcome<()> {
        let (Self(GlobalCentring(shares), means), component) = (self, info.component);
        let [focal, neighbour] = &shares[info.direction];
        for term in 0..means.patterns.terms(component) {
            let a = means.of(focal, component, term, Number::A)?;
            let b = means.of(neighbour, component, term, Number::B)?;
            for (panel, (a, b)) in a.iter().zip(&b).enumerate() {
                let at = TermAt {
                    component,
                    term,
                    panel,
                };
                let weight = means.patterns.numbers(at, Number::Weight, 0);
                for (out, (a, b)) in block[panel * PANEL..]
                    .chunks_mut(info.stride)
                    .zip(a.iter().zip(b))
                {
                    (0..PANEL).for_each(|lane| out[lane] -= weight[lane] * a[lane] * b[lane]);
                }
            }
        }
        Ok(())
    }
}

/// Subtracts `a · μ_b(r)` from local products.
pub struct LocalCentring {
    /// The neighbours' shares, in each direction.
    shares: Vec<Vec<f64>>,
    /// The direction of each component, if there are any.
    directions: Vec<u32>,
}

impl LocalCentring {
    /// The mean curves of [`ByTerm`].
    pub fn bytes(terms: f64, distances: f64, columns: f64) -> f64 {
        8.0 * terms * distances * columns
    }

    pub fn new(problem: &Problem, directions: &Directions, progress: &Progress) -> Outcome<Self> {
        let of = |direction| shares(problem, directions, direction, progress).map(|[_, b]| b);
        Ok(Self {
            shares: (0..directions.count()).map(of).collect::<Outcome<_>>()?,
            directions: directions.of_components.clone(),
        })
    }
}

impl Finish for LocalCentring {
    fn step<'a>(
        &'a self,
        problem: &'a Problem,
        batch: &'a dyn Batch,
        components: usize,
        progress: &'a Progress,
    ) -> Outcome<Box<dyn Step + 'a>> {
        let (means, rows) = (Means::new(problem, batch, progress)?, problem.r.len());
        if means.patterns.terms(0) * 8 > problem.neighbourhood.space.len().max(64) {
            let negated = self.shares.iter().map(|shares| {
                Tiled::dense(rows, &Vec::from_iter(shares.iter().map(|share| -share)))
            });
            return Ok(Box::new(ByPoint(means, negated.collect())));
        }
        let bands = Vec::from_iter(self.shares.iter().map(|shares| Tiled::dense(rows, shares)));
        let of_component = |component: usize| {
            let band = &bands[self.directions.get(component).map_or(0, |&d| d as usize)];
            let terms = (0..means.patterns.terms(component)).into_par_iter();
            (terms.map(|term| means.of(band, component, term, Number::B))).collect()
        };
        Ok(Box::new(ByTerm {
            curves: (0..components).map(of_component).collect::<Outcome<_>>()?,
            shares: &self.shares,
            means,
        }))
    }
}

/// With many terms, it is least work to take every point as a neighbour whose
/// weight is minus its share.
struct ByPoint<'a>(Means<'a>, Vec<Tiled>);

impl Step for ByPoint<'_> {
    fn apply(
        &self,
        info: BlockInfo,
        filler: &mut dyn Fill,
        values: &mut Aligned,
        block: &mut [f64],
    ) -> Outcome<()> {
        let (means, weights) = (self.0, &self.1[info.direction]);
        let with = |neighbour| Pair {
            focal: info.focal,
            neighbour,
            distance: 0.0,
            weight: 0.0,
        };
        let points = means.problem.neighbourhood.space.len();
        let pairs: Vec<Pair> = (0..).take(points).map(with).collect();
        for panel in 0..means.count.div_ceil(PANEL) {
            means.progress.check()?;
            let values = values.rows(points);
            filler.fill(info.component, panel, &pairs, values);
            Product {
                weights,
                values,
                columns: columns(means.count, panel),
                out: &mut block[panel * PANEL..],
                stride: info.stride,
            }
            .add(means.problem.arch);
        }
        Ok(())
    }
}

/// With few terms, each term's μ_b(r) is kept.
struct ByTerm<'a> {
    means: Means<'a>,
    shares: &'a [Vec<f64>],
    /// By component, term and panel.
    curves: Vec<Vec<Vec<Curve>>>,
}

impl Step for ByTerm<'_> {
    fn apply(
        &self,
        info: BlockInfo,
        _: &mut dyn Fill,
        _: &mut Aligned,
        block: &mut [f64],
    ) -> Outcome<()> {
        let (patterns, rows) = (self.means.patterns, self.means.problem.r.len());
        let BlockInfo {
            component,
            focal,
            stride,
            ..
        } = info;
        for panel in 0..self.means.count.div_ceil(PANEL) {
            let out = &mut block[panel * PANEL..];
            // The focal point's value with its own mark, and with the one that it drew.
            let (mut kept, mut moved) = ([0.0; PANEL], [0.0; PANEL]);
            for (term, curves) in self.curves[component].iter().enumerate() {
                let at = TermAt {
                    component,
                    term,
                    panel,
                };
                let [weight, a, b] = [Number::Weight, Number::A, Number::B]
                    .map(|number| patterns.focal_numbers(at, number, focal));
                let drawn = patterns.numbers(at, Number::B, focal);
                let a: Lanes<f64> = std::array::from_fn(|lane| weight[lane] * a[lane]);
                for lane in 0..PANEL {
                    kept[lane] += a[lane] * b[lane];
                    moved[lane] += a[lane] * drawn[lane];
                }
                for (out, mean) in out.chunks_mut(stride).zip(&curves[panel][..rows]) {
                    (0..PANEL).for_each(|lane| out[lane] -= a[lane] * mean[lane]);
                }
            }
            let Some(partners) = patterns.partners(panel, focal)? else {
                continue;
            };
            let of = |point: u32| &self.shares[info.direction][point as usize * rows..][..rows];
            for lane in 0..columns(self.means.count, panel) {
                let change = kept[lane] - moved[lane];
                for (row, (mine, its)) in of(focal).iter().zip(of(partners[lane])).enumerate() {
                    out[row * stride + lane] -= change * (mine - its);
                }
            }
        }
        Ok(())
    }
}
