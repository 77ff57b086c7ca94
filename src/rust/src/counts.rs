//! Ways of counting, and the counts that they give.

use extendr_api::prelude::*;
use pitman_core::{Count, Counting, Draws, Result, Tally};

use crate::fields::Fields;

pub fn counting(problem: &Fields) -> Result<Counting> {
    let draws = Draws {
        total: problem.whole("resamples")?,
        share: problem.optional("share", Fields::whole)?.unwrap_or(0),
        shares: problem.optional("shares", Fields::whole)?.unwrap_or(1),
    };
    let options = [
        ("auto", Counting::Auto(draws)),
        ("exact", Counting::Exact),
        ("resample", Counting::Resample(draws)),
    ];
    problem.choice("method", &options)
}

pub fn count_to_list(count: Count) -> List {
    list!(value = count.to_f64(), log = count.ln())
}

pub fn tally_to_list(tally: &Tally) -> List {
    list!(
        count = count_to_list(tally.count),
        weighted_count = tally.weighted_count.to_f64(),
        draws = tally.draws.map_or_else(|| r!(NULL), |draws| r!(draws as f64)),
        p_value = tally.p_value,
        log_p = tally.log_p
    )
}

/// The arrangements of `strata` strata, each dealt into groups of the given sizes.
pub fn arrangements(problem: &Fields) -> Result<List> {
    let sizes = problem.numbers("sizes")?.iter().map(|&size| size as u64);
    Ok(count_to_list(Count::multinomial(sizes).power(problem.whole("strata")?)))
}
