//! The weighted pairs of a focal point, before any kernel: who counts as a
//! neighbour, the edge correction and the intensity.

use super::pair::{sort_by_distance, Pair};
use super::search::{Search, Space};

/// Edge weights that spatstat computed, in the order of [`Finder::pairs`].
pub struct GivenWeights {
    /// Where each point's weights start.
    pub starts: Vec<usize>,
    pub weights: Vec<f64>,
}

impl GivenWeights {
    pub fn bytes(pairs: f64) -> f64 {
        8.0 * pairs
    }
}

/// Pairs of k-th nearest neighbours. Their `distance` is k.
pub struct Nearest {
    /// The increasing values of k.
    pub orders: Vec<usize>,
    /// For each point, the distance beyond which a neighbour is not trusted.
    pub border: Option<Vec<f64>>,
}

pub struct Neighbourhood {
    pub space: Box<dyn Space>,
    /// The points that are focal.
    pub from: Vec<u32>,
    /// Whether each point may be a neighbour.
    pub to: Vec<bool>,
    /// 1 / λ at each point.
    pub mass: Vec<f64>,
    pub given: Option<GivenWeights>,
    pub nearest: Option<Nearest>,
    /// The rounding error of a distance.
    pub slack: f64,
}

impl Neighbourhood {
    /// Whether (k, i) is a pair, of the same weight, whenever (i, k) is.
    pub fn is_symmetric(&self) -> bool {
        self.space.is_symmetric()
            && self.given.is_none()
            && self.nearest.is_none()
            && self.from.len() == self.to.iter().filter(|&&to| to).count()
            && self.from.iter().all(|&i| self.to[i as usize])
    }

    /// The focal points, with near ones together, whose searches share the cache.
    pub fn in_order(&self) -> Vec<u32> {
        let mut points = self.from.clone();
        points.sort_by_cached_key(|&point| self.space.locality(point));
        points
    }

    pub fn finder(&self) -> Finder<'_> {
        Finder {
            of: self,
            search: self.space.search(),
            pairs: Vec::new(),
            diameter: None,
        }
    }
}

/// One thread's means of finding pairs.
pub struct Finder<'a> {
    of: &'a Neighbourhood,
    search: Box<dyn Search + 'a>,
    pairs: Vec<Pair>,
    diameter: Option<f64>,
}

impl Finder<'_> {
    /// The pairs within `reach`, in no useful order and with no weights but the
    /// space's own.
    pub fn unsorted(&mut self, focal: u32, reach: f64) -> &[Pair] {
        self.pairs.clear();
        self.search.within(focal, reach, &mut self.pairs);
        self.pairs.retain(|p| self.of.to[p.neighbour as usize]);
        &self.pairs
    }

    fn sorted(&mut self, focal: u32, reach: f64) {
        self.unsorted(focal, reach);
        sort_by_distance(&mut self.pairs);
    }

    /// The weighted pairs, by increasing distance.
    pub fn pairs(&mut self, focal: u32, reach: f64) -> &[Pair] {
        let of = self.of;
        match &of.nearest {
            Some(nearest) => self.nearest(focal, nearest),
            None => self.sorted(focal, reach),
        }
        if let Some(given) = &of.given {
            let own = &given.weights[given.starts[focal as usize]..][..self.pairs.len()];
            self.pairs
                .iter_mut()
                .zip(own)
                .for_each(|(p, e)| p.weight *= e);
        }
        for pair in &mut self.pairs {
            pair.weight *= of.mass[focal as usize] * of.mass[pair.neighbour as usize];
        }
        &self.pairs
    }

    fn nearest(&mut self, focal: u32, nearest: &Nearest) {
        let (space, slack) = (&self.of.space, self.of.slack);
        let diameter = *self.diameter.get_or_insert_with(|| space.diameter());
        let deepest = nearest.orders[nearest.orders.len() - 1];
        let mut reach = diameter / (4 * space.len()) as f64 + 2.0 * slack;
        loop {
            self.sorted(focal, reach);
            let last = self.pairs.get(deepest - 1);
            if reach > diameter || last.is_some_and(|p| p.distance + slack <= reach) {
                break;
            }
            reach = (2.0 * reach).max(f64::MIN_POSITIVE);
        }
        let found = std::mem::take(&mut self.pairs);
        let border = (nearest.border.as_ref()).map_or(f64::INFINITY, |b| b[focal as usize]);
        for &order in &nearest.orders {
            let Some(kth) = found
                .get(order - 1)
                .filter(|p| p.distance <= border + slack)
            else {
                break;
            };
            let as_near = |p: &&Pair| (p.distance - kth.distance).abs() <= slack;
            let weight = 1.0 / found.iter().filter(as_near).count() as f64;
            self.pairs
                .extend(found.iter().filter(as_near).map(|&pair| Pair {
                    distance: order as f64,
                    weight,
                    ..pair
                }));
        }
    }
}
