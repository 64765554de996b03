//! R's description of the components.

use super::fields::Fields;
use crate::marks::component::{Component, Formula, PerMark, Term};
use crate::marks::pair_function::PairFunction;
use extendr_api::prelude::*;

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

    pub fn components(&self, n: usize) -> Option<Vec<Component>> {
        let components = self.get("components")?.as_list()?.values();
        components.map(|c| Self(c).component(n)).collect()
    }
}
