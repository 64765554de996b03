//! One panel of whole permutations, side by side and in both directions.

use crate::nulls::permutation::Source;
use crate::run::job::{Outcome, Progress};
use crate::run::simd::{Lanes, PANEL};
use std::ops::Range;

pub struct Shuffles {
    /// For each place, the point whose value it gets.
    pub givers: Vec<Lanes<u32>>,
    /// For each point, the place that gets its value.
    pub takers: Vec<Lanes<u32>>,
    /// The leading lanes that are wanted. The others hold leftovers.
    pub columns: usize,
    panel: Option<usize>,
    permutation: Vec<u32>,
}

impl Shuffles {
    pub fn new(points: usize, progress: &Progress) -> Outcome<Self> {
        Ok(Self {
            givers: progress.filled([0; PANEL], points)?,
            takers: progress.filled([0; PANEL], points)?,
            columns: 0,
            panel: None,
            permutation: progress.filled(0, points)?,
        })
    }

    /// Draws a `panel` of the batch that has the observed order and then the
    /// `numbers`, unless that panel is here already.
    pub fn draw(&mut self, source: &Source, places: &[u32], numbers: &Range<usize>, panel: usize) {
        if self.panel.replace(panel) == Some(panel) {
            return;
        }
        self.columns = PANEL.min(numbers.len() + 1 - panel * PANEL);
        for lane in 0..self.columns {
            (self.permutation.iter_mut().zip(0..)).for_each(|(giver, point)| *giver = point);
            if let Some(simulation) = (panel * PANEL + lane).checked_sub(1) {
                source.draw(numbers.start + simulation, &mut self.permutation);
            }
            for (&giver, &place) in self.permutation.iter().zip(places) {
                self.givers[place as usize][lane] = giver;
                self.takers[giver as usize][lane] = place;
            }
        }
    }
}
