//! Putting responses in different units on one scale.

use ndarray::{Array1, Array2};

use crate::delta::Delta;
use crate::design::Design;
use crate::distance::{Distances, Metric, Response};
use crate::error::{Error, Result, Task};
use crate::grid::{largest_magnitude, Grid};
use crate::job::Job;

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
    let admit = |design: &Design| Delta::admit_pairs(design, job);
    let (distances, design) = Distances::of_responses(&alone, &metric, design.clone(), admit, job)?;
    let mut total = distances.within_long(&Vec::from_iter(0..design.objects() as u32), job)?;
    for block in design.strata.iter().filter(|_| in_blocks) {
        total -= distances.within_long(&block.objects, job)?;
    }
    if total > 0 {
        grid.unit /= distances.precision.in_data_units(total as f64).powf(v.recip());
    }
    if !grid.unit.is_normal() {
        return Err(Error::input("Euclidean commensuration underflows for so small a `v`."));
    }
    Ok(grid)
}

/// Orthonormal responses that span the centred ones, by Gram-Schmidt run twice. A response that
/// depends on the earlier ones is left out, which amounts to a generalised inverse.
pub(crate) fn whiten(grids: &[Grid], job: &Job) -> Result<Vec<Grid>> {
    /// What is left of a response must exceed its error by this factor to count as new.
    const DISTINCT: f64 = 1e3;
    let (objects, count) = (grids[0].whole.len(), grids.len());
    job.limits.check_work(Task::Distances, (objects * count) as f64 * count.min(objects) as f64)?;
    // Row k of `recipes` says how much of each centred response is in column k of the basis.
    let mut recipes = Array2::<f64>::zeros((count.min(objects), count));
    let (mut basis, mut errors) = (Vec::<Array1<f64>>::new(), Array1::zeros(count));
    let mut whitened = Vec::new();
    for (index, grid) in grids.iter().enumerate() {
        let origin = grid.extremes().0;
        let mut rest: Array1<f64> =
            grid.whole.iter().map(|value| (value - origin) as f64).collect();
        let roundings = 4.0 + (objects as f64).sqrt() + basis.len() as f64;
        errors[index] = grid.error + roundings * f64::EPSILON * largest_magnitude(&rest.to_vec());
        let mut recipe = Array1::zeros(count);
        recipe[index] = 1.0;
        for _ in 0..2 {
            rest -= rest.sum() / objects as f64;
            for (earlier, its_recipe) in basis.iter().zip(recipes.outer_iter()) {
                let shared = earlier.dot(&rest);
                rest.scaled_add(-shared, earlier);
                recipe.scaled_add(-shared, &its_recipe);
            }
            job.check()?;
        }
        let (length, error) = (rest.dot(&rest).sqrt(), recipe.mapv(f64::abs).dot(&errors));
        if length > DISTINCT * error * (objects as f64).sqrt() && basis.len() + 1 < objects {
            rest /= length;
            recipes.row_mut(basis.len()).assign(&(recipe / length));
            whitened.push(Grid::rounded(&rest.to_vec(), error / length));
            basis.push(rest);
        }
    }
    Ok(whitened)
}
