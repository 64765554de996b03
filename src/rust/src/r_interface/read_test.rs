//! R's description of an estimator, and of a stage of tests.

use super::fields::Fields;
use super::read_null::Later;
use crate::curves::cumulation::Cumulation;
use crate::curves::pool::Member;
use crate::curves::problem::{Estimator, Finish};
use crate::curves::running_mean::{GlobalCentring, LocalCentring};
use crate::inference::stage::Stage;
use crate::rank::rule::{Alternative, Measure, Rule};

impl Fields {
    pub fn estimator(&self, local: bool) -> Option<Later<Estimator>> {
        let (problem, running_mean) = (self.problem()?, self.flag("running_mean")?);
        let null = self.null(problem.neighbourhood.space.len())?;
        let cumulation = self.optional("cumulation", |fields| {
            Some(Cumulation {
                divisors: fields.numbers("divisors")?.try_into().ok()?,
                void: fields.flags("void")?,
                root: fields.flag("root")?,
            })
        })?;
        Some(Box::new(move |progress| {
            let mut finishes: Vec<Box<dyn Finish>> = Vec::new();
            if running_mean && local {
                finishes.push(Box::new(LocalCentring::new(&problem, progress)?));
            } else if running_mean {
                finishes.push(Box::new(GlobalCentring::new(&problem, progress)?));
            }
            if let Some(cumulation) = cumulation {
                finishes.push(Box::new(cumulation));
            }
            Ok(Estimator {
                problem,
                null: null(progress)?,
                finishes,
            })
        }))
    }

    /// The global estimator of each sample.
    pub fn members(&self) -> Option<Later<Vec<Member>>> {
        let members = self.samples(|sample| {
            let scale = sample.number("scale").unwrap_or(1.0);
            Some((sample.estimator(false)?, scale))
        })?;
        Some(Box::new(move |progress| {
            (members.into_iter())
                .map(|(later, scale)| later(progress).map(|estimator| Member { estimator, scale }))
                .collect()
        }))
    }

    pub fn stage(&self) -> Option<Stage> {
        Some(Stage {
            tests: (self.indices("tests")?.into_iter())
                .map(|test| test as usize)
                .collect(),
            numbers: self.simulations()?,
            rule: self.rule()?,
            envelopes: self.flag("envelopes")?,
            enough: self.count("enough"),
            arch: self.arch()?,
        })
    }

    fn rule(&self) -> Option<Rule> {
        let alternative = match self.word("alternative")?.as_str() {
            "two.sided" => Alternative::TwoSided,
            "less" => Alternative::Less,
            "greater" => Alternative::Greater,
            _ => return None,
        };
        let measure = match self.word("type")?.as_str() {
            "erl" => Measure::Erl,
            "area" => Measure::Area,
            _ => return None,
        };
        let alpha = self.number("alpha")?;
        Some(Rule {
            alternative,
            measure,
            alpha,
        })
    }
}
