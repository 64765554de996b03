//! R's description of the components.

use super::fields::{Fields, Read};
use crate::marks::component::{Component, Formula, PerMark, Term};
use crate::marks::pair_function::PairFunction;
use extendr_api::prelude::*;

impl Fields {
    fn component(&self, n: usize) -> Read<Component> {
        if let Some(values) = self.optional("table", Self::numbers)? {
            if values.len() != n * n {
                return Err(self.bad("table"));
            }
            let symmetric = self.flag("symmetric")?;
            return Ok(Component::Table { values, symmetric });
        }
        let per_mark = |values: &[f64]| match values {
            [same] => Some(PerMark::Same(*same)),
            each => (each.len() == n).then(|| PerMark::Each(each.to_vec())),
        };
        let by_term = |values: &Robj| {
            let values = values.as_real_slice().filter(|values| !values.is_empty())?;
            (values.len().checked_rem(n)? == 0)
                .then(|| values.chunks(n).map(<[f64]>::to_vec).collect())
        };
        let a: Vec<Vec<f64>> = self.field("a", by_term)?;
        let b = self.field("b", |b| by_term(b).filter(|b| b.len() == a.len()))?;
        let weights: Vec<PerMark> = self.field("weight", |weight| {
            let weight = weight.as_real_slice()?;
            weight
                .chunks((weight.len() / a.len()).max(1))
                .map(per_mark)
                .collect()
        })?;
        let terms = a.into_iter().zip(b).zip(weights);
        Ok(Component::Formula(Formula {
            function: self.named("pair", PairFunction::named)?,
            terms: terms
                .map(|((a, b), weight)| Term { a, b, weight })
                .collect(),
            offset: self.field("offset", |offset| per_mark(offset.as_real_slice()?))?,
        }))
    }

    pub fn components(&self, n: usize) -> Read<Vec<Component>> {
        self.lists("components", |one| one.component(n))
    }
}
