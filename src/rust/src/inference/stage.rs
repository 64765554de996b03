//! One stage of testing: fresh simulations, ranked for each open test.

use super::findings::{Findings, Slot};
use super::subject::Subject;
use crate::rank::ranker::Ranker;
use crate::rank::rule::Rule;
use crate::rank::stream::{Quest, Sifted, Tally};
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
    slot: Slot<'a>,
}

impl Stage {
    pub fn run(&self, subject: &impl Subject, progress: &Progress) -> Outcome<Findings> {
        let mut findings =
            Findings::new(self.tests.len(), subject.shape(), self.envelopes, progress)?;
        let tests = self.tests.iter().copied().zip(findings.slots());
        match self.enough {
            None => self.at_once(subject, tests.collect(), progress)?,
            Some(enough) => self.in_batches(subject, tests, enough, progress)?,
        }
        Ok(findings)
    }

    fn at_once(
        &self,
        subject: &impl Subject,
        tests: Vec<(usize, Slot)>,
        progress: &Progress,
    ) -> Outcome<()> {
        progress.expect(tests.len());
        let ranker = || Ranker::new(self.arch, self.rule);
        subject.visit(
            self.numbers.clone(),
            tests,
            progress,
            ranker,
            |ranker, mut slot, sample| {
                slot.observe(&sample.rows.spoilt);
                if !sample.rows.starts.is_empty() {
                    let p = ranker.test(sample.curves(), progress)?;
                    slot.record(
                        p,
                        sample.count - 1,
                        &sample.rows.places,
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
        subject: &impl Subject,
        mut tests: impl Iterator<Item = (usize, Slot<'a>)>,
        enough: usize,
        progress: &Progress,
    ) -> Outcome<()> {
        let quest = Quest {
            rule: self.rule,
            enough,
            envelope: self.envelopes,
        };
        let (count, places) = (self.numbers.len() + 1, subject.shape().iter().product());
        let turn = TAILS.div_ceil(6 * quest.length(count) * places * size_of::<Entry>());
        progress.expect(self.tests.len() * self.numbers.len().div_ceil(BATCH));
        let mut open: Vec<Open> = Vec::new();
        loop {
            let room = turn - open.len();
            open.extend(tests.by_ref().take(room).map(|(test, slot)| Open {
                test,
                tally: Tally::new(quest, count, places),
                slot,
            }));
            if open.is_empty() {
                return Ok(());
            }
            self.pass(subject, &mut open, progress)?;
            let conclude = |mut one: Open<'a>| {
                let Some(verdict) = one.tally.conclude() else {
                    return Some(one);
                };
                if !verdict.rows.is_empty() {
                    (one.slot).record(
                        verdict.p,
                        verdict.simulations,
                        &verdict.places,
                        &verdict.rows,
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
    fn pass(&self, subject: &impl Subject, open: &mut [Open], progress: &Progress) -> Outcome<()> {
        let threads = rayon::current_num_threads();
        let together = (4 * threads).div_ceil(open.len()).min(threads);
        let starts: Vec<usize> = self.numbers.clone().step_by(BATCH).collect();
        for starts in starts.chunks(together) {
            let sift = |&start: &usize| {
                let mut parts: Vec<(Sifted, Vec<(usize, f64)>)> =
                    open.iter().map(|_| Default::default()).collect();
                let tests =
                    (open.iter().zip(&mut parts)).map(|(one, part)| (one.test, (&one.tally, part)));
                let (numbers, skip) = (
                    start..self.numbers.end.min(start + BATCH),
                    start - self.numbers.start,
                );
                subject.visit(
                    numbers,
                    tests.collect(),
                    progress,
                    || (),
                    |(), (tally, part), sample| {
                        let sifted =
                            tally.sift(self.arch, sample.curves(), &sample.rows.places, skip);
                        *part = (sifted, sample.rows.spoilt.clone());
                        Ok(())
                    },
                )?;
                Ok(parts)
            };
            for parts in starts.par_iter().map(sift).collect::<Outcome<Vec<_>>>()? {
                open.par_iter_mut()
                    .zip(parts)
                    .for_each(|(one, (sifted, spoilt))| {
                        one.tally.absorb(sifted);
                        one.slot.observe(&spoilt);
                    });
            }
        }
        Ok(())
    }
}
