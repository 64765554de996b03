//! Tied values at one distance.

use super::passes::{count_beyond, range_within, surroundings};
use pulp::Simd;

/// Sorted values tie when their gap is at most this share of the largest
/// absolute value. Otherwise the order of a sum would decide between curves
/// that are equal in exact arithmetic.
const RELATIVE_GAP: f64 = 1e-12;

/// A value, and the curve that has it.
pub type Entry = (f64, u32);

pub fn tolerance(low: f64, high: f64) -> f64 {
    RELATIVE_GAP * low.abs().max(high.abs())
}

pub fn sorted(values: &[f64]) -> Vec<Entry> {
    let mut entries: Vec<Entry> = values.iter().copied().zip(0..).collect();
    sort(pulp::Scalar::new(), &mut entries);
    entries
}

/// So many entries fit in a few vectors.
pub const FEW: usize = 16;

/// By value. A few are placed by counting, which has no branch to mispredict.
#[inline(never)]
pub fn sort<S: Simd>(simd: S, entries: &mut [Entry]) {
    if entries.len() > FEW {
        return entries.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    }
    simd.vectorize(
        #[inline(always)]
        || {
            let (mut values, mut curves, mut places) = ([0.0; FEW], [0; FEW], [0u64; FEW]);
            for (index, entry) in entries.iter().enumerate() {
                (values[index], curves[index]) = *entry;
            }
            for (index, &(value, _)) in entries.iter().enumerate() {
                for other in 0..FEW {
                    let is_after =
                        (value < values[other]) | ((value == values[other]) & (index < other));
                    places[other] += u64::from(is_after);
                }
            }
            for index in 0..entries.len() {
                entries[places[index] as usize] = (values[index], curves[index]);
            }
        },
    );
}

/// A run of tied values at one distance.
#[derive(Debug, Clone, Copy)]
pub struct Group {
    pub low: f64,
    pub high: f64,
    /// The number of smaller values.
    pub below: usize,
    pub size: usize,
}

impl Group {
    /// The group of `value`, which is one of `values`.
    #[inline(always)]
    pub fn around<S: Simd>(simd: S, values: &[f64], value: f64, tolerance: f64) -> Self {
        let (mut low, mut high) = (value, value);
        // Ties chain, so the group grows until its surroundings are empty.
        for _ in 0..4 {
            let near = surroundings(low, high, tolerance);
            let [below, above] = count_beyond(simd, values, near);
            let size = values.len() - below - above;
            let before = (low, high);
            if size > 1 {
                (low, high) = range_within(simd, values, near, value);
            }
            if (low, high) == before {
                return Self {
                    low,
                    high,
                    below,
                    size,
                };
            }
        }
        Self::among(&sorted(values), value, tolerance)
    }

    /// The same among sorted `entries`.
    #[inline(always)]
    pub fn among(entries: &[Entry], value: f64, tolerance: f64) -> Self {
        let found = groups(entries, tolerance).find(|(group, _)| group.high >= value);
        found.expect("the value is one of the values").0
    }

    #[inline(always)]
    pub fn holds(&self, value: f64) -> bool {
        (value >= self.low) & (value <= self.high)
    }

    /// How many of `count` values are below it, and how many above.
    #[inline(always)]
    pub fn beyond(&self, count: usize) -> [usize; 2] {
        [self.below, count - self.below - self.size]
    }

    /// The doubled mean ranks from below and from above, among `count` values.
    #[inline(always)]
    pub fn ranks(&self, count: usize) -> [u32; 2] {
        let from_below = 2 * self.below + self.size + 1;
        [from_below as u32, (2 * (count + 1) - from_below) as u32]
    }
}

/// The groups among sorted entries, with their members.
#[inline(always)]
pub fn groups(entries: &[Entry], tolerance: f64) -> impl Iterator<Item = (Group, &[Entry])> {
    let mut below = 0;
    entries
        .chunk_by(move |a, b| b.0 - a.0 <= tolerance)
        .map(move |members| {
            let group = Group {
                low: members[0].0,
                high: members[members.len() - 1].0,
                below,
                size: members.len(),
            };
            below += members.len();
            (group, members)
        })
}

/// Gives each tied group one value: the first curve's, if it is in the group.
pub fn merge_ties(values: &mut [f64]) {
    let entries = sorted(values);
    let (first, gap) = (
        values[0],
        tolerance(entries[0].0, entries[entries.len() - 1].0),
    );
    for (group, members) in groups(&entries, gap) {
        let value = if group.holds(first) { first } else { group.low };
        members
            .iter()
            .for_each(|&(_, curve)| values[curve as usize] = value);
    }
}
