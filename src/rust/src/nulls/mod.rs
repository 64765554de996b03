//! T: the pair values of each simulation. [`null`] has the traits.

mod evaluate;
pub mod labellings;
pub mod lookup;
pub mod null;
pub mod permutation;
pub mod relabelling;
