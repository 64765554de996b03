//! Curves of every simulation: the product W · T, and the steps after it.

pub mod classes;
pub mod cumulation;
pub mod global;
pub mod local;
mod outliers;
pub mod pool;
pub mod problem;
pub mod product;
pub mod running_mean;
mod running_sums;
mod sliding;
pub mod stretches;
#[cfg(test)]
mod tests;
