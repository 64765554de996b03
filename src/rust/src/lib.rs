//! The engine of the R package limacomp.
//!
//! ```text
//! marks ─► coordinates ─► component ─┐
//!                                    ├─► product ─► local, global ─► erl
//! space ─► neighbourhood ─► band ────┘
//! ```
//!
//! Only [`r_interface`] knows R. Indices start at 0 everywhere else.

mod band;
mod bandwidth;
mod component;
mod coordinates;
mod erl;
mod fill;
mod global;
mod job;
mod kernel;
mod local;
mod local_test;
mod meter;
mod neighbourhood;
mod pair_function;
mod permutation;
mod problem;
mod product;
mod r_interface;
mod running_mean;
mod simd;
mod space;

#[cfg(test)]
mod engine_tests;
