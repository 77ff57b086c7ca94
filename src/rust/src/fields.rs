//! Reading a named R list into a struct. A field that is missing, malformed or unknown is refused.

use std::cell::Cell;

use extendr_api::prelude::*;
use pitman_core::ndarray::{ArrayView2, ShapeBuilder};
use pitman_core::{Error, Result};

/// The fields of a list that are not `NULL`, and whether each has been read.
pub struct Fields(Vec<(&'static str, Robj, Cell<bool>)>);

/// Something that can be read from the field `name`. A record reads fields of its own instead.
pub trait Read<'a>: Sized {
    fn read(fields: &'a Fields, name: &str) -> Result<Self>;
}

pub fn malformed(name: &str) -> Error {
    Error::Internal(format!("The field `{name}` is missing or malformed."))
}

impl Fields {
    pub fn new(list: &List) -> Self {
        let given = list.iter().filter(|(_, value)| !value.is_null());
        Self(given.map(|(name, value)| (name, value, Cell::new(false))).collect())
    }

    /// Reads a record that must account for every field.
    pub fn parse<'a, T: Read<'a>>(&'a self) -> Result<T> {
        let record = T::read(self, "")?;
        match self.0.iter().find(|field| !field.2.get()) {
            Some((name, ..)) => Err(Error::Internal(format!("The field `{name}` is unknown."))),
            None => Ok(record),
        }
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.iter().any(|field| field.0 == name)
    }

    /// The field `name`, if `convert` accepts it.
    pub fn take<'a, T>(
        &'a self,
        name: &str,
        convert: impl FnOnce(&'a Robj) -> Option<T>,
    ) -> Result<T> {
        let field = self.0.iter().find(|field| field.0 == name).ok_or_else(|| malformed(name))?;
        field.2.set(true);
        convert(&field.1).ok_or_else(|| malformed(name))
    }
}

/// Declares structs whose members are read from the fields of the same names.
macro_rules! records {
    ($($(#[$doc:meta])* struct $name:ident$(<$life:lifetime>)? {
        $($(#[$note:meta])* $field:ident: $kind:ty,)*
    })*) => {$(
        $(#[$doc])*
        pub struct $name$(<$life>)? {
            $($(#[$note])* pub $field: $kind,)*
        }

        impl<'a> $crate::fields::Read<'a> for $name$(<$life>)? {
            fn read(fields: &'a $crate::fields::Fields, _: &str) -> pitman_core::Result<Self> {
                Ok(Self { $($field: $crate::fields::Read::read(fields, stringify!($field))?,)* })
            }
        }
    )*};
}

/// Lets a type be read from a text field that names one of its values.
macro_rules! choices {
    ($($kind:ty { $($text:literal => $value:expr,)* })*) => {$(
        impl $crate::fields::Read<'_> for $kind {
            fn read(fields: &$crate::fields::Fields, name: &str) -> pitman_core::Result<Self> {
                match <&str>::read(fields, name)? {
                    $($text => Ok($value),)*
                    _ => Err($crate::fields::malformed(name)),
                }
            }
        }
    )*};
}

pub(crate) use {choices, records};

macro_rules! values {
    ($($(#[$doc:meta])* $kind:ty => $convert:expr,)*) => {$(
        $(#[$doc])*
        impl<'a> Read<'a> for $kind {
            fn read(fields: &'a Fields, name: &str) -> Result<Self> {
                fields.take(name, $convert)
            }
        }
    )*};
}

values! {
    bool => Robj::as_bool,
    f64 => number,
    u64 => |value| number(value).filter(|x| *x >= 0.0 && x.fract() == 0.0).map(|x| x as u64),
    &'a str => |value| value.as_str(),
    &'a [f64] => |value| value.as_real_slice(),
    /// Factor codes or positions, renumbered from 0.
    Vec<u32> => |value| {
        let from_zero = |&code: &i32| u32::try_from(code).ok()?.checked_sub(1);
        value.as_integer_slice()?.iter().map(from_zero).collect()
    },
    ArrayView2<'a, f64> => |value| {
        let shape = value.is_matrix().then(|| (value.nrows(), value.ncols()))?;
        ArrayView2::from_shape(shape.f(), value.as_real_slice()?).ok()
    },
    Fields => |value| value.as_list().map(|list| Fields::new(&list)),
    Function => |value| value.as_function(),
}

fn number(value: &Robj) -> Option<f64> {
    value.as_real().or_else(|| value.as_integer().map(f64::from)).filter(|x| !x.is_nan())
}

impl<'a, T: Read<'a>> Read<'a> for Option<T> {
    fn read(fields: &'a Fields, name: &str) -> Result<Self> {
        fields.has(name).then(|| T::read(fields, name)).transpose()
    }
}
