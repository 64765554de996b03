//! Orders curves from the most extreme on, for p-values and envelopes.
//!
//! Ranks are doubled throughout, so that mean ranks are whole numbers.

mod contest;
mod passes;
pub mod ranker;
pub mod rule;
mod sweep;
mod tails;
#[cfg(test)]
mod tests;
pub mod ties;
