//! Points in the plane, indexed by sort-tile packing (Leutenegger, Lopez and
//! Edgington, 1997): horizontal strips of equally many points, each sorted by x.
//! Unlike a grid, it suffers nothing from clusters or a far outlier.

use super::pair::Pair;
use super::search::{Search, Slots, Space};
use crate::run::simd::prefetch;
use std::array::from_fn;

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

/// The points in a block.
const BLOCK: usize = 8;

/// Successive points of a strip. The last block is filled up with NaN.
struct Block {
    x: [f64; BLOCK],
    y: [f64; BLOCK],
    index: [u32; BLOCK],
}

impl Block {
    fn new(points: &[Point]) -> Self {
        Self {
            x: from_fn(|k| points.get(k).map_or(f64::NAN, |p| p.x)),
            y: from_fn(|k| points.get(k).map_or(f64::NAN, |p| p.y)),
            index: from_fn(|k| points.get(k).map_or(0, |p| p.index)),
        }
    }
}

struct Strip {
    bottom: f64,
    top: f64,
    blocks: Vec<Block>,
    /// The x of each full block's last point. A search of these stays in the cache.
    ends: Vec<f64>,
}

impl Strip {
    /// The blocks that may have a point within `reach` of (x, y).
    fn near(&self, [x, y]: [f64; 2], reach: f64) -> &[Block] {
        let gap = (self.bottom - y).max(y - self.top).max(0.0) / reach;
        // Half the circle's chord, with room for rounding.
        let half = reach.min(reach * (1.0 + 1e-9 - gap * gap).sqrt());
        let first = self.ends.partition_point(|end| x - end > half);
        let after = self.ends.partition_point(|end| end - x <= half) + 1;
        &self.blocks[first..after.min(self.blocks.len())]
    }
}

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
                    blocks: points.chunks(BLOCK).map(Block::new).collect(),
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
        Box::new(Scan {
            plane: self,
            runs: Vec::new(),
            found: Vec::new(),
        })
    }
}

struct Scan<'a> {
    plane: &'a Plane,
    runs: Vec<&'a [Block]>,
    found: Vec<Pair>,
}

impl Search for Scan<'_> {
    fn within(&mut self, focal: u32, reach: f64, out: &mut Vec<Pair>) {
        let (strips, translation) = (&self.plane.strips, self.plane.translation);
        let Point { x, y, .. } = self.plane.points[focal as usize];
        let strips = &strips[strips.partition_point(|strip| y - strip.top > reach)..];
        // All strips are searched first, so that their waits for memory overlap.
        self.runs.clear();
        for strip in strips.iter().take_while(|strip| strip.bottom - y <= reach) {
            let run = strip.near([x, y], reach);
            (0..3).for_each(|block| prefetch(run, block));
            self.runs.push(run);
        }
        let most = BLOCK * self.runs.iter().map(|run| run.len()).sum::<usize>();
        if self.found.len() < most {
            self.found.resize(most, Pair::default());
        }
        let (found, mut count) = (&mut self.found[..], 0);
        for block in self.runs.iter().copied().flatten() {
            let (dx, dy) = (block.x.map(|to| to - x), block.y.map(|to| to - y));
            let distances: [f64; BLOCK] = from_fn(|k| (dx[k] * dx[k] + dy[k] * dy[k]).sqrt());
            for (k, (neighbour, distance)) in block.index.into_iter().zip(distances).enumerate() {
                // Writing over it costs less than a branch that is hard to predict.
                found[count] = Pair {
                    focal,
                    neighbour,
                    distance,
                    weight: translation.map_or(1.0, |t| t.weight(dx[k], dy[k])),
                };
                count += usize::from((distance <= reach) & (neighbour != focal));
            }
        }
        out.extend_from_slice(&found[..count]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #[test]
        fn finds_what_a_full_scan_finds(
            cells in prop::collection::vec((0..20u8, 0..20u8), 1..600),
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
