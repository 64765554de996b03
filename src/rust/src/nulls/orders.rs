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

use super::permutation::{key, mix, GAMMA};
use super::streams::below;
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

    pub fn shuffler(&self) -> Shuffler<'_> {
        Shuffler {
            seed: self.seed,
            strata: &self.strata,
            pools: self.strata.clone(),
            slots: Vec::new(),
        }
    }
}

/// One thread's means of drawing orders.
pub struct Shuffler<'a> {
    seed: u64,
    strata: &'a [Vec<u32>],
    /// The same as `strata`, between draws.
    pools: Vec<Vec<u32>>,
    slots: Vec<u32>,
}

impl Shuffler<'_> {
    /// Gives `take` the first `length` marks of the order of each of the
    /// simulations with these `numbers`, which it counts from 0.
    #[inline(always)]
    pub fn draw(
        &mut self,
        [set, stratum]: [usize; 2],
        numbers: Range<usize>,
        length: usize,
        mut take: impl FnMut(usize, &[u32]),
    ) {
        let (points, pool) = (&self.strata[stratum], &mut self.pools[stratum]);
        let seed = key(key(self.seed, set as u64), stratum as u64);
        let (size, mut order) = (points.len() as u32, vec![0; length]);
        self.slots.resize(length.min(points.len()), 0);
        for (index, number) in numbers.enumerate() {
            let state = key(seed, number as u64);
            for (slot, step) in self.slots.iter_mut().zip(0u32..) {
                let random = mix(state.wrapping_add(GAMMA.wrapping_mul(step.into())));
                *slot = step + below(random, size - step);
            }
            for (step, (mark, &slot)) in order.iter_mut().zip(&self.slots).enumerate() {
                let first = pool[step];
                *mark = std::mem::replace(&mut pool[slot as usize], first);
            }
            for &slot in &self.slots {
                pool[slot as usize] = points[slot as usize];
            }
            for position in points.len()..length {
                order[position] = order[position - points.len()];
            }
            take(index, &order);
        }
    }
}
