//! The pairs in each distance class. Points are renumbered by their *slots*,
//! in an order that keeps neighbours near each other in memory.

use crate::curves::classes::classifier;
use crate::curves::problem::Problem;
use crate::run::job::{Outcome, Progress};
use crate::space::neighbourhood::Neighbourhood;
use crate::space::pair::Pair;
use rayon::prelude::*;

pub struct Pairs {
    pub classes: usize,
    /// The point at each slot.
    pub points: Vec<u32>,
    /// For each slot, its neighbours at earlier slots, in increasing order.
    pub earlier: Vec<Vec<Link>>,
}

#[derive(Clone, Copy)]
pub struct Link {
    pub slot: u32,
    pub class: u32,
}

impl Pairs {
    pub fn new(problem: &Problem, progress: &Progress) -> Outcome<Self> {
        let (all, class_of) = (&problem.neighbourhood, classifier(problem));
        let order = all.in_order();
        let mut slots = vec![0; order.len()];
        (order.iter().zip(0..)).for_each(|(&point, slot)| slots[point as usize] = slot);
        let earlier = around_each(all, &order, problem.reach(), progress, |pairs| {
            let link = |pair: &Pair| {
                let slot = slots[pair.neighbour as usize];
                let class = (slot < slots[pair.focal as usize]).then(|| class_of(pair))??;
                Some(Link { slot, class })
            };
            let mut links: Vec<Link> = pairs.iter().filter_map(link).collect();
            links.sort_unstable_by_key(|link| link.slot);
            links.shrink_to_fit();
            links
        })?;
        Ok(Self {
            classes: problem.r.len(),
            points: order,
            earlier,
        })
    }

    pub fn sizes(&self) -> Vec<usize> {
        let mut sizes = vec![0; self.classes];
        (self.earlier.iter().flatten()).for_each(|link| sizes[link.class as usize] += 1);
        sizes
    }
}

/// The number of pairs in each class, without holding any.
pub fn class_sizes(problem: &Problem, progress: &Progress) -> Outcome<Vec<f64>> {
    let (all, class_of) = (&problem.neighbourhood, classifier(problem));
    let mut sizes = vec![0.0; problem.r.len()];
    for wave in all.in_order().chunks(problem.wave_size()) {
        let classes = around_each(all, wave, problem.reach(), progress, |pairs| {
            Vec::from_iter(pairs.iter().filter_map(&class_of))
        })?;
        (classes.iter().flatten()).for_each(|&class| sizes[class as usize] += 0.5);
    }
    Ok(sizes)
}

/// The focal points' distances to their neighbour of this `order`, counted from
/// 1, or infinity where that is beyond `reach`. They come in no useful order.
pub fn neighbour_distances(
    all: &Neighbourhood,
    order: usize,
    reach: f64,
    progress: &Progress,
) -> Outcome<Vec<f64>> {
    let diameter = all.space.diameter();
    let reach = reach.min(diameter + all.slack);
    let least = (diameter / all.space.len() as f64).max(f64::MIN_POSITIVE);
    let points = all.in_order();
    let each = points.par_iter().map_init(
        || (all.finder(), Vec::new(), least),
        |(finder, distances, guess), &point| loop {
            progress.check()?;
            let pairs = finder.unsorted(point, guess.min(reach));
            if pairs.len() >= order {
                distances.clear();
                distances.extend(pairs.iter().map(|pair| pair.distance.to_bits()));
                let found = f64::from_bits(*distances.select_nth_unstable(order - 1).1);
                // The next point is near, and so has much the same distance.
                *guess = (found * (1.0 + 1.5 / (order as f64).sqrt())).max(least);
                return Ok(found);
            }
            if *guess >= reach {
                *guess = least;
                return Ok(f64::INFINITY);
            }
            *guess *= 1.5;
        },
    );
    each.collect()
}

/// What `work` makes of the pairs of each of the `points`.
fn around_each<T: Send>(
    all: &Neighbourhood,
    points: &[u32],
    reach: f64,
    progress: &Progress,
    work: impl Fn(&[Pair]) -> T + Sync,
) -> Outcome<Vec<T>> {
    let each = points.par_iter().map_init(
        || all.finder(),
        |finder, &point| (progress.check()).map(|()| work(finder.unsorted(point, reach))),
    );
    each.collect()
}
