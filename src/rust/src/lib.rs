//! The engine of the R package limacomp.
//!
//! ```text
//! marks ─► coordinates ─► null ─► pair values ─┐
//!                                              ├─► curves ─► ranks ─► tests
//! space ─► neighbours ─► weights ──────────────┘
//! ```
//!
//! Each folder imports only from those declared before it, which
//! `make lint-imports` checks. Only [`r_interface`] knows R, and indices start
//! at 0 everywhere else.

mod run;

mod space;

mod weights;

mod marks;

mod nulls;

mod curves;

mod domains;

mod rank;

mod inference;

mod r_interface;
