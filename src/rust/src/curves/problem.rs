//! Everything that defines a set of curves, already checked by R.

use crate::nulls::null::{Batch, Fill, Null};
use crate::run::job::{Outcome, Progress};
use crate::run::simd::Aligned;
use crate::space::directions::Directions;
use crate::space::neighbourhood::Neighbourhood;
use crate::weights::kernel::Kernel;
use pulp::Arch;

/// What no simulation changes.
pub struct Problem {
    pub neighbourhood: Neighbourhood,
    pub kernel: Kernel,
    /// The increasing distances at which curves are estimated.
    pub r: Vec<f64>,
    pub arch: Arch,
}

impl Problem {
    /// The largest distance that has any weight.
    pub fn reach(&self) -> f64 {
        self.kernel.support(self.r[self.r.len() - 1]).1
    }

    /// Focal points in a wave: some four million pairs if all points are in reach.
    pub fn wave_size(&self) -> usize {
        ((1 << 22) / self.neighbourhood.space.len()).clamp(32, 1024)
    }
}

/// A curve is a weighted mean of a null's pair values, finished by some steps.
pub struct Estimator {
    pub problem: Problem,
    pub directions: Directions,
    pub null: Box<dyn Null>,
    pub finishes: Vec<Box<dyn Finish>>,
}

impl Estimator {
    pub fn steps<'a>(
        &'a self,
        batch: &'a dyn Batch,
        progress: &'a Progress,
    ) -> Outcome<Vec<Box<dyn Step + 'a>>> {
        (self.finishes.iter())
            .map(|finish| finish.step(&self.problem, batch, self.null.components(), progress))
            .collect()
    }
}

/// What a statistic does beyond taking a weighted mean.
pub trait Finish: Send + Sync {
    /// Gets ready for the curves of one batch, which has so many `components`.
    fn step<'a>(
        &'a self,
        problem: &'a Problem,
        batch: &'a dyn Batch,
        components: usize,
        progress: &'a Progress,
    ) -> Outcome<Box<dyn Step + 'a>>;
}

pub trait Step: Sync {
    /// Changes one component's `block` of curves, simulation by distance.
    /// `spare` is working memory.
    fn apply(
        &self,
        info: BlockInfo,
        filler: &mut dyn Fill,
        spare: &mut Aligned,
        block: &mut [f64],
    ) -> Outcome<()>;
}

/// A block holds one component's curves in a batch.
pub fn block_bytes(distances: f64, columns: f64) -> f64 {
    8.0 * distances * columns
}

/// Which curves a block holds.
#[derive(Clone, Copy)]
pub struct BlockInfo<'a> {
    pub component: usize,
    pub direction: usize,
    /// Unused for global curves.
    pub focal: u32,
    /// The step from one distance to the next.
    pub stride: usize,
    /// The sum of the weights at each distance.
    pub totals: &'a [f64],
}
