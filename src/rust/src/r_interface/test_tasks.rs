//! The tasks that rank curves. Those that simulate them run stage by stage.

use super::fields::{Fields, Read};
use super::work::{answer, staged, Task, Work};
use crate::inference::global::GlobalTests;
use crate::inference::groups::GroupTests;
use crate::inference::local::LocalTests;
use crate::inference::model::Model;
use crate::inference::stored::StoredCurves;
use crate::rank::ties::merge_ties;
use rayon::prelude::*;

pub fn local_tests(request: &Fields) -> Read<Task> {
    let (joined, points) = (request.count("joined")?, request.indices("points")?);
    let estimator = request.local_estimator(true)?;
    Ok(staged(estimator, move |estimator, stage, progress| {
        let tests = LocalTests {
            estimator,
            points: &points,
            joined,
        };
        stage.run(&tests, progress).map(answer)
    }))
}

pub fn global_tests(request: &Fields) -> Read<Task> {
    let (samples, joined) = (request.global_estimators(true)?, request.count("joined")?);
    Ok(staged(samples, move |samples, stage, progress| {
        stage
            .run(&GlobalTests { samples, joined }, progress)
            .map(answer)
    }))
}

pub fn group_tests(request: &Fields) -> Read<Task> {
    let tests = GroupTests {
        curves: request.numbers("curves")?,
        distances: request.count("distances")?,
        labels: request.indices("labels")?,
        groups: request.count("groups")?,
        models: (request.optional("models", |request, name| request.lists(name, model))?)
            .unwrap_or_default(),
        source: request.optional_list("null", Fields::source)?,
        arch: request.arch()?,
    };
    Ok(staged(Box::new(|_| Ok(tests)), |tests, stage, progress| {
        stage.run(tests, progress).map(answer)
    }))
}

fn model(fields: &Fields) -> Read<Model> {
    Ok(Model {
        labels: fields.indices("labels")?,
        basis: fields.matrix("basis")?,
        tested: fields.matrix("tested")?,
        extra: fields.matrix("extra")?,
        degrees: fields.size("degrees")?,
        exact: fields.flag("exact")?,
    })
}

pub fn rank_curves(request: &Fields) -> Read<Work> {
    let stage = request.stage()?;
    let curves = StoredCurves {
        values: request.numbers("curves")?,
        count: stage.numbers.len() + 1,
        shape: [request.count("distances")?, request.count("joined")?],
    };
    Ok(Box::new(move |progress| {
        stage.run(&curves, progress).map(answer)
    }))
}

/// `curves` has a row for each curve, so each distance's values are together.
pub fn merged_ties(request: &Fields) -> Read<Work> {
    let mut curves = request.matrix("curves")?;
    Ok(Box::new(move |_| {
        let count = curves.nrows();
        curves
            .as_mut_slice()
            .par_chunks_mut(count)
            .for_each(merge_ties);
        Ok(vec![("values", curves.data.into())])
    }))
}
