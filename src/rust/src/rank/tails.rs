//! The few lowest and highest values at each distance.
//!
//! Curves are smooth, so those in the tail at one distance give a tight bound
//! on the tail at the next. Often no other curve passes it, and the tail stays.

use super::bins::TOP;
use super::passes::{beyond, next_up};
use super::search::Binned;
use super::ties::{sort, Entry};
use pulp::{as_arrays, Simd};

/// Turns each side into a lower tail.
pub const SIGNS: [f64; 2] = [1.0, -1.0];

/// In place of a curve, at the value where a group starts that a tail leaves out.
pub const LEFT_OUT: u32 = u32::MAX;

#[derive(Default)]
pub struct Tails {
    depth: usize,
    sides: [bool; 2],
    /// The last tail on each side, sorted; the upper one is negated.
    tails: [Vec<Entry>; 2],
    /// The bins at which the last searches ended. They only affect speed.
    guesses: [i32; 2],
}

impl Tails {
    pub fn begin(&mut self, depth: usize, sides: [bool; 2]) {
        (self.depth, self.sides) = (depth, sides);
        self.tails.iter_mut().for_each(Vec::clear);
    }

    /// Finds the `depth` outermost values on each side, with all that are tied
    /// to them, and perhaps a few more. A group that lies mostly deeper may be
    /// [`LEFT_OUT`].
    #[inline(always)]
    pub fn renew<S: Simd>(&mut self, simd: S, row: Binned) -> &[Vec<Entry>; 2] {
        if self.sides[0] {
            self.renew_side(simd, row, 0);
        }
        if self.sides[1] {
            self.renew_side(simd, row, 1);
        }
        &self.tails
    }

    #[inline(always)]
    fn renew_side<S: Simd>(&mut self, simd: S, row: Binned, side: usize) {
        let by_value = |a: &Entry, b: &Entry| a.0.total_cmp(&b.0);
        let signed = |curve: usize| (SIGNS[side] * row.values[curve], curve as u32);
        let (depth, tail) = (self.depth, &mut self.tails[side]);
        tail.truncate(depth);
        if tail.last().is_some_and(|entry| entry.1 == LEFT_OUT) {
            tail.clear();
        }
        let mut bound = if tail.is_empty() { TOP } else { 0 };
        for entry in tail.iter_mut() {
            *entry = signed(entry.1 as usize);
            bound = bound.max(row.bin(side, entry.1 as usize));
        }
        let mut within = match bound {
            TOP => row.values.len(),
            _ => row.count(simd, side, bound + row.slack),
        };
        if within > tail.len() {
            let few = depth + depth / 4 + 4;
            if within > few {
                bound = row.bisect(simd, side, [depth, few], [self.guesses[side], bound]);
                self.guesses[side] = bound;
                within = row.count(simd, side, bound + row.slack);
            }
            tail.clear();
            if within > 2 * few {
                // A large tied group has a mean rank beyond the depth.
                let (curve, group) = row.at(simd, side, depth);
                if group.ranks(row.values.len())[side] as usize > 2 * depth + 1 {
                    let edge = [group.low, -group.high][side];
                    let bin = row.bin(side, curve);
                    let clear =
                        row.count(simd, side, bin - 1) == group.beyond(row.values.len())[side];
                    row.each(simd, side, bin - i32::from(clear), |curve| {
                        tail.push(signed(curve))
                    });
                    tail.retain(|entry| entry.0 < edge);
                    sort(simd, tail);
                    return tail.push((edge, LEFT_OUT));
                }
            }
            row.each(simd, side, bound + row.slack, |curve| {
                tail.push(signed(curve))
            });
        }
        // One far value crowds all the others into a few bins.
        if tail.len() > 2 * depth + 16 {
            let last = tail.select_nth_unstable_by(depth - 1, by_value).1 .0;
            let chain = row.values.len() as f64 * row.tolerance;
            tail.retain(|entry| entry.0 - last <= chain);
        }
        sort(simd, tail);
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
