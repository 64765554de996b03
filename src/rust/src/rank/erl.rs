//! The order by extreme rank length: first by keys, and then, among the curves
//! that are still undecided, by all their ranks.

use super::bins::{Binned, Bins};
use super::row::Row;
use super::rule::{Alternative, Curves};
use super::ties::{groups, sorted, Group};
use crate::run::job::{Outcome, Progress};
use pulp::Simd;
use std::cmp::{Ordering, Reverse};

/// From this many curves on, sorting a row beats counting for each.
const WORTH_SORTING: usize = 64;

/// A curve's lowest rank and how often it has it. Smaller is more extreme.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key {
    pub rank: u32,
    pub times: Reverse<u32>,
}

impl Key {
    pub const UNKNOWN: Self = Self {
        rank: u32::MAX,
        times: Reverse(0),
    };

    #[inline(always)]
    pub fn note(&mut self, rank: u32) {
        let kept = if rank < self.rank { 0 } else { self.times.0 };
        self.times.0 = kept + u32::from(rank <= self.rank);
        self.rank = self.rank.min(rank);
    }
}

/// What the later passes of a test share.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub curves: Curves<'a>,
    pub rows: &'a [Row],
    pub bins: &'a Bins,
    /// At each distance, the values tied with the observed one.
    pub observed: &'a [Group],
    pub alternative: Alternative,
    pub progress: &'a Progress,
}

impl Context<'_> {
    #[inline(always)]
    pub fn binned(&self, index: usize) -> Binned<'_> {
        (self.bins).of(index, self.curves.row(index), &self.rows[index])
    }
}

/// Curves that compare equal so far to a target, whose order among them is sought.
pub struct TieBreak {
    pub undecided: Vec<usize>,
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

impl TieBreak {
    /// Starts from all curves' keys, of which `key` is the target's.
    pub fn new(keys: &[Key], key: Key, target: Target) -> Self {
        let curves = |order| {
            (0..keys.len())
                .filter(|&c| keys[c].cmp(&key) == order)
                .collect()
        };
        Self {
            undecided: curves(Ordering::Equal),
            ahead: curves(Ordering::Less),
            target,
        }
    }

    /// Whether the order among the undecided curves still matters.
    pub fn is_open(&self) -> bool {
        match self.target {
            Target::Observed => self.undecided.len() > 1,
            Target::Position(position) => position > self.ahead.len(),
        }
    }

    /// Orders the undecided curves by their sorted `ranks`, or by the starts of these.
    pub fn narrow(&mut self, ranks: Vec<Vec<u32>>) {
        let target = match self.target {
            Target::Observed => &ranks[0],
            Target::Position(position) => {
                let mut order: Vec<&Vec<u32>> = ranks.iter().collect();
                *order.select_nth_unstable(position - self.ahead.len()).1
            }
        };
        for (curve, ranks) in std::mem::take(&mut self.undecided).into_iter().zip(&ranks) {
            match ranks.cmp(target) {
                Ordering::Less => self.ahead.push(curve),
                Ordering::Equal => self.undecided.push(curve),
                Ordering::Greater => {}
            }
        }
    }
}

/// The sorted ranks of the `undecided` curves at all distances.
#[inline(always)]
pub fn full_ranks<S: Simd>(
    simd: S,
    context: Context,
    undecided: &[usize],
) -> Outcome<Vec<Vec<u32>>> {
    let Context {
        curves,
        rows,
        observed,
        alternative,
        progress,
        ..
    } = context;
    let mut ranks = vec![Vec::with_capacity(rows.len()); undecided.len()];
    let mut all = vec![0; curves.count];
    for (index, (row, observed)) in rows.iter().zip(observed).enumerate() {
        progress.check()?;
        let values = curves.row(index);
        let sort = undecided.len() >= WORTH_SORTING && observed.size < curves.count;
        if sort {
            for (group, members) in groups(&sorted(values), row.tolerance) {
                let rank = alternative.rank(&group, curves.count);
                members
                    .iter()
                    .for_each(|&(_, curve)| all[curve as usize] = rank);
            }
        }
        for (ranks, &curve) in ranks.iter_mut().zip(undecided) {
            ranks.push(if sort {
                all[curve]
            } else if curve == 0 || (observed.size > 1 && observed.holds(values[curve])) {
                alternative.rank(observed, curves.count)
            } else {
                alternative.rank(&context.binned(index).group(simd, curve), curves.count)
            });
        }
    }
    ranks.iter_mut().for_each(|ranks| ranks.sort_unstable());
    Ok(ranks)
}
