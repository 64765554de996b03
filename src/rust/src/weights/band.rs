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
                    self.weigh_tile(kernel, tile * TILE, r, &spans[..r.len()]);
                }
            },
        );
    }

    /// Adds the tile from row `first` on. Its rows hold these `spans` of the pairs.
    #[inline(always)]
    fn weigh_tile(&mut self, kernel: &Kernel, first: usize, r: &[f64], spans: &[Range<usize>]) {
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
            pairs,
        } = &self.columns;
        for (index, (row, span)) in rows.zip(spans).enumerate() {
            let mut before = 0;
            for chosen in &self.chosen {
                let own = if chosen.start < *pairs {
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::weights::kernel::Shape;
    use proptest::prelude::*;

    /// Each row's weight for each of `count` pairs, also by way of the nodes.
    fn by_pair(band: &Band, count: usize) -> Vec<Vec<f64>> {
        let mut through = vec![Vec::new(); band.nodes.rows()];
        for (node, pair, weight) in band.nodes.lagrange.entries() {
            through[node].push((pair, weight));
        }
        let mut all = vec![vec![0.0; count]; band.totals.len()];
        for (row, column, weight) in band.matrix.entries() {
            match column.checked_sub(count) {
                None => all[row][column] += weight,
                Some(node) => (through[node].iter())
                    .for_each(|&(pair, share)| all[row][pair] += weight * share),
            }
        }
        all
    }

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(48))]

        #[test]
        fn nodes_give_each_pair_its_own_weight(
            mut found in prop::collection::vec((0.0..1.0f64, 0..3u8), 1500..2500),
            // From a few distances that many pairs share, to all different.
            grain in prop::sample::select(vec![20.0, 300.0, 1e15]),
            rows in 100..200usize,
            bw in 0.04..0.1,
        ) {
            found.sort_by(|a, b| a.0.total_cmp(&b.0));
            let pair = |&(share, weight): &(f64, u8)| Pair {
                focal: 0,
                neighbour: 0,
                distance: (1.2 * share.sqrt() * grain).round() / grain,
                weight: weight.into(),
            };
            let pairs = Vec::from_iter(found.iter().map(pair));
            let r = Vec::from_iter((0..rows).map(|row| row as f64 / rows as f64));
            let kernel = Kernel { shape: Shape::Gaussian, bw, breaks: Vec::new(), slack: 0.0 };
            let [mut plain, mut band] = [false, true].map(Band::with_nodes);
            plain.weigh(Arch::new(), &kernel, &r, &pairs);
            band.weigh(Arch::new(), &kernel, &r, &pairs);
            prop_assert!(band.entries < plain.entries);
            for ((&r, weights), total) in r.iter().zip(by_pair(&band, pairs.len())).zip(&band.totals) {
                let (low, high) = kernel.support(r);
                for (pair, &weight) in pairs.iter().zip(&weights) {
                    if (low..=high).contains(&pair.distance) {
                        let exact = (-0.5 * ((pair.distance - r) / bw).powi(2)).exp();
                        prop_assert!((weight - pair.weight * exact).abs() <= 1.2e-13 * pair.weight);
                    } else {
                        prop_assert_eq!(weight, 0.0);
                    }
                }
                let rounding = pairs.len() as f64 * f64::EPSILON * total;
                prop_assert!((weights.iter().sum::<f64>() - total).abs() <= rounding);
            }
        }
    }
}
