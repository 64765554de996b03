//! A feature's values, ready for one statistic.

use super::terms::Counts;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Statistic {
    Variogram,
    Moran,
}

impl Statistic {
    /// What is summed over the pairs.
    #[inline(always)]
    pub fn term(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Variogram => (a - b) * (a - b),
            Self::Moran => a * b,
        }
    }

    /// The mean term over this, in variances, is the normalised curve.
    pub fn divisor(self) -> f64 {
        match self {
            Self::Variogram => 2.0,
            Self::Moran => 1.0,
        }
    }
}

pub struct Feature {
    /// The points where it is not zero.
    pub points: Vec<u32>,
    /// Its values there: rescaled, and for Moran's I centred.
    pub values: Vec<f64>,
    /// What a zero has become.
    pub zero: f64,
    /// Of the rescaled values.
    pub variance: f64,
    /// What the values were divided by.
    pub unit: f64,
    pub is_small_count: bool,
    pub statistic: Statistic,
}

impl Feature {
    /// For so many non-zero values.
    pub fn bytes(values: f64) -> f64 {
        (4.0 + 8.0) * values
    }

    /// Of finite `values` that are not the same at all `n` points.
    pub fn new(points: Vec<u32>, mut values: Vec<f64>, n: usize, statistic: Statistic) -> Self {
        // A power of two rounds nothing, and keeps the squares in range.
        let largest = (values.iter()).fold(f64::MIN_POSITIVE, |most, x| most.max(x.abs()));
        let is_small_count = values.iter().all(|&x| Counts::holds(x));
        let power = f64::from_bits(largest.to_bits() >> 52 << 52);
        let unit = if is_small_count { 1.0 } else { power };
        values.iter_mut().for_each(|x| *x /= unit);

        let (zeros, n) = ((n - points.len()) as f64, n as f64);
        let sum = |term: &dyn Fn(f64) -> f64| {
            values.iter().map(|&x| term(x)).sum::<f64>() + zeros * term(0.0)
        };
        let rough = sum(&|x| x) / n;
        let mean = rough + sum(&|x| x - rough) / n;
        // A huge mean is rounded coarsely, which leaves the values off centre.
        let rest = sum(&|x| x - mean) / n;
        let variance = sum(&|x| (x - mean - rest).powi(2)) / (n - 1.0);

        let centre = match statistic {
            Statistic::Variogram => 0.0,
            Statistic::Moran => mean,
        };
        values.iter_mut().for_each(|x| *x -= centre);
        Self {
            points,
            values,
            zero: -centre,
            variance,
            unit,
            is_small_count,
            statistic,
        }
    }
}
