//! A point's leading factors, in one cache line.

/// The most factors that domains are made of.
pub const SIZE: usize = 16;

/// Padded with zeros.
#[derive(Clone, Copy, Default, Debug, PartialEq)]
#[repr(align(64))]
pub struct Vector(pub [f32; SIZE]);

impl Vector {
    /// In four lanes, which the compiler may not choose for itself.
    #[inline(always)]
    fn sum_of(&self, other: &Self, term: impl Fn(f32, f32) -> f32) -> f32 {
        let mut lanes = [0.0; 4];
        for start in [0, 4, 8, 12] {
            for (lane, sum) in lanes.iter_mut().enumerate() {
                *sum += term(self.0[start + lane], other.0[start + lane]);
            }
        }
        (lanes[0] + lanes[2]) + (lanes[1] + lanes[3])
    }

    #[inline(always)]
    pub fn dot(&self, other: &Self) -> f32 {
        self.sum_of(other, |a, b| a * b)
    }

    /// The squared distance.
    #[inline(always)]
    pub fn gap(&self, other: &Self) -> f32 {
        self.sum_of(other, |a, b| (a - b) * (a - b))
    }

    #[inline(always)]
    pub fn add(&mut self, weight: f32, other: &Self) {
        for index in 0..SIZE {
            self.0[index] += weight * other.0[index];
        }
    }

    pub fn times(&self, factor: f32) -> Self {
        let mut product = Self::default();
        product.add(factor, self);
        product
    }
}

/// A weighted sum of vectors.
#[derive(Clone, Copy, Default)]
pub struct Total {
    pub weight: f64,
    pub sum: [f64; SIZE],
}

impl Total {
    #[inline(always)]
    pub fn add(&mut self, weight: f64, vector: &Vector) {
        self.weight += weight;
        for index in 0..SIZE {
            self.sum[index] += weight * f64::from(vector.0[index]);
        }
    }

    pub fn join(&mut self, other: &Self) {
        self.weight += other.weight;
        (self.sum.iter_mut().zip(other.sum)).for_each(|(sum, more)| *sum += more);
    }

    pub fn mean(&self) -> Vector {
        let weight = self.weight.max(f64::MIN_POSITIVE);
        Vector(self.sum.map(|sum| (sum / weight) as f32))
    }

    /// The part of the vectors' sum of squares that their mean accounts for.
    pub fn square(&self) -> f64 {
        self.sum.iter().map(|sum| sum * sum).sum::<f64>() / self.weight.max(f64::MIN_POSITIVE)
    }

    /// Of each of `k` groups.
    pub fn by_label(vectors: &[Vector], labels: &[usize], k: usize) -> Vec<Self> {
        let mut totals = vec![Self::default(); k];
        (vectors.iter().zip(labels)).for_each(|(vector, &label)| totals[label].add(1.0, vector));
        totals
    }
}

/// The first of the largest.
#[inline(always)]
pub fn largest<T: PartialOrd>(values: impl Iterator<Item = T>) -> usize {
    let better = |best: (usize, T), next: (usize, T)| if next.1 > best.1 { next } else { best };
    values.enumerate().reduce(better).map_or(0, |best| best.0)
}

/// The upper one of two.
pub fn median(mut values: Vec<f32>) -> Option<f32> {
    let middle = values.len() / 2;
    (!values.is_empty()).then(|| *values.select_nth_unstable_by(middle, f32::total_cmp).1)
}
