//! Linear models.

use extendr_api::prelude::*;
use pitman_core::{Likelihood, Loss, Model, NullModel, Result, Scheme, Term};

use crate::fields::Fields;
use crate::report::numbers;
use crate::runner::Runner;

fn model(problem: &Fields) -> Result<Model<'_>> {
    Ok(Model { design: problem.matrix("design")?, responses: problem.matrix("values")? })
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
        unique = fit.unique
    ))
}

pub fn term(problem: &Fields, runner: Runner) -> Result<List> {
    let (model, strata) = (model(problem)?, problem.optional("strata", Fields::indices)?);
    let term = Term {
        columns: problem.whole("columns")? as usize,
        loss: loss(problem)?,
        scheme: problem
            .choice("permute", &[("residuals", Scheme::Residuals), ("term", Scheme::Term)])?,
        strata: strata.as_deref(),
    };
    runner.test(problem, |request, job| model.test_term(&term, request, job))
}

pub fn variance(problem: &Fields, runner: Runner) -> Result<List> {
    let (model, clusters) = (model(problem)?, problem.indices("groups")?);
    let likelihood = problem
        .choice("likelihood", &[("ML", Likelihood::Full), ("REML", Likelihood::Restricted)])?;
    let null = if problem.is_set("simulated") { NullModel::Normal } else { NullModel::Permuted };
    runner.test(problem, |request, job| {
        model.test_variance(&clusters, likelihood, null, request, job)
    })
}
