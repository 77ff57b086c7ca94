//! The named tests. Each prepares its scores, runs one statistic and names what comes out.

mod association;
mod blocks;
pub(crate) mod changes;
pub(crate) mod correlation;
pub(crate) mod custom;
pub(crate) mod groups;
pub(crate) mod kappa;
mod location;
pub(crate) mod mrpp;
pub(crate) mod pairs;
mod ranks;
pub(crate) mod samples;
#[cfg(test)]
pub(crate) mod tests;

use ndarray::ArrayView2;

use crate::error::{Error, Result};
use crate::grid::Grid;
use crate::job::Job;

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

fn columns(values: ArrayView2<f64>, objects: usize) -> Result<Vec<Vec<f64>>> {
    check_shape(values.nrows(), objects)?;
    check_finite(values.iter())?;
    if values.is_empty() {
        return Err(Error::input("There must be at least one response."));
    }
    Ok(values.columns().into_iter().map(|column| column.to_vec()).collect())
}

/// Each response on its grid, and whether rounding error blurs any. See [`Grid::read_noisy`].
fn read(
    values: ArrayView2<f64>,
    noise: f64,
    objects: usize,
    job: &Job,
) -> Result<(Vec<Grid>, bool)> {
    let columns = columns(values, objects)?;
    let grids = job.map(columns.len(), |index| Ok(Grid::read_noisy(&columns[index], noise)))?;
    let blurred = grids.iter().zip(&columns).any(|(grid, column)| grid.blurs(column));
    Ok((grids, blurred))
}

/// Reads `values` on one grid with some `constants`, which are given apart. Also says whether
/// rounding error blurs the values.
fn read_with(values: &[f64], constants: &[f64]) -> Result<(Grid, Vec<i64>, bool)> {
    check_finite(values.iter().chain(constants))?;
    let mut grid = Grid::read(&[values, constants].concat());
    let constants = grid.whole.split_off(values.len());
    let blurred = grid.blurs(values);
    Ok((grid, constants, blurred))
}
