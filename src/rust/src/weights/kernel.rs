//! Smoothing kernels, scaled so that the bandwidth is the standard deviation.

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Shape {
    Gaussian,
    Epanechnikov,
    Rectangular,
    Cumulative,
    /// No smoothing: each `r` is the middle of a class between two `breaks`.
    Classes,
}

impl Shape {
    pub fn named(name: &str) -> Option<Self> {
        match name {
            "gaussian" => Some(Self::Gaussian),
            "epanechnikov" => Some(Self::Epanechnikov),
            "rectangular" => Some(Self::Rectangular),
            "cumulative" => Some(Self::Cumulative),
            "classes" => Some(Self::Classes),
            _ => None,
        }
    }
}

#[derive(Debug, Clone)]
pub struct Kernel {
    pub shape: Shape,
    pub bw: f64,
    /// Empty, unless the shape is `Classes`.
    pub breaks: Vec<f64>,
    /// The rounding error of a distance. A pair this close to the end of the
    /// support is on it, so that a change of unit or origin moves no pair out.
    pub slack: f64,
}

impl Kernel {
    /// The smallest and the largest distance that count at `r`.
    pub fn support(&self, r: f64) -> (f64, f64) {
        let half = match self.shape {
            Shape::Gaussian => 4.0 * self.bw + self.slack,
            // Its weight at the end is 0, which rounding must not make positive.
            Shape::Epanechnikov => 5f64.sqrt() * self.bw - self.slack,
            Shape::Rectangular => 3f64.sqrt() * self.bw + self.slack,
            Shape::Cumulative => return (0.0, r + self.slack),
            Shape::Classes => return self.class(r),
        };
        (r - half, r + half)
    }

    /// A class holds its upper end, and the first one its lower end too.
    fn class(&self, r: f64) -> (f64, f64) {
        let upper = self.breaks.partition_point(|&end| end < r).max(1);
        let lower = match upper {
            1 => self.breaks[0] - self.slack,
            _ => f64::from_bits((self.breaks[upper - 1] + self.slack).to_bits() + 1),
        };
        (lower, self.breaks[upper] + self.slack)
    }

    /// Sets `out` to `K((distance − r) / bw) · weight`, inside the support.
    #[inline(always)]
    pub fn weigh(&self, r: f64, distances: &[f64], weights: &[f64], out: &mut [f64]) {
        let per_bw = 1.0 / self.bw;
        let square = |d: f64| ((d - r) * per_bw) * ((d - r) * per_bw);
        match self.shape {
            Shape::Gaussian => in_groups(distances, weights, out, |d| bell(square(d))),
            Shape::Epanechnikov => in_groups(distances, weights, out, |d| {
                (1.0 - 0.2 * square(d)).max(0.0)
            }),
            Shape::Rectangular | Shape::Cumulative | Shape::Classes => out.copy_from_slice(weights),
        }
    }
}

/// `out = weights · kernel(distances)`. Many at a time hide each other's waits.
#[inline(always)]
fn in_groups(distances: &[f64], weights: &[f64], out: &mut [f64], kernel: impl Fn(f64) -> f64) {
    match out.len() {
        32.. => in_groups_of::<32>(distances, weights, out, kernel),
        8.. => in_groups_of::<8>(distances, weights, out, kernel),
        _ => in_groups_of::<1>(distances, weights, out, kernel),
    }
}

/// The last group overlaps those before, since a scalar remainder would take
/// longer than all the vectors.
#[inline(always)]
fn in_groups_of<const SIZE: usize>(
    distances: &[f64],
    weights: &[f64],
    out: &mut [f64],
    kernel: impl Fn(f64) -> f64,
) {
    for start in (0..out.len()).step_by(SIZE) {
        let start = start.min(out.len() - SIZE);
        let (distances, weights) = (&distances[start..][..SIZE], &weights[start..][..SIZE]);
        let mut group = [0.0; SIZE];
        for lane in 0..SIZE {
            group[lane] = weights[lane] * kernel(distances[lane]);
        }
        out[start..][..SIZE].copy_from_slice(&group);
    }
}

/// `exp(−square / 2)` for `square ≤ 16`, within 2e-14. The library's `exp` does
/// not vectorise, and would cost half as much as the whole product.
#[inline(always)]
fn bell(square: f64) -> f64 {
    const TERMS: usize = 14;
    const TAYLOR: [f64; TERMS] = {
        let mut terms = [1.0; TERMS];
        let mut k = 1;
        while k < TERMS {
            terms[k] = terms[k - 1] / k as f64;
            k += 1;
        }
        terms
    };
    const EXP_MINUS_4: f64 = 0.018_315_638_888_734_18;
    // exp(−square / 2) = exp(−4) · exp(x)^8, with |x| ≤ 1/2.
    let x = 0.5 - square / 16.0;
    let x2 = x * x;
    let mut sum = TAYLOR[TERMS - 2] + TAYLOR[TERMS - 1] * x;
    for k in (0..TERMS / 2 - 1).rev() {
        sum = sum * x2 + (TAYLOR[2 * k] + TAYLOR[2 * k + 1] * x);
    }
    let second = sum * sum;
    let fourth = second * second;
    EXP_MINUS_4 * fourth * fourth
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_relative_eq;

    #[test]
    fn bell_matches_exp() {
        for step in 0..=16_000 {
            let square = f64::from(step) / 1000.0;
            let exact = (-square / 2.0).exp();
            assert_relative_eq!(bell(square), exact, epsilon = 0.0, max_relative = 2e-14);
        }
    }
}
