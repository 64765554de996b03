//! Points on a linear network. Distances are shortest paths, found by
//! Dijkstra's search from the focal point and bounded by the reach, so that no
//! vertex-by-vertex or point-by-point matrix is ever made.

use super::ang::Circumference;
use super::pair::Pair;
use super::search::{Search, Space};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

#[derive(Clone, Copy)]
pub struct Segment {
    pub ends: [u32; 2],
    pub length: f64,
}

/// A position on the network: `along` is measured from the segment's first end.
#[derive(Clone, Copy)]
pub struct Position {
    pub segment: u32,
    pub along: f64,
}

/// Lists of numbers, one list for each key, in one allocation.
struct Lists {
    starts: Vec<usize>,
    items: Vec<u32>,
}

impl Lists {
    fn new(keys: usize, entries: impl Iterator<Item = (u32, u32)>) -> Self {
        let mut entries: Vec<_> = entries.collect();
        entries.sort_unstable();
        let mut starts = vec![0; keys + 1];
        entries
            .iter()
            .for_each(|&(key, _)| starts[key as usize + 1] += 1);
        (0..keys).for_each(|key| starts[key + 1] += starts[key]);
        let items = entries.into_iter().map(|(_, item)| item).collect();
        Self { starts, items }
    }

    fn of(&self, key: u32) -> &[u32] {
        &self.items[self.starts[key as usize]..self.starts[key as usize + 1]]
    }
}

pub struct Network {
    segments: Vec<Segment>,
    positions: Vec<Position>,
    segments_at: Lists,
    points_on: Lists,
    /// An empty counter, if Ang's correction is wanted.
    ang: Option<Circumference>,
}

impl Network {
    /// `ang` is the correction's tolerance at vertices, and the rounding error
    /// of a distance.
    pub fn new(segments: Vec<Segment>, positions: Vec<Position>, ang: Option<(f64, f64)>) -> Self {
        let ends = || (segments.iter().zip(0..)).flat_map(|(s, index)| s.ends.map(|v| (v, index)));
        let vertices = ends().map(|(v, _)| v as usize + 1).max().unwrap_or(0);
        Self {
            segments_at: Lists::new(vertices, ends()),
            points_on: Lists::new(segments.len(), positions.iter().map(|p| p.segment).zip(0..)),
            ang: ang.map(|(tolerance, slack)| Circumference::new(tolerance, slack)),
            segments,
            positions,
        }
    }
}

impl Space for Network {
    fn len(&self) -> usize {
        self.positions.len()
    }

    fn diameter(&self) -> f64 {
        self.segments.iter().map(|s| s.length).sum()
    }

    fn is_symmetric(&self) -> bool {
        self.ang.is_none()
    }

    fn locality(&self, point: u32) -> usize {
        self.positions[point as usize].segment as usize
    }

    fn search(&self) -> Box<dyn Search + '_> {
        Box::new(Dijkstra {
            network: self,
            distance: vec![f64::INFINITY; self.segments_at.starts.len()],
            reached: Vec::new(),
            queue: BinaryHeap::new(),
            circumference: self.ang.clone(),
        })
    }
}

struct Dijkstra<'a> {
    network: &'a Network,
    /// To each vertex; infinite beyond the reach.
    distance: Vec<f64>,
    reached: Vec<u32>,
    /// Distances as bits, which sort like non-negative numbers.
    queue: BinaryHeap<Reverse<(u64, u32)>>,
    circumference: Option<Circumference>,
}

impl Dijkstra<'_> {
    fn offer(&mut self, vertex: u32, distance: f64, reach: f64) {
        if distance <= reach && distance < self.distance[vertex as usize] {
            self.distance[vertex as usize] = distance;
            self.queue.push(Reverse((distance.abs().to_bits(), vertex)));
        }
    }

    fn spread(&mut self, from: Position, reach: f64) {
        let network = self.network;
        for vertex in self.reached.drain(..) {
            self.distance[vertex as usize] = f64::INFINITY;
        }
        let home = network.segments[from.segment as usize];
        self.offer(home.ends[0], from.along, reach);
        self.offer(home.ends[1], home.length - from.along, reach);
        while let Some(Reverse((bits, vertex))) = self.queue.pop() {
            let distance = f64::from_bits(bits);
            if distance > self.distance[vertex as usize] {
                continue;
            }
            self.reached.push(vertex);
            for &index in network.segments_at.of(vertex) {
                let Segment { ends, length } = network.segments[index as usize];
                self.offer(ends[0] ^ ends[1] ^ vertex, distance + length, reach);
            }
        }
    }

    fn end_distances(&self, segment: u32) -> [f64; 2] {
        (self.network.segments[segment as usize].ends).map(|v| self.distance[v as usize])
    }

    /// The segments with a reached end, but for `home`. Each is met from its
    /// nearer end only.
    fn touched(&self, home: u32) -> impl Iterator<Item = u32> + '_ {
        self.reached.iter().flat_map(move |&vertex| {
            let segments = self.network.segments_at.of(vertex);
            let distinct = segments.chunk_by(u32::eq).map(|same| same[0]);
            distinct.filter(move |&segment| {
                let [first, second] = self.end_distances(segment);
                let ends = self.network.segments[segment as usize].ends;
                segment != home && ends[usize::from(second < first)] == vertex
            })
        })
    }

    fn correct(&mut self, from: Position, pairs: &mut [Pair]) {
        let Some(mut circumference) = self.circumference.take() else {
            return;
        };
        let length = |segment: u32| self.network.segments[segment as usize].length;
        circumference.clear();
        let [first, second] = self.end_distances(from.segment);
        circumference.add_piece_from_centre(first, from.along);
        circumference.add_piece_from_centre(second, length(from.segment) - from.along);
        for segment in self.touched(from.segment) {
            circumference.add_segment(self.end_distances(segment), length(segment));
        }
        for &vertex in &self.reached {
            circumference.add_vertex(self.distance[vertex as usize]);
        }
        circumference.weigh(pairs);
        self.circumference = Some(circumference);
    }
}

impl Search for Dijkstra<'_> {
    fn within(&mut self, focal: u32, reach: f64, out: &mut Vec<Pair>) {
        let network = self.network;
        let from = network.positions[focal as usize];
        let margin = network.ang.as_ref().map_or(0.0, Circumference::margin);
        self.spread(from, reach + margin);
        let start = out.len();
        for segment in self.touched(from.segment).chain([from.segment]) {
            for &neighbour in network.points_on.of(segment) {
                let along = network.positions[neighbour as usize].along;
                let length = network.segments[segment as usize].length;
                let [first, second] = self.end_distances(segment);
                let mut distance = (first + along).min(second + (length - along));
                if segment == from.segment {
                    distance = distance.min((along - from.along).abs());
                }
                if distance <= reach && neighbour != focal {
                    out.push(Pair {
                        focal,
                        neighbour,
                        distance,
                        weight: 1.0,
                    });
                }
            }
        }
        self.correct(from, &mut out[start..]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The (distance, weight) of each other point, seen from the first.
    fn seen(segments: &[(u32, u32, f64)], positions: &[(u32, f64)]) -> Vec<(f64, f64)> {
        let segments = (segments.iter())
            .map(|&(from, to, length)| Segment {
                ends: [from, to],
                length,
            })
            .collect();
        let positions = (positions.iter())
            .map(|&(segment, along)| Position { segment, along })
            .collect();
        let network = Network::new(segments, positions, Some((1e-3, 1e-12)));
        let mut pairs = Vec::new();
        network.search().within(0, 100.0, &mut pairs);
        pairs.sort_by_key(|p| p.neighbour);
        pairs.iter().map(|p| (p.distance, p.weight)).collect()
    }

    #[test]
    fn a_way_round_can_beat_the_shared_segment() {
        let ring = [(0, 1, 10.0), (1, 2, 1.0), (2, 0, 1.0)];
        assert_eq!(
            seen(&ring, &[(0, 1.0), (0, 9.0), (0, 2.0)]),
            [(4.0, 0.5), (1.0, 0.5)]
        );
    }

    #[test]
    fn the_far_side_of_a_ring_is_one_position() {
        let square = [(0, 1, 2.0), (1, 2, 2.0), (2, 3, 2.0), (3, 0, 2.0)];
        assert_eq!(seen(&square, &[(0, 1.0), (2, 1.0)]), [(4.0, 1.0)]);
        assert_eq!(seen(&square, &[(0, 0.0), (2, 0.0)]), [(4.0, 1.0)]);
    }

    #[test]
    fn one_vertex_reached_by_two_segments_is_one_place() {
        let star = [(0, 1, 1.0), (0, 2, 1.0), (3, 0, 1.0), (4, 5, 1.0)];
        let positions = [(0, 0.0), (2, 1.0), (1, 0.5), (3, 0.5)];
        assert_eq!(seen(&star, &positions), [(0.0, 1.0), (0.5, 1.0 / 3.0)]);
    }
}
