//! Directions: one more factor, 0 or 1, in the weight of a pair.

use super::pair::Pair;
use std::borrow::Cow;

/// The pairs that lie within some angle of a direction.
pub struct Sector {
    /// The direction, as a unit vector.
    pub along: [f64; 2],
    /// The cosine of the largest angle.
    pub cosine: f64,
    /// Whether the opposite direction is another one.
    pub one_way: bool,
}

/// The default is a single direction, in which all pairs count.
#[derive(Default)]
pub struct Directions {
    pub sectors: Vec<Sector>,
    /// The number of each component's sector.
    pub of_components: Vec<u32>,
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    /// The rounding error of a distance. A pair on a sector's edge is in it.
    pub slack: f64,
}

impl Directions {
    pub fn count(&self) -> usize {
        self.sectors.len().max(1)
    }

    pub fn of(&self, component: usize) -> usize {
        self.of_components.get(component).map_or(0, |&d| d as usize)
    }

    /// Whether (k, i) counts whenever (i, k) does.
    pub fn is_symmetric(&self) -> bool {
        self.sectors.iter().all(|sector| !sector.one_way)
    }

    fn holds(&self, sector: &Sector, pair: &Pair) -> bool {
        let (i, k) = (pair.focal as usize, pair.neighbour as usize);
        let [east, north] = sector.along;
        let ahead = (self.x[k] - self.x[i]) * east + (self.y[k] - self.y[i]) * north;
        let ahead = if sector.one_way { ahead } else { ahead.abs() };
        ahead >= sector.cosine * pair.distance - self.slack
    }

    /// The pairs that count in a direction.
    pub fn within<'a>(&self, direction: usize, pairs: &'a [Pair]) -> Cow<'a, [Pair]> {
        let Some(sector) = self.sectors.get(direction) else {
            return pairs.into();
        };
        let counts = |pair: &&Pair| self.holds(sector, pair);
        pairs.iter().filter(counts).copied().collect()
    }

    /// All the pairs, with no weight on those that do not count. A null that draws
    /// for each pair in turn then gives every direction the same simulation.
    pub fn weighted<'a>(&self, direction: usize, pairs: &'a [Pair]) -> Cow<'a, [Pair]> {
        let Some(sector) = self.sectors.get(direction) else {
            return pairs.into();
        };
        let weighted = |pair: &Pair| Pair {
            weight: pair.weight * f64::from(self.holds(sector, pair)),
            ..*pair
        };
        pairs.iter().map(weighted).collect()
    }
}
