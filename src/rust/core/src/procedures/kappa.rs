//! Chance-corrected agreement among judges.

use ndarray::{Array2, ArrayView2};

use super::cor::linear_moments;
use crate::base::checks::check_finite;
use crate::base::count::Count;
use crate::base::divisors::greatest_common_divisor;
use crate::base::error::{Activity, Error, Result};
use crate::base::flaw::Flaw;
use crate::base::job::Job;
use crate::contract::report::{Agreement, Report};
use crate::contract::request::Request;
use crate::counting::plan::Test;
use crate::data::crosstab::{Classified, Margin};
use crate::data::grid::Grid;
use crate::inference::interval::Inversion;
use crate::randomize::design::Design;
use crate::statistics::comparison::Comparison;
use crate::statistics::ratings::{Rating, Ratings, Shuffled};
use crate::statistics::tables::judges::{agreement, Judges};
use crate::statistics::tables::measures::{Measure, ROOM};
use crate::statistics::tables::TableTest;

/// How much an object's ratings disagree.
#[derive(Clone, Copy, Debug)]
pub enum Disagreement<'a> {
    /// 1 for each two that differ.
    Unweighted,
    /// The absolute difference of each two, to this power.
    Power(i32),
    /// For each two, the entry of this matrix. The ratings are its row numbers, from 1.
    Matrix(ArrayView2<'a, f64>),
    /// 1 unless all are the same.
    Unanimous,
}

/// The judges' ratings on one shared list of categories.
struct Coded {
    margins: Vec<Margin>,
    /// A row for each row of the input, and a column for each judge.
    categories: Array2<usize>,
}

impl Classified<'_> {
    fn ratings(&self) -> Result<Coded> {
        let (rows, judges) = self.values.dim();
        check_finite(self.values.iter())?;
        self.variable(1)?;
        let stacked = Array2::from_shape_fn((rows * judges, 1), |(at, _)| {
            self.values[[at / judges, at % judges]]
        });
        let (all, category_of) =
            Classified { values: stacked.view(), counts: None, given: None }.variable(0)?;
        let categories = Array2::from_shape_fn((rows, judges), |(row, judge)| {
            category_of[row * judges + judge] as usize
        });
        let mut margins = vec![Margin { totals: vec![0; all.len()], ..all }; judges];
        categories.indexed_iter().for_each(|((row, judge), &category)| {
            margins[judge].totals[category] += self.count(row)
        });
        Ok(Coded { margins, categories })
    }

    /// Tests kappa, which is the statistic, with a variable for each judge.
    ///
    /// Figures: its exact null `variance`, and for two judges the `step` between its possible
    /// values.
    pub fn kappa(
        &self,
        disagreement: Disagreement,
        request: &Request,
        job: &Job,
    ) -> Result<Report> {
        let Coded { margins, categories } = self.ratings()?;
        let (judges, total) = (margins.len(), margins[0].sum(|n| n));
        let unanimous = matches!(disagreement, Disagreement::Unanimous) && judges > 2;
        let comparisons = if unanimous { 1.0 } else { (judges * (judges - 1) / 2) as f64 };
        let (weights, unit, error) =
            disagreement.weights(&margins[0].values, ROOM / (total.min(1e6) * comparisons), job)?;
        let (mut expected, mut variance) =
            if unanimous { unanimous_moments(&margins) } else { (0.0, 0.0) };
        // The sums for different pairs of judges are uncorrelated.
        for (first, second) in
            (1..judges).flat_map(|b| (0..b).map(move |a| (a, b))).filter(|_| !unanimous)
        {
            let own = linear_moments(
                &margins[first],
                &margins[second],
                |a, b| weights[[a, b]] as f64,
                job,
            )?;
            (expected, variance) = (expected + own.0, variance + own.1);
        }
        let error_of_kappa = request.confidence.map(|_| {
            let rating = |(judge, &category): (usize, &usize)| Rating { judge, category };
            let object = |(row, own): (usize, ndarray::ArrayView1<usize>)| {
                (own.iter().enumerate().map(rating).collect(), self.count(row) as f64)
            };
            let objects = categories.outer_iter().enumerate().map(object).collect();
            let ratings = Ratings::new(objects, judges, weights.mapv(|weight| weight as f64));
            if unanimous {
                ratings.error_of_unanimity()
            } else {
                ratings.standard_error()
            }
        });
        let kappa = |value: i128| 1.0 + value as f64 / expected;
        let mut step = None;
        let report = if judges == 2 {
            let table = self.crosstab()?;
            let used = |margin: &Margin| {
                Vec::from_iter((0..margin.len()).filter(|&category| margin.totals[category] > 0))
            };
            let (rows, columns) = (used(&margins[0]), used(&margins[1]));
            // Every table is reached by exchanges, each of which changes the sum by a mix of these.
            let exchange = |row: usize, column: usize| {
                let weight = |row: usize, column: usize| i128::from(weights[[row, column]]);
                let (first, other) = (rows[0], columns[0]);
                weight(row, column) + weight(first, other)
                    - weight(row, other)
                    - weight(first, column)
            };
            let changes = rows.iter().flat_map(|&row| columns.iter().map(move |&own| (row, own)));
            let changes = changes.map(|(row, column)| exchange(row, column).unsigned_abs());
            step = Some(("step", changes.fold(0, greatest_common_divisor) as f64 / expected));
            let closeness =
                Box::new(move |row: usize, column: usize| -weights[[rows[row], columns[column]]]);
            TableTest::new(
                &table,
                Measure::linear(&table, closeness, error, -expected),
                Count::factorial(table.total),
            )
            .report(request, kappa, job)?
        } else if self.given.is_some() {
            return Err(Error::Input(Flaw::UnsuitedScheme));
        } else {
            let weights = (!unanimous).then_some(weights);
            let of_row = |(row, ratings): (usize, ndarray::ArrayView1<usize>)| {
                i128::from(agreement(weights.as_ref(), &ratings.to_vec()))
                    * i128::from(self.count(row))
            };
            let observed = categories.outer_iter().enumerate().map(of_row).sum();
            Judges {
                margins,
                weights,
                slack: 4.0 * error * total * comparisons,
                observed,
                centre: -expected,
            }
            .report(request, kappa, job)?
        };
        let mean_delta = expected * unit / (total * comparisons);
        let delta = if expected > 0.0 { (1.0 - report.statistic) * mean_delta } else { 0.0 };
        let report = with_interval(report, error_of_kappa, request);
        Ok(Report { agreement: Some(Agreement::new(delta, mean_delta, Vec::new())), ..report }
            .with([("variance", variance / expected / expected)])
            .with(step))
    }

    /// Tests kappa, which is the statistic, when some ratings are NaN because they are missing.
    /// Each row must be one object.
    pub fn kappa_with_gaps(
        &self,
        disagreement: Disagreement,
        request: &Request,
        job: &Job,
    ) -> Result<Report> {
        let given = Vec::from_iter(self.values.indexed_iter().filter(|(_, own)| !own.is_nan()));
        let stacked = Array2::from_shape_fn((given.len(), 1), |(at, _)| *given[at].1);
        check_finite(stacked.iter())?;
        let (all, category_of) =
            Classified { values: stacked.view(), counts: None, given: None }.variable(0)?;
        let mut objects = vec![(Vec::new(), 1.0); self.values.nrows()];
        for (&((row, judge), _), category) in given.iter().zip(category_of) {
            objects[row].0.push(Rating { judge, category: category as usize });
        }
        objects.sort_by(|a, b| a.0.cmp(&b.0));
        let each = objects.iter().flat_map(|object| &object.0);
        let (groups, judges): (Vec<u32>, Vec<u32>) =
            each.map(|own| (own.category as u32, own.judge as u32)).unzip();
        let design = Design::new(&groups, Some(&judges))?;
        let mut categories = vec![0; design.groups()];
        design.renumbered.iter().enumerate().for_each(|(own, &label)| categories[label] = own);
        let weights = disagreement.weights(&all.values, ROOM, job)?.0.mapv(|weight| weight as f64);
        let ratings = &Ratings::new(objects, self.values.ncols(), weights);
        let report = Shuffled { ratings, categories }.report(&design, request, job)?;
        Ok(with_interval(report, request.confidence.map(|_| ratings.standard_error()), request))
    }
}

fn with_interval(report: Report, error: Option<f64>, request: &Request) -> Report {
    let range = [report.statistic.min(-1.0), 1.0];
    let wald =
        |(inversion, error): (Inversion, f64)| inversion.wald(report.statistic, error, range);
    let interval = Inversion::of(request).zip(error).map(wald);
    report.with_approximate(interval)
}

impl Disagreement<'_> {
    /// Whole weights of at most `largest` between the categories with these `values`, their unit
    /// and their error.
    fn weights(&self, values: &[f64], largest: f64, job: &Job) -> Result<(Array2<i64>, f64, f64)> {
        let count = values.len();
        job.limits.check_memory(Activity::Distances, 32.0 * count as f64 * count as f64)?;
        let scale = Grid::read(values).within(f64::INFINITY);
        let (weights, unit, noise) = match *self {
            Self::Unweighted | Self::Unanimous => {
                (Array2::from_shape_fn((count, count), |(a, b)| f64::from(a != b)), 1.0, 0.0)
            }
            Self::Power(power) => {
                let span = scale.extremes().1.max(1) as f64;
                let gap = |(a, b): (usize, usize)| {
                    ((scale.whole[a] - scale.whole[b]).abs() as f64).powi(power)
                };
                (
                    Array2::from_shape_fn((count, count), gap),
                    scale.unit.powi(power),
                    2.0 * f64::from(power) * scale.error * span.powi(power - 1),
                )
            }
            Self::Matrix(matrix) => {
                let entry = |(a, b): (usize, usize)| {
                    matrix
                        .get([
                            (values[a] as usize).wrapping_sub(1),
                            (values[b] as usize).wrapping_sub(1),
                        ])
                        .copied()
                };
                (
                    Array2::from_shape_fn((count, count), |at| entry(at).unwrap_or(f64::NAN)),
                    1.0,
                    0.0,
                )
            }
        };
        if weights.iter().any(|weight| !weight.is_finite() || *weight < 0.0) {
            return Err(Error::Input(Flaw::BadWeights));
        }
        // The 0 fixes the origin.
        let mut grid = Grid::read(&Vec::from_iter(weights.iter().copied().chain([0.0])));
        grid.error += noise / grid.unit;
        let grid = grid.on_any_lattice().within(largest);
        Ok((
            Array2::from_shape_fn((count, count), |(a, b)| grid.whole[a * count + b]),
            unit * grid.unit,
            grid.error,
        ))
    }
}

/// The null mean and variance of the number of objects on which the judges are not unanimous.
fn unanimous_moments(margins: &[Margin]) -> (f64, f64) {
    let (total, categories) = (margins[0].sum(|n| n), 0..margins[0].len());
    let chance = |category: usize| {
        margins.iter().map(|margin| margin.totals[category] as f64 / total).product::<f64>()
    };
    let unanimous: f64 = categories.clone().map(chance).sum();
    // Given that one object is unanimous, each judge has one rating fewer for another.
    let log_scarcity = margins.len() as f64 * (-total.recip()).ln_1p();
    let log_same = |category: usize| {
        margins
            .iter()
            .map(|margin| (-(margin.totals[category].max(1) as f64).recip()).ln_1p())
            .sum::<f64>()
    };
    let same: f64 =
        categories.map(|category| chance(category).powi(2) * log_same(category).exp_m1()).sum();
    let covariance =
        unanimous * unanimous * (-log_scarcity).exp_m1() + same * (-log_scarcity).exp();
    let variance = total * unanimous * (1.0 - unanimous)
        + if total > 1.0 { total * (total - 1.0) * covariance } else { 0.0 };
    (total * (1.0 - unanimous), variance.max(0.0))
}
