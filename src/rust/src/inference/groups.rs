//! Tests for a difference between groups of subjects, by the graphical
//! functional ANOVA of Mrkvička, Myllymäki, Jílek and Hahn (2020): the groups'
//! mean curves, end to end, against permutations of the subjects' groups.
//! With a [`Model`], its t values take the place of the means.

use super::model::Model;
use super::test_set::{Rows, TestCurves, TestSet};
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
    /// Each subject's group. With models, each unit's stratum, in order.
    pub labels: Vec<u32>,
    /// The number of groups, or of tested coefficients.
    pub groups: usize,
    /// A model for each component, whose `curves` are then residuals; or none.
    pub models: Vec<Model>,
    /// `None` takes every assignment to the groups once, whatever the stage's
    /// numbers. Such a stage must hold all its curves.
    pub source: Option<Source>,
    pub arch: Arch,
}

impl TestSet for GroupTests {
    fn shape(&self) -> [usize; 2] {
        [self.distances, self.groups]
    }

    fn visit<Output: Send, State>(
        &self,
        numbers: Range<usize>,
        tests: Vec<(usize, Output)>,
        progress: &Progress,
        state: impl Fn() -> State + Sync,
        take: impl Fn(&mut State, Output, &TestCurves) -> Outcome<()> + Sync,
    ) -> Outcome<()> {
        let orders = self.orders(numbers, progress)?;
        let each = self.distances * self.labels.len();
        share_out(
            tests.into_iter(),
            || Ok((Vec::new(), Rows::default(), state())),
            |(values, rows, state), (test, output)| {
                let curves = self.curves[test * each..][..each].chunks(self.distances);
                let has_curve = |curve: &[f64]| curve.iter().any(|x| !x.is_nan());
                let present: Vec<bool> = curves.clone().map(has_curve).collect();
                let curves: Vec<&[f64]> = curves.filter(|curve| has_curve(curve)).collect();
                let model = self.models.get(test);
                let labellings = self.labellings(model, &present, &orders);
                let count = labellings.len().checked_div(curves.len()).unwrap_or(1);
                let size = self.distances * self.groups * count;
                if values.len() < size {
                    *values = progress.filled(0.0, size)?;
                }
                rows.clear();
                if labellings.iter().any(|&label| label != labellings[0]) {
                    let out = &mut values[..size];
                    match model {
                        Some(model) => {
                            model.t_values(&curves, &labellings, out, self.arch, progress)?
                        }
                        None => self.means(&curves, &labellings, out, progress)?,
                    }
                    rows.keep_complete(values, (0..size).step_by(count), count);
                }
                take(state, output, &rows.of(values, count))?;
                progress.advance(1.0)
            },
        )
    }
}

impl GroupTests {
    /// The means of each test that is being ranked, and the subjects' orders, with
    /// each thread's labellings.
    pub fn bytes(rows: f64, subjects: f64, tests: f64, count: f64, threads: f64) -> f64 {
        count * (8.0 * rows * threads.min(tests) + 4.0 * subjects * (1.0 + threads))
    }

    /// The subjects in their own order, and then in each simulation's.
    fn orders(&self, numbers: Range<usize>, progress: &Progress) -> Outcome<Vec<u32>> {
        let Some(source) = &self.source else {
            return Ok(Vec::new());
        };
        let subjects = self.labels.len();
        let mut orders = progress.filled(0, subjects * (numbers.len() + 1))?;
        for (column, order) in orders.chunks_mut(subjects).enumerate() {
            order.iter_mut().zip(0..).for_each(|(out, k)| *out = k);
            if column > 0 {
                source.draw(numbers.start + column - 1, order);
            }
            progress.check()?;
        }
        Ok(orders)
    }

    /// The groups of the subjects that are `present`, as observed and then in
    /// each simulation. Skipping the others in a uniform order leaves one.
    fn labellings(&self, model: Option<&Model>, present: &[bool], orders: &[u32]) -> Vec<u32> {
        let labels = model.map_or(&self.labels, |model| &model.labels);
        let label = |subject: usize| present[subject].then_some(labels[subject]);
        if self.source.is_some() && !model.is_some_and(|model| model.exact) {
            return orders.iter().filter_map(|&k| label(k as usize)).collect();
        }
        let subjects = Vec::from_iter((0..present.len()).filter(|&k| present[k]));
        let strata =
            subjects.chunk_by(|&a, &b| model.is_none() || self.labels[a] == self.labels[b]);
        all_arrangements(
            &Vec::from_iter(subjects.iter().map(|&k| labels[k])),
            &Vec::from_iter(strata.map(<[usize]>::len)),
        )
    }

    /// Simulation by distance by group. A group with no subject has NaN.
    fn means(
        &self,
        curves: &[&[f64]],
        labellings: &[u32],
        out: &mut [f64],
        progress: &Progress,
    ) -> Outcome<()> {
        let (subjects, count) = (curves.len(), labellings.len() / curves.len());
        let mut member = vec![[0.0; STRETCH]; subjects];
        for (means, group) in out.chunks_mut(self.distances * count).zip(0..) {
            let size = labellings[..subjects]
                .iter()
                .filter(|&&label| label == group)
                .count();
            for (stretch, labellings) in labellings.chunks(STRETCH * subjects).enumerate() {
                for (column, labels) in labellings.chunks(subjects).enumerate() {
                    for (member, &label) in member.iter_mut().zip(labels) {
                        member[column] = f64::from(label == group);
                    }
                }
                vectorised(
                    self.arch,
                    #[inline(always)]
                    || {
                        for (distance, row) in means.chunks_mut(count).enumerate() {
                            let row = &mut row[stretch * STRETCH..][..labellings.len() / subjects];
                            row.fill(if size == 0 { f64::NAN } else { 0.0 });
                            for (curve, member) in curves.iter().zip(&member) {
                                let share = curve[distance] / size as f64;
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

/// Each distinct arrangement within strata of these `sizes` once, end to end,
/// from `first` on. A stratum that has come round moves the next one on.
fn all_arrangements(first: &[u32], sizes: &[usize]) -> Vec<u32> {
    let (mut all, mut labels) = (Vec::new(), first.to_vec());
    loop {
        all.extend(&labels);
        let mut end = 0;
        let all_came_round = sizes.iter().all(|size| {
            let stratum = end..end + size;
            end += size;
            next_arrangement(&mut labels[stratum.clone()]);
            labels[stratum.clone()] == first[stratum]
        });
        if all_came_round {
            return all;
        }
    }
}

/// The next in lexicographic order, and after the last the first.
fn next_arrangement(labels: &mut [u32]) {
    let rise = labels.windows(2).rposition(|pair| pair[0] < pair[1]);
    let tail = rise.map_or(0, |at| at + 1);
    labels[tail..].reverse();
    if let Some(at) = rise {
        let next = tail + labels[tail..].partition_point(|&label| label <= labels[at]);
        labels.swap(at, next);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::HashSet;

    #[test]
    fn arrangements_are_all_there_once() {
        let first = [1, 0, 2, 1, 0, 1];
        let all = all_arrangements(&first, &[6]);
        assert_eq!(all[..6], first);
        // 6! / (2! 3! 1!)
        assert_eq!(all.len(), 6 * 60);
        assert_eq!(all.chunks(6).collect::<HashSet<_>>().len(), 60);
        assert!(all_arrangements(&[], &[]).is_empty());
        let within = all_arrangements(&first, &[2, 1, 3]);
        assert_eq!(within.len(), 6 * 2 * 3);
        assert_eq!(within.chunks(6).collect::<HashSet<_>>().len(), 2 * 3);
        assert!(within.chunks(6).all(|labels| labels[2] == 2));
    }
}
