//! The maximin order of points in the plane, with each one's nearest earlier
//! points (Guinness, 2018). Ties go to the lower index.

use super::pair::sort_by_distance;
use super::plane::Plane;
use super::search::Space;
use crate::run::job::{Outcome, Progress};
use rayon::prelude::*;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The earlier points that are kept for each.
pub const EARLIER: usize = 20;

pub struct Positions {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
}

impl Positions {
    #[inline(always)]
    pub fn distance(&self, i: u32, k: u32) -> f64 {
        let (i, k) = (i as usize, k as usize);
        ((self.x[i] - self.x[k]).powi(2) + (self.y[i] - self.y[k]).powi(2)).sqrt()
    }

    pub fn plane(&self) -> Plane {
        Plane::new(&self.x, &self.y, None)
    }
}

pub struct Order {
    /// Each is the farthest from those before it.
    pub points: Vec<u32>,
    earlier: Vec<[u32; EARLIER]>,
}

impl Order {
    pub fn new(positions: &Positions, progress: &Progress) -> Outcome<Self> {
        let (points, gaps) = maximin(positions, progress)?;
        let least = (gaps.iter().copied().rfind(|&gap| gap > 0.0)).unwrap_or(1.0);
        let mut earlier = progress.filled([0; EARLIER], points.len())?;
        let mut start = 1;
        // Among the first 2m points, at least half come before any of the last m.
        while start < points.len() {
            let known = &points[..points.len().min(2 * start)];
            let pick = |all: &[f64]| Vec::from_iter(known.iter().map(|&point| all[point as usize]));
            let plane = Plane::new(&pick(&positions.x), &pick(&positions.y), None);
            let indexed = earlier[..known.len()]
                .par_iter_mut()
                .enumerate()
                .skip(start);
            let state = || (plane.search(), Vec::new());
            indexed.try_for_each_init(state, |(search, pairs), (index, out)| {
                let mut reach = 2.0 * gaps[index].max(least);
                pairs.clear();
                while pairs.len() < index.min(EARLIER) {
                    reach *= 2.0;
                    pairs.clear();
                    search.within(index as u32, reach, pairs);
                    pairs.retain(|pair| (pair.neighbour as usize) < index);
                }
                sort_by_distance(pairs);
                (out.iter_mut().zip(&*pairs))
                    .for_each(|(out, pair)| *out = known[pair.neighbour as usize]);
                progress.check()
            })?;
            start *= 2;
        }
        Ok(Self { points, earlier })
    }

    /// The nearest of the points before this `index` in the order.
    #[inline(always)]
    pub fn earlier(&self, index: usize) -> &[u32] {
        &self.earlier[index][..index.min(EARLIER)]
    }
}

/// The order, and each point's distance from those before it.
fn maximin(positions: &Positions, progress: &Progress) -> Outcome<(Vec<u32>, Vec<f64>)> {
    let (plane, n) = (positions.plane(), positions.x.len());
    let (mut search, mut pairs) = (plane.search(), Vec::new());
    let mut gaps = vec![plane.diameter(); n];
    // Non-negative numbers sort like their bits.
    let mut queue: BinaryHeap<_> = (gaps.iter().zip(0..))
        .map(|(gap, point)| (gap.to_bits(), Reverse(point)))
        .collect();
    let mut order = (Vec::with_capacity(n), Vec::with_capacity(n));
    while let Some((queued, Reverse(point))) = queue.pop() {
        progress.check()?;
        let gap = gaps[point as usize];
        if gap.to_bits() < queued {
            queue.push((gap.to_bits(), Reverse(point)));
            continue;
        }
        order.extend([(point, gap)]);
        if gap > 0.0 {
            search.within(point, gap, &mut pairs);
        }
        for pair in pairs.drain(..) {
            let other = &mut gaps[pair.neighbour as usize];
            *other = other.min(pair.distance);
        }
    }
    Ok(order)
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #[test]
        fn agrees_with_a_full_scan(cells in prop::collection::vec((0..14u8, 0..14u8), 1..90)) {
            let (x, y) = cells.iter().map(|&(x, y)| (f64::from(x), f64::from(y))).unzip();
            let at = Positions { x, y };
            let order = Order::new(&at, &Progress::default()).unwrap();
            prop_assert_eq!(order.points.len(), cells.len());
            for (index, &point) in order.points.iter().enumerate().skip(1) {
                let (before, after) = order.points.split_at(index);
                let gap = |&i: &u32| before.iter().map(|&k| at.distance(i, k)).fold(f64::MAX, f64::min);
                prop_assert_eq!(gap(&point), after.iter().map(gap).fold(0.0, f64::max));
                let mut nearest = before.to_vec();
                nearest.sort_by(|&i, &k| at.distance(point, i).total_cmp(&at.distance(point, k)));
                prop_assert_eq!(order.earlier(index), &nearest[..index.min(EARLIER)]);
            }
        }
    }
}
