//! Rank scores.

use extendr_api::prelude::*;
use pitman_core::{Family, Result, Scores, Ties};

use crate::fields::Fields;
use crate::runner::Runner;

pub fn score(problem: &Fields, runner: Runner) -> Result<List> {
    let (values, sets) = (problem.numbers("values")?, problem.optional("sets", Fields::indices)?);
    let ties = problem.choice("ties", &[("average", Ties::Average), ("midrank", Ties::Midrank)])?;
    let scores = read(&problem.list("scores")?)?;
    Ok(list!(scores = runner.run(|job| scores.of(values, sets.as_deref(), ties, job))?))
}

/// Scores given by a table, by a family of powers or by name.
fn read(scores: &Fields) -> Result<Scores> {
    if scores.has("table") {
        return Ok(Scores::Table(scores.numbers("table")?.to_vec()));
    }
    if scores.has("family") {
        let family =
            scores.choice("family", &[("A", Family::A), ("B", Family::B), ("C", Family::C)])?;
        let power = if scores.flag("rerank")? { Scores::PowerOfRank } else { Scores::PowerOfValue };
        return Ok(power(family, scores.number("s")?));
    }
    let named = [
        ("rank", Scores::RANK),
        ("normal", Scores::Normal),
        ("van_der_waerden", Scores::VanDerWaerden),
        ("savage", Scores::Savage),
        ("median", Scores::Median),
        ("siegel_tukey", Scores::SiegelTukey),
        ("ansari", Scores::Ansari),
        ("mood", Scores::PowerOfRank(Family::B, 2.0)),
        ("taha", Scores::PowerOfRank(Family::A, 2.0)),
    ];
    scores.choice("name", &named)
}
