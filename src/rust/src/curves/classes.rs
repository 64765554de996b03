//! The pairs in distance classes.

use super::problem::Problem;
use crate::run::job::{Outcome, Progress};
use crate::space::pair::Pair;
use rayon::prelude::*;

/// Gives a pair's class, if it is in one.
pub fn classifier(problem: &Problem) -> impl Fn(&Pair) -> Option<u32> + Sync {
    let ends: Vec<_> = (problem.r.iter().map(|&r| problem.kernel.support(r))).collect();
    move |pair| {
        let class = ends.partition_point(|&(_, upper)| upper < pair.distance);
        (ends.get(class)?.0 <= pair.distance).then_some(class as u32)
    }
}

/// The most neighbours that any focal point has within reach.
pub fn most_neighbours(problem: &Problem, progress: &Progress) -> Outcome<usize> {
    let (all, reach) = (&problem.neighbourhood, problem.reach());
    let mut points = all.from.clone();
    points.sort_by_cached_key(|&point| all.space.locality(point));
    let each = points.par_iter().map_init(
        || all.finder(),
        |finder, &point| (progress.check()).map(|()| finder.unsorted(point, reach).len()),
    );
    each.try_reduce(|| 0, |a, b| Ok(a.max(b)))
}
