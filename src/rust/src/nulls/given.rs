//! Simulations that are made elsewhere, each with components of its own.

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

/// Where the engine asks for simulations, and another thread hands them in.
#[derive(Default)]
pub struct Desk {
    /// Held by the thread whose question is being answered.
    turn: Mutex<()>,
    question: Mutex<Range<usize>>,
    answers: Mutex<Vec<Simulation>>,
    answered: Condvar,
}

impl Desk {
    /// The numbers of the simulations that are wanted next, if any.
    pub fn take_question(&self) -> Range<usize> {
        (self.question.lock()).map_or(0..0, |mut question| std::mem::take(&mut *question))
    }

    pub fn answer(&self, simulation: Simulation) -> Option<()> {
        self.answers.lock().ok()?.push(simulation);
        self.answered.notify_one();
        Some(())
    }

    fn ask(&self, numbers: Range<usize>, progress: &Progress) -> Outcome<Vec<Simulation>> {
        let _turn = self.turn.lock().or(Err(Failure::Bug))?;
        *self.question.lock().or(Err(Failure::Bug))? = numbers.clone();
        let mut answers = self.answers.lock().or(Err(Failure::Bug))?;
        while answers.len() < numbers.len() {
            progress.check()?;
            let waited = self
                .answered
                .wait_timeout(answers, Duration::from_millis(20));
            answers = waited.or(Err(Failure::Bug))?.0;
        }
        Ok(std::mem::take(&mut answers))
    }
}

pub struct Given {
    pub observed: Simulation,
    pub points: usize,
    pub desk: Arc<Desk>,
}

impl Null for Given {
    fn components(&self) -> usize {
        self.observed.len()
    }

    fn is_symmetric(&self) -> bool {
        false
    }

    fn draw(&self, numbers: Range<usize>, progress: &Progress) -> Outcome<Box<dyn Batch + '_>> {
        Ok(Box::new(Handed(self, self.desk.ask(numbers, progress)?)))
    }
}

struct Handed<'a>(&'a Given, Vec<Simulation>);

impl Handed<'_> {
    /// Spare columns repeat the observed marks.
    fn component(&self, column: usize, component: usize) -> &Component {
        &self
            .1
            .get(column.wrapping_sub(1))
            .unwrap_or(&self.0.observed)[component]
    }
}

impl Batch for Handed<'_> {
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

impl Patterns for Handed<'_> {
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

impl Fill for &Handed<'_> {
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
