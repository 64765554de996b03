//! R's description of the marks and of how they are simulated.

use super::fields::{indices, Fields};
use crate::marks::component::{Component, Formula, PerMark, Term};
use crate::marks::pair_function::PairFunction;
use crate::nulls::labellings::Focal;
use crate::nulls::lookup::Marks;
use crate::nulls::null::Null;
use crate::nulls::permutation::Source;
use crate::nulls::relabelling::Relabelling;
use crate::run::job::{Outcome, Progress};
use extendr_api::prelude::*;
use std::ops::Range;

/// Work for the background, since getting ready may take time.
pub type Later<T> = Box<dyn FnOnce(&Progress) -> Outcome<T> + Send>;

impl Fields {
    fn component(&self, n: usize) -> Option<Component> {
        if let Some(values) = self.numbers("table") {
            let symmetric = self.flag("symmetric")?;
            return (values.len() == n * n).then_some(Component::Table { values, symmetric });
        }
        let per_mark = |values: &[f64]| match values {
            [same] => Some(PerMark::Same(*same)),
            each => (each.len() == n).then(|| PerMark::Each(each.to_vec())),
        };
        let (a, b, weight) = (self.get("a")?, self.get("b")?, self.get("weight")?);
        let (a, b, weight) = (
            a.as_real_slice()?,
            b.as_real_slice()?,
            weight.as_real_slice()?,
        );
        if a.is_empty() || a.len() != b.len() || a.len() % n != 0 {
            return None;
        }
        let weights = weight.chunks((weight.len() / (a.len() / n)).max(1));
        let terms = (a.chunks(n).zip(b.chunks(n)).zip(weights)).map(|((a, b), weight)| {
            Some(Term {
                a: a.to_vec(),
                b: b.to_vec(),
                weight: per_mark(weight)?,
            })
        });
        Some(Component::Formula(Formula {
            function: PairFunction::named(&self.word("pair")?)?,
            terms: terms.collect::<Option<_>>()?,
            offset: per_mark(&self.numbers("offset")?)?,
        }))
    }

    fn components(&self, n: usize) -> Option<Vec<Component>> {
        let components = self.get("components")?.as_list()?.values();
        components.map(|c| Self(c).component(n)).collect()
    }

    pub fn source(&self) -> Option<Source> {
        if self.get("given").is_some() {
            return self.indices("given").map(Source::Given);
        }
        let strata = self.get("strata")?.as_list()?.values();
        Some(Source::Seeded {
            seed: self.number("seed")? as i64 as u64,
            strata: strata.map(|s| indices(&s)).collect::<Option<_>>()?,
        })
    }

    /// The numbers of the simulations that are asked for.
    pub fn simulations(&self) -> Option<Range<usize>> {
        let skip = self.count("skip")?;
        Some(skip..skip + self.count("count")?)
    }

    fn focal(&self) -> Option<Focal> {
        let stays = self.flag("focal_stays")?;
        Some(if stays { Focal::Stays } else { Focal::Moves })
    }

    /// The null of a pattern of `n` points.
    pub fn null(&self, n: usize) -> Option<Later<Box<dyn Null>>> {
        let (null, count) = (self.list("null")?, self.simulations()?.len() + 1);
        let mut marks = Marks::new(self.components(n)?, n, self.arch()?);
        let (source, focal) = (null.source()?, null.focal()?);
        Some(Box::new(move |progress| {
            if focal == Focal::Moves {
                marks.tabulate(count, progress)?;
            }
            Ok(Box::new(Relabelling {
                marks,
                source,
                focal,
            }))
        }))
    }
}
