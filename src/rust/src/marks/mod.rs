//! From marks to coordinates, and from two points' coordinates to a pair value.

pub mod component;
pub mod coordinates;
pub mod pair_function;
pub mod summands;
