//! Local curves in distance classes, at a cost that does not grow with the
//! neighbours: a class's sum is the difference of two [`RunningSums`].
//!
//! The focal point keeps its mark. Where that falls in one of its own stretches,
//! the first mark after them takes its place, so the neighbours get a uniform
//! draw from the other marks. All pairs must have the same weight.

use super::classes::classifier;
use super::problem::Problem;
use super::running_sums::RunningSums;
use crate::marks::summands::Split;
use crate::nulls::orders::Orders;
use crate::run::job::{share_out, Outcome, Progress};
use crate::run::simd::{vectorised, Aligned};
use crate::run::vectors::as_float;
use crate::space::neighbourhood::Finder;
use pulp::bytemuck;
use std::ops::Range;

/// The most points that are looked at before their curves are simulated.
const PIECE: usize = 1 << 13;

pub struct Stretches {
    pub problem: Problem,
    pub split: Split,
    pub orders: Orders,
}

/// Some simulations of a stage that has so many in all.
pub struct Draw {
    pub numbers: Range<usize>,
    pub stage: usize,
}

impl Stretches {
    /// Gives each item to `take`, with a [`Simulator`] at that item's point and a
    /// `state` for each thread.
    pub fn visit<Item: Send, State>(
        &self,
        draw: &Draw,
        mut items: Vec<(u32, Item)>,
        progress: &Progress,
        state: impl Fn() -> Outcome<State> + Sync,
        take: impl Fn(&mut State, Item, &mut Simulator) -> Outcome<()> + Sync,
    ) -> Outcome<()> {
        let size = self.orders.set_size(draw.stage);
        let set_of = |point: u32| point as usize / size;
        // Points with near starts read the same rows, which stay in the cache.
        let key = |&(point, _): &(u32, Item)| (set_of(point), self.orders.turn(point), point);
        items.sort_by_cached_key(key);
        let threads = rayon::current_num_threads();
        let most = items.len().div_ceil(2 * threads - 1).min(PIECE);
        let mut items = items.into_iter().peekable();
        let pieces = std::iter::from_fn(|| {
            let set = set_of(items.peek()?.0);
            let same = std::iter::from_fn(|| items.next_if(|item| set_of(item.0) == set));
            Some((set, same.take(most).collect::<Vec<_>>()))
        });
        share_out(
            pieces,
            || Ok((Simulator::new(self, draw, progress)?, state()?)),
            |(simulator, state), (set, items)| {
                let mut points = Vec::from_iter(items.iter().map(|item| item.0));
                points.dedup();
                simulator.prepare(set, &points)?;
                let mut index = 0;
                simulator.move_to(index);
                for (point, item) in items {
                    if point != points[index] {
                        index += 1;
                        simulator.move_to(index);
                    }
                    take(state, item, simulator)?;
                }
                Ok(())
            },
        )
    }

    /// All curves, distance by simulation by component by point; NaN where a
    /// class has no neighbour.
    pub fn curves(&self, draw: &Draw, points: &[u32], progress: &Progress) -> Outcome<Vec<f64>> {
        let (rows, count) = (self.problem.r.len(), draw.numbers.len() + 1);
        let per_point = rows * count * self.split.components();
        let mut all = progress.filled(f64::NAN, per_point * points.len())?;
        let items = points.iter().copied().zip(all.chunks_mut(per_point));
        let row = || progress.filled(0.0, count);
        self.visit(
            draw,
            items.collect(),
            progress,
            row,
            |row, out, simulator| {
                for (component, out) in out.chunks_mut(rows * count).enumerate() {
                    for class in simulator.classes(component) {
                        simulator.simulate(class, row);
                        let cells = out[class..].iter_mut().step_by(rows);
                        cells.zip(&*row).for_each(|(cell, value)| *cell = *value);
                    }
                }
                Ok(())
            },
        )?;
        Ok(all)
    }
}

/// The positions that a point's neighbours of one class and stratum take.
#[derive(Clone)]
struct Stretch {
    class: usize,
    stratum: usize,
    positions: Range<usize>,
}

/// What no simulation changes about a focal point.
#[derive(Default)]
struct Surroundings {
    focal: u32,
    /// By stratum, then by class.
    stretches: Vec<Stretch>,
    /// The observed sums, by summand and then by class.
    observed: Vec<i64>,
}

/// One thread's state.
pub struct Simulator<'a> {
    of: &'a Stretches,
    numbers: &'a Range<usize>,
    progress: &'a Progress,
    finder: Finder<'a>,
    sums: RunningSums<'a>,
    around: Vec<Surroundings>,
    /// Which of those is in turn, and its neighbours in each class.
    index: usize,
    sizes: Vec<usize>,
    /// For each class, the columns that drew the focal mark, and its stand-in.
    stand_ins: Vec<Vec<[u32; 2]>>,
    /// Those of the component in turn: see [`Split::factors`].
    constant: f64,
    factors: Vec<(usize, f64)>,
    lows: Aligned,
    exchanged: Vec<(usize, f64)>,
}

impl<'a> Simulator<'a> {
    fn new(of: &'a Stretches, draw: &'a Draw, progress: &'a Progress) -> Outcome<Self> {
        let sums = RunningSums::new(&of.orders, draw.numbers.len() + 1);
        Ok(Self {
            of,
            numbers: &draw.numbers,
            progress,
            finder: of.problem.neighbourhood.finder(),
            lows: Aligned::zeros(sums.stride, progress)?,
            exchanged: Vec::new(),
            sums,
            around: Vec::new(),
            index: 0,
            sizes: vec![0; of.problem.r.len()],
            stand_ins: vec![Vec::new(); of.problem.r.len()],
            constant: 0.0,
            factors: Vec::new(),
        })
    }

    /// Looks around some `points` of a `set`, and draws as far as they need.
    fn prepare(&mut self, set: usize, points: &[u32]) -> Outcome<()> {
        let Stretches {
            problem,
            split,
            orders,
        } = self.of;
        let (classes, class_of) = (problem.r.len(), classifier(problem));
        let (mut lengths, mut counts) =
            (vec![0; orders.strata()], vec![0; orders.strata() * classes]);
        let (mut cells, mut members) = (Vec::new(), Vec::new());
        self.around.resize_with(points.len(), Default::default);
        let mut turns: Vec<_> = self.around.iter_mut().zip(points).collect();
        turns.sort_by_cached_key(|(_, &focal)| problem.neighbourhood.space.locality(focal));
        for (around, &focal) in turns {
            self.progress.check()?;
            let pairs = self.finder.unsorted(focal, problem.reach()).iter();
            members.clear();
            members.extend(pairs.filter_map(|pair| Some((pair.neighbour, class_of(pair)?))));
            for &(neighbour, class) in &members {
                let cell = orders.stratum(neighbour) * classes + class as usize;
                if counts[cell] == 0 {
                    cells.push(cell);
                }
                counts[cell] += 1;
            }
            around.focal = focal;
            around.observed.clear();
            around.observed.resize(split.summands.len() * classes, 0);
            for (sums, summand) in around.observed.chunks_mut(classes).zip(&split.summands) {
                for &(neighbour, class) in &members {
                    sums[class as usize] += summand.units[neighbour as usize];
                }
            }
            cells.sort_unstable();
            around.stretches.clear();
            for cell in cells.drain(..) {
                let (stratum, class) = (cell / classes, cell % classes);
                let start = match around.stretches.last() {
                    Some(last) if last.stratum == stratum => last.positions.end,
                    _ => orders.start(focal, stratum),
                };
                let positions = start..start + std::mem::take(&mut counts[cell]);
                lengths[stratum] = lengths[stratum].max(positions.end + 1);
                around.stretches.push(Stretch {
                    class,
                    stratum,
                    positions,
                });
            }
        }
        (self.sums).draw(
            (set, points),
            &lengths,
            self.numbers,
            problem.arch,
            self.progress,
        )?;
        self.sums.add_up(split, self.progress)
    }

    fn move_to(&mut self, index: usize) {
        let Surroundings {
            focal, stretches, ..
        } = &self.around[index];
        self.index = index;
        self.sizes.fill(0);
        (stretches.iter()).for_each(|one| self.sizes[one.class] += one.positions.len());
        self.stand_ins.iter_mut().for_each(Vec::clear);
        let stratum = self.of.orders.stratum(*focal);
        let own = &stretches[stretches.partition_point(|one| one.stratum < stratum)..];
        let own = &own[..own.partition_point(|one| one.stratum == stratum)];
        let (Some(last), first) = (own.last(), self.sums.first_row(stratum)) else {
            return;
        };
        for &[column, row] in self.sums.places_of(index) {
            let position = row as usize - first;
            if let Some(one) = own.iter().find(|one| one.positions.contains(&position)) {
                let mark = self.sums.mark(first + last.positions.end, column as usize);
                self.stand_ins[one.class].push([column, mark]);
            }
        }
    }

    /// Turns to a component, and gives the classes in which its curve has a value.
    /// A zero normaliser leaves none.
    pub fn classes(&mut self, component: usize) -> impl Iterator<Item = usize> {
        let focal = self.around[self.index].focal as usize;
        self.constant = self.of.split.factors(component, focal, &mut self.factors);
        let held =
            |bits: u64, size: &usize| bits << 1 | u64::from(*size > 0 && !self.constant.is_nan());
        let bits = self.sizes.iter().rev().fold(0, held);
        (0..self.sizes.len()).filter(move |class| bits >> class & 1 == 1)
    }

    /// One class's observed value, and then its simulated ones.
    pub fn simulate(&mut self, class: usize, out: &mut [f64]) {
        vectorised(
            self.of.problem.arch,
            #[inline(always)]
            || {
                if self.factors.is_empty() {
                    out.fill(self.constant);
                }
                for index in 0..self.factors.len() {
                    self.add_summand(class, index, out);
                }
            },
        );
    }

    /// Adds one of the `factors` times its summand's mean over a class that has
    /// neighbours. The first starts from the constant.
    #[inline(always)]
    fn add_summand(&mut self, class: usize, index: usize, out: &mut [f64]) {
        let (around, (summand, factor)) = (&self.around[self.index], self.factors[index]);
        let (factor, constant) = (factor / self.sizes[class] as f64, self.constant);
        let term = |total: i64| factor * as_float(total);
        let add = |old: f64, total: i64| (if index == 0 { constant } else { old }) + term(total);
        let stretches = around.stretches.iter().filter(|one| one.class == class);
        let ends = stretches.map(|one| self.sums.ends(summand, one.stratum, &one.positions));
        let [low, high] = joined(ends, bytemuck::cast_slice_mut(&mut self.lows));
        // These columns differ from the running sums, and are put in afterwards.
        let observed = add(out[0], around.observed[summand * self.sizes.len() + class]);
        let units = &self.of.split.summands[summand].units;
        self.exchanged.clear();
        for &[column, mark] in &self.stand_ins[class] {
            let column = column as usize;
            let change = units[mark as usize] - units[around.focal as usize];
            let total = high[column].wrapping_sub(low[column]) + change;
            self.exchanged.push((column, add(out[column], total)));
        }
        let totals = (high.iter().zip(low)).map(|(high, low)| high.wrapping_sub(*low));
        // The compiler would leave the choice in `add` inside the loop.
        let terms = out.iter_mut().zip(totals.map(term));
        if index == 0 {
            for (out, term) in terms {
                *out = constant + term;
            }
        } else {
            for (out, term) in terms {
                *out += term;
            }
        }
        (self.exchanged.iter()).for_each(|&(column, value)| out[column] = value);
        out[0] = observed;
    }
}

/// Two rows that differ by the sum over all stretches, of which these are the `ends`.
#[inline(always)]
fn joined<'a>(
    mut ends: impl Iterator<Item = [&'a [i64]; 2]>,
    room: &'a mut [i64],
) -> [&'a [i64]; 2] {
    let [low, high] = ends.next().expect("the class has neighbours");
    let mut others = ends.peekable();
    if others.peek().is_none() {
        return [low, high];
    }
    room.copy_from_slice(low);
    for [low, high] in others {
        for (room, (high, low)) in room.iter_mut().zip(high.iter().zip(low)) {
            *room = room.wrapping_sub(high.wrapping_sub(*low));
        }
    }
    [room, high]
}
