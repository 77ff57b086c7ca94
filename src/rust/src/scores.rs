//! Rank scores.

use extendr_api::prelude::*;
use pitman_core::{Family, RankTest, Result, Scores, Ties};

use crate::fields::Fields;
use crate::runner::Runner;

pub fn score(problem: &Fields, runner: Runner) -> Result<List> {
    let (values, sets) = (problem.numbers("values")?, problem.optional("sets", Fields::indices)?);
    let RankTest { scores, ties, .. } = rank_test(problem)?;
    Ok(list!(scores = runner.run(|job| scores.of(values, sets.as_deref(), ties, job))?))
}

pub fn rank_test(problem: &Fields) -> Result<RankTest> {
    Ok(RankTest {
        scores: read(&problem.list("scores")?)?,
        ties: problem.choice("ties", &[("average", Ties::Average), ("midrank", Ties::Midrank)])?,
        estimate: problem.is_set("estimate"),
        correction: problem.optional("correction", Fields::number)?.unwrap_or(0.0),
    })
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
        ("sign", Scores::Sign),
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
