//! The arithmetic of a formula, which all nulls share.
//!
//! A few pairs at a time go through three tight loops: find the marks, fetch
//! their numbers, do the arithmetic. Fused into one, the cache misses of the
//! first and the scalar loads of the second would stall the rest.

use crate::marks::component::{Formula, PerMark};
use crate::marks::pair_function::WithFormula;
use crate::run::simd::{Lanes, PANEL};

/// The most pairs in one chunk.
pub const STEP: usize = 16;

/// A term's numbers, with a row for each pair.
#[repr(align(64))]
pub struct Scratch {
    pub a: [Lanes<f64>; STEP],
    pub b: [Lanes<f64>; STEP],
    factor: [Lanes<f64>; STEP],
}

impl Scratch {
    pub fn new() -> Box<Self> {
        let numbers = [[1.0; PANEL]; STEP];
        Box::new(Self {
            a: numbers,
            b: numbers,
            factor: numbers,
        })
    }
}

/// One chunk of pairs.
pub struct PairChunk<'a> {
    pub formula: &'a Formula,
    /// Whose weights each focal point has: one row if the pairs share it.
    pub own: &'a [Lanes<u32>],
    pub columns: usize,
    pub scratch: &'a mut Scratch,
    pub out: &'a mut [Lanes<f64>],
}

impl PairChunk<'_> {
    /// `fetch` puts a term's `a` in the scratch, for each row of `own`, and its
    /// `b`, for each pair. It must be `#[inline(always)]`.
    #[inline(always)]
    pub fn evaluate(self, fetch: impl FnMut(usize, &mut Scratch)) {
        self.formula.function.apply((self, fetch));
    }
}

impl<F: FnMut(usize, &mut Scratch)> WithFormula for (PairChunk<'_>, F) {
    #[inline(always)]
    fn run(self, t: impl Fn(f64, f64) -> f64) {
        let (
            PairChunk {
                formula,
                own,
                columns,
                scratch,
                out,
            },
            mut fetch,
        ) = self;
        let rows = per_mark(&formula.offset, own, columns, &mut scratch.factor);
        for (pair, out) in out.iter_mut().enumerate() {
            *out = scratch.factor[pair.min(rows - 1)];
        }
        for (index, term) in formula.terms.iter().enumerate() {
            let rows = per_mark(&term.weight, own, columns, &mut scratch.factor);
            fetch(index, scratch);
            for (pair, (out, b)) in out.iter_mut().zip(&scratch.b).enumerate() {
                let weight = &scratch.factor[pair.min(rows - 1)];
                add_term(&t, weight, &scratch.a[pair.min(own.len() - 1)], b, out);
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
fn per_mark(
    numbers: &PerMark,
    marks: &[Lanes<u32>],
    columns: usize,
    out: &mut [Lanes<f64>],
) -> usize {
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
