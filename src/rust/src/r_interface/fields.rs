//! Reads R's lists. Each reader copies what it needs, since no worker thread may
//! touch R, and names the field that is missing or malformed.

use crate::run::simd::instruction_set;
use extendr_api::prelude::*;
use nalgebra::DMatrix;
use pulp::Arch;

/// A field's path, such as `kernel$bw`. Only static names go into it, so it
/// never holds users' text.
pub struct BadField(pub String);

pub type Read<T> = std::result::Result<T, BadField>;

type Name = &'static str;

/// A named R list.
pub struct Fields {
    list: Robj,
    /// The lists that it is in, each followed by `$`.
    path: String,
}

/// R's indices, counted from 0.
pub fn indices(vector: &Robj) -> Option<Vec<u32>> {
    let from_one = |&index: &i32| u32::try_from(index).ok()?.checked_sub(1);
    vector.as_integer_slice()?.iter().map(from_one).collect()
}

pub fn numbers(vector: &Robj) -> Option<Vec<f64>> {
    vector.as_real_slice().map(<[f64]>::to_vec)
}

impl Fields {
    pub fn new(list: Robj) -> Self {
        let path = String::new();
        Self { list, path }
    }

    pub fn bad(&self, name: Name) -> BadField {
        BadField(format!("{}{name}", self.path))
    }

    fn get(&self, name: Name) -> Option<Robj> {
        let (_, value) = self.list.as_list()?.iter().find(|(key, _)| *key == name)?;
        (!value.is_null()).then_some(value)
    }

    fn inner(&self, name: Name, list: Robj) -> Self {
        let path = format!("{}{name}$", self.path);
        Self { list, path }
    }

    /// A field that must be there, and that `convert` must accept.
    pub fn field<T>(&self, name: Name, convert: impl FnOnce(&Robj) -> Option<T>) -> Read<T> {
        (self.get(name).as_ref().and_then(convert)).ok_or_else(|| self.bad(name))
    }

    /// A field that may be absent, but not malformed.
    pub fn optional<T>(
        &self,
        name: Name,
        read: impl FnOnce(&Self, Name) -> Read<T>,
    ) -> Read<Option<T>> {
        self.get(name).map(|_| read(self, name)).transpose()
    }

    pub fn list(&self, name: Name) -> Read<Self> {
        self.field(name, |list| Some(self.inner(name, list.clone())))
    }

    pub fn optional_list<T>(
        &self,
        name: Name,
        read: impl FnOnce(&Self) -> Read<T>,
    ) -> Read<Option<T>> {
        self.optional(name, |fields, name| read(&fields.list(name)?))
    }

    /// Reads each of a list of lists.
    pub fn lists<T>(&self, name: Name, read: impl Fn(&Self) -> Read<T>) -> Read<Vec<T>> {
        let all = self.field(name, Robj::as_list)?.values();
        all.map(|one| read(&self.inner(name, one))).collect()
    }

    /// Converts each of a list of vectors.
    pub fn vectors<T>(&self, name: Name, convert: impl Fn(&Robj) -> Option<T>) -> Read<Vec<T>> {
        self.field(name, |all| {
            all.as_list()?.values().map(|one| convert(&one)).collect()
        })
    }

    /// Reads each of the request's `samples`, or the request itself if it is
    /// for one pattern.
    pub fn samples<T>(&self, read: impl Fn(&Self) -> Read<T>) -> Read<Vec<T>> {
        match self.optional("samples", |fields, name| fields.lists(name, &read))? {
            None => Ok(vec![read(self)?]),
            Some(samples) if samples.is_empty() => Err(self.bad("samples")),
            Some(samples) => Ok(samples),
        }
    }

    pub fn numbers(&self, name: Name) -> Read<Vec<f64>> {
        self.field(name, numbers)
    }

    pub fn number(&self, name: Name) -> Read<f64> {
        self.field(name, Robj::as_real)
    }

    /// A number of things, of any type. A flag counts as 0 or 1.
    pub fn size(&self, name: Name) -> Read<f64> {
        self.field(name, |size| {
            (size.as_real().or(size.as_integer().map(f64::from))).or(size.as_bool().map(f64::from))
        })
    }

    /// The length of a vector or a list; 0 if it is absent.
    pub fn length(&self, name: Name) -> f64 {
        self.get(name).map_or(0.0, |vector| vector.len() as f64)
    }

    pub fn count(&self, name: Name) -> Read<usize> {
        self.field(name, |count| usize::try_from(count.as_integer()?).ok())
    }

    pub fn indices(&self, name: Name) -> Read<Vec<u32>> {
        self.field(name, indices)
    }

    pub fn flags(&self, name: Name) -> Read<Vec<bool>> {
        self.field(name, |flags| {
            Some(
                flags
                    .as_logical_slice()?
                    .iter()
                    .map(Rbool::is_true)
                    .collect(),
            )
        })
    }

    pub fn flag(&self, name: Name) -> Read<bool> {
        self.field(name, Robj::as_bool)
    }

    pub fn word(&self, name: Name) -> Read<String> {
        self.named(name, |word| Some(word.to_string()))
    }

    /// What a word stands for.
    pub fn named<T>(&self, name: Name, look_up: impl FnOnce(&str) -> Option<T>) -> Read<T> {
        self.field(name, |word| look_up(word.as_str()?))
    }

    pub fn matrix(&self, name: Name) -> Read<DMatrix<f64>> {
        let matrix = self.field(name, |matrix| RMatrix::<f64>::try_from(matrix).ok())?;
        Ok(DMatrix::from_column_slice(
            matrix.nrows(),
            matrix.ncols(),
            matrix.data(),
        ))
    }

    pub fn arch(&self) -> Read<Arch> {
        self.flag("simd").map(instruction_set)
    }
}
