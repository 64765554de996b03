//! The weights W, distance by pair. With the pairs sorted by distance W is
//! banded, and only the band is stored.

use super::kernel::Kernel;
use super::nodes::{Columns, Nodes};
use super::tiled::{padded, Tiled, HALF, TILE};
use crate::run::simd::vectorised;
use crate::space::pair::Pair;
use pulp::{as_arrays, Arch};
use std::ops::Range;

#[derive(Default)]
pub struct Band {
    /// It has only the tiles that hold a pair.
    pub matrix: Tiled,
    /// The sum of each row's weights.
    pub totals: Vec<f64>,
    /// How many weights are inside the kernel's support, or in the nodes' L.
    pub entries: usize,
    /// Whether `nodes` may stand for pairs.
    interpolates: bool,
    pub nodes: Nodes,
    columns: Columns,
    /// The columns of the tile in turn.
    chosen: Vec<Range<usize>>,
}

impl Band {
    /// Nodes pay for themselves only if there are `simulations`.
    pub fn with_nodes(simulations: bool) -> Self {
        Self {
            interpolates: simulations,
            ..Self::default()
        }
    }

    /// Weighs `pairs`, which are sorted by distance, at the increasing `r`.
    pub fn weigh(&mut self, arch: Arch, kernel: &Kernel, r: &[f64], pairs: &[Pair]) {
        self.columns.reset(pairs);
        self.nodes.clear();
        self.matrix.clear();
        self.entries = 0;
        self.totals.clear();
        self.totals.resize(padded(r.len()), 0.0);
        vectorised(
            arch,
            #[inline(always)]
            || {
                if self.interpolates {
                    self.nodes.place(kernel, r, &mut self.columns);
                    self.entries = self.nodes.entries();
                }
                let mut cursor = 0..0;
                for (tile, r) in r.chunks(TILE).enumerate() {
                    let mut spans: [Range<usize>; TILE] = Default::default();
                    for (span, &r) in spans.iter_mut().zip(r) {
                        let distances = &self.columns.distances[..pairs.len()];
                        advance(&mut cursor, distances, kernel.support(r));
                        *span = cursor.clone();
                    }
                    self.weigh_tile(kernel, tile * TILE, r, &spans[..r.len()], pairs.len());
                }
            },
        );
    }

    /// Adds the tile from row `first` on. Its rows hold these `spans` of all `count`
    /// pairs.
    #[inline(always)]
    fn weigh_tile(
        &mut self,
        kernel: &Kernel,
        first: usize,
        r: &[f64],
        spans: &[Range<usize>],
        count: usize,
    ) {
        let (top, bottom) = (&spans[0], &spans[r.len() - 1]);
        if top.start == bottom.end {
            return;
        }
        let (any, all) = (top.start..bottom.end, bottom.start..top.end);
        self.nodes.choose(any, all, &mut self.chosen);
        let width = self.chosen.iter().map(Range::len).sum();
        let leading = spans.get(HALF).map_or(width, |span| span.start - top.start);
        let trailing = bottom.end - spans[HALF.min(r.len()) - 1].end;
        let rows = (self.matrix.push(first, &self.chosen, [leading, trailing])).chunks_mut(width);
        let Columns {
            distances,
            weights,
            units,
        } = &self.columns;
        for (index, (row, span)) in rows.zip(spans).enumerate() {
            let mut before = 0;
            for chosen in &self.chosen {
                let own = if chosen.start < count {
                    chosen.start.max(span.start)..chosen.end.min(span.end)
                } else {
                    chosen.clone()
                };
                if !own.is_empty() {
                    let out = &mut row[before + own.start - chosen.start..][..own.len()];
                    kernel.weigh(
                        r[index],
                        &distances[own.clone()],
                        &weights[own.clone()],
                        out,
                    );
                    self.totals[first + index] += dot(out, &units[own]);
                    self.entries += out.len();
                }
                before += chosen.len();
            }
        }
    }

    /// Scales each row that has weight to sum 1. `totals` keep the old sums.
    pub fn normalise(&mut self, arch: Arch) {
        let inverse = |total: f64| if total > 0.0 { 1.0 / total } else { 0.0 };
        vectorised(
            arch,
            #[inline(always)]
            || self.matrix.scale(|row| inverse(self.totals[row])),
        );
    }
}

/// Moves a `span` of the increasing `distances` on, to those from `low` to `high`.
#[inline(always)]
fn advance(span: &mut Range<usize>, distances: &[f64], (low, high): (f64, f64)) {
    let from = |start: usize| distances[start..].iter();
    span.start += from(span.start).take_while(|&&d| d < low).count();
    span.end = span.end.max(span.start);
    span.end += from(span.end).take_while(|&&d| d <= high).count();
}

/// Σ a b in eight strands, which vectorises and is the same on every processor.
#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (as_arrays::<8, _>(a), as_arrays::<8, _>(b));
    let mut strands = [0.0; 8];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..8 {
            strands[lane] += a[lane] * b[lane];
        }
    }
    let rest = a_rest.iter().zip(b_rest).map(|(a, b)| a * b);
    strands.into_iter().chain(rest).fold(0.0, |sum, x| sum + x)
}
