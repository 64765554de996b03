//! Measurements for the benchmark: what the product takes of a test's time, and
//! what this processor could do at best.

use pulp::{Arch, Simd, WithSimd};
use std::hint::black_box;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// Time spent in the product and its useful operations, summed over threads.
#[derive(Default)]
pub struct Meter {
    nanoseconds: AtomicU64,
    operations: AtomicU64,
}

impl Meter {
    pub fn record(&self, time: Duration, multiply_adds: usize) {
        self.nanoseconds.fetch_add(time.as_nanos() as u64, Relaxed);
        self.operations.fetch_add(2 * multiply_adds as u64, Relaxed);
    }

    /// Seconds and floating-point operations.
    pub fn read(&self) -> [f64; 2] {
        [
            self.nanoseconds.load(Relaxed) as f64 / 1e9,
            self.operations.load(Relaxed) as f64,
        ]
    }
}

/// Each thread's floating-point operations a second, with all threads busy and
/// nothing to load or store.
pub fn peak_rates(arch: Arch) -> Vec<f64> {
    rayon::broadcast(|_| arch.dispatch(Peak))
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
