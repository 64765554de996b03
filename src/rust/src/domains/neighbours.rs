//! Each point's nearest neighbours in its sample, with all that tie.

use super::layout::Layout;
use crate::run::job::{Failure, Outcome, Progress};
use crate::space::pair::Pair;
use crate::space::search::Search;
use rayon::prelude::*;

const BLOCK: usize = 1024;

/// `rank` is 1 for the nearest, and those that tie share their lowest. It is 0
/// at the point's own position: the stems of one tree are alike, but that says
/// nothing about the map.
#[derive(Clone, Copy)]
#[repr(C, packed(2))]
pub struct Neighbour {
    slot: u32,
    rank: u16,
}

impl Neighbour {
    #[inline(always)]
    pub fn slot(self) -> usize {
        self.slot as usize
    }

    #[inline(always)]
    pub fn rank(self) -> usize {
        self.rank.into()
    }
}

struct Block {
    starts: Vec<usize>,
    all: Vec<Neighbour>,
}

pub struct Neighbours(Vec<Block>);

impl Neighbours {
    /// Up to the rank `deepest`, for each of the increasing slots `focal`. It
    /// advances by `steps`.
    pub fn new(
        layout: &Layout,
        focal: &[usize],
        deepest: usize,
        (progress, steps): (&Progress, f64),
    ) -> Outcome<Self> {
        let diameters: Vec<f64> = (layout.samples.iter())
            .map(|sample| sample.space.diameter())
            .collect();
        let block = |slots: &[usize]| {
            let mut block = Block {
                starts: vec![0],
                all: Vec::new(),
            };
            for slots in slots.chunk_by(|&a, &b| layout.sample_of(a) == layout.sample_of(b)) {
                let sample = layout.sample_of(slots[0]);
                let mut finder = Finder::new(layout, sample, diameters[sample], deepest);
                for &slot in slots {
                    finder.append(slot, &mut block.all)?;
                    block.starts.push(block.all.len());
                    progress.check()?;
                }
            }
            block.all.shrink_to_fit();
            progress.advance(steps * slots.len() as f64 / focal.len() as f64)?;
            Ok(block)
        };
        let blocks = focal.par_chunks(BLOCK).map(block);
        blocks.collect::<Outcome<_>>().map(Self)
    }

    /// Those of the focal point number `index`, by increasing rank.
    #[inline(always)]
    pub fn of(&self, index: usize) -> &[Neighbour] {
        let (block, index) = (&self.0[index / BLOCK], index % BLOCK);
        &block.all[block.starts[index]..block.starts[index + 1]]
    }

    /// Those with the ranks 1 to `m`.
    #[inline(always)]
    pub fn nearest(&self, index: usize, m: usize) -> &[Neighbour] {
        let all = self.of(index);
        let end = |rank| all.partition_point(|one| one.rank() <= rank);
        &all[end(0)..end(m)]
    }
}

struct Finder<'a> {
    layout: &'a Layout,
    search: Box<dyn Search + 'a>,
    start: usize,
    slack: f64,
    diameter: f64,
    deepest: usize,
    /// Carried from point to point, since the next is near.
    reach: f64,
    pairs: Vec<Pair>,
    /// Distances as bits, which sort like non-negative numbers, and slots.
    sorted: Vec<(u64, u32)>,
}

impl<'a> Finder<'a> {
    fn new(layout: &'a Layout, sample: usize, diameter: f64, deepest: usize) -> Self {
        let (range, sample) = (&layout.ranges[sample], &layout.samples[sample]);
        Self {
            layout,
            search: sample.space.search(),
            start: range.start,
            slack: sample.slack,
            diameter,
            deepest,
            reach: diameter / range.len() as f64,
            pairs: Vec::new(),
            sorted: Vec::new(),
        }
    }

    fn look(&mut self, point: u32) {
        let clear = 2.0 * self.slack;
        loop {
            self.pairs.clear();
            (self.search).within(point, self.reach + clear, &mut self.pairs);
            let counts = |pair: &&Pair| pair.distance > self.slack && pair.distance <= self.reach;
            let found = self.pairs.iter().filter(counts).count();
            if found >= self.deepest || self.reach >= self.diameter {
                return;
            }
            let growth = if 2 * found > self.deepest { 1.25 } else { 2.0 };
            self.reach = (growth * self.reach).max(self.diameter * f64::EPSILON);
        }
    }

    fn append(&mut self, slot: usize, out: &mut Vec<Neighbour>) -> Outcome<()> {
        self.look(self.layout.points[slot] - self.start as u32);
        let slots = &self.layout.slots[self.start..];
        let entry = |pair: &Pair| {
            (
                pair.distance.abs().to_bits(),
                slots[pair.neighbour as usize],
            )
        };
        self.sorted.clear();
        self.sorted.extend(self.pairs.iter().map(entry));
        self.sorted.sort_unstable();
        out.try_reserve(self.sorted.len())
            .or(Err(Failure::Memory))?;
        let (mut rank, mut passed, mut level) = (0, 0, 0.0);
        for &(bits, slot) in &self.sorted {
            let distance = f64::from_bits(bits);
            if distance > level + self.slack {
                if passed >= self.deepest {
                    break;
                }
                (rank, level) = (passed as u16 + 1, distance);
            }
            passed += usize::from(rank > 0);
            out.push(Neighbour { slot, rank });
        }
        self.reach = 1.12 * level;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::domains::layout::Sample;
    use crate::space::plane::Plane;
    use proptest::prelude::*;

    proptest! {
        #[test]
        fn ranks_are_those_of_a_full_scan(
            cells in prop::collection::vec((0..9u8, 0..9u8), 1..70),
            deepest in 1..20usize,
        ) {
            let (x, y): (Vec<f64>, Vec<f64>) =
                cells.iter().map(|&(x, y)| (f64::from(x), f64::from(y))).unzip();
            let (n, space) = (x.len(), Box::new(Plane::new(&x, &y, None)));
            let sample = Sample { space, x: x.clone(), y: y.clone(), slack: 1e-9 };
            let layout = Layout::new(vec![sample], &vec![0.0; n]);
            let all = Vec::from_iter(0..n);
            let found = Neighbours::new(&layout, &all, deepest, (&Progress::default(), 1.0));
            let found = found.unwrap();
            for i in 0..n {
                let far = |k: usize| (x[k] - x[i]).powi(2) + (y[k] - y[i]).powi(2);
                let nearer = |k| (0..n).filter(|&l| far(l) > 0.0 && far(l) < far(k)).count();
                let ranked = (0..n).map(|k| (k, nearer(k) + usize::from(far(k) > 0.0)));
                let wanted = Vec::from_iter(ranked.filter(|&(k, rank)| k != i && rank <= deepest));
                let own = found.of(layout.slots[i] as usize).iter();
                let mut own =
                    Vec::from_iter(own.map(|one| (layout.points[one.slot()] as usize, one.rank())));
                own.sort_unstable();
                prop_assert_eq!(own, wanted);
            }
        }
    }
}
