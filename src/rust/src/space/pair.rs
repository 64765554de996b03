//! A focal point with one of its neighbours.

#[derive(Debug, Default, Clone, Copy, PartialEq)]
pub struct Pair {
    pub focal: u32,
    pub neighbour: u32,
    pub distance: f64,
    pub weight: f64,
}

/// Up to so many pairs are sorted as they are.
const FEW: usize = 32;

/// The order is total, so it does not depend on how the pairs were found.
pub fn sort_by_distance(pairs: &mut [Pair]) {
    if pairs.len() <= FEW {
        return pairs.sort_unstable_by_key(sort_key);
    }
    // Plain numbers sort several times faster: a distance's leading bits, and an index.
    let rough = |pair: &Pair| pair.distance.abs().to_bits() >> 32;
    let mut order = Vec::from_iter(
        pairs
            .iter()
            .zip(0..)
            .map(|(pair, index)| rough(pair) << 32 | index),
    );
    order.sort_unstable();
    let sorted = Vec::from_iter(order.iter().map(|&key| pairs[key as u32 as usize]));
    pairs.copy_from_slice(&sorted);
    for near in pairs.chunk_by_mut(|a, b| rough(a) == rough(b)) {
        near.sort_unstable_by_key(sort_key);
    }
}

/// Non-negative numbers sort like their bits.
pub fn sort_key(pair: &Pair) -> u128 {
    u128::from(pair.distance.abs().to_bits()) << 64
        | u128::from(pair.focal) << 32
        | u128::from(pair.neighbour)
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #[test]
        fn pairs_sort_by_distance_and_then_by_their_points(
            // Many distances are equal, or differ only in their last digits.
            found in prop::collection::vec((0..9u8, 0..3u8, 0..3u32, 0..999u32), 0..4 * FEW),
        ) {
            let mut expected = Vec::from_iter(found.into_iter().map(|(rough, fine, focal, neighbour)| {
                (f64::from(rough) + 1e-12 * f64::from(fine), focal, neighbour)
            }));
            let pair = |&(distance, focal, neighbour): &_| Pair { focal, neighbour, distance, weight: 1.0 };
            let mut pairs = Vec::from_iter(expected.iter().map(pair));
            sort_by_distance(&mut pairs);
            expected.sort_by(|a, b| a.partial_cmp(b).unwrap());
            prop_assert_eq!(pairs, Vec::from_iter(expected.iter().map(pair)));
        }
    }
}
