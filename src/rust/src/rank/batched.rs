//! The tests of [`super::ranker`], for any number of simulations that come in
//! batches. Only the tails are kept, so a new value costs one comparison, and p
//! is exact only while few curves are as extreme as the observed one.
//!
//! Ties can leave the tails without an answer. The batches are then seen again:
//! with longer tails, or with a [`Recount`] for the curves that are undecided.

use super::area;
use super::erl::{Key, Target, TieBreak};
use super::passes::next_down;
use super::recount::{Counts, Recount};
use super::row::{Row, Spread};
use super::rule::{Curves, Measure, Rule};
use super::tail_ranks::TailRanks;
use super::tails::{collect, SIGNS};
use super::ties::{groups, Entry};
use pulp::{Arch, Simd, WithSimd};

/// What is asked of a test.
#[derive(Clone, Copy)]
pub struct Goal {
    pub rule: Rule,
    /// From this many curves as extreme as the observed one on, any larger
    /// number will do.
    pub enough: usize,
    pub envelope: bool,
}

impl Goal {
    /// The tails' length for `count` curves, if none tie.
    pub fn length(self, count: usize) -> usize {
        let outside = if self.envelope {
            self.rule.outside(count)
        } else {
            0
        };
        self.enough.max(outside + 1) + 2
    }
}

/// One distance, over some batches.
#[derive(Clone)]
struct RowTails {
    observed: f64,
    spread: Spread,
    batches: usize,
    tails: [Vec<Entry>; 2],
    /// Nothing above these can enter the tails.
    bounds: [f64; 2],
}

impl RowTails {
    fn trim(&mut self, length: usize) {
        for (tail, bound) in self.tails.iter_mut().zip(&mut self.bounds) {
            if tail.len() > length {
                // More values equal to the last would tell nothing new.
                *bound = next_down(tail.select_nth_unstable_by(length - 1, by_value).1 .0);
                tail.truncate(length);
            }
        }
    }
}

fn by_value(a: &Entry, b: &Entry) -> std::cmp::Ordering {
    a.0.total_cmp(&b.0)
}

/// What one batch adds to a [`Tally`], by row id.
#[derive(Default)]
pub struct BatchTails {
    simulations: usize,
    kept: Vec<(usize, RowTails)>,
    all_counts: Vec<(usize, Vec<Counts>)>,
}

pub struct TestResult {
    pub p: f64,
    pub simulations: usize,
    /// The rows that had a value in every batch, and their ids.
    pub ids: Vec<usize>,
    pub rows: Vec<Row>,
}

/// One test's state between batches.
pub struct Tally {
    goal: Goal,
    length: usize,
    simulations: usize,
    batches: usize,
    kept: Vec<Option<RowTails>>,
    recount: Option<Recount>,
}

impl Tally {
    /// For `count` curves with so many `rows`.
    pub fn new(goal: Goal, count: usize, rows: usize) -> Self {
        Self {
            goal,
            length: goal.length(count),
            simulations: 0,
            batches: 0,
            kept: vec![None; rows],
            recount: None,
        }
    }

    /// Scans a batch, whose rows have these `ids`. `skip` simulations of the
    /// test came before it.
    pub fn scan(&self, arch: Arch, curves: Curves, ids: &[usize], skip: usize) -> BatchTails {
        arch.dispatch(Scan(self, curves, ids, skip as u32))
    }

    /// Batches must be absorbed in their order, which fixes the order of sums.
    pub fn merge(&mut self, scanned: BatchTails) {
        if let Some(recount) = &mut self.recount {
            (scanned.all_counts.iter()).for_each(|(id, seen)| recount.merge(*id, seen));
            return;
        }
        self.simulations += scanned.simulations;
        self.batches += 1;
        for (id, new) in scanned.kept {
            let Some(kept) = &mut self.kept[id] else {
                self.kept[id] = Some(new);
                continue;
            };
            kept.spread = kept.spread.merge(new.spread);
            kept.batches += 1;
            for (tail, new) in kept.tails.iter_mut().zip(new.tails) {
                // Growing step by step would cost as much as the scan.
                tail.reserve_exact((2 * self.length).saturating_sub(tail.len()));
                tail.extend(new);
            }
            if kept
                .tails
                .iter()
                .any(|tail| 2 * tail.len() > 3 * self.length)
            {
                kept.trim(self.length);
            }
        }
    }

    /// Ends a pass over all batches. `None` asks for another.
    pub fn conclude(&mut self) -> Option<TestResult> {
        if self
            .recount
            .as_mut()
            .is_some_and(|recount| !recount.settle())
        {
            return None;
        }
        let mut tails = SortedTails::of(self);
        let mut result = TestResult {
            p: f64::NAN,
            simulations: self.simulations,
            ids: tails.ids.clone(),
            rows: Vec::new(),
        };
        if tails.rows.is_empty() {
            return Some(result);
        }
        match tails.compare(self.goal, self.recount.as_ref()) {
            Ok((as_extreme, left_out)) => {
                result.p = as_extreme as f64 / tails.count as f64;
                tails.set_envelope(&left_out);
                result.rows = tails.rows;
                return Some(result);
            }
            Err(Need::Recount(curves)) => {
                self.recount = Some(Recount::new(curves, self.kept.len()))
            }
            Err(Need::Length) => {
                (self.length, self.simulations, self.batches) = (4 * self.length, 0, 0);
                self.kept.fill(None);
            }
        }
        None
    }
}

struct Scan<'a>(&'a Tally, Curves<'a>, &'a [usize], u32);

impl WithSimd for Scan<'_> {
    type Output = BatchTails;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> BatchTails {
        let Self(tally, curves, ids, skip) = self;
        let mut scanned = BatchTails {
            simulations: curves.count - 1,
            ..BatchTails::default()
        };
        // Every batch starts with the observed curve, which counts in the first.
        let own = usize::from(skip > 0);
        let (first, sides) = (skip + own as u32, tally.goal.rule.alternative.sides());
        let mut spare: [Vec<Entry>; 2] = Default::default();
        for (index, &id) in ids.iter().enumerate() {
            let (all, before) = (curves.row(index), tally.kept[id].as_ref());
            if let (Some(recount), Some(kept)) = (&tally.recount, before) {
                let tolerance = Row::new(kept.observed, kept.spread).tolerance;
                scanned.all_counts.push((
                    id,
                    recount.count_in(simd, id, &all[own..], first, tolerance),
                ));
                continue;
            }
            let open = sides.map(|side| {
                if side {
                    f64::INFINITY
                } else {
                    f64::NEG_INFINITY
                }
            });
            let mut kept = RowTails {
                observed: all[0],
                spread: Spread::of(simd, all),
                batches: 1,
                tails: spare,
                bounds: before.map_or(open, |kept| kept.bounds),
            };
            collect(simd, &all[own..], kept.bounds, &mut kept.tails);
            kept.trim(tally.length);
            let numbered = |tail: &Vec<Entry>| {
                tail.iter()
                    .map(|entry| (entry.0, entry.1 + first))
                    .collect()
            };
            let tails = kept.tails.each_ref().map(numbered);
            spare = std::mem::replace(&mut kept.tails, tails);
            scanned.kept.push((id, kept));
        }
        scanned
    }
}

enum Need {
    Length,
    Recount(Vec<u32>),
}

/// The sorted tails of a whole pass, with their curves numbered anew from 0.
struct SortedTails {
    count: usize,
    ids: Vec<usize>,
    rows: Vec<Row>,
    tails: Vec<[Vec<Entry>; 2]>,
    /// Each curve's number in the test. The observed one is first.
    numbers: Vec<u32>,
}

impl SortedTails {
    fn of(tally: &Tally) -> Self {
        let mut all = Self {
            count: tally.simulations + 1,
            ids: Vec::new(),
            rows: Vec::new(),
            tails: Vec::new(),
            numbers: vec![0],
        };
        for (id, kept) in tally.kept.iter().enumerate() {
            let Some(mut kept) = kept.clone().filter(|kept| kept.batches == tally.batches) else {
                continue;
            };
            kept.trim(tally.length);
            kept.tails
                .iter_mut()
                .for_each(|tail| tail.sort_unstable_by(by_value));
            all.numbers
                .extend(kept.tails.iter().flatten().map(|entry| entry.1));
            all.ids.push(id);
            all.rows.push(Row::new(kept.observed, kept.spread));
            all.tails.push(kept.tails);
        }
        all.numbers.sort_unstable();
        all.numbers.dedup();
        for entry in all.tails.iter_mut().flatten().flatten() {
            entry.1 = all.numbers.partition_point(|&number| number < entry.1) as u32;
        }
        all
    }

    /// The ranks that are certain: a tail's last group may have lost members.
    fn tail_ranks(&self, rule: Rule) -> TailRanks {
        let mut depth = self.count;
        for (tails, row) in self.tails.iter().zip(&self.rows) {
            for tail in tails
                .iter()
                .filter(|tail| (1..self.count).contains(&tail.len()))
            {
                if row.is_flat() {
                    depth = depth.min((self.count - 1) / 2);
                } else if let Some((last, _)) = groups(tail, row.tolerance).last() {
                    depth = depth.min(last.ranks(self.count)[0] as usize / 2 - 1);
                }
            }
        }
        let mut tail_ranks = TailRanks::new(rule);
        tail_ranks.begin(self.count, self.numbers.len(), depth);
        for (tails, row) in self.tails.iter().zip(&self.rows) {
            if !tail_ranks.skips(row) {
                tail_ranks.note(tails, row);
            }
        }
        tail_ranks
    }

    /// How many curves are as extreme as the observed one, and which are left out
    /// of the envelope.
    fn compare(&self, goal: Goal, recount: Option<&Recount>) -> Result<(usize, Vec<usize>), Need> {
        let (rule, tail_ranks) = (goal.rule, self.tail_ranks(goal.rule));
        let (keys, known) = (tail_ranks.keys(), tail_ranks.known().len());
        let outside = if goal.envelope {
            rule.outside(self.count)
        } else {
            0
        };
        let is_ranked = keys[0] != Key::UNKNOWN;
        if !is_ranked && known < goal.enough {
            return Err(Need::Length);
        }
        let critical = tail_ranks.key_at(outside).ok_or(Need::Length)?;
        if rule.measure == Measure::Area {
            let measures = tail_ranks.areas();
            let as_extreme = if is_ranked {
                area::as_extreme(&measures)
            } else {
                known
            };
            return Ok((
                as_extreme,
                tail_ranks.curves(&area::ahead_of(&measures, outside)),
            ));
        }
        let mut for_p = TieBreak::new(keys, keys[0], Target::Observed);
        let mut edge = TieBreak::new(keys, critical, Target::Position(outside));
        let mut undecided = Vec::new();
        for (tie_break, enough) in [(&mut for_p, goal.enough), (&mut edge, usize::MAX)] {
            let open = |tie_break: &TieBreak| tie_break.is_open() && tie_break.ahead.len() < enough;
            if open(tie_break) {
                tie_break.narrow(&tail_ranks.first_ranks(&tie_break.undecided));
            }
            let curves = tail_ranks.curves(&tie_break.undecided);
            let numbers = curves.iter().map(|&curve| self.numbers[curve]);
            match recount {
                _ if !open(tie_break) => {}
                None => undecided.extend(numbers),
                Some(recount) => {
                    let ranks =
                        |number| recount.ranks(number, &self.ids, self.count, rule.alternative);
                    tie_break.narrow(&Vec::from_iter(numbers.flat_map(ranks)));
                }
            }
        }
        if undecided.is_empty() {
            let left_out = tail_ranks.curves(&edge.ahead);
            return Ok((for_p.ahead.len() + for_p.undecided.len(), left_out));
        }
        undecided.sort_unstable();
        undecided.dedup();
        Err(Need::Recount(undecided))
    }

    fn set_envelope(&mut self, left_out: &[usize]) {
        let mut inside = vec![true; self.numbers.len()];
        left_out.iter().for_each(|&curve| inside[curve] = false);
        for (tails, row) in self.tails.iter().zip(&mut self.rows) {
            for (side, tail) in tails.iter().enumerate() {
                if let Some(entry) = tail.iter().find(|entry| inside[entry.1 as usize]) {
                    let edge = SIGNS[side] * entry.0;
                    row.set_edge(side, edge, (edge - row.envelope[0]).abs() <= row.tolerance);
                }
            }
        }
    }
}
