//! The weights W, distance by pair. With the pairs sorted by distance W is
//! banded, and only the band is stored.

use super::fourier::{Series, TERMS};
use super::kernel::Kernel;
use super::tiled::{padded, Tiled, HALF, TILE};
use crate::run::simd::vectorised;
use crate::space::pair::Pair;
use pulp::{as_arrays, Arch};
use std::ops::Range;

#[derive(Default)]
pub struct Band {
    /// It has only the tiles with a row that holds a pair, and is not in the `series`.
    pub matrix: Tiled,
    pub series: Series,
    /// Whether the `series` may serve rows.
    pub may_expand: bool,
    /// The sum of each row's weights.
    pub totals: Vec<f64>,
    /// How many multiplications a column of T needs.
    pub entries: usize,
    distances: Vec<f64>,
    weights: Vec<f64>,
    /// Each row's pairs.
    spans: Vec<Range<usize>>,
}

impl Band {
    /// A series pays for itself only if there are `simulations`.
    pub fn with_series(simulations: bool) -> Self {
        Self {
            may_expand: simulations,
            ..Self::default()
        }
    }

    /// Weighs `pairs`, which are sorted by distance, at the increasing `r`.
    pub fn weigh(&mut self, arch: Arch, kernel: &Kernel, r: &[f64], pairs: &[Pair]) {
        self.distances.clear();
        self.distances.extend(pairs.iter().map(|p| p.distance));
        self.weights.clear();
        self.weights.extend(pairs.iter().map(|p| p.weight));
        self.spans.clear();
        let mut span = 0..0;
        for &r in r {
            advance(&mut span, &self.distances, kernel.support(r));
            self.spans.push(span.clone());
        }
        self.series.ends.clear();
        self.matrix.clear();
        self.entries = 0;
        self.totals.clear();
        self.totals.resize(padded(r.len()), 0.0);
        vectorised(
            arch,
            #[inline(always)]
            || {
                if self.may_expand && Series::pays(kernel, &self.spans, pairs.len()) {
                    let numbers = [r, &self.distances, &self.weights];
                    (self.series).weigh(kernel.bw, numbers, &self.spans, &mut self.totals);
                    self.entries = TERMS * (pairs.len() + self.series.ends.len());
                }
                for (tile, r) in r.chunks(TILE).enumerate() {
                    self.weigh_tile(kernel, tile * TILE, r);
                }
            },
        );
    }

    /// Adds the tile from row `first` on, if it is needed.
    #[inline(always)]
    fn weigh_tile(&mut self, kernel: &Kernel, first: usize, r: &[f64]) {
        let (spans, totals) = (&self.spans[first..][..r.len()], &mut self.totals[first..]);
        if (spans.iter().zip(&*totals)).all(|(span, &total)| span.is_empty() || total > 0.0) {
            return;
        }
        let pairs = spans[0].start..spans[r.len() - 1].end;
        let second_half = spans.get(HALF).map_or(pairs.end, |span| span.start);
        let both = second_half..spans[HALF.min(r.len()) - 1].end;
        let rows = (self.matrix.push(first, pairs.clone(), both)).chunks_mut(pairs.len());
        for (((row, span), &r), total) in rows.zip(spans).zip(r).zip(totals) {
            let out = &mut row[span.start - pairs.start..][..span.len()];
            kernel.weigh(
                r,
                &self.distances[span.clone()],
                &self.weights[span.clone()],
                out,
            );
            *total = sum(out);
            self.entries += out.len();
        }
    }

    /// The numbers of the pairs that count in a `row`.
    pub fn pairs_of(&self, row: usize) -> impl Iterator<Item = usize> + '_ {
        (self.spans[row].clone()).filter(|&pair| self.weights[pair] > 0.0)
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

/// A sum in eight strands, which vectorises and is the same on every processor.
#[inline(always)]
fn sum(values: &[f64]) -> f64 {
    let (chunks, rest) = as_arrays::<8, _>(values);
    let mut strands = [0.0; 8];
    for chunk in chunks {
        for (strand, value) in strands.iter_mut().zip(chunk) {
            *strand += value;
        }
    }
    strands.iter().chain(rest).fold(0.0, |sum, x| sum + x)
}
