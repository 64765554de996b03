//! Random labelling: whole marks move by permutations that all points share.

use super::evaluate::STEP;
use super::labellings::{Focal, Inverses, Labellings, PairMarks};
use super::lookup::{look_up, Lookup, Marks};
use super::null::{Batch, Fill, Null, Number, Patterns, TermAt};
use super::permutation::Source;
use crate::run::job::{Outcome, Progress};
use crate::run::simd::{vectorised, Lanes};
use crate::space::pair::Pair;
use crate::space::search::Slots;
use pulp::{Simd, WithSimd};
use std::ops::Range;

pub struct Relabelling {
    pub marks: Marks,
    pub slots: Slots,
    pub source: Source,
    pub focal: Focal,
}

impl Null for Relabelling {
    fn components(&self) -> usize {
        self.marks.components.len()
    }

    fn is_symmetric(&self) -> bool {
        self.marks.is_symmetric()
    }

    fn draw(&self, numbers: Range<usize>, progress: &Progress) -> Outcome<Box<dyn Batch + '_>> {
        let labellings = Labellings::new(&self.slots, &self.source, numbers, progress)?;
        Ok(Box::new(Relabelled {
            null: self,
            inverses: Inverses::new(labellings.count),
            labellings,
        }))
    }
}

struct Relabelled<'a> {
    null: &'a Relabelling,
    labellings: Labellings,
    inverses: Inverses,
}

impl Batch for Relabelled<'_> {
    fn count(&self) -> usize {
        self.labellings.count
    }

    fn filler(&self) -> Box<dyn Fill + '_> {
        Box::new(Filler {
            batch: self,
            lookup: Lookup::new(&self.null.marks),
            found: PairMarks::new(),
            turns: Vec::new(),
        })
    }

    fn patterns(&self) -> Option<&dyn Patterns> {
        Some(self)
    }
}

impl Relabelled<'_> {
    fn of_marks(&self, at: TermAt, number: Number, marks: Lanes<u32>) -> Lanes<f64> {
        let term = &self.null.marks.components[at.component].terms()[at.term];
        marks.map(|mark| number.of(term, mark as usize))
    }
}

impl Patterns for Relabelled<'_> {
    fn terms(&self, component: usize) -> usize {
        self.null.marks.components[component].terms().len()
    }

    fn numbers(&self, at: TermAt, number: Number, point: u32) -> Lanes<f64> {
        self.of_marks(at, number, *self.labellings.panel(at.panel).marks(point))
    }

    fn focal_numbers(&self, at: TermAt, number: Number, focal: u32) -> Lanes<f64> {
        let panel = self.labellings.panel(at.panel);
        self.of_marks(at, number, self.null.focal.focal_marks(&panel, focal))
    }

    fn partners(&self, panel: usize, focal: u32) -> Outcome<Option<Lanes<u32>>> {
        (self.null.focal == Focal::Stays)
            .then(|| self.inverses.of(&self.labellings, panel, focal))
            .transpose()
    }
}

struct Filler<'a> {
    batch: &'a Relabelled<'a>,
    lookup: Lookup<'a>,
    found: Box<PairMarks>,
    /// The slot and the number of each pair in focus, by slot.
    turns: Vec<(u32, u32)>,
}

impl Fill for Filler<'_> {
    fn focus(&mut self, focal: u32, pairs: &[Pair]) {
        let (null, count) = (self.batch.null, self.batch.count());
        self.turns.clear();
        if null.focal == Focal::Stays {
            self.lookup.fix(focal, pairs.len() * count);
            if count > 1 {
                let slots = pairs.iter().map(|pair| null.slots[pair.neighbour as usize]);
                self.turns.extend(slots.zip(0..));
                self.turns.sort_unstable_by_key(|turn| turn.0);
            }
        }
    }

    fn fill_focus(
        &mut self,
        component: usize,
        panel: usize,
        pairs: &[Pair],
        out: &mut [Lanes<f64>],
    ) {
        let (false, Some(row)) = (self.turns.is_empty(), self.lookup.row(component)) else {
            return self.fill(component, panel, pairs, out);
        };
        let (panel, focal) = (self.batch.labellings.panel(panel), pairs[0].focal);
        let (turns, spare) = (&self.turns, panel.marks(focal));
        vectorised(
            self.batch.null.marks.arch,
            #[inline(always)]
            || {
                for &(slot, pair) in turns {
                    panel.prefetch_next(slot);
                    let (marks, out) = (&panel.table[slot as usize].0, &mut out[pair as usize]);
                    look_up(row, marks, out);
                    if marks.iter().fold(false, |any, &mark| any | (mark == focal)) {
                        for lane in (0..marks.len()).filter(|&lane| marks[lane] == focal) {
                            out[lane] = row[spare[lane] as usize];
                        }
                    }
                }
            },
        );
    }

    fn fill(&mut self, component: usize, panel: usize, pairs: &[Pair], out: &mut [Lanes<f64>]) {
        let arch = self.batch.null.marks.arch;
        arch.dispatch(Run(self, component, panel, pairs, out));
    }
}

struct Run<'a, 'b>(
    &'a mut Filler<'b>,
    usize,
    usize,
    &'a [Pair],
    &'a mut [Lanes<f64>],
);

impl WithSimd for Run<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self(filler, component, panel, pairs, out) = self;
        let (panel, focal) = (
            filler.batch.labellings.panel(panel),
            filler.batch.null.focal,
        );
        for (pairs, out) in pairs.chunks(STEP).zip(out.chunks_mut(STEP)) {
            let marks = filler.found.find(simd, &panel, focal, pairs);
            filler.lookup.values(component, marks, panel.columns, out);
        }
    }
}
