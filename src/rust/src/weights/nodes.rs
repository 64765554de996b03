//! Fewer columns for W, where many pairs are at similar distances.
//!
//! Over a short stretch of distances the Gaussian kernel equals a polynomial, but
//! for rounding. So a row that holds a whole block of pairs needs its kernel only at
//! a few Chebyshev nodes: `K(d) = Σ K(node) · L(node, d)`, with Lagrange's weights L.
//! L is the same in all rows, so W · T becomes W' · (L · T), which is less work. This
//! is the first step of the fast multipole method of Fong and Darve (2009).
//!
//! The kernel ends at 4 bandwidths. A row whose end cuts a block still weighs that
//! block's pairs one by one, so no pair beyond the end gets any weight.

use super::kernel::{Kernel, Shape};
use super::tiled::{Tiled, HALF, TILE};
use crate::space::pair::Pair;
use std::f64::consts::PI;
use std::ops::Range;

/// The largest error of a weight, as a share of the kernel's peak.
const TOLERANCE: f64 = 1e-13;
/// A block of up to so many bandwidths needs at most two tiles of nodes.
const WIDTH: f64 = 0.76;
/// Fewer pairs than this gain nothing.
const MANY: usize = 256;

/// Some pairs, and the nodes that can stand for them. Both are numbered as columns
/// of W, in which the nodes follow all pairs.
struct Block {
    pairs: Range<usize>,
    nodes: Range<usize>,
}

/// The pairs by increasing distance, and then the nodes.
#[derive(Default)]
pub struct Columns {
    /// The number of pairs.
    pub pairs: usize,
    pub distances: Vec<f64>,
    /// A pair's own weight. A node has 1, since those of its pairs are in L.
    pub weights: Vec<f64>,
    /// The value in T if all pairs have the value 1.
    pub units: Vec<f64>,
}

impl Columns {
    pub fn reset(&mut self, pairs: &[Pair]) {
        self.pairs = pairs.len();
        self.distances.clear();
        self.distances.extend(pairs.iter().map(|p| p.distance));
        self.weights.clear();
        self.weights.extend(pairs.iter().map(|p| p.weight));
        self.units.clear();
        self.units.resize(pairs.len(), 1.0);
    }
}

#[derive(Default)]
pub struct Nodes {
    blocks: Vec<Block>,
    /// L, node by pair. A block's last tile may reach into the next block's rows,
    /// which the product then overwrites.
    pub lagrange: Tiled,
}

impl Nodes {
    pub fn clear(&mut self) {
        self.blocks.clear();
        self.lagrange.clear();
    }

    /// The rows that L · T takes.
    pub fn rows(&self) -> usize {
        (self.lagrange.tiles.last()).map_or(0, |tile| tile.first_row + TILE)
    }

    /// The number of weights in L.
    pub fn entries(&self) -> usize {
        let size = |block: &Block| block.pairs.len() * block.nodes.len();
        self.blocks.iter().map(size).sum()
    }

    /// The columns of a tile, from the pairs that `any` of its rows holds, and those
    /// that `all` hold.
    pub fn choose(&self, any: Range<usize>, all: Range<usize>, out: &mut Vec<Range<usize>>) {
        out.clear();
        let mut push = |columns: Range<usize>| match out.last_mut() {
            _ if columns.is_empty() => {}
            Some(last) if last.end == columns.start => {
                last.end = columns.end;
            }
            _ => out.push(columns),
        };
        let mut next = any.start;
        for Block { pairs, nodes } in &self.blocks {
            if all.start <= pairs.start && pairs.end <= all.end {
                push(next..pairs.start);
                push(nodes.clone());
                next = pairs.end;
            }
        }
        push(next..any.end);
    }

    /// Appends nodes to the `columns`, wherever they save work at the distances `r`.
    #[inline(always)]
    pub fn place(&mut self, kernel: &Kernel, r: &[f64], columns: &mut Columns) {
        if kernel.shape != Shape::Gaussian || columns.pairs < MANY {
            return;
        }
        // Blocks end where tiles do, so that no block is cut by the upper ends of
        // two tiles' rows.
        let mut ends = (r.iter().step_by(TILE).map(|&r| kernel.support(r).1)).peekable();
        let mut low = ends.next().unwrap_or_default();
        while let Some(mut high) = ends.next() {
            while let Some(next) = ends.next_if(|next| next - low <= WIDTH * kernel.bw) {
                high = next;
            }
            let up_to = |end| columns.distances[..columns.pairs].partition_point(|&d| d <= end);
            let pairs = up_to(low)..up_to(high);
            let too_near = r.partition_point(|&r| kernel.support(r).1 < high);
            let rows = (r.partition_point(|&r| kernel.support(r).0 <= low))
                .saturating_sub(too_near + HALF);
            low = high;
            if let [first, .., last] = columns.distances[pairs.clone()] {
                let nodes = nodes_for((last - first) / kernel.bw);
                if pairs.len() * rows > pairs.len() * nodes.next_multiple_of(HALF) + nodes * rows {
                    self.push(pairs, nodes, columns);
                }
            }
        }
    }

    /// Adds a block with so many `nodes`.
    #[inline(always)]
    fn push(&mut self, pairs: Range<usize>, nodes: usize, columns: &mut Columns) {
        let (low, first) = (columns.distances[pairs.start], columns.distances.len());
        let width = columns.distances[pairs.end - 1] - low;
        let share = |node: usize| {
            (PI * (node as f64 + 0.5) / (2 * nodes) as f64)
                .sin()
                .powi(2)
        };
        (columns.distances).extend((0..nodes).map(|node| low + width * share(node)));
        columns.weights.resize(first + nodes, 1.0);
        let weights = lagrange(
            &columns.distances[first..],
            &columns.distances[pairs.clone()],
            &columns.weights[pairs.clone()],
        );
        let each = weights.chunks_exact(pairs.len());
        columns
            .units
            .extend(each.map(|row| row.iter().sum::<f64>()));
        for (start, weights) in (0..).step_by(TILE).zip(weights.chunks(TILE * pairs.len())) {
            let leading = pairs.len() * usize::from(nodes - start <= HALF);
            let all = std::slice::from_ref(&pairs);
            let rows = self
                .lagrange
                .push(first - columns.pairs + start, all, [leading, 0]);
            rows[..weights.len()].copy_from_slice(weights);
        }
        let nodes = first..first + nodes;
        self.blocks.push(Block { pairs, nodes });
    }
}

/// L, for each of the `nodes` in turn, times the `weights` of pairs at increasing
/// `distances`. A node's is a product over the nodes before it and those after it.
#[inline(always)]
fn lagrange(nodes: &[f64], distances: &[f64], weights: &[f64]) -> Vec<f64> {
    // In this unit the products stay near 1.
    let scale = 4.0 / (distances[distances.len() - 1] - distances[0]);
    let times_gaps = |products: &mut [f64], node: f64| {
        (products.iter_mut().zip(distances))
            .for_each(|(product, d)| *product *= (d - node) * scale);
    };
    let (mut all, mut products) = (
        Vec::with_capacity(nodes.len() * weights.len()),
        weights.to_vec(),
    );
    for &node in nodes {
        all.extend_from_slice(&products);
        times_gaps(&mut products, node);
    }
    products.fill(1.0);
    for (index, row) in all.chunks_exact_mut(weights.len()).enumerate().rev() {
        let others = nodes[..index].iter().chain(&nodes[index + 1..]);
        let factor = 1.0
            / others
                .map(|other| (nodes[index] - other) * scale)
                .product::<f64>();
        (row.iter_mut().zip(&products)).for_each(|(weight, after)| *weight *= after * factor);
        times_gaps(&mut products, nodes[index]);
    }
    all
}

/// How many nodes a block of this `width`, in bandwidths, needs. With n of them the
/// error is at most 2 (width / 4)^n / n! times the kernel's n-th derivative, and that
/// is at most the n-th absolute moment of a standard normal number.
fn nodes_for(width: f64) -> usize {
    let (mut nodes, mut error, mut next) = (1, 0.4 * width, width * width / 16.0);
    while error > TOLERANCE && nodes < MANY {
        (error, next) = (next, error * width * width / 16.0 / (nodes + 2) as f64);
        nodes += 1;
    }
    nodes
}
