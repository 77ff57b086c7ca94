//! Tests of one, two and several samples.

use extendr_api::prelude::*;
use pitman_core::{Groups, Location, Pairs, Result, Samples};

use crate::delta::{commensuration, noise};
use crate::fields::Fields;
use crate::report::of_figures;
use crate::runner::Runner;
use crate::scores::rank_test;

pub fn two(task: &str, problem: &Fields, runner: Runner) -> Result<List> {
    let (groups, strata) = problem.labels()?;
    let samples = Samples {
        values: problem.numbers("values")?,
        groups: &groups,
        scheme: pitman_core::Scheme::within(strata.as_deref()),
        within_strata: problem.is_set("within_strata"),
    };
    let mu = problem.optional("mu", Fields::number)?.unwrap_or(0.0);
    match task {
        "location" => {
            let trimmed = Location::Trimmed(problem.number("trim")?);
            let options = [
                ("mean", Location::Mean),
                ("studentized", Location::Studentized),
                ("median", Location::Trimmed(0.5)),
                ("trimmed", trimmed),
            ];
            let location = problem.choice("location", &options)?;
            runner.test(problem, |request, job| samples.location(location, mu, request, job))
        }
        "ranks" => {
            let test = rank_test(problem)?;
            runner.test(problem, |request, job| samples.ranks(&test, mu, request, job))
        }
        "ranked_sets" => runner.test(problem, |request, job| samples.ranked_sets(request, job)),
        "deviance" => {
            let centres = problem
                .optional("centers", Fields::numbers)?
                .and_then(|centres| centres.try_into().ok());
            runner.test(problem, |request, job| samples.deviance(centres, request, job))
        }
        _ => runner.test(problem, |request, job| samples.smirnov(request, job)),
    }
}

pub fn paired(task: &str, problem: &Fields, runner: Runner) -> Result<List> {
    let pairs = Pairs {
        x: problem.matrix("x")?,
        y: problem.optional("y", Fields::matrix)?,
        mu: problem.numbers("mu")?,
    };
    match task {
        "paired_mean" => runner.test(problem, |request, job| pairs.mean(request, job)),
        "paired_ranks" => {
            let (test, pratt) = (rank_test(problem)?, problem.is_set("pratt"));
            runner.test(problem, |request, job| pairs.ranks(&test, pratt, request, job))
        }
        "paired_delta" => {
            let scores = problem.has("scores").then(|| rank_test(problem)).transpose()?;
            let (v, commensuration) = (problem.number("v")?, commensuration(problem)?);
            runner.test(problem, |request, job| {
                pairs.delta(v, scores.as_ref(), commensuration, request, job)
            })
        }
        _ => runner.test(problem, |request, job| pairs.hotelling(request, job)),
    }
}

fn in_groups<'a>(
    problem: &'a Fields,
    groups: &'a [u32],
    strata: Option<&'a [u32]>,
) -> Result<Groups<'a>> {
    let (values, within_strata) = (problem.matrix("values")?, problem.is_set("within_strata"));
    Ok(Groups {
        values,
        groups,
        scheme: pitman_core::Scheme::within(strata),
        within_strata,
        noise: noise(problem)?,
    })
}

pub fn several(task: &str, problem: &Fields, runner: Runner) -> Result<List> {
    let (groups, strata) = problem.labels()?;
    let groups = in_groups(problem, &groups, strata.as_deref())?;
    runner.test(problem, |request, job| match task {
        "anova" => groups.anova(request, job),
        "cochran" => groups.cochran(request, job),
        "welch" => groups.welch(request, job),
        "kruskal" | "friedman" => groups.ranks(task == "friedman", request, job),
        _ => groups.manova(task == "hotelling", request, job),
    })
}

pub fn describe(task: &str, problem: &Fields, runner: Runner) -> Result<List> {
    let (groups, strata) = problem.labels()?;
    let groups = in_groups(problem, &groups, strata.as_deref())?;
    let figures = runner.run(|job| {
        if task == "effect_sizes" {
            groups.effect_sizes(job)
        } else {
            groups.describe_blocks(job)
        }
    });
    Ok(of_figures(&figures?))
}
