//! A focal point with one of its neighbours.

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Pair {
    pub focal: u32,
    pub neighbour: u32,
    pub distance: f64,
    pub weight: f64,
}

/// The order is total, so it does not depend on how the pairs were found.
pub fn sort_by_distance(pairs: &mut [Pair]) {
    pairs.sort_unstable_by_key(sort_key);
}

/// Non-negative numbers sort like their bits.
pub fn sort_key(pair: &Pair) -> u128 {
    u128::from(pair.distance.abs().to_bits()) << 64
        | u128::from(pair.focal) << 32
        | u128::from(pair.neighbour)
}
