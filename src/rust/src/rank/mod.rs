//! Orders curves from the most extreme on, for p-values and envelopes.
//!
//! # The problem
//!
//! A global envelope test (Myllymäki et al., 2017) has the observed curve and
//! many simulated ones. At each distance, a *row*, every value has a rank,
//! counted from the nearer end. By the extreme rank length (ERL), a curve's
//! ranks are sorted, and the curve whose list comes first in dictionary order is
//! the more extreme. Two things are wanted: p, the share of curves at least as
//! extreme as the observed one, and the envelope, the range of the curves that
//! remain when the most extreme share α is left out.
//!
//! Sorting every row would give both. But a local test has hundreds of rows for
//! each point, and the sorts would cost far more than the simulations.
//!
//! # The idea
//!
//! Only two curves need their exact order: the observed one, and the most
//! extreme one inside the envelope. A curve's lowest rank and how often it has
//! it, its *key*, settles nearly every comparison with those two. Low ranks are
//! in the *tails*, the few lowest and highest values of a row. So the tails are
//! ranked, and all ranks are found only for curves that keys leave undecided.
//!
//! # An example
//!
//! Five curves at three distances, two-sided, with α = 0.2. A is observed.
//!
//! ```text
//!      values     ranks     sorted    key
//! A    9  5  4    1  3  2   1  2  3   rank 1, once
//! B    1  1  5    1  1  3   1  1  3   rank 1, twice
//! C    4  8  6    2  2  2   2  2  2   not in the tails
//! D    5  9  9    3  1  1   1  1  3   rank 1, twice
//! E    6  3  2    2  2  1   1  2  2   rank 1, once
//! ```
//!
//! Tails one value deep give the keys. B and D are ahead of A, and C is behind.
//! Only E is undecided, and its full ranks put it ahead, so p = 4/5. The envelope
//! may leave out one curve, but B and D tie for that, so it keeps both.
//!
//! # The flow
//!
//! [`ranker`] tests curves that are all in memory:
//!
//! 1. One pass over each row gives its range and mean ([`row`]), a 16-bit bin for
//!    each value ([`bins`]), the observed value's rank, and the [`tails`].
//! 2. [`tail_ranks`] turns the tails into keys. If too few curves have one to
//!    reach the envelope's edge, the tails are taken again, twice as deep.
//! 3. If the observed curve's key is not in the tails, [`sweep`] finds the curves
//!    that reach its lowest rank, with no more sorting.
//! 4. [`erl`] breaks the ties between keys, first by the ranks in the tails and
//!    then by all ranks. The [`area`] measure needs no more than the values
//!    next to those of step 3.
//! 5. The envelope is each row's outermost value of a curve that is not left out.
//!
//! Distance classes are too few and too unlike for that to pay. Up to 1,024 curves
//! are then ordered from a [`table`] of all their ranks, which [`row_ranks`] gets
//! from a sorting [`network`].
//!
//! [`batched`] is for simulations too many to hold. It keeps only the
//! tails from batch to batch, and where those cannot decide, it asks to see the
//! batches again, for longer tails or for a [`recount`] of a few curves.
//!
//! They use [`rule`] for the alternative, the measure and α, [`ties`] for values
//! that are equal but for rounding, [`search`] for finding values by their bins,
//! and [`passes`] for the vectorised loops.
//!
//! # Why it is exact
//!
//! - A tail holds the outermost values with all that tie with them, so a rank
//!   within it is the rank in the whole row.
//! - A curve that is in no tail has a higher lowest rank than any that is.
//! - Keys order curves as the starts of their sorted ranks do, and equal keys
//!   are never taken for a tie.
//! - Bins keep the order of the values, and only narrow a search. Where bins are
//!   close, the values decide.
//!
//! So the depth of the tails changes only the time. The one limit is that
//! [`batched`] stops counting at a number of curves that its caller sets.
//! `tests.rs` compares every way with sorting every row.
//!
//! Tied values share their mean rank. The code doubles all ranks, so that those
//! are whole numbers.

mod area;
pub mod batched;
pub mod bins;
mod erl;
mod network;
mod passes;
pub mod ranker;
mod recount;
pub mod row;
mod row_ranks;
pub mod rule;
mod search;
mod sweep;
mod table;
mod tail_ranks;
mod tails;
#[cfg(test)]
mod tests;
pub mod ties;
