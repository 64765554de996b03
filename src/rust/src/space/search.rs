//! What a space must be able to do.

use super::pair::Pair;
use std::sync::Arc;

/// Where each point comes in an order that keeps near points together.
pub type Slots = Arc<[u32]>;

pub trait Space: Send + Sync {
    /// The number of points.
    fn len(&self) -> usize;

    /// No finite distance is larger than this.
    fn diameter(&self) -> f64;

    /// Whether a pair's edge weight is the same in both directions.
    fn is_symmetric(&self) -> bool;

    /// A number that is similar for points that are near each other.
    fn locality(&self, point: u32) -> usize;

    fn slots(&self) -> Slots {
        let mut points = Vec::from_iter((0..).take(self.len()));
        points.sort_by_cached_key(|&point| self.locality(point));
        let mut slots = vec![0; points.len()];
        (points.iter().zip(0..)).for_each(|(&point, slot)| slots[point as usize] = slot);
        slots.into()
    }

    /// A search with its own workspace, for one thread.
    fn search(&self) -> Box<dyn Search + '_>;
}

pub trait Search {
    /// Appends a pair for each other point within `reach` of `focal`, weighted
    /// by the space's own edge correction, if it has one.
    fn within(&mut self, focal: u32, reach: f64, out: &mut Vec<Pair>);
}
