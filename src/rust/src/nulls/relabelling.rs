//! Random labelling: whole marks move by permutations that all points share.

use super::evaluate::STEP;
use super::labellings::{Around, Focal, Inverses, Labellings, PairMarks, Panel};
use super::lookup::{look_up, look_up_together, Lookup, Marks};
use super::null::{Batch, Fill, Null, Number, Patterns, TermAt};
use super::permutation::Source;
use crate::run::job::{Outcome, Progress};
use crate::run::simd::{vectorised, Lanes, PANEL, SLICE};
use crate::space::pair::Pair;
use crate::space::search::Slots;
use pulp::{as_arrays, as_arrays_mut, Simd, WithSimd};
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
}

impl Fill for Filler<'_> {
    fn focus(&mut self, focal: u32, pairs: &[Pair]) {
        let (null, count) = (self.batch.null, self.batch.count());
        if null.focal == Focal::Stays {
            self.lookup.fix(focal, pairs.len() * count);
            self.focal = focal;
            self.around.set(&null.slots, pairs);
        }
    }

    fn fill_focus(
        &mut self,
        component: usize,
        panel: usize,
        pairs: &[Pair],
        out: &mut [Lanes<f64>],
    ) {
        let arch = self.batch.null.marks.arch;
        arch.dispatch(Run(self, component, panel, pairs, out, true));
    }

    fn fill_together(&mut self, first: usize, column: usize, out: &mut [Lanes<f64>]) -> bool {
        let Some(rows) = self.lookup.rows(first) else {
            return false;
        };
        let (panel, focal) = (self.batch.labellings.panel(column / PANEL), self.focal);
        let slice = column % PANEL / SLICE;
        let spare = as_arrays::<SLICE, _>(panel.marks(focal)).0[slice];
        vectorised(
            self.batch.null.marks.arch,
            #[inline(always)]
            || {
                for (out, marks) in out.iter_mut().zip(panel.around(&self.around)) {
                    let marks = &as_arrays(marks).0[slice];
                    look_up_together(rows, marks, out);
                    exchange(rows, marks, focal, &spare, as_arrays_mut(out).0);
                }
            },
        );
        true
    }

    fn fill(&mut self, component: usize, panel: usize, pairs: &[Pair], out: &mut [Lanes<f64>]) {
        let arch = self.batch.null.marks.arch;
        arch.dispatch(Run(self, component, panel, pairs, out, false));
    }
}

/// The arguments of a fill, and whether the pairs are those in focus.
struct Run<'a, 'b>(
    &'a mut Filler<'b>,
    usize,
    usize,
    &'a [Pair],
    &'a mut [Lanes<f64>],
    bool,
);

impl WithSimd for Run<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self(filler, component, panel, pairs, out, in_focus) = self;
        if filler.batch.count() == 1 {
            return filler.lookup.observed(component, pairs, out);
        }
        let (panel, focal) = (
            filler.batch.labellings.panel(panel),
            filler.batch.null.focal,
        );
        if let (true, Some(row), [first, ..]) = (in_focus, filler.lookup.row(component), pairs) {
            return at_focal(simd, row, &panel, first.focal, &filler.around, out);
        }
        for (pairs, out) in pairs.chunks(STEP).zip(out.chunks_mut(STEP)) {
            let marks = filler.found.find(simd, &panel, focal, pairs);
            filler
                .lookup
                .values(simd, component, marks, panel.columns, out);
        }
    }
}

/// The values of a `focal` point that keeps its mark, from that mark's `row`.
#[inline(always)]
fn at_focal<S: Simd>(
    simd: S,
    row: &[f64],
    panel: &Panel,
    focal: u32,
    around: &Around,
    out: &mut [Lanes<f64>],
) {
    let spare = panel.marks(focal);
    for (out, marks) in out.iter_mut().zip(panel.around(around)) {
        look_up(simd, row, marks, out);
        exchange(row, marks, focal, spare, out);
    }
}

/// Where a neighbour drew the `focal` mark, it gets that point's `spare` draw.
#[inline(always)]
fn exchange<T: Copy, const N: usize>(
    row: &[T],
    marks: &[u32; N],
    focal: u32,
    spare: &[u32; N],
    out: &mut [T],
) {
    if marks.iter().fold(false, |any, &mark| any | (mark == focal)) {
        for lane in (0..N).filter(|&lane| marks[lane] == focal) {
            out[lane] = row[spare[lane] as usize];
        }
    }
}
