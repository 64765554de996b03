//! The tasks of factors and domains.

use super::fields::{indices, numbers, Fields, Read};
use super::work::Work;
use crate::domains::factors::{self, Factors};
use crate::domains::layout::{Layout, Sample};
use crate::domains::partition::{self, Domains};
use crate::domains::principal::Centred;
use crate::domains::rows::{keys, Column, Rows};
use crate::space::neighbourhood::Neighbourhood;

/// The samples, and the number of their points.
fn samples(request: &Fields) -> Read<(Vec<Sample>, usize)> {
    let samples = request.samples(|fields| {
        let (x, y) = (fields.numbers("x")?, fields.numbers("y")?);
        let Neighbourhood { space, slack, .. } = fields.neighbourhood()?;
        if x.is_empty() || x.len() != space.len() || y.len() != space.len() {
            return Err(fields.bad("x"));
        }
        Ok(Sample { space, x, y, slack })
    })?;
    let n = samples.iter().map(|sample| sample.x.len()).sum();
    Ok((samples, n))
}

fn columns(matrix: &Fields, n: usize) -> Read<Vec<Column>> {
    let (points, values) = (
        matrix.vectors("points", indices)?,
        matrix.vectors("values", numbers)?,
    );
    let column = |(points, values): (Vec<u32>, Vec<f64>)| {
        let fits = points.len() == values.len() && points.iter().all(|&i| (i as usize) < n);
        let is_finite = values.iter().all(|value| value.is_finite());
        (fits && is_finite).then_some(Column { points, values })
    };
    let all: Option<Vec<_>> = points.into_iter().zip(values).map(column).collect();
    (all.filter(|all| !all.is_empty())).ok_or_else(|| matrix.bad("values"))
}

/// Scores are point by factor, and loadings coordinate by factor.
pub fn factors(request: &Fields) -> Read<Work> {
    let (samples, n) = samples(request)?;
    let coordinates = columns(&request.list("coordinates")?, n)?;
    let basis = columns(&request.list("basis")?, n)?;
    let settings = factors::Settings {
        neighbours: request.optional("neighbours", Fields::count)?,
        count: request.optional("factors", Fields::count)?,
        within_samples: request.flag("within_samples")?,
        seed: request.seed()?,
    };
    if (settings.neighbours).is_some_and(|m| m == 0 || m >= u16::MAX.into()) {
        return Err(request.bad("neighbours"));
    }
    Ok(Box::new(move |progress| {
        let layout = Layout::new(samples, &keys(&coordinates, n));
        let centred = Centred {
            coordinates: Rows::new(coordinates, &layout, progress)?,
            basis: Rows::new(basis, &layout, progress)?,
        };
        let found = Factors::new(&layout, &centred, &settings, progress)?;
        let scores = found.scores.row_iter();
        let scores = scores.flat_map(|factor| layout.restore(move |slot| factor[slot]));
        Ok(vec![
            ("scores", scores.collect()),
            ("loadings", found.loadings.transpose().as_slice().to_vec()),
            ("autocorrelations", found.autocorrelations),
            ("variances", found.variances),
            ("chance", vec![found.chance]),
            ("neighbours", vec![found.neighbours as f64]),
        ])
    }))
}

pub fn domains(request: &Fields) -> Read<Work> {
    let (samples, n) = samples(request)?;
    let settings = partition::Settings {
        scores: request.matrix("scores")?,
        autocorrelation: request.number("autocorrelation")?,
        scales: request.numbers("scales")?,
        neighbours: request.count("neighbours")?,
        ks: (request.indices("k")?.iter().map(|&k| k as usize + 1)).collect(),
        seed: request.seed()?,
    };
    if settings.scores.is_empty() || settings.scores.shape() != (n, settings.scales.len()) {
        return Err(request.bad("scores"));
    }
    if settings.ks.is_empty() {
        return Err(request.bad("k"));
    }
    Ok(Box::new(move |progress| {
        let layout = Layout::new(samples, &settings.scores.as_slice()[..n]);
        let found = Domains::new(&layout, &settings, progress)?;
        let (members, fits) = (&found.members, &found.fits);
        Ok(vec![
            (
                "domain",
                layout
                    .restore(|slot| members[slot].0 as f64 + 1.0)
                    .collect(),
            ),
            (
                "certainty",
                layout.restore(|slot| members[slot].1.into()).collect(),
            ),
            ("explained", fits.iter().map(|fit| fit.explained).collect()),
            ("border", fits.iter().map(|fit| fit.border).collect()),
            ("score", found.scores),
            ("averaged", vec![found.averaged as f64]),
        ])
    }))
}
