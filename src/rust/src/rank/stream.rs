//! The tests of [`super::ranker`], for any number of simulations that come in
//! batches. Only the tails are kept, so a new value costs one comparison, and p
//! is exact only while few curves are as extreme as the observed one.
//!
//! Ties can leave the tails without an answer. The batches are then seen again:
//! with longer tails, or with [`Probes`] for the curves that are level.

use super::area;
use super::contest::{Contest, Key, Target};
use super::ledger::Ledger;
use super::passes::next_down;
use super::probe::{Probes, Sighting};
use super::row::{Row, Spread};
use super::rule::{Curves, Measure, Rule};
use super::tails::{collect, SIGNS};
use super::ties::{groups, Entry};
use pulp::{Arch, Simd, WithSimd};

/// What is asked of a test.
#[derive(Clone, Copy)]
pub struct Quest {
    pub rule: Rule,
    /// From this many curves as extreme as the observed one on, any larger
    /// number will do.
    pub enough: usize,
    pub envelope: bool,
}

impl Quest {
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
struct Kept {
    observed: f64,
    spread: Spread,
    batches: usize,
    tails: [Vec<Entry>; 2],
    /// Nothing above these can enter the tails.
    bounds: [f64; 2],
}

impl Kept {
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

/// What one batch adds to a [`Tally`], by place.
#[derive(Default)]
pub struct Sifted {
    simulations: usize,
    kept: Vec<(usize, Kept)>,
    sightings: Vec<(usize, Vec<Sighting>)>,
}

pub struct Verdict {
    pub p: f64,
    pub simulations: usize,
    /// The places that had a value in every batch, and their rows.
    pub places: Vec<usize>,
    pub rows: Vec<Row>,
}

/// One test's state between batches.
pub struct Tally {
    quest: Quest,
    length: usize,
    simulations: usize,
    batches: usize,
    kept: Vec<Option<Kept>>,
    probes: Option<Probes>,
}

impl Tally {
    /// For `count` curves with so many `places`.
    pub fn new(quest: Quest, count: usize, places: usize) -> Self {
        Self {
            quest,
            length: quest.length(count),
            simulations: 0,
            batches: 0,
            kept: vec![None; places],
            probes: None,
        }
    }

    /// Sifts a batch, whose rows have these `places`. `skip` simulations of the
    /// test came before it.
    pub fn sift(&self, arch: Arch, curves: Curves, places: &[usize], skip: usize) -> Sifted {
        arch.dispatch(Sift(self, curves, places, skip as u32))
    }

    /// Batches must be absorbed in their order, which fixes the order of sums.
    pub fn absorb(&mut self, sifted: Sifted) {
        if let Some(probes) = &mut self.probes {
            (sifted.sightings.iter()).for_each(|(place, seen)| probes.absorb(*place, seen));
            return;
        }
        self.simulations += sifted.simulations;
        self.batches += 1;
        for (place, new) in sifted.kept {
            let Some(kept) = &mut self.kept[place] else {
                self.kept[place] = Some(new);
                continue;
            };
            kept.spread = kept.spread.merge(new.spread);
            kept.batches += 1;
            for (tail, new) in kept.tails.iter_mut().zip(new.tails) {
                // Growing step by step would cost as much as the sifting.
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
    pub fn conclude(&mut self) -> Option<Verdict> {
        if self.probes.as_mut().is_some_and(|probes| !probes.settle()) {
            return None;
        }
        let mut tails = Gathered::of(self);
        let mut verdict = Verdict {
            p: f64::NAN,
            simulations: self.simulations,
            places: tails.places.clone(),
            rows: Vec::new(),
        };
        if tails.rows.is_empty() {
            return Some(verdict);
        }
        match tails.judge(self.quest, self.probes.as_ref()) {
            Ok((as_extreme, left_out)) => {
                verdict.p = as_extreme as f64 / tails.count as f64;
                tails.enclose(&left_out);
                verdict.rows = tails.rows;
                return Some(verdict);
            }
            Err(Need::Probes(curves)) => self.probes = Some(Probes::new(curves, self.kept.len())),
            Err(Need::Length) => {
                (self.length, self.simulations, self.batches) = (4 * self.length, 0, 0);
                self.kept.fill(None);
            }
        }
        None
    }
}

struct Sift<'a>(&'a Tally, Curves<'a>, &'a [usize], u32);

impl WithSimd for Sift<'_> {
    type Output = Sifted;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Sifted {
        let Self(tally, curves, places, skip) = self;
        let mut sifted = Sifted {
            simulations: curves.count - 1,
            ..Sifted::default()
        };
        // Every batch starts with the observed curve, which counts in the first.
        let own = usize::from(skip > 0);
        let (first, sides) = (skip + own as u32, tally.quest.rule.alternative.sides());
        let mut spare: [Vec<Entry>; 2] = Default::default();
        for (index, &place) in places.iter().enumerate() {
            let (all, before) = (curves.row(index), tally.kept[place].as_ref());
            if let (Some(probes), Some(kept)) = (&tally.probes, before) {
                let tolerance = Row::new(kept.observed, kept.spread).tolerance;
                sifted.sightings.push((
                    place,
                    probes.look(simd, place, &all[own..], first, tolerance),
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
            let mut kept = Kept {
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
            sifted.kept.push((place, kept));
        }
        sifted
    }
}

enum Need {
    Length,
    Probes(Vec<u32>),
}

/// The sorted tails of a whole pass, with their curves numbered anew from 0.
struct Gathered {
    count: usize,
    places: Vec<usize>,
    rows: Vec<Row>,
    tails: Vec<[Vec<Entry>; 2]>,
    /// Each curve's number in the test. The observed one is first.
    numbers: Vec<u32>,
}

impl Gathered {
    fn of(tally: &Tally) -> Self {
        let mut all = Self {
            count: tally.simulations + 1,
            places: Vec::new(),
            rows: Vec::new(),
            tails: Vec::new(),
            numbers: vec![0],
        };
        for (place, kept) in tally.kept.iter().enumerate() {
            let Some(mut kept) = kept.clone().filter(|kept| kept.batches == tally.batches) else {
                continue;
            };
            kept.trim(tally.length);
            kept.tails
                .iter_mut()
                .for_each(|tail| tail.sort_unstable_by(by_value));
            all.numbers
                .extend(kept.tails.iter().flatten().map(|entry| entry.1));
            all.places.push(place);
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
    fn ledger(&self, rule: Rule) -> Ledger {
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
        let mut ledger = Ledger::new(rule);
        ledger.begin(self.count, self.numbers.len(), depth);
        for (tails, row) in self.tails.iter().zip(&self.rows) {
            if !ledger.skips(row) {
                ledger.note(tails, row);
            }
        }
        ledger
    }

    /// How many curves are as extreme as the observed one, and which are left out
    /// of the envelope.
    fn judge(&self, quest: Quest, probes: Option<&Probes>) -> Result<(usize, Vec<usize>), Need> {
        let (rule, ledger) = (quest.rule, self.ledger(quest.rule));
        let (keys, known) = (ledger.keys(), ledger.known().len());
        let outside = if quest.envelope {
            rule.outside(self.count)
        } else {
            0
        };
        let placed = keys[0] != Key::UNKNOWN;
        if !placed && known < quest.enough {
            return Err(Need::Length);
        }
        let critical = ledger.key_at(outside).ok_or(Need::Length)?;
        if rule.measure == Measure::Area {
            let measures = ledger.areas();
            let as_extreme = if placed {
                area::as_extreme(&measures)
            } else {
                known
            };
            return Ok((as_extreme, area::ahead_of(&measures, outside)));
        }
        let mut place = Contest::new(keys, keys[0], Target::Observed);
        let mut edge = Contest::new(keys, critical, Target::Position(outside));
        let mut level = Vec::new();
        for (contest, enough) in [(&mut place, quest.enough), (&mut edge, usize::MAX)] {
            let open = |contest: &Contest| contest.is_open() && contest.ahead.len() < enough;
            if open(contest) {
                contest.narrow(ledger.first_ranks(&contest.level));
            }
            let numbers = contest.level.iter().map(|&curve| self.numbers[curve]);
            match probes {
                _ if !open(contest) => {}
                None => level.extend(numbers),
                Some(probes) => {
                    let ranks =
                        |number| probes.ranks(number, &self.places, self.count, rule.alternative);
                    contest.narrow(numbers.map(ranks).collect());
                }
            }
        }
        if level.is_empty() {
            return Ok((place.ahead.len() + place.level.len(), edge.ahead));
        }
        level.sort_unstable();
        level.dedup();
        Err(Need::Probes(level))
    }

    fn enclose(&mut self, left_out: &[usize]) {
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
