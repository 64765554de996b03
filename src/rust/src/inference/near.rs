//! Local tests in distance classes, whose curves come from [`Stretches`].

use super::test_set::{Rows, TestCurves, TestSet};
use crate::curves::stretches::{Draw, Stretches};
use crate::run::job::{Outcome, Progress};
use crate::run::simd::Aligned;
use std::ops::Range;

/// Tests are numbered by component, then by point.
pub struct NearTests<'a> {
    pub stretches: &'a Stretches,
    pub points: &'a [u32],
    /// How many components are joined in one test: all of them, or 1.
    pub joined: usize,
    /// The number of simulations in the whole stage.
    pub stage: usize,
}

impl TestSet for NearTests<'_> {
    fn shape(&self) -> [usize; 2] {
        [self.stretches.problem.r.len(), self.joined]
    }

    fn visit<Output: Send, State>(
        &self,
        numbers: Range<usize>,
        tests: Vec<(usize, Output)>,
        progress: &Progress,
        state: impl Fn() -> State + Sync,
        take: impl Fn(&mut State, Output, &TestCurves) -> Outcome<()> + Sync,
    ) -> Outcome<()> {
        let ([classes, joined], count) = (self.shape(), numbers.len() + 1);
        let per_point = self.stretches.split.components() / joined;
        let stride = count.next_multiple_of(8);
        let at_point = |(test, output)| (self.points[test / per_point], (test, output));
        let workspace = || {
            let values = Aligned::zeros(stride * classes * joined, progress)?;
            Ok((values, Rows::default(), state()))
        };
        let stage = self.stage;
        self.stretches.visit(
            &Draw { numbers, stage },
            tests.into_iter().map(at_point).collect(),
            progress,
            workspace,
            |(values, rows, state), (test, output): (usize, Output), simulator| {
                rows.clear();
                for index in 0..joined {
                    for class in simulator.classes(test % per_point * joined + index) {
                        let id = index * classes + class;
                        simulator.simulate(class, &mut values[id * stride..][..count]);
                        rows.push(id * stride, id);
                    }
                }
                take(state, output, &rows.of(values, count))?;
                progress.advance(1.0)
            },
        )
    }
}
