//! Compares every curve with one rank, however deep, without sorting.
//!
//! A curve that goes below that rank anywhere is settled. At each distance only
//! the lowest and the highest unsettled curve need a rank, and once most curves
//! are settled these two are usually far from it.

use super::bins::{Binned, Mask};
use super::erl::{Context, Key};
use super::ties::Group;
use crate::run::job::Outcome;
use pulp::Simd;
use std::cmp::Reverse;

/// After settling this many groups one by one, settle the rest of a tail at once.
const ONE_BY_ONE: usize = 8;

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
        mask: Mask::new(curves.count),
        times: vec![0; curves.count],
        spare: Vec::new(),
    };
    (0..curves.count)
        .filter(|&curve| known[curve].rank < level)
        .for_each(|curve| sweep.mask.hide(curve));
    for index in spread_out(rows.len()) {
        progress.check()?;
        let row = context.binned(index);
        let edges = row.edges(&sweep.mask);
        for side in 0..2 {
            let beyond = row.count(simd, side, edges[side] - row.slack - 1);
            if sides[side] && 2 * (beyond + 1) <= level as usize {
                sweep.settle_inward(simd, row, side);
            }
        }
    }
    let key = |(curve, &times): (usize, &u32)| match times {
        _ if sweep.mask.hides(curve) => Key {
            rank: 0,
            times: Reverse(0),
        },
        0 => Key::UNKNOWN,
        _ => Key {
            rank: level,
            times: Reverse(times),
        },
    };
    Ok(sweep.times.iter().enumerate().map(key).collect())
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
    /// Hides the settled curves.
    mask: Mask,
    /// How often each curve has had exactly the rank `level`.
    times: Vec<u32>,
    spare: Vec<f64>,
}

impl Sweep {
    /// Works inward from the outermost unsettled curve on this side.
    #[inline(always)]
    fn settle_inward<S: Simd>(&mut self, simd: S, row: Binned, side: usize) {
        for round in 1.. {
            let curve = row.outermost(simd, side, &self.mask);
            let group = row.group(simd, curve);
            let rank = group.ranks(row.values.len())[side];
            if rank == self.level && (side == 0 || self.counts_above) {
                self.count_in(row, curve, group);
            }
            if rank >= self.level {
                return;
            }
            if group.size == 1 {
                self.mask.hide(curve);
            } else {
                self.mask.hide_where(row.values, |value| group.holds(value));
            }
            if round == ONE_BY_ONE {
                self.settle_tail(simd, row, side);
            }
        }
    }

    /// Notes that the `group` of a `curve` has the rank `level`.
    #[inline(always)]
    fn count_in(&mut self, row: Binned, curve: usize, group: Group) {
        if group.size == 1 {
            self.times[curve] += 1;
            return;
        }
        for (times, &value) in self.times.iter_mut().zip(row.values) {
            *times += u32::from(group.holds(value));
        }
    }

    /// Settles all curves beyond the group that holds the rank `level`.
    #[inline(always)]
    fn settle_tail<S: Simd>(&mut self, simd: S, row: Binned, side: usize) {
        let (values, depth) = (row.values, self.level as usize / 2);
        self.spare.clear();
        self.spare.extend_from_slice(values);
        let index = [depth - 1, values.len() - depth][side];
        let value = *self.spare.select_nth_unstable_by(index, f64::total_cmp).1;
        let group = Group::around(simd, values, value, row.tolerance);
        let (sign, edge) = [(1.0, group.low), (-1.0, -group.high)][side];
        self.mask.hide_where(values, |value| sign * value < edge);
    }
}
