//! The memory that work will need, so that R can refuse it at once. Each estimate
//! is beside its allocation, as a function named `bytes`. This adds them up.

use super::fields::{Fields, Read};
use super::sizes::{Needs, Sizes};
use crate::curves::local::Local;
use crate::curves::problem::block_bytes;
use crate::curves::running_mean::LocalCentring;
use crate::inference::findings::Findings;
use crate::inference::global::GlobalTests;
use crate::inference::groups::GroupTests;
use crate::inference::local::LocalTests;
use crate::inference::screen::feature::Feature;
use crate::inference::screen::Screen;
use crate::nulls::labellings::Labellings;
use crate::run::simd::PANEL;

pub fn needs(work: &str, sizes: &Fields) -> Read<Needs> {
    match work {
        "comparison" => comparison(sizes),
        "curves" => curves(sizes),
        "input" => Ok(Sizes::read(sizes)?.input()),
        "screen" => screen(sizes),
        "simulations" => simulations(sizes),
        "tests" => tests(sizes),
        _ => Err(sizes.bad("work")),
    }
}

/// One sample's observed curves. Local ones are of so many `focal` points.
fn curves(sizes: &Fields) -> Read<Needs> {
    let sample = Sizes::read(sizes)?;
    let each = if sample.local {
        Local::bytes(sample.distances, sizes.size("focal")?)
    } else {
        block_bytes(sample.distances, PANEL as f64)
    };
    Ok([sample.input(), vec![("r parts", each * sample.components)]].concat())
}

/// A batch of simulations. All samples' inputs are held, but they take turns to
/// be simulated, so only the largest one's batch counts.
struct Batch {
    needs: Needs,
    largest: Sizes,
    samples: usize,
    /// The bytes of one component's curves.
    block: f64,
}

fn batch(sizes: &Fields) -> Read<Batch> {
    let columns = sizes.size("nsim")? + PANEL as f64;
    let all = sizes.samples(|sample| Ok((Sizes::read(sample)?, sample.list("null")?)))?;
    let samples = all.len();
    let mut needs: Needs = all.iter().flat_map(|(sample, _)| sample.input()).collect();
    let largest = (all.into_iter()).max_by(|a, b| a.0.points.total_cmp(&b.0.points));
    let (largest, null) = largest.ok_or_else(|| sizes.bad("samples"))?;
    needs.extend(null.null_memory(&largest, columns)?);
    if largest.running_mean && largest.local {
        let means = LocalCentring::bytes(largest.terms, largest.distances, columns);
        needs.push(("nsim", means + Labellings::bytes(largest.points, columns)));
    }
    let block = block_bytes(largest.distances, columns);
    Ok(Batch {
        needs,
        largest,
        samples,
        block,
    })
}

/// All curves of one test, as blocks and as they are returned.
fn simulations(sizes: &Fields) -> Read<Needs> {
    let Batch {
        mut needs,
        largest,
        block,
        ..
    } = batch(sizes)?;
    needs.push(("nsim parts r", 2.0 * block * largest.components));
    Ok(needs)
}

/// A stage. Local tests are of so many `focal` points at a time.
fn tests(sizes: &Fields) -> Read<Needs> {
    let Batch {
        mut needs,
        largest,
        samples,
        block,
    } = batch(sizes)?;
    let (joined, threads) = (sizes.size("joined")?, sizes.size("threads")?);
    let rows = largest.distances * largest.components;
    needs.extend(if largest.local {
        [
            (
                "points parts r",
                Findings::bytes(rows * sizes.size("focal")?),
            ),
            (
                "nsim parts threads",
                LocalTests::bytes(block, joined, threads),
            ),
        ]
    } else {
        [
            ("parts r", Findings::bytes(rows)),
            (
                "nsim parts r",
                GlobalTests::bytes(block, joined, samples, threads),
            ),
        ]
    });
    Ok(needs)
}

fn screen(sizes: &Fields) -> Read<Needs> {
    let size = |name| sizes.size(name);
    let classes = size("classes")?;
    Ok(vec![
        ("features", Feature::bytes(size("values")?)),
        (
            "breaks",
            Screen::pairs_bytes(size("pairs")?, size("points")?, classes),
        ),
        (
            "features breaks",
            Findings::bytes(classes * size("features")?),
        ),
        (
            "nsim",
            Screen::curves_bytes(classes, size("nsim")?, size("threads")?),
        ),
    ])
}

fn comparison(sizes: &Fields) -> Read<Needs> {
    let [rows, subjects, tests, nsim, threads] =
        ["rows", "subjects", "tests", "nsim", "threads"].map(|name| sizes.size(name));
    Ok(vec![(
        "nsim r",
        GroupTests::bytes(rows?, subjects?, tests?, nsim?, threads?),
    )])
}
