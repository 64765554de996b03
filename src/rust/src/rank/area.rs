//! The area measure (Mrkvička, Myllymäki, Kuronen and Narisetty, 2022), as GET
//! computes it. A continuous rank puts a value between its two neighbours. A
//! curve's measure is its lowest such rank, rounded up, less the mean amount by
//! which it goes below that. So only the tails matter.

use super::row::Row;
use super::tails::SIGNS;
use super::ties::{Entry, Group};

/// Measures this close are equal, or rounding would order the curves of
/// discrete marks.
const TIED: f64 = 1e-11;

/// From 0 to `count`, for a `group` of the sorted `tail` on one `side`.
#[inline(always)]
pub fn continuous_rank(tail: &[Entry], group: &Group, side: usize, row: &Row, count: usize) -> f64 {
    let (at, value, all) = (group.below, group.low, count as f64);
    if group.size > 1 || count == 1 {
        return at as f64 + group.size as f64 / 2.0;
    }
    // An outermost value's gap, against the range of all the others.
    let decay = |gap: f64, others: f64| {
        if others > row.tolerance {
            (-gap / others).exp()
        } else {
            0.0
        }
    };
    if at == 0 {
        let next = tail[1].0;
        let rank = decay(next - value, SIGNS[side] * row.range[1 - side] - next);
        // GET counts from the bottom, which rounds a tiny top rank to 0.
        return if side == 0 { rank } else { all - (all - rank) };
    }
    let before = tail[at - 1].0;
    if at == count - 1 {
        return all - decay(value - before, before - tail[0].0);
    }
    between(at, [before, value, tail[at + 1].0])
}

/// The continuous rank of a value with so many `beyond` it, between its neighbours.
#[inline(always)]
pub fn between(beyond: usize, [before, value, after]: [f64; 3]) -> f64 {
    beyond as f64 + (value - before) / (after - before)
}

/// The measures of `curves` curves at so many `distances`, from those of their
/// continuous `ranks` that are in the tails. Smaller is more extreme.
pub fn measures<'a>(
    ranks: impl Iterator<Item = (usize, &'a f64)> + Clone,
    curves: usize,
    distances: usize,
) -> Vec<f64> {
    let (mut lowest, mut areas) = (vec![f64::INFINITY; curves], vec![0.0; curves]);
    for (curve, rank) in ranks.clone() {
        lowest[curve] = lowest[curve].min(rank.ceil());
    }
    for (curve, rank) in ranks {
        areas[curve] += (lowest[curve] - rank).max(0.0);
    }
    (lowest.iter().zip(areas))
        .map(|(lowest, area)| lowest - area / distances as f64)
        .collect()
}

/// How many curves are at least as extreme as the first.
pub fn as_extreme(measures: &[f64]) -> usize {
    measures
        .iter()
        .filter(|&&measure| measure <= measures[0] + TIED)
        .count()
}

/// The curves more extreme than the one that has `position` before it.
pub fn ahead_of(measures: &[f64], position: usize) -> Vec<usize> {
    let critical = *measures
        .to_vec()
        .select_nth_unstable_by(position, f64::total_cmp)
        .1;
    (0..measures.len())
        .filter(|&curve| measures[curve] < critical - TIED)
        .collect()
}
