//! The tasks that give curves, and what goes into them.

use super::fields::{Fields, Read};
use super::work::Work;
use crate::curves::global::blocks::left_out;
use crate::curves::local::Local;
use crate::curves::pool::Pool;
use crate::marks::coordinates::{balances, Centred};
use crate::run::job::Outcome;
use crate::weights::bandwidth;

pub fn default_bandwidth(request: &Fields) -> Read<Work> {
    let (samples, rmax) = (
        request.samples(Fields::neighbourhood)?,
        request.number("rmax")?,
    );
    Ok(Box::new(move |progress| {
        Ok(vec![(
            "bw",
            vec![bandwidth::silverman(&samples, rmax, progress)?],
        )])
    }))
}

pub fn coordinates(request: &Fields) -> Read<Work> {
    let (shares, partition) = (
        request.matrix("shares")?,
        request.optional("partition", Fields::matrix)?,
    );
    let form = match request.word("form")?.as_str() {
        "log" => Centred::Log,
        "power" => Centred::Power(request.number("alpha")?),
        "closed_power" => Centred::ClosedPower(request.number("alpha")?),
        _ => return Err(request.bad("form")),
    };
    Ok(Box::new(move |_| {
        let mut values = form.apply(&shares);
        if let Some(partition) = partition {
            values = balances(&values, &partition);
        }
        Ok(vec![("values", values.data.into())])
    }))
}

/// The pairs that have weight at the largest of `r`, or below it.
pub fn pairs(request: &Fields) -> Read<Work> {
    let (neighbourhood, points) = (request.neighbourhood()?, request.indices("points")?);
    let rmax = request.field("r", |r| r.as_real_slice()?.last().copied())?;
    let reach = request.kernel()?.support(rmax).1;
    Ok(Box::new(move |progress| {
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

/// Distance by simulation by component, unless the request has `blocks`.
pub fn global_curves(request: &Fields) -> Read<Work> {
    if let Some(blocks) = request.optional("blocks", Fields::indices)? {
        return left_out_sums(request, blocks);
    }
    let numbers = request.simulations()?;
    let samples = request.global_estimators(!numbers.is_empty())?;
    Ok(Box::new(move |progress| {
        let samples = samples(progress)?;
        let pool = Pool::new(&samples, numbers, progress)?;
        let global = pool.first()?;
        let components: Vec<usize> = (0..samples[0].estimator.null.components()).collect();
        progress.expect(1);
        let curves = pool.curves(&components, 1.0)?;
        let (rows, count) = (samples[0].estimator.problem.r.len(), pool.count());
        let mut values = progress.filled(0.0, rows * count * components.len())?;
        for (index, curve) in values.chunks_mut(rows).enumerate() {
            let first = index / count * global.block() + index % count;
            let found = curves.blocks[first..].iter().step_by(global.stride());
            (curve.iter_mut().zip(found)).for_each(|(value, found)| *value = *found);
        }
        Ok(vec![("values", values), ("totals", curves.totals)])
    }))
}

/// The sums of one pattern's observed curves, without each of its `blocks`.
fn left_out_sums(request: &Fields, blocks: Vec<u32>) -> Read<Work> {
    let samples = request.global_estimators(false)?;
    let count = blocks.iter().max().map_or(0, |&last| last as usize + 1);
    Ok(Box::new(move |progress| {
        let samples = samples(progress)?;
        let pool = Pool::new(&samples, 0..0, progress)?;
        let components: Vec<usize> = (0..samples[0].estimator.null.components()).collect();
        let sums = left_out(&pool.first()?, &components, &blocks, count)?;
        Ok(vec![("sums", sums)])
    }))
}

/// Work on the request's local curves, which gives some `values`.
pub fn on_local_curves(
    request: &Fields,
    work: impl FnOnce(&Local, &[u32]) -> Outcome<Vec<f64>> + Send + 'static,
) -> Read<Work> {
    let numbers = request.simulations()?;
    let estimator = request.local_estimator(!numbers.is_empty())?;
    let points = request.indices("points")?;
    Ok(Box::new(move |progress| {
        let estimator = estimator(progress)?;
        let batch = estimator.null.draw(numbers, progress)?;
        let values = work(&Local::new(&estimator, &*batch, progress)?, &points)?;
        Ok(vec![("values", values)])
    }))
}

/// Whole curves, unless the request wants each only `at` one distance.
pub fn local_curves(request: &Fields) -> Read<Work> {
    let at = request.optional("at", Fields::indices)?;
    on_local_curves(request, |local, points| match at {
        Some(rows) => local.values_at(points, &rows),
        None => local.curves(points),
    })
}
