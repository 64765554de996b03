//! The ranks in the tails, down to a depth, and what they say of each curve.

use super::area;
use super::bins::Mask;
use super::erl::Key;
use super::row::Row;
use super::rule::{Measure, Rule};
use super::tails::LEFT_OUT;
use super::ties::{groups, Entry};

const NO_SLOT: u32 = u32::MAX;

pub struct TailRanks {
    rule: Rule,
    /// The number of curves in the test.
    count: usize,
    /// The last doubled rank that is noted.
    limit: usize,
    /// The curves in the tails, after the observed one. Their places in this list
    /// are their *slots*, by which all else here knows them.
    curves: Vec<usize>,
    keys: Vec<Key>,
    /// Each curve's slot, or `NO_SLOT`.
    slots: Vec<u32>,
    /// Every rank found, with its slot: by distance and side, outermost first.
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
            curves: Vec::new(),
            keys: Vec::new(),
            slots: Vec::new(),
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
        (self.curves.drain(..)).for_each(|curve| self.slots[curve] = NO_SLOT);
        self.slots.resize(named, NO_SLOT);
        self.slot(0);
        count.min(depth + extra)
    }

    #[inline(always)]
    fn slot(&mut self, curve: usize) -> u32 {
        if self.slots[curve] == NO_SLOT {
            self.slots[curve] = self.curves.len() as u32;
            self.curves.push(curve);
            self.keys.push(Key::UNKNOWN);
        }
        self.slots[curve]
    }

    /// The curves in these `slots`.
    pub fn curves(&self, slots: &[usize]) -> Vec<usize> {
        slots.iter().map(|&slot| self.curves[slot]).collect()
    }

    /// The curves that have a rank below `level` in the tails.
    pub fn below(&self, level: u32) -> impl Iterator<Item = usize> + '_ {
        let keys = self.curves.iter().zip(&self.keys);
        keys.filter_map(move |(&curve, key)| (key.rank < level).then_some(curve))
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
                if rank as usize > most.min(self.limit) || members[0].1 == LEFT_OUT {
                    break;
                }
                for &(_, curve) in members {
                    let slot = self.slot(curve as usize);
                    self.keys[slot as usize].note(rank);
                    self.found.push((rank, slot));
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

    /// By slot. The observed curve's is unknown if it is in no tail.
    pub fn keys(&self) -> &[Key] {
        &self.keys
    }

    /// The keys that are known, in no order.
    pub fn known(&self) -> &[Key] {
        &self.keys[usize::from(self.keys[0] == Key::UNKNOWN)..]
    }

    /// The key of the curve that has `position` more extreme ones before it, if
    /// the depth reaches it.
    pub fn key_at(&self, position: usize) -> Option<Key> {
        let mut known = Vec::from_iter(self.known().iter().map(|key| key.packed()));
        (position < known.len()).then(|| Key::unpacked(*known.select_nth_unstable(position).1))
    }

    /// Each slot's area measure; infinite beyond the depth.
    pub fn areas(&self) -> Vec<f64> {
        let slots = self.found.iter().map(|&(_, slot)| slot as usize);
        area::measures(
            slots.zip(&self.continuous),
            self.keys.len(),
            self.ends.len() / 2,
        )
    }

    /// The outermost curve on one side that is not hidden, if the tail holds one.
    pub fn outermost(&self, row: usize, side: usize, mask: &Mask) -> Option<usize> {
        let tail = &self.found[self.ends[2 * row + side]..self.ends[2 * row + side + 1]];
        (tail.iter().map(|&(_, slot)| self.curves[slot as usize])).find(|&curve| !mask.hides(curve))
    }

    /// For each of some `slots` in turn, the start of its sorted ranks: all within
    /// the depth, filled up to one length.
    pub fn first_ranks(&self, slots: &[usize]) -> Vec<u32> {
        let mut sizes = vec![0; self.keys.len()];
        (self.found.iter()).for_each(|&(_, slot)| sizes[slot as usize] += 1);
        let width = slots.iter().fold(1, |most, &slot| sizes[slot].max(most));
        // Where each slot's next rank goes.
        let mut next = sizes;
        next.fill(usize::MAX / 2);
        (slots.iter().enumerate()).for_each(|(index, &slot)| next[slot] = index * width);
        let mut ranks = vec![u32::MAX; slots.len() * width];
        for &(rank, slot) in &self.found {
            if let Some(cell) = ranks.get_mut(next[slot as usize]) {
                *cell = rank;
                next[slot as usize] += 1;
            }
        }
        ranks.chunks_mut(width).for_each(<[u32]>::sort_unstable);
        ranks
    }
}
