//! Simulated power.

use extendr_api::prelude::*;
use pitman_core::{Contrast, Result, Trials};

use crate::fields::Fields;
use crate::report::numbers;
use crate::request::rule;
use crate::runner::Runner;

pub fn rejections(problem: &Fields, runner: Runner) -> Result<List> {
    let (groups, strata) = problem.labels()?;
    let contrasts = [
        ("mean", Contrast::Mean),
        ("wilcoxon", Contrast::Wilcoxon),
        ("median", Contrast::Median),
        ("studentized", Contrast::Studentized),
    ];
    let trials = Trials {
        errors: problem.matrix("errors")?,
        count: problem.whole("trials")? as usize,
        groups: &groups,
        strata: strata.as_deref(),
        shifts: problem.numbers("delta")?,
        contrast: problem.choice("statistic", &contrasts)?,
        rule: rule(problem)?,
        alpha: problem.number("alpha")?,
        resamples: problem.whole("resamples")?,
    };
    let counts = runner.run(|job| trials.rejections(job))?;
    Ok(list!(rejections = numbers(counts.into_iter().map(|count| count as f64))))
}
