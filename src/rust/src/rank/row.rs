//! What is known of the curves at one distance.

use super::passes::summary;
use super::ties::tolerance;
use crate::run::moments::Moments;
use pulp::Simd;

/// The simulated values at one distance, without the observed one.
#[derive(Clone, Copy)]
pub struct Spread {
    low: f64,
    high: f64,
    moments: Moments,
}

impl Spread {
    /// Of `values`, which start with the observed one.
    #[inline(always)]
    pub fn of<S: Simd>(simd: S, values: &[f64]) -> Self {
        let (shift, count) = (values[values.len() - 1], (values.len() - 1) as f64);
        let [low, high, sum, squares] = summary(simd, values, shift);
        let gap = sum / count.max(1.0);
        let moments = Moments {
            count,
            mean: shift + gap,
            squares: squares - gap * sum,
        };
        Self { low, high, moments }
    }

    pub fn merge(self, other: Self) -> Self {
        Self {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
            moments: self.moments.merge(other.moments),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Row {
    /// The lowest and the highest value.
    pub range: [f64; 2],
    /// The largest gap between tied values.
    pub tolerance: f64,
    /// Observed, central, lower and upper value.
    pub envelope: [f64; 4],
    /// The observed value in standard deviations of the simulated ones, or NaN
    /// if those all tie.
    pub z: f64,
}

impl Row {
    #[inline(always)]
    pub fn new(observed: f64, spread: Spread) -> Self {
        let Moments {
            count,
            mean,
            squares,
        } = spread.moments;
        let (low, high) = (spread.low.min(observed), spread.high.max(observed));
        let tolerance = tolerance(low, high);
        let central = (mean + (observed - mean) / (count + 1.0))
            .max(low)
            .min(high);
        let varies = spread.high - spread.low > tolerance && squares > 0.0;
        Self {
            range: [low, high],
            tolerance,
            envelope: [observed, central, f64::NEG_INFINITY, f64::INFINITY],
            z: if varies {
                (observed - mean) / (squares / (count - 1.0)).sqrt()
            } else {
                f64::NAN
            },
        }
    }

    /// Whether all values tie, as for a part that the focal point lacks.
    #[inline(always)]
    pub fn is_flat(&self) -> bool {
        self.range[1] - self.range[0] <= self.tolerance
    }

    /// An edge tied with the observed value takes that value, so that a plain
    /// comparison tells whether the curve is outside.
    #[inline(always)]
    pub fn set_edge(&mut self, side: usize, edge: f64, tied: bool) {
        self.envelope[2 + side] = if tied { self.envelope[0] } else { edge };
    }
}
