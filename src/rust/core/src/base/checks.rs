//! Checks that every procedure makes of its data.

use super::error::{Error, Result};

pub(crate) fn check_shape(given: usize, wanted: usize) -> Result<()> {
    (given == wanted)
        .then_some(())
        .ok_or_else(|| Error::input("The data and their labels differ in size."))
}

pub(crate) fn check_finite<'a>(mut values: impl Iterator<Item = &'a f64>) -> Result<()> {
    values
        .all(|value| value.is_finite())
        .then_some(())
        .ok_or_else(|| Error::input("All values must be finite."))
}
