//! The pair values of one component: one curve's worth of marks.
//!
//! Every statistic and kind of mark has the same form. For a focal point with
//! mark `j` and a neighbour with mark `l`,
//!
//! ```text
//! value(j, l) = offset[j] + Σ weight[j] · t(a[j], b[l])
//! ```
//!
//! The sum has one term for a real mark or a part, one for each coordinate of a
//! whole composition, and one for each value of a functional mark. Normalisers are in
//! the weights, so they follow the marks when these are permuted.

use crate::marks::pair_function::{PairFunction, WithFormula};
use crate::run::job::{filled, Outcome, Progress};
use crate::run::simd::vectorised;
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
}

pub struct Term {
    pub a: Vec<f64>,
    pub b: Vec<f64>,
    pub weight: PerMark,
}

impl Term {
    /// At most: with a weight and an offset for each mark.
    pub fn bytes(points: f64) -> f64 {
        4.0 * 8.0 * points
    }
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

impl Component {
    /// Tables are cached for this many points at most (200 MB).
    const TABLE_POINTS: usize = 5000;
    /// Up to here a table stays in the processor's cache (8 MB).
    const SMALL_TABLE_POINTS: usize = 1024;

    pub fn table_bytes(points: f64) -> f64 {
        8.0 * points * points
    }

    /// `None` if any of them is a table.
    pub fn formulas(components: Vec<Self>) -> Option<Vec<Formula>> {
        let formula = |component| match component {
            Self::Formula(formula) => Some(formula),
            Self::Table { .. } => None,
        };
        components.into_iter().map(formula).collect()
    }

    /// The terms of a formula. A table has none.
    pub fn terms(&self) -> &[Term] {
        match self {
            Self::Formula(formula) => &formula.terms,
            Self::Table { .. } => &[],
        }
    }

    pub fn is_symmetric(&self) -> bool {
        match self {
            Self::Table { symmetric, .. } => *symmetric,
            Self::Formula(formula) => formula.is_symmetric(),
        }
    }

    /// The same values as a table, where look-ups would beat the formula. The
    /// arithmetic is the same, so this choice changes no bit of a result.
    pub fn tabulated(
        &self,
        arch: Arch,
        simulated: bool,
        progress: &Progress,
    ) -> Outcome<Option<Self>> {
        let Self::Formula(formula) = self else {
            return Ok(None);
        };
        let (n, terms) = (formula.terms[0].a.len(), formula.terms.len());
        let small = terms > 1 && n <= Self::SMALL_TABLE_POINTS;
        let wide = terms >= 4 && n <= Self::TABLE_POINTS && simulated;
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
}

impl Formula {
    pub fn is_symmetric(&self) -> bool {
        let same = |x: &PerMark| matches!(x, PerMark::Same(_));
        self.function.is_symmetric()
            && same(&self.offset)
            && self.terms.iter().all(|t| t.a == t.b && same(&t.weight))
    }

    /// `value(mark, l)` for every `l`.
    pub fn row(&self, arch: Arch, mark: usize, out: &mut [f64]) {
        vectorised(
            arch,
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
