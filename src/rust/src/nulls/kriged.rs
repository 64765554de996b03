//! The stationary null of a local test. All focal points share the simulated
//! fields, and each bends them to pass through its own mark: conditioning by
//! kriging (Journel and Huijbregts, 1978).

use super::evaluate::{gather, PairChunk, Scratch, STEP};
use super::null::{columns, Batch, Fill, Null};
use super::residuals::{FieldSet, ResidualComponent, Residuals};
use crate::run::job::{Outcome, Progress};
use crate::run::simd::{vectorised, Lanes, PANEL};
use crate::space::pair::Pair;
use rayon::prelude::*;
use std::ops::Range;

pub struct Kriged {
    pub components: Vec<ResidualComponent>,
    pub residuals: Residuals,
    pub fields: FieldSet,
}

impl Null for Kriged {
    fn components(&self) -> usize {
        self.components.len()
    }

    fn is_symmetric(&self) -> bool {
        false
    }

    fn draw(&self, numbers: Range<usize>, progress: &Progress) -> Outcome<Box<dyn Batch + '_>> {
        let (
            Self {
                residuals, fields, ..
            },
            count,
        ) = (self, numbers.len() + 1);
        let (moves, panels) = (
            residuals.labellings(&numbers, progress)?,
            count.div_ceil(PANEL),
        );
        let simulate = |index: usize| {
            let panel = moves[residuals.bundles[index / panels] as usize].panel(index % panels);
            fields.each[index / panels].simulate(residuals.arch, &fields.order, panel, progress)
        };
        let scores = (0..fields.each.len() * panels)
            .into_par_iter()
            .map(simulate);
        Ok(Box::new(Simulated {
            null: self,
            scores: scores.collect::<Outcome<_>>()?,
            count,
        }))
    }
}

struct Simulated<'a> {
    null: &'a Kriged,
    /// By coordinate and panel, then by point.
    scores: Vec<Vec<Lanes<f32>>>,
    count: usize,
}

impl Batch for Simulated<'_> {
    fn count(&self) -> usize {
        self.count
    }

    fn filler(&self) -> Box<dyn Fill + '_> {
        Box::new(Filler {
            batch: self,
            focal: 0,
            correlations: vec![Vec::new(); self.null.fields.each.len()],
            cells: vec![[0; PANEL]; STEP],
            scratch: Scratch::new(),
        })
    }
}

struct Filler<'a> {
    batch: &'a Simulated<'a>,
    focal: u32,
    /// For each coordinate, that of each pair; empty until it is needed.
    correlations: Vec<Vec<f32>>,
    cells: Vec<Lanes<u32>>,
    scratch: Box<Scratch>,
}

impl Fill for Filler<'_> {
    fn focus(&mut self, focal: u32, _: &[Pair]) {
        self.focal = focal;
        self.correlations.iter_mut().for_each(Vec::clear);
    }

    fn fill(&mut self, component: usize, panel: usize, pairs: &[Pair], out: &mut [Lanes<f64>]) {
        let Kriged {
            components,
            residuals,
            fields,
        } = self.batch.null;
        for &[_, b] in &components[component].coordinates {
            if self.correlations[b].is_empty() {
                let distances = pairs
                    .iter()
                    .map(|pair| fields.positions.distance(pair.focal, pair.neighbour));
                self.correlations[b]
                    .extend(distances.map(|h| fields.each[b].model.correlation(h) as f32));
            }
        }
        vectorised(
            residuals.arch,
            #[inline(always)]
            || {
                for (chunk, (pairs, out)) in
                    pairs.chunks(STEP).zip(out.chunks_mut(STEP)).enumerate()
                {
                    self.chunk(&components[component], panel, chunk * STEP, pairs, out);
                }
            },
        );
    }
}

impl Filler<'_> {
    /// The `pairs` from number `first` on.
    #[inline(always)]
    fn chunk(
        &mut self,
        component: &ResidualComponent,
        panel: usize,
        first: usize,
        pairs: &[Pair],
        out: &mut [Lanes<f64>],
    ) {
        let (batch, focal, cells) = (
            self.batch,
            self.focal as usize,
            &mut self.cells[..pairs.len()],
        );
        let columns = columns(batch.count, panel);
        PairChunk {
            formula: &component.formula,
            own: &[[self.focal; PANEL]],
            columns,
            scratch: &mut self.scratch,
            out,
        }
        .evaluate(
            #[inline(always)]
            |index: usize, scratch: &mut Scratch| {
                let (term, [_, b]) = (
                    &component.formula.terms[index],
                    component.coordinates[index],
                );
                let (model, residuals) = (
                    &batch.null.fields.each[b].model,
                    &batch.null.residuals.values[b],
                );
                let scores = &batch.scores[b * batch.count.div_ceil(PANEL) + panel];
                let (own, simulated) = (model.scores[focal] as f32, &scores[focal]);
                let (limit, last) = (model.limit as f32, (model.steps.len() - 1) as f32);
                for ((cells, pair), correlation) in cells
                    .iter_mut()
                    .zip(pairs)
                    .zip(&self.correlations[b][first..])
                {
                    let theirs = &scores[pair.neighbour as usize];
                    for lane in 0..PANEL {
                        let score = theirs[lane] + correlation * (own - simulated[lane]);
                        cells[lane] = nearest((score + limit) * (0.5 * last / limit), last);
                    }
                }
                gather(&model.steps, cells, columns, &mut scratch.b);
                scratch.a[0] = [term.a[focal]; PANEL];
                for (row, pair) in scratch.b.iter_mut().zip(pairs) {
                    let k = pair.neighbour as usize;
                    if panel == 0 {
                        row[0] = residuals[k];
                    }
                    let trend = term.b[k] - residuals[k];
                    row.iter_mut().for_each(|value| *value += trend);
                }
            },
        );
    }
}

/// The whole number in `0..=last` that is nearest. Unlike `as`, this vectorises.
#[inline(always)]
fn nearest(x: f32, last: f32) -> u32 {
    const SHIFT: f32 = (1 << 23) as f32;
    let x = if x > 0.0 { x } else { 0.0 };
    let x = if x < last { x } else { last };
    (x + SHIFT).to_bits() - SHIFT.to_bits()
}
