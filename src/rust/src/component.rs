//! The pair values T of one component: one curve's worth of marks.
//!
//! Every statistic and kind of mark has the same form. For a focal point with
//! mark `j` and a neighbour with mark `l`,
//!
//! ```text
//! value(j, l) = offset[j] + Σ weight[j] · t(a[j], b[l])
//! ```
//!
//! The sum has one term for a real mark or a part, one for each coordinate of a
//! whole composition, and one for each sample of a curve. Normalisers are in
//! the weights, so they follow the marks when these are permuted.

use crate::job::{filled, Outcome, Progress};
use crate::neighbourhood::Pair;
use crate::pair_function::{PairFunction, WithFormula};
use crate::permutation::{Null, Panel};
use crate::simd::{Lanes, PANEL};
use pulp::Arch;
use rayon::prelude::*;

/// A number for each mark, or one for all.
pub enum PerMark {
    Same(f64),
    Each(Vec<f64>),
}

impl PerMark {
    #[inline(always)]
    pub fn of(&self, mark: usize) -> f64 {
        match self {
            Self::Same(value) => *value,
            Self::Each(values) => values[mark],
        }
    }

    #[inline(always)]
    fn gather<const LIVE: usize>(&self, marks: &Lanes<u32>) -> [f64; LIVE] {
        match self {
            Self::Same(value) => [*value; LIVE],
            Self::Each(values) => gather(values, marks),
        }
    }
}

#[inline(always)]
pub fn gather<const LIVE: usize>(values: &[f64], marks: &Lanes<u32>) -> [f64; LIVE] {
    // Clamping in place of a bounds check leaves the loop without branches.
    assert!(!values.is_empty());
    let mut out = [0.0; LIVE];
    for (out, &mark) in out.iter_mut().zip(marks) {
        *out = values[(mark as usize).min(values.len() - 1)];
    }
    out
}

pub struct Term {
    pub a: Vec<f64>,
    pub b: Vec<f64>,
    pub weight: PerMark,
}

pub struct Formula {
    pub function: PairFunction,
    pub terms: Vec<Term>,
    pub offset: PerMark,
}

pub enum Component {
    Formula(Formula),
    /// `value(j, l)` at `j * n + l`: a user's function, or a cached formula.
    Table {
        values: Vec<f64>,
        symmetric: bool,
    },
}

/// The pairs and labellings whose values are wanted.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub pairs: &'a [Pair],
    pub panel: &'a Panel,
    pub null: Null,
}

impl Request<'_> {
    /// Sets each pair's values to `look_up(focal mark, neighbour's mark)`.
    #[inline(always)]
    fn look_up(
        self,
        out: &mut [Lanes<f64>],
        look_up: impl Fn(&Lanes<u32>, &Lanes<u32>) -> Lanes<f64>,
    ) {
        for (out, pair) in out.iter_mut().zip(self.pairs) {
            let own = self.null.focal_marks(self.panel, pair.focal);
            *out = look_up(&own, &self.neighbour_marks(&own, pair));
        }
    }

    #[inline(always)]
    fn neighbour_marks(self, own: &Lanes<u32>, pair: &Pair) -> Lanes<u32> {
        let marks = &self.panel.marks;
        Null::neighbour_marks(
            own,
            &marks[pair.focal as usize],
            &marks[pair.neighbour as usize],
        )
    }

    /// The values under the conditional null, from the focal point's own row.
    pub fn fill_from_row(self, arch: Arch, row: &[f64], out: &mut [Lanes<f64>]) {
        arch.dispatch(
            #[inline(always)]
            || {
                self.look_up(
                    out,
                    #[inline(always)]
                    |_, marks| gather(row, marks),
                );
            },
        );
    }
}

impl Component {
    /// Tables are cached for this many points at most (200 MB).
    const TABLE_POINTS: usize = 5000;
    /// Up to here a table stays in the processor's cache (8 MB).
    const SMALL_TABLE_POINTS: usize = 1024;

    pub fn is_symmetric(&self) -> bool {
        let same = |x: &PerMark| matches!(x, PerMark::Same(_));
        match self {
            Self::Table { symmetric, .. } => *symmetric,
            Self::Formula(formula) => {
                formula.function.is_symmetric()
                    && same(&formula.offset)
                    && formula.terms.iter().all(|t| t.a == t.b && same(&t.weight))
            }
        }
    }

    /// The same values as a table, where look-ups would beat the formula. The
    /// arithmetic is the same, so this choice changes no bit of a result.
    pub fn tabulated(
        &self,
        arch: Arch,
        labellings: usize,
        progress: &Progress,
    ) -> Outcome<Option<Self>> {
        let Self::Formula(formula) = self else {
            return Ok(None);
        };
        let (n, terms) = (formula.terms[0].a.len(), formula.terms.len());
        let small = terms > 1 && n <= Self::SMALL_TABLE_POINTS;
        let wide = terms >= 4 && n <= Self::TABLE_POINTS && labellings > 1;
        if !small && !wide {
            return Ok(None);
        }
        let mut values = filled(0.0, n * n)?;
        values
            .par_chunks_mut(n)
            .enumerate()
            .try_for_each(|(mark, row)| {
                formula.row(arch, mark, row);
                progress.check()
            })?;
        let symmetric = self.is_symmetric();
        Ok(Some(Self::Table { values, symmetric }))
    }

    pub fn fill(&self, arch: Arch, request: Request, out: &mut [Lanes<f64>]) {
        arch.dispatch(
            #[inline(always)]
            || match self {
                Self::Formula(formula) if request.panel.columns == 1 => {
                    formula.function.apply(Fill::<1>(formula, request, out));
                }
                Self::Formula(formula) => {
                    formula.function.apply(Fill::<PANEL>(formula, request, out));
                }
                Self::Table { values, .. } => {
                    let n = request.panel.marks.len();
                    request.look_up(
                        out,
                        #[inline(always)]
                        |own, marks| {
                            let mut cells = *marks;
                            for lane in 0..PANEL {
                                cells[lane] += own[lane] * n as u32;
                            }
                            gather(values, &cells)
                        },
                    );
                }
            },
        );
    }
}

impl Formula {
    /// `value(mark, l)` for every `l`.
    pub fn row(&self, arch: Arch, mark: usize, out: &mut [f64]) {
        arch.dispatch(
            #[inline(always)]
            || self.function.apply(Row(self, mark, out)),
        );
    }
}

struct Row<'a>(&'a Formula, usize, &'a mut [f64]);

impl WithFormula for Row<'_> {
    #[inline(always)]
    fn run(self, t: impl Fn(f64, f64) -> f64) {
        let Self(formula, mark, out) = self;
        out.fill(formula.offset.of(mark));
        for term in &formula.terms {
            let (a, weight) = (term.a[mark], term.weight.of(mark));
            for (out, &b) in out.iter_mut().zip(&term.b) {
                *out += weight * t(a, b);
            }
        }
    }
}

/// Evaluates the formula in the first `LIVE` lanes.
struct Fill<'a, const LIVE: usize>(&'a Formula, Request<'a>, &'a mut [Lanes<f64>]);

impl<const LIVE: usize> WithFormula for Fill<'_, LIVE> {
    #[inline(always)]
    fn run(self, t: impl Fn(f64, f64) -> f64) {
        let Self(formula, request, mut rest) = self;
        for pairs in request.pairs.chunk_by(|p, q| p.focal == q.focal) {
            let out;
            (out, rest) = rest.split_at_mut(pairs.len());
            let own = request.null.focal_marks(request.panel, pairs[0].focal);
            let offset = formula.offset.gather::<LIVE>(&own);
            for (index, term) in formula.terms.iter().enumerate() {
                let a = gather::<LIVE>(&term.a, &own);
                let weight = term.weight.gather::<LIVE>(&own);
                for (out, pair) in out.iter_mut().zip(pairs) {
                    let b = gather::<LIVE>(&term.b, &request.neighbour_marks(&own, pair));
                    if index == 0 {
                        out[..LIVE].copy_from_slice(&offset);
                    }
                    for lane in 0..LIVE {
                        out[lane] += weight[lane] * t(a[lane], b[lane]);
                    }
                }
            }
        }
    }
}
