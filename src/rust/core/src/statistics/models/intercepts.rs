//! The least sum of absolute residuals when each stratum has a level of its own.
//!
//! A column for each level would make the work grow as the cube of their number. But at a vertex
//! every stratum has a row with a residual of 0, its key, and the differences from the keys need
//! no levels. So those are fitted, and keys are changed until none would lower the sum. One
//! infinitesimal shift of the data runs through all the fits, so ties cannot cause a cycle.

use super::simplex::{lost, shift, Simplex, LEVEL};
use crate::base::error::Result;
use crate::base::job::Job;
use crate::data::algebra::Basis;
use crate::randomize::design::Stratum;

/// It takes about the work of this many plain fits.
pub(super) const ROUNDS: f64 = 4.0;

/// The residuals of a best fit of the `basis`, beside a level for each of the `strata`.
pub(super) fn residuals(
    basis: &Basis,
    strata: &[Stratum],
    mut residuals: Vec<f64>,
    tolerance: f64,
    job: &Job,
) -> Result<Vec<f64>> {
    let mut shifts = Vec::from_iter((0..residuals.len()).map(shift));
    let mut keys = Vec::from_iter(strata.iter().map(|own| median(own, &residuals, &shifts, 0.0)));
    for _ in 0..1000 + residuals.len() {
        let from_keys = |mut values: Vec<f64>| {
            for (stratum, &key) in strata.iter().zip(&keys) {
                let level = values[key];
                stratum.objects.iter().for_each(|&row| values[row as usize] -= level);
            }
            values
        };
        let mut differences = Basis::default();
        for column in &basis.columns {
            differences.extend(from_keys(column.clone()));
        }
        let given = from_keys(shifts);
        let fit =
            Simplex::with_shifts(&differences, from_keys(residuals), Some(&given), tolerance, job)?;
        let (weights, signs);
        (weights, shifts) = (fit.weights(), fit.shifted_residuals());
        (residuals, signs) = (fit.residuals, fit.signs);

        let mut optimal = true;
        for (stratum, key) in strata.iter().zip(&mut keys) {
            let others = stratum.objects.iter().map(|&row| row as usize).filter(|row| row != key);
            // The key must balance the other rows, with a weight from -1 to 1.
            if others.clone().map(|row| weights[row]).sum::<f64>().abs() > 1.0 + LEVEL {
                let lean: f64 = others.clone().map(|row| signs[row]).sum();
                let mut pinned = others.filter(|&row| signs[row] == 0.0);
                let is_median = lean.abs() <= 1.0 + pinned.clone().count() as f64;
                let pinned = pinned.next().filter(|_| is_median);
                *key = pinned.unwrap_or_else(|| median(stratum, &residuals, &shifts, lean));
                optimal = false;
            }
        }
        if optimal {
            return Ok(residuals);
        }
    }
    Err(lost())
}

/// The middle row of a stratum. Of two, the nearer one when most residuals `lean` to one side.
fn median(stratum: &Stratum, residuals: &[f64], shifts: &[f64], lean: f64) -> usize {
    let mut rows = Vec::from_iter(stratum.objects.iter().map(|&row| row as usize));
    let middle = (rows.len() - usize::from(lean > 0.0)) / 2;
    // Adding 0 makes a negative zero tie with a positive one.
    let order = |&a: &usize, &b: &usize| {
        (residuals[a] + 0.0).total_cmp(&(residuals[b] + 0.0)).then(shifts[a].total_cmp(&shifts[b]))
    };
    *rows.select_nth_unstable_by(middle, order).1
}
