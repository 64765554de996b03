//! Global envelope tests (Myllymäki et al., 2017; Mrkvička et al., 2020) of curves
//! that are all at hand: exact, but without sorting them at each distance.
//!
//! The [`super::tails`] give the ranks of the few most extreme curves, which the
//! envelope leaves out. The area measure takes them as deep as the observed
//! curve. For the extreme rank length, a curve's lowest rank and how often it
//! has it settle nearly every comparison: [`sweep`] compares all curves with the
//! observed one's lowest rank, and [`super::contest`] gives full ranks to the
//! few that are still level. Searches go by [`super::grades`], not by values.

use super::contest::{full_ranks, Contest, Context, Key, Target};
use super::grades::{Grades, Mask};
use super::ledger::Ledger;
use super::row::{Row, Spread};
use super::rule::{Curves, Measure, Rule};
use super::tails::Tails;
use super::ties::Group;
use super::{area, sweep};
use crate::run::job::{Outcome, Progress};
use pulp::{Arch, Simd, WithSimd};

/// Makes tests, reusing its memory.
pub struct Ranker {
    arch: Arch,
    rule: Rule,
    /// The last test's distances.
    pub rows: Vec<Row>,
    /// At each, the values tied with the observed one.
    observed: Vec<Group>,
    grades: Grades,
    tails: Tails,
    ledger: Ledger,
    /// The depth that recent tests turned out to need. It only affects speed.
    habit: usize,
}

impl Ranker {
    pub fn new(arch: Arch, rule: Rule) -> Self {
        Self {
            arch,
            rule,
            rows: Vec::new(),
            observed: Vec::new(),
            grades: Grades::default(),
            tails: Tails::default(),
            ledger: Ledger::new(rule),
            habit: 0,
        }
    }

    /// The p-value. There must be at least one distance.
    pub fn test(&mut self, curves: Curves, progress: &Progress) -> Outcome<f64> {
        self.arch.dispatch(Test(self, curves, progress))
    }

    fn begin(&mut self, count: usize, depth: usize) {
        let length = self.ledger.begin(count, count, depth);
        self.tails.begin(length, self.rule.alternative.sides());
    }

    /// One pass while each row is in the cache. Returns the observed curve's key.
    #[inline(always)]
    fn survey<S: Simd>(
        &mut self,
        simd: S,
        curves: Curves,
        with_tails: bool,
        progress: &Progress,
    ) -> Outcome<Key> {
        let mut key = Key::UNKNOWN;
        self.rows.clear();
        self.observed.clear();
        (self.grades).begin(curves.starts.len(), curves.count, progress)?;
        for index in 0..curves.starts.len() {
            progress.check()?;
            let values = curves.row(index);
            let row = Row::new(values[0], Spread::of(simd, values));
            let ahead = curves.row((index + 1) % curves.starts.len());
            self.grades.push(values, &row, ahead);
            let graded = self.grades.of(index, values, &row);
            let observed = graded.group(simd, 0);
            key.note(self.rule.alternative.rank(&observed, curves.count));
            if with_tails && !self.ledger.skips(&row) {
                self.ledger.note(self.tails.renew(simd, graded), &row);
            }
            self.rows.push(row);
            self.observed.push(observed);
        }
        Ok(key)
    }

    /// Takes the tails deep enough for the envelope, and for the area measure.
    /// Returns the keys of the observed curve and of the envelope's outermost.
    #[inline(always)]
    fn fathom<S: Simd>(
        &mut self,
        simd: S,
        curves: Curves,
        progress: &Progress,
    ) -> Outcome<[Key; 2]> {
        let (count, by_area) = (curves.count, self.rule.measure == Measure::Area);
        let outside = self.rule.outside(count);
        let mut depth = if self.habit > 0 {
            self.habit
        } else {
            outside / 8 + 1
        }
        .min(count);
        self.begin(count, depth);
        let observed = self.survey(simd, curves, !by_area, progress)?;
        let mut next = depth.max(observed.rank as usize / 2);
        let critical = loop {
            if let Some(key) = self.ledger.key_at(outside) {
                break key;
            }
            if !by_area {
                next = 2 * depth;
            }
            depth = next.min(count);
            next = 2 * depth;
            self.begin(count, depth);
            for (index, row) in self.rows.iter().enumerate() {
                progress.check()?;
                if !self.ledger.skips(row) {
                    let graded = self.grades.of(index, curves.row(index), row);
                    self.ledger.note(self.tails.renew(simd, graded), row);
                }
            }
        };
        let used = (critical.rank as usize).div_ceil(2);
        let enough = (used + used / 4 + 1).min(outside + 1);
        self.habit = enough.max(self.habit.saturating_sub(self.habit / 8 + 1));
        Ok([observed, critical])
    }

    /// How many curves are as extreme as the observed one, and which are left out
    /// of the envelope.
    #[inline(always)]
    fn by_rank_length<S: Simd>(
        &self,
        simd: S,
        curves: Curves,
        [observed, critical]: [Key; 2],
        progress: &Progress,
    ) -> Outcome<(usize, Vec<usize>)> {
        let context = Context {
            curves,
            rows: &self.rows,
            grades: &self.grades,
            observed: &self.observed,
            alternative: self.rule.alternative,
            progress,
        };
        let known = self.ledger.keys();
        let in_tails = known[0] == observed;
        let mut place = if in_tails {
            Contest::new(known, observed, Target::Observed)
        } else {
            let keys = sweep::keys_down_to(simd, context, observed.rank, known)?;
            Contest::new(&keys, observed, Target::Observed)
        };
        let outside = self.rule.outside(curves.count);
        let mut edge = Contest::new(known, critical, Target::Position(outside));
        for (contest, in_tails) in [(&mut place, in_tails), (&mut edge, true)] {
            if contest.is_open() && in_tails {
                contest.narrow(self.ledger.first_ranks(&contest.level));
            }
            if contest.is_open() {
                contest.narrow(full_ranks(simd, context, &contest.level)?);
            }
        }
        Ok((place.ahead.len() + place.level.len(), edge.ahead))
    }

    /// Sets the envelope to the range of the curves that are not `left_out`.
    #[inline(always)]
    fn enclose<S: Simd>(&mut self, simd: S, curves: Curves, left_out: &[usize]) {
        let (sides, mut mask) = (self.rule.alternative.sides(), Mask::new(curves.count));
        left_out.iter().for_each(|&curve| mask.hide(curve));
        for (index, (row, observed)) in self.rows.iter_mut().zip(&self.observed).enumerate() {
            let values = curves.row(index);
            for side in (0..2).filter(|&side| sides[side]) {
                let edge = match self.ledger.outermost(index, side, &mask) {
                    Some(curve) => values[curve],
                    None if row.range[0] == row.range[1] => row.range[0],
                    None => {
                        values[(self.grades.of(index, values, row)).outermost(simd, side, &mask)]
                    }
                };
                row.set_edge(side, edge, observed.holds(edge));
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
        let keys = ranker.fathom(simd, curves, progress)?;
        let (as_extreme, left_out) = match ranker.rule.measure {
            Measure::Erl => ranker.by_rank_length(simd, curves, keys, progress)?,
            Measure::Area => {
                let (measures, outside) =
                    (ranker.ledger.areas(), ranker.rule.outside(curves.count));
                (
                    area::as_extreme(&measures),
                    area::ahead_of(&measures, outside),
                )
            }
        };
        ranker.enclose(simd, curves, &left_out);
        Ok(as_extreme as f64 / curves.count as f64)
    }
}
