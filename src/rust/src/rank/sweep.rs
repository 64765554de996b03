//! Compares every curve with one rank, however deep, without sorting.
//!
//! A curve that goes below that rank anywhere is settled. At each distance only
//! the lowest and the highest unsettled curve need a rank, and once most curves
//! are settled these two are usually far from it. With few distances, each tail
//! is cut at that rank at once.

use super::area;
use super::bins::Mask;
use super::erl::{Context, TieBreak};
use super::passes::{beyond, next_down, next_up, range_within};
use super::search::Binned;
use super::ties::Group;
use crate::run::job::Outcome;
use pulp::Simd;

/// After settling this many groups one by one, settle the rest of a tail at once.
const ONE_BY_ONE: usize = 3;
/// Up to so many distances, too few curves get settled to try that at all.
pub const FEW_ROWS: usize = 12;

/// A group whose rank is at the level.
struct Hit {
    row: usize,
    side: usize,
    curve: usize,
    group: Group,
}

pub struct Sweep {
    /// The first and the last doubled rank of the level.
    level: [u32; 2],
    counts_above: bool,
    /// Hides the settled curves.
    mask: Mask,
    hits: Vec<Hit>,
}

impl Sweep {
    /// The observed curve's lowest rank must be at the `level`. Some curves are
    /// already known to go `below` it.
    #[inline(always)]
    pub fn run<S: Simd>(
        simd: S,
        context: Context,
        level: [u32; 2],
        below: impl Iterator<Item = usize>,
    ) -> Outcome<Self> {
        let (count, rows) = (context.curves.count, context.rows.len());
        let sides = context.alternative.sides();
        let mut sweep = Self {
            level,
            // With two sides, the middle rank belongs to the lower one.
            counts_above: !(sides[0] && level[0] as usize == count + 1),
            mask: Mask::new(count),
            hits: Vec::with_capacity(2 * FEW_ROWS),
        };
        if rows > FEW_ROWS {
            below.for_each(|curve| sweep.mask.hide(curve));
        }
        for index in spread_out(rows) {
            context.progress.check()?;
            let row = context.binned(index);
            let edges = if rows > FEW_ROWS {
                Some(row.edges(&sweep.mask))
            } else {
                None
            };
            for side in (0..2).filter(|&side| sides[side]) {
                let Some(edges) = edges else {
                    sweep.settle_tail(simd, row, index, side);
                    continue;
                };
                let beyond = row.count(simd, side, edges[side] - row.slack - 1);
                if 2 * (beyond + 1) <= level[1] as usize {
                    sweep.settle_inward(simd, row, index, side);
                }
            }
        }
        Ok(sweep)
    }

    /// Works inward from the outermost unsettled curve on this side.
    #[inline(always)]
    fn settle_inward<S: Simd>(&mut self, simd: S, row: Binned, index: usize, side: usize) {
        for _ in 0..ONE_BY_ONE {
            let curve = row.outermost(simd, side, &self.mask);
            let group = row.group(simd, curve);
            if !self.is_below(row, [index, side], (curve, group)) {
                return;
            }
            if group.size == 1 {
                self.mask.hide(curve);
            } else {
                row.hide_outer(simd, side, (curve, group), true, &mut self.mask);
            }
        }
        self.settle_tail(simd, row, index, side);
    }

    /// Only the group at the level's own position can lie either way.
    #[inline(always)]
    fn settle_tail<S: Simd>(&mut self, simd: S, row: Binned, index: usize, side: usize) {
        let found = row.at(simd, side, self.level[0] as usize / 2);
        let is_below = self.is_below(row, [index, side], found);
        row.hide_outer(simd, side, found, is_below, &mut self.mask);
    }

    /// Whether a `curve`'s `group` is below the level. One at the level is noted.
    #[inline(always)]
    fn is_below(
        &mut self,
        binned: Binned,
        [row, side]: [usize; 2],
        (curve, group): (usize, Group),
    ) -> bool {
        let (rank, [first, last]) = (group.ranks(binned.values.len())[side], self.level);
        if (first..=last).contains(&rank) && (side == 0 || self.counts_above) {
            self.hits.push(Hit {
                row,
                side,
                curve,
                group,
            });
        }
        rank < first
    }

    /// For each unsettled curve at the level, the sum of its hits' `amount`, in the
    /// order of the rows. The observed curve is first.
    #[inline(always)]
    fn totals<S: Simd>(
        &mut self,
        simd: S,
        context: Context,
        amount: impl Fn(&Hit) -> f64,
    ) -> Vec<(usize, f64)> {
        self.hits.sort_unstable_by_key(|hit| hit.row);
        let mut all = Vec::with_capacity(self.hits.len());
        for hit in &self.hits {
            if hit.group.size == 1 {
                if !self.mask.hides(hit.curve) {
                    all.push((hit.curve, amount(hit)));
                }
                continue;
            }
            let (amount, Group { low, high, .. }) = (amount(hit), hit.group);
            for (number, values) in context.curves.row(hit.row).chunks(64).enumerate() {
                let [under, over] = beyond(simd, values, (low, high));
                let mut members = !(under | over) & u64::MAX >> (64 - values.len());
                while members != 0 {
                    let curve = 64 * number + members.trailing_zeros() as usize;
                    all.extend((!self.mask.hides(curve)).then_some((curve, amount)));
                    members &= members - 1;
                }
            }
        }
        all.sort_by_key(|&(curve, _)| curve);
        all.dedup_by(|next, kept| {
            kept.1 += if next.0 == kept.0 { next.1 } else { 0.0 };
            next.0 == kept.0
        });
        all
    }

    /// How many curves have a more extreme key than the observed one, and those
    /// that have the same.
    #[inline(always)]
    pub fn by_times<S: Simd>(mut self, simd: S, context: Context) -> (usize, TieBreak) {
        let times = self.totals(simd, context, |_| 1.0);
        let oftener = times.iter().filter(|one| one.1 > times[0].1).count();
        let same = times.iter().filter(|one| one.1 == times[0].1);
        let settled = context.curves.count - self.mask.shown(simd);
        (
            settled + oftener,
            TieBreak::among(same.map(|one| one.0).collect()),
        )
    }

    /// How many curves are as extreme as the observed one by the area measure. The
    /// level must not be at either end of a side.
    #[inline(always)]
    pub fn by_area<S: Simd>(mut self, simd: S, context: Context) -> usize {
        let (count, lowest) = (context.curves.count, f64::from(self.level[0] / 2));
        let areas = self.totals(
            simd,
            context,
            #[inline(always)]
            |hit| {
                let (outer, value) = (hit.group.beyond(count)[hit.side], hit.group.low);
                if hit.group.size > 1 {
                    return lowest - (outer as f64 + hit.group.size as f64 / 2.0);
                }
                let (values, [low, high]) =
                    (context.curves.row(hit.row), context.rows[hit.row].range);
                let under = range_within(simd, values, (low, next_down(value)), low).1;
                let over = range_within(simd, values, (next_up(value), high), high).0;
                let three = [[under, value, over], [-over, -value, -under]][hit.side];
                lowest - area::between(outer, three)
            },
        );
        let rows = context.rows.len() as f64;
        let measures = Vec::from_iter(areas.iter().map(|one| lowest - one.1 / rows));
        count - self.mask.shown(simd) + area::as_extreme(&measures)
    }
}

/// `0..count`, coarse to fine, which settles most curves in the first few rows.
fn spread_out(count: usize) -> impl Iterator<Item = usize> {
    let bits = count.next_power_of_two().trailing_zeros().max(1);
    (0..1usize << bits)
        .map(move |index| index.reverse_bits() >> (usize::BITS - bits))
        .filter(move |&index| index < count)
}
