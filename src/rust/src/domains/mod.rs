//! Factors are the mixes of the coordinates that vary smoothly over the map, and
//! domains are the areas where they are alike.
//!
//! ```text
//! coordinates ─► principal ─► factors ─► smoothing ─► partition
//! positions ─► layout ─► neighbours ─┴───────┘
//! ```
//!
//! A matrix here has a column for each point, in the order of the layout.

mod blocks;
pub mod factors;
mod kmeans;
pub mod layout;
mod merging;
mod mixture;
mod neighbours;
pub mod partition;
pub mod principal;
pub mod rows;
mod smoothing;
mod trial;
mod vector;
