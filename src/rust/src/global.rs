//! Global curves under every labelling: the product of [`crate::local`], with
//! all pairs as the neighbours.
//!
//! Pairs come in waves of focal points, so memory does not grow with their
//! number. Threads share out the labellings, never the terms of one sum, so no
//! result depends on how many there are.

use crate::band::{padded, Band};
use crate::component::Component;
use crate::fill::{Filler, Values};
use crate::job::{filled, share_out, Outcome, Progress};
use crate::neighbourhood::{sort_key, Pair};
use crate::permutation::{Labellings, Null};
use crate::problem::Problem;
use crate::product::Product;
use crate::running_mean;
use crate::simd::{Aligned, PANEL};
use rayon::prelude::*;

/// Pairs whose values fit the first-level cache.
const CHUNK: usize = 128;
/// Pairs whose weights are held at one time.
const BATCH: usize = 64 * CHUNK;

pub struct GlobalCurves {
    /// Distance by labelling by component; NaN where a distance has no weight.
    pub values: Vec<f64>,
    /// The sum of the weights at each distance.
    pub totals: Vec<f64>,
}

pub fn curves(
    problem: &Problem,
    labellings: &Labellings,
    progress: &Progress,
) -> Outcome<GlobalCurves> {
    let (rows, panels) = (problem.r.len(), labellings.panel_count());
    let tables = problem.tables(labellings.count, progress)?;
    let components: Vec<&Component> = (tables.iter().zip(&problem.components))
        .map(|(table, component)| table.as_ref().unwrap_or(component))
        .collect();
    let folded =
        problem.neighbourhood.is_symmetric() && components.iter().all(|c| c.is_symmetric());
    let mut sums = Sums {
        problem,
        labellings,
        blocks: Aligned::zeros(padded(rows) * PANEL * panels * components.len())?,
        totals: vec![0.0; rows],
        components,
    };
    let from = &problem.neighbourhood.from;
    progress.expect(from.len());
    for wave in from.chunks(wave_size(problem)) {
        let pairs = wave_pairs(problem, wave, folded, progress)?;
        let mut reported = 0;
        for (number, batch) in pairs.chunks(BATCH).enumerate() {
            sums.add(batch, progress)?;
            let done = wave.len() * (number * BATCH + batch.len()) / pairs.len();
            progress.advance(done - std::mem::replace(&mut reported, done))?;
        }
        progress.advance(wave.len() - reported)?;
    }
    let mut values = sums.ratios()?;
    if problem.running_mean {
        running_mean::subtract_global(problem, labellings, &mut values, progress)?;
    }
    Ok(GlobalCurves {
        values,
        totals: sums.totals,
    })
}

/// Focal points in a wave: some four million pairs if all points are in reach.
pub fn wave_size(problem: &Problem) -> usize {
    ((1 << 22) / problem.neighbourhood.space.len()).clamp(32, 1024)
}

/// The wave's pairs by distance. When `folded`, one pair stands for both ways.
fn wave_pairs(
    problem: &Problem,
    wave: &[u32],
    folded: bool,
    progress: &Progress,
) -> Outcome<Vec<Pair>> {
    let lists = wave.par_chunks(16).map(|points| {
        let (mut finder, mut pairs) = (problem.neighbourhood.finder(), Vec::new());
        for &focal in points {
            progress.check()?;
            let found = finder.pairs(focal, problem.reach()).iter().copied();
            pairs.extend(found.filter(|p| !folded || p.neighbour > focal));
        }
        Ok(pairs)
    });
    let mut pairs = lists.collect::<Outcome<Vec<_>>>()?.concat();
    if folded {
        pairs.iter_mut().for_each(|pair| pair.weight *= 2.0);
    }
    pairs.par_sort_unstable_by_key(sort_key);
    Ok(pairs)
}

struct Sums<'a> {
    problem: &'a Problem,
    labellings: &'a Labellings,
    components: Vec<&'a Component>,
    /// Lane by distance by panel by component.
    blocks: Aligned,
    totals: Vec<f64>,
}

impl Sums<'_> {
    fn block(&self) -> usize {
        padded(self.totals.len()) * PANEL
    }

    fn add(&mut self, pairs: &[Pair], progress: &Progress) -> Outcome<()> {
        let (problem, panels, block) = (self.problem, self.labellings.panel_count(), self.block());
        let bands: Vec<Band> = (pairs.par_chunks(CHUNK))
            .map(|pairs| {
                let mut band = Band::default();
                band.weigh(problem.arch, &problem.kernel, &problem.r, pairs);
                band
            })
            .collect();
        for band in &bands {
            self.totals
                .iter_mut()
                .zip(&band.totals)
                .for_each(|(sum, w)| *sum += w);
        }
        let blocks = self.blocks.chunks_mut(block).enumerate();
        let workspace = || Ok((Filler::new(problem.arch, Null::Total), Aligned::default()));
        share_out(blocks, workspace, |(filler, values), (index, out)| {
            let source = Values::Component(self.components[index / panels]);
            let panel = self.labellings.panel(index % panels);
            for (pairs, band) in pairs.chunks(CHUNK).zip(&bands) {
                progress.check()?;
                let values = values.panel(pairs.len());
                filler.fill(source, panel, pairs, values);
                Product {
                    band,
                    values,
                    columns: panel.columns,
                    out,
                    stride: PANEL,
                }
                .add(problem.arch);
            }
            Ok(())
        })
    }

    fn ratios(&self) -> Outcome<Vec<f64>> {
        let (rows, count) = (self.totals.len(), self.labellings.count);
        let mut values = filled(0.0, rows * count * self.components.len())?;
        for (index, curve) in values.chunks_mut(rows).enumerate() {
            let (component, column) = (index / count, index % count);
            let block = component * self.labellings.panel_count() + column / PANEL;
            let sums = self.blocks[block * self.block() + column % PANEL..]
                .iter()
                .step_by(PANEL);
            for ((value, sum), total) in curve.iter_mut().zip(sums).zip(&self.totals) {
                *value = sum / total;
            }
        }
        Ok(values)
    }
}
