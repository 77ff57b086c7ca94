//! The fits against a search of all vertices, and their tests against plain enumeration.

use ndarray::{s, Array2, Axis};
use rand::Rng;

use super::intercepts;
use crate::data::algebra::Basis;
use crate::randomize::design::Design;
use crate::testing::*;
use crate::*;

fn random_model(
    random: &mut Random,
    rows: usize,
    width: usize,
    responses: usize,
) -> [Array2<f64>; 2] {
    let levels = pick(random, &[2, 3, 1000]);
    let design = Array2::from_shape_fn((rows, width), |(_, column)| {
        if column == 0 {
            1.0
        } else {
            f64::from(random.random_range(0..levels))
        }
    });
    [
        design,
        Array2::from_shape_fn((rows, responses), |_| {
            f64::from(random.random_range(0..levels + 1)) / 10.0
        }),
    ]
}

fn fit(design: &Array2<f64>, responses: &Array2<f64>, loss: Loss) -> Fit {
    run(|job| Model { predictors: design.view(), responses: responses.view() }.fit(loss, job))
}

/// The residuals of each fit that passes through as many rows as there are columns.
fn vertices(design: &Array2<f64>, responses: &Array2<f64>) -> Vec<Array2<f64>> {
    let vertex = |mask: u32| {
        let rows: Vec<usize> = (0..design.nrows()).filter(|row| mask >> row & 1 == 1).collect();
        let mut basis = Basis::default();
        design
            .columns()
            .into_iter()
            .all(|column| basis.extend(column.select(Axis(0), &rows).to_vec()))
            .then(|| {
                let coefficients = basis.coefficients(
                    basis.remove(&mut Vec::from_iter(rows.iter().map(|&row| responses[[row, 0]]))),
                );
                responses - &design.dot(&ndarray::Array1::from(coefficients)).insert_axis(Axis(1))
            })
    };
    (0..1_u32 << design.nrows())
        .filter(|mask| mask.count_ones() as usize == design.ncols())
        .filter_map(vertex)
        .collect()
}

#[test]
fn the_simplex_finds_the_best_vertex_and_knows_if_it_is_alone() {
    for_seeds(400, |random| {
        let (rows, width) = (random.random_range(4..11), random.random_range(1..5));
        let [design, responses] = random_model(random, rows, width, 1);
        let tau = pick(random, &[0.5, 0.5, 0.25, 0.8]);
        let loss = if tau == 0.5 { Loss::Absolute } else { Loss::Quantile(tau) };
        let (found, all) = (fit(&design, &responses, loss), vertices(&design, &responses));
        let sum = |residuals: &Array2<f64>| residuals.mapv(f64::abs).sum();
        let cost = |residuals: &Array2<f64>| {
            residuals.mapv(|r| 2.0 * r * if r > 0.0 { tau } else { tau - 1.0 }).sum()
        };
        if let Some(least) = all.iter().map(cost).reduce(f64::min) {
            assert!((found.objective - least).abs() < 1e-8);
            let mut optima = all.iter().filter(|vertex| cost(vertex) < least + 1e-8);
            assert_eq!(found.unique, optima.all(|vertex| sum(&(vertex - &found.residuals)) < 1e-6));
            assert!(
                sum(&(&responses - &design.dot(&found.coefficients) - &found.residuals)) < 1e-8
            );
        }
    });
}

/// Responses along one line have the lengths of a single response.
#[test]
fn distances_along_a_line_are_absolute_deviations() {
    for_seeds(100, |random| {
        let (rows, width) = (random.random_range(4..30), random.random_range(1..4));
        let [design, responses] = random_model(random, rows, width, 1);
        let single = fit(&design, &responses, Loss::Absolute);
        let double = fit(&design, &responses.dot(&ndarray::array![[0.6, 0.8]]), Loss::Absolute);
        assert!((double.objective - single.objective).abs() <= 1e-9 * single.objective);
        assert!(double.unique || !single.unique);
    });
}

#[test]
fn no_nudge_lowers_a_sum_of_distances() {
    for_seeds(60, |random| {
        let (rows, width) = (random.random_range(5..20), random.random_range(1..4));
        let [design, responses] = random_model(random, rows, width, 3);
        let found = fit(&design, &responses, Loss::Absolute);
        for _ in 0..50 {
            let nudge = Array2::from_shape_fn((width, 3), |_| random.random_range(-1e-5..1e-5));
            let moved = &found.residuals + &design.dot(&nudge);
            assert!(
                moved.rows().into_iter().map(|row| row.dot(&row).sqrt()).sum::<f64>()
                    >= found.objective * (1.0 - 1e-10)
            );
        }
    });
}

#[test]
fn both_schemes_count_what_refitting_every_order_gives() {
    for_seeds(16, |random| {
        let (loss, permuted) = (
            pick(random, &[Loss::Absolute, Loss::Squared]),
            pick(random, &[Permuted::Residuals, Permuted::Term]),
        );
        let [design, responses] = random_model(random, 5, 3, 1);
        let (others, tested) =
            (design.slice(s![.., ..2]).to_owned(), design.slice(s![.., 2..]).to_owned());
        let (residuals, tested) = (
            fit(&others, &responses, loss).residuals,
            fit(&others, &tested, Loss::Squared).residuals,
        );
        let share_left = |order: &Vec<u32>| {
            let moved = |values: &Array2<f64>| {
                values.select(Axis(0), &Vec::from_iter(order.iter().map(|&row| row as usize)))
            };
            let (responses, tested) = if permuted == Permuted::Term {
                (responses.clone(), moved(&tested))
            } else {
                (moved(&residuals), tested.clone())
            };
            let full = ndarray::concatenate![Axis(1), others, tested];
            let reduced = fit(&others, &responses, loss).objective;
            if reduced < 1e-12 {
                1.0
            } else {
                fit(&full, &responses, loss).objective / reduced
            }
        };
        let null: Vec<f64> =
            all_labellings(&[0, 1, 2, 3, 4], &[0; 5]).iter().map(share_left).collect();
        let expected =
            null.iter().filter(|&&share| share <= null[0] + 1e-10).count() as f64 / 120.0;
        let (model, term) = (
            Model { predictors: design.view(), responses: responses.view() },
            Term::last(loss, permuted),
        );
        let report =
            run(|job| model.test_term(&term, None, &Method::Count(Counting::Exact).into(), job));
        assert_close(report.tally().unwrap().p_value, expected, 1e-12);
    });
}

#[test]
fn absorbed_levels_reach_the_loss_of_a_column_for_each() {
    for_seeds(600, |random| {
        let (count, width) = (random.random_range(1..25), random.random_range(0..5));
        let strata =
            Vec::from_iter((0..count).flat_map(|own| vec![own; random.random_range(1..7)]));
        let (rows, spread) = (strata.len(), pick(random, &[2, 3, 6, 1000]));
        let mut column =
            || Vec::from_iter((0..rows).map(|_| f64::from(random.random_range(0..spread))));
        let responses = column();
        let (dense, own) = absorbed_bases(&strata, std::iter::repeat_with(column).take(width));
        let design = Design::new(&vec![0; rows], Some(&strata)).unwrap();
        let tolerance = 1e-13 * f64::from(spread);
        let loss = pick(random, &[Loss::Absolute, Loss::Quantile(0.25), Loss::Quantile(0.9)]);
        let (found, expected) = run(|job| {
            let problem = (&own, &loss.tilts(rows)[..]);
            let found =
                intercepts::solve(problem, &design.strata, responses.clone(), tolerance, job)?;
            Ok((loss.of(&[found.0]), loss.least(&dense, vec![responses.clone()], tolerance, job)?))
        });
        assert!((found - expected).abs() <= 1e-11 * (1.0 + expected), "{found} and {expected}");
    });
}
