//! Reference sets for R's own use: their sizes, their members, and the verdict on R's statistic.

use extendr_api::prelude::*;
use pitman_core::{Count, Draws, Labels, Result, Values};

use crate::fields::Fields;
use crate::report::{of_count, of_outcomes, of_tally};
use crate::request::{rule, stopping};
use crate::runner::Runner;

/// The arrangements of some labels, or of `blocks` blocks that each hold groups of the given sizes.
pub fn arrangements(problem: &Fields) -> Result<List> {
    if !problem.has("sizes") {
        let (groups, strata) = problem.labels()?;
        return Labels { groups: &groups, scheme: pitman_core::Scheme::within(strata.as_deref()) }
            .arrangements()
            .map(of_count);
    }
    let sizes = problem.numbers("sizes")?.iter().map(|&size| size as u64);
    Ok(of_count(Count::multinomial(sizes).power(problem.whole("blocks")?)))
}

pub fn deal(problem: &Fields, runner: Runner) -> Result<List> {
    let ((groups, strata), method) = (problem.labels()?, problem.text("method")?);
    let draws = Draws {
        before: problem.whole("before")?,
        repeats: method == "resample",
        ..Draws::all(problem.whole("count")?)
    };
    let labels = Labels { groups: &groups, scheme: pitman_core::Scheme::within(strata.as_deref()) };
    let dealt = runner.run(|job| labels.deal(draws, method != "exact", job))?;
    Ok(list!(codes = dealt.into_iter().map(|label| label as i32 + 1).collect::<Vec<i32>>()))
}

pub fn judge(problem: &Fields) -> Result<List> {
    let values = Values {
        observed: problem.number("observed")?,
        null: problem.numbers("null")?,
        exact: problem.flag("exact")?,
        condition: problem.number("condition")?,
    };
    let (tally, outcomes, stable) = values.judge(rule(problem)?, stopping(problem)?)?;
    Ok(list!(tally = of_tally(&tally), outcomes = of_outcomes(&outcomes), stable = stable))
}
