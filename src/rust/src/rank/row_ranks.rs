//! The rank of every value at one distance, for up to [`MOST`] curves.
//!
//! A value's bin and its curve's number make one 32-bit key, which a [`network`]
//! sorts. Keys are in the order of the values, except where bins are close. There
//! the values decide.

use super::bins::{rounded, WIDTH};
use super::network;
use super::row::Row;
use super::ties::{groups, sort, Entry};
use crate::run::simd::plain_load_two;
use crate::run::vectors::bits_below;
use pulp::{as_arrays, Simd};

const CURVE_BITS: u32 = 10;
pub const MOST: usize = 1 << CURVE_BITS;
/// The highest bin. The one above it pads the keys.
const TOP: u32 = (u32::MAX >> CURVE_BITS) - 1;

/// A number for each curve.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Ranks(pub [u16; MOST]);

impl Ranks {
    #[inline(always)]
    pub fn lines(&self) -> &[[u16; WIDTH]] {
        as_arrays(&self.0).0
    }
}

#[repr(align(64))]
struct Keys([u32; MOST]);

/// Working memory.
pub struct RowRanks {
    keys: Box<[Keys; 2]>,
    entries: Vec<Entry>,
}

impl RowRanks {
    pub fn new() -> Self {
        Self {
            keys: Box::new([Keys([0; MOST]), Keys([0; MOST])]),
            entries: Vec::new(),
        }
    }

    /// Gives each curve its doubled rank from below.
    #[inline(always)]
    pub fn rank<S: Simd>(&mut self, simd: S, values: &[f64], row: &Row, out: &mut Ranks) {
        let count = values.len();
        if row.is_flat() {
            return out.0[..count].fill(count as u16 + 1);
        }
        let (low, per_unit) = match f64::from(TOP) / (row.range[1] - row.range[0]) {
            per_unit if per_unit.is_normal() => (row.range[0], per_unit),
            _ => (0.0, 0.0),
        };
        let size = count.next_power_of_two().max(network::LEAST);
        let [keys, spare] = self.keys.each_mut().map(|keys| &mut keys.0[..size]);
        for ((key, value), curve) in keys.iter_mut().zip(values).zip(0..MOST as u32) {
            *key = rounded((value - low) * per_unit) << CURVE_BITS | curve;
        }
        keys[count..].fill(u32::MAX);
        let keys = network::sort(simd, [keys, spare]);
        let (eights, rest) = as_arrays::<8, _>(&keys[..count]);
        let mut rank = 0;
        let mut place = |key: u32| {
            rank += 2;
            out.0[curve_of(key)] = rank;
        };
        for eight in eights {
            for two in as_arrays(eight).0 {
                plain_load_two(two).into_iter().for_each(&mut place);
            }
        }
        rest.iter().copied().for_each(place);
        let slack = (row.tolerance * per_unit + 1.01) as u32;
        close_runs(
            simd,
            &keys[..count],
            slack,
            #[inline(always)]
            |below, run| {
                let (first, mut all_tie) = (values[curve_of(run[0])], true);
                for curve in run.iter().map(|&key| curve_of(key)) {
                    all_tie &= (values[curve] - first).abs() <= row.tolerance / 2.0;
                    out.0[curve] = (2 * below + run.len() + 1) as u16;
                }
                if all_tie {
                    return;
                }
                self.entries.clear();
                (self.entries).extend(run.iter().map(|&key| (values[curve_of(key)], key)));
                sort(simd, &mut self.entries);
                for (group, members) in groups(&self.entries, row.tolerance) {
                    let rank = 2 * below as u16 + group.ranks(count)[0] as u16;
                    (members.iter()).for_each(|&(_, key)| out.0[curve_of(key)] = rank);
                }
            },
        );
    }
}

#[inline(always)]
fn curve_of(key: u32) -> usize {
    key as usize % MOST
}

/// Visits each run of sorted `keys` whose bins are at most `slack` apart, with the
/// number of keys before it.
#[inline(always)]
fn close_runs<S: Simd>(simd: S, keys: &[u32], slack: u32, mut visit: impl FnMut(usize, &[u32])) {
    let mut apart = Ranks([1; MOST]);
    for ((apart, low), high) in apart.0.iter_mut().zip(keys).zip(&keys[1..]) {
        *apart = u16::from((high >> CURVE_BITS) - (low >> CURVE_BITS) > slack);
    }
    // The keys at which runs start and end, in turn.
    let (mut ends, mut count, mut carry) = ([0; MOST], 0, 0);
    for (first, line) in (0..keys.len() as u16).step_by(WIDTH).zip(apart.lines()) {
        let close = bits_below(simd, line, 1);
        let mut changes = close ^ (close << 1 | carry);
        carry = close >> (WIDTH - 1);
        while changes != 0 {
            ends[count % MOST] = first + changes.trailing_zeros() as u16;
            changes &= changes - 1;
            count += 1;
        }
    }
    for &[first, last] in as_arrays(&ends[..count]).0 {
        visit(first.into(), &keys[first.into()..=last.into()]);
    }
}
