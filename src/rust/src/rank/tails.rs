//! The few lowest and highest values at each distance.
//!
//! Curves are smooth, so those in the tail at one distance give a tight bound
//! on the tail at the next. One comparison with that bound finds the new tail.

use super::passes::{beyond, greater, next_up, reach_above};
use super::ties::Entry;
use pulp::{as_arrays, Simd};

/// Turns each side into a lower tail.
pub const SIGNS: [f64; 2] = [1.0, -1.0];

#[derive(Default)]
pub struct Tails {
    depth: usize,
    sides: [bool; 2],
    /// The last tail on each side, sorted; the upper one is negated.
    tails: [Vec<Entry>; 2],
}

impl Tails {
    pub fn begin(&mut self, depth: usize, sides: [bool; 2]) {
        (self.depth, self.sides) = (depth, sides);
        self.tails.iter_mut().for_each(Vec::clear);
    }

    /// Finds the `depth` outermost values on each side, with all that are tied
    /// to them, and perhaps a few more.
    #[inline(always)]
    pub fn renew<S: Simd>(&mut self, simd: S, values: &[f64], tolerance: f64) -> &[Vec<Entry>; 2] {
        let by_value = |a: &Entry, b: &Entry| a.0.total_cmp(&b.0);
        let mut bounds = [0, 1].map(|side| match self.tails[side].get(..self.depth) {
            _ if !self.sides[side] => f64::NEG_INFINITY,
            Some(last) => (last.iter())
                .map(|&(_, curve)| SIGNS[side] * values[curve as usize])
                .fold(f64::NEG_INFINITY, greater),
            None => f64::INFINITY,
        });
        for round in 1.. {
            let limits = bounds.map(|bound| reach_above(bound, tolerance));
            collect(simd, values, limits, &mut self.tails);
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
                break;
            }
        }
        &self.tails
    }
}

/// Collects on each side the signed values up to its limit.
#[inline(always)]
pub fn collect<S: Simd>(
    simd: S,
    values: &[f64],
    [lower, upper]: [f64; 2],
    tails: &mut [Vec<Entry>; 2],
) {
    tails.iter_mut().for_each(Vec::clear);
    let limits = (next_up(lower), -next_up(upper));
    let (chunks, rest) = as_arrays::<64, _>(values);
    for (number, chunk) in chunks.iter().enumerate() {
        take(values, 64 * number, beyond(simd, chunk, limits), tails);
    }
    take(values, 64 * chunks.len(), beyond(simd, rest, limits), tails);
}

#[inline(always)]
fn take(values: &[f64], first: usize, hits: [u64; 2], tails: &mut [Vec<Entry>; 2]) {
    for ((tail, mut hits), sign) in tails.iter_mut().zip(hits).zip(SIGNS) {
        while hits != 0 {
            let curve = first + hits.trailing_zeros() as usize;
            tail.push((sign * values[curve], curve as u32));
            hits &= hits - 1;
        }
    }
}
