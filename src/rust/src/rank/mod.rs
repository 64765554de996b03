//! Orders curves from the most extreme on, for p-values and envelopes.
//!
//! Ranks are doubled throughout, so that mean ranks are whole numbers.

mod area;
mod contest;
mod grades;
mod ledger;
mod passes;
mod probe;
pub mod ranker;
pub mod row;
pub mod rule;
pub mod stream;
mod sweep;
mod tails;
#[cfg(test)]
mod tests;
pub mod ties;
