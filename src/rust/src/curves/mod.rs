//! Curves of every simulation: the product W · T, and the steps after it.

pub mod cumulation;
pub mod global;
pub mod local;
pub mod pool;
pub mod problem;
pub mod product;
pub mod running_mean;
#[cfg(test)]
mod tests;
