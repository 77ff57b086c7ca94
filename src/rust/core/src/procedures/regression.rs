//! The test of a term of a linear model, with its estimate and interval.

use crate::base::error::Result;
use crate::base::job::Job;
use crate::contract::report::Report;
use crate::contract::request::{Counting, Method, Request};
use crate::contract::tail::{Alternative, Rule};
use crate::inference::interval::with_interval;
use crate::inference::slope::{Slope, OUTLYING};
use crate::statistics::models::nested::Nested;
use crate::statistics::models::prepare::Prepared;
use crate::statistics::models::term::Term;
use crate::statistics::models::Model;

impl Model<'_> {
    /// Tests whether the `term` adds to the other columns. Figures: `df` and `df_residual`.
    ///
    /// With a `scale`, the term must be one column. Its coefficient times the scale is then the
    /// figure `estimate`, and has any interval that is asked for. If no P-value is asked for, the
    /// figure `error` stands in for the interval.
    pub fn test_term(
        &self,
        term: &Term,
        scale: Option<f64>,
        request: &Request,
        job: &Job,
    ) -> Result<Report> {
        let Prepared { model, blurred, room } = Prepared::new(self, term, job)?;
        let fits = Nested::new(&model, term, job)?;
        let Some(scale) = scale else { return Ok(fits.test(request)?.blurred_if(blurred)) };
        let (estimate, residuals) = fits.estimate()?;
        let estimate = model.in_data_units(estimate);
        let figures = [("estimate", scale * estimate)];
        if request.confidence.is_none() {
            return Ok(fits.test(request)?.with(figures).blurred_if(blurred));
        }
        let mut about_fit = model.clone();
        about_fit.responses = vec![residuals];
        let slope = Slope::new(about_fit, term, OUTLYING, job)?;
        let rule = Rule { alternative: Alternative::Absolute, ..request.rule };
        let mut report = with_interval(
            &Request { rule, ..*request },
            job,
            |request| Nested::new(&model, term, job)?.test(request),
            |counting: Option<Counting>, inversion| {
                counting.map(|counting| slope.ends(counting, inversion)).transpose()
            },
        )?;
        if request.method == Method::Describe {
            report = report.with([("error", scale * slope.standard_error()?)]);
        }
        let reaches_wild = |end: &f64| end.is_finite() && end.abs() * slope.leverage() > room;
        report.blurred = blurred || report.interval.iter().flatten().any(reaches_wild);
        report.interval = report.interval.map(|ends| ends.map(|end| scale * (estimate + end)));
        Ok(report.with(figures))
    }

    /// How many more rows the model without the `term` fits exactly than it has coefficients. Only
    /// ties among the responses make that more than a few.
    pub fn exact_fits(&self, term: &Term, job: &Job) -> Result<f64> {
        Ok(Nested::new(&Prepared::new(self, term, job)?.model, term, job)?.exact_fits())
    }
}
