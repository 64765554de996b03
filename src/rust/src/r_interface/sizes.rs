//! R's description of how large a sample is, before anything is computed.

use super::fields::{Fields, Read};
use crate::curves::running_mean::shares_bytes;
use crate::marks::component::{Component, Term};
use crate::space::neighbourhood::GivenWeights;

/// Bytes, each with the keys of R's advice on how to need fewer.
pub type Needs = Vec<(&'static str, f64)>;

/// These are not integers, since their products may pass any integer's range.
pub struct Sizes {
    pub points: f64,
    pub terms: f64,
    pub components: f64,
    pub distances: f64,
    /// The components that are tables of a user's function.
    tables: f64,
    /// The pairs whose edge weights come from R.
    weights: f64,
    directions: f64,
    pub running_mean: bool,
    pub local: bool,
}

impl Sizes {
    pub fn read(sample: &Fields) -> Read<Self> {
        Ok(Self {
            points: sample.size("points")?,
            terms: sample.size("terms")?,
            components: sample.size("components")?,
            distances: sample.size("distances")?,
            tables: sample.size("tables")?,
            weights: sample.size("weights")?,
            directions: sample.size("directions")?,
            running_mean: sample.flag("running_mean")?,
            local: sample.flag("local")?,
        })
    }

    pub fn component_bytes(&self) -> f64 {
        if self.tables > 0.0 {
            self.tables * Component::table_bytes(self.points)
        } else {
            self.terms * Term::bytes(self.points)
        }
    }

    /// What the sample's estimator holds.
    pub fn input(&self) -> Needs {
        let shares = shares_bytes(self.points, self.distances);
        vec![
            ("parts", self.terms * Term::bytes(self.points)),
            ("rmax", GivenWeights::bytes(self.weights)),
            (
                "stat parts",
                self.tables * Component::table_bytes(self.points),
            ),
            ("r", f64::from(self.running_mean) * self.directions * shares),
        ]
    }
}
