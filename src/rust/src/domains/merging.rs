//! Joins clusters two at a time, by Ward's rule with a reward for the border that
//! vanishes. The strip that an average leaves between two domains is nearly all
//! border, so it goes early.

use super::vector::{largest, Total};
use nalgebra::DMatrix;

/// For each number of clusters, from 1, what each of the first ones has become.
/// `rewards` holds the reward for joining each two, as a sum of squares.
pub fn merge(mut totals: Vec<Total>, mut rewards: DMatrix<f64>) -> Vec<Vec<usize>> {
    let mut levels = vec![Vec::from_iter(0..totals.len())];
    while totals.len() > 1 {
        let pairs = Vec::from_iter((0..totals.len()).flat_map(|b| (0..b).map(move |a| (a, b))));
        let gain = |&(a, b): &(usize, usize)| {
            let mut both = totals[a];
            both.join(&totals[b]);
            match totals[a].weight.min(totals[b].weight) {
                0.0 => f64::INFINITY,
                _ => rewards[(a, b)] + both.square() - totals[a].square() - totals[b].square(),
            }
        };
        let (a, b) = pairs[largest(pairs.iter().map(gain))];
        let gone = totals.remove(b);
        totals[a].join(&gone);
        let joined = rewards.column(a) + rewards.column(b);
        rewards.set_column(a, &joined);
        rewards.set_row(a, &joined.transpose());
        rewards = rewards.remove_row(b).remove_column(b);
        let renamed = |&old: &usize| {
            if old == b {
                a
            } else {
                old - usize::from(old > b)
            }
        };
        levels.push(levels[levels.len() - 1].iter().map(renamed).collect());
    }
    levels.reverse();
    levels
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::domains::vector::Vector;

    #[test]
    fn the_nearest_join_first_unless_a_border_outweighs_it() {
        let vectors = [0.0, 3.0, 1.0].map(|x| Vector([x; 16]));
        let totals = Total::by_label(&vectors, &[0, 1, 2], 3);
        let mut rewards = DMatrix::zeros(3, 3);
        let levels = merge(totals.clone(), rewards.clone());
        assert_eq!(levels, [[0, 0, 0], [0, 1, 0], [0, 1, 2]]);
        // Ward's costs are 8 for the first and last, and 32 for the last two.
        (rewards[(1, 2)], rewards[(2, 1)]) = (25.0, 25.0);
        assert_eq!(merge(totals, rewards)[1], [0, 1, 1]);
    }
}
