//! Global tests, a block of components at a time.

use super::test_set::{Rows, TestCurves, TestSet};
use crate::curves::pool::{Pool, Sample};
use crate::rank::bins::Bins;
use crate::run::job::{share_out, Outcome, Progress};
use std::ops::Range;

/// The values held at one time (128 MB), unless one test needs more. Each block
/// finds and weighs the pairs anew, which so many values make cheap.
const BLOCK: usize = 1 << 24;

pub struct GlobalTests<'a> {
    /// One pattern, or the samples whose curves are pooled.
    pub samples: &'a [Sample],
    /// How many components are joined in one test: all of them, or 1.
    pub joined: usize,
}

impl GlobalTests<'_> {
    /// One test's curves, their bins, and each thread's spare `block`.
    pub fn bytes(block: f64, joined: f64, samples: usize, threads: f64) -> f64 {
        Pool::bytes(block * joined, samples) + Bins::bytes(block * joined) + block * threads
    }
}

impl TestSet for GlobalTests<'_> {
    fn shape(&self) -> [usize; 2] {
        [self.samples[0].estimator.problem.r.len(), self.joined]
    }

    fn visit<Output: Send, State>(
        &self,
        numbers: Range<usize>,
        tests: Vec<(usize, Output)>,
        progress: &Progress,
        state: impl Fn() -> State + Sync,
        take: impl Fn(&mut State, Output, &TestCurves) -> Outcome<()> + Sync,
    ) -> Outcome<()> {
        let pool = Pool::new(self.samples, numbers, progress)?;
        let global = pool.first()?;
        let ([distances, joined], count) = (self.shape(), pool.count());
        let (block, stride) = (global.block(), global.stride());
        let mut tests = tests.into_iter();
        while tests.len() > 0 {
            let some: Vec<_> = tests
                .by_ref()
                .take(BLOCK.div_ceil(block * joined))
                .collect();
            let components: Vec<usize> = (some.iter())
                .flat_map(|(test, _)| test * joined..(test + 1) * joined)
                .collect();
            let curves = pool.curves(&components, some.len() as f64)?;
            share_out(
                some.into_iter().zip(curves.blocks.chunks(block * joined)),
                || Ok((Rows::default(), state())),
                |(rows, state), ((_, output), values)| {
                    let start = |id: usize| id / distances * block + id % distances * stride;
                    rows.keep_complete(values, (0..distances * joined).map(start), count);
                    take(state, output, &rows.of(values, count))
                },
            )?;
        }
        Ok(())
    }
}
