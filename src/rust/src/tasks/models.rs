//! Linear models.

use extendr_api::prelude::*;
use pitman_core::ndarray::{Array2, Axis};
use pitman_core::{Likelihood, Loss, Model, NullModel, Permuted, Request, Result, Term, TermError};

use crate::fields::{choices, malformed, records, Fields, Read};
use crate::report::numbers;
use crate::request::Effort;
use crate::runner::Runner;
use crate::scheme::Randomisation;

impl Read<'_> for Loss {
    fn read(fields: &Fields, name: &str) -> Result<Self> {
        match (<&str>::read(fields, name)?, Option::read(fields, "tau")?) {
            ("lad", None) => Ok(Self::Absolute),
            ("lad", Some(tau)) if 0.0 < tau && tau < 1.0 => Ok(Self::Quantile(tau)),
            ("ols", None) => Ok(Self::Squared),
            _ => Err(malformed(name)),
        }
    }
}

choices! {
    Permuted {
        "residuals" => Self::Residuals,
        "term" => Self::Term,
    }
    Likelihood {
        "ML" => Self::Full,
        "REML" => Self::Restricted,
    }
}

impl<'a> Read<'a> for Model<'a> {
    fn read(fields: &'a Fields, _: &str) -> Result<Self> {
        let predictors = Read::read(fields, "predictors")?;
        Ok(Self { predictors, responses: Read::read(fields, "values")? })
    }
}

records! {
    struct FitTask<'a> {
        model: Model<'a>,
        fit: Loss,
    }

    struct SlopeTask<'a> {
        model: Model<'a>,
        tested: Vec<u32>,
        fit: Loss,
        effort: Effort,
        conf_level: f64,
    }

    struct ModelTerm<'a> {
        model: Model<'a>,
        tested: Vec<u32>,
        fit: Loss,
        permute: Permuted,
        randomisation: Randomisation,
        absorbed: Option<bool>,
        studentize: Option<bool>,
        /// The effects that each unit has for itself, if the term is judged against those.
        own_effects: Option<&'a [f64]>,
        smoothed: Option<bool>,
    }

    struct TermTask<'a> {
        term: ModelTerm<'a>,
        /// The estimate is this multiple of the coefficient.
        scale: Option<f64>,
        request: Request,
    }

    struct VarianceTask<'a> {
        model: Model<'a>,
        groups: Vec<u32>,
        randomisation: Randomisation,
        likelihood: Likelihood,
        simulated: Option<bool>,
        request: Request,
    }
}

/// Matrices go back column by column, without their dimensions.
pub fn fit(task: FitTask, runner: Runner) -> Result<List> {
    let fit = runner.run(|job| task.model.fit(task.fit, job))?;
    Ok(list!(
        coefficients = numbers(fit.coefficients.t().iter().copied()),
        residuals = numbers(fit.residuals.t().iter().copied()),
        objective = fit.objective,
        unique = fit.unique,
        noise = fit.noise
    ))
}

pub fn rank(model: Model, runner: Runner) -> Result<List> {
    Ok(list!(rank = runner.run(|job| model.rank(job))? as f64))
}

/// The predictors with the `tested` columns last. R passes them as they stand, so that the results
/// for all the terms of a model share one copy.
fn tested_last(model: &Model, tested: &[u32]) -> Array2<f64> {
    let mut order = Vec::from_iter(0..model.predictors.ncols());
    order.sort_by_key(|&column| tested.contains(&(column as u32)));
    model.predictors.select(Axis(1), &order)
}

pub fn slope(task: SlopeTask, runner: Runner) -> Result<List> {
    let (predictors, counting) = (tested_last(&task.model, &task.tested), task.effort.counting()?);
    let model = Model { predictors: predictors.view(), responses: task.model.responses.view() };
    let ends = runner.run(|job| model.slope_interval(task.fit, counting, task.conf_level, job))?;
    Ok(list!(interval = numbers(ends)))
}

impl ModelTerm<'_> {
    fn with<T>(&self, work: impl FnOnce(&Model, &Term) -> Result<T>) -> Result<T> {
        let predictors = tested_last(&self.model, &self.tested);
        let model = Model { predictors: predictors.view(), responses: self.model.responses.view() };
        let term = Term {
            columns: self.tested.len(),
            loss: self.fit,
            error: match (self.own_effects, self.studentize) {
                (Some(effects), _) => TermError::Strata(effects),
                (None, Some(true)) => TermError::Rows,
                (None, Some(false) | None) => TermError::Pooled(self.permute),
            },
            scheme: self.randomisation.scheme()?,
            absorbed: self.absorbed.unwrap_or(false),
            smoothed: self.smoothed.unwrap_or(false),
        };
        work(&model, &term)
    }
}

pub fn term(TermTask { term, scale, request }: TermTask, runner: Runner) -> Result<List> {
    runner.test(|job| term.with(|model, term| model.test_term(term, scale, &request, job)))
}

pub fn exact_fits(term: ModelTerm, runner: Runner) -> Result<List> {
    Ok(list!(count = runner.run(|job| term.with(|model, term| model.exact_fits(term, job)))?))
}

pub fn variance(task: VarianceTask, runner: Runner) -> Result<List> {
    let null = match task.simulated {
        Some(true) => NullModel::Normal,
        Some(false) | None => NullModel::Permuted(task.randomisation.scheme()?),
    };
    runner.test(|job| {
        task.model.test_variance(&task.groups, task.likelihood, null, &task.request, job)
    })
}
