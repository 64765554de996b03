//! Tied values at one distance, and curves that are level on their keys.

use super::passes::Group;
use super::{Context, Key};
use crate::job::Outcome;
use pulp::Simd;
use std::cmp::Ordering;

/// Sorted values tie when their gap is at most this share of the largest
/// absolute value. Otherwise the order of a sum would decide between curves
/// that are equal in exact arithmetic.
const RELATIVE_GAP: f64 = 1e-12;

/// From this many curves on, sorting a row beats counting for each.
const WORTH_SORTING: usize = 64;

/// A value, and the curve that has it.
pub type Entry = (f64, u32);

pub fn tolerance(low: f64, high: f64) -> f64 {
    RELATIVE_GAP * low.abs().max(high.abs())
}

fn sorted(values: &[f64]) -> Vec<Entry> {
    let mut entries: Vec<Entry> = values.iter().copied().zip(0..).collect();
    entries.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    entries
}

/// The groups among sorted entries, with their members.
#[inline(always)]
pub fn groups(entries: &[Entry], tolerance: f64) -> impl Iterator<Item = (Group, &[Entry])> {
    let mut below = 0;
    entries
        .chunk_by(move |a, b| b.0 - a.0 <= tolerance)
        .map(move |members| {
            let group = Group {
                low: members[0].0,
                high: members[members.len() - 1].0,
                below,
                size: members.len(),
            };
            below += members.len();
            (group, members)
        })
}

#[cold]
pub fn group_by_sorting(values: &[f64], value: f64, tolerance: f64) -> Group {
    let entries = sorted(values);
    let found = groups(&entries, tolerance).find(|(group, _)| group.high >= value);
    found.expect("the value is one of the values").0
}

/// Gives each tied group one value: the first curve's, if it is in the group.
pub fn merge_ties(values: &mut [f64]) {
    let entries = sorted(values);
    let (first, gap) = (
        values[0],
        tolerance(entries[0].0, entries[entries.len() - 1].0),
    );
    for (group, members) in groups(&entries, gap) {
        let holds_first = (group.low..=group.high).contains(&first);
        let value = if holds_first { first } else { group.low };
        members
            .iter()
            .for_each(|&(_, curve)| values[curve as usize] = value);
    }
}

/// Curves that are level so far, and which of them is to be placed.
pub struct Contest {
    pub level: Vec<usize>,
    /// The curves known to be more extreme than those.
    pub ahead: Vec<usize>,
    target: Target,
}

#[derive(Clone, Copy)]
pub enum Target {
    Observed,
    /// The curve that has this many before it, most extreme first.
    Position(usize),
}

impl Contest {
    /// Starts from all curves' keys, of which `key` is the target's.
    pub fn new(keys: &[Key], key: Key, target: Target) -> Self {
        let curves = |order| {
            (0..keys.len())
                .filter(|&c| keys[c].cmp(&key) == order)
                .collect()
        };
        Self {
            level: curves(Ordering::Equal),
            ahead: curves(Ordering::Less),
            target,
        }
    }

    /// Whether the order among the level curves still matters.
    pub fn is_open(&self) -> bool {
        match self.target {
            Target::Observed => self.level.len() > 1,
            Target::Position(position) => position > self.ahead.len(),
        }
    }

    /// Orders the level curves by their sorted `ranks`, or by the starts of these.
    pub fn narrow(&mut self, ranks: Vec<Vec<u32>>) {
        let target = match self.target {
            Target::Observed => &ranks[0],
            Target::Position(position) => {
                let mut order: Vec<&Vec<u32>> = ranks.iter().collect();
                *order.select_nth_unstable(position - self.ahead.len()).1
            }
        };
        for (curve, ranks) in std::mem::take(&mut self.level).into_iter().zip(&ranks) {
            match ranks.cmp(target) {
                Ordering::Less => self.ahead.push(curve),
                Ordering::Equal => self.level.push(curve),
                Ordering::Greater => {}
            }
        }
    }
}

/// The sorted ranks of the `level` curves at all distances.
#[inline(always)]
pub fn full_ranks<S: Simd>(simd: S, context: Context, level: &[usize]) -> Outcome<Vec<Vec<u32>>> {
    let Context {
        curves,
        rows,
        alternative,
        progress,
    } = context;
    let mut ranks = vec![Vec::with_capacity(rows.len()); level.len()];
    let mut all = vec![0; curves.count];
    for (index, row) in rows.iter().enumerate() {
        progress.check()?;
        let values = curves.row(index);
        let sort = level.len() >= WORTH_SORTING && row.observed.size < curves.count;
        if sort {
            for (group, members) in groups(&sorted(values), row.tolerance) {
                let rank = alternative.rank(&group, curves.count);
                members
                    .iter()
                    .for_each(|&(_, curve)| all[curve as usize] = rank);
            }
        }
        for (ranks, &curve) in ranks.iter_mut().zip(level) {
            let value = values[curve];
            ranks.push(if sort {
                all[curve]
            } else if (row.observed.low..=row.observed.high).contains(&value) {
                alternative.rank(&row.observed, curves.count)
            } else {
                alternative.rank(
                    &Group::around(simd, values, value, row.tolerance),
                    curves.count,
                )
            });
        }
    }
    ranks.iter_mut().for_each(|ranks| ranks.sort_unstable());
    Ok(ranks)
}
