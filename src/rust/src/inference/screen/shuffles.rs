//! One panel of whole permutations, in both directions.

use crate::nulls::permutation::Source;
use crate::run::job::{Outcome, Progress};
use crate::run::simd::{Lanes, PANEL};
use std::ops::Range;

/// The slots that share their neighbours' rows in the first-level cache.
pub const TILE: usize = 8;

pub struct Shuffles {
    /// For each slot, the point whose value it gets: slot by lane by tile.
    pub origins: Vec<Lanes<[u32; TILE]>>,
    /// For each point, the slot that gets its value: point by lane.
    targets: Vec<u32>,
    /// The leading lanes that are wanted. The others are stale.
    pub columns: usize,
    panel: Option<usize>,
    permutation: Vec<u32>,
}

impl Shuffles {
    pub fn new(points: usize, progress: &Progress) -> Outcome<Self> {
        Ok(Self {
            origins: progress.filled([[0; TILE]; PANEL], points.div_ceil(TILE))?,
            targets: progress.filled(0, points * PANEL)?,
            columns: 0,
            panel: None,
            permutation: progress.filled(0, points)?,
        })
    }

    pub fn targets(&self, lane: usize) -> &[u32] {
        &self.targets[lane * self.permutation.len()..][..self.permutation.len()]
    }

    /// Draws a `panel` of the batch that has the observed order and then the
    /// `numbers`, unless that panel is here already. `points` are by slot.
    pub fn draw(&mut self, source: &Source, points: &[u32], numbers: &Range<usize>, panel: usize) {
        if self.panel.replace(panel) == Some(panel) {
            return;
        }
        self.columns = PANEL.min(numbers.len() + 1 - panel * PANEL);
        let lanes = self.targets.chunks_mut(points.len()).take(self.columns);
        for (lane, targets) in lanes.enumerate() {
            (self.permutation.iter_mut().zip(0..)).for_each(|(origin, point)| *origin = point);
            if let Some(simulation) = (panel * PANEL + lane).checked_sub(1) {
                source.draw(numbers.start + simulation, &mut self.permutation);
            }
            for (slot, &point) in points.iter().enumerate() {
                let origin = self.permutation[point as usize];
                self.origins[slot / TILE][lane][slot % TILE] = origin;
                targets[origin as usize] = slot as u32;
            }
        }
    }
}
