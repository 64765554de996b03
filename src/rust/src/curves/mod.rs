//! Curves of every simulation: the product W · T, and the steps after it.

pub mod cumulation;
pub mod global;
pub mod local;
pub mod meter;
pub mod pool;
pub mod problem;
mod product;
pub mod running_mean;
#[cfg(test)]
mod tests;
