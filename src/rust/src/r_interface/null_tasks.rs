//! The tasks that fit a null, or show R its simulations.

use super::fields::{Fields, Read};
use super::work::Work;
use crate::nulls::permutation::key;
use crate::nulls::variogram::Classes;

pub fn permutations(request: &Fields) -> Read<Work> {
    let (source, n) = (request.list("null")?.source()?, request.count("n")?);
    let numbers = request.simulations()?;
    Ok(Box::new(move |progress| {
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
pub fn seeds(request: &Fields) -> Read<Work> {
    let (seed, numbers) = (request.seed()?, request.simulations()?);
    let seeds = numbers.map(move |number| (key(seed, number as u64) >> 33) as f64);
    Ok(Box::new(|_| Ok(vec![("values", seeds.collect())])))
}

pub fn simulated_residuals(request: &Fields) -> Read<Work> {
    let (simulator, numbers) = (
        request.simulator((0..).take(request.count("n")?).collect())?,
        request.simulations()?,
    );
    Ok(Box::new(move |progress| {
        Ok(vec![(
            "values",
            simulator(progress)?.values(numbers, progress)?,
        )])
    }))
}

/// `values` is column by class.
pub fn variograms(request: &Fields) -> Read<Work> {
    let (positions, residuals) = (request.positions()?, request.matrix("residuals")?);
    let classes = Classes {
        count: request.count("classes")?,
        rmax: request.number("rmax")?,
        slack: request.number("slack")?,
    };
    Ok(Box::new(move |progress| {
        let found = classes.variograms(&positions, &residuals, progress)?;
        let rows = |rows: std::ops::Range<usize>| found.rows_range(rows).iter().copied().collect();
        Ok(vec![
            ("pairs", rows(0..1)),
            ("distance", rows(1..2)),
            ("values", rows(2..found.nrows())),
        ])
    }))
}
