//! Global envelope tests (Myllymäki et al., 2017; Mrkvička et al., 2020) of curves
//! that are all in memory. [`super`] gives the steps.

use super::area;
use super::bins::{Bins, Mask};
use super::erl::{full_ranks, Context, Key, Target, TieBreak};
use super::row::{Row, Spread};
use super::rule::{Curves, Measure, Rule};
use super::search::Binned;
use super::sweep::{Sweep, FEW_ROWS};
use super::table::Table;
use super::tail_ranks::TailRanks;
use super::tails::Tails;
use super::ties::Group;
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
    table: Option<Table>,
    bins: Bins,
    tails: Tails,
    tail_ranks: TailRanks,
    /// The depth that recent tests turned out to need. It only affects speed.
    recent_depth: usize,
}

impl Ranker {
    /// The number of `distances` in a component only affects speed.
    pub fn new(arch: Arch, rule: Rule, distances: usize) -> Self {
        Self {
            arch,
            rule,
            rows: Vec::new(),
            observed: Vec::new(),
            table: Table::new(rule, distances),
            bins: Bins::default(),
            tails: Tails::default(),
            tail_ranks: TailRanks::new(rule),
            recent_depth: 0,
        }
    }

    /// The p-value. There must be at least one distance.
    pub fn test(&mut self, curves: Curves, progress: &Progress) -> Outcome<f64> {
        self.arch.dispatch(Test(self, curves, progress))
    }

    fn begin(&mut self, count: usize, depth: usize) {
        let length = self.tail_ranks.begin(count, count, depth);
        self.tails.begin(length, self.rule.alternative.sides());
    }

    /// One pass while each row is in the cache. Returns the observed curve's key.
    #[inline(always)]
    fn first_pass<S: Simd>(
        &mut self,
        simd: S,
        curves: Curves,
        progress: &Progress,
    ) -> Outcome<Key> {
        let mut key = Key::UNKNOWN;
        self.rows.clear();
        self.observed.clear();
        (self.bins).begin(curves.starts.len(), curves.count, progress)?;
        for index in 0..curves.starts.len() {
            progress.check()?;
            let values = curves.row(index);
            let row = Row::new(values[0], Spread::of(simd, values));
            let ahead = curves.row((index + 1) % curves.starts.len());
            self.bins.push(values, &row, ahead);
            let binned = Binned::new(&self.bins, index, values, &row);
            let observed = binned.group(simd, 0);
            key.note(self.rule.alternative.rank(&observed, curves.count));
            if !self.tail_ranks.skips(&row) {
                self.tail_ranks.note(self.tails.renew(simd, binned), &row);
            }
            self.rows.push(row);
            self.observed.push(observed);
        }
        Ok(key)
    }

    /// Takes the tails deep enough for the envelope. Returns the keys of the
    /// observed curve and of the envelope's outermost.
    #[inline(always)]
    fn find_tails<S: Simd>(
        &mut self,
        simd: S,
        curves: Curves,
        progress: &Progress,
    ) -> Outcome<[Key; 2]> {
        let count = curves.count;
        let outside = self.rule.outside(count);
        let mut depth = if self.recent_depth > 0 {
            self.recent_depth
        } else {
            outside / 8 + 1
        }
        .min(count);
        self.begin(count, depth);
        let observed = self.first_pass(simd, curves, progress)?;
        // Continuous ranks have rules of their own at the far end of a side.
        let sides = self
            .rule
            .alternative
            .sides()
            .iter()
            .filter(|&&side| side)
            .count();
        let level = observed.rank as usize / 2;
        let needs_all = self.rule.measure == Measure::Area && level + 2 >= count / sides;
        let least = if needs_all { level.min(count) } else { 0 };
        let critical = loop {
            if let Some(key) = self.tail_ranks.key_at(outside).filter(|_| depth >= least) {
                break key;
            }
            depth = (2 * depth).clamp(least, count);
            self.begin(count, depth);
            for (index, row) in self.rows.iter().enumerate() {
                progress.check()?;
                if !self.tail_ranks.skips(row) {
                    let binned = Binned::new(&self.bins, index, curves.row(index), row);
                    self.tail_ranks.note(self.tails.renew(simd, binned), row);
                }
            }
        };
        let used = (critical.rank as usize).div_ceil(2);
        let enough = (used + used / 4 + 1).min(outside + 1).max(used);
        self.recent_depth = enough.max(self.recent_depth.saturating_sub(self.recent_depth / 8 + 1));
        Ok([observed, critical])
    }

    fn context<'a>(&'a self, curves: Curves<'a>, progress: &'a Progress) -> Context<'a> {
        Context {
            curves,
            rows: &self.rows,
            bins: &self.bins,
            observed: &self.observed,
            alternative: self.rule.alternative,
            progress,
        }
    }

    /// How many curves are as extreme as the observed one, and the slots of those
    /// left out of the envelope.
    #[inline(always)]
    fn by_rank_length<S: Simd>(
        &self,
        simd: S,
        context: Context,
        [observed, critical]: [Key; 2],
    ) -> Outcome<(usize, Vec<usize>)> {
        let (tails, known) = (&self.tail_ranks, self.tail_ranks.keys());
        let in_tails = known[0] == observed;
        let (ahead, mut for_p) = if in_tails {
            (0, TieBreak::new(known, observed, Target::Observed))
        } else {
            let level = [observed.rank; 2];
            Sweep::run(simd, context, level, tails.below(level[0]))?.by_times(simd, context)
        };
        let outside = self.rule.outside(context.curves.count);
        let mut edge = TieBreak::new(known, critical, Target::Position(outside));
        for (tie_break, in_tails) in [(&mut for_p, in_tails), (&mut edge, true)] {
            // With few distances, a curve is seldom in a second tail.
            if tie_break.is_open() && in_tails && context.rows.len() > FEW_ROWS {
                tie_break.narrow(&tails.first_ranks(&tie_break.undecided));
            }
            if tie_break.is_open() {
                let curves = if in_tails {
                    tails.curves(&tie_break.undecided)
                } else {
                    tie_break.undecided.clone()
                };
                tie_break.narrow(&full_ranks(simd, context, &curves)?);
            }
        }
        Ok((
            ahead + for_p.ahead.len() + for_p.undecided.len(),
            edge.ahead,
        ))
    }

    /// The same by the area measure.
    #[inline(always)]
    fn by_area<S: Simd>(
        &self,
        simd: S,
        context: Context,
        observed: Key,
    ) -> Outcome<(usize, Vec<usize>)> {
        let (tails, measures) = (&self.tail_ranks, self.tail_ranks.areas());
        let as_extreme = if tails.keys()[0] != Key::UNKNOWN {
            area::as_extreme(&measures)
        } else {
            // Both of these doubled ranks round up to the same continuous one.
            let level = [observed.rank & !1, observed.rank | 1];
            Sweep::run(simd, context, level, tails.below(level[0]))?.by_area(simd, context)
        };
        let outside = self.rule.outside(context.curves.count);
        Ok((as_extreme, area::ahead_of(&measures, outside)))
    }

    /// Sets the envelope to the range of the curves that are not `left_out`.
    #[inline(always)]
    fn set_envelope<S: Simd>(&mut self, simd: S, curves: Curves, left_out: &[usize]) {
        let (sides, mut mask) = (self.rule.alternative.sides(), Mask::new(curves.count));
        left_out.iter().for_each(|&curve| mask.hide(curve));
        for (index, (row, observed)) in self.rows.iter_mut().zip(&self.observed).enumerate() {
            let values = curves.row(index);
            for side in (0..2).filter(|&side| sides[side]) {
                let edge = match self.tail_ranks.outermost(index, side, &mask) {
                    Some(curve) => values[curve],
                    None if row.range[0] == row.range[1] => row.range[0],
                    None => {
                        values[(Binned::new(&self.bins, index, values, row))
                            .outermost(simd, side, &mask)]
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
        if let Some(table) = ranker.table.as_mut().filter(|_| Table::takes::<S>(curves)) {
            let as_extreme = table.test(simd, ranker.rule, curves, &mut ranker.rows);
            return Ok(as_extreme as f64 / curves.count as f64);
        }
        let keys = ranker.find_tails(simd, curves, progress)?;
        let context = ranker.context(curves, progress);
        let (as_extreme, left_out) = match ranker.rule.measure {
            Measure::Erl => ranker.by_rank_length(simd, context, keys)?,
            Measure::Area => ranker.by_area(simd, context, keys[0])?,
        };
        let left_out = ranker.tail_ranks.curves(&left_out);
        ranker.set_envelope(simd, curves, &left_out);
        Ok(as_extreme as f64 / curves.count as f64)
    }
}
