//! A feature's values, ready for one statistic.

use super::terms::Counts;
use nalgebra::DMatrix;
use std::sync::Arc;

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

/// A feature's least-squares fit on centred covariates.
pub struct Fit {
    /// Point by term, shared by all features.
    pub design: Arc<DMatrix<f64>>,
    pub coefficients: Vec<f64>,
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
    /// It is taken off only when the values are spread, so they stay sparse.
    pub fit: Option<Fit>,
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
            fit: None,
        }
    }

    /// The feature whose values are the residuals of a `fit`.
    pub fn given(mut self, mut fit: Fit) -> Self {
        let n = fit.design.nrows();
        fit.coefficients.iter_mut().for_each(|x| *x /= self.unit);
        (self.fit, self.is_small_count) = (Some(fit), false);
        let mut residuals = vec![0.0; n];
        self.spread(&mut residuals, |x| x);
        self.take_off_fit(&mut residuals);
        let mean = residuals.iter().sum::<f64>() / n as f64;
        let squares: f64 = residuals.iter().map(|x| (x - mean).powi(2)).sum();
        self.variance = squares / (n - 1) as f64;
        self
    }

    /// Writes its value at each point.
    #[inline(always)]
    pub fn spread<T: Copy>(&self, out: &mut [T], convert: impl Fn(f64) -> T) {
        out.fill(convert(self.zero));
        for (&point, &value) in self.points.iter().zip(&self.values) {
            out[point as usize] = convert(value);
        }
    }

    /// Turns the `values` that were spread into residuals, if it has a fit.
    #[inline(always)]
    pub fn take_off_fit(&self, values: &mut [f64]) {
        let Some(fit) = &self.fit else { return };
        let terms = fit.design.as_slice().chunks(values.len());
        for (term, coefficient) in terms.zip(&fit.coefficients) {
            (values.iter_mut().zip(term)).for_each(|(value, x)| *value -= coefficient * x);
        }
    }
}
