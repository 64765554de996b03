//! The keys of the most extreme curves, from the few lowest and highest values
//! at each distance.
//!
//! Curves are smooth, so those in the tail at one distance give a tight bound
//! on the tail at the next. One comparison with that bound finds the new tail.

use super::contest::Key;
use super::passes::{beyond, greater, reach_above};
use super::rule::Alternative;
use super::ties::{groups, Entry};
use pulp::Simd;

/// Turns each side into a lower tail.
const SIGNS: [f64; 2] = [1.0, -1.0];

#[derive(Default)]
pub struct Tails {
    /// Ranks up to here are found.
    depth: usize,
    /// How many of the most extreme curves must have a known key.
    needed: usize,
    /// The depth that recent tests turned out to need. It only affects speed.
    habit: usize,
    sides: [bool; 2],
    /// The last tail on each side, sorted; the upper one is negated.
    tails: [Vec<Entry>; 2],
    keys: Vec<Key>,
    /// Every rank found, with its curve: by distance and side, outermost first.
    found: Vec<(u32, u32)>,
    /// Where each distance and side ends in `found`, after a first 0.
    ends: Vec<usize>,
}

impl Tails {
    pub fn begin(&mut self, count: usize, needed: usize, alternative: Alternative) {
        self.depth = if self.habit > 0 {
            self.habit
        } else {
            needed / 8 + 1
        }
        .min(count);
        self.needed = needed;
        self.sides = alternative.sides();
        self.forget(count);
    }

    pub fn deepen(&mut self) {
        self.depth = (2 * self.depth).min(self.keys.len());
        self.forget(self.keys.len());
    }

    fn forget(&mut self, count: usize) {
        self.tails.iter_mut().for_each(Vec::clear);
        self.found.clear();
        self.ends.clear();
        self.ends.push(0);
        self.keys.clear();
        self.keys.resize(count, Key::UNKNOWN);
    }

    /// Exact for every curve whose lowest rank is within the depth.
    pub fn keys(&self) -> &[Key] {
        &self.keys
    }

    /// The key of the `needed`-th most extreme curve, if the depth reaches it.
    pub fn critical_key(&mut self) -> Option<Key> {
        let mut known: Vec<Key> = self
            .keys
            .iter()
            .copied()
            .filter(|&k| k != Key::UNKNOWN)
            .collect();
        if known.len() < self.needed {
            return None;
        }
        let key = *known.select_nth_unstable(self.needed - 1).1;
        let used = (key.rank as usize).div_ceil(2);
        let enough = (used + used / 4 + 1).min(self.needed);
        self.habit = enough.max(self.habit.saturating_sub(self.habit / 8 + 1));
        Some(key)
    }

    /// The outermost curve on one side whose `mask` is 0, if the tail holds one.
    pub fn outermost(&self, row: usize, side: usize, mask: &[f64]) -> Option<usize> {
        let tail = &self.found[self.ends[2 * row + side]..self.ends[2 * row + side + 1]];
        tail.iter()
            .map(|&(_, curve)| curve as usize)
            .find(|&curve| mask[curve] == 0.0)
    }

    /// The start of each of some curves' sorted ranks: all within the depth.
    pub fn first_ranks(&self, curves: &[usize]) -> Vec<Vec<u32>> {
        let mut slots = vec![usize::MAX; self.keys.len()];
        curves
            .iter()
            .enumerate()
            .for_each(|(slot, &curve)| slots[curve] = slot);
        let mut ranks = vec![vec![u32::MAX]; curves.len()];
        for &(rank, curve) in &self.found {
            if let Some(ranks) = ranks.get_mut(slots[curve as usize]) {
                ranks.push(rank);
            }
        }
        ranks.iter_mut().for_each(|ranks| ranks.sort_unstable());
        ranks
    }

    #[inline(always)]
    pub fn visit<S: Simd>(&mut self, simd: S, values: &[f64], tolerance: f64) {
        let count = values.len();
        self.renew(simd, values, tolerance);
        for (side, tail) in self.tails.iter().enumerate() {
            // With two sides, the middle rank belongs to the lower one.
            let most = if self.sides == [true; 2] {
                count + 1 - side
            } else {
                2 * count
            };
            for (group, members) in groups(tail, tolerance) {
                let [rank, _] = group.ranks(count);
                if rank as usize > most.min(2 * self.depth) {
                    break;
                }
                for &(_, curve) in members {
                    self.keys[curve as usize].note(rank);
                    self.found.push((rank, curve));
                }
            }
            self.ends.push(self.found.len());
        }
    }

    /// Finds the `depth` outermost values on each side, with all that are tied
    /// to them, and perhaps a few more.
    #[inline(always)]
    fn renew<S: Simd>(&mut self, simd: S, values: &[f64], tolerance: f64) {
        let by_value = |a: &Entry, b: &Entry| a.0.total_cmp(&b.0);
        let mut bounds = [0, 1].map(|side| match self.tails[side].get(..self.depth) {
            _ if !self.sides[side] => f64::NEG_INFINITY,
            Some(last) => (last.iter())
                .map(|&(_, curve)| SIGNS[side] * values[curve as usize])
                .fold(f64::NEG_INFINITY, greater),
            None => f64::INFINITY,
        });
        for round in 1.. {
            self.collect(
                simd,
                values,
                bounds.map(|bound| reach_above(bound, tolerance)),
            );
            let mut complete = true;
            for (tail, bound) in self.tails.iter_mut().zip(&mut bounds) {
                if round == 1 && tail.len() > 2 * self.depth + 16 {
                    *bound = tail.select_nth_unstable_by(self.depth - 1, by_value).1 .0;
                    tail.retain(|entry| entry.0 - *bound <= tolerance);
                }
                tail.sort_unstable_by(by_value);
                // A tie that reaches past the bound may chain on.
                if let Some(&(last, _)) = tail.last().filter(|entry| entry.0 > *bound) {
                    *bound = if round < 3 { last } else { f64::INFINITY };
                    complete = false;
                }
            }
            if complete {
                return;
            }
        }
    }

    /// Collects on each side the signed values up to its limit.
    #[inline(always)]
    fn collect<S: Simd>(&mut self, simd: S, values: &[f64], [lower, upper]: [f64; 2]) {
        self.tails.iter_mut().for_each(Vec::clear);
        let limits = (lower.next_up(), -upper.next_up());
        let (chunks, rest) = values.as_chunks::<64>();
        for (number, chunk) in chunks.iter().enumerate() {
            self.take(values, 64 * number, beyond(simd, chunk, limits));
        }
        self.take(values, 64 * chunks.len(), beyond(simd, rest, limits));
    }

    #[inline(always)]
    fn take(&mut self, values: &[f64], first: usize, hits: [u64; 2]) {
        for ((tail, mut hits), sign) in self.tails.iter_mut().zip(hits).zip(SIGNS) {
            while hits != 0 {
                let curve = first + hits.trailing_zeros() as usize;
                tail.push((sign * values[curve], curve as u32));
                hits &= hits - 1;
            }
        }
    }
}
