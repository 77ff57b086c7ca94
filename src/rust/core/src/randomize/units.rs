//! Subjects, plots or clusters that change group whole.
//!
//! Each unit is reduced to one object, so that units weigh the same whatever their sizes. Those
//! objects are exchanged freely, and every exact algorithm applies to them.

use ndarray::{Array2, ArrayView2};

use super::scheme::{Moves, Scheme};
use crate::base::checks::check_shape;
use crate::base::error::{Error, Result};
use crate::base::flaw::Flaw;
use crate::base::runs::partition;
use crate::data::grid::{in_units, Grid};

pub(crate) struct Units {
    /// The observations in each unit.
    pub members: Vec<Vec<u32>>,
    /// The group of each unit.
    pub groups: Vec<u32>,
    strata: Option<Vec<u32>>,
}

impl Units {
    /// `None` unless the `scheme` moves whole units. Each must lie in one group and one stratum.
    pub fn of(groups: &[u32], scheme: Scheme) -> Result<Option<Self>> {
        let Moves::Units(units) = scheme.moves else { return Ok(None) };
        let members = partition(units)?;
        let of_units = |labels: &[u32]| {
            check_shape(labels.len(), units.len())?;
            let own = Vec::from_iter(members.iter().map(|unit| labels[unit[0] as usize]));
            let constant = units.iter().zip(labels).all(|(&unit, &x)| own[unit as usize] == x);
            constant.then_some(own).ok_or(Error::Input(Flaw::SplitUnit))
        };
        let (groups, strata) = (of_units(groups)?, scheme.strata.map(of_units).transpose()?);
        Ok(Some(Self { members, groups, strata }))
    }

    /// The scheme of the objects that stand for the units.
    pub fn scheme(&self) -> Scheme<'_> {
        Scheme::within(self.strata.as_deref())
    }

    /// The mean of each unit's `values`.
    pub fn means(&self, values: &[f64]) -> Result<Vec<f64>> {
        check_shape(values.len(), self.members.iter().map(Vec::len).sum())?;
        let own = |unit: &Vec<u32>| Vec::from_iter(unit.iter().map(|&at| values[at as usize]));
        Ok(self.members.iter().map(|unit| mean(&own(unit))).collect())
    }

    /// The same for each column.
    pub fn column_means(&self, values: ArrayView2<f64>) -> Result<Array2<f64>> {
        let mut means = Array2::zeros((self.members.len(), values.ncols()));
        for (mut to, from) in means.columns_mut().into_iter().zip(values.columns()) {
            to.assign(&ndarray::aview1(&self.means(&from.to_vec())?));
        }
        Ok(means)
    }
}

/// The sum is taken in whole numbers, so that it depends on neither the order nor cancellation, and
/// units with equal means on paper tie.
fn mean(values: &[f64]) -> f64 {
    if !values.iter().all(|value| value.is_finite()) {
        return values.iter().sum();
    }
    let grid = Grid::read(values);
    let sum: i128 = grid.whole.iter().copied().map(i128::from).sum();
    in_units(sum as f64 / values.len() as f64, grid.unit)
}
