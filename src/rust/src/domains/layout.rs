//! The points of all samples in an order of their own, which keeps neighbours
//! near in memory and makes every sum and draw independent of the user's order.

use crate::space::search::Space;
use rayon::prelude::*;
use std::ops::Range;

pub struct Sample {
    pub space: Box<dyn Space>,
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    /// The rounding error of a distance.
    pub slack: f64,
}

/// A *point* is numbered as the user did, with the samples end to end, and a
/// *slot* as it is here. A sample has the same range of both.
pub struct Layout {
    pub samples: Vec<Sample>,
    pub ranges: Vec<Range<usize>>,
    /// The point in each slot.
    pub points: Vec<u32>,
    /// The slot of each point.
    pub slots: Vec<u32>,
}

impl Layout {
    /// `keys` stand for the marks, and order the points at one position.
    pub fn new(samples: Vec<Sample>, keys: &[f64]) -> Self {
        let (mut points, mut ranges) = (Vec::new(), Vec::new());
        for sample in &samples {
            let range = points.len()..points.len() + sample.x.len();
            let order = in_strips(sample, &keys[range.clone()]);
            points.extend(order.map(|point| (range.start + point) as u32));
            ranges.push(range);
        }
        let mut slots = vec![0; points.len()];
        (points.iter().zip(0..)).for_each(|(&point, slot)| slots[point as usize] = slot);
        Self {
            samples,
            ranges,
            points,
            slots,
        }
    }

    pub fn len(&self) -> usize {
        self.points.len()
    }

    pub fn sample_of(&self, slot: usize) -> usize {
        self.ranges.partition_point(|range| range.end <= slot)
    }

    /// The size of the sample that the median point is in.
    pub fn usual_size(&self) -> usize {
        let mut sizes: Vec<usize> = self.ranges.iter().map(Range::len).collect();
        sizes.sort_unstable();
        let mut passed = 0;
        let is_past_half = |size: &usize| {
            passed += size;
            2 * passed >= self.len()
        };
        sizes.into_iter().find(is_past_half).unwrap_or(0)
    }

    /// A value for each point, from one for each slot.
    pub fn restore<'a>(
        &'a self,
        value: impl Fn(usize) -> f64 + 'a,
    ) -> impl Iterator<Item = f64> + 'a {
        self.slots.iter().map(move |&slot| value(slot as usize))
    }
}

fn in_strips(sample: &Sample, keys: &[f64]) -> impl Iterator<Item = usize> {
    let mut all: Vec<([f64; 3], usize)> = (0..keys.len())
        .map(|point| ([sample.x[point], sample.y[point], keys[point]], point))
        .collect();
    let by = |first: usize| {
        move |(a, _): &([f64; 3], usize), (b, _): &([f64; 3], usize)| {
            let on = |axis: usize| a[axis].total_cmp(&b[axis]);
            on(first).then_with(|| on(1 - first)).then_with(|| on(2))
        }
    };
    all.par_sort_by(by(1));
    (all.par_chunks_mut(8 * keys.len().isqrt() + 1)).for_each(|strip| strip.sort_by(by(0)));
    all.into_iter().map(|(_, point)| point)
}
