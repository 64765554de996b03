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
    pub columns: Range<usize>,
    /// Those with weight only in its first half, in both, and only in its second.
    pub zones: [Range<usize>; 3],
    start: usize,
}

#[derive(Default)]
pub struct Tiled {
    pub tiles: Vec<Tile>,
    weights: Vec<f64>,
}

impl Tiled {
    /// A full matrix, from `rows` weights for each column in turn.
    pub fn dense(rows: usize, columns: &[f64]) -> Self {
        let (mut matrix, count) = (Self::default(), columns.len() / rows);
        for first in (0..rows).step_by(TILE) {
            let weights = matrix.push(first, 0..count, 0..count);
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
        self.weights.clear();
    }

    /// Adds a tile with these `columns`, and gives its rows end to end, all 0. The second
    /// half's columns start where `both` do, and the first half's end where they do.
    pub fn push(
        &mut self,
        first_row: usize,
        columns: Range<usize>,
        both: Range<usize>,
    ) -> &mut [f64] {
        let (start, low, high) = (
            self.weights.len(),
            both.start.min(both.end),
            both.start.max(both.end),
        );
        self.weights.resize(start + TILE * columns.len(), 0.0);
        self.tiles.push(Tile {
            first_row,
            zones: [columns.start..low, low..both.end, high..columns.end],
            columns,
            start,
        });
        &mut self.weights[start..]
    }

    /// Multiplies each row by the `factor` of its number.
    #[inline(always)]
    pub fn scale(&mut self, factor: impl Fn(usize) -> f64) {
        for tile in &self.tiles {
            let rows = self.weights[tile.start..].chunks_exact_mut(tile.columns.len());
            for (row, factor) in rows.zip((tile.first_row..).take(TILE).map(&factor)) {
                row.iter_mut().for_each(|weight| *weight *= factor);
            }
        }
    }

    /// The row, the column and the weight of all that is stored.
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, f64)> + '_ {
        self.tiles.iter().flat_map(move |tile| {
            (0..TILE).flat_map(move |row| {
                let weights = tile.columns.clone().zip(self.row(tile, row));
                weights.map(move |(column, &weight)| (tile.first_row + row, column, weight))
            })
        })
    }

    /// The weights of a tile's columns in one of its rows.
    #[inline(always)]
    pub fn row(&self, tile: &Tile, row: usize) -> &[f64] {
        &self.weights[tile.start + row * tile.columns.len()..][..tile.columns.len()]
    }
}
