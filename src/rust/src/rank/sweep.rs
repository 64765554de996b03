//! Compares every curve with one rank, however deep, without sorting.
//!
//! A curve that goes below that rank anywhere is settled. At each distance only
//! the lowest and the highest unsettled curve need a rank, and once most curves
//! are settled these two are usually far from it.

use super::contest::{Context, Key};
use super::passes::{count_beyond, masked_range, next_down, next_up};
use super::ties::Group;
use crate::run::job::Outcome;
use crate::run::simd::Aligned;
use pulp::Simd;
use std::cmp::Reverse;

/// After settling this many groups one by one, settle the rest of a tail at once.
const PATIENCE: usize = 8;

/// Keys that compare with any key of rank `level` as the true ones do. `known`
/// are the exact keys of some curves.
#[inline(always)]
pub fn keys_down_to<S: Simd>(
    simd: S,
    context: Context,
    level: u32,
    known: &[Key],
) -> Outcome<Vec<Key>> {
    let Context {
        curves,
        rows,
        alternative,
        progress,
        ..
    } = context;
    let sides = alternative.sides();
    let mut sweep = Sweep {
        level,
        // With two sides, the middle rank belongs to the lower one.
        counts_above: !(sides[0] && level as usize == curves.count + 1),
        mask: Aligned::zeros(curves.count, progress)?,
        times: vec![0; curves.count],
        spare: Vec::new(),
    };
    for (mask, key) in sweep.mask.iter_mut().zip(known) {
        *mask = if key.rank < level { f64::INFINITY } else { 0.0 };
    }
    for index in spread_out(rows.len()) {
        progress.check()?;
        let (values, tolerance) = (curves.row(index), rows[index].tolerance);
        let (low, high) = masked_range(simd, values, &sweep.mask);
        // No chain of ties reaches further than this.
        let chain = curves.count as f64 * tolerance;
        let beyond = count_beyond(simd, values, (low - chain, high + chain));
        for (side, start) in [low, high].into_iter().enumerate() {
            if sides[side] && 2 * (beyond[side] + 1) <= level as usize {
                sweep.peel(simd, values, tolerance, side, start);
            }
        }
    }
    let key = |(&mask, &times): (&f64, &u32)| match times {
        _ if mask > 0.0 => Key {
            rank: 0,
            times: Reverse(0),
        },
        0 => Key::UNKNOWN,
        _ => Key {
            rank: level,
            times: Reverse(times),
        },
    };
    Ok(sweep.mask.iter().zip(&sweep.times).map(key).collect())
}

/// `0..count`, coarse to fine, which settles most curves in the first few rows.
fn spread_out(count: usize) -> impl Iterator<Item = usize> {
    let bits = count.next_power_of_two().trailing_zeros().max(1);
    (0..1usize << bits)
        .map(move |index| index.reverse_bits() >> (usize::BITS - bits))
        .filter(move |&index| index < count)
}

struct Sweep {
    level: u32,
    counts_above: bool,
    /// Infinite for the settled curves, else 0.
    mask: Aligned,
    /// How often each curve has had exactly the rank `level`.
    times: Vec<u32>,
    spare: Vec<f64>,
}

impl Sweep {
    /// Works inward from `value`, the outermost unsettled one on this side.
    #[inline(always)]
    fn peel<S: Simd>(
        &mut self,
        simd: S,
        values: &[f64],
        tolerance: f64,
        side: usize,
        mut value: f64,
    ) {
        for round in 1.. {
            let group = Group::around(simd, values, value, tolerance);
            let rank = group.ranks(values.len())[side];
            if rank == self.level && (side == 0 || self.counts_above) {
                for (times, &value) in self.times.iter_mut().zip(values) {
                    *times += u32::from((value >= group.low) & (value <= group.high));
                }
            }
            if rank >= self.level {
                return;
            }
            self.settle(values, side, [group.high, group.low][side]);
            if round == PATIENCE {
                self.settle_tail(simd, values, tolerance, side);
            }
            value = <[f64; 2]>::from(masked_range(simd, values, &self.mask))[side];
        }
    }

    /// Settles the curves at `edge` and beyond.
    #[inline(always)]
    fn settle(&mut self, values: &[f64], side: usize, edge: f64) {
        let sign = [1.0, -1.0][side];
        for (mask, &value) in self.mask.iter_mut().zip(values) {
            *mask = if sign * value <= sign * edge {
                f64::INFINITY
            } else {
                *mask
            };
        }
    }

    /// Settles all curves beyond the group that holds the rank `level`.
    #[inline(always)]
    fn settle_tail<S: Simd>(&mut self, simd: S, values: &[f64], tolerance: f64, side: usize) {
        let depth = self.level as usize / 2;
        self.spare.clear();
        self.spare.extend_from_slice(values);
        let index = [depth - 1, values.len() - depth][side];
        let value = *self.spare.select_nth_unstable_by(index, f64::total_cmp).1;
        let group = Group::around(simd, values, value, tolerance);
        self.settle(
            values,
            side,
            [next_down(group.low), next_up(group.high)][side],
        );
    }
}
