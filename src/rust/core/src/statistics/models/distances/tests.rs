use ndarray::Array2;
use rand::Rng;

use super::*;
use crate::contract::collect::{Counter, Histogram};
use crate::contract::tail::Region;
use crate::counting::sampled::resample;
use crate::testing::{all_settings, assert_close, for_seeds, pick, run, run_with, Random};
use crate::{Counting, Dissimilarities, Distance, Draws, Loss, Method, Permuted, Term};
use crate::{Effect, Model, Scheme};

fn counts(random: &mut Random, rows: usize, columns: usize, most: u32) -> Array2<f64> {
    Array2::from_shape_fn((rows, columns), |_| f64::from(random.random_range(1..=most)))
}

#[test]
fn euclidean_distances_give_the_exact_test_of_least_squares() {
    for_seeds(60, |random| {
        let (values, mut predictors) = (counts(random, 7, 2, 9), counts(random, 7, 3, 3));
        predictors.column_mut(0).fill(1.0);
        let request = Method::Count(Counting::Exact).into();
        let model = Model { predictors: predictors.view(), responses: values.view() };
        let term = Term::last(Loss::Squared, Permuted::Residuals);
        let expected = run(|job| model.test_term(&term, None, &request, job));
        if expected.figure("df") == Some(0.0) {
            return;
        }
        let (found, _) = run(|job| {
            let (error, scheme) = (Against::Residuals, Scheme::default());
            let term = Effect {
                predictors: predictors.view(),
                tested: 2..3,
                error,
                scheme,
                absorbed: false,
            };
            let objects =
                Dissimilarities::Measured { values: values.view(), distance: Distance::Euclidean };
            let (products, _) = objects.products(job)?;
            let total = products.trace();
            Layout::new(&term, job)?.test(products, total, &request, job)
        });
        assert_close(found.statistic, expected.statistic, 1e-10);
        assert_eq!(found.tally(), expected.tally());
    });
}

/// Each cutoff is the value of a draw, so some lanes are always as close to it as they can be.
#[test]
fn the_screen_never_changes_a_count() {
    for_seeds(24, |random| {
        let rows = pick(random, &[12, 42, 120]);
        let (values, mut predictors) = (counts(random, rows, 4, 5), counts(random, rows, 2, 40));
        let strata = Vec::from_iter((0..rows as u32).map(|row| row / 2));
        let effects = Vec::from_iter((0..rows).map(|row| (row % 2) as f64 - 0.5));
        use Against::*;
        let error = pick(random, &[Residuals, Raw, Groups, Rows, Strata(&effects)]);
        let within = matches!(error, Strata(_));
        if within {
            predictors = Array2::from_shape_fn((rows, 1), |(row, _)| effects[row]);
        } else if matches!(error, Groups) {
            predictors = Array2::from_shape_fn((rows, 2), |(row, at)| f64::from(row % 4 == at));
        }
        let term = Effect {
            tested: usize::from(!within && !matches!(error, Groups))..predictors.ncols(),
            predictors: predictors.view(),
            error,
            scheme: Scheme::within(within.then_some(&strata)),
            absorbed: within,
        };
        let traces = |job: &Job| {
            let objects =
                Dissimilarities::Measured { values: values.view(), distance: Distance::Bray };
            let (products, _) = objects.products(job)?;
            let total = products.trace();
            Ok(Layout::new(&term, job)?.traces(products, total, job)?.0)
        };
        let draws = Draws::all(150);
        let all = run(|job| {
            Ok(resample(&traces(job)?, Histogram::default(), draws, job)?.into_distribution())
        });
        let regions = Vec::from_iter(all.iter().step_by(40).map(|own| Region::AtLeast(own.0)));
        let inside = |region: &Region| {
            all.iter().filter(|own| region.contains(own.0)).map(|own| own.1.to_f64() as u64).sum()
        };
        let expected: Vec<u64> = regions.iter().map(inside).collect();
        for settings in all_settings().into_iter().step_by(4) {
            let count =
                |job: &Job| Ok(resample(&traces(job)?, Counter::new(&regions), draws, job)?.counts);
            assert_eq!(run_with(settings, count), expected);
        }
    });
}
