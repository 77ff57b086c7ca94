//! The least sum of absolute residuals when each stratum has a level of its own.
//!
//! A column for each level would make the work grow as the cube of their number. But at a vertex
//! every stratum has a row with a residual of 0, its key, and the differences from the keys need
//! no levels. So those are fitted, and keys are changed until none would lower the sum. One
//! infinitesimal shift of the data runs through all the fits, so ties cannot cause a cycle.

mod descent;
mod keyed;

use super::fit::Loss;
use super::simplex::{lost, shift, Simplex, LEVEL};
use crate::base::error::Result;
use crate::base::job::Job;
use crate::data::algebra::Basis;
use crate::randomize::design::Stratum;

/// It takes about the work of this many plain fits.
pub(super) const ROUNDS: f64 = 4.0;

/// The loss of a best fit. All best fits share it, so any means of finding one will do.
pub(super) fn least(
    (basis, loss): (&Basis, Loss),
    strata: &[Stratum],
    responses: Vec<f64>,
    tolerance: f64,
    job: &Job,
) -> Result<f64> {
    let tilts = loss.tilts(responses.len());
    let quick = tilts.is_empty().then(|| descent::least(basis, strata, &responses, tolerance, job));
    match quick.flatten() {
        Some(least) => Ok(least),
        None => Ok(loss.of(&[solve((basis, &tilts), strata, responses, tolerance, job)?.0])),
    }
}

/// The residuals of a best fit of the `basis`, beside a level for each of the `strata`, and the
/// weights that prove it best: see [`Simplex::weights`].
pub(super) fn solve(
    (basis, tilts): (&Basis, &[f64]),
    strata: &[Stratum],
    mut residuals: Vec<f64>,
    tolerance: f64,
    job: &Job,
) -> Result<(Vec<f64>, Vec<f64>)> {
    let tilt_of = |stratum: &Stratum| -> f64 {
        stratum.objects.iter().filter_map(|&row| tilts.get(row as usize)).sum()
    };
    let mut shifts = Vec::from_iter((0..residuals.len()).map(shift));
    let mut keys = Vec::from_iter(
        strata.iter().map(|own| level_row(own, &residuals, &shifts, (tilt_of(own), 0.0))),
    );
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
        let fit = Simplex::with_shifts(
            (&differences, tilts),
            from_keys(residuals),
            Some(&given),
            tolerance,
            job,
        )?;
        let (mut weights, signs);
        (weights, shifts) = (fit.weights(), fit.shifted_residuals());
        (residuals, signs) = (fit.residuals, fit.signs);

        let mut optimal = true;
        for (stratum, key) in strata.iter().zip(&mut keys) {
            let others = stratum.objects.iter().map(|&row| row as usize).filter(|row| row != key);
            // The key must balance the other rows, with a weight from -1 to 1.
            let tilt = tilt_of(stratum);
            weights[*key] = -tilt - others.clone().map(|row| weights[row]).sum::<f64>();
            if weights[*key].abs() > 1.0 + LEVEL {
                let lean = tilt + others.clone().map(|row| signs[row]).sum::<f64>();
                let mut pinned = others.filter(|&row| signs[row] == 0.0);
                let is_level = lean.abs() <= 1.0 + LEVEL + pinned.clone().count() as f64;
                let pinned = pinned.next().filter(|_| is_level);
                *key =
                    pinned.unwrap_or_else(|| level_row(stratum, &residuals, &shifts, (tilt, lean)));
                optimal = false;
            }
        }
        if optimal {
            return Ok((residuals, weights));
        }
    }
    Err(lost())
}

/// The row that sets a stratum's level: its middle one, unless its rows have a total `tilt`. Of
/// two, the nearer one when most residuals `lean` to one side.
fn level_row(
    stratum: &Stratum,
    residuals: &[f64],
    shifts: &[f64],
    (tilt, lean): (f64, f64),
) -> usize {
    let mut rows = Vec::from_iter(stratum.objects.iter().map(|&row| row as usize));
    let below = (rows.len() as f64 + tilt + if lean > 0.0 { -LEVEL } else { LEVEL }) / 2.0;
    let middle = (below as usize).min(rows.len() - 1);
    // Adding 0 makes a negative zero tie with a positive one.
    let order = |&a: &usize, &b: &usize| {
        (residuals[a] + 0.0).total_cmp(&(residuals[b] + 0.0)).then(shifts[a].total_cmp(&shifts[b]))
    };
    *rows.select_nth_unstable_by(middle, order).1
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::randomize::design::Design;
    use crate::testing::{
        absorbed_bases, all_settings, for_seeds, pick, run, run_with, shuffled_labels,
    };

    #[test]
    fn one_descent_proves_the_loss_that_the_rounds_reach() {
        for_seeds(400, |random| {
            let (count, largest) = (random.random_range(8..40), pick(random, &[3, 6, 12]));
            let sizes = Vec::from_iter((0..count).map(|_| random.random_range(1..=largest)));
            let strata = shuffled_labels(random, &sizes);
            let (rows, width) = (strata.len(), random.random_range(0..5));
            let mut column = || {
                let spread = pick(random, &[2, 3, 6, 1000]);
                Vec::from_iter((0..rows).map(|_| f64::from(random.random_range(0..spread)) / 3.0))
            };
            let responses = column();
            let (_, own) = absorbed_bases(&strata, std::iter::repeat_with(column).take(width));
            let strata = Design::new(&vec![0; rows], Some(&strata)).unwrap().strata;
            let plain = run(|job| solve((&own, &[]), &strata, responses.clone(), 1e-11, job)).0;
            let expected = Loss::Absolute.of(&[plain]);
            let found = Vec::from_iter(all_settings().into_iter().step_by(3).map(|settings| {
                run_with(settings, |job| Ok(descent::least(&own, &strata, &responses, 1e-11, job)))
            }));
            assert!(found.iter().all(|&loss| loss == found[0]));
            match found[0] {
                Some(loss) => assert!((loss - expected).abs() <= 1e-12 * expected),
                None => assert!(expected < 1e-9, "a loss of {expected} was not proved"),
            }
        });
    }
}
