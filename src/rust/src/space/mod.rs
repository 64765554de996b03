//! Where the points are. A space finds the points near a point; everything
//! after that is the same in every space.

mod ang;
pub mod directions;
pub mod neighbourhood;
pub mod network;
pub mod order;
pub mod pair;
pub mod plane;
pub mod search;
