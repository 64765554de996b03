//! Pair values of marks that are only permuted.

use super::drawn::Checked;
use super::evaluate::{gather, PairChunk, Scratch, STEP};
use crate::marks::component::{Component, Formula};
use crate::marks::pair_function::WithFormula;
use crate::run::job::{Outcome, Progress};
use crate::run::simd::{Lanes, PANEL};
use crate::space::pair::Pair;
use pulp::{Arch, Simd};

/// The observed marks, as components.
pub struct Marks {
    pub components: Vec<Component>,
    /// For each component, a table to use instead, where that pays.
    tables: Vec<Option<Component>>,
    pub points: usize,
    pub arch: Arch,
}

impl Marks {
    pub fn new(components: Vec<Component>, points: usize, arch: Arch) -> Self {
        Self {
            tables: components.iter().map(|_| None).collect(),
            components,
            points,
            arch,
        }
    }

    /// Prepares for focal points that take any mark. Large tables pay only if
    /// marks are `simulated`.
    pub fn tabulate(&mut self, simulated: bool, progress: &Progress) -> Outcome<()> {
        self.tables = (self.components.iter())
            .map(|component| component.tabulated(self.arch, simulated, progress))
            .collect::<Outcome<_>>()?;
        Ok(())
    }

    /// A component's table, if it has one.
    fn source(&self, component: usize) -> &Component {
        (self.tables[component].as_ref()).unwrap_or(&self.components[component])
    }

    pub fn is_symmetric(&self) -> bool {
        self.components.iter().all(Component::is_symmetric)
    }
}

/// One thread's means of turning mark numbers into pair values.
pub struct Lookup<'a> {
    marks: &'a Marks,
    scratch: Box<Scratch>,
    cells: Vec<Lanes<u32>>,
    /// The mark of every focal point, while it is worth a `row`.
    fixed: Option<u32>,
    /// A formula of fewer terms is not.
    least_terms: usize,
    /// The values of the `fixed` mark with every other, and their component.
    row: Vec<f64>,
    row_of: Option<usize>,
}

impl<'a> Lookup<'a> {
    pub fn new(marks: &'a Marks) -> Self {
        Self {
            marks,
            scratch: Scratch::new(),
            cells: vec![[0; PANEL]; STEP],
            fixed: None,
            least_terms: 2,
            row: Vec::new(),
            row_of: None,
        }
    }

    /// Announces so many `values` of one focal mark. A formula is then worked
    /// out once for each possible neighbour, if that is less work.
    pub fn fix(&mut self, mark: u32, values: usize) {
        self.fixed = (self.marks.points < 16 * values).then_some(mark);
        self.least_terms = if 2 * self.marks.points < values { 1 } else { 2 };
        self.row_of = None;
    }

    /// The values of the fixed mark with every other, if they are worth having.
    #[inline(always)]
    pub fn row(&mut self, component: usize) -> Option<&[f64]> {
        let (marks, mark) = (self.marks, self.fixed? as usize);
        match &marks.components[component] {
            Component::Table { values, .. } => Some(&values[mark * marks.points..][..marks.points]),
            Component::Formula(formula) if formula.terms.len() >= self.least_terms => {
                if self.row_of.replace(component) != Some(component) {
                    self.row.resize(marks.points, 0.0);
                    formula.row(marks.arch, mark, &mut self.row);
                }
                Some(&self.row)
            }
            Component::Formula(_) => None,
        }
    }

    /// The values of any `pairs` with their own marks, in the first lane.
    pub fn observed(&mut self, component: usize, pairs: &[Pair], out: &mut [Lanes<f64>]) {
        if let Some(row) = self.row(component) {
            let values = pairs.iter().map(|pair| row[pair.neighbour as usize]);
            return (out.iter_mut().zip(values)).for_each(|(out, value)| out[0] = value);
        }
        match self.marks.source(component) {
            Component::Table { values, .. } => {
                for (out, pair) in out.iter_mut().zip(pairs) {
                    let row = pair.focal as usize * self.marks.points;
                    out[0] = values[row + pair.neighbour as usize];
                }
            }
            Component::Formula(formula) => formula.function.apply(Own(formula, pairs, out)),
        }
    }

    /// The values of up to `STEP` pairs. `own` has one row if they share it.
    #[inline(always)]
    pub fn values<S: Simd>(
        &mut self,
        simd: S,
        component: usize,
        [own, theirs]: [&[Lanes<u32>]; 2],
        columns: usize,
        out: &mut [Lanes<f64>],
    ) {
        if let Some(row) = self.row(component) {
            return Checked::new(theirs).look_ups(0, row).write_with(simd, out);
        }
        let marks = self.marks;
        match marks.source(component) {
            Component::Table { values, .. } => {
                for (pair, (cells, theirs)) in self.cells.iter_mut().zip(theirs).enumerate() {
                    let own = &own[pair.min(own.len() - 1)];
                    for lane in 0..PANEL {
                        cells[lane] = theirs[lane] + own[lane] * marks.points as u32;
                    }
                }
                gather(values, &self.cells, columns, out);
            }
            Component::Formula(formula) => PairChunk {
                formula,
                own,
                columns,
                scratch: &mut self.scratch,
                out,
            }
            .evaluate(
                #[inline(always)]
                |term: usize, scratch: &mut Scratch| {
                    gather(&formula.terms[term].a, own, columns, &mut scratch.a);
                    gather(&formula.terms[term].b, theirs, columns, &mut scratch.b);
                },
            ),
        }
    }
}

struct Own<'a>(&'a Formula, &'a [Pair], &'a mut [Lanes<f64>]);

impl WithFormula for Own<'_> {
    fn run(self, t: impl Fn(f64, f64) -> f64) {
        let Self(formula, pairs, out) = self;
        for (out, pair) in out.iter_mut().zip(pairs) {
            out[0] = formula.offset.of(pair.focal as usize);
        }
        for term in &formula.terms {
            for (out, pair) in out.iter_mut().zip(pairs) {
                let (focal, neighbour) = (pair.focal as usize, pair.neighbour as usize);
                out[0] += term.weight.of(focal) * t(term.a[focal], term.b[neighbour]);
            }
        }
    }
}
