//! Random labelling: whole marks move by permutations that all points share.

use super::drawn::{Drawn, LookUps};
use super::evaluate::STEP;
use super::labellings::{Around, Focal, Inverses, Labellings, PairMarks};
use super::lookup::{Lookup, Marks};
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
            focal: 0,
            around: Around::default(),
            drawn: Drawn::default(),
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
    /// The point in focus and its neighbours, if it keeps its mark.
    focal: u32,
    around: Around,
    drawn: Drawn,
}

impl Fill for Filler<'_> {
    fn focus(&mut self, focal: u32, pairs: &[Pair]) {
        let (null, count) = (self.batch.null, self.batch.count());
        if null.focal == Focal::Stays {
            self.lookup.fix(focal, pairs.len() * count);
            self.focal = focal;
            self.around.set(&null.slots, pairs);
            self.drawn.reset(pairs.len(), count, null.components());
        }
    }

    fn look_ups(&mut self, component: usize, panel: usize) -> Option<LookUps<'_>> {
        if self.batch.count() == 1 {
            return None;
        }
        let (row, drawn) = (self.lookup.row(component)?, &mut self.drawn);
        let (batch, focal, around) = (self.batch, self.focal, &self.around);
        let marks = vectorised(
            batch.null.marks.arch,
            #[inline(always)]
            move || {
                drawn.panel(
                    panel,
                    #[inline(always)]
                    |out| batch.labellings.panel(panel).around(focal, around, out),
                )
            },
        );
        Some(marks.look_ups(0, row))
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
        if filler.batch.count() == 1 {
            return filler.lookup.observed(component, pairs, out);
        }
        let (panel, focal) = (
            filler.batch.labellings.panel(panel),
            filler.batch.null.focal,
        );
        for (pairs, out) in pairs.chunks(STEP).zip(out.chunks_mut(STEP)) {
            let marks = filler.found.find(&panel, focal, pairs);
            filler
                .lookup
                .values(simd, component, marks, panel.columns, out);
        }
    }
}
