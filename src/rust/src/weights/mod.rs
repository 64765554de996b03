//! W: what each pair weighs at each distance.

pub mod band;
pub mod bandwidth;
pub mod fourier;
pub mod kernel;
pub mod tiled;
