//! Turns one column of the data into the residuals that are permuted.

use ndarray::ArrayView2;

use crate::base::error::{Error, Result};
use crate::base::flaw::Flaw;
use crate::data::algebra::{add_scaled, dot, Basis};
use crate::data::decimal::{decimal_exponent, DecimalStep};
use crate::data::grid::binary_unit;
use crate::statistics::models::layout::{remove, Layout, Mixture};

/// Residuals that are less than this part of the values' own spread are rounding error.
const NOTHING: f64 = 1e-11;

/// Many responses, and how the rows of a model come from theirs.
#[derive(Clone, Copy, Debug)]
pub struct Responses<'a> {
    /// A column for each response. NaN is a missing value.
    pub values: ArrayView2<'a, f64>,
    /// The row of each object.
    pub rows: &'a [u32],
    /// `None` if each object is a row of the model.
    pub mixture: Option<Mixture<'a>>,
}

/// One response, ready to be permuted.
#[derive(Clone, Default)]
pub(super) struct Column {
    /// Those of the model without the term, with a sum of squares of 1, and 0 for a missing value.
    /// Empty if there is nothing to test.
    pub residuals: Vec<f64>,
    /// 1 for each value that is present, and 0 for the others. Empty if none is missing.
    pub present: Vec<f64>,
    /// The mean, or the term's coefficient; NaN if it has none.
    pub estimate: f64,
}

pub(super) struct Reader<'a> {
    pub responses: Responses<'a>,
    /// `None` if the responses are tested against 0.
    pub layout: Option<&'a Layout<'a>>,
    /// The columns of its basis that are not the term's.
    pub others: Vec<Vec<f64>>,
    pub rows: usize,
}

impl Reader<'_> {
    fn values(&self, index: usize) -> Vec<f64> {
        let column = self.responses.values.column(index);
        self.responses.rows.iter().map(|&row| column[row as usize]).collect()
    }

    /// The power of ten of which all of a response's values are multiples, if there is one.
    pub fn exponent(&self, index: usize) -> Result<Option<i16>> {
        let mut values = self.values(index);
        values.retain(|value| !value.is_nan());
        if values.iter().any(|value| value.is_infinite()) {
            return Err(Error::Input(Flaw::NotFinite));
        }
        Ok(decimal_exponent(&values).map(|exponent| exponent as i16))
    }

    pub fn read(&self, index: usize, exponent: Option<i16>) -> Column {
        let mut values = self.values(index);
        let step = exponent.map(|exponent| DecimalStep::new(exponent.into()));
        let unit = step.map_or_else(|| binary_unit(&values), |step| step.value(1.0));
        match step {
            Some(_) if unit == 1.0 => {}
            Some(step) => values.iter_mut().for_each(|value| *value = step.multiple(*value)),
            None => values.iter_mut().for_each(|value| *value /= unit),
        }
        // A level that the model takes out anyway is taken out exactly first.
        let origin =
            self.layout.and(values.iter().copied().find(|value| !value.is_nan())).unwrap_or(0.0);
        values.iter_mut().for_each(|value| *value -= origin);
        let spread = values.iter().fold(0.0, |spread: f64, value| spread.max(value.abs()));
        let rounding = if step.is_some() { 0.0 } else { 8.0 * f64::EPSILON * origin.abs() };
        if let Some(mixture) = &self.responses.mixture {
            values = mix(mixture, values, self.rows);
        }
        let gaps = values.iter().any(|value| value.is_nan());
        let present =
            Vec::from_iter(values.iter().filter(|_| gaps).map(|x| f64::from(!x.is_nan())));
        let estimate = self.fit(&mut values, &present) * unit;
        let length = dot(&values, &values).sqrt();
        if length > (NOTHING * spread + rounding) * (self.rows as f64).sqrt() {
            values.iter_mut().for_each(|value| *value /= length);
        } else {
            values.clear();
        }
        Column { residuals: values, present, estimate }
    }

    /// Leaves the residuals of the model without the term, as it is fitted to the values that are
    /// `present`. Gives the estimate.
    fn fit(&self, values: &mut [f64], present: &[f64]) -> f64 {
        let is_present = |row: usize| present.get(row) != Some(&0.0);
        let Some(layout) = self.layout else {
            let count = values.iter().filter(|value| !value.is_nan()).count();
            values.iter_mut().filter(|value| value.is_nan()).for_each(|value| *value = 0.0);
            return values.iter().sum::<f64>() / count as f64;
        };
        layout.centre(values, is_present);
        let term = &layout.basis[layout.tested.start];
        let coefficient = if present.is_empty() {
            remove(&self.others, values);
            dot(term, values)
        } else {
            let centred = |column: &Vec<f64>| {
                let mut column = column.clone();
                layout.centre(&mut column, is_present);
                column
            };
            let (mut others, mut term) = (Basis::default(), centred(term));
            for column in
                self.others.iter().map(centred).filter(|column| dot(column, column) > 1e-20)
            {
                others.extend(column);
            }
            others.remove(values);
            others.remove(&mut term);
            let squares = dot(&term, &term);
            if squares < 1e-14 && layout.df == 1.0 {
                values.fill(0.0);
                return f64::NAN;
            }
            dot(&term, values) / squares
        };
        if layout.df == 1.0 {
            coefficient / layout.length
        } else {
            f64::NAN
        }
    }
}

/// Each row is made of those of its objects that have a value.
fn mix(mixture: &Mixture, mut values: Vec<f64>, count: usize) -> Vec<f64> {
    let rows = |values: &[f64]| {
        let mut sums = vec![[0.0; 3]; count];
        for ((&row, &weight), &value) in mixture.rows.iter().zip(mixture.weights).zip(values) {
            let parts = if value.is_nan() { [0.0, 0.0, 1.0] } else { [value, 1.0, 1.0] };
            add_scaled(&mut sums[row as usize], weight, &parts);
        }
        Vec::from_iter(sums.iter().map(|[sum, present, all]| sum * (all / present)))
    };
    if let Some([effects, estimators]) = mixture.removed {
        let means = rows(&values);
        let about_means = values.iter().zip(mixture.rows).map(|(x, &row)| x - means[row as usize]);
        let known =
            ndarray::Array1::from_iter(about_means.map(|x| if x.is_nan() { 0.0 } else { x }));
        for (effect, estimator) in effects.columns().into_iter().zip(estimators.columns()) {
            let size = estimator.dot(&known);
            values.iter_mut().zip(effect).for_each(|(value, x)| *value -= size * x);
        }
    }
    rows(&values)
}
