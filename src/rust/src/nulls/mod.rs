//! T: the pair values of each simulation. [`null`] has the traits.

pub mod abreast;
pub mod dealt;
mod evaluate;
pub mod field;
pub mod given;
pub mod kriged;
pub mod labellings;
pub mod lookup;
pub mod null;
pub mod permutation;
pub mod relabelling;
pub mod residuals;
pub mod streams;
pub mod variogram;
