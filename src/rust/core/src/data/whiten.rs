//! Turning correlated responses into uncorrelated ones of equal variance.

use ndarray::{Array1, Array2};

use super::grid::Grid;
use crate::base::doubles::largest_magnitude;
use crate::base::error::{Activity, Result};
use crate::base::job::Job;

/// Orthonormal responses that span the centred ones, by Gram-Schmidt run twice. A response that
/// depends on the earlier ones is left out, which amounts to a generalised inverse.
pub(crate) fn whiten(grids: &[Grid], job: &Job) -> Result<Vec<Grid>> {
    /// What is left of a response must exceed its error by this factor to count as new.
    const DISTINCT: f64 = 1e3;
    let (objects, count) = (grids[0].whole.len(), grids.len());
    job.limits
        .check_work(Activity::Distances, (objects * count) as f64 * count.min(objects) as f64)?;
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
