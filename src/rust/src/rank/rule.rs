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

#[derive(Debug, Clone, Copy)]
pub struct Rule {
    pub alternative: Alternative,
    pub alpha: f64,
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
