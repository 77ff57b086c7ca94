//! The named tests. Each prepares its scores, runs one statistic and names what comes out.

mod anosim;
pub(crate) mod anova;
mod association;
mod blocks;
pub(crate) mod cor;
pub(crate) mod counts;
pub(crate) mod custom;
mod dominance;
mod each;
pub(crate) mod fourfold;
pub(crate) mod kappa;
pub(crate) mod location;
pub(crate) mod logrank;
mod mantel;
pub(crate) mod mcnemar;
pub(crate) mod mrpp;
pub(crate) mod ordinal;
pub(crate) mod paired;
pub(crate) mod permanova;
pub(crate) mod rank;
mod regression;
pub(crate) mod samples;
mod scored;
#[cfg(test)]
pub(crate) mod tests;
pub(crate) mod trend;
#[cfg(test)]
mod trial_tests;

use ndarray::ArrayView2;

use crate::base::checks::{check_finite, check_shape};
use crate::base::error::{Error, Result};
use crate::base::flaw::Flaw;
use crate::base::job::Job;
use crate::data::grid::Grid;

fn columns(values: ArrayView2<f64>, objects: usize) -> Result<Vec<Vec<f64>>> {
    check_shape(values.nrows(), objects)?;
    check_finite(values.iter())?;
    if values.is_empty() {
        return Err(Error::Input(Flaw::NoData));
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
