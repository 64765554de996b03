//! Tests of curves that were simulated elsewhere, as by workers.

use super::test_set::{Rows, TestCurves, TestSet};
use crate::run::job::{share_out, Failure, Outcome, Progress};
use std::ops::Range;

/// All curves of one stage, so its simulations can only be visited at once.
pub struct StoredCurves {
    /// Simulation by distance by component by test, the observed curve first.
    pub values: Vec<f64>,
    pub count: usize,
    pub shape: [usize; 2],
}

impl TestSet for StoredCurves {
    fn shape(&self) -> [usize; 2] {
        self.shape
    }

    fn visit<Output: Send, State>(
        &self,
        numbers: Range<usize>,
        tests: Vec<(usize, Output)>,
        progress: &Progress,
        state: impl Fn() -> State + Sync,
        take: impl Fn(&mut State, Output, &TestCurves) -> Outcome<()> + Sync,
    ) -> Outcome<()> {
        let (count, size) = (self.count, self.count * self.shape[0] * self.shape[1]);
        if numbers.len() + 1 != count {
            return Err(Failure::Bug);
        }
        let workspace = || Ok((Rows::default(), state()));
        share_out(
            tests.into_iter(),
            workspace,
            |(rows, state), (test, output)| {
                let values = &self.values[test * size..][..size];
                rows.keep_complete(values, (0..size).step_by(count), count);
                take(state, output, &rows.of(values, count))?;
                progress.advance(1.0)
            },
        )
    }
}
