//! A matrix stored for the product: in tiles of a few rows, each with only the
//! columns that have weight there.

use std::ops::Range;

/// Rows in a tile: as many as the product can keep in registers.
pub const TILE: usize = 6;

/// A band slants, so a tile's first columns have weight only in its first half,
/// and its last columns only in its second.
pub const HALF: usize = TILE / 2;

/// `rows`, rounded up to whole tiles.
pub fn padded(rows: usize) -> usize {
    rows.next_multiple_of(TILE)
}

pub struct Tile {
    pub first_row: usize,
    runs: Range<usize>,
    start: usize,
    /// The number of its columns.
    width: usize,
}

#[derive(Clone, Copy)]
pub enum Halves {
    First,
    Both,
    Second,
}

/// Successive columns of a tile.
pub struct Run {
    pub columns: Range<usize>,
    /// How many of the tile's columns come before them.
    pub offset: usize,
    /// Where they have weight.
    pub halves: Halves,
}

#[derive(Default)]
pub struct Tiled {
    pub tiles: Vec<Tile>,
    runs: Vec<Run>,
    weights: Vec<f64>,
}

impl Tiled {
    /// A full matrix, from `rows` weights for each column in turn.
    pub fn dense(rows: usize, columns: &[f64]) -> Self {
        let (mut matrix, count) = (Self::default(), columns.len() / rows);
        for first in (0..rows).step_by(TILE) {
            let weights = matrix.push(first, std::slice::from_ref(&(0..count)), [0, 0]);
            for (index, column) in columns.chunks_exact(rows).enumerate() {
                for (row, weight) in column[first..].iter().take(TILE).enumerate() {
                    weights[row * count + index] = *weight;
                }
            }
        }
        matrix
    }

    pub fn clear(&mut self) {
        self.tiles.clear();
        self.runs.clear();
        self.weights.clear();
    }

    /// Adds a tile with these `columns`, and gives its rows end to end, all 0. So
    /// many `leading` columns lack the second half, and so many `trailing` the first.
    pub fn push(
        &mut self,
        first_row: usize,
        columns: &[Range<usize>],
        [leading, trailing]: [usize; 2],
    ) -> &mut [f64] {
        let width: usize = columns.iter().map(Range::len).sum();
        let (first_run, start, end) = (self.runs.len(), self.weights.len(), width - trailing);
        let zones = [
            (0..leading.min(end), Halves::First),
            (leading..end, Halves::Both),
            (leading.max(end)..width, Halves::Second),
        ];
        let mut before = 0;
        for columns in columns {
            for (zone, halves) in &zones {
                let (offset, end) = (zone.start.max(before), zone.end.min(before + columns.len()));
                self.runs.extend((offset < end).then(|| Run {
                    columns: columns.start + offset - before..columns.start + end - before,
                    offset,
                    halves: *halves,
                }));
            }
            before += columns.len();
        }
        self.tiles.push(Tile {
            first_row,
            runs: first_run..self.runs.len(),
            start,
            width,
        });
        self.weights.resize(start + TILE * width, 0.0);
        &mut self.weights[start..]
    }

    /// Multiplies each row by the `factor` of its number.
    #[inline(always)]
    pub fn scale(&mut self, factor: impl Fn(usize) -> f64) {
        for tile in &self.tiles {
            let rows = self.weights[tile.start..].chunks_exact_mut(tile.width);
            for (row, factor) in rows.zip((tile.first_row..).take(TILE).map(&factor)) {
                row.iter_mut().for_each(|weight| *weight *= factor);
            }
        }
    }

    /// The row, the column and the weight of all that is stored.
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, f64)> + '_ {
        let runs = |tile| self.runs(tile).iter().map(move |run| (tile, run));
        self.tiles
            .iter()
            .flat_map(runs)
            .flat_map(move |(tile, run)| {
                (0..TILE).flat_map(move |row| {
                    let weights = run.columns.clone().zip(self.row(tile, run, row));
                    weights.map(move |(column, &weight)| (tile.first_row + row, column, weight))
                })
            })
    }

    #[inline(always)]
    pub fn runs(&self, tile: &Tile) -> &[Run] {
        &self.runs[tile.runs.clone()]
    }

    /// The weights of a run in one of its tile's rows.
    #[inline(always)]
    pub fn row(&self, tile: &Tile, run: &Run, row: usize) -> &[f64] {
        &self.weights[tile.start + row * tile.width + run.offset..][..run.columns.len()]
    }
}
