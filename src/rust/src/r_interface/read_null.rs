//! R's description of how the marks are simulated.

use super::fields::{indices, Fields};
use crate::marks::component::Component;
use crate::nulls::abreast::Abreast;
use crate::nulls::dealt::{Dealer, Dealt};
use crate::nulls::field::Model;
use crate::nulls::given::{Desk, Given};
use crate::nulls::kriged::Kriged;
use crate::nulls::labellings::Focal;
use crate::nulls::lookup::Marks;
use crate::nulls::null::Null;
use crate::nulls::permutation::Source;
use crate::nulls::relabelling::Relabelling;
use crate::nulls::residuals::{FieldSet, Residuals, Sourced};
use crate::nulls::streams::Streams;
use crate::run::job::{Outcome, Progress};
use crate::space::order::Positions;
use extendr_api::prelude::*;
use std::ops::Range;
use std::sync::Arc;

/// Work for the background, since getting ready may take time.
pub type Later<T> = Box<dyn FnOnce(&Progress) -> Outcome<T> + Send>;

impl Fields {
    /// The null of a pattern of `n` points.
    pub fn null(&self, n: usize) -> Option<Later<Box<dyn Null>>> {
        let (null, components) = (self.list("null")?, self.components(n)?);
        match null.word("kind")?.as_str() {
            "relabelling" => self.relabelling(&null, Marks::new(components, n, self.arch()?)),
            "stationary" => self.stationary(&null, components, n),
            "abreast" => {
                let abreast = Abreast::new(&components, n, self.arch()?)?;
                Some(Box::new(move |_| Ok(Box::new(abreast))))
            }
            "given" => {
                let desk = ExternalPtr::<Arc<Desk>>::try_from(null.get("desk")?).ok()?;
                let given = Given {
                    observed: components,
                    points: n,
                    desk: Arc::clone(desk.try_addr().ok()?),
                };
                Some(Box::new(move |_| Ok(Box::new(given))))
            }
            _ => None,
        }
    }

    /// The numbers of the simulations that are asked for.
    pub fn simulations(&self) -> Option<Range<usize>> {
        let skip = self.count("skip")?;
        Some(skip..skip + self.count("count")?)
    }

    pub fn seed(&self) -> Option<u64> {
        Some(self.number("seed")? as i64 as u64)
    }

    fn strata(&self) -> Option<Vec<Vec<u32>>> {
        let strata = self.get("strata")?.as_list()?.values();
        strata.map(|points| indices(&points)).collect()
    }

    pub fn source(&self) -> Option<Source> {
        if self.get("given").is_some() {
            return self.indices("given").map(Source::Given);
        }
        Some(Source::Seeded {
            seed: self.seed()?,
            strata: self.strata()?,
        })
    }

    fn focal(&self) -> Option<Focal> {
        let stays = self.flag("focal_stays")?;
        Some(if stays { Focal::Stays } else { Focal::Moves })
    }

    fn relabelling(&self, null: &Self, mut marks: Marks) -> Option<Later<Box<dyn Null>>> {
        let (source, focal, streams) = (null.source()?, null.focal()?, null.flag("streams")?);
        let count = self.simulations()?.len() + 1;
        let tables = self.flag("tables").unwrap_or(true);
        Some(Box::new(move |progress| {
            if focal == Focal::Moves && tables {
                marks.tabulate(count, progress)?;
            }
            Ok(match source {
                Source::Seeded { seed, strata } if streams => {
                    Box::new(Streams::new(marks, seed, &strata, focal))
                }
                source => Box::new(Relabelling {
                    marks,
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
        n: usize,
    ) -> Option<Later<Box<dyn Null>>> {
        let (dealer, focal) = (self.dealer(n)?, null.focal()?);
        let mut terms = (null.indices("a")?.into_iter().zip(null.indices("b")?))
            .map(|(a, b)| [a as usize, b as usize]);
        let sourced = |component| match component {
            Component::Formula(formula) => Some(Sourced {
                coordinates: terms.by_ref().take(formula.terms.len()).collect(),
                formula,
            }),
            Component::Table { .. } => None,
        };
        let components = components.into_iter().map(sourced).collect::<Option<_>>()?;
        Some(Box::new(move |progress| {
            Ok(match dealer(progress)? {
                Dealer {
                    residuals,
                    fields: Some(fields),
                } if focal == Focal::Stays => Box::new(Kriged {
                    components,
                    residuals,
                    fields,
                }),
                dealer => Box::new(Dealt {
                    components,
                    dealer,
                    focal,
                }),
            })
        }))
    }

    pub fn positions(&self) -> Option<Positions> {
        let positions = self.list("positions")?;
        Some(Positions {
            x: positions.numbers("x")?,
            y: positions.numbers("y")?,
        })
    }

    /// The residuals of a stationary null, with their fields if it has any.
    pub fn dealer(&self, n: usize) -> Option<Later<Dealer>> {
        let null = self.list("null")?;
        let residuals = Residuals {
            values: null
                .numbers("residuals")?
                .chunks(n)
                .map(<[f64]>::to_vec)
                .collect(),
            bundles: null.indices("bundles")?,
            seed: null.seed()?,
            strata: null.strata()?,
            arch: self.arch()?,
        };
        let models = null.optional("fields", |all| {
            all.0
                .as_list()?
                .values()
                .map(|one| Self(one).model())
                .collect()
        })?;
        let positions = null.positions()?;
        Some(Box::new(move |progress| {
            let fields = models
                .map(|models| FieldSet::new(positions, models, progress))
                .transpose()?;
            Ok(Dealer { residuals, fields })
        }))
    }

    fn model(&self) -> Option<Model> {
        Some(Model {
            scores: self.numbers("scores")?,
            steps: self.numbers("steps")?,
            limit: self.number("limit")?,
            sill: self.number("sill")?,
            range: self.number("range")?,
            smooth: self.flag("smooth")?,
            broad: self.number("broad")?,
            broad_range: self.number("broad_range")?,
            quantiles: self.numbers("quantiles"),
        })
    }
}
