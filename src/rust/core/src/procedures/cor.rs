//! Association between two ordered variables.

use super::ordinal::Ordinal;
use crate::base::checks::check_finite;
use crate::base::count::Count;
use crate::base::error::{Activity, Error, Result};
use crate::base::flaw::Flaw;
use crate::base::job::Job;
use crate::base::runs::runs_by;
use crate::contract::report::{Agreement, Report};
use crate::contract::request::{Method, Request};
use crate::counting::plan::Test;
use crate::data::crosstab::{Classified, Crosstab, Margin};
use crate::data::grid::Grid;
use crate::inference::interval::Inversion;
use crate::randomize::design::Design;
use crate::randomize::scheme::{Moves, Scheme};
use crate::statistics::comparison::Comparison;
use crate::statistics::correlation::{StudentizedConcordance, StudentizedProducts};
use crate::statistics::tables::centred::{Centred, ProductScale};
use crate::statistics::tables::measures::Measure;
use crate::statistics::tables::TableTest;

/// A coefficient of correlation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Correlation {
    /// Of the values. The statistic is t.
    Pearson,
    /// Of their midranks. The statistic is the sum of the squared differences of those.
    Spearman,
    /// One minus the sum of the absolute differences of the midranks, which is the statistic, over
    /// its null mean.
    Footrule,
    /// Kendall's tau-b. The statistic is S.
    Kendall,
}

impl Classified<'_> {
    /// Tests a correlation. Figures: its `estimate`; for the footrule its standard score `z`, if no
    /// P-value is asked for; and for the others `t` with its `df`.
    pub fn correlation(
        &self,
        correlation: Correlation,
        request: &Request,
        job: &Job,
    ) -> Result<Report> {
        if correlation == Correlation::Kendall {
            let report = self.ordinal((None, Ordinal::TauB), request, job)?;
            let estimate = report.figure("tau_b").map(|tau| ("estimate", tau));
            return Ok(report.with(estimate));
        }
        let table = self.crosstab()?;
        let margins = [&table.rows, &table.columns];
        let [x, y] = margins.map(|margin| {
            if correlation == Correlation::Pearson {
                margin.values.clone()
            } else {
                margin.midranks()
            }
        });
        check_finite(x.iter().chain(&y))?;
        if correlation == Correlation::Footrule {
            return footrule(&table, &x, &y, request, job);
        }
        let total = table.total as f64;
        let products = ProductScale::new(&table, [&x, &y]);
        let measure = products.measure(&table, margins.map(|own| (0..own.len()).collect()));
        let test = TableTest::new(&table, measure, Count::factorial(table.total));
        let ProductScale { variables: [a, b], step, .. } = products;

        let deviations = a.squares.sqrt() * b.squares.sqrt();
        let products = table.sum(|row, column, n| {
            n * (a.grid.whole[row] as f64 - a.mean) * (b.grid.whole[column] as f64 - b.mean)
        });
        let r = |change: f64| ((products + change * step) / deviations).clamp(-1.0, 1.0);
        let t = |r: f64| r * ((total - 2.0) / ((1.0 - r) * (1.0 + r))).sqrt();
        // This is MRBP with v = 2, and the two variables as blocks.
        let squares = table.sum(|row, column, n| n * (x[row] - y[column]).powi(2));
        let in_units = |products: f64| 2.0 * (products * a.grid.unit) * b.grid.unit;
        let statistic = |value: i128| match correlation {
            Correlation::Pearson => t(r(test.change(value))),
            _ => squares - in_units(test.change(value) * step),
        };
        let agreement =
            Agreement::new(squares / total, (squares + in_units(products)) / total, Vec::new());
        let blurred = a.grid.blurs(&x) || b.grid.blurs(&y);
        let report = Report { agreement: Some(agreement), ..test.report(request, statistic, job)? };
        // Ranks widen the interval by the factor of Bonett and Wright (2000).
        let widening = if correlation == Correlation::Pearson { 0.0 } else { r(0.0).powi(2) / 2.0 };
        let error = ((1.0 + widening) / (total - 3.0).max(0.0)).sqrt();
        Ok(report
            .with_approximate(Inversion::of(request).map(|own| own.fisher(r(0.0), error)))
            .with([("estimate", r(0.0)), ("t", t(r(0.0))), ("df", total - 2.0)])
            .blurred_if(blurred))
    }

    /// Tests a correlation over its own standard error, which is the statistic. Each row must be
    /// one object. Figures: its `estimate`.
    pub fn studentized_correlation(
        &self,
        correlation: Correlation,
        request: &Request,
        job: &Job,
    ) -> Result<Report> {
        if self.counts.is_some() || correlation == Correlation::Footrule {
            return Err(Error::Input(Flaw::NotStudentizable));
        }
        let plain =
            self.correlation(correlation, &Request { method: Method::Describe, ..*request }, job)?;
        let (moves, moved) = match self.given {
            Some((permutations, moved)) => (Moves::Given(permutations), moved),
            None => (Moves::Observations, 1),
        };
        let variables = [self.variable(1 - moved)?, self.variable(moved)?];
        let [(_, groups), (_, objects)] = &variables;
        let mut order = Vec::from_iter(0..groups.len() as u32);
        order.sort_by_key(|&row| (objects[row as usize], groups[row as usize]));
        let design = Design::under(groups, Scheme { strata: None, moves })?.reordered(&order);
        let report = if correlation == Correlation::Kendall {
            let mut places = vec![0; design.groups()];
            design.renumbered.iter().enumerate().for_each(|(place, &group)| places[group] = place);
            let ties = runs_by(&order, |&a, &b| objects[a as usize] == objects[b as usize]);
            StudentizedConcordance::new(places, &design.labels, ties.collect())
                .report(&design, request, job)?
        } else {
            let [x, y] = [0, 1].map(|variable| {
                let (margin, categories) = &variables[variable];
                let is_pearson = correlation == Correlation::Pearson;
                let values = if is_pearson { margin.values.clone() } else { margin.midranks() };
                let value = |&row: &u32| values[categories[row as usize] as usize];
                Grid::read(&Vec::from_iter(order.iter().map(value)))
            });
            StudentizedProducts::new([&x, &y], &design.labels).report(&design, request, job)?
        };
        let estimate = plain.figure("estimate").map(|estimate| ("estimate", estimate));
        let interval = match Inversion::of(request).zip(estimate) {
            Some((inversion, (_, r))) if correlation == Correlation::Pearson => {
                Some(inversion.fisher(r, error_of_fisher(&self.crosstab()?, r)))
            }
            _ => plain.interval,
        };
        Ok(report.with(estimate).with_approximate(interval).blurred_if(plain.blurred))
    }
}

/// The standard error of Fisher's z for a correlation `r`, by the jackknife, which assumes no shape
/// of distribution.
fn error_of_fisher(table: &Crosstab, r: f64) -> f64 {
    let ProductScale { variables: [a, b], .. } =
        ProductScale::new(table, [&table.rows.values, &table.columns.values]);
    let total = table.total as f64;
    let without = |row: usize, column: usize| {
        let standard = |own: &Centred, at: usize| {
            (own.grid.whole[at] as f64 - own.mean) * (total / (total - 1.0) / own.squares).sqrt()
        };
        let (x, y) = (standard(&a, row), standard(&b, column));
        ((r - x * y) / ((1.0 - x * x) * (1.0 - y * y)).sqrt()).atanh()
    };
    let mean = table.sum(|row, column, n| n * without(row, column)) / total;
    let squares = table.sum(|row, column, n| n * (without(row, column) - mean).powi(2));
    if squares.is_nan() {
        f64::INFINITY
    } else {
        (squares * (total - 1.0) / total).sqrt()
    }
}

/// This is MRBP with v = 1 on the ranks.
fn footrule(
    table: &Crosstab,
    x: &[f64],
    y: &[f64],
    request: &Request,
    job: &Job,
) -> Result<Report> {
    let total = table.total as f64;
    // Each gap between two ranks is crossed by the pairs with one member on each side of it.
    let masses = |ranks: &[f64], margin: &Margin, side: usize| {
        Vec::from_iter(ranks.iter().zip(&margin.totals).map(|(&rank, &n)| (rank, side, n)))
    };
    let mut points = [masses(x, &table.rows, 0), masses(y, &table.columns, 1)].concat();
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut below, mut twice_all) = ([0_i128; 2], 0);
    for pair in points.windows(2) {
        below[pair[0].1] += i128::from(pair[0].2);
        twice_all += (2.0 * (pair[1].0 - pair[0].0)) as i128
            * (i128::from(table.total) * (below[0] + below[1]) - 2 * below[0] * below[1]);
    }
    let expected = twice_all as f64 / 2.0 / total;

    let (first, second) = (x.to_vec(), y.to_vec());
    let closeness =
        move |row: usize, column: usize| -(2.0 * (first[row] - second[column]).abs()) as i64;
    let test = TableTest::new(
        table,
        Measure::linear(table, Box::new(closeness), 0.0, -2.0 * expected),
        Count::factorial(table.total),
    );
    let mut report = test.report(request, |value| -value as f64 / 2.0, job)?;
    let (observed, agreement) =
        (report.statistic, Agreement::new(report.statistic / total, expected / total, Vec::new()));
    if request.method == Method::Describe {
        let (_, variance) = linear_moments(
            &table.rows,
            &table.columns,
            |row, column| (x[row] - y[column]).abs(),
            job,
        )?;
        report = report.with([("z", (expected - observed) / variance.sqrt())]);
    }
    Ok(Report { agreement: Some(agreement.clone()), ..report }
        .with([("estimate", agreement.agreement)]))
}

/// The null mean and variance of the sum over the objects of the `weight` of their row and column.
pub(super) fn linear_moments(
    rows: &Margin,
    columns: &Margin,
    weight: impl Fn(usize, usize) -> f64,
    job: &Job,
) -> Result<(f64, f64)> {
    job.limits.check_work(Activity::Moments, 6.0 * rows.len() as f64 * columns.len() as f64)?;
    let total = rows.sum(|n| n);
    let average = |margin: &Margin, term: &dyn Fn(usize) -> f64| {
        margin.totals.iter().enumerate().map(|(index, &n)| n as f64 * term(index)).sum::<f64>()
            / total
    };
    let means = |own: &Margin, mean: &dyn Fn(usize) -> f64| {
        (0..own.len()).map(|index| job.check().map(|()| mean(index))).collect::<Result<Vec<f64>>>()
    };
    let of_rows = means(rows, &|row| average(columns, &|column| weight(row, column)))?;
    let of_columns = means(columns, &|column| average(rows, &|row| weight(row, column)))?;
    let mean = average(rows, &|row| of_rows[row]);
    let squares = means(rows, &|row| {
        average(columns, &|column| {
            (weight(row, column) - of_rows[row] - of_columns[column] + mean).powi(2)
        })
    })?;
    let variance = average(rows, &|row| squares[row]) * total * total / (total - 1.0).max(1.0);
    // If each weight is a row effect plus a column effect, the variance is 0 but for rounding
    // error.
    Ok((total * mean, if variance > 1e-26 * total * mean * mean { variance } else { 0.0 }))
}
