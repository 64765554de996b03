//! What a test is given: curves, and the rule that says which are extreme.

use super::ties::Group;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Alternative {
    TwoSided,
    Less,
    Greater,
}

impl Alternative {
    /// Whether low values, and whether high values, are extreme.
    pub fn sides(self) -> [bool; 2] {
        [self != Self::Greater, self != Self::Less]
    }

    /// The doubled rank of a group of tied values among `count`.
    pub fn rank(self, group: &Group, count: usize) -> u32 {
        let [low, high] = group.ranks(count);
        match self {
            Self::TwoSided => low.min(high),
            Self::Less => low,
            Self::Greater => high,
        }
    }
}

/// What makes one curve more extreme than another.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Measure {
    /// Its sorted ranks come first: the extreme rank length.
    Erl,
    /// At its most extreme rank, it passes the others further.
    Area,
}

#[derive(Debug, Clone, Copy)]
pub struct Rule {
    pub alternative: Alternative,
    pub measure: Measure,
    pub alpha: f64,
}

impl Rule {
    /// How many of `count` curves the envelope leaves out, if none tie.
    pub fn outside(self, count: usize) -> usize {
        count - (((1.0 - self.alpha) * count as f64 + 1e-9) as usize).clamp(1, count)
    }
}

/// `count` finite curves, the observed one first, stored distance by distance.
#[derive(Clone, Copy)]
pub struct Curves<'a> {
    pub values: &'a [f64],
    /// Where each distance's values start.
    pub starts: &'a [usize],
    pub count: usize,
}

impl Curves<'_> {
    #[inline(always)]
    pub fn row(&self, row: usize) -> &[f64] {
        &self.values[self.starts[row]..][..self.count]
    }
}
