//! Linear models.

use extendr_api::prelude::*;
use pitman_core::ndarray::{Array2, Axis};
use pitman_core::{Likelihood, Loss, Model, NullModel, Permuted, Result, Term};

use crate::fields::Fields;
use crate::report::numbers;
use crate::request::counting;
use crate::runner::Runner;

fn model(problem: &Fields) -> Result<Model<'_>> {
    Ok(Model { predictors: problem.matrix("design")?, responses: problem.matrix("values")? })
}

fn loss(problem: &Fields) -> Result<Loss> {
    problem.choice("fit", &[("lad", Loss::Absolute), ("ols", Loss::Squared)])
}

/// Matrices go back column by column, without their dimensions.
pub fn fit(problem: &Fields, runner: Runner) -> Result<List> {
    let (model, loss) = (model(problem)?, loss(problem)?);
    let fit = runner.run(|job| model.fit(loss, job))?;
    Ok(list!(
        coefficients = numbers(fit.coefficients.t().iter().copied()),
        residuals = numbers(fit.residuals.t().iter().copied()),
        objective = fit.objective,
        unique = fit.unique,
        noise = fit.noise
    ))
}

pub fn rank(problem: &Fields, runner: Runner) -> Result<List> {
    let model = model(problem)?;
    Ok(list!(rank = runner.run(|job| model.rank(job))? as f64))
}

/// The design with its `tested` columns last, and their number. R passes it as it stands, so that
/// the results for all the terms of a model share one copy.
fn tested_last(problem: &Fields) -> Result<(Array2<f64>, usize)> {
    let (design, tested) = (problem.matrix("design")?, problem.indices("tested")?);
    let mut order = Vec::from_iter(0..design.ncols());
    order.sort_by_key(|&column| tested.contains(&(column as u32)));
    Ok((design.select(Axis(1), &order), tested.len()))
}

pub fn slope(problem: &Fields, runner: Runner) -> Result<List> {
    let (design, _) = tested_last(problem)?;
    let model =
        Model { predictors: design.view(), responses: problem.matrix("values")?.reborrow() };
    let (counting, confidence) = (counting(problem)?, problem.number("conf_level")?);
    let ends = runner.run(|job| model.slope_interval(counting, confidence, job))?;
    Ok(list!(interval = numbers(ends)))
}

pub fn term(problem: &Fields, runner: Runner) -> Result<List> {
    let (design, columns) = tested_last(problem)?;
    let model =
        Model { predictors: design.view(), responses: problem.matrix("values")?.reborrow() };
    let strata = problem.optional("strata", Fields::indices)?;
    let term = Term {
        columns,
        loss: loss(problem)?,
        permuted: problem
            .choice("permute", &[("residuals", Permuted::Residuals), ("term", Permuted::Term)])?,
        scheme: pitman_core::Scheme::within(strata.as_deref()),
        absorbed: problem.is_set("absorbed"),
    };
    runner.test(problem, |request, job| model.test_term(&term, request, job))
}

pub fn variance(problem: &Fields, runner: Runner) -> Result<List> {
    let (model, clusters) = (model(problem)?, problem.indices("groups")?);
    let likelihood = problem
        .choice("likelihood", &[("ML", Likelihood::Full), ("REML", Likelihood::Restricted)])?;
    let null = if problem.is_set("simulated") {
        NullModel::Normal
    } else {
        NullModel::Permuted(Default::default())
    };
    runner.test(problem, |request, job| {
        model.test_variance(&clusters, likelihood, null, request, job)
    })
}
