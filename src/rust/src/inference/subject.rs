//! What is tested: anything that can give each test its curves, batch by batch.

use crate::rank::rule::Curves;
use crate::run::job::{Outcome, Progress};
use std::ops::Range;

pub trait Subject: Sync {
    /// The number of distances of a component, and of components in a test.
    fn shape(&self) -> [usize; 2];

    /// Simulates the `numbers`, and on all threads gives each test's curves to
    /// `take`, with that test's slot and a `state` for each thread. `tests`
    /// increase. The progress advances by a step for each.
    fn visit<Slot: Send, State>(
        &self,
        numbers: Range<usize>,
        tests: Vec<(usize, Slot)>,
        progress: &Progress,
        state: impl Fn() -> State + Sync,
        take: impl Fn(&mut State, Slot, &Sample) -> Outcome<()> + Sync,
    ) -> Outcome<()>;
}

/// Where the rows of a test's curves are.
#[derive(Default)]
pub struct Rows {
    /// Where each row that is to be ranked starts among the values.
    pub starts: Vec<usize>,
    /// Each such row's place among the test's distances and components.
    pub places: Vec<usize>,
    /// The place and the observed value of each row that is NaN only in some
    /// simulations.
    pub spoilt: Vec<(usize, f64)>,
}

impl Rows {
    pub fn clear(&mut self) {
        self.starts.clear();
        self.places.clear();
        self.spoilt.clear();
    }

    pub fn push(&mut self, start: usize, place: usize) {
        self.starts.push(start);
        self.places.push(place);
    }

    pub fn of<'a>(&'a self, values: &'a [f64], count: usize) -> Sample<'a> {
        Sample {
            values,
            rows: self,
            count,
        }
    }

    /// Takes those of the rows at `starts` that have no NaN.
    pub fn keep_complete(
        &mut self,
        values: &[f64],
        starts: impl Iterator<Item = usize>,
        count: usize,
    ) {
        self.clear();
        for (place, start) in starts.enumerate() {
            let row = &values[start..][..count];
            if row.iter().fold(false, |any, value| any | value.is_nan()) {
                self.spoilt.push((place, row[0]));
            } else {
                self.push(start, place);
            }
        }
    }
}

/// One test's curves in one batch, the observed one first.
pub struct Sample<'a> {
    pub values: &'a [f64],
    pub rows: &'a Rows,
    pub count: usize,
}

impl Sample<'_> {
    pub fn curves(&self) -> Curves<'_> {
        Curves {
            values: self.values,
            starts: &self.rows.starts,
            count: self.count,
        }
    }
}
