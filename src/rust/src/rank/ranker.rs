//! The extreme rank length test (Myllymäki et al., 2017; Mrkvička et al., 2020),
//! exact but without sorting the curves at each distance.
//!
//! Curves are ordered by their sorted pointwise ranks. The first two keys, a
//! curve's lowest rank and how often it has it, settle nearly every comparison:
//!
//! - [`tails`] finds them for the few most extreme curves, which the envelope
//!   leaves out;
//! - [`sweep`] compares all curves with the observed one's lowest rank;
//! - [`super::contest`] gives full ranks to the few curves that are still level.

use super::contest::{full_ranks, Contest, Context, Key, Row, Target};
use super::passes::{masked_range, summary};
use super::rule::{Curves, Rule};
use super::ties::{self, Group};
use super::{sweep, tails};
use crate::run::job::{Outcome, Progress};
use pulp::{Arch, Simd, WithSimd};

/// Makes tests, reusing its memory.
pub struct Ranker {
    arch: Arch,
    rule: Rule,
    rows: Vec<Row>,
    tails: tails::Tails,
}

impl Ranker {
    pub fn new(arch: Arch, rule: Rule) -> Self {
        Self {
            arch,
            rule,
            rows: Vec::new(),
            tails: tails::Tails::default(),
        }
    }

    /// The p-value. There must be at least one distance.
    pub fn test(&mut self, curves: Curves, progress: &Progress) -> Outcome<f64> {
        self.arch.dispatch(Test(self, curves, progress))
    }

    /// The last test's observed, central, lower and upper value at each distance.
    pub fn envelope(&self) -> impl Iterator<Item = [f64; 4]> + '_ {
        self.rows.iter().map(|row| row.envelope)
    }

    /// One pass while each row is in the cache. Returns the observed curve's key.
    #[inline(always)]
    fn survey<S: Simd>(&mut self, simd: S, curves: Curves, progress: &Progress) -> Outcome<Key> {
        let mut key = Key::UNKNOWN;
        self.rows.clear();
        for row in 0..curves.starts.len() {
            progress.check()?;
            let values = curves.row(row);
            let (low, high, sum) = summary(simd, values);
            let tolerance = ties::tolerance(low, high);
            let observed = Group::around(simd, values, values[0], tolerance);
            key.note(self.rule.alternative.rank(&observed, curves.count));
            self.tails.visit(simd, values, tolerance);
            let central = (sum / curves.count as f64).max(low).min(high);
            self.rows.push(Row {
                tolerance,
                observed,
                envelope: [values[0], central, f64::NEG_INFINITY, f64::INFINITY],
            });
        }
        Ok(key)
    }

    /// Sets the envelope to the range of the curves whose `mask` is 0.
    #[inline(always)]
    fn enclose<S: Simd>(&mut self, simd: S, curves: Curves, mask: &[f64]) {
        let sides = self.rule.alternative.sides();
        for (index, row) in self.rows.iter_mut().enumerate() {
            let values = curves.row(index);
            for side in (0..2).filter(|&side| sides[side]) {
                let edge = match self.tails.outermost(index, side, mask) {
                    Some(curve) => values[curve],
                    None => <[f64; 2]>::from(masked_range(simd, values, mask))[side],
                };
                // An edge tied with the observed value takes that value, so that
                // a plain comparison tells whether the curve is outside.
                let tied = (row.observed.low..=row.observed.high).contains(&edge);
                row.envelope[2 + side] = if tied { row.envelope[0] } else { edge };
            }
        }
    }
}

struct Test<'a>(&'a mut Ranker, Curves<'a>, &'a Progress);

impl WithSimd for Test<'_> {
    type Output = Outcome<f64>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Outcome<f64> {
        let Self(ranker, curves, progress) = self;
        let (Rule { alternative, alpha }, count) = (ranker.rule, curves.count);
        let inside = (((1.0 - alpha) * count as f64 + 1e-9) as usize).clamp(1, count);
        let outside = count - inside;

        ranker.tails.begin(count, outside + 1, alternative);
        let observed = ranker.survey(simd, curves, progress)?;
        let critical = loop {
            if let Some(key) = ranker.tails.critical_key() {
                break key;
            }
            ranker.tails.deepen();
            for (index, row) in ranker.rows.iter().enumerate() {
                progress.check()?;
                ranker.tails.visit(simd, curves.row(index), row.tolerance);
            }
        };
        let context = Context {
            curves,
            rows: &ranker.rows,
            alternative,
            progress,
        };
        let known = ranker.tails.keys();
        let in_tails = known[0] == observed;
        let mut place = if in_tails {
            Contest::new(known, observed, Target::Observed)
        } else {
            let keys = sweep::keys_down_to(simd, context, observed.rank, known)?;
            Contest::new(&keys, observed, Target::Observed)
        };
        let mut edge = Contest::new(known, critical, Target::Position(outside));
        for (contest, in_tails) in [(&mut place, in_tails), (&mut edge, true)] {
            if contest.is_open() && in_tails {
                contest.narrow(ranker.tails.first_ranks(&contest.level));
            }
            if contest.is_open() {
                contest.narrow(full_ranks(simd, context, &contest.level)?);
            }
        }
        let p = (place.ahead.len() + place.level.len()) as f64 / count as f64;
        let mut mask = vec![0.0; count];
        edge.ahead
            .iter()
            .for_each(|&curve| mask[curve] = f64::INFINITY);
        ranker.enclose(simd, curves, &mask);
        Ok(p)
    }
}
