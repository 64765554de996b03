//! Local tests, one focal point at a time. The simulated curves live only as
//! long as their point's turn.

use super::test_set::{Rows, TestCurves, TestSet};
use crate::curves::local::{Local, Workspace};
use crate::curves::problem::Estimator;
use crate::run::job::{share_out, Outcome, Progress};
use crate::run::simd::Aligned;
use rayon::prelude::*;
use std::ops::Range;

/// Tests are numbered by component, then by point.
pub struct LocalTests<'a> {
    pub estimator: &'a Estimator,
    pub points: &'a [u32],
    /// How many components are joined in one test: all of them, or 1.
    pub joined: usize,
}

impl LocalTests<'_> {
    /// Each thread's [`Simulator`] has a `block` for each joined component.
    pub fn bytes(block: f64, joined: f64, threads: f64) -> f64 {
        block * joined * threads
    }
}

impl TestSet for LocalTests<'_> {
    fn shape(&self) -> [usize; 2] {
        [self.estimator.problem.r.len(), self.joined]
    }

    fn visit<Output: Send, State>(
        &self,
        numbers: Range<usize>,
        mut tests: Vec<(usize, Output)>,
        progress: &Progress,
        state: impl Fn() -> State + Sync,
        take: impl Fn(&mut State, Output, &TestCurves) -> Outcome<()> + Sync,
    ) -> Outcome<()> {
        let batch = self.estimator.null.draw(numbers, progress)?;
        let local = Local::new(self.estimator, &*batch, progress)?;
        let per_point = self.estimator.null.components() / self.joined;
        let focal = |test: usize| self.points[test / per_point];
        // Near points share neighbours, whose simulations are then still in the cache.
        let space = &local.problem.neighbourhood.space;
        tests.par_sort_by_cached_key(|&(test, _)| (space.locality(focal(test)), test));
        let mut tests = tests.into_iter().peekable();
        let by_point = std::iter::from_fn(|| {
            let point = focal(tests.peek()?.0);
            let same = std::iter::from_fn(|| tests.next_if(|&(test, _)| focal(test) == point));
            Some((point, same.collect::<Vec<_>>()))
        });
        share_out(
            by_point,
            || Ok((Simulator::new(&local, self.joined)?, state())),
            |(simulator, state), (point, tests)| {
                simulator.workspace.move_to(point);
                for (test, output) in tests {
                    take(
                        state,
                        output,
                        &simulator.curves(test % per_point * self.joined)?,
                    )?;
                    progress.advance(1.0)?;
                }
                Ok(())
            },
        )
    }
}

struct Simulator<'a> {
    local: &'a Local<'a>,
    workspace: Workspace<'a>,
    values: Aligned,
    rows: Rows,
}

impl<'a> Simulator<'a> {
    fn new(local: &'a Local, joined: usize) -> Outcome<Self> {
        Ok(Self {
            local,
            workspace: local.workspace(),
            values: Aligned::zeros(local.block() * joined, local.progress)?,
            rows: Rows::default(),
        })
    }

    /// The curves of the components from `first` on.
    fn curves(&mut self, first: usize) -> Outcome<TestCurves<'_>> {
        let local = self.local;
        let (block, stride, mut count) = (local.block(), local.stride(), local.batch.count());
        self.rows.clear();
        // A zero normaliser makes a whole curve NaN. Simulations that differ in
        // this from the observed marks are left out, which keeps the test exact.
        let mut comparable = vec![true; count];
        for index in 0..self.values.len() / block {
            let values = &mut self.values[index * block..][..block];
            self.workspace.turn_to(first + index);
            let Some(&top) = self.workspace.rows.first() else {
                continue;
            };
            self.workspace.simulate(first + index, values)?;
            let top_row = &values[top * stride..][..count];
            for (comparable, value) in comparable.iter_mut().zip(top_row) {
                *comparable &= value.is_nan() == top_row[0].is_nan();
            }
            for &row in self.workspace.rows.iter().filter(|_| !top_row[0].is_nan()) {
                let id = index * local.problem.r.len() + row;
                self.rows.push(index * block + row * stride, id);
            }
        }
        if comparable.contains(&false) {
            let kept: Vec<usize> = (0..count).filter(|&column| comparable[column]).collect();
            for &start in &self.rows.starts {
                for (to, &from) in kept.iter().enumerate() {
                    self.values[start + to] = self.values[start + from];
                }
            }
            count = kept.len();
        }
        Ok(TestCurves {
            values: &self.values,
            rows: &self.rows,
            count,
        })
    }
}
