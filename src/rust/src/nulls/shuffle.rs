//! The first steps of Fisher–Yates shuffles, one for each simulation of a panel.
//!
//! Each step draws one of its slots, takes what is in it, and moves there what is
//! in its first slot. The result is the slot that each taking started in.

use super::permutation::{mix, GAMMA};
use crate::run::simd::{Lanes, PANEL};
use pulp::Simd;
use std::ops::Range;

/// Up to so many steps [`trace`] is faster than [`Shuffle::swap`], if few draws meet.
const TRACED: usize = 192;
/// So many shuffles are made before they are put side by side.
const TOGETHER: usize = 8;

#[derive(Default)]
pub struct Shuffle {
    slots: usize,
    /// Each step's first slot, and how many it draws from.
    firsts: Vec<u32>,
    sizes: Vec<u32>,
    /// What is in each slot: between shuffles, its own number.
    pool: Vec<u32>,
    drawn: Vec<u32>,
    taken: Vec<u32>,
}

impl Shuffle {
    pub fn new(slots: usize) -> Self {
        Self {
            slots,
            ..Self::default()
        }
    }

    pub fn clear(&mut self) {
        self.firsts.clear();
        self.sizes.clear();
    }

    /// Adds a step, which draws from these `slots`.
    pub fn push(&mut self, slots: &Range<u32>) {
        self.firsts.push(slots.start);
        self.sizes.push(slots.end - slots.start);
    }

    /// Gives `out` a row for each step, and a lane for each of the streams that
    /// start at `states`. The first step may have its `own` slot, and draw none.
    #[inline(always)]
    pub fn draw<S: Simd>(
        &mut self,
        simd: S,
        states: &[u64],
        own: Option<u32>,
        out: &mut [Lanes<u32>],
    ) {
        if out.len() <= (self.slots / 128).clamp(TRACED / 4, TRACED) {
            self.side_by_side(simd, states, own, out);
        } else {
            self.in_turn(states, own, out);
        }
    }

    #[inline(always)]
    fn side_by_side<S: Simd>(
        &self,
        simd: S,
        starts: &[u64],
        own: Option<u32>,
        out: &mut [Lanes<u32>],
    ) {
        let mut states = [starts[0]; PANEL];
        states[..starts.len()].copy_from_slice(starts);
        for ((slots, first), &size) in out.iter_mut().zip(&self.firsts).zip(&self.sizes) {
            for (slot, state) in slots.iter_mut().zip(&mut states) {
                *slot = first + below(mix(*state), size);
                *state = state.wrapping_add(GAMMA);
            }
        }
        if let Some(own) = own {
            out[0] = [own; PANEL];
        }
        trace(simd, out, &self.firsts);
    }

    #[inline(always)]
    fn in_turn(&mut self, states: &[u64], own: Option<u32>, out: &mut [Lanes<u32>]) {
        let stride = out.len().next_multiple_of(16);
        self.pool.extend(self.pool.len() as u32..self.slots as u32);
        self.drawn.resize(out.len(), 0);
        self.taken.resize(TOGETHER * stride, 0);
        for (group, states) in states.chunks(TOGETHER).enumerate() {
            for (index, &(mut state)) in states.iter().enumerate() {
                let steps = self.firsts.iter().zip(&self.sizes);
                for (slot, (first, &size)) in self.drawn.iter_mut().zip(steps) {
                    *slot = first + below(mix(state), size);
                    state = state.wrapping_add(GAMMA);
                }
                self.drawn[0] = own.unwrap_or(self.drawn[0]);
                self.swap(index * stride);
            }
            for (first, out) in (0..).step_by(16).zip(out.chunks_mut(16)) {
                for (out, lanes) in out
                    .iter_mut()
                    .zip(&interleaved(&self.taken[first..], stride))
                {
                    out[group * TOGETHER..][..TOGETHER].copy_from_slice(lanes);
                }
            }
        }
    }

    /// Makes the steps that are `drawn`, and notes what is `taken` from `start` on.
    #[inline(always)]
    fn swap(&mut self, start: usize) {
        let (pool, taken) = (&mut self.pool[..], &mut self.taken[start..]);
        for ((taken, &slot), &first) in taken.iter_mut().zip(&self.drawn).zip(&self.firsts) {
            let moved = pool[first as usize];
            *taken = std::mem::replace(&mut pool[slot as usize], moved);
        }
        if pool.len() <= 16 * self.drawn.len() {
            (pool.iter_mut().zip(0..)).for_each(|(content, slot)| *content = slot);
        } else {
            (self.drawn.iter()).for_each(|&slot| pool[slot as usize] = slot);
        }
    }
}

/// The first 16 numbers of each list, side by side. The lists start `stride` apart.
#[inline(always)]
fn interleaved(lists: &[u32], stride: usize) -> [[u32; TOGETHER]; 16] {
    let (mut from, mut to) = ([0; 16 * TOGETHER], [0; 16 * TOGETHER]);
    for (list, numbers) in from.chunks_exact_mut(16).enumerate() {
        numbers.copy_from_slice(&lists[list * stride..][..16]);
    }
    // Perfect shuffles, which the compiler makes from vector instructions.
    for _ in 0..TOGETHER.ilog2() {
        for index in 0..8 * TOGETHER {
            (to[2 * index], to[2 * index + 1]) = (from[index], from[8 * TOGETHER + index]);
        }
        from = to;
    }
    pulp::cast(from)
}

/// A number in `0..bound`. Its bias is below `bound` in 2^64.
#[inline(always)]
pub fn below(random: u64, bound: u32) -> u32 {
    let (bound, high, low) = (u64::from(bound), random >> 32, random & 0xffff_ffff);
    ((high * bound + ((low * bound) >> 32)) >> 32) as u32
}

/// The same as [`Shuffle::swap`], by following each draw back through the earlier steps.
/// That is quadratic, but it vectorises and stays in the cache.
#[inline(always)]
fn trace<S: Simd>(simd: S, drawn: &mut [Lanes<u32>], firsts: &[u32]) {
    let mut low = [[0u16; PANEL]; TRACED];
    for (low, slots) in low.iter_mut().zip(&*drawn) {
        for lane in 0..PANEL {
            low[lane] = slots[lane] as u16;
        }
    }
    for last in (1..drawn.len()).rev() {
        // Most draws meet no earlier one, which their low halves show sooner.
        if meets(&low[last], &low[..last]) {
            let mut slots = drawn[last];
            let vectors = S::as_mut_simd_u32s(&mut slots).0;
            for (earlier, &first) in drawn[..last].iter().zip(firsts).rev() {
                let first = simd.splat_u32s(first);
                for (slots, &earlier) in vectors.iter_mut().zip(S::as_simd_u32s(earlier).0) {
                    *slots = simd.select_u32s(simd.equal_u32s(*slots, earlier), first, *slots);
                }
            }
            drawn[last] = slots;
        }
    }
}

/// Whether `row` equals one of `others` in any lane.
#[inline(always)]
fn meets(row: &Lanes<u16>, others: &[Lanes<u16>]) -> bool {
    let mut gaps = [[u16::MAX; PANEL]; 4];
    let (fours, rest) = pulp::as_arrays::<4, _>(others);
    for four in fours {
        for (gaps, other) in gaps.iter_mut().zip(four) {
            narrow(gaps, row, other);
        }
    }
    for other in rest {
        narrow(&mut gaps[0], row, other);
    }
    let (mut any, [a, b, c, d]) = (false, gaps);
    for lane in 0..PANEL {
        any |= a[lane].min(b[lane]).min(c[lane].min(d[lane])) == 0;
    }
    any
}

#[inline(always)]
fn narrow(gaps: &mut Lanes<u16>, row: &Lanes<u16>, other: &Lanes<u16>) {
    for lane in 0..PANEL {
        gaps[lane] = gaps[lane].min(row[lane] ^ other[lane]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #[test]
        fn both_ways_shuffle_like_a_whole_list(
            size in 1..190u32,
            share in 0.0..=1.0,
            states in prop::collection::vec(any::<u64>(), 1..=PANEL),
        ) {
            let steps = ((share * share * f64::from(size)) as u32).max(1);
            let mut shuffle = Shuffle::new(size as usize);
            (0..steps).for_each(|first| shuffle.push(&(first..size)));
            let mut found = [0, 1].map(|_| vec![[0; PANEL]; steps as usize]);
            shuffle.side_by_side(pulp::Scalar::new(), &states, None, &mut found[0]);
            shuffle.in_turn(&states, None, &mut found[1]);
            for (lane, state) in states.iter().enumerate() {
                let mut whole = Vec::from_iter(0..size);
                for step in 0..steps {
                    let random = mix(state.wrapping_add(GAMMA.wrapping_mul(step.into())));
                    whole.swap(step as usize, (step + below(random, size - step)) as usize);
                    for found in &found {
                        prop_assert_eq!(found[step as usize][lane], whole[step as usize]);
                    }
                }
            }
        }
    }
}
