//! The order by extreme rank length: first by keys, and then, among the curves
//! that are still undecided, by all their ranks.

use super::bins::Bins;
use super::row::Row;
use super::rule::{Alternative, Curves};
use super::search::Binned;
use super::ties::{groups, sorted, Group};
use crate::run::job::{Outcome, Progress};
use pulp::Simd;
use std::cmp::{Ordering, Reverse};

/// From this many groups on, sorting a row beats counting for each.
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

    /// As one number with the same order, which is quicker to compare.
    #[inline(always)]
    pub fn packed(self) -> u64 {
        u64::from(self.rank) << 32 | u64::from(!self.times.0)
    }

    pub fn unpacked(packed: u64) -> Self {
        Self {
            rank: (packed >> 32) as u32,
            times: Reverse(!(packed as u32)),
        }
    }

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
        Binned::new(self.bins, index, self.curves.row(index), &self.rows[index])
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
        let (mut undecided, mut ahead) = (vec![0; keys.len()], vec![0; keys.len()]);
        let (key, mut same, mut before) = (key.packed(), 0, 0);
        for (curve, other) in keys.iter().enumerate() {
            (undecided[same], ahead[before]) = (curve, curve);
            same += usize::from(other.packed() == key);
            before += usize::from(other.packed() < key);
        }
        undecided.truncate(same);
        ahead.truncate(before);
        Self {
            undecided,
            ahead,
            target,
        }
    }

    /// Starts from the curves that have the observed one's key, it first.
    pub fn among(undecided: Vec<usize>) -> Self {
        Self {
            undecided,
            ahead: Vec::new(),
            target: Target::Observed,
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
    /// They come end to end, equally many for each.
    pub fn narrow(&mut self, ranks: &[u32]) {
        let width = ranks.len() / self.undecided.len();
        let target = match self.target {
            Target::Observed => &ranks[..width],
            Target::Position(position) => {
                let mut order: Vec<&[u32]> = ranks.chunks(width).collect();
                *order.select_nth_unstable(position - self.ahead.len()).1
            }
        };
        let mut orders = ranks.chunks(width).map(|ranks| ranks.cmp(target));
        self.undecided.retain(|&curve| {
            let order = orders.next();
            self.ahead
                .extend((order == Some(Ordering::Less)).then_some(curve));
            order == Some(Ordering::Equal)
        });
    }
}

/// The sorted ranks of the `undecided` curves at all distances, end to end.
#[inline(always)]
pub fn full_ranks<S: Simd>(simd: S, context: Context, undecided: &[usize]) -> Outcome<Vec<u32>> {
    let Context {
        curves,
        rows,
        observed,
        alternative,
        progress,
        ..
    } = context;
    let mut ranks = vec![0; rows.len() * undecided.len()];
    let (mut tied, mut all) = (Vec::new(), Vec::new());
    for (index, (row, &observed)) in rows.iter().zip(observed).enumerate() {
        progress.check()?;
        let values = curves.row(index);
        let mut counted = 0;
        tied.clear();
        tied.push(observed);
        all.clear();
        for (ranks, &curve) in ranks.chunks_exact_mut(rows.len()).zip(undecided) {
            ranks[index] = if let Some(&rank) = all.get(curve) {
                rank
            } else if let Some(group) = tied.iter().find(|group| group.holds(values[curve])) {
                alternative.rank(group, curves.count)
            } else {
                let group = context.binned(index).group(simd, curve);
                tied.extend((group.size > 1).then_some(group));
                counted += 1;
                alternative.rank(&group, curves.count)
            };
            if counted == WORTH_SORTING && all.is_empty() && undecided.len() > 2 * counted {
                all.resize(curves.count, 0);
                for (group, members) in groups(&sorted(values), row.tolerance) {
                    let rank = alternative.rank(&group, curves.count);
                    (members.iter()).for_each(|&(_, curve)| all[curve as usize] = rank);
                }
            }
        }
    }
    ranks
        .chunks_mut(rows.len())
        .for_each(<[u32]>::sort_unstable);
    Ok(ranks)
}
