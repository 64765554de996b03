//! A point's leading factors, in one cache line.

use std::array::from_fn;

/// The most factors that domains are made of.
pub const SIZE: usize = 16;

/// Padded with zeros.
#[derive(Clone, Copy, Default, Debug, PartialEq)]
#[repr(align(64))]
pub struct Vector(pub [f32; SIZE]);

impl Vector {
    #[inline(always)]
    pub fn dot(&self, other: &Self) -> f32 {
        // In four lanes, which the compiler may not choose for itself.
        let term = |index: usize| self.0[index] * other.0[index];
        let lanes: [f32; 4] = from_fn(|i| (term(i) + term(i + 4)) + (term(i + 8) + term(i + 12)));
        (lanes[0] + lanes[2]) + (lanes[1] + lanes[3])
    }

    /// The squared distance.
    #[inline(always)]
    pub fn gap(&self, other: &Self) -> f32 {
        let difference = Self(from_fn(|index| self.0[index] - other.0[index]));
        difference.dot(&difference)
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
        self.sum = from_fn(|index| self.sum[index] + weight * f64::from(vector.0[index]));
    }

    pub fn join(&mut self, other: &Self) {
        self.weight += other.weight;
        self.sum = from_fn(|index| self.sum[index] + other.sum[index]);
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
