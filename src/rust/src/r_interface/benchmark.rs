//! Tasks that only `bench/run.R` uses: what the product takes of a test's time, and
//! what this processor could do at best.

use super::curve_tasks::on_local_curves;
use super::fields::{Fields, Read};
use super::work::Work;
use crate::curves::local::Local;
use crate::nulls::null::columns;
use crate::run::job::{share_out, Outcome};
use crate::run::simd::{Aligned, PANEL};
use pulp::{Simd, WithSimd};
use std::hint::black_box;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

pub fn time_product(request: &Fields) -> Read<Work> {
    on_local_curves(request, |local, points| {
        product_time(local, points).map(Vec::from)
    })
}

/// The seconds that the first component's products take at `points`, summed over
/// the threads, and their useful floating-point operations.
fn product_time(local: &Local, points: &[u32]) -> Outcome<[f64; 2]> {
    let (nanoseconds, operations) = (AtomicU64::new(0), AtomicU64::new(0));
    let count = local.batch.count();
    share_out(
        points.iter(),
        || {
            Ok((
                local.workspace(),
                Aligned::zeros(local.block(), local.progress)?,
            ))
        },
        |(workspace, block), &focal| {
            workspace.move_to(focal);
            for panel in 0..count.div_ceil(PANEL) {
                workspace.fill(0, panel);
                let start = Instant::now();
                workspace.multiply(panel, block);
                nanoseconds.fetch_add(start.elapsed().as_nanos() as u64, Relaxed);
                operations.fetch_add(
                    (2 * workspace.band.entries * columns(count, panel)) as u64,
                    Relaxed,
                );
            }
            local.progress.check()
        },
    )?;
    Ok([
        nanoseconds.into_inner() as f64 / 1e9,
        operations.into_inner() as f64,
    ])
}

/// Each thread's floating-point operations a second, with all threads busy and
/// nothing to load or store.
pub fn peak_rates(request: &Fields) -> Read<Work> {
    let arch = request.arch()?;
    Ok(Box::new(move |_| {
        Ok(vec![("rates", rayon::broadcast(|_| arch.dispatch(Peak)))])
    }))
}

struct Peak;

impl WithSimd for Peak {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> f64 {
        const CHAINS: usize = 12;
        const STEPS: usize = 20_000_000;
        let factor = black_box(simd.splat_f64s(0.5));
        // Each passes `black_box` alone, or the array would be kept in memory.
        let mut sums = [factor; CHAINS];
        for sum in &mut sums {
            *sum = black_box(factor);
        }
        let start = Instant::now();
        for _ in 0..STEPS {
            for sum in &mut sums {
                *sum = simd.mul_add_e_f64s(*sum, factor, factor);
            }
        }
        for sum in sums {
            black_box(sum);
        }
        (2 * CHAINS * STEPS * S::F64_LANES) as f64 / start.elapsed().as_secs_f64()
    }
}
