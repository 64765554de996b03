//! Fills a panel of T: the value of each pair under each labelling.
//!
//! A few pairs at a time go through three tight loops: find the marks, fetch
//! their numbers, do the arithmetic. Fused into one, the cache misses of the
//! first and the scalar loads of the second would stall the rest.

use crate::component::{Component, Formula, PerMark};
use crate::neighbourhood::Pair;
use crate::pair_function::WithFormula;
use crate::permutation::{Null, Panel};
use crate::simd::{Lanes, PANEL};
use pulp::{Arch, Simd, WithSimd};

const STEP: usize = 16;

/// Where pair values come from.
#[derive(Clone, Copy)]
pub enum Values<'a> {
    Component(&'a Component),
    /// `value(j, l)` for every `l`, where the focal point always has mark `j`.
    Row(&'a [f64]),
}

/// One thread's means of filling panels.
pub struct Filler {
    arch: Arch,
    null: Null,
    scratch: Box<Scratch>,
}

#[repr(align(64))]
struct Scratch {
    own: [Lanes<u32>; STEP],
    theirs: [Lanes<u32>; STEP],
    a: [Lanes<f64>; STEP],
    b: [Lanes<f64>; STEP],
    factor: [Lanes<f64>; STEP],
}

impl Filler {
    pub fn new(arch: Arch, null: Null) -> Self {
        let (marks, numbers) = ([[0; PANEL]; STEP], [[1.0; PANEL]; STEP]);
        let scratch = Box::new(Scratch {
            own: marks,
            theirs: marks,
            a: numbers,
            b: numbers,
            factor: numbers,
        });
        Self {
            arch,
            null,
            scratch,
        }
    }

    /// Lanes beyond the panel's columns are left unspecified.
    pub fn fill(&mut self, values: Values, panel: Panel, pairs: &[Pair], out: &mut [Lanes<f64>]) {
        self.arch.dispatch(Fill {
            filler: self,
            values,
            panel,
            pairs,
            out,
        });
    }
}

struct Fill<'a> {
    filler: &'a mut Filler,
    values: Values<'a>,
    panel: Panel<'a>,
    pairs: &'a [Pair],
    out: &'a mut [Lanes<f64>],
}

impl WithSimd for Fill<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let (panel, null, scratch) = (&self.panel, self.filler.null, &mut *self.filler.scratch);
        let columns = panel.columns;
        for (pairs, out) in self.pairs.chunks(STEP).zip(self.out.chunks_mut(STEP)) {
            for ((pair, own), theirs) in pairs.iter().zip(&mut scratch.own).zip(&mut scratch.theirs)
            {
                *own = null.focal_marks(panel, pair.focal);
                null.neighbour_marks(simd, panel, pair, theirs);
                panel.prefetch_next(pair.neighbour);
            }
            match self.values {
                Values::Row(row) => gather(row, &scratch.theirs, columns, out),
                Values::Component(Component::Table { values, .. }) => {
                    let (n, own) = (panel.points as u32, scratch.own.as_flattened());
                    let cells = scratch.theirs[..pairs.len()].as_flattened_mut();
                    cells
                        .iter_mut()
                        .zip(own)
                        .for_each(|(cell, own)| *cell += own * n);
                    gather(values, &scratch.theirs, columns, out);
                }
                Values::Component(Component::Formula(formula)) => {
                    let one_focal = pairs.iter().all(|pair| pair.focal == pairs[0].focal);
                    let owners = if one_focal { 1 } else { pairs.len() };
                    formula.function.apply(Evaluate {
                        formula,
                        scratch,
                        owners,
                        columns,
                        out,
                    });
                }
            }
        }
    }
}

/// `out[pair][lane] = values[marks[pair][lane]]`, by plain loads, which beat the
/// gather instructions.
#[inline(never)]
pub fn gather(values: &[f64], marks: &[Lanes<u32>], columns: usize, out: &mut [Lanes<f64>]) {
    for (out, marks) in out.iter_mut().zip(marks) {
        let lanes = out.iter_mut().zip(marks);
        if columns == 1 {
            lanes
                .take(1)
                .for_each(|(out, &mark)| *out = values[mark as usize]);
        } else {
            lanes.for_each(|(out, &mark)| *out = values[mark as usize]);
        }
    }
}

struct Evaluate<'a> {
    formula: &'a Formula,
    scratch: &'a mut Scratch,
    /// 1 if the pairs share their focal point, else their number.
    owners: usize,
    columns: usize,
    out: &'a mut [Lanes<f64>],
}

impl WithFormula for Evaluate<'_> {
    #[inline(always)]
    fn run(self, t: impl Fn(f64, f64) -> f64) {
        let Self {
            formula,
            scratch,
            owners,
            columns,
            out,
        } = self;
        let Scratch {
            own,
            theirs,
            a,
            b,
            factor,
        } = scratch;
        let rows = fetch(&formula.offset, &own[..owners], columns, factor);
        for (pair, out) in out.iter_mut().enumerate() {
            *out = factor[pair.min(rows - 1)];
        }
        for term in &formula.terms {
            let rows = fetch(&term.weight, &own[..owners], columns, factor);
            gather(&term.a, own, columns, &mut a[..owners]);
            gather(&term.b, theirs, columns, &mut b[..out.len()]);
            for (pair, (out, b)) in out.iter_mut().zip(&*b).enumerate() {
                add_term(
                    &t,
                    &factor[pair.min(rows - 1)],
                    &a[pair.min(owners - 1)],
                    b,
                    out,
                );
            }
        }
    }
}

#[inline(always)]
fn add_term(
    t: &impl Fn(f64, f64) -> f64,
    weight: &Lanes<f64>,
    a: &Lanes<f64>,
    b: &Lanes<f64>,
    out: &mut Lanes<f64>,
) {
    let mut sums = *out;
    for lane in 0..PANEL {
        sums[lane] += weight[lane] * t(a[lane], b[lane]);
    }
    *out = sums;
}

/// Puts the numbers of `marks` in `out`, and returns how many rows that took.
#[inline(always)]
fn fetch(numbers: &PerMark, marks: &[Lanes<u32>], columns: usize, out: &mut [Lanes<f64>]) -> usize {
    match numbers {
        PerMark::Same(value) => {
            out[0] = [*value; PANEL];
            1
        }
        PerMark::Each(values) => {
            gather(values, marks, columns, out);
            marks.len()
        }
    }
}
