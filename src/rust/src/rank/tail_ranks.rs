//! The ranks in the tails, down to a depth, and what they say of each curve.

use super::area;
use super::bins::Mask;
use super::erl::Key;
use super::row::Row;
use super::rule::{Measure, Rule};
use super::ties::{groups, Entry};

pub struct TailRanks {
    rule: Rule,
    /// The number of curves in the test.
    count: usize,
    /// The last doubled rank that is noted.
    limit: usize,
    keys: Vec<Key>,
    /// Every rank found, with its curve: by distance and side, outermost first.
    found: Vec<(u32, u32)>,
    /// For the area measure, the same ranks as continuous ones.
    continuous: Vec<f64>,
    /// Where each distance and side ends in `found`, after a first 0.
    ends: Vec<usize>,
}

impl TailRanks {
    pub fn new(rule: Rule) -> Self {
        Self {
            rule,
            count: 0,
            limit: 0,
            keys: Vec::new(),
            found: Vec::new(),
            continuous: Vec::new(),
            ends: Vec::new(),
        }
    }

    /// Starts on a test of `count` curves, of which the tails name the first
    /// `named`. Returns how many values each tail must have.
    pub fn begin(&mut self, count: usize, named: usize, depth: usize) -> usize {
        // The area measure rounds mean ranks down, and looks at the next value.
        let extra = usize::from(self.rule.measure == Measure::Area);
        (self.count, self.limit) = (count, 2 * depth + extra);
        self.found.clear();
        self.continuous.clear();
        self.ends.clear();
        self.ends.push(0);
        self.keys.clear();
        self.keys.resize(named, Key::UNKNOWN);
        count.min(depth + extra)
    }

    /// Notes the next distance without its tails, if all its curves share a rank
    /// beyond the depth, and says whether it did.
    #[inline(always)]
    pub fn skips(&mut self, row: &Row) -> bool {
        let skips = row.is_flat() && self.count + 1 > self.limit;
        if skips {
            self.ends.extend([self.found.len(); 2]);
        }
        skips
    }

    /// Notes the sorted tails of the next distance.
    #[inline(always)]
    pub fn note(&mut self, tails: &[Vec<Entry>; 2], row: &Row) {
        let (count, both) = (self.count, self.rule.alternative.sides() == [true; 2]);
        for (side, tail) in tails.iter().enumerate() {
            // With two sides, the middle rank belongs to the lower one.
            let most = if both { count + 1 - side } else { 2 * count };
            for (group, members) in groups(tail, row.tolerance) {
                let [rank, _] = group.ranks(count);
                if rank as usize > most.min(self.limit) {
                    break;
                }
                for &(_, curve) in members {
                    self.keys[curve as usize].note(rank);
                    self.found.push((rank, curve));
                }
                if self.rule.measure == Measure::Area {
                    let rank = area::continuous_rank(tail, &group, side, row, count);
                    let rank = if both {
                        rank.min(count as f64 - rank)
                    } else {
                        rank
                    };
                    self.continuous.resize(self.found.len(), rank);
                }
            }
            self.ends.push(self.found.len());
        }
    }

    /// Exact for every curve whose lowest rank is within the depth.
    pub fn keys(&self) -> &[Key] {
        &self.keys
    }

    /// The keys that are known, in no order.
    pub fn known(&self) -> Vec<Key> {
        (self.keys.iter().copied().filter(|&key| key != Key::UNKNOWN)).collect()
    }

    /// The key of the curve that has `position` more extreme ones before it, if
    /// the depth reaches it.
    pub fn key_at(&self, position: usize) -> Option<Key> {
        let mut known = self.known();
        (position < known.len()).then(|| *known.select_nth_unstable(position).1)
    }

    /// Each curve's area measure; infinite beyond the depth.
    pub fn areas(&self) -> Vec<f64> {
        let curves = self.found.iter().map(|&(_, curve)| curve as usize);
        area::measures(
            curves.zip(&self.continuous),
            self.keys.len(),
            self.ends.len() / 2,
        )
    }

    /// The outermost curve on one side that is not hidden, if the tail holds one.
    pub fn outermost(&self, row: usize, side: usize, mask: &Mask) -> Option<usize> {
        let tail = &self.found[self.ends[2 * row + side]..self.ends[2 * row + side + 1]];
        (tail.iter().map(|&(_, curve)| curve as usize)).find(|&curve| !mask.hides(curve))
    }

    /// The start of each of some curves' sorted ranks: all within the depth.
    pub fn first_ranks(&self, curves: &[usize]) -> Vec<Vec<u32>> {
        let mut slots = vec![usize::MAX; self.keys.len()];
        (curves.iter().enumerate()).for_each(|(slot, &curve)| slots[curve] = slot);
        let mut ranks = vec![vec![u32::MAX]; curves.len()];
        for &(rank, curve) in &self.found {
            if let Some(ranks) = ranks.get_mut(slots[curve as usize]) {
                ranks.push(rank);
            }
        }
        ranks.iter_mut().for_each(|ranks| ranks.sort_unstable());
        ranks
    }
}
