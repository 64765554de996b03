//! The sums behind global curves, with each block of points left out in turn.
//!
//! The pairs that join two blocks are added up together, and their sum is
//! credited to both. So one pass gives what every block takes away with it.

use super::{wave_pairs, Global, PAIRS_AT_ONCE};
use crate::run::job::Outcome;
use crate::run::simd::PANEL;
use crate::space::pair::Pair;
use crate::weights::tiled::padded;
use rayon::prelude::*;

/// The pairs of blocks whose sums are held at one time.
const AT_ONCE: usize = 16;

/// For each block in turn, the sums over the pairs that do not touch it, and then
/// those over all pairs. Each is laid out as by [`sums`]. `blocks` has each point's
/// block, and there are `count`.
pub fn left_out(
    global: &Global,
    components: &[usize],
    blocks: &[u32],
    count: usize,
) -> Outcome<Vec<f64>> {
    let (problem, progress) = (global.problem, global.progress);
    let mut all = sums(global, components, &[])?;
    let size = all.len();
    let mut touching = progress.filled(0.0, size * (count + 1))?;
    let mut from = problem.neighbourhood.from.clone();
    from.sort_by_key(|&point| blocks[point as usize]);
    progress.expect(from.len());
    for wave in from.chunks(problem.wave_size()) {
        let mut groups = vec![Vec::new(); count * count];
        for pair in wave_pairs(problem, wave, global.folded, progress)? {
            let [i, k] = [pair.focal, pair.neighbour].map(|point| blocks[point as usize] as usize);
            groups[i.min(k) * count + i.max(k)].push(pair);
        }
        let groups = Vec::from_iter(groups.iter().enumerate().filter(|(_, g)| !g.is_empty()));
        for some in groups.chunks(AT_ONCE) {
            let found = (some.par_iter()).map(|(_, pairs)| sums(global, components, pairs));
            for ((group, _), found) in some.iter().zip(found.collect::<Outcome<Vec<_>>>()?) {
                let (i, k) = (group / count, group % count);
                add(&found, &mut all);
                add(&found, &mut touching[i * size..]);
                if k != i {
                    add(&found, &mut touching[k * size..]);
                }
            }
        }
        progress.advance(wave.len() as f64)?;
    }
    // Both sums took their terms in one order, so where no pair is left this is 0.
    for own in touching.chunks_mut(size) {
        (own.iter_mut().zip(&all)).for_each(|(own, all)| *own = all - *own);
    }
    Ok(touching)
}

/// The weights, distance by direction, and then the weighted values, distance by
/// column by component.
fn sums(global: &Global, components: &[usize], pairs: &[Pair]) -> Outcome<Vec<f64>> {
    let mut sums = global.zeros(components.len())?;
    for pairs in pairs.chunks(PAIRS_AT_ONCE) {
        global.add(components, pairs, &mut sums)?;
    }
    let (rows, mut flat) = (global.problem.r.len(), sums.totals);
    for block in sums.blocks.chunks(global.block()) {
        for column in 0..global.batch.count() {
            let first = column / PANEL * padded(rows) * PANEL + column % PANEL;
            flat.extend(block[first..].iter().step_by(PANEL).take(rows));
        }
    }
    Ok(flat)
}

fn add(values: &[f64], sums: &mut [f64]) {
    (sums.iter_mut().zip(values)).for_each(|(sum, value)| *sum += value);
}
