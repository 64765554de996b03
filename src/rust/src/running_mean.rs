//! Schlather's statistic centres marks on their means at each distance,
//! μ_a(r) and μ_b(r), and these change with the labelling.
//!
//! Both are linear in the marks: μ(r) = Σ_k share_k(r) · mark_k, where a point's
//! share is its part of all the pair weights at r. The shares do not depend on
//! the labelling, so the means are one more product, with a dense band.

use crate::band::{padded, Band, TILE};
use crate::component::{Component, Term};
use crate::fill::gather;
use crate::global::wave_size;
use crate::job::{filled, Outcome, Progress};
use crate::local::Local;
use crate::neighbourhood::Pair;
use crate::permutation::{Labellings, Null, Panel};
use crate::problem::Problem;
use crate::product::Product;
use crate::simd::{Aligned, Lanes, PANEL};
use rayon::prelude::*;

/// Each point's share of the weights, distance by point: as a focal point, and
/// as a neighbour.
fn shares(problem: &Problem, progress: &Progress) -> Outcome<[Vec<f64>; 2]> {
    let (rows, n) = (problem.r.len(), problem.neighbourhood.space.len());
    let (mut as_focal, mut as_neighbour) = (filled(0.0, rows * n)?, filled(0.0, rows * n)?);
    let mut totals = vec![0.0; rows];
    for wave in problem
        .neighbourhood
        .from
        .chunks(wave_size(problem).min(64))
    {
        progress.check()?;
        let weighed = wave.par_iter().map_init(
            || problem.neighbourhood.finder(),
            |finder, &focal| {
                let (pairs, mut band) = (finder.pairs(focal, problem.reach()), Band::default());
                band.weigh(problem.arch, &problem.kernel, &problem.r, pairs);
                (pairs.to_vec(), band)
            },
        );
        for (&focal, (pairs, band)) in wave.iter().zip(weighed.collect::<Vec<_>>()) {
            as_focal[focal as usize * rows..][..rows].copy_from_slice(&band.totals[..rows]);
            totals
                .iter_mut()
                .zip(&band.totals)
                .for_each(|(sum, w)| *sum += w);
            for tile in &band.tiles {
                for row in 0..TILE.min(rows - tile.first_row) {
                    for (pair, w) in pairs[tile.pairs.clone()].iter().zip(band.row(tile, row)) {
                        as_neighbour[pair.neighbour as usize * rows + tile.first_row + row] += w;
                    }
                }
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

/// μ(r) of `marks` under a panel of labellings.
fn mean_curves(problem: &Problem, shares: &Band, marks: &[f64], panel: Panel) -> Vec<Lanes<f64>> {
    let mut values = vec![[0.0; PANEL]; marks.len()];
    for (point, out) in (0..).zip(values.chunks_mut(1)) {
        gather(marks, &[*panel.marks(point)], panel.columns, out);
    }
    let mut means = vec![[0.0; PANEL]; padded(problem.r.len())];
    Product {
        band: shares,
        values: &values,
        columns: panel.columns,
        out: means.as_flattened_mut(),
        stride: PANEL,
    }
    .store(problem.arch);
    means
}

fn terms(component: &Component) -> &[Term] {
    match component {
        Component::Formula(formula) => &formula.terms,
        Component::Table { .. } => &[],
    }
}

/// Turns global products, distance by labelling by component, into
/// `mean(a b) − μ_a(r) μ_b(r)`.
pub fn subtract_global(
    problem: &Problem,
    labellings: &Labellings,
    values: &mut [f64],
    progress: &Progress,
) -> Outcome<()> {
    let rows = problem.r.len();
    let [focal, neighbour] = shares(problem, progress)?.map(|s| Band::dense(rows, &s));
    let components = values
        .par_chunks_mut(rows * labellings.count)
        .zip(&problem.components);
    components.try_for_each(|(values, component)| {
        let panels = values.par_chunks_mut(rows * PANEL).enumerate();
        panels.try_for_each(|(number, values)| {
            let panel = labellings.panel(number);
            for term in terms(component) {
                progress.check()?;
                let a = mean_curves(problem, &focal, &term.a, panel);
                let b = mean_curves(problem, &neighbour, &term.b, panel);
                for (lane, curve) in values.chunks_mut(rows).enumerate() {
                    for (row, value) in curve.iter_mut().enumerate() {
                        *value -= term.weight.of(0) * a[row][lane] * b[row][lane];
                    }
                }
            }
            Ok(())
        })
    })
}

/// The block of local curves that is to be centred.
#[derive(Clone, Copy)]
pub struct Site {
    pub component: usize,
    pub panel: usize,
    pub focal: u32,
    pub null: Null,
}

/// Subtracts `a · μ_b(r)` from local products.
pub enum LocalCentring {
    /// With few terms, each term's μ_b(r) is kept.
    ByTerm {
        shares: Vec<f64>,
        /// By component, panel and term.
        means: Vec<Vec<Vec<Vec<Lanes<f64>>>>>,
        /// By panel: the point that each mark has gone to.
        holders: Vec<Vec<Lanes<u32>>>,
    },
    /// With many, it is less work to take every point as a neighbour whose
    /// weight is minus its share.
    ByPoint(Band),
}

impl LocalCentring {
    pub fn new(problem: &Problem, labellings: &Labellings, progress: &Progress) -> Outcome<Self> {
        let [_, mut shares] = shares(problem, progress)?;
        let rows = problem.r.len();
        let panels = || {
            (0..labellings.panel_count())
                .into_par_iter()
                .map(|number| labellings.panel(number))
        };
        if terms(&problem.components[0]).len() * 8 > problem.neighbourhood.space.len().max(64) {
            shares.iter_mut().for_each(|share| *share = -*share);
            return Ok(Self::ByPoint(Band::dense(rows, &shares)));
        }
        let band = Band::dense(rows, &shares);
        let of_panel = |component, panel| {
            let mean = |term: &Term| {
                progress.check()?;
                Ok(mean_curves(problem, &band, &term.b, panel))
            };
            terms(component).iter().map(mean).collect::<Outcome<_>>()
        };
        let means = (problem.components.iter())
            .map(|c| panels().map(|panel| of_panel(c, panel)).collect())
            .collect::<Outcome<_>>()?;
        let holders = panels()
            .map(|panel| panel.inverse())
            .collect::<Outcome<_>>()?;
        Ok(Self::ByTerm {
            shares,
            means,
            holders,
        })
    }

    /// `fill` gives the values of any pairs in this panel.
    pub fn subtract(
        &self,
        local: &Local,
        at: Site,
        mut fill: impl FnMut(&[Pair], &mut [Lanes<f64>]),
        values: &mut Aligned,
        out: &mut [f64],
    ) {
        let (problem, stride) = (local.problem, local.stride());
        let (panel, focal) = (local.labellings.panel(at.panel), at.focal as usize);
        let terms = terms(&problem.components[at.component]);
        let own = at.null.focal_marks(&panel, at.focal);
        let value = |j: u32, l: u32| -> f64 {
            let (j, l) = (j as usize, l as usize);
            terms.iter().map(|t| t.weight.of(j) * t.a[j] * t.b[l]).sum()
        };
        let own_values: Lanes<f64> = match at.null {
            Null::Conditional => [value(at.focal, at.focal); PANEL],
            Null::Total => own.map(|j| value(j, j)),
        };
        match self {
            Self::ByPoint(band) => {
                let with = |neighbour| Pair {
                    focal: at.focal,
                    neighbour,
                    distance: 0.0,
                    weight: 0.0,
                };
                let pairs: Vec<Pair> = (0..).take(panel.points).map(with).collect();
                let values = values.panel(pairs.len());
                fill(&pairs, values);
                values[focal] = own_values;
                Product {
                    band,
                    values,
                    columns: panel.columns,
                    out,
                    stride,
                }
                .add(problem.arch);
            }
            Self::ByTerm {
                shares,
                means,
                holders,
            } => {
                let rows = problem.r.len();
                for (term, means) in terms.iter().zip(&means[at.component][at.panel]) {
                    let a = own.map(|j| term.weight.of(j as usize) * term.a[j as usize]);
                    for (out, mean) in out.chunks_mut(stride).zip(&means[..rows]) {
                        (0..PANEL).for_each(|lane| out[lane] -= a[lane] * mean[lane]);
                    }
                }
                if at.null == Null::Conditional {
                    // The focal point took its mark back from the holder, in
                    // exchange for its own draw.
                    let of = |point: usize| &shares[point * rows..][..rows];
                    for lane in 0..panel.columns {
                        let change =
                            own_values[lane] - value(at.focal, panel.marks(at.focal)[lane]);
                        let holder = holders[at.panel][focal][lane] as usize;
                        for (row, (mine, its)) in of(focal).iter().zip(of(holder)).enumerate() {
                            out[row * stride + lane] -= change * (mine - its);
                        }
                    }
                }
            }
        }
    }
}
