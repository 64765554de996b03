//! The observed marks alone, with components where the simulations would be.
//!
//! One labelling fills one lane of a panel, so many components, such as all
//! pairs of categories, are far quicker side by side. The arithmetic is that of
//! [`super::evaluate`], and so is every bit of the curves.

use super::null::{Batch, Fill, Null};
use crate::marks::component::Component;
use crate::marks::pair_function::{PairFunction, WithFormula};
use crate::run::job::{Outcome, Progress};
use crate::run::simd::{vectorised, Lanes, PANEL};
use crate::space::pair::Pair;
use pulp::Arch;
use std::ops::Range;

pub struct Observed {
    function: PairFunction,
    panels: Vec<Panel>,
    count: usize,
    /// The same panels serve each, as if it were a component.
    directions: usize,
    symmetric: bool,
    arch: Arch,
}

/// Up to `PANEL` components. `a` and `b` have a row for each point.
struct Panel {
    a: Vec<Lanes<f64>>,
    b: Vec<Lanes<f64>>,
    weight: Lanes<f64>,
    offset: Lanes<f64>,
}

impl Observed {
    /// `None` unless each component is one term. They must share their pair
    /// function, and their weights and offsets must not depend on the mark.
    pub fn new(components: &[Component], directions: usize, n: usize, arch: Arch) -> Option<Self> {
        let formulas = (components.iter())
            .map(|component| match component {
                Component::Formula(formula) if formula.terms.len() == 1 => Some(formula),
                _ => None,
            })
            .collect::<Option<Vec<_>>>()?;
        let panels = formulas.chunks(PANEL).map(|some| {
            // Spare lanes repeat the last component.
            let formulas: Lanes<_> = std::array::from_fn(|lane| some[lane.min(some.len() - 1)]);
            let terms = formulas.map(|formula| &formula.terms[0]);
            Panel {
                a: (0..n).map(|k| terms.map(|term| term.a[k])).collect(),
                b: (0..n).map(|k| terms.map(|term| term.b[k])).collect(),
                weight: terms.map(|term| term.weight.of(0)),
                offset: formulas.map(|formula| formula.offset.of(0)),
            }
        });
        Some(Self {
            function: formulas.first()?.function,
            panels: panels.collect(),
            count: formulas.len(),
            directions,
            symmetric: components.iter().all(Component::is_symmetric),
            arch,
        })
    }
}

impl Null for Observed {
    fn components(&self) -> usize {
        self.directions
    }

    fn is_symmetric(&self) -> bool {
        self.symmetric
    }

    fn draw(&self, _: Range<usize>, _: &Progress) -> Outcome<Box<dyn Batch + '_>> {
        Ok(Box::new(self))
    }
}

impl Batch for &Observed {
    fn count(&self) -> usize {
        self.count
    }

    fn filler(&self) -> Box<dyn Fill + '_> {
        Box::new(*self)
    }
}

impl Fill for &Observed {
    fn fill(&mut self, _: usize, panel: usize, pairs: &[Pair], out: &mut [Lanes<f64>]) {
        vectorised(
            self.arch,
            #[inline(always)]
            || self.function.apply(Values(&self.panels[panel], pairs, out)),
        );
    }
}

struct Values<'a>(&'a Panel, &'a [Pair], &'a mut [Lanes<f64>]);

impl WithFormula for Values<'_> {
    #[inline(always)]
    fn run(self, t: impl Fn(f64, f64) -> f64) {
        let Self(panel, pairs, out) = self;
        for (pair, out) in pairs.iter().zip(out) {
            let (a, b) = (
                &panel.a[pair.focal as usize],
                &panel.b[pair.neighbour as usize],
            );
            let mut values = panel.offset;
            for lane in 0..PANEL {
                values[lane] += panel.weight[lane] * t(a[lane], b[lane]);
            }
            *out = values;
        }
    }
}
