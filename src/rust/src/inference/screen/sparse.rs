//! Sums for a feature that is zero at most points.
//!
//! A bit for each slot says whether it is non-zero, so a few masks find the
//! pairs with two such ends. The pairs with one or none are only counted. Counts
//! are subtracted as whole numbers and terms never, so nothing cancels.

use super::feature::Feature;
use super::pairs::Pairs;
use super::shuffles::Shuffles;
use crate::run::job::{Outcome, Progress};
use crate::run::simd::{prefetch, vectorised, Lanes};
use pulp::Arch;

/// Up to one point in so many, these sums are faster than the dense ones.
const RARE: usize = 25;
/// How many slots ahead to ask for their masks.
const AHEAD: usize = 16;

/// Each slot's earlier neighbours, as bits.
pub struct Masks {
    /// Where each slot's words start, and where the last one's end.
    starts: Vec<usize>,
    words: Vec<Word>,
    /// The class of each bit that is set.
    classes: Vec<u8>,
    /// The number of all neighbours, class by slot.
    degrees: Vec<u32>,
    /// The number of pairs in each class.
    sizes: Vec<usize>,
}

/// The neighbours among 64 slots.
struct Word {
    bits: u64,
    index: u32,
    /// Where its classes start.
    first: u32,
}

pub struct Scratch {
    /// The bits of the non-zero slots.
    taken: Vec<u64>,
    /// At such a slot, which of the feature's values it has.
    entries: Vec<u32>,
    /// The non-zero slots in increasing order, which reads the masks in theirs.
    slots: Vec<usize>,
    /// The number of non-zero neighbours, class by value.
    met: Vec<u32>,
    /// A value, and one of its slot's words that has a non-zero neighbour.
    hits: Vec<(usize, usize)>,
    tallies: Vec<Tally>,
}

/// The terms of one class so far, and how many pairs they cover.
#[derive(Clone, Copy, Default)]
struct Tally {
    sum: f64,
    pairs: usize,
}

impl Scratch {
    pub fn new(points: usize, classes: usize, progress: &Progress) -> Outcome<Self> {
        Ok(Self {
            taken: progress.filled(0, points.div_ceil(64))?,
            entries: progress.filled(0, points)?,
            slots: Vec::new(),
            met: progress.filled(0, points / RARE * classes)?,
            hits: Vec::new(),
            tallies: vec![Tally::default(); classes],
        })
    }

    /// Gives the feature's values their slots in one permutation.
    #[inline(always)]
    fn scatter(&mut self, feature: &Feature, targets: &[u32]) {
        self.slots.clear();
        for (&point, entry) in feature.points.iter().zip(0..) {
            let slot = targets[point as usize] as usize;
            self.taken[slot / 64] |= 1 << (slot % 64);
            self.entries[slot] = entry;
        }
        for (index, mut bits) in self.taken.iter().copied().enumerate() {
            while bits != 0 {
                self.slots.push(index * 64 + bits.trailing_zeros() as usize);
                bits &= bits - 1;
            }
        }
    }
}

impl Masks {
    /// `None` if the classes or the pairs are too many for its small numbers.
    pub fn new(pairs: &Pairs, progress: &Progress) -> Outcome<Option<Self>> {
        let sizes = pairs.sizes();
        if sizes.len() > 256 || sizes.iter().sum::<usize>() > u32::MAX as usize {
            return Ok(None);
        }
        let mut all = Self {
            starts: vec![0],
            words: Vec::new(),
            classes: Vec::new(),
            degrees: progress.filled(0, pairs.points.len() * pairs.classes)?,
            sizes,
        };
        for (slot, links) in pairs.earlier.iter().enumerate() {
            progress.check()?;
            for links in links.chunk_by(|a, b| a.slot / 64 == b.slot / 64) {
                all.words.push(Word {
                    bits: links.iter().map(|link| 1 << (link.slot % 64)).sum(),
                    index: links[0].slot / 64,
                    first: all.classes.len() as u32,
                });
                all.classes
                    .extend(links.iter().map(|link| link.class as u8));
            }
            all.starts.push(all.words.len());
            for link in links {
                for end in [slot, link.slot as usize] {
                    all.degrees[end * pairs.classes + link.class as usize] += 1;
                }
            }
        }
        Ok(Some(all))
    }

    pub fn suits(&self, feature: &Feature) -> bool {
        feature.fit.is_none() && feature.points.len() <= (self.starts.len() - 1) / RARE
    }

    /// Sets `out` to the sum of each class's terms.
    pub fn sum(
        &self,
        arch: Arch,
        feature: &Feature,
        shuffles: &Shuffles,
        scratch: &mut Scratch,
        out: &mut [Lanes<f64>],
    ) {
        let both_zero = feature.statistic.term(feature.zero, feature.zero);
        // No vectors, but the instructions that count bits come with them.
        vectorised(
            arch,
            #[inline(always)]
            || {
                for lane in 0..shuffles.columns {
                    scratch.scatter(feature, shuffles.targets(lane));
                    self.add_two_ends(feature, scratch);
                    self.add_one_end(feature, scratch);
                    let classes = out.iter_mut().zip(&self.sizes);
                    for ((out, size), tally) in classes.zip(&mut scratch.tallies) {
                        let Tally { sum, pairs } = std::mem::take(tally);
                        out[lane] = sum + (size - pairs) as f64 * both_zero;
                    }
                }
            },
        );
    }

    #[inline(always)]
    fn add_two_ends(&self, feature: &Feature, scratch: &mut Scratch) {
        let (classes, values) = (self.sizes.len(), &feature.values);
        // Every word is written, and kept only if it has a hit, which saves a
        // branch that could not be foreseen.
        let mut found = 0;
        for (turn, &slot) in scratch.slots.iter().enumerate() {
            if let Some(&later) = scratch.slots.get(turn + AHEAD) {
                prefetch(&self.words, self.starts[later]);
                prefetch(&self.words, self.starts[later + 1]);
                prefetch(&self.degrees, later * classes);
            }
            let own = scratch.entries[slot] as usize;
            let words = self.starts[slot]..self.starts[slot + 1];
            if scratch.hits.len() < found + words.len() {
                scratch.hits.resize(2 * (found + words.len()), (0, 0));
            }
            for (word, at) in self.words[words.clone()].iter().zip(words) {
                scratch.hits[found] = (own, at);
                prefetch(&self.classes, word.first as usize);
                found += usize::from(word.bits & scratch.taken[word.index as usize] != 0);
            }
        }
        for &(own, at) in &scratch.hits[..found] {
            let word = &self.words[at];
            let mut hits = word.bits & scratch.taken[word.index as usize];
            while hits != 0 {
                let bit = hits.trailing_zeros() as usize;
                hits &= hits - 1;
                let before = (word.bits & ((1 << bit) - 1)).count_ones() as usize;
                let class = self.classes[word.first as usize + before] as usize;
                let other = scratch.entries[word.index as usize * 64 + bit] as usize;
                let tally = &mut scratch.tallies[class];
                tally.sum += feature.statistic.term(values[own], values[other]);
                tally.pairs += 1;
                scratch.met[own * classes + class] += 1;
                scratch.met[other * classes + class] += 1;
            }
        }
    }

    /// It also clears `taken` and `met`.
    #[inline(always)]
    fn add_one_end(&self, feature: &Feature, scratch: &mut Scratch) {
        let classes = self.sizes.len();
        for &slot in &scratch.slots {
            let own = scratch.entries[slot] as usize;
            let term = feature.statistic.term(feature.values[own], feature.zero);
            let met = &mut scratch.met[own * classes..][..classes];
            let degrees = &self.degrees[slot * classes..][..classes];
            for ((tally, degree), met) in scratch.tallies.iter_mut().zip(degrees).zip(met) {
                let zeros = degree - std::mem::take(met);
                tally.sum += f64::from(zeros) * term;
                tally.pairs += zeros as usize;
            }
            scratch.taken[slot / 64] = 0;
        }
    }
}
