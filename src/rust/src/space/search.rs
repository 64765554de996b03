//! What a space must be able to do.

use super::pair::Pair;

pub trait Space: Send + Sync {
    /// The number of points.
    fn len(&self) -> usize;

    /// No finite distance is larger than this.
    fn diameter(&self) -> f64;

    /// Whether a pair's edge weight is the same in both directions.
    fn is_symmetric(&self) -> bool;

    /// A number that is similar for points that are near each other.
    fn locality(&self, point: u32) -> usize;

    /// A search with its own workspace, for one thread.
    fn search(&self) -> Box<dyn Search + '_>;
}

pub trait Search {
    /// Appends a pair for each other point within `reach` of `focal`, weighted
    /// by the space's own edge correction, if it has one.
    fn within(&mut self, focal: u32, reach: f64, out: &mut Vec<Pair>);
}
