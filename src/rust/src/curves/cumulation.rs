//! Mark-weighted K and L, from the weighted means of the cumulative kernel.

use super::problem::{BlockInfo, Finish, Problem, Step};
use crate::nulls::null::{Batch, Fill};
use crate::run::job::{Outcome, Progress};
use crate::run::simd::Aligned;
use std::f64::consts::PI;

pub struct Cumulation {
    /// A sum of weights is divided by each in turn, so that no unit overflows.
    pub divisors: [f64; 2],
    /// The components that have no curve, since their normaliser is zero.
    pub void: Vec<bool>,
    /// Whether L is wanted, which is NaN where K is negative.
    pub root: bool,
}

impl Finish for Cumulation {
    fn step<'a>(
        &'a self,
        _: &'a Problem,
        _: &'a dyn Batch,
        _: usize,
        _: &'a Progress,
    ) -> Outcome<Box<dyn Step + 'a>> {
        Ok(Box::new(self))
    }
}

impl Step for &Cumulation {
    fn apply(
        &self,
        info: BlockInfo,
        _: &mut dyn Fill,
        _: &mut Aligned,
        block: &mut [f64],
    ) -> Outcome<()> {
        for (row, &total) in block.chunks_mut(info.stride).zip(info.totals) {
            let scale = total / self.divisors[0] / self.divisors[1];
            for value in row {
                let k = match total {
                    _ if self.void[info.component] => f64::NAN,
                    0.0 => 0.0,
                    _ => *value * scale,
                };
                *value = if self.root { (k / PI).sqrt() } else { k };
            }
        }
        Ok(())
    }
}
