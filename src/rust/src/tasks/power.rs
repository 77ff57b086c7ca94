//! Simulated power.

use extendr_api::prelude::*;
use pitman_core::ndarray::ArrayView2;
use pitman_core::{Contrast, Pattern, Result, Rule, Trials};

use crate::fields::{choices, malformed, records};
use crate::report::numbers;
use crate::runner::Runner;

choices! {
    Contrast {
        "mean" => Self::Mean,
        "wilcoxon" => Self::Wilcoxon,
        "median" => Self::Median,
        "studentized" => Self::Studentized,
    }
}

records! {
    struct PowerTask<'a> {
        errors: ArrayView2<'a, f64>,
        trials: u64,
        groups: Vec<u32>,
        strata: Option<Vec<u32>>,
        delta: &'a [f64],
        effects: Option<&'a [f64]>,
        symmetrized: Option<bool>,
        margin: Option<&'a [f64]>,
        statistic: Contrast,
        rule: Rule,
        alpha: f64,
        resamples: u64,
    }
}

pub fn rejections(task: PowerTask, runner: Runner) -> Result<List> {
    let trials = Trials {
        errors: task.errors.view(),
        count: task.trials as usize,
        groups: &task.groups,
        strata: task.strata.as_deref(),
        shifts: task.delta,
        pattern: task
            .effects
            .map(|effects| Pattern { effects, symmetrized: task.symmetrized == Some(true) }),
        margin: task.margin.map(TryInto::try_into).transpose().map_err(|_| malformed("margin"))?,
        contrast: task.statistic,
        rule: task.rule,
        alpha: task.alpha,
        resamples: task.resamples,
    };
    let counts = runner.run(|job| trials.rejections(job))?;
    Ok(list!(rejections = numbers(counts.into_iter().map(|count| count as f64))))
}
