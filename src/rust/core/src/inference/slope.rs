//! The confidence interval of one coefficient, from the test of its column.

use ndarray::{aview1, Axis};

use super::interval::{Inversion, Shifts};
use crate::base::doubles::{largest_magnitude, upper_median};
use crate::base::error::{Error, Result};
use crate::base::flaw::Flaw;
use crate::base::job::Job;
use crate::contract::report::Report;
use crate::contract::request::{Counting, Method, Request};
use crate::contract::tail::Rule;
use crate::data::algebra::{add_scaled, dot};
use crate::data::wild::{Wild, FAR};
use crate::statistics::models::fit::Loss;
use crate::statistics::models::nested::Nested;
use crate::statistics::models::term::{Permuted, Term};
use crate::statistics::models::{Model, Sorted};

/// A residual this many times the median one is an outlier, which must not set the step.
pub(crate) const OUTLYING: f64 = 30.0;

impl Model<'_> {
    /// How far the last column's coefficient can fall and rise before its test rejects. The one
    /// response must be the residuals of the fit.
    pub fn slope_interval(
        &self,
        loss: Loss,
        counting: Counting,
        confidence: f64,
        job: &Job,
    ) -> Result<[f64; 2]> {
        let term = Term::last(loss, Permuted::Term);
        let inversion = Inversion { rule: Rule::default(), alpha: 1.0 - confidence };
        let search = |model: &Model, outlying: f64| {
            let slope = Slope::new(Sorted::new(model, None, job)?, &term, outlying, job)?;
            Ok((slope.ends(counting, inversion)?, slope.leverage()))
        };
        let residuals = Vec::from_iter(self.responses.iter().copied());
        let wild = Wild::find(&residuals, FAR, 0.0);
        let Some((values, wild)) = wild.and_then(|wild| Some((wild.pulled_in(100.0)?, wild)))
        else {
            return Ok(search(self, OUTLYING)?.0);
        };
        let responses = aview1(&values).insert_axis(Axis(1));
        let pulled_in = Model { predictors: self.predictors.view(), responses };
        let (mut ends, leverage) = search(&pulled_in, OUTLYING)?;
        // An end that depends on where a wild response lies must be found with it in its place.
        for (side, end) in ends.iter_mut().enumerate() {
            if wild.is_approached_by(*end * leverage) {
                *end = search(self, f64::INFINITY)?.0[side];
            }
        }
        Ok(ends)
    }
}

/// The test of a model's last column at each value of its coefficient. The rows keep their order,
/// so every value meets the same draws.
pub(crate) struct Slope<'a> {
    /// Its one response is the residuals of the fit.
    model: Sorted,
    term: &'a Term<'a>,
    /// What the other columns leave of the last.
    column: Vec<f64>,
    /// A rough standard error of the coefficient.
    error: f64,
    job: &'a Job,
}

impl<'a> Slope<'a> {
    /// In the rough standard error, a residual counts as at most `outlying` times the median one.
    pub fn new(model: Sorted, term: &'a Term<'a>, outlying: f64, job: &'a Job) -> Result<Self> {
        let (Some((column, others)), [residuals]) =
            (model.columns.split_last(), &model.responses[..])
        else {
            return Err(Error::Input(Flaw::NoSlope));
        };
        let mut column = column.clone();
        model.basis(others.len(), job)?.0.remove(&mut column);
        let mut sizes = Vec::from_iter(residuals.iter().map(|r| r.abs()).filter(|&r| r > 0.0));
        let most = if sizes.is_empty() { 0.0 } else { outlying * upper_median(&mut sizes) };
        let typical =
            residuals.iter().map(|r| r.abs().min(most)).sum::<f64>() / residuals.len() as f64;
        let error = if typical > 0.0 { typical } else { 1.0 } / dot(&column, &column).sqrt();
        Ok(Self { model, term, column, error, job })
    }

    /// The most that a unit of the coefficient moves any residual.
    pub fn leverage(&self) -> f64 {
        largest_magnitude(&self.column) * self.model.column_units[self.model.columns.len() - 1]
    }

    /// The test that the coefficient is `shift` above its estimate.
    fn test(&self, shift: f64, request: &Request) -> Result<Report> {
        let mut model = self.model.clone();
        add_scaled(&mut model.responses[0], -shift, &self.column);
        Nested::new(&model, self.term, self.job)?.test(request)
    }

    /// The standard error by which a least-squares statistic is the square of t.
    pub fn standard_error(&self) -> Result<f64> {
        let f = self.test(self.error, &Method::Describe.into())?.statistic;
        Ok(self.model.in_data_units(self.error / f.sqrt()))
    }

    /// How far the coefficient can fall and rise before the test rejects.
    pub fn ends(&self, counting: Counting, inversion: Inversion) -> Result<[f64; 2]> {
        // The steps to a standard error. A test that refits is too slow to be run so often.
        let steps: i128 = if self.term.refits_quantiles() { 1 << 10 } else { 1 << 16 };
        let (step, farthest) = (self.error / steps as f64, steps << 20);
        let shifts = Shifts {
            first: -farthest,
            last: farthest,
            centre: 0,
            guesses: [-3 * steps, 3 * steps],
            doubt: steps,
            onward: None,
        };
        let request = Request { rule: inversion.rule, ..Method::Count(counting).into() };
        let p_value = |shift: i128| Ok(self.test(step * shift as f64, &request)?.p_value());
        let [low, high] = inversion.ends(&shifts, p_value)?;
        let unit = self.model.in_data_units(step);
        let distance = |end: Option<i128>| end.map_or(f64::INFINITY, |end| end.abs() as f64 * unit);
        Ok([-distance(low), distance(high)])
    }
}
