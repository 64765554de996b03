//! Everything that defines a set of curves, already checked by R.

use crate::component::Component;
use crate::job::{Outcome, Progress};
use crate::kernel::Kernel;
use crate::neighbourhood::Neighbourhood;
use pulp::Arch;

pub struct Problem {
    pub neighbourhood: Neighbourhood,
    pub kernel: Kernel,
    /// The increasing distances at which curves are estimated.
    pub r: Vec<f64>,
    pub components: Vec<Component>,
    /// Whether marks are centred on their mean at each distance (Schlather).
    pub running_mean: bool,
    pub arch: Arch,
}

impl Problem {
    /// The largest distance that has any weight.
    pub fn reach(&self) -> f64 {
        self.kernel.support(self.r[self.r.len() - 1]).1
    }

    /// For each component, a table to use in its place, where that pays.
    pub fn tables(
        &self,
        labellings: usize,
        progress: &Progress,
    ) -> Outcome<Vec<Option<Component>>> {
        (self.components.iter())
            .map(|component| component.tabulated(self.arch, labellings, progress))
            .collect()
    }
}
