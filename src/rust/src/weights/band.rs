//! The weights W, distance by pair. With the pairs sorted by distance W is
//! banded, and only the band is stored, in tiles of a few rows.

use crate::run::simd::vectorised;
use crate::space::pair::Pair;
use crate::weights::kernel::Kernel;
use pulp::Arch;
use std::ops::Range;

/// Rows in a tile: as many as the product can keep in registers.
pub const TILE: usize = 6;

/// The band slants, so a tile's first pairs have weight only in its first half,
/// and its last pairs only in its second.
pub const HALF: usize = TILE / 2;

/// `rows`, rounded up to whole tiles.
pub fn padded(rows: usize) -> usize {
    rows.next_multiple_of(TILE)
}

pub struct Tile {
    pub first_row: usize,
    pub pairs: Range<usize>,
    /// Counted within `pairs`: how many reach the first half, and the first that
    /// reaches the second.
    pub halves: [usize; 2],
    start: usize,
}

#[derive(Default)]
pub struct Band {
    /// The tiles that hold a pair.
    pub tiles: Vec<Tile>,
    /// The sum of each row's weights.
    pub totals: Vec<f64>,
    /// How many weights are inside the kernel's support.
    pub entries: usize,
    weights: Vec<f64>,
    distances: Vec<f64>,
    pair_weights: Vec<f64>,
}

impl Band {
    /// Weighs `pairs`, which are sorted by distance, at the increasing `r`.
    pub fn weigh(&mut self, arch: Arch, kernel: &Kernel, r: &[f64], pairs: &[Pair]) {
        self.distances.clear();
        self.distances.extend(pairs.iter().map(|p| p.distance));
        self.pair_weights.clear();
        self.pair_weights.extend(pairs.iter().map(|p| p.weight));
        self.reset(r.len());
        vectorised(
            arch,
            #[inline(always)]
            || {
                let mut cursor = 0..0;
                for (tile, r) in r.chunks(TILE).enumerate() {
                    self.weigh_tile(kernel, tile * TILE, r, &mut cursor);
                }
            },
        );
    }

    #[inline(always)]
    fn weigh_tile(&mut self, kernel: &Kernel, first: usize, r: &[f64], cursor: &mut Range<usize>) {
        let mut spans: [Range<usize>; TILE] = Default::default();
        for (span, &r) in spans.iter_mut().zip(r) {
            let (low, high) = kernel.support(r);
            let distances = &self.distances;
            cursor.start += distances[cursor.start..]
                .iter()
                .take_while(|&&d| d < low)
                .count();
            cursor.end = cursor.end.max(cursor.start);
            cursor.end += distances[cursor.end..]
                .iter()
                .take_while(|&&d| d <= high)
                .count();
            *span = cursor.clone();
        }
        let pairs = spans[0].start..cursor.end;
        if pairs.is_empty() {
            return;
        }
        let second = if r.len() > HALF {
            spans[HALF].start
        } else {
            pairs.end
        };
        let halves = [spans[HALF.min(r.len()) - 1].end, second].map(|pair| pair - pairs.start);
        let start = self.push_tile(first, pairs.clone(), halves);
        let rows = self.weights[start..].chunks_exact_mut(pairs.len());
        for (row, (out, &r)) in rows.zip(r).enumerate() {
            let span = spans[row].clone();
            let out = &mut out[span.start - pairs.start..span.end - pairs.start];
            kernel.weigh(
                r,
                &self.distances[span.clone()],
                &self.pair_weights[span],
                out,
            );
            self.totals[first + row] = sum(out);
            self.entries += out.len();
        }
    }

    /// A full matrix, from `rows` weights for each pair in turn.
    pub fn dense(rows: usize, columns: &[f64]) -> Self {
        let mut band = Self::default();
        band.reset(rows);
        let count = columns.len() / rows;
        for first in (0..rows).step_by(TILE) {
            let start = band.push_tile(first, 0..count, [count, 0]);
            for (pair, column) in columns.chunks_exact(rows).enumerate() {
                for (row, weight) in column[first..].iter().take(TILE).enumerate() {
                    band.weights[start + row * count + pair] = *weight;
                }
            }
        }
        band
    }

    fn reset(&mut self, rows: usize) {
        self.entries = 0;
        self.tiles.clear();
        self.weights.clear();
        self.totals.clear();
        self.totals.resize(padded(rows), 0.0);
    }

    fn push_tile(&mut self, first_row: usize, pairs: Range<usize>, halves: [usize; 2]) -> usize {
        let start = self.weights.len();
        self.weights.resize(start + TILE * pairs.len(), 0.0);
        self.tiles.push(Tile {
            first_row,
            pairs,
            halves,
            start,
        });
        start
    }

    /// Scales each row that has weight to sum 1. `totals` keep the old sums.
    pub fn normalise(&mut self, arch: Arch) {
        vectorised(
            arch,
            #[inline(always)]
            || {
                for tile in &self.tiles {
                    let rows = self.weights[tile.start..].chunks_exact_mut(tile.pairs.len());
                    for (row, &total) in rows.zip(&self.totals[tile.first_row..][..TILE]) {
                        let scale = if total > 0.0 { 1.0 / total } else { 0.0 };
                        row.iter_mut().for_each(|weight| *weight *= scale);
                    }
                }
            },
        );
    }

    /// The weights of the tile's pairs in one of its rows.
    #[inline(always)]
    pub fn row(&self, tile: &Tile, row: usize) -> &[f64] {
        &self.weights[tile.start + row * tile.pairs.len()..][..tile.pairs.len()]
    }
}

/// A sum in eight strands, which vectorises and is the same on every processor.
#[inline(always)]
fn sum(values: &[f64]) -> f64 {
    let (chunks, rest) = pulp::as_arrays::<8, _>(values);
    let mut strands = [0.0; 8];
    for chunk in chunks {
        for (strand, value) in strands.iter_mut().zip(chunk) {
            *strand += value;
        }
    }
    strands.iter().chain(rest).fold(0.0, |sum, x| sum + x)
}
