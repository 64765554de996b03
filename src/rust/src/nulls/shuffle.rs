//! The first steps of Fisher–Yates shuffles, one for each simulation of a panel.
//!
//! Each step draws one of its slots, takes what is in it, and moves there what is
//! in its first slot. The result is the slot that each taking started in.

use super::permutation::{mix, GAMMA};
use crate::run::simd::{plain_load, Aligned, Lanes, PANEL};
use crate::run::vectors::transposed;
use pulp::{as_arrays, as_arrays_mut, Simd};
use std::ops::Range;

/// Up to so many steps [`trace`] is faster than [`Shuffle::swap`], if few draws meet.
const TRACED: usize = 192;
/// So many shuffles are made before they are put side by side.
const LISTS: usize = 16;
/// So many steps are drawn at a time.
const CHUNK: usize = 16;

/// A number for each step of a chunk.
type Chunk = [u32; CHUNK];

#[derive(Default)]
pub struct Shuffle {
    slots: u32,
    steps: usize,
    /// Each step's first slot, and how many it draws from. Idle steps fill the last
    /// chunk, with a slot of their own after all others.
    firsts: Vec<Chunk>,
    sizes: Vec<Chunk>,
    /// The first slots again, as a range for each stratum.
    used: Vec<Range<u32>>,
    /// What is in each slot, plus the `base`. That falls from shuffle to shuffle, so
    /// what earlier ones left is too large to be a slot, and need not be cleared.
    pool: Aligned<u32>,
    base: u32,
    /// The slots drawn for this shuffle, and for the next.
    drawn: [Aligned<u32>; 2],
    taken: Aligned<u32>,
}

impl Shuffle {
    pub fn new(slots: usize) -> Self {
        Self {
            slots: slots as u32,
            ..Self::default()
        }
    }

    pub fn clear(&mut self) {
        self.steps = 0;
        self.sizes.clear();
        self.used.clear();
        self.firsts.clear();
    }

    /// Adds a step, which draws from these `slots`.
    pub fn push(&mut self, slots: &Range<u32>) {
        assert!(slots.start < slots.end && slots.end <= self.slots);
        if self.steps % CHUNK == 0 {
            self.firsts.push([self.slots; CHUNK]);
            self.sizes.push([1; CHUNK]);
        }
        self.firsts.as_flattened_mut()[self.steps] = slots.start;
        self.sizes.as_flattened_mut()[self.steps] = slots.end - slots.start;
        self.steps += 1;
        match self.used.iter_mut().rfind(|used| used.end == slots.start) {
            Some(used) => used.end += 1,
            None => self.used.push(slots.start..slots.start + 1),
        }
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
        if out.len() <= (self.slots as usize / 128).clamp(TRACED / 4, TRACED) {
            self.side_by_side(simd, states, own, out);
        } else {
            self.in_turn(simd, states, own, out);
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
        let (firsts, sizes) = (self.firsts.as_flattened(), self.sizes.as_flattened());
        for ((slots, first), &size) in out.iter_mut().zip(firsts).zip(sizes) {
            for (slot, state) in slots.iter_mut().zip(&mut states) {
                *slot = first + below(mix(*state), size);
                *state = state.wrapping_add(GAMMA);
            }
        }
        if let Some(own) = own {
            out[0] = [own; PANEL];
        }
        trace(simd, out, firsts);
    }

    #[inline(always)]
    fn in_turn<S: Simd>(
        &mut self,
        simd: S,
        states: &[u64],
        own: Option<u32>,
        out: &mut [Lanes<u32>],
    ) {
        assert!(own.is_none_or(|own| own < self.slots));
        let chunks = self.firsts.len();
        // Spare lanes must hold slots too, and not what idle steps once left there.
        self.taken.rows(LISTS * chunks)[states.len().min(LISTS) * chunks..].fill([0; CHUNK]);
        let bounds = [&self.firsts, &self.sizes].map(|all| all.as_flattened());
        draw_steps(
            states[0],
            bounds,
            self.drawn[1].rows::<CHUNK>(chunks).as_flattened_mut(),
        );
        for first in (0..states.len()).step_by(LISTS) {
            for lane in first..states.len().min(first + LISTS) {
                self.drawn.swap(0, 1);
                let slot = &mut self.drawn[0][0];
                *slot = own.unwrap_or(*slot);
                self.renew();
                let (start, next) = ((lane - first) * chunks, states[(lane + 1) % states.len()]);
                match self.used[..] {
                    [Range { start: 0, .. }] => self.swap::<true>(start, next),
                    _ => self.swap::<false>(start, next),
                }
            }
            for (index, out) in out.chunks_mut(CHUNK).enumerate() {
                let steps = interleaved(simd, &as_arrays(&self.taken).0[index..], chunks);
                for (out, lanes) in out.iter_mut().zip(&steps) {
                    out[first..][..LISTS].copy_from_slice(lanes);
                }
            }
        }
    }

    /// Gets the pool ready for a shuffle, with a new base.
    #[inline(always)]
    fn renew(&mut self) {
        if self.base < self.slots {
            self.pool.rows(self.slots as usize + CHUNK).fill([u32::MAX]);
            self.base = u32::MAX;
        }
        self.base -= self.slots;
        for used in &self.used {
            let contents = self.pool[used.start as usize..used.end as usize].iter_mut();
            (contents.zip(self.base + used.start..)).for_each(|(content, own)| *content = own);
        }
    }

    /// Makes the steps that are `drawn`, and notes what is `taken` from `start` on.
    /// The vector units meanwhile draw those of the `next` stream. `IN_ORDER` says
    /// that the first slots are 0, 1, 2, ...
    #[inline(always)]
    fn swap<const IN_ORDER: bool>(&mut self, start: usize, next: u64) {
        let ([drawn, later], pool) = (&mut self.drawn, &mut self.pool[..]);
        let [drawn, later] = [drawn, later].map(|slots| slots.rows::<CHUNK>(self.firsts.len()));
        let taken = &mut as_arrays_mut::<CHUNK, _>(&mut self.taken).0[start..];
        let chunks = (taken.iter_mut().zip(&*drawn)).zip(later);
        let chunks = chunks.zip(self.firsts.iter().zip(&self.sizes)).enumerate();
        for (index, (((taken, drawn), later), (firsts, sizes))) in chunks {
            let mut slots = [0; CHUNK];
            draw_steps(after(next, index * CHUNK), [firsts, sizes], &mut slots);
            *later = slots;
            for lane in 0..CHUNK {
                let first = if IN_ORDER {
                    index * CHUNK + lane
                } else {
                    plain_load(&firsts[lane]) as usize
                };
                let slot = plain_load(&drawn[lane]) as usize;
                // SAFETY: `push` and `in_turn` check that no slot is above `self.slots`,
                // and the pool has a chunk more than that.
                unsafe {
                    let moved = *pool.get_unchecked(first);
                    let content = std::mem::replace(pool.get_unchecked_mut(slot), moved);
                    std::ptr::from_mut(&mut taken[lane]).write_volatile(content);
                }
            }
        }
        // A slot holds its own number, or a lower one that a step has moved there.
        for (taken, &slot) in (taken.as_flattened_mut().iter_mut()).zip(drawn.as_flattened()) {
            *taken = taken.wrapping_sub(self.base).min(slot);
        }
    }
}

/// A stream's state after so many `steps`.
#[inline(always)]
pub fn after(state: u64, steps: usize) -> u64 {
    state.wrapping_add(GAMMA.wrapping_mul(steps as u64))
}

/// The `slots` that a stream draws in some steps, from its `state` before those.
#[inline(always)]
fn draw_steps(state: u64, [firsts, sizes]: [&[u32]; 2], slots: &mut [u32]) {
    for (step, (slot, (first, &size))) in slots.iter_mut().zip(firsts.iter().zip(sizes)).enumerate()
    {
        *slot = first + below(mix(after(state, step)), size);
    }
}

/// The first chunk of each list, side by side. The lists start `stride` apart.
#[inline(always)]
fn interleaved<S: Simd>(simd: S, lists: &[Chunk], stride: usize) -> [[u32; LISTS]; CHUNK] {
    let mut rows = [[0; CHUNK]; LISTS];
    for (list, row) in rows.iter_mut().enumerate() {
        *row = lists[list * stride];
    }
    transposed(simd, rows)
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
    let (fours, rest) = as_arrays::<4, _>(others);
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
            (share, split) in (0.0..=1.0, -1.0..1.0),
            states in prop::collection::vec(any::<u64>(), 1..=PANEL),
        ) {
            // One stratum, or two that take turns while both have slots.
            let split = (split * f64::from(size)) as u32;
            let mut steps = Vec::from_iter((0..size).map(|first| match first < split {
                true => (first, first..split),
                false => (first - split, first..size),
            }));
            steps.sort_by_key(|step| step.0);
            steps.truncate(((share * share * f64::from(size)) as usize).max(1));
            // It has been used before, with more steps.
            let (simd, mut shuffle) = (pulp::Scalar::new(), Shuffle::new(size as usize));
            (0..size).for_each(|first| shuffle.push(&(first..size)));
            shuffle.in_turn(simd, &states, None, &mut vec![[0; PANEL]; size as usize]);
            shuffle.clear();
            steps.iter().for_each(|step| shuffle.push(&step.1));
            let mut found = [0, 1, 2].map(|_| vec![[0; PANEL]; steps.len()]);
            shuffle.side_by_side(simd, &states, None, &mut found[0]);
            shuffle.in_turn(simd, &states, None, &mut found[1]);
            // This base runs out on the way.
            shuffle.base = 3 * size;
            shuffle.in_turn(simd, &states, None, &mut found[2]);
            prop_assert!(found.iter().flatten().flatten().all(|&slot| slot < size));
            for (lane, state) in states.iter().enumerate() {
                let mut whole = Vec::from_iter(0..size);
                for (step, (_, slots)) in steps.iter().enumerate() {
                    let random = mix(state.wrapping_add(GAMMA.wrapping_mul(step as u64)));
                    let slot = slots.start + below(random, slots.end - slots.start);
                    whole.swap(slots.start as usize, slot as usize);
                    for found in &found {
                        prop_assert_eq!(found[step][lane], whole[slots.start as usize]);
                    }
                }
            }
        }
    }
}
