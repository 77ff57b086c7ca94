//! Putting responses in different units on one scale.

use super::delta::Delta;
use crate::base::error::{Error, Result};
use crate::base::flaw::Flaw;
use crate::base::job::Job;
use crate::data::distance::{Metric, Response};
use crate::data::grid::Grid;
use crate::data::whiten::whiten;
use crate::randomize::design::Design;

/// How to put the responses on one scale. Neither way looks at the groups.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Commensuration {
    /// Use them as they are.
    None,
    /// Scale each so that its differences, to the power v, add up to 1 over the pairs compared.
    Euclidean,
    /// Use the Mahalanobis distance of the total matrix of squares and products.
    Hotelling,
}

impl Commensuration {
    /// The pairs compared are those from different blocks if `in_blocks`, and otherwise all.
    pub(crate) fn apply(
        self,
        grids: Vec<Grid>,
        v: f64,
        design: &Design,
        in_blocks: bool,
        job: &Job,
    ) -> Result<Vec<Grid>> {
        match self {
            Self::None => Ok(grids),
            Self::Hotelling => whiten(&grids, job),
            Self::Euclidean => {
                grids.into_iter().map(|grid| rescale(grid, v, design, in_blocks, job)).collect()
            }
        }
    }
}

fn rescale(mut grid: Grid, v: f64, design: &Design, in_blocks: bool, job: &Job) -> Result<Grid> {
    let (least, greatest) = grid.extremes();
    let span = (greatest - least).max(1) as f64;
    grid.unit = span.recip();
    let (alone, metric) = ([Response::linear(grid.clone())], Metric::euclidean(v));
    let (distances, design) = Delta::distances(&alone, &metric, design.clone(), job)?;
    let mut total = distances.within_long(&Vec::from_iter(0..design.objects() as u32), job)?;
    for block in design.strata.iter().filter(|_| in_blocks) {
        total -= distances.within_long(&block.objects, job)?;
    }
    if total > 0 {
        grid.unit /= distances.precision.in_data_units(total as f64).powf(v.recip());
    }
    if !grid.unit.is_normal() {
        return Err(Error::Input(Flaw::TinyPower));
    }
    Ok(grid)
}
