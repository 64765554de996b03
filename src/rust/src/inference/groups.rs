//! Tests for a difference between groups of subjects, by the graphical
//! functional ANOVA of Mrkvička, Myllymäki, Jílek and Hahn (2020): the groups'
//! mean curves, end to end, against permutations of the subjects' groups.

use super::subject::{Rows, Sample, Subject};
use crate::nulls::permutation::Source;
use crate::run::job::{share_out, Outcome, Progress};
use crate::run::simd::vectorised;
use pulp::Arch;
use std::ops::Range;

/// The simulations whose memberships stay in the processor's cache.
const STRETCH: usize = 512;

/// There is a test for each component.
pub struct GroupTests {
    /// Distance by subject by component; NaN where a subject has no value.
    pub curves: Vec<f64>,
    pub distances: usize,
    /// Each subject's group.
    pub labels: Vec<u32>,
    pub groups: usize,
    pub source: Source,
    pub arch: Arch,
}

impl Subject for GroupTests {
    fn shape(&self) -> [usize; 2] {
        [self.distances, self.groups]
    }

    fn visit<Slot: Send, State>(
        &self,
        numbers: Range<usize>,
        tests: Vec<(usize, Slot)>,
        progress: &Progress,
        state: impl Fn() -> State + Sync,
        take: impl Fn(&mut State, Slot, &Sample) -> Outcome<()> + Sync,
    ) -> Outcome<()> {
        let (subjects, count) = (self.labels.len(), numbers.len() + 1);
        let mut orders = progress.filled(0, subjects * count)?;
        for (column, order) in orders.chunks_mut(subjects).enumerate() {
            order.iter_mut().zip(0..).for_each(|(out, k)| *out = k);
            if column > 0 {
                self.source.draw(numbers.start + column - 1, order);
            }
            progress.check()?;
        }
        let (size, each) = (
            self.distances * self.groups * count,
            self.distances * subjects,
        );
        share_out(
            tests.into_iter(),
            || Ok((progress.filled(0.0, size)?, Rows::default(), state())),
            |(values, rows, state), (test, slot)| {
                self.means(
                    &self.curves[test * each..][..each],
                    &orders,
                    values,
                    progress,
                )?;
                rows.keep_complete(values, (0..size).step_by(count), count);
                let sample = Sample {
                    values,
                    rows,
                    count,
                };
                take(state, slot, &sample)?;
                progress.advance(1.0)
            },
        )
    }
}

impl GroupTests {
    /// One component's group means, simulation by distance by group. Subjects
    /// with no curve are skipped in each order, which leaves a uniform order of
    /// the others. A group with none of those has NaN.
    fn means(
        &self,
        curves: &[f64],
        orders: &[u32],
        out: &mut [f64],
        progress: &Progress,
    ) -> Outcome<()> {
        let curves: Vec<&[f64]> = curves.chunks(self.distances).collect();
        let has_curve = Vec::from_iter(curves.iter().map(|c| c.iter().any(|x| !x.is_nan())));
        let present = Vec::from_iter((0..curves.len()).filter(|&subject| has_curve[subject]));
        let count = orders.len() / curves.len();
        let mut member = vec![[0.0; STRETCH]; present.len()];
        for (means, group) in out.chunks_mut(self.distances * count).zip(0..) {
            let size = present.iter().filter(|&&s| self.labels[s] == group).count();
            for (stretch, orders) in orders.chunks(STRETCH * curves.len()).enumerate() {
                for (column, order) in orders.chunks(curves.len()).enumerate() {
                    let donors = order.iter().filter(|&&donor| has_curve[donor as usize]);
                    for (member, &donor) in member.iter_mut().zip(donors) {
                        member[column] = f64::from(self.labels[donor as usize] == group);
                    }
                }
                vectorised(
                    self.arch,
                    #[inline(always)]
                    || {
                        for (distance, row) in means.chunks_mut(count).enumerate() {
                            let row = &mut row[stretch * STRETCH..][..orders.len() / curves.len()];
                            row.fill(if size == 0 { f64::NAN } else { 0.0 });
                            for (&subject, member) in present.iter().zip(&member) {
                                let share = curves[subject][distance] / size as f64;
                                (row.iter_mut().zip(member))
                                    .for_each(|(sum, is)| *sum += is * share);
                            }
                        }
                    },
                );
                progress.check()?;
            }
        }
        Ok(())
    }
}
