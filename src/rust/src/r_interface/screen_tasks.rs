//! The tasks of a screen of many features.

use super::fields::{indices, Fields};
use super::read_null::Later;
use super::tasks::{answer, Work};
use crate::inference::screen::feature::{Feature, Statistic};
use crate::inference::screen::{pairs, Screen};
use extendr_api::prelude::*;
use rayon::prelude::*;

fn screen(request: &Fields) -> Option<Later<Screen>> {
    let (problem, source) = (request.problem()?, request.list("null")?.source()?);
    let statistic = match request.word("stat")?.as_str() {
        "variogram" => Statistic::Variogram,
        "moran" => Statistic::Moran,
        _ => return None,
    };
    let features = request.list("features")?;
    let each = |field: &str| Some(features.get(field)?.as_list()?.values());
    let features: Vec<_> = (each("points")?.zip(each("values")?))
        .map(|(points, values)| Some((indices(&points)?, values.as_real_slice()?.to_vec())))
        .collect::<Option<_>>()?;
    Some(Box::new(move |progress| {
        let n = problem.neighbourhood.space.len();
        let features = (features.into_par_iter())
            .map(|(points, values)| Feature::new(points, values, n, statistic))
            .collect();
        Screen::new(&problem, features, statistic, source, progress)
    }))
}

pub fn tests(request: &Fields) -> Option<Work> {
    let (screen, stage) = (screen(request)?, request.stage()?);
    Some(Box::new(move |progress| {
        let screen = screen(progress)?;
        let mut answer = answer(stage.run(&screen, progress)?);
        answer.push(("variance", screen.variances()));
        Ok(answer)
    }))
}

/// Class by feature.
pub fn curves(request: &Fields) -> Option<Work> {
    let screen = screen(request)?;
    Some(Box::new(move |progress| {
        Ok(vec![("values", screen(progress)?.observed(progress)?)])
    }))
}

pub fn class_sizes(request: &Fields) -> Option<Work> {
    let problem = request.problem()?;
    Some(Box::new(move |progress| {
        Ok(vec![("values", pairs::class_sizes(&problem, progress)?)])
    }))
}

pub fn neighbour_distances(request: &Fields) -> Option<Work> {
    let (all, order) = (request.neighbourhood()?, request.count("order")?);
    let reach = request.number("reach")?;
    Some(Box::new(move |progress| {
        let distances = pairs::neighbour_distances(&all, order, reach, progress)?;
        Ok(vec![("values", distances)])
    }))
}
