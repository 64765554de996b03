//! The keys of the most extreme curves, from the few lowest and highest values
//! at each distance.
//!
//! Curves are smooth, so those in the tail at one distance give a tight bound
//! on the tail at the next. One comparison with that bound finds the new tail.

use super::ties::{groups, Entry};
use super::{Alternative, Key};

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

    #[inline(always)]
    pub fn visit(&mut self, values: &[f64], tolerance: f64) {
        let count = values.len();
        for (side, sign) in [1.0, -1.0].into_iter().enumerate() {
            if !self.sides[side] {
                continue;
            }
            // With two sides, the middle rank belongs to the lower one.
            let most = if self.sides == [true; 2] {
                count + 1 - side
            } else {
                2 * count
            };
            let tail = &mut self.tails[side];
            renew(tail, values, sign, self.depth, tolerance);
            for (group, members) in groups(tail, tolerance) {
                let [rank, _] = group.ranks(count);
                if rank as usize > most.min(2 * self.depth) {
                    break;
                }
                members
                    .iter()
                    .for_each(|&(_, curve)| self.keys[curve as usize].note(rank));
            }
        }
    }
}

/// Replaces `tail` by the sorted `depth` lowest of `sign · values`, with all
/// that are tied to them, and perhaps a few more.
#[inline(always)]
fn renew(tail: &mut Vec<Entry>, values: &[f64], sign: f64, depth: usize, tolerance: f64) {
    let by_value = |a: &Entry, b: &Entry| a.0.total_cmp(&b.0);
    let mut bound = match tail.get(..depth) {
        Some(last) => (last.iter())
            .map(|&(_, curve)| sign * values[curve as usize])
            .fold(f64::NEG_INFINITY, f64::max),
        None => f64::INFINITY,
    };
    for round in 1.. {
        collect(tail, values, sign, bound, tolerance);
        if round == 1 && tail.len() > 2 * depth + 16 {
            bound = tail.select_nth_unstable_by(depth - 1, by_value).1 .0;
            tail.retain(|entry| entry.0 - bound <= tolerance);
        }
        tail.sort_unstable_by(by_value);
        let last = tail[tail.len() - 1].0;
        if last <= bound {
            return;
        }
        // A tie reaches past the bound, and may chain on.
        bound = if round < 3 { last } else { f64::INFINITY };
    }
}

#[inline(always)]
fn collect(tail: &mut Vec<Entry>, values: &[f64], sign: f64, bound: f64, tolerance: f64) {
    tail.clear();
    for (number, chunk) in values.chunks(64).enumerate() {
        let mut hits = 0u64;
        for (bit, value) in chunk.iter().enumerate() {
            hits |= u64::from(sign * value - bound <= tolerance) << bit;
        }
        while hits != 0 {
            let bit = hits.trailing_zeros();
            tail.push((sign * chunk[bit as usize], 64 * number as u32 + bit));
            hits &= hits - 1;
        }
    }
}
