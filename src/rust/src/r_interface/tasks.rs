//! What R can ask for. A task reads its request on R's thread, and returns the
//! work for the background.

use super::fields::Fields;
use super::read_null::Later;
use super::screen_tasks;
use crate::curves::local::Local;
use crate::curves::meter;
use crate::curves::pool::Pool;
use crate::inference::findings::Findings;
use crate::inference::global::GlobalTests;
use crate::inference::groups::GroupTests;
use crate::inference::held::Held;
use crate::inference::local::LocalTests;
use crate::marks::coordinates::{balances, Centred};
use crate::nulls::permutation::key;
use crate::nulls::variogram::Classes;
use crate::rank::ties::merge_ties;
use crate::run::job::Outcome;
use crate::weights::bandwidth;
use rayon::prelude::*;

/// Named numeric vectors.
pub type Answer = Vec<(&'static str, Vec<f64>)>;
pub type Work = Later<Answer>;

const BANDS: [&str; 4] = ["obs", "central", "lo", "hi"];

pub fn prepare(task: &str, request: &Fields) -> Option<Work> {
    match task {
        "bandwidth" => default_bandwidth(request),
        "class_sizes" => screen_tasks::class_sizes(request),
        "coordinates" => coordinates(request),
        "dealt_residuals" => dealt_residuals(request),
        "global_curves" => global_curves(request),
        "global_tests" => global_tests(request),
        "group_tests" => group_tests(request),
        "held_tests" => held_tests(request),
        "local_curves" => local_curves(request),
        "local_tests" => local_tests(request),
        "merge_ties" => merged_ties(request),
        "neighbour_distances" => screen_tasks::neighbour_distances(request),
        "pairs" => pairs(request),
        "peak_rates" => peak_rates(request),
        "permutations" => permutations(request),
        "screen_curves" => screen_tasks::curves(request),
        "screen_tests" => screen_tasks::tests(request),
        "seeds" => seeds(request),
        "time_product" => time_product(request),
        "variograms" => variograms(request),
        _ => None,
    }
}

fn default_bandwidth(request: &Fields) -> Option<Work> {
    let (samples, rmax) = (
        request.samples(Fields::neighbourhood)?,
        request.number("rmax")?,
    );
    Some(Box::new(move |progress| {
        Ok(vec![(
            "bw",
            vec![bandwidth::silverman(&samples, rmax, progress)?],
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

/// Distance by simulation by component.
fn global_curves(request: &Fields) -> Option<Work> {
    let (members, numbers) = (request.members()?, request.simulations()?);
    Some(Box::new(move |progress| {
        let members = members(progress)?;
        let pool = Pool::new(&members, numbers, progress)?;
        let global = pool.first()?;
        let components: Vec<usize> = (0..members[0].estimator.null.components()).collect();
        progress.expect(1);
        let curves = pool.curves(&components, 1.0)?;
        let (rows, count) = (curves.totals.len(), pool.count());
        let mut values = progress.filled(0.0, rows * count * components.len())?;
        for (index, curve) in values.chunks_mut(rows).enumerate() {
            let first = index / count * global.block() + index % count;
            let found = curves.blocks[first..].iter().step_by(global.stride());
            (curve.iter_mut().zip(found)).for_each(|(value, found)| *value = *found);
        }
        Ok(vec![("values", values), ("totals", curves.totals)])
    }))
}

/// Work on the request's local curves, which gives some `values`.
fn local(
    request: &Fields,
    work: impl FnOnce(&Local, &[u32]) -> Outcome<Vec<f64>> + Send + 'static,
) -> Option<Work> {
    let (estimator, numbers) = (request.estimator(true)?, request.simulations()?);
    let points = request.indices("points")?;
    Some(Box::new(move |progress| {
        let estimator = estimator(progress)?;
        let batch = estimator.null.draw(numbers, progress)?;
        let values = work(&Local::new(&estimator, &*batch, progress)?, &points)?;
        Ok(vec![("values", values)])
    }))
}

fn local_curves(request: &Fields) -> Option<Work> {
    local(request, |local, points| local.curves(points))
}

fn time_product(request: &Fields) -> Option<Work> {
    local(request, |local, points| {
        meter::time_product(local, points).map(Vec::from)
    })
}

pub fn answer(findings: Findings) -> Answer {
    let mut answer = vec![
        ("p", findings.p),
        ("used", findings.used),
        ("z", findings.z),
        ("peak", findings.peak),
        ("leading", findings.leading),
    ];
    answer.extend(BANDS.into_iter().zip(findings.bands));
    answer
}

fn local_tests(request: &Fields) -> Option<Work> {
    let (estimator, stage) = (request.estimator(true)?, request.stage()?);
    let (joined, points) = (request.count("joined")?, request.indices("points")?);
    Some(Box::new(move |progress| {
        let (estimator, points) = (&estimator(progress)?, &points);
        stage
            .run(
                &LocalTests {
                    estimator,
                    points,
                    joined,
                },
                progress,
            )
            .map(answer)
    }))
}

fn global_tests(request: &Fields) -> Option<Work> {
    let (members, stage) = (request.members()?, request.stage()?);
    let joined = request.count("joined")?;
    Some(Box::new(move |progress| {
        let members = &members(progress)?;
        stage
            .run(&GlobalTests { members, joined }, progress)
            .map(answer)
    }))
}

fn group_tests(request: &Fields) -> Option<Work> {
    let stage = request.stage()?;
    let tests = GroupTests {
        curves: request.numbers("curves")?,
        distances: request.count("distances")?,
        labels: request.indices("labels")?,
        groups: request.count("groups")?,
        source: request.optional("null", |null| null.source())?,
        arch: stage.arch,
    };
    Some(Box::new(move |progress| {
        stage.run(&tests, progress).map(answer)
    }))
}

fn held_tests(request: &Fields) -> Option<Work> {
    let stage = request.stage()?;
    let held = Held {
        values: request.numbers("curves")?,
        count: stage.numbers.len() + 1,
        shape: [request.count("distances")?, request.count("joined")?],
    };
    Some(Box::new(move |progress| {
        stage.run(&held, progress).map(answer)
    }))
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
    let (source, n) = (request.list("null")?.source()?, request.count("n")?);
    let numbers = request.simulations()?;
    Some(Box::new(move |progress| {
        let mut values = Vec::new();
        for which in numbers {
            progress.check()?;
            let mut marks: Vec<u32> = (0..).take(n).collect();
            source.draw(which, &mut marks);
            values.extend(marks.into_iter().map(|mark| f64::from(mark + 1)));
        }
        Ok(vec![("values", values)])
    }))
}

/// For each simulation, a seed for R's generator.
fn seeds(request: &Fields) -> Option<Work> {
    let (seed, numbers) = (request.seed()?, request.simulations()?);
    let seeds = numbers.map(move |number| (key(seed, number as u64) >> 33) as f64);
    Some(Box::new(|_| Ok(vec![("values", seeds.collect())])))
}

fn dealt_residuals(request: &Fields) -> Option<Work> {
    let (dealer, numbers) = (request.dealer(request.count("n")?)?, request.simulations()?);
    Some(Box::new(move |progress| {
        Ok(vec![(
            "values",
            dealer(progress)?.values(numbers, progress)?,
        )])
    }))
}

/// `values` is column by class.
fn variograms(request: &Fields) -> Option<Work> {
    let (positions, residuals) = (request.positions()?, request.matrix("residuals")?);
    let classes = Classes {
        count: request.count("classes")?,
        rmax: request.number("rmax")?,
        slack: request.number("slack")?,
    };
    Some(Box::new(move |progress| {
        let found = classes.variograms(&positions, &residuals, progress)?;
        let rows = |rows: std::ops::Range<usize>| found.rows_range(rows).iter().copied().collect();
        Ok(vec![
            ("pairs", rows(0..1)),
            ("distance", rows(1..2)),
            ("values", rows(2..found.nrows())),
        ])
    }))
}
