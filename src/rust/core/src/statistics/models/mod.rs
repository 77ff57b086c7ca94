//! Linear models: their fits, tests of their terms, and a random intercept.

pub(crate) mod columns;
mod distances;
pub(crate) mod fit;
mod intercepts;
pub(crate) mod layout;
mod likelihood;
pub(crate) mod nested;
mod origins;
pub(crate) mod prepare;
mod projection;
mod quantiles;
mod refit;
mod refitted;
mod sandwich;
mod signs;
mod simplex;
mod spatial;
pub(crate) mod term;
#[cfg(test)]
mod tests;
pub(crate) mod variance;

use std::cmp::Ordering;
use std::ops::Range;

use ndarray::ArrayView2;

use crate::base::checks::{check_finite, check_shape};
use crate::base::doubles::upper_median;
use crate::base::error::{Activity, Error, Result};
use crate::base::flaw::Flaw;
use crate::base::job::Job;
use crate::base::runs::runs_by;
use crate::data::algebra::Basis;
use crate::data::grid::as_multiples;
use crate::randomize::design::Design;
use crate::randomize::scheme::Scheme;

/// Responses, and the columns that are to explain them. Both have a row for each observation.
#[derive(Clone, Copy, Debug)]
pub struct Model<'a> {
    /// The model matrix. A column that depends on earlier ones is left out.
    pub predictors: ArrayView2<'a, f64>,
    /// One or more responses.
    pub responses: ArrayView2<'a, f64>,
}

/// A model with its rows sorted, so that nothing depends on their order, and with decimals as whole
/// numbers, so that residuals which tie on paper do so here.
#[derive(Clone)]
pub(crate) struct Sorted {
    /// Where each row came from.
    pub order: Vec<usize>,
    pub columns: Vec<Vec<f64>>,
    pub column_units: Vec<f64>,
    /// The multiples of earlier columns that were taken from columns far from zero.
    moves: Vec<origins::Move>,
    pub responses: Vec<Vec<f64>>,
    pub unit: f64,
    /// The number of effects that have been taken from the responses, and have no column.
    absorbed: usize,
    /// The typical gap between neighbouring values of the first response.
    step: f64,
    /// The amount by which pulling in wild responses has lowered the loss of every fit.
    spared: f64,
}

impl Sorted {
    /// `labels` order the rows that are otherwise equal.
    pub fn new(model: &Model, labels: Option<&[u32]>, job: &Job) -> Result<Self> {
        let (rows, width) = model.predictors.dim();
        check_shape(model.responses.nrows(), rows)?;
        check_shape(labels.map_or(rows, <[u32]>::len), rows)?;
        check_finite(model.predictors.iter().chain(model.responses.iter()))?;
        if model.responses.is_empty() {
            return Err(Error::Input(Flaw::NoData));
        }
        job.limits
            .check_work(Activity::Fit, 4.0 * (rows * width) as f64 * width.min(rows) as f64)?;
        job.limits.check_memory(
            Activity::Fit,
            32.0 * (rows * (width + model.responses.ncols())) as f64,
        )?;
        let mut order: Vec<usize> = (0..rows).collect();
        order.sort_by(|&a, &b| {
            let by = |matrix: &ArrayView2<f64>| {
                matrix.row(a).iter().partial_cmp(matrix.row(b)).unwrap_or(Ordering::Equal)
            };
            by(&model.responses)
                .then_with(|| by(&model.predictors))
                .then_with(|| labels.map(|l| l[a]).cmp(&labels.map(|l| l[b])))
        });
        let sorted = |matrix: &ArrayView2<f64>, column: usize| {
            Vec::from_iter(order.iter().map(|&row| matrix[[row, column]]))
        };
        let (mut columns, column_units): (Vec<_>, _) = job
            .map(width, |column| Ok(as_multiples(sorted(&model.predictors, column))))?
            .into_iter()
            .unzip();
        let (responses, unit) = as_multiples(
            (0..model.responses.ncols())
                .flat_map(|column| sorted(&model.responses, column))
                .collect(),
        );
        Ok(Self {
            moves: origins::move_near_zero(&mut columns, job)?,
            columns,
            column_units,
            step: typical_gap(&responses[..rows]),
            spared: 0.0,
            responses: responses.chunks(rows).map(<[f64]>::to_vec).collect(),
            unit,
            absorbed: 0,
            order,
        })
    }

    /// A coefficient of the last column, in the units of the data.
    pub fn in_data_units(&self, coefficient: f64) -> f64 {
        coefficient * self.unit / self.column_units[self.columns.len() - 1]
    }

    fn labels(&self, labels: &[u32]) -> Vec<u32> {
        self.order.iter().map(|&row| labels[row]).collect()
    }

    /// A group for each set of rows that agree in every column, and in any of the caller's
    /// `labels`.
    fn alike(&self, labels: Option<&[u32]>) -> Vec<u32> {
        let row = |row: usize| {
            let label = labels.map(|labels| f64::from(labels[self.order[row]]));
            self.columns.iter().map(move |column| column[row]).chain(label)
        };
        let rows = self.order.len();
        let (mut order, mut groups) = (Vec::from_iter(0..rows), vec![0; rows]);
        order.sort_by(|&a, &b| row(a).partial_cmp(row(b)).unwrap_or(Ordering::Equal));
        for (group, run) in (0..).zip(runs_by(&order, |&a, &b| row(a).eq(row(b)))) {
            order[run].iter().for_each(|&row| groups[row] = group);
        }
        groups
    }

    /// The design of the sorted rows, which are in `groups`. The `scheme` is of the caller's rows.
    fn design(&self, groups: &[u32], scheme: Scheme) -> Result<Design> {
        let mut unsorted = vec![0; groups.len()];
        self.order.iter().zip(groups).for_each(|(&row, &group)| unsorted[row] = group);
        let order = Vec::from_iter(self.order.iter().map(|&row| row as u32));
        Ok(Design::under(&unsorted, scheme)?.reordered(&order))
    }

    /// The basis of the first `count` columns, and which of them are in it.
    pub fn basis(&self, count: usize, job: &Job) -> Result<(Basis, Vec<usize>)> {
        let (mut basis, mut kept) = (Basis::default(), Vec::new());
        for (index, column) in self.columns[..count].iter().enumerate() {
            job.check()?;
            kept.extend(basis.extend(column.clone()).then_some(index));
        }
        Ok((basis, kept))
    }
}

/// The median, over some `sorted` values, of the gap to the nearest different one; 1 if none is.
fn typical_gap(sorted: &[f64]) -> f64 {
    let gap = |run: Range<usize>| {
        let neighbours = run.start.checked_sub(1).into_iter().chain([run.end]);
        let gaps = neighbours.filter_map(|at| Some((sorted.get(at)? - sorted[run.start]).abs()));
        std::iter::repeat(gaps.reduce(f64::min).unwrap_or(1.0)).take(run.len())
    };
    upper_median(&mut Vec::from_iter(runs_by(sorted, |a, b| a == b).flat_map(gap)))
}
