//! Lloyd's k-means, from the starts of Arthur and Vassilvitskii (2007).

use super::vector::{Total, Vector};
use crate::nulls::permutation::key;
use crate::run::job::{Outcome, Progress};

const ROUNDS: usize = 12;

#[inline]
pub fn nearest(centres: &[Vector], vector: &Vector) -> usize {
    let (mut nearest, mut least) = (0, f32::INFINITY);
    for (number, centre) in centres.iter().enumerate() {
        let gap = centre.gap(vector);
        if gap < least {
            (nearest, least) = (number, gap);
        }
    }
    nearest
}

/// Each is drawn in proportion to its squared distance from those before.
fn starts(vectors: &[Vector], k: usize, seed: u64) -> Vec<Vector> {
    let mut gaps = vec![1.0; vectors.len()];
    let draw = |number: usize| {
        let share = key(seed, number as u64) as f64 / u64::MAX as f64;
        let mut left = share * gaps.iter().sum::<f64>();
        let is_reached = |gap: &f64| {
            left -= gap;
            left < 0.0
        };
        let centre = vectors[gaps.iter().position(is_reached).unwrap_or(0)];
        for (gap, vector) in gaps.iter_mut().zip(vectors) {
            let new = f64::from(centre.gap(vector));
            *gap = if number == 0 { new } else { new.min(*gap) };
        }
        centre
    };
    (0..k).map(draw).collect()
}

pub fn centres(
    vectors: &[Vector],
    k: usize,
    seed: u64,
    progress: &Progress,
) -> Outcome<Vec<Vector>> {
    let mut centres = starts(vectors, k, seed);
    for _ in 0..ROUNDS {
        let mut totals = vec![Total::default(); k];
        (vectors.iter()).for_each(|vector| totals[nearest(&centres, vector)].add(1.0, vector));
        let moved = |(total, old): (&Total, &Vector)| match total.weight {
            0.0 => *old,
            _ => total.mean(),
        };
        let next = Vec::from_iter(totals.iter().zip(&centres).map(moved));
        if next == centres {
            break;
        }
        centres = next;
        progress.check()?;
    }
    Ok(centres)
}
