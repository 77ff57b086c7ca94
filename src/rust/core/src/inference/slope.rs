//! The confidence interval of one coefficient of a LAD fit, from the test of its column.

use ndarray::{aview1, Axis};

use super::interval::{Inversion, Shifts};
use crate::base::doubles::{largest_magnitude, upper_median};
use crate::base::error::{Error, Result};
use crate::base::flaw::Flaw;
use crate::base::job::Job;
use crate::contract::request::{Counting, Method};
use crate::contract::tail::Rule;
use crate::data::algebra::{add_scaled, dot};
use crate::data::wild::{Wild, FAR};
use crate::randomize::scheme::Scheme;
use crate::statistics::models::fit::Loss;
use crate::statistics::models::terms::{Permuted, Term};
use crate::statistics::models::{Model, Sorted};

/// The search takes so many steps to a rough standard error.
const STEPS: i128 = 1 << 10;
/// A coefficient that is accepted this many steps out has no end.
const FARTHEST: i128 = STEPS << 20;
/// A residual this many times the median one is an outlier, which must not set the step.
const OUTLYING: f64 = 30.0;

impl Model<'_> {
    /// How far the last column's coefficient can fall and rise before its test rejects. The one
    /// response must be the residuals of the fit.
    pub fn slope_interval(
        &self,
        counting: Counting,
        confidence: f64,
        job: &Job,
    ) -> Result<[f64; 2]> {
        let residuals = Vec::from_iter(self.responses.iter().copied());
        let wild = Wild::find(&residuals, FAR, 0.0);
        let Some((values, wild)) = wild.and_then(|wild| Some((wild.pulled_in(100.0)?, wild)))
        else {
            return Ok(self.search_slope(counting, confidence, OUTLYING, job)?.0);
        };
        let responses = aview1(&values).insert_axis(Axis(1));
        let pulled_in = Model { predictors: self.predictors.view(), responses };
        let (mut ends, leverage) = pulled_in.search_slope(counting, confidence, OUTLYING, job)?;
        // An end that depends on where a wild response lies must be found with it in its place.
        for (side, end) in ends.iter_mut().enumerate() {
            if wild.is_approached_by(*end * leverage) {
                *end = self.search_slope(counting, confidence, f64::INFINITY, job)?.0[side];
            }
        }
        Ok(ends)
    }

    /// Also gives the most that a unit of the coefficient moves any residual. In choosing the step,
    /// a residual counts as at most `outlying` times the median one.
    fn search_slope(
        &self,
        counting: Counting,
        confidence: f64,
        outlying: f64,
        job: &Job,
    ) -> Result<([f64; 2], f64)> {
        let mut model = Sorted::new(self, None, job)?;
        let (Some((column, others)), [residuals]) =
            (model.columns.split_last(), &model.responses[..])
        else {
            return Err(Error::Input(Flaw::NoSlope));
        };
        let (mut column, residuals, last) = (column.clone(), residuals.clone(), others.len());
        model.basis(last, job)?.0.remove(&mut column);
        let mut sizes = Vec::from_iter(residuals.iter().map(|r| r.abs()).filter(|&r| r > 0.0));
        let most = if sizes.is_empty() { 0.0 } else { outlying * upper_median(&mut sizes) };
        let typical =
            residuals.iter().map(|r| r.abs().min(most)).sum::<f64>() / residuals.len() as f64;
        let error = if typical > 0.0 { typical } else { 1.0 } / dot(&column, &column).sqrt();
        let step = error / STEPS as f64;

        let term = Term {
            columns: 1,
            loss: Loss::Absolute,
            permuted: Permuted::Term,
            scheme: Scheme::default(),
            absorbed: false,
        };
        let shifts = Shifts {
            first: -FARTHEST,
            last: FARTHEST,
            centre: 0,
            guesses: [-3 * STEPS, 3 * STEPS],
            doubt: STEPS,
            onward: None,
        };
        // The rows keep their order, so every shift meets the same draws.
        let inversion = Inversion { rule: Rule::default(), alpha: 1.0 - confidence };
        let [low, high] = inversion.ends(&shifts, |shift| {
            model.responses[0].clone_from(&residuals);
            add_scaled(&mut model.responses[0], -step * shift as f64, &column);
            let report = model.test_term(&term, &Method::Count(counting).into(), job)?;
            Ok(report.p_value())
        })?;
        let unit = step * model.unit / model.column_units[last];
        let distance = |end: Option<i128>| end.map_or(f64::INFINITY, |end| end.abs() as f64 * unit);
        let leverage = largest_magnitude(&column) * model.column_units[last];
        Ok(([-distance(low), distance(high)], leverage))
    }
}
