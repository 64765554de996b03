//! The order by extreme rank length, from a table of all ranks. A few distance
//! classes share little, so that costs less than a search for the ranks that matter.

use super::bins::WIDTH;
use super::passes::range_shown;
use super::row::{Row, Spread};
use super::row_ranks::{Ranks, RowRanks, MOST};
use super::rule::{Curves, Measure, Rule};
use super::ties::Group;
use crate::run::vectors::bits_below;
use pulp::Simd;

/// Curves with more distances are smooth, and the search is faster.
const DISTANCES: usize = 16;
/// Sorting each curve's ranks is quadratic in the rows.
const ROWS: usize = 128;

/// A bit for each curve.
type Set = [u32; MOST / WIDTH];

pub struct Table {
    row_ranks: RowRanks,
    /// Distance by curve. Once sorted, the first row has each curve's lowest rank.
    ranks: Vec<Ranks>,
    /// Whether the observed value ties with another, at each distance.
    tied: Vec<bool>,
    /// Infinite for a curve that the envelope leaves out, and else 0.
    hidden: Vec<f64>,
}

impl Table {
    /// `None` if a table does not suit components with so many `distances`.
    pub fn new(rule: Rule, distances: usize) -> Option<Self> {
        (rule.measure == Measure::Erl && distances <= DISTANCES).then(|| Self {
            row_ranks: RowRanks::new(),
            ranks: Vec::new(),
            tied: Vec::new(),
            hidden: Vec::new(),
        })
    }

    /// Its sorting needs wide vectors.
    pub fn takes<S: Simd>(curves: Curves) -> bool {
        curves.count <= MOST && curves.starts.len() <= ROWS && S::U32_LANES >= 8
    }

    /// Sets the `rows`, and says how many curves are as extreme as the observed one.
    #[inline(always)]
    pub fn test<S: Simd>(
        &mut self,
        simd: S,
        rule: Rule,
        curves: Curves,
        rows: &mut Vec<Row>,
    ) -> usize {
        let (count, sides) = (curves.count, rule.alternative.sides());
        (self.ranks).resize(curves.starts.len().max(self.ranks.len()), Ranks([0; MOST]));
        let ranks = &mut self.ranks[..curves.starts.len()];
        rows.clear();
        self.tied.clear();
        for index in 0..ranks.len() {
            let values = curves.row(index);
            let row = Row::new(values[0], Spread::of(simd, values));
            self.row_ranks.rank(simd, values, &row, &mut ranks[index]);
            let own = &ranks[index].0[..count];
            (self.tied).push(
                own[1..]
                    .iter()
                    .fold(false, |any, &rank| any | (rank == own[0])),
            );
            insert(&mut ranks[..=index], count, sides);
            rows.push(row);
        }
        self.hidden.clear();
        self.hidden.resize(count, 0.0);
        let [left_out, _] = split(simd, ranks, count, Some(rule.outside(count)));
        for (hidden, mut bits) in self.hidden.chunks_mut(WIDTH).zip(left_out) {
            while bits != 0 {
                hidden[bits.trailing_zeros() as usize] = f64::INFINITY;
                bits &= bits - 1;
            }
        }
        for (index, row) in rows.iter_mut().enumerate() {
            let values = curves.row(index);
            let edges = range_shown(simd, values, &self.hidden);
            let observed = if self.tied[index] {
                Some(Group::around(simd, values, values[0], row.tolerance))
            } else {
                None
            };
            for side in (0..2).filter(|&side| sides[side]) {
                let tied = observed.is_some_and(|group| group.holds(edges[side]));
                row.set_edge(side, edges[side], tied);
            }
        }
        split(simd, ranks, count, None).iter().map(size).sum()
    }
}

/// The last row has ranks from below. This counts them from the `sides` that are
/// extreme, and sorts each curve's into those before.
#[inline(always)]
fn insert(ranks: &mut [Ranks], count: usize, sides: [bool; 2]) {
    let (width, both_ends) = (count.next_multiple_of(WIDTH), 2 * (count as u16 + 1));
    let [not_low, not_high] = sides.map(|side| u16::MAX * u16::from(!side));
    let (new, before) = ranks.split_last_mut().expect("there is a row");
    for rank in &mut new.0[..width] {
        *rank = (*rank | not_low).min(both_ends.wrapping_sub(*rank) | not_high);
    }
    for before in before {
        for (low, high) in before.0[..width].iter_mut().zip(&mut new.0) {
            (*low, *high) = (*low.min(high), *low.max(high));
        }
    }
}

/// The curves that are more extreme than one, and those that may tie with it. That
/// is the curve with `position` others before it, or else the observed one.
#[inline(always)]
fn split<S: Simd>(simd: S, ranks: &[Ranks], count: usize, position: Option<usize>) -> [Set; 2] {
    let (mut ahead, mut same) = (Set::default(), Set::default());
    for (line, bits) in same.iter_mut().enumerate() {
        *bits = ((1u64 << count.saturating_sub(line * WIDTH).min(WIDTH)) - 1) as u32;
    }
    for ranks in ranks {
        let lines = &ranks.lines()[..count.div_ceil(WIDTH)];
        let target = match position.map(|position| position - size(&ahead)) {
            None if size(&same) > 1 => ranks.0[0],
            Some(position @ 1..) => rank_at(simd, lines, &same, position),
            _ => break,
        };
        for ((ahead, same), line) in ahead.iter_mut().zip(&mut same).zip(lines) {
            let less = bits_below(simd, line, target);
            *ahead |= *same & less;
            *same &= bits_below(simd, line, target + 1) & !less;
        }
    }
    [ahead, same]
}

/// The rank that has `position` others before it, `among` some curves.
#[inline(always)]
fn rank_at<S: Simd>(simd: S, lines: &[[u16; WIDTH]], among: &Set, position: usize) -> u16 {
    let mut rank = 0;
    for bit in (0..=(2 * WIDTH * lines.len()).ilog2()).rev() {
        let mut below = 0;
        for (line, among) in lines.iter().zip(among) {
            below += (bits_below(simd, line, rank | 1 << bit) & among).count_ones();
        }
        rank |= u16::from(below as usize <= position) << bit;
    }
    rank
}

#[inline(always)]
fn size(set: &Set) -> usize {
    set.iter().map(|bits| bits.count_ones()).sum::<u32>() as usize
}
