//! One stage of testing: fresh simulations, ranked for each open test.

use super::findings::{Findings, Output};
use super::test_set::TestSet;
use crate::rank::batched::{BatchTails, Goal, Tally};
use crate::rank::ranker::Ranker;
use crate::rank::rule::Rule;
use crate::rank::ties::Entry;
use crate::run::job::{Outcome, Progress};
use pulp::Arch;
use rayon::prelude::*;
use std::ops::Range;

/// The simulations in a batch. With the observed marks they fill their panels.
const BATCH: usize = 511;
/// The bytes of tails held at one time. More tests than that take turns.
const TAILS: usize = 1 << 28;

pub struct Stage {
    /// The increasing numbers of the open tests.
    pub tests: Vec<usize>,
    /// The numbers of the simulations.
    pub numbers: Range<usize>,
    pub rule: Rule,
    /// Whether envelopes and effect sizes are wanted, besides p.
    pub envelopes: bool,
    /// If given, simulations come in batches, and p is exact only while fewer
    /// curves than this are as extreme as the observed one.
    pub enough: Option<usize>,
    pub arch: Arch,
}

/// A test that is being tallied.
struct Open<'a> {
    test: usize,
    tally: Tally,
    output: Output<'a>,
}

impl Stage {
    pub fn run(&self, set: &impl TestSet, progress: &Progress) -> Outcome<Findings> {
        let mut findings = Findings::new(self.tests.len(), set.shape(), self.envelopes, progress)?;
        let tests = self.tests.iter().copied().zip(findings.outputs());
        match self.enough {
            None => self.at_once(set, tests.collect(), progress)?,
            Some(enough) => self.in_batches(set, tests, enough, progress)?,
        }
        Ok(findings)
    }

    fn at_once(
        &self,
        set: &impl TestSet,
        tests: Vec<(usize, Output)>,
        progress: &Progress,
    ) -> Outcome<()> {
        progress.expect(tests.len());
        let ranker = || Ranker::new(self.arch, self.rule, set.shape()[0]);
        set.visit(
            self.numbers.clone(),
            tests,
            progress,
            ranker,
            |ranker, mut output, test| {
                output.observe(&test.rows.incomplete);
                if !test.rows.starts.is_empty() {
                    let p = ranker.test(test.curves(), progress)?;
                    output.record(
                        p,
                        test.count - 1,
                        &test.rows.ids,
                        &ranker.rows,
                        self.rule.alternative,
                    );
                }
                Ok(())
            },
        )
    }

    fn in_batches<'a>(
        &self,
        set: &impl TestSet,
        mut tests: impl Iterator<Item = (usize, Output<'a>)>,
        enough: usize,
        progress: &Progress,
    ) -> Outcome<()> {
        let goal = Goal {
            rule: self.rule,
            enough,
            envelope: self.envelopes,
        };
        let (count, rows) = (self.numbers.len() + 1, set.shape().iter().product());
        let turn = TAILS.div_ceil(6 * goal.length(count) * rows * size_of::<Entry>());
        progress.expect(self.tests.len() * self.numbers.len().div_ceil(BATCH));
        let mut open: Vec<Open> = Vec::new();
        loop {
            let room = turn - open.len();
            open.extend(tests.by_ref().take(room).map(|(test, output)| Open {
                test,
                tally: Tally::new(goal, count, rows),
                output,
            }));
            if open.is_empty() {
                return Ok(());
            }
            self.pass(set, &mut open, progress)?;
            let conclude = |mut one: Open<'a>| {
                let Some(result) = one.tally.conclude() else {
                    return Some(one);
                };
                if !result.rows.is_empty() {
                    (one.output).record(
                        result.p,
                        result.simulations,
                        &result.ids,
                        &result.rows,
                        self.rule.alternative,
                    );
                }
                None
            };
            open = open.into_par_iter().filter_map(conclude).collect();
        }
    }

    /// Shows every batch to the tallies. When those are too few to keep the
    /// threads busy, several batches are simulated at a time.
    fn pass(&self, set: &impl TestSet, open: &mut [Open], progress: &Progress) -> Outcome<()> {
        let threads = rayon::current_num_threads();
        let together = (4 * threads).div_ceil(open.len()).min(threads);
        let starts: Vec<usize> = self.numbers.clone().step_by(BATCH).collect();
        for starts in starts.chunks(together) {
            let scan = |&start: &usize| {
                let mut parts: Vec<(BatchTails, Vec<(usize, f64)>)> =
                    open.iter().map(|_| Default::default()).collect();
                let tests =
                    (open.iter().zip(&mut parts)).map(|(one, part)| (one.test, (&one.tally, part)));
                let (numbers, skip) = (
                    start..self.numbers.end.min(start + BATCH),
                    start - self.numbers.start,
                );
                set.visit(
                    numbers,
                    tests.collect(),
                    progress,
                    || (),
                    |(), (tally, part), test| {
                        let scanned = tally.scan(self.arch, test.curves(), &test.rows.ids, skip);
                        *part = (scanned, test.rows.incomplete.clone());
                        Ok(())
                    },
                )?;
                Ok(parts)
            };
            for parts in starts.par_iter().map(scan).collect::<Outcome<Vec<_>>>()? {
                open.par_iter_mut()
                    .zip(parts)
                    .for_each(|(one, (scanned, incomplete))| {
                        one.tally.merge(scanned);
                        one.output.observe(&incomplete);
                    });
            }
        }
        Ok(())
    }
}
