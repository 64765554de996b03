//! The full ranks of a few curves, among simulations that come in batches. One
//! pass finds their values and the next counts what lies beyond those.

use super::passes::{count_beyond, range_within, surroundings};
use super::rule::Alternative;
use super::ties::Group;
use pulp::Simd;

/// What a pass has seen of one curve's value at one distance.
#[derive(Clone, Copy)]
pub struct Counts {
    /// The range of the values tied with it.
    low: f64,
    high: f64,
    /// How many values are below that, and how many above.
    beyond: [usize; 2],
}

impl Counts {
    const NONE: Self = Self {
        low: f64::INFINITY,
        high: f64::NEG_INFINITY,
        beyond: [0; 2],
    };
}

pub struct Recount {
    /// The curves' increasing numbers.
    pub curves: Vec<u32>,
    /// By distance, then by curve: what the last pass saw, and this one so far.
    last: Option<Vec<Counts>>,
    seen: Vec<Counts>,
}

impl Recount {
    pub fn new(curves: Vec<u32>, distances: usize) -> Self {
        Self {
            seen: vec![Counts::NONE; curves.len() * distances],
            curves,
            last: None,
        }
    }

    /// Looks at one distance's `values`, of the curves from number `first` on.
    #[inline(always)]
    pub fn count_in<S: Simd>(
        &self,
        simd: S,
        row: usize,
        values: &[f64],
        first: u32,
        tolerance: f64,
    ) -> Vec<Counts> {
        let mut all_counts = vec![Counts::NONE; self.curves.len()];
        for (index, (counts, &curve)) in all_counts.iter_mut().zip(&self.curves).enumerate() {
            if let Some(last) = &self.last {
                let last = last[row * self.curves.len() + index];
                let near = surroundings(last.low, last.high, tolerance);
                counts.beyond = count_beyond(simd, values, near);
                (counts.low, counts.high) = range_within(simd, values, near, last.low);
            } else if let Some(&value) = values.get(curve.wrapping_sub(first) as usize) {
                (counts.low, counts.high) = (value, value);
            }
        }
        all_counts
    }

    pub fn merge(&mut self, row: usize, all_counts: &[Counts]) {
        for (seen, new) in self.seen[row * all_counts.len()..]
            .iter_mut()
            .zip(all_counts)
        {
            (seen.low, seen.high) = (seen.low.min(new.low), seen.high.max(new.high));
            seen.beyond = [0, 1].map(|side| seen.beyond[side] + new.beyond[side]);
        }
    }

    /// Ends a pass, and says whether it was the last. Ties chain, so a group
    /// grows until its surroundings are empty.
    pub fn settle(&mut self) -> bool {
        let same = |(a, b): (&Counts, &Counts)| (a.low, a.high) == (b.low, b.high);
        let settled =
            (self.last.as_ref()).is_some_and(|last| last.iter().zip(&self.seen).all(same));
        if !settled {
            let fresh = vec![Counts::NONE; self.seen.len()];
            self.last = Some(std::mem::replace(&mut self.seen, fresh));
        }
        settled
    }

    /// A recounted curve's sorted ranks among `count`, at the distances `rows`.
    pub fn ranks(
        &self,
        curve: u32,
        rows: &[usize],
        count: usize,
        alternative: Alternative,
    ) -> Vec<u32> {
        let index = self.curves.partition_point(|&other| other < curve);
        let rank = |row: &usize| {
            let Counts {
                low,
                high,
                beyond: [below, above],
            } = self.seen[row * self.curves.len() + index];
            alternative.rank(
                &Group {
                    low,
                    high,
                    below,
                    size: count - below - above,
                },
                count,
            )
        };
        let mut ranks: Vec<u32> = rows.iter().map(rank).collect();
        ranks.sort_unstable();
        ranks
    }
}
