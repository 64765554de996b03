//! A set of tests: anything that can give each test its curves, batch by batch.

use crate::rank::rule::Curves;
use crate::run::job::{Outcome, Progress};
use std::ops::Range;

pub trait TestSet: Sync {
    /// The number of distances of a component, and of components in a test.
    fn shape(&self) -> [usize; 2];

    /// Simulates the `numbers`, and on all threads gives each test's curves to
    /// `take`, with that test's output and a `state` for each thread. `tests`
    /// increase. The progress advances by a step for each.
    fn visit<Output: Send, State>(
        &self,
        numbers: Range<usize>,
        tests: Vec<(usize, Output)>,
        progress: &Progress,
        state: impl Fn() -> State + Sync,
        take: impl Fn(&mut State, Output, &TestCurves) -> Outcome<()> + Sync,
    ) -> Outcome<()>;
}

/// Where the rows of a test's curves are.
#[derive(Default)]
pub struct Rows {
    /// Where each row that is to be ranked starts among the values.
    pub starts: Vec<usize>,
    /// Each such row's id: component × distances + distance.
    pub ids: Vec<usize>,
    /// The id and the observed value of each row that is NaN only in some
    /// simulations.
    pub incomplete: Vec<(usize, f64)>,
}

impl Rows {
    pub fn clear(&mut self) {
        self.starts.clear();
        self.ids.clear();
        self.incomplete.clear();
    }

    pub fn push(&mut self, start: usize, id: usize) {
        self.starts.push(start);
        self.ids.push(id);
    }

    pub fn of<'a>(&'a self, values: &'a [f64], count: usize) -> TestCurves<'a> {
        TestCurves {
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
        for (id, start) in starts.enumerate() {
            let row = &values[start..][..count];
            if row.iter().fold(false, |any, value| any | value.is_nan()) {
                self.incomplete.push((id, row[0]));
            } else {
                self.push(start, id);
            }
        }
    }
}

/// One test's curves in one batch, the observed one first.
pub struct TestCurves<'a> {
    pub values: &'a [f64],
    pub rows: &'a Rows,
    pub count: usize,
}

impl TestCurves<'_> {
    pub fn curves(&self) -> Curves<'_> {
        Curves {
            values: self.values,
            starts: &self.rows.starts,
            count: self.count,
        }
    }
}
