//! What the stationary nulls share: each coordinate is a trend that stays, plus
//! residuals that are simulated.

use super::field::{Field, Model};
use super::labellings::Labellings;
use super::permutation::Source;
use crate::marks::component::Formula;
use crate::run::job::{Outcome, Progress};
use crate::space::order::{Order, Positions};
use crate::space::search::Slots;
use pulp::Arch;
use std::ops::Range;

pub struct Residuals {
    /// For each coordinate, its residual at each point.
    pub values: Vec<Vec<f64>>,
    /// For each coordinate, a number. Those with the same share permutations.
    pub bundles: Vec<u32>,
    pub seed: u64,
    pub strata: Vec<Vec<u32>>,
    pub slots: Slots,
    pub arch: Arch,
}

impl Residuals {
    pub fn points(&self) -> usize {
        self.values[0].len()
    }

    /// Each bundle's permutations. The first has those of random labelling.
    pub fn labellings(
        &self,
        numbers: &Range<usize>,
        progress: &Progress,
    ) -> Outcome<Vec<Labellings>> {
        let of_bundle = |bundle: u32| {
            // Counted from the top bit, to stay clear of the seeds that users pick.
            let seed = self.seed.wrapping_add(u64::from(bundle).reverse_bits());
            let source = Source::Seeded {
                seed,
                strata: self.strata.clone(),
            };
            Labellings::new(&self.slots, &source, numbers.clone(), progress)
        };
        (0..=self.bundles.iter().fold(0, |a, &b| a.max(b)))
            .map(of_bundle)
            .collect()
    }
}

/// A component, with the coordinates that its terms are made from.
pub struct ResidualComponent {
    pub formula: Formula,
    /// For each term, the coordinate of `a` and that of `b`. A term's numbers
    /// are those coordinates plus a constant.
    pub coordinates: Vec<[usize; 2]>,
}

/// A field for each coordinate.
pub struct FieldSet {
    pub positions: Positions,
    pub order: Order,
    pub each: Vec<Field>,
}

impl FieldSet {
    pub fn new(positions: Positions, models: Vec<Model>, progress: &Progress) -> Outcome<Self> {
        let order = Order::new(&positions, progress)?;
        let field = |model| Field::new(model, &positions, &order, progress);
        let each = models.into_iter().map(field).collect::<Outcome<_>>()?;
        Ok(Self {
            positions,
            order,
            each,
        })
    }
}
