//! What R can ask for. A task reads its request on R's thread, and returns the
//! work for the background.

use super::read::Fields;
use crate::coordinates::{balances, Centred};
use crate::erl::{merge_ties, Curves, Ranker};
use crate::job::{Outcome, Progress};
use crate::local::Local;
use crate::local_test::{self, Plan};
use crate::permutation::Labellings;
use crate::{bandwidth, global, meter};
use rayon::prelude::*;

/// Named numeric vectors.
pub type Answer = Vec<(&'static str, Vec<f64>)>;
type Work = Box<dyn FnOnce(&Progress) -> Outcome<Answer> + Send>;

const BANDS: [&str; 4] = ["obs", "central", "lo", "hi"];

pub fn prepare(task: &str, request: &Fields) -> Option<Work> {
    match task {
        "bandwidth" => default_bandwidth(request),
        "coordinates" => coordinates(request),
        "global_curves" => global_curves(request),
        "local_curves" => local_curves(request),
        "local_tests" => local_tests(request),
        "merge_ties" => merged_ties(request),
        "pairs" => pairs(request),
        "peak_rates" => peak_rates(request),
        "permutations" => permutations(request),
        "rank" => rank(request),
        _ => None,
    }
}

fn default_bandwidth(request: &Fields) -> Option<Work> {
    let (neighbourhood, rmax) = (request.neighbourhood()?, request.number("rmax")?);
    Some(Box::new(move |progress| {
        Ok(vec![(
            "bw",
            vec![bandwidth::silverman(&neighbourhood, rmax, progress)?],
        )])
    }))
}

fn coordinates(request: &Fields) -> Option<Work> {
    let (shares, partition) = (request.matrix("shares")?, request.matrix("partition"));
    let form = match request.word("form")?.as_str() {
        "log" => Centred::Log,
        "power" => Centred::Power(request.number("alpha")?),
        "closed_power" => Centred::ClosedPower(request.number("alpha")?),
        _ => return None,
    };
    Some(Box::new(move |_| {
        let mut values = form.apply(&shares);
        if let Some(partition) = partition {
            values = balances(&values, &partition);
        }
        Ok(vec![("values", values.data.into())])
    }))
}

fn global_curves(request: &Fields) -> Option<Work> {
    let (problem, source) = (request.problem()?, request.source()?);
    Some(Box::new(move |progress| {
        let labellings = Labellings::new(problem.neighbourhood.space.len(), &source, progress)?;
        let curves = global::curves(&problem, &labellings, progress)?;
        Ok(vec![("values", curves.values), ("totals", curves.totals)])
    }))
}

/// Work on the request's local curves.
fn local(
    request: &Fields,
    work: impl FnOnce(&Local, &[u32]) -> Outcome<Answer> + Send + 'static,
) -> Option<Work> {
    let (problem, source) = (request.problem()?, request.source()?);
    let (null, points) = (request.null()?, request.indices("points")?);
    Some(Box::new(move |progress| {
        let labellings = Labellings::new(problem.neighbourhood.space.len(), &source, progress)?;
        work(&Local::new(&problem, &labellings, null, progress)?, &points)
    }))
}

fn local_curves(request: &Fields) -> Option<Work> {
    local(request, |local, points| {
        Ok(vec![("values", local.curves(points)?)])
    })
}

fn local_tests(request: &Fields) -> Option<Work> {
    let (joined, rule, wanted) = (
        request.count("joined")?,
        request.rule()?,
        request.flags("wanted")?,
    );
    local(request, move |local, points| {
        let plan = Plan {
            points,
            joined,
            wanted: &wanted,
            rule,
        };
        let tests = local_test::run(local, &plan)?;
        let product = local.meter.read().to_vec();
        let mut answer = vec![("p", tests.p), ("used", tests.used), ("product", product)];
        answer.extend(BANDS.into_iter().zip(tests.bands));
        Ok(answer)
    })
}

/// `curves` has a row for each curve, so each distance's values are together.
fn merged_ties(request: &Fields) -> Option<Work> {
    let mut curves = request.matrix("curves")?;
    Some(Box::new(move |_| {
        let count = curves.nrows();
        curves
            .as_mut_slice()
            .par_chunks_mut(count)
            .for_each(merge_ties);
        Ok(vec![("values", curves.data.into())])
    }))
}

fn rank(request: &Fields) -> Option<Work> {
    let (curves, rule, arch) = (request.matrix("curves")?, request.rule()?, request.arch()?);
    Some(Box::new(move |progress| {
        let (values, count) = (curves.as_slice(), curves.nrows());
        let starts: &[usize] = &(0..values.len()).step_by(count).collect::<Vec<_>>();
        let mut ranker = Ranker::new(arch, rule);
        let p = ranker.test(
            Curves {
                values,
                starts,
                count,
            },
            progress,
        )?;
        let band = |index: usize| {
            (
                BANDS[index],
                ranker.envelope().map(|row| row[index]).collect(),
            )
        };
        Ok([("p", vec![p])]
            .into_iter()
            .chain((0..4).map(band))
            .collect())
    }))
}

/// The pairs that have weight at the largest of `r`, or below it.
fn pairs(request: &Fields) -> Option<Work> {
    let (neighbourhood, points) = (request.neighbourhood()?, request.indices("points")?);
    let reach = request.kernel()?.support(*request.numbers("r")?.last()?).1;
    Some(Box::new(move |progress| {
        let mut finder = neighbourhood.finder();
        let mut columns: [Vec<f64>; 4] = Default::default();
        for focal in points {
            progress.check()?;
            for pair in finder.pairs(focal, reach) {
                let row = [
                    (focal + 1).into(),
                    (pair.neighbour + 1).into(),
                    pair.distance,
                    pair.weight,
                ];
                columns
                    .iter_mut()
                    .zip(row)
                    .for_each(|(column, value)| column.push(value));
            }
        }
        Ok(["focal", "neighbour", "distance", "weight"]
            .into_iter()
            .zip(columns)
            .collect())
    }))
}

fn peak_rates(request: &Fields) -> Option<Work> {
    let arch = request.arch()?;
    Some(Box::new(move |_| {
        Ok(vec![("rates", meter::peak_rates(arch))])
    }))
}

fn permutations(request: &Fields) -> Option<Work> {
    let (source, n) = (request.source()?, request.count("n")?);
    Some(Box::new(move |progress| {
        let mut values = Vec::new();
        for which in 0..source.count(n) {
            progress.check()?;
            let mut marks: Vec<u32> = (0..).take(n).collect();
            source.draw(which, &mut marks);
            values.extend(marks.into_iter().map(|mark| f64::from(mark + 1)));
        }
        Ok(vec![("values", values)])
    }))
}
