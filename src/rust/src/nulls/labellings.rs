//! A batch of permutations as a table, after the observed labelling.

use super::evaluate::STEP;
use super::null::columns;
use super::permutation::Source;
use crate::run::job::{filled, share_out, Outcome, Progress};
use crate::run::simd::{Lanes, MarkLanes, PANEL};
use crate::space::pair::Pair;
use crate::space::search::Slots;
use std::ops::Range;
use std::sync::OnceLock;

/// Whose mark each point has in each labelling. A panel's points lie in the order
/// of their slots, so a neighbourhood is a few runs of memory, however large the
/// pattern.
pub struct Labellings {
    table: Vec<MarkLanes>,
    slots: Slots,
    /// The number of permutations, plus 1 for the observed labelling.
    pub count: usize,
}

impl Labellings {
    /// Also those of its [`Inverses`].
    pub fn bytes(points: f64, columns: f64) -> f64 {
        4.0 * points * columns
    }

    pub fn new(
        slots: &Slots,
        source: &Source,
        numbers: Range<usize>,
        progress: &Progress,
    ) -> Outcome<Self> {
        let count = numbers.len() + 1;
        Self::by_panel(slots, count, progress, |panel, drawn| {
            let columns = drawn
                .chunks_exact_mut(slots.len())
                .zip(panel * PANEL..count);
            for (out, column) in columns.filter(|&(_, column)| column > 0) {
                progress.check()?;
                source.draw(numbers.start + column - 1, out);
            }
            Ok(())
        })
    }

    /// `draw` is given a panel's number, and its labellings end to end, which
    /// start as the observed one.
    pub fn by_panel(
        slots: &Slots,
        count: usize,
        progress: &Progress,
        draw: impl Fn(usize, &mut [u32]) -> Outcome<()> + Sync,
    ) -> Outcome<Self> {
        let n = slots.len();
        let mut table = progress.filled(MarkLanes([0; PANEL]), n * count.div_ceil(PANEL))?;
        share_out(
            table.chunks_mut(n).enumerate(),
            || progress.filled(0, n * PANEL),
            |drawn, (panel, table)| {
                for out in drawn.chunks_exact_mut(n) {
                    out.iter_mut().zip(0..).for_each(|(out, k)| *out = k);
                }
                draw(panel, drawn)?;
                for (k, &slot) in slots.iter().enumerate() {
                    table[slot as usize].0 = std::array::from_fn(|lane| drawn[lane * n + k]);
                }
                progress.check()
            },
        )?;
        Ok(Self {
            table,
            slots: slots.clone(),
            count,
        })
    }

    pub fn panel(&self, number: usize) -> Panel<'_> {
        Panel {
            table: &self.table[number * self.slots.len()..],
            slots: &self.slots,
            columns: columns(self.count, number),
        }
    }
}

/// Up to `PANEL` labellings. Spare lanes repeat the observed one.
#[derive(Clone, Copy)]
pub struct Panel<'a> {
    /// By slot. The later panels follow.
    table: &'a [MarkLanes],
    slots: &'a [u32],
    pub columns: usize,
}

impl Panel<'_> {
    /// Whose mark `point` has in each labelling.
    #[inline(always)]
    pub fn marks(&self, point: u32) -> &Lanes<u32> {
        &self.table[self.slots[point as usize] as usize].0
    }

    /// Readies the cache for the marks at this `index` of the table.
    #[inline(always)]
    fn prefetch(&self, index: usize) {
        if let Some(marks) = self.table.get(index) {
            marks.prefetch();
        }
    }

    /// The marks `around` a `focal` point that keeps its own. It asks for later marks in
    /// good time.
    #[inline(always)]
    pub fn around(&self, focal: u32, around: &Around, out: &mut [Lanes<u32>]) {
        let (spare, later) = (*self.marks(focal), around.indices.len() - around.count);
        for ((out, &index), &later) in
            (out.iter_mut().zip(&around.indices)).zip(&around.indices[later..])
        {
            self.prefetch(later);
            exchange(self.table[index].0, focal, spare, out);
        }
    }

    /// For each mark, the point that it has gone to.
    fn inverse(&self) -> Outcome<Vec<Lanes<u32>>> {
        let mut inverse = filled([0; PANEL], self.slots.len())?;
        for point in (0..).take(self.slots.len()) {
            for (lane, &mark) in self.marks(point).iter().enumerate() {
                inverse[mark as usize][lane] = point;
            }
        }
        Ok(inverse)
    }
}

/// A neighbour that has `drawn` the mark of a `focal` point, which keeps it, gets that
/// point's `spare` draw instead.
#[inline(always)]
fn exchange(drawn: Lanes<u32>, focal: u32, spare: Lanes<u32>, out: &mut Lanes<u32>) {
    for lane in 0..PANEL {
        out[lane] = if drawn[lane] == focal {
            spare[lane]
        } else {
            drawn[lane]
        };
    }
}

/// Where the marks of a point's neighbours are.
#[derive(Default)]
pub struct Around {
    count: usize,
    /// Each neighbour's index in a panel's table, and then the first few in the next.
    indices: Vec<usize>,
}

impl Around {
    /// Marks are asked for so many neighbours ahead of their use.
    const LEAD: usize = 32;

    pub fn set(&mut self, slots: &[u32], pairs: &[Pair]) {
        let own = (pairs.iter()).map(|pair| slots[pair.neighbour as usize] as usize);
        let next = own.clone().take(Self::LEAD).map(|slot| slots.len() + slot);
        self.count = pairs.len();
        self.indices.clear();
        self.indices.extend(own.chain(next));
    }
}

/// What happens to the focal point's own mark.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Focal {
    /// It stays. The point that would have got it gets the focal point's draw.
    Stays,
    /// It moves like any other.
    Moves,
}

impl Focal {
    /// Whose mark the focal point has.
    #[inline(always)]
    pub fn focal_marks(self, panel: &Panel, focal: u32) -> Lanes<u32> {
        match self {
            Self::Stays => [focal; PANEL],
            Self::Moves => *panel.marks(focal),
        }
    }

    /// Whose mark the pair's neighbour has.
    #[inline(always)]
    pub fn neighbour_marks(self, panel: &Panel, pair: &Pair, out: &mut Lanes<u32>) {
        let drawn = *panel.marks(pair.neighbour);
        match self {
            Self::Moves => *out = drawn,
            Self::Stays if pair.neighbour == pair.focal => *out = [pair.focal; PANEL],
            Self::Stays => exchange(drawn, pair.focal, *panel.marks(pair.focal), out),
        }
    }
}

/// Whose marks the two ends of a few pairs have.
#[repr(align(64))]
pub struct PairMarks {
    own: [Lanes<u32>; STEP],
    theirs: [Lanes<u32>; STEP],
}

impl PairMarks {
    pub fn new() -> Box<Self> {
        let marks = [[0; PANEL]; STEP];
        Box::new(Self {
            own: marks,
            theirs: marks,
        })
    }

    /// The focal points' marks, in one row if the pairs share their focal point,
    /// and the neighbours'.
    #[inline(always)]
    pub fn find(&mut self, panel: &Panel, focal: Focal, pairs: &[Pair]) -> [&[Lanes<u32>]; 2] {
        for ((pair, own), theirs) in pairs.iter().zip(&mut self.own).zip(&mut self.theirs) {
            *own = focal.focal_marks(panel, pair.focal);
            focal.neighbour_marks(panel, pair, theirs);
            panel.prefetch(panel.slots.len() + panel.slots[pair.neighbour as usize] as usize);
        }
        let one_focal = pairs.iter().all(|pair| pair.focal == pairs[0].focal);
        let owners = if one_focal { 1 } else { pairs.len() };
        [&self.own[..owners], &self.theirs[..pairs.len()]]
    }
}

/// The point that each mark has gone to, worked out when first asked for.
pub struct Inverses(Vec<OnceLock<Outcome<Vec<Lanes<u32>>>>>);

impl Inverses {
    pub fn new(count: usize) -> Self {
        Self(
            (0..count.div_ceil(PANEL))
                .map(|_| OnceLock::new())
                .collect(),
        )
    }

    pub fn of(&self, labellings: &Labellings, panel: usize, mark: u32) -> Outcome<Lanes<u32>> {
        let inverse = self.0[panel].get_or_init(|| labellings.panel(panel).inverse());
        Ok(inverse.as_ref().map_err(|&failure| failure)?[mark as usize])
    }
}
