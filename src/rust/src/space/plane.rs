//! Points in the plane, indexed by sort-tile packing (Leutenegger, Lopez and
//! Edgington, 1997): horizontal strips of equally many points, each sorted by x.
//! Unlike a grid, it suffers nothing from clusters or a far outlier.

use super::pair::Pair;
use super::search::{Search, Slots, Space};

/// The translation correction in a rectangle.
#[derive(Clone, Copy)]
pub struct Translation {
    pub width: f64,
    pub height: f64,
    pub largest: f64,
}

impl Translation {
    fn weight(self, dx: f64, dy: f64) -> f64 {
        let overlap = (self.width - dx.abs()).max(0.0) * (self.height - dy.abs()).max(0.0);
        (self.width * self.height / overlap).min(self.largest)
    }
}

#[derive(Clone, Copy)]
struct Point {
    x: f64,
    y: f64,
    index: u32,
}

struct Strip {
    bottom: f64,
    top: f64,
    points: Vec<Point>,
    /// The x of each block's last point. A search of these stays in the cache.
    ends: Vec<f64>,
}

/// The points in a block.
const BLOCK: usize = 8;

pub struct Plane {
    points: Vec<Point>,
    strips: Vec<Strip>,
    /// Where each point comes in the strips, taken end to end.
    slots: Slots,
    translation: Option<Translation>,
}

impl Plane {
    pub fn new(x: &[f64], y: &[f64], translation: Option<Translation>) -> Self {
        let points: Vec<Point> = (x.iter().zip(y).zip(0..))
            .map(|((&x, &y), index)| Point { x, y, index })
            .collect();
        let mut sorted = points.clone();
        sorted.sort_by(|p, q| p.y.total_cmp(&q.y));
        let strips = sorted
            .chunks_mut(2 * points.len().isqrt() + 1)
            .map(|points| {
                let (bottom, top) = (points[0].y, points[points.len() - 1].y);
                points.sort_by(|p, q| p.x.total_cmp(&q.x));
                Strip {
                    bottom,
                    top,
                    points: points.to_vec(),
                    ends: (points.chunks_exact(BLOCK).map(|block| block[BLOCK - 1].x)).collect(),
                }
            })
            .collect();
        let mut slots = vec![0; points.len()];
        for (slot, point) in (0..).zip(&sorted) {
            slots[point.index as usize] = slot;
        }
        Self {
            points,
            strips,
            slots: slots.into(),
            translation,
        }
    }
}

impl Space for Plane {
    fn len(&self) -> usize {
        self.points.len()
    }

    fn diameter(&self) -> f64 {
        let first = self.points[0];
        let offsets = self
            .points
            .iter()
            .map(|p| (p.x - first.x).abs() + (p.y - first.y).abs());
        2.0 * offsets.fold(0.0, f64::max)
    }

    fn is_symmetric(&self) -> bool {
        true
    }

    fn locality(&self, point: u32) -> usize {
        self.slots[point as usize] as usize
    }

    fn slots(&self) -> Slots {
        self.slots.clone()
    }

    fn search(&self) -> Box<dyn Search + '_> {
        Box::new(self)
    }
}

impl Search for &Plane {
    fn within(&mut self, focal: u32, reach: f64, out: &mut Vec<Pair>) {
        let Point { x, y, .. } = self.points[focal as usize];
        let first = self.strips.partition_point(|strip| y - strip.top > reach);
        for strip in self.strips[first..]
            .iter()
            .take_while(|s| s.bottom - y <= reach)
        {
            let block = BLOCK * strip.ends.partition_point(|end| x - end > reach);
            let before = strip.points[block..].iter().take(BLOCK);
            let first = block + before.filter(|p| x - p.x > reach).count();
            for point in strip.points[first..]
                .iter()
                .take_while(|p| p.x - x <= reach)
            {
                let (dx, dy) = (point.x - x, point.y - y);
                let distance = (dx * dx + dy * dy).sqrt();
                out.push(Pair {
                    focal,
                    neighbour: point.index,
                    distance,
                    weight: self.translation.map_or(1.0, |t| t.weight(dx, dy)),
                });
                // Taking it back costs less than a branch that is hard to predict.
                let counts = (distance <= reach) & (point.index != focal);
                out.truncate(out.len() - usize::from(!counts));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #[test]
        fn finds_what_a_full_scan_finds(
            cells in prop::collection::vec((0..12u8, 0..12u8), 1..80),
            reach in 0..15u8,
        ) {
            let (x, y): (Vec<f64>, Vec<f64>) =
                cells.iter().map(|&(x, y)| (f64::from(x), f64::from(y))).unzip();
            let plane = Plane::new(&x, &y, None);
            let mut pairs = Vec::new();
            plane.search().within(0, reach.into(), &mut pairs);
            let mut found: Vec<usize> = pairs.iter().map(|p| p.neighbour as usize).collect();
            found.sort_unstable();
            let near = |&k: &usize| {
                (x[k] - x[0]).powi(2) + (y[k] - y[0]).powi(2) <= f64::from(reach).powi(2)
            };
            prop_assert_eq!(found, (1..x.len()).filter(near).collect::<Vec<_>>());
        }
    }
}
