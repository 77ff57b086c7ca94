//! The scheme of randomisation, as R describes it.

use extendr_api::prelude::*;
use pitman_core::{Error, Flaw, Moves, Permutations, Result, Scheme};

use crate::fields::{records, Fields, Read};

/// R gives a matrix with a permutation in each column.
impl Read<'_> for Permutations {
    fn read(fields: &Fields, name: &str) -> Result<Self> {
        let rows = fields.take(name, |value| value.is_matrix().then(|| value.nrows()))?;
        Self::new(&Vec::read(fields, name)?, rows)
    }
}

records! {
    struct Randomisation {
        strata: Option<Vec<u32>>,
        units: Option<Vec<u32>>,
        permutations: Option<Permutations>,
    }
}

impl Randomisation {
    pub fn scheme(&self) -> Result<Scheme<'_>> {
        let moves = match (&self.units, &self.permutations) {
            (None, None) => Moves::Observations,
            (Some(units), None) => Moves::Units(units),
            (None, Some(permutations)) => Moves::Given(permutations),
            (Some(_), Some(_)) => return Err(Error::Input(Flaw::UnsuitedScheme)),
        };
        Ok(Scheme { strata: self.strata.as_deref(), moves })
    }
}
