//! R's lists become the engine's types. Each reader copies what it needs, since
//! no worker thread may touch R, and gives `None` for a malformed list.

use crate::component::{Component, Formula, PerMark, Term};
use crate::erl::{Alternative, Rule};
use crate::kernel::{Kernel, Shape};
use crate::neighbourhood::{GivenWeights, Nearest, Neighbourhood};
use crate::pair_function::PairFunction;
use crate::permutation::{Null, Source};
use crate::problem::Problem;
use crate::simd::instruction_set;
use crate::space::network::{Network, Place, Segment};
use crate::space::plane::{Plane, Translation};
use crate::space::Space;
use extendr_api::prelude::*;
use nalgebra::DMatrix;
use pulp::Arch;

/// A named R list.
pub struct Fields(pub Robj);

/// R's indices, counted from 0.
fn indices(vector: &Robj) -> Option<Vec<u32>> {
    let from_one = |&index: &i32| u32::try_from(index).ok()?.checked_sub(1);
    vector.as_integer_slice()?.iter().map(from_one).collect()
}

impl Fields {
    fn get(&self, name: &str) -> Option<Robj> {
        let (_, value) = self.0.as_list()?.iter().find(|(key, _)| *key == name)?;
        (!value.is_null()).then_some(value)
    }

    fn list(&self, name: &str) -> Option<Self> {
        self.get(name).map(Self)
    }

    /// `Some(None)` if the field is absent, `None` if it is malformed.
    fn optional<T>(&self, name: &str, read: impl Fn(Self) -> Option<T>) -> Option<Option<T>> {
        self.list(name)
            .map_or(Some(None), |fields| read(fields).map(Some))
    }

    pub fn numbers(&self, name: &str) -> Option<Vec<f64>> {
        self.get(name)?.as_real_slice().map(<[f64]>::to_vec)
    }

    pub fn number(&self, name: &str) -> Option<f64> {
        self.get(name)?.as_real()
    }

    pub fn count(&self, name: &str) -> Option<usize> {
        usize::try_from(self.get(name)?.as_integer()?).ok()
    }

    pub fn indices(&self, name: &str) -> Option<Vec<u32>> {
        indices(&self.get(name)?)
    }

    pub fn flags(&self, name: &str) -> Option<Vec<bool>> {
        Some(
            self.get(name)?
                .as_logical_slice()?
                .iter()
                .map(Rbool::is_true)
                .collect(),
        )
    }

    fn flag(&self, name: &str) -> Option<bool> {
        self.get(name)?.as_bool()
    }

    pub fn word(&self, name: &str) -> Option<String> {
        self.get(name)?.as_str().map(String::from)
    }

    pub fn matrix(&self, name: &str) -> Option<DMatrix<f64>> {
        let matrix = RMatrix::<f64>::try_from(self.get(name)?).ok()?;
        Some(DMatrix::from_column_slice(
            matrix.nrows(),
            matrix.ncols(),
            matrix.data(),
        ))
    }

    pub fn arch(&self) -> Option<Arch> {
        self.flag("simd").map(instruction_set)
    }

    fn plane(&self) -> Option<Box<dyn Space>> {
        let translation = self.optional("translation", |window| {
            Some(Translation {
                width: window.number("width")?,
                height: window.number("height")?,
                largest: window.number("largest")?,
            })
        })?;
        Some(Box::new(Plane::new(
            &self.numbers("x")?,
            &self.numbers("y")?,
            translation,
        )))
    }

    fn network(&self, slack: f64) -> Option<Box<dyn Space>> {
        let ends = self.indices("from")?.into_iter().zip(self.indices("to")?);
        let segments: Vec<Segment> = (ends.zip(self.numbers("length")?))
            .map(|(ends, length)| Segment {
                ends: ends.into(),
                length,
            })
            .collect();
        let places = (self.indices("seg")?.into_iter().zip(self.numbers("tp")?))
            .map(|(segment, share)| {
                let along = share * segments.get(segment as usize)?.length;
                Some(Place { segment, along })
            })
            .collect::<Option<_>>()?;
        let ang = self.number("ang").map(|tolerance| (tolerance, slack));
        Some(Box::new(Network::new(segments, places, ang)))
    }

    pub fn neighbourhood(&self) -> Option<Neighbourhood> {
        let fields = self.list("neighbourhood")?;
        let (space, slack) = (fields.list("space")?, fields.number("slack")?);
        let whole = |numbers: Vec<f64>| numbers.into_iter().map(|x| x as usize).collect();
        Some(Neighbourhood {
            space: match space.word("kind")?.as_str() {
                "plane" => space.plane()?,
                "network" => space.network(slack)?,
                _ => return None,
            },
            from: fields.indices("from")?,
            to: fields.flags("to")?,
            mass: fields.numbers("mass")?,
            given: fields.optional("given", |given| {
                Some(GivenWeights {
                    starts: whole(given.numbers("starts")?),
                    weights: given.numbers("weights")?,
                })
            })?,
            nearest: fields.optional("nearest", |nearest| {
                Some(Nearest {
                    orders: whole(nearest.numbers("orders")?),
                    border: nearest.numbers("border"),
                })
            })?,
            slack,
        })
    }

    pub fn kernel(&self) -> Option<Kernel> {
        let fields = self.list("kernel")?;
        Some(Kernel {
            shape: Shape::named(&fields.word("shape")?)?,
            bw: fields.number("bw")?,
            slack: fields.number("slack")?,
        })
    }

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

    pub fn problem(&self) -> Option<Problem> {
        let neighbourhood = self.neighbourhood()?;
        let n = Some(neighbourhood.space.len()).filter(|&n| n > 0)?;
        let components = self.get("components")?.as_list()?.values();
        Some(Problem {
            components: components
                .map(|c| Self(c).component(n))
                .collect::<Option<_>>()?,
            neighbourhood,
            kernel: self.kernel()?,
            r: self.numbers("r")?,
            running_mean: self.flag("running_mean")?,
            arch: self.arch()?,
        })
    }

    pub fn source(&self) -> Option<Source> {
        let fields = self.list("permutations")?;
        if fields.get("given").is_some() {
            return fields.indices("given").map(Source::Given);
        }
        let (skip, strata) = (fields.count("skip")?, fields.get("strata")?.as_list()?);
        Some(Source::Seeded {
            seed: fields.number("seed")? as i64 as u64,
            numbers: skip..skip + fields.count("count")?,
            strata: strata
                .values()
                .map(|s| indices(&s))
                .collect::<Option<_>>()?,
        })
    }

    pub fn null(&self) -> Option<Null> {
        match self.word("null")?.as_str() {
            "conditional" => Some(Null::Conditional),
            "total" => Some(Null::Total),
            _ => None,
        }
    }

    pub fn rule(&self) -> Option<Rule> {
        let alternative = match self.word("alternative")?.as_str() {
            "two.sided" => Alternative::TwoSided,
            "less" => Alternative::Less,
            "greater" => Alternative::Greater,
            _ => return None,
        };
        let alpha = self.number("alpha")?;
        Some(Rule { alternative, alpha })
    }
}
