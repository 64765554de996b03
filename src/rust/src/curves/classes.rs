//! The pairs in distance classes.

use super::problem::Problem;
use crate::marks::component::{Formula, Term};
use crate::marks::pair_function::WithFormula;
use crate::run::job::{share_out, Outcome, Progress};
use crate::space::pair::Pair;
use rayon::prelude::*;
use std::array::from_fn;

/// Among so many classes, counting beats a search.
const FEW: usize = 8;

/// Gives a pair's class, if it is in one.
pub fn classifier(problem: &Problem) -> impl Fn(&Pair) -> Option<u32> + Sync {
    let ends: Vec<_> = (problem.r.iter().map(|&r| problem.kernel.support(r))).collect();
    let uppers: [f64; FEW] = from_fn(|class| ends.get(class).map_or(f64::INFINITY, |end| end.1));
    move |pair| {
        let class = if ends.len() <= FEW {
            uppers
                .map(|upper| usize::from(upper < pair.distance))
                .iter()
                .sum()
        } else {
            ends.partition_point(|end| end.1 < pair.distance)
        };
        (ends.get(class)?.0 <= pair.distance).then_some(class as u32)
    }
}

/// The most neighbours that any focal point has within reach.
pub fn most_neighbours(problem: &Problem, progress: &Progress) -> Outcome<usize> {
    let (all, reach) = (&problem.neighbourhood, problem.reach());
    let each = all.in_order().into_par_iter().map_init(
        || all.finder(),
        |finder, point| (progress.check()).map(|()| finder.unsorted(point, reach).len()),
    );
    each.try_reduce(|| 0, |a, b| Ok(a.max(b)))
}

/// The observed local curves of pairs that all have one weight, as class by
/// component by point. With no kernel and no simulations, nothing needs sorting.
pub fn means(
    problem: &Problem,
    formulas: &[Formula],
    points: &[u32],
    progress: &Progress,
) -> Outcome<Vec<f64>> {
    let (all, classes, class_of) = (&problem.neighbourhood, problem.r.len(), classifier(problem));
    let mut curves = progress.filled(0.0, classes * formulas.len() * points.len())?;
    let mut turns = Vec::from_iter(curves.chunks_mut(classes * formulas.len()).zip(points));
    turns.sort_by_cached_key(|(_, &focal)| all.space.locality(focal));
    progress.expect(points.len());
    share_out(
        turns.chunks_mut(64),
        || Ok((all.finder(), Vec::new(), vec![0u32; classes])),
        |(finder, members, sizes), turns| {
            for (curves, &focal) in turns {
                let pairs = finder.unsorted(focal, problem.reach()).iter();
                members.clear();
                members.extend(pairs.filter_map(|pair| Some((pair.neighbour, class_of(pair)?))));
                sizes.fill(0);
                (members.iter()).for_each(|&(_, class)| sizes[class as usize] += 1);
                for (sums, formula) in curves.chunks_mut(classes).zip(formulas) {
                    let focal = focal as usize;
                    for term in &formula.terms {
                        formula.function.apply(AddTerm(term, focal, members, sums));
                    }
                    for (sum, &size) in sums.iter_mut().zip(&*sizes) {
                        *sum = *sum / f64::from(size) + formula.offset.of(focal);
                    }
                }
                progress.advance(1.0)?;
            }
            Ok(())
        },
    )?;
    Ok(curves)
}

/// A term, a focal point, its neighbours with their classes, and those classes' sums.
struct AddTerm<'a>(&'a Term, usize, &'a [(u32, u32)], &'a mut [f64]);

impl WithFormula for AddTerm<'_> {
    fn run(self, t: impl Fn(f64, f64) -> f64) {
        let Self(term, focal, members, sums) = self;
        let (a, weight) = (term.a[focal], term.weight.of(focal));
        for &(neighbour, class) in members {
            sums[class as usize] += weight * t(a, term.b[neighbour as usize]);
        }
    }
}
