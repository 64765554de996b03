//! R's description of how the marks are simulated.

use super::fields::{indices, Fields, Read};
use super::sizes::{Needs, Sizes};
use super::work::Deferred;
use crate::marks::component::Component;
use crate::nulls::field::{Field, Model};
use crate::nulls::kriged::Kriged;
use crate::nulls::labellings::{Focal, Labellings};
use crate::nulls::lookup::Marks;
use crate::nulls::null::Null;
use crate::nulls::observed::Observed;
use crate::nulls::permutation::Source;
use crate::nulls::permuted_residuals::{PermutedResiduals, ResidualSimulator};
use crate::nulls::relabelling::Relabelling;
use crate::nulls::residuals::{FieldSet, ResidualComponent, Residuals};
use crate::nulls::streams::Streams;
use crate::nulls::supplied::{Channel, Supplied};
use crate::space::order::Positions;
use crate::space::search::Slots;
use extendr_api::prelude::*;
use std::ops::Range;
use std::sync::Arc;

impl Fields {
    /// The null of a pattern whose points have these `slots`.
    pub fn null(&self, slots: Slots, simulated: bool) -> Read<Deferred<Box<dyn Null>>> {
        let n = slots.len();
        let (null, components) = (self.list("null")?, self.components(n)?);
        match null.word("kind")?.as_str() {
            "relabelling" => self.relabelling(
                &null,
                Marks::new(components, n, self.arch()?),
                slots,
                simulated,
            ),
            "stationary" => self.stationary(&null, components, slots),
            "observed" => {
                let directions = self.directions()?.count();
                let observed = Observed::new(&components, directions, n, self.arch()?)
                    .ok_or_else(|| self.bad("components"))?;
                Ok(Box::new(move |_| Ok(Box::new(observed))))
            }
            "supplied" => {
                let channel = null.field("channel", |pointer| {
                    let pointer = ExternalPtr::<Arc<Channel>>::try_from(pointer).ok()?;
                    pointer.try_addr().ok().cloned()
                })?;
                let supplied = Supplied {
                    observed: components,
                    points: n,
                    channel,
                };
                Ok(Box::new(move |_| Ok(Box::new(supplied))))
            }
            _ => Err(null.bad("kind")),
        }
    }

    /// What this null needs in a batch.
    pub fn null_memory(&self, sample: &Sizes, columns: f64) -> Read<Needs> {
        let points = sample.points;
        Ok(match self.word("kind")?.as_str() {
            "relabelling" if self.flag("streams")? => Vec::new(),
            "relabelling" => vec![("nsim", Labellings::bytes(points, columns))],
            "stationary" => {
                let bundles = self.indices("bundles")?;
                let count = bundles.iter().max().map_or(0, |last| last + 1).into();
                vec![
                    (
                        "nsim",
                        ResidualSimulator::bytes(bundles.len() as f64, count, points, columns),
                    ),
                    ("parts", self.length("fields") * Field::bytes(points)),
                ]
            }
            "supplied" => vec![("nsim", Supplied::bytes(sample.component_bytes(), columns))],
            _ => return Err(self.bad("kind")),
        })
    }

    /// The numbers of the simulations that are asked for.
    pub fn simulations(&self) -> Read<Range<usize>> {
        let skip = self.count("skip")?;
        Ok(skip..skip + self.count("count")?)
    }

    pub fn seed(&self) -> Read<u64> {
        Ok(self.number("seed")? as i64 as u64)
    }

    pub fn source(&self) -> Read<Source> {
        if let Some(given) = self.optional("given", Self::indices)? {
            return Ok(Source::Given(given));
        }
        Ok(Source::Seeded {
            seed: self.seed()?,
            strata: self.vectors("strata", indices)?,
        })
    }

    fn focal(&self) -> Read<Focal> {
        let stays = self.flag("focal_stays")?;
        Ok(if stays { Focal::Stays } else { Focal::Moves })
    }

    fn relabelling(
        &self,
        null: &Self,
        mut marks: Marks,
        slots: Slots,
        simulated: bool,
    ) -> Read<Deferred<Box<dyn Null>>> {
        let (source, focal, streams) = (null.source()?, null.focal()?, null.flag("streams")?);
        let tables = self.optional("tables", Self::flag)?.unwrap_or(true);
        Ok(Box::new(move |progress| {
            if focal == Focal::Moves && tables {
                marks.tabulate(simulated, progress)?;
            }
            Ok(match source {
                Source::Seeded { seed, strata } if streams => {
                    Box::new(Streams::new(marks, seed, &strata, focal))
                }
                source => Box::new(Relabelling {
                    marks,
                    slots,
                    source,
                    focal,
                }),
            })
        }))
    }

    fn stationary(
        &self,
        null: &Self,
        components: Vec<Component>,
        slots: Slots,
    ) -> Read<Deferred<Box<dyn Null>>> {
        let (simulator, focal) = (self.simulator(slots)?, null.focal()?);
        let mut terms = (null.indices("a")?.into_iter().zip(null.indices("b")?))
            .map(|(a, b)| [a as usize, b as usize]);
        let with_coordinates = |component| match component {
            Component::Formula(formula) => Ok(ResidualComponent {
                coordinates: terms.by_ref().take(formula.terms.len()).collect(),
                formula,
            }),
            Component::Table { .. } => Err(self.bad("components")),
        };
        let components = components
            .into_iter()
            .map(with_coordinates)
            .collect::<Read<_>>()?;
        Ok(Box::new(move |progress| {
            Ok(match simulator(progress)? {
                ResidualSimulator {
                    residuals,
                    fields: Some(fields),
                } if focal == Focal::Stays => Box::new(Kriged {
                    components,
                    residuals,
                    fields,
                }),
                simulator => Box::new(PermutedResiduals {
                    components,
                    simulator,
                    focal,
                }),
            })
        }))
    }

    pub fn positions(&self) -> Read<Positions> {
        let positions = self.list("positions")?;
        Ok(Positions {
            x: positions.numbers("x")?,
            y: positions.numbers("y")?,
        })
    }

    /// The residuals of a stationary null, with their fields if it has any.
    pub fn simulator(&self, slots: Slots) -> Read<Deferred<ResidualSimulator>> {
        let null = self.list("null")?;
        let residuals = Residuals {
            values: null
                .numbers("residuals")?
                .chunks(slots.len())
                .map(<[f64]>::to_vec)
                .collect(),
            bundles: null.indices("bundles")?,
            seed: null.seed()?,
            strata: null.vectors("strata", indices)?,
            slots,
            arch: self.arch()?,
        };
        let models = null.optional("fields", |null, name| null.lists(name, Self::model))?;
        let positions = null.positions()?;
        Ok(Box::new(move |progress| {
            let fields = models
                .map(|models| FieldSet::new(positions, models, progress))
                .transpose()?;
            Ok(ResidualSimulator { residuals, fields })
        }))
    }

    fn model(&self) -> Read<Model> {
        Ok(Model {
            scores: self.numbers("scores")?,
            steps: self.numbers("steps")?,
            limit: self.number("limit")?,
            sill: self.number("sill")?,
            range: self.number("range")?,
            smooth: self.flag("smooth")?,
            broad: self.number("broad")?,
            broad_range: self.number("broad_range")?,
            quantiles: self.optional("quantiles", Self::numbers)?,
        })
    }
}
