//! Simulations that are supplied from outside, each with components of its own.

use super::null::{columns, Batch, Fill, Null, Number, Patterns, TermAt};
use crate::marks::component::{Component, Formula};
use crate::marks::pair_function::WithFormula;
use crate::run::job::{Failure, Outcome, Progress};
use crate::run::simd::{Lanes, PANEL};
use crate::space::pair::Pair;
use std::ops::Range;
use std::sync::{Arc, Condvar, Mutex};
use std::time::Duration;

type Simulation = Vec<Component>;

/// The engine asks here for simulations, and another thread sends them.
#[derive(Default)]
pub struct Channel {
    /// Locked by the thread whose simulations are being made.
    turn: Mutex<()>,
    wanted: Mutex<Range<usize>>,
    received: Mutex<Vec<Simulation>>,
    arrival: Condvar,
}

impl Channel {
    /// The numbers of the simulations that are wanted next, if any.
    pub fn take_wanted(&self) -> Range<usize> {
        (self.wanted.lock()).map_or(0..0, |mut wanted| std::mem::take(&mut *wanted))
    }

    pub fn send(&self, simulation: Simulation) -> Option<()> {
        self.received.lock().ok()?.push(simulation);
        self.arrival.notify_one();
        Some(())
    }

    fn ask(&self, numbers: Range<usize>, progress: &Progress) -> Outcome<Vec<Simulation>> {
        let _turn = self.turn.lock().or(Err(Failure::Bug))?;
        *self.wanted.lock().or(Err(Failure::Bug))? = numbers.clone();
        let mut received = self.received.lock().or(Err(Failure::Bug))?;
        while received.len() < numbers.len() {
            progress.check()?;
            let waited = self
                .arrival
                .wait_timeout(received, Duration::from_millis(20));
            received = waited.or(Err(Failure::Bug))?.0;
        }
        Ok(std::mem::take(&mut received))
    }
}

pub struct Supplied {
    pub observed: Simulation,
    pub points: usize,
    pub channel: Arc<Channel>,
}

impl Supplied {
    /// Each simulation of a batch has its own components, as large as the `observed`.
    pub fn bytes(observed: f64, columns: f64) -> f64 {
        observed * columns
    }
}

impl Null for Supplied {
    fn components(&self) -> usize {
        self.observed.len()
    }

    fn is_symmetric(&self) -> bool {
        false
    }

    fn draw(&self, numbers: Range<usize>, progress: &Progress) -> Outcome<Box<dyn Batch + '_>> {
        Ok(Box::new(Received(
            self,
            self.channel.ask(numbers, progress)?,
        )))
    }
}

struct Received<'a>(&'a Supplied, Vec<Simulation>);

impl Received<'_> {
    /// Spare columns repeat the observed marks.
    fn component(&self, column: usize, component: usize) -> &Component {
        &self
            .1
            .get(column.wrapping_sub(1))
            .unwrap_or(&self.0.observed)[component]
    }
}

impl Batch for Received<'_> {
    fn count(&self) -> usize {
        self.1.len() + 1
    }

    fn filler(&self) -> Box<dyn Fill + '_> {
        Box::new(self)
    }

    fn patterns(&self) -> Option<&dyn Patterns> {
        Some(self)
    }
}

impl Patterns for Received<'_> {
    fn terms(&self, component: usize) -> usize {
        self.0.observed[component].terms().len()
    }

    fn numbers(&self, at: TermAt, number: Number, point: u32) -> Lanes<f64> {
        std::array::from_fn(|lane| {
            let component = self.component(at.panel * PANEL + lane, at.component);
            number.of(&component.terms()[at.term], point as usize)
        })
    }
}

impl Fill for &Received<'_> {
    fn fill(&mut self, component: usize, panel: usize, pairs: &[Pair], out: &mut [Lanes<f64>]) {
        for lane in 0..columns(self.count(), panel) {
            match self.component(panel * PANEL + lane, component) {
                Component::Formula(formula) => {
                    formula.function.apply(Lane(formula, pairs, lane, out))
                }
                Component::Table { values, .. } => {
                    for (out, pair) in out.iter_mut().zip(pairs) {
                        out[lane] =
                            values[pair.focal as usize * self.0.points + pair.neighbour as usize];
                    }
                }
            }
        }
    }
}

struct Lane<'a>(&'a Formula, &'a [Pair], usize, &'a mut [Lanes<f64>]);

impl WithFormula for Lane<'_> {
    fn run(self, t: impl Fn(f64, f64) -> f64) {
        let Self(formula, pairs, lane, out) = self;
        for (out, pair) in out.iter_mut().zip(pairs) {
            let (i, k) = (pair.focal as usize, pair.neighbour as usize);
            let terms =
                (formula.terms.iter()).map(|term| term.weight.of(i) * t(term.a[i], term.b[k]));
            out[lane] = terms.fold(formula.offset.of(i), |sum, term| sum + term);
        }
    }
}
