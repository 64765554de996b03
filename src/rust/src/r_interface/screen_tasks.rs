//! The tasks of a screen of many features.

use super::fields::{indices, numbers, Fields, Read};
use super::work::{answer, staged, Deferred, Task, Work};
use crate::inference::screen::feature::{Feature, Fit, Statistic};
use crate::inference::screen::{pairs, Screen};
use rayon::prelude::*;
use std::sync::Arc;

/// The fit of each of `count` features, if covariates are given.
fn fits(request: &Fields, count: usize) -> Read<Vec<Option<Fit>>> {
    let Some(design) = request.optional("design", Fields::matrix)?.map(Arc::new) else {
        return Ok((0..count).map(|_| None).collect());
    };
    let each = request.list("features")?.vectors("coefficients", numbers)?;
    let fit = |coefficients| Fit {
        design: Arc::clone(&design),
        coefficients,
    };
    Ok(each.into_iter().map(fit).map(Some).collect())
}

fn screen(request: &Fields) -> Read<Deferred<Screen>> {
    let (problem, source) = (request.problem()?, request.list("null")?.source()?);
    let statistic = match request.word("stat")?.as_str() {
        "variogram" => Statistic::Variogram,
        "moran" => Statistic::Moran,
        _ => return Err(request.bad("stat")),
    };
    let features = request.list("features")?;
    let (points, values) = (
        features.vectors("points", indices)?,
        features.vectors("values", numbers)?,
    );
    let fits = fits(request, points.len())?;
    Ok(Box::new(move |progress| {
        let n = problem.neighbourhood.space.len();
        let features = (points.into_par_iter().zip(values).zip(fits))
            .map(|((points, values), fit)| {
                let feature = Feature::new(points, values, n, statistic);
                fit.into_iter().fold(feature, Feature::given)
            })
            .collect();
        Screen::new(&problem, features, statistic, source, progress)
    }))
}

pub fn tests(request: &Fields) -> Read<Task> {
    Ok(staged(screen(request)?, |screen, stage, progress| {
        let mut answer = answer(stage.run(screen, progress)?);
        answer.push(("variance", screen.variances(&stage.tests)));
        Ok(answer)
    }))
}

/// Class by feature.
pub fn curves(request: &Fields) -> Read<Work> {
    let screen = screen(request)?;
    Ok(Box::new(move |progress| {
        Ok(vec![("values", screen(progress)?.observed(progress)?)])
    }))
}

pub fn class_sizes(request: &Fields) -> Read<Work> {
    let problem = request.problem()?;
    Ok(Box::new(move |progress| {
        Ok(vec![("values", pairs::class_sizes(&problem, progress)?)])
    }))
}

pub fn neighbour_distances(request: &Fields) -> Read<Work> {
    let (all, order) = (request.neighbourhood()?, request.count("order")?);
    let reach = request.number("reach")?;
    Ok(Box::new(move |progress| {
        let distances = pairs::neighbour_distances(&all, order, reach, progress)?;
        Ok(vec![("values", distances)])
    }))
}
