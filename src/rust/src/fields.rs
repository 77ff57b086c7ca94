//! Reading the fields of a named R list.

use std::collections::HashMap;

use extendr_api::prelude::*;
use pitman_core::ndarray::{ArrayView2, ShapeBuilder};
use pitman_core::{Error, Result};

/// The fields of a list that are not `NULL`.
pub struct Fields(HashMap<&'static str, Robj>);

fn malformed(name: &str) -> Error {
    Error::Internal(format!("The field `{name}` is missing or malformed."))
}

impl Fields {
    pub fn new(list: &List) -> Self {
        Self(list.iter().filter(|(_, value)| !value.is_null()).collect())
    }

    fn read<'a, T>(&'a self, name: &str, convert: impl FnOnce(&'a Robj) -> Option<T>) -> Result<T> {
        self.0.get(name).and_then(convert).ok_or_else(|| malformed(name))
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    /// Reads a field with `read` if it is there.
    pub fn optional<'a, T>(
        &'a self,
        name: &str,
        read: impl FnOnce(&'a Self, &str) -> Result<T>,
    ) -> Result<Option<T>> {
        self.has(name).then(|| read(self, name)).transpose()
    }

    pub fn number(&self, name: &str) -> Result<f64> {
        self.read(name, |value| value.as_real().or_else(|| value.as_integer().map(f64::from)))
    }

    pub fn whole(&self, name: &str) -> Result<u64> {
        self.number(name).map(|number| number as u64)
    }

    pub fn flag(&self, name: &str) -> Result<bool> {
        self.read(name, Robj::as_bool)
    }

    /// Whether a flag is there and true.
    pub fn is_set(&self, name: &str) -> bool {
        self.flag(name) == Ok(true)
    }

    pub fn text(&self, name: &str) -> Result<&str> {
        self.read(name, |value| value.as_str())
    }

    /// The option that a text field names.
    pub fn choice<T: Clone>(&self, name: &str, options: &[(&str, T)]) -> Result<T> {
        let text = self.text(name)?;
        options
            .iter()
            .find(|(key, _)| *key == text)
            .map(|(_, option)| option.clone())
            .ok_or_else(|| malformed(name))
    }

    pub fn numbers(&self, name: &str) -> Result<&[f64]> {
        self.read(name, |value| value.as_real_slice())
    }

    /// Factor codes or positions, renumbered from 0.
    pub fn indices(&self, name: &str) -> Result<Vec<u32>> {
        let from_zero = |&code: &i32| u32::try_from(code).ok()?.checked_sub(1);
        self.read(name, |value| value.as_integer_slice()?.iter().map(from_zero).collect())
    }

    /// The groups, and the strata if there are any.
    pub fn labels(&self) -> Result<(Vec<u32>, Option<Vec<u32>>)> {
        Ok((self.indices("groups")?, self.optional("strata", Self::indices)?))
    }

    pub fn matrix(&self, name: &str) -> Result<ArrayView2<'_, f64>> {
        let shape =
            self.read(name, |value| value.is_matrix().then(|| (value.nrows(), value.ncols())))?;
        ArrayView2::from_shape(shape.f(), self.numbers(name)?).map_err(|_| malformed(name))
    }

    pub fn list(&self, name: &str) -> Result<Self> {
        self.read(name, |value| value.as_list()).map(|list| Self::new(&list))
    }

    pub fn function(&self, name: &str) -> Result<Function> {
        self.read(name, |value| value.as_function())
    }
}
