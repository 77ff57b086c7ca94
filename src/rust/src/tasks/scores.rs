//! Rank scores.

use extendr_api::prelude::*;
use pitman_core::{Family, RankTest, Result, Scores, Ties};

use crate::fields::{choices, records, Fields, Read};
use crate::runner::Runner;

pub struct Named(Scores);

choices! {
    Ties {
        "average" => Self::Average,
        "midrank" => Self::Midrank,
    }
    Family {
        "A" => Self::A,
        "B" => Self::B,
        "C" => Self::C,
    }
    Named {
        "rank" => Self(Scores::RANK),
        "sign" => Self(Scores::Sign),
        "normal" => Self(Scores::Normal),
        "van_der_waerden" => Self(Scores::VanDerWaerden),
        "savage" => Self(Scores::Savage),
        "median" => Self(Scores::Median),
        "siegel_tukey" => Self(Scores::SiegelTukey),
        "ansari" => Self(Scores::Ansari),
        "klotz" => Self(Scores::Klotz),
        "half_normal" => Self(Scores::HalfNormal),
        "mood" => Self(Scores::PowerOfRank(Family::B, 2.0)),
        "taha" => Self(Scores::PowerOfRank(Family::A, 2.0)),
    }
}

records! {
    struct ByTable<'a> {
        table: &'a [f64],
    }

    struct ByPower {
        family: Family,
        s: f64,
        rerank: bool,
    }

    struct ByName {
        name: Named,
    }

    struct ScoresTask<'a> {
        values: &'a [f64],
        sets: Option<Vec<u32>>,
        scores: Scores,
        ties: Ties,
    }
}

/// Scores are a list of their own: a table, a family of powers or a name.
impl Read<'_> for Scores {
    fn read(fields: &Fields, name: &str) -> Result<Self> {
        let own = Fields::read(fields, name)?;
        if own.has("table") {
            Ok(Self::Table(own.parse::<ByTable>()?.table.to_vec()))
        } else if own.has("family") {
            let ByPower { family, s, rerank } = own.parse()?;
            Ok(if rerank { Self::PowerOfRank(family, s) } else { Self::PowerOfValue(family, s) })
        } else {
            Ok(own.parse::<ByName>()?.name.0)
        }
    }
}

impl Read<'_> for RankTest {
    fn read(fields: &Fields, _: &str) -> Result<Self> {
        Ok(Self {
            scores: Read::read(fields, "scores")?,
            ties: Read::read(fields, "ties")?,
            estimate: Option::read(fields, "estimate")?.unwrap_or(false),
            correction: Option::read(fields, "correction")?.unwrap_or(0.0),
        })
    }
}

pub fn score(task: ScoresTask, runner: Runner) -> Result<List> {
    let ScoresTask { values, sets, scores, ties } = task;
    Ok(list!(scores = runner.run(|job| scores.of(values, sets.as_deref(), ties, job))?))
}
