//! The tasks of plain distance classes, which are simulated by random orders.

use super::fields::{indices, Fields, Read};
use super::work::{answer, staged, Task, Work};
use crate::curves::classes;
use crate::curves::stretches::{Draw, Stretches};
use crate::inference::near::NearTests;
use crate::marks::component::Component;
use crate::marks::summands::Split;
use crate::nulls::orders::Orders;

/// Whether the request's null is drawn by random orders.
pub fn has_orders(request: &Fields) -> Read<bool> {
    let orders = request.list("null")?.optional("orders", Fields::list)?;
    Ok(orders.is_some())
}

fn stretches(request: &Fields) -> Read<Stretches> {
    let (problem, null) = (request.problem()?, request.list("null")?);
    let components = request.components(problem.neighbourhood.space.len())?;
    let plan = null.list("orders")?;
    let most = plan.count("most")?;
    let split = Component::formulas(components).and_then(|all| Split::new(all, most));
    let strata = null.vectors("strata", indices)?;
    Ok(Stretches {
        problem,
        split: split.ok_or_else(|| request.bad("components"))?,
        orders: Orders::new(null.seed()?, strata, plan.count("starts")?),
    })
}

pub fn tests(request: &Fields) -> Read<Task> {
    let (joined, points) = (request.count("joined")?, request.indices("points")?);
    let stretches = stretches(request)?;
    let build = Box::new(|_: &_| Ok(stretches));
    Ok(staged(build, move |stretches, stage, progress| {
        let tests = NearTests {
            stretches,
            points: &points,
            joined,
            stage: stage.numbers.len(),
        };
        stage.run(&tests, progress).map(answer)
    }))
}

/// The request must be for a whole stage.
pub fn curves(request: &Fields) -> Read<Work> {
    let (stretches, points) = (stretches(request)?, request.indices("points")?);
    let numbers = request.simulations()?;
    let stage = numbers.len();
    Ok(Box::new(move |progress| {
        let values = stretches.curves(&Draw { numbers, stage }, &points, progress)?;
        Ok(vec![("values", values)])
    }))
}

pub fn most_neighbours(request: &Fields) -> Read<Work> {
    let problem = request.problem()?;
    Ok(Box::new(move |progress| {
        let most = classes::most_neighbours(&problem, progress)?;
        Ok(vec![("values", vec![most as f64])])
    }))
}

pub fn class_means(request: &Fields) -> Read<Work> {
    let (problem, points) = (request.problem()?, request.indices("points")?);
    let components = request.components(problem.neighbourhood.space.len())?;
    let formulas = Component::formulas(components).ok_or_else(|| request.bad("components"))?;
    Ok(Box::new(move |progress| {
        let values = classes::means(&problem, &formulas, &points, progress)?;
        Ok(vec![("values", values)])
    }))
}
