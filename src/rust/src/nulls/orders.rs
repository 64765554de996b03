//! Random labelling for distance classes, by random orders of the marks.
//!
//! A simulation has one order of each stratum's marks. A point's classes take
//! successive stretches of it, from the point's own start on. Points that share
//! their stretches share their Monte Carlo error, so only a few have one start,
//! and each *set* of points with successive numbers has orders of its own.
//!
//! An order is the first steps of a Fisher–Yates shuffle, from a SplitMix64 stream
//! keyed by the seed, the set, the stratum and the simulation. Past its end it
//! starts again. What a seed gives is part of the saved format and must never
//! change.

use super::permutation::{key, mix};
use super::shuffle::{after, below};
use std::ops::Range;

/// A start has one point for so many curves in a stage. The variance of the
/// number of significant points then grows by about one part in this.
const CURVES_PER_POINT: usize = 16;

pub struct Orders {
    seed: u64,
    /// The points of each stratum.
    strata: Vec<Vec<u32>>,
    /// Each point's stratum.
    homes: Vec<u32>,
    /// The number of starts in a set.
    starts: usize,
}

impl Orders {
    pub fn new(seed: u64, strata: Vec<Vec<u32>>, starts: usize) -> Self {
        let mut homes = vec![0; strata.iter().map(Vec::len).sum()];
        for (points, stratum) in strata.iter().zip(0..) {
            (points.iter()).for_each(|&point| homes[point as usize] = stratum);
        }
        Self {
            seed,
            strata,
            homes,
            starts,
        }
    }

    pub fn strata(&self) -> usize {
        self.strata.len()
    }

    #[inline(always)]
    pub fn stratum(&self, point: u32) -> usize {
        if self.strata.len() == 1 {
            return 0;
        }
        self.homes[point as usize] as usize
    }

    /// The number of points in a set, in a stage of so many `simulations`.
    pub fn set_size(&self, simulations: usize) -> usize {
        self.starts * (simulations + 1).div_ceil(CURVES_PER_POINT)
    }

    /// Which of its set's starts a point has.
    pub fn turn(&self, point: u32) -> usize {
        point as usize % self.starts
    }

    /// Where a point's first stretch starts in the order of a stratum.
    pub fn start(&self, point: u32, stratum: usize) -> usize {
        self.turn(point) * self.strata[stratum].len() / self.homes.len()
    }

    /// Gives `take` the first `length` marks of the order of each of the
    /// simulations with these `numbers`, which it counts from 0.
    #[inline(always)]
    pub fn draw(
        &self,
        [set, stratum]: [usize; 2],
        numbers: Range<usize>,
        length: usize,
        mut take: impl FnMut(usize, &[u32]),
    ) {
        let points = &self.strata[stratum];
        let seed = key(key(self.seed, set as u64), stratum as u64);
        let (size, steps) = (points.len() as u32, length.min(points.len()));
        let (mut order, mut pool) = (vec![0; length], Pool::new(steps));
        for (index, number) in numbers.enumerate() {
            let state = key(seed, number as u64);
            for (slot, step) in order[..steps].iter_mut().zip(0u32..) {
                let random = mix(after(state, step as usize));
                *slot = step + below(random, size - step);
            }
            pool.shuffle(&mut order[..steps]);
            if self.strata.len() > 1 {
                (order[..steps].iter_mut()).for_each(|slot| *slot = points[*slot as usize]);
            }
            for position in steps..length {
                order[position] = order[position - steps];
            }
            take(index, &order);
        }
    }
}

/// The slots of a shuffle. Only those that its first steps change are held, so
/// the work does not grow with the pattern.
struct Pool {
    first: Vec<u32>,
    /// A hash table of later slots, with their contents. 0 is no such slot.
    later: Vec<[u32; 2]>,
}

impl Pool {
    fn new(steps: usize) -> Self {
        Self {
            first: vec![0; steps],
            later: vec![[0; 2]; (8 * steps).next_power_of_two()],
        }
    }

    /// Each step takes what is in its drawn slot, and moves there what is in its
    /// own. This turns the `slots` drawn into those that the takings started in.
    #[inline(always)]
    fn shuffle(&mut self, slots: &mut [u32]) {
        (self.first.iter_mut().zip(0..)).for_each(|(content, slot)| *content = slot);
        self.later.fill([0; 2]);
        let last = self.later.len() - 1;
        for (step, slot) in slots.iter_mut().enumerate() {
            let (own, mut at) = (self.first[step], *slot as usize);
            if let Some(content) = self.first.get_mut(at) {
                *slot = std::mem::replace(content, own);
                continue;
            }
            while self.later[at & last][0] != 0 && self.later[at & last][0] != *slot {
                at += 1;
            }
            let [known, content] = std::mem::replace(&mut self.later[at & last], [*slot, own]);
            *slot = if known == 0 { *slot } else { content };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #[test]
        fn the_pool_shuffles_like_a_whole_one(size in 1..400u32, share in 0.0..=1.0, seed: u64) {
            let steps = (share * share * f64::from(size)) as u32;
            let slot = |step: u32| step + below(key(seed, step.into()), size - step);
            let (mut slots, mut whole) = (Vec::from_iter((0..steps).map(slot)), Vec::from_iter(0..size));
            (slots.iter().enumerate()).for_each(|(step, &slot)| whole.swap(step, slot as usize));
            Pool::new(slots.len()).shuffle(&mut slots);
            prop_assert_eq!(&slots[..], &whole[..slots.len()]);
        }
    }
}
