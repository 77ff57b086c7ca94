//! Checks that every procedure makes of its data.

use super::error::{Error, Result};
use crate::base::flaw::Flaw;

pub(crate) fn check_shape(given: usize, wanted: usize) -> Result<()> {
    (given == wanted).then_some(()).ok_or(Error::Input(Flaw::UnequalLengths))
}

pub(crate) fn check_finite<'a>(mut values: impl Iterator<Item = &'a f64>) -> Result<()> {
    values.all(|value| value.is_finite()).then_some(()).ok_or(Error::Input(Flaw::NotFinite))
}
