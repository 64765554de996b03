//! T: the pair values of each simulation. [`null`] has the traits.

pub mod drawn;
mod evaluate;
pub mod field;
pub mod kriged;
pub mod labellings;
pub mod lookup;
pub mod null;
pub mod observed;
pub mod orders;
pub mod permutation;
pub mod permuted_residuals;
pub mod relabelling;
pub mod residuals;
pub mod shuffle;
pub mod streams;
pub mod supplied;
pub mod variogram;
