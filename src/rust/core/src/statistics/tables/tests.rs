//! Every test of a table against plain enumeration of the pairings, and its draws against that.

use ndarray::Array2;
use rand::Rng;

use crate::procedures::tests::{midranks, p_value, TIE};
use crate::testing::*;
use crate::*;

type Run<'a> = &'a (dyn Fn(&Classified, &Request, &Job) -> Result<Report> + Sync);

fn cell_sum(x: &[f64], y: &[f64], term: impl Fn(f64, f64, f64) -> f64) -> f64 {
    let count =
        |same: &dyn Fn(usize) -> bool| (0..x.len()).filter(|&other| same(other)).count() as f64;
    let share = |at: usize| {
        let cell = count(&|other| x[other] == x[at] && y[other] == y[at]);
        term(cell, count(&|other| x[other] == x[at]), count(&|other| y[other] == y[at])) / cell
    };
    (0..x.len()).map(share).sum()
}

fn object_sum(x: &[f64], y: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    x.iter().zip(y).map(|(&x, &y)| term(x, y)).sum()
}

fn kendall(x: &[f64], y: &[f64]) -> f64 {
    let sign = |gap: f64| if gap.abs() < TIE { 0.0 } else { gap.signum() };
    (0..x.len()).map(|a| (0..a).map(|b| sign(x[a] - x[b]) * sign(y[a] - y[b])).sum::<f64>()).sum()
}

/// Checks the exact P-value, and that resampling comes within 4.5 standard errors of it.
#[track_caller]
fn check(data: &Classified, rule: Rule, test: Run, expected: f64) {
    let p_value = |counting| {
        run(|job| test(data, &Request { rule, ..Method::Count(counting).into() }, job))
            .tally()
            .unwrap()
            .p_value
    };
    assert_close(p_value(Counting::Exact), expected, 1e-12);
    assert!(
        (p_value(Counting::Resample(Draws::all(4000))) - expected).abs()
            <= 4.5 * (2.0 * expected / 4000.0).sqrt() + 1e-3
    );
}

#[test]
fn tests_of_two_variables_follow_their_definitions() {
    for_seeds(120, |random| {
        let (count, rule) = (random.random_range(2..8), random_rule(random));
        let (x, y) = (random_values(random, count), random_values(random, count));
        let values = Array2::from_shape_fn((count, 2), |(row, column)| [&x, &y][column][row]);
        let data = Classified { values: values.view(), counts: None, given: None };
        let orders = all_labellings(&Vec::from_iter(0..count as u32), &vec![0; count]);
        let enumerate = |rule: Rule, statistic: &dyn Fn(&[f64], &[f64]) -> f64| {
            let null = orders.iter().map(|order| {
                statistic(&x, &Vec::from_iter(order.iter().map(|&at| y[at as usize])))
            });
            p_value(statistic(&x, &y), &Vec::from_iter(null), None, rule)
        };
        let (upper, two_sided) = (
            Rule { alternative: Alternative::Greater, ..rule },
            Rule { alternative: Alternative::Absolute, ..rule },
        );
        let by_cells = |test: Run, term: fn(f64, f64, f64) -> f64| {
            check(&data, two_sided, test, enumerate(upper, &|x, y| cell_sum(x, y, term)))
        };
        by_cells(&|d, r, job| d.fisher(r, job), |n, _, _| {
            (1..=n as u32).map(|k| f64::from(k).ln()).sum()
        });
        by_cells(&|d, r, job| d.chi_squared(r, job), |n, row, column| n * n / (row * column));
        by_cells(&|d, r, job| d.goodman_kruskal(false, r, job), |n, _, column| n * n / column);
        by_cells(&|d, r, job| d.goodman_kruskal(true, r, job), |n, row, _| n * n / row);
        check(
            &data,
            rule,
            &|d, r, job| d.rand(r, job),
            enumerate(rule, &|x, y| cell_sum(x, y, |n, _, _| n * n)),
        );

        let directed = |test: Run, statistic: &dyn Fn(&[f64], &[f64]) -> f64| {
            check(&data, rule, test, enumerate(rule, statistic))
        };
        let on_ranks = |term: fn(f64, f64) -> f64| {
            move |x: &[f64], y: &[f64]| object_sum(&midranks(x), &midranks(y), term)
        };
        directed(&|d, r, job| d.ordinal((None, crate::Ordinal::TauB), r, job), &kendall);
        directed(&|d, r, job| d.correlation(Correlation::Pearson, r, job), &|x, y| {
            object_sum(x, y, |x, y| x * y)
        });
        directed(
            &|d, r, job| d.correlation(Correlation::Spearman, r, job),
            &on_ranks(|x, y| x * y),
        );
        directed(
            &|d, r, job| d.correlation(Correlation::Footrule, r, job),
            &on_ranks(|x, y| -(x - y).abs()),
        );
        directed(&|d, r, job| d.kappa(Disagreement::Unweighted, r, job), &|x, y| {
            object_sum(x, y, |x, y| f64::from((x - y).abs() < TIE))
        });
        directed(&|d, r, job| d.kappa(Disagreement::Power(1), r, job), &|x, y| {
            object_sum(x, y, |x, y| -(x - y).abs())
        });
    });
}

#[test]
fn kappa_for_three_judges_follows_its_definition() {
    for_seeds(30, |random| {
        let (count, rule) = (random.random_range(2..6), random_rule(random));
        let values = Array2::from_shape_fn((count, 3), |_| f64::from(random.random_range(1..4)));
        let data = Classified { values: values.view(), counts: None, given: None };
        let orders = all_labellings(&Vec::from_iter(0..count as u32), &vec![0; count]);
        let quadratic: fn(f64, f64, f64) -> f64 =
            |a, b, c| (a - b).powi(2) + (a - c).powi(2) + (b - c).powi(2);
        for (disagreement, term) in [
            (Disagreement::Power(2), quadratic),
            (Disagreement::Unanimous, |a, b, c| f64::from(a != b || a != c)),
        ] {
            let total = |second: &Vec<u32>, third: &Vec<u32>| -> f64 {
                (0..count)
                    .map(|at| {
                        -term(
                            values[[at, 0]],
                            values[[second[at] as usize, 1]],
                            values[[third[at] as usize, 2]],
                        )
                    })
                    .sum()
            };
            let null: Vec<f64> = orders
                .iter()
                .flat_map(|second| orders.iter().map(|third| total(second, third)))
                .collect();
            check(
                &data,
                rule,
                &|d, r, job| d.kappa(disagreement, r, job),
                p_value(null[0], &null, None, rule),
            );
            let mean = null.iter().sum::<f64>() / null.len() as f64;
            let variance =
                null.iter().map(|x| (x / mean - 1.0).powi(2)).sum::<f64>() / null.len() as f64;
            let report = run(|job| data.kappa(disagreement, &Method::Describe.into(), job));
            assert!(mean == 0.0 || (report.figure("variance").unwrap() - variance).abs() < 1e-12);
        }
    });
}

/// These tables are dealt in lanes, or drawn cell by cell.
#[test]
fn drawn_tables_agree_with_the_networks() {
    for_seeds(12, |random| {
        let (shape, rule) =
            (pick(random, &[[2, 2, 1], [3, 3, 1], [2, 4, 1], [2, 2, 2]]), random_rule(random));
        let cells = shape.iter().product::<usize>();
        let category = |(cell, variable): (usize, usize)| {
            (cell / shape[..variable].iter().product::<usize>() % shape[variable]) as f64
        };
        let values = Array2::from_shape_fn((cells, 1 + shape[2]), category);
        let least = if cells == 4 { 400 } else { 3 };
        let counts: Vec<f64> =
            (0..cells).map(|_| random.random_range(least..least + 12).into()).collect();
        let data = Classified { values: values.view(), counts: Some(&counts), given: None };
        let tests: [Run; 3] = [
            &|d, r, job| d.kappa(Disagreement::Power(1), r, job),
            &|d, r, job| d.ordinal((None, crate::Ordinal::TauB), r, job),
            &|d, r, job| d.chi_squared(r, job),
        ];
        for test in tests {
            let exact = run(|job| {
                test(&data, &Request { rule, ..Method::Count(Counting::Exact).into() }, job)
            });
            check(&data, rule, test, exact.tally().unwrap().p_value);
        }
    });
}

/// A whole distribution uses no bounds, so it checks those that prune a count.
#[test]
fn pruned_counts_agree_with_whole_distributions() {
    for_seeds(40, |random| {
        let (rows, columns) = (random.random_range(2..4), random.random_range(3..6));
        let values = Array2::from_shape_fn((rows * columns, 2), |(cell, side)| {
            [cell % rows, cell / rows][side] as f64
        });
        let counts: Vec<f64> =
            (0..rows * columns).map(|_| random.random_range(1..5).into()).collect();
        let data = Classified { values: values.view(), counts: Some(&counts), given: None };
        let tests: [Run; 4] = [
            &|d, r, job| d.fisher(r, job),
            &|d, r, job| d.chi_squared(r, job),
            &|d, r, job| d.goodman_kruskal(true, r, job),
            &|d, r, job| d.rand(r, job),
        ];
        let rule = Rule { alternative: Alternative::Absolute, mid_p: false };
        for test in tests {
            let report =
                |method: Method| run(|job| test(&data, &Request { rule, ..method.into() }, job));
            let Evidence::Distribution(outcomes) =
                report(Method::Tabulate(Counting::Exact)).evidence
            else {
                panic!("no distribution")
            };
            let expected = outcomes
                .iter()
                .filter(|outcome| outcome.extreme)
                .map(|outcome| outcome.probability)
                .sum();
            assert_close(
                report(Method::Count(Counting::Exact)).tally().unwrap().p_value,
                expected,
                1e-10,
            );
        }
    });
}
