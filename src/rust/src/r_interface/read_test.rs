//! R's description of an estimator, and of a stage of tests.

use super::fields::{numbers, Fields, Read};
use super::work::Deferred;
use crate::curves::cumulation::Cumulation;
use crate::curves::pool::Sample;
use crate::curves::problem::{Estimator, Finish};
use crate::curves::running_mean::{GlobalCentring, LocalCentring};
use crate::inference::stage::Stage;
use crate::rank::rule::{Alternative, Measure, Rule};

impl Fields {
    /// `simulated` says whether it will be asked for more than the observed curves.
    fn estimator(&self, local: bool, simulated: bool) -> Read<Deferred<Estimator>> {
        let (problem, running_mean) = (self.problem()?, self.flag("running_mean")?);
        let directions = self.directions()?;
        let null = self.null(problem.neighbourhood.space.slots(), simulated)?;
        let cumulation = self.optional_list("cumulation", |fields| {
            Ok(Cumulation {
                divisors: fields.field("divisors", |two| numbers(two)?.try_into().ok())?,
                void: fields.flags("void")?,
                root: fields.flag("root")?,
            })
        })?;
        Ok(Box::new(move |progress| {
            let mut finishes: Vec<Box<dyn Finish>> = Vec::new();
            if running_mean && local {
                finishes.push(Box::new(LocalCentring::new(
                    &problem,
                    &directions,
                    progress,
                )?));
            } else if running_mean {
                finishes.push(Box::new(GlobalCentring::new(
                    &problem,
                    &directions,
                    progress,
                )?));
            }
            if let Some(cumulation) = cumulation {
                finishes.push(Box::new(cumulation));
            }
            Ok(Estimator {
                problem,
                directions,
                null: null(progress)?,
                finishes,
            })
        }))
    }

    pub fn local_estimator(&self, simulated: bool) -> Read<Deferred<Estimator>> {
        self.estimator(true, simulated)
    }

    /// The global estimator of each sample.
    pub fn global_estimators(&self, simulated: bool) -> Read<Deferred<Vec<Sample>>> {
        let samples = self.samples(|sample| {
            let scale = sample.optional("scale", Self::number)?.unwrap_or(1.0);
            Ok((sample.estimator(false, simulated)?, scale))
        })?;
        Ok(Box::new(move |progress| {
            (samples.into_iter())
                .map(|(build, scale)| build(progress).map(|estimator| Sample { estimator, scale }))
                .collect()
        }))
    }

    pub fn stage(&self) -> Read<Stage> {
        Ok(Stage {
            tests: (self.indices("tests")?.into_iter())
                .map(|test| test as usize)
                .collect(),
            numbers: self.simulations()?,
            rule: self.rule()?,
            envelopes: self.flag("envelopes")?,
            enough: self.optional("enough", Self::count)?,
            arch: self.arch()?,
        })
    }

    fn rule(&self) -> Read<Rule> {
        let alternative = match self.word("alternative")?.as_str() {
            "two.sided" => Alternative::TwoSided,
            "less" => Alternative::Less,
            "greater" => Alternative::Greater,
            _ => return Err(self.bad("alternative")),
        };
        let measure = match self.word("type")?.as_str() {
            "erl" => Measure::Erl,
            "area" => Measure::Area,
            _ => return Err(self.bad("type")),
        };
        let alpha = self.number("alpha")?;
        Ok(Rule {
            alternative,
            measure,
            alpha,
        })
    }
}
