//! A null hypothesis is whatever fills T, pair by simulation, for a batch of
//! simulations. Nothing after T knows which null it was.

use super::drawn::LookUps;
use crate::marks::component::Term;
use crate::run::job::{Outcome, Progress};
use crate::run::simd::{Lanes, PANEL};
use crate::space::pair::Pair;
use std::ops::Range;

pub trait Null: Send + Sync {
    /// The number of components.
    fn components(&self) -> usize;

    /// Whether the pairs (i, k) and (k, i) have the same value in every
    /// component and simulation.
    fn is_symmetric(&self) -> bool;

    /// The observed marks, followed by the simulations with these `numbers`. A
    /// simulation depends on its number alone, never on its batch.
    fn draw(&self, numbers: Range<usize>, progress: &Progress) -> Outcome<Box<dyn Batch + '_>>;
}

pub trait Batch: Sync {
    /// The number of simulations, plus 1 for the observed marks.
    fn count(&self) -> usize;

    /// One thread's means of filling T.
    fn filler(&self) -> Box<dyn Fill + '_>;

    /// `None` if the null simulates each neighbourhood on its own.
    fn patterns(&self) -> Option<&dyn Patterns> {
        None
    }
}

pub trait Fill {
    /// Turns to the pairs of one focal point.
    fn focus(&mut self, _focal: u32, _pairs: &[Pair]) {}

    /// Each pair's value in one panel of the batch. Lanes beyond the panel's
    /// columns are left unspecified.
    fn fill(&mut self, component: usize, panel: usize, pairs: &[Pair], out: &mut [Lanes<f64>]);

    /// The same for the pairs in focus, if their values are only looked up.
    fn look_ups(&mut self, _component: usize, _panel: usize) -> Option<LookUps<'_>> {
        None
    }
}

/// One of the three numbers that a term has at each point.
#[derive(Clone, Copy)]
pub enum Number {
    A,
    B,
    Weight,
}

impl Number {
    pub fn of(self, term: &Term, mark: usize) -> f64 {
        match self {
            Self::A => term.a[mark],
            Self::B => term.b[mark],
            Self::Weight => term.weight.of(mark),
        }
    }
}

/// One term of one component, in one panel.
#[derive(Clone, Copy)]
pub struct TermAt {
    pub component: usize,
    pub term: usize,
    pub panel: usize,
}

/// Simulations as whole patterns, for statistics that need their moments.
pub trait Patterns: Sync {
    fn terms(&self, component: usize) -> usize;

    fn numbers(&self, at: TermAt, number: Number, point: u32) -> Lanes<f64>;

    /// The same for a focal point, which a local null may treat apart.
    fn focal_numbers(&self, at: TermAt, number: Number, focal: u32) -> Lanes<f64> {
        self.numbers(at, number, focal)
    }

    /// The points with which `focal` has exchanged its mark, if it has.
    fn partners(&self, _panel: usize, _focal: u32) -> Outcome<Option<Lanes<u32>>> {
        Ok(None)
    }
}

/// How many of a batch's `count` columns are in this panel.
pub fn columns(count: usize, panel: usize) -> usize {
    PANEL.min(count - panel * PANEL)
}
