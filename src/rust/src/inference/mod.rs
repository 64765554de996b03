//! Tests. A [`test_set`] gives each test's curves, and a [`stage`] ranks them.
//! R chooses the stages, since their rules need its adjustments of p.

pub mod findings;
pub mod global;
pub mod groups;
pub mod local;
pub mod model;
pub mod near;
pub mod screen;
pub mod stage;
pub mod stored;
pub mod test_set;
