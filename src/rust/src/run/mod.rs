//! How work is run: jobs, progress, memory and vector instructions.

pub mod job;
pub mod moments;
pub mod simd;
pub mod vectors;
