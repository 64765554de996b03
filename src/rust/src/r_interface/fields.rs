//! Reads R's lists. Each reader copies what it needs, since no worker thread may
//! touch R, and gives `None` for a malformed list.

use crate::run::simd::instruction_set;
use extendr_api::prelude::*;
use nalgebra::DMatrix;
use pulp::Arch;

/// A named R list.
pub struct Fields(pub Robj);

/// R's indices, counted from 0.
pub fn indices(vector: &Robj) -> Option<Vec<u32>> {
    let from_one = |&index: &i32| u32::try_from(index).ok()?.checked_sub(1);
    vector.as_integer_slice()?.iter().map(from_one).collect()
}

impl Fields {
    pub fn get(&self, name: &str) -> Option<Robj> {
        let (_, value) = self.0.as_list()?.iter().find(|(key, _)| *key == name)?;
        (!value.is_null()).then_some(value)
    }

    pub fn list(&self, name: &str) -> Option<Self> {
        self.get(name).map(Self)
    }

    /// `Some(None)` if the field is absent, `None` if it is malformed.
    pub fn optional<T>(&self, name: &str, read: impl Fn(Self) -> Option<T>) -> Option<Option<T>> {
        self.list(name)
            .map_or(Some(None), |fields| read(fields).map(Some))
    }

    /// Reads each of the request's `samples`, or the request itself if it is
    /// for one pattern.
    pub fn samples<T>(&self, read: impl Fn(&Self) -> Option<T>) -> Option<Vec<T>> {
        let Some(samples) = self.get("samples") else {
            return Some(vec![read(self)?]);
        };
        let samples = samples.as_list().filter(|all| !all.is_empty())?;
        samples.values().map(|one| read(&Self(one))).collect()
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

    pub fn flag(&self, name: &str) -> Option<bool> {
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
}
