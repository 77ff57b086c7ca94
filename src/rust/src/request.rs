//! What R asks of a test.

use extendr_api::List;
use pitman_core::{Alternative, Counting, Draws, Method, Pooling, Request, Result, Rule, Stopping};

use crate::fields::Fields;
use crate::report::of_tally;

pub fn read(problem: &Fields) -> Result<Request> {
    let method = match problem.text("method")? {
        "pearson3" => Method::Moments,
        "asymptotic" => Method::Describe,
        _ if problem.is_set("tabulate") => Method::Tabulate(counting(problem)?),
        _ => Method::Count(counting(problem)?),
    };
    Ok(Request {
        method,
        rule: rule(problem)?,
        confidence: problem.optional("conf_level", Fields::number)?,
    })
}

pub fn rule(problem: &Fields) -> Result<Rule> {
    let alternatives = [
        ("absolute", Alternative::Absolute),
        ("doubled", Alternative::Doubled),
        ("less", Alternative::Less),
        ("greater", Alternative::Greater),
    ];
    Ok(Rule { alternative: problem.choice("tail", &alternatives)?, mid_p: problem.flag("mid_p")? })
}

pub fn stopping(problem: &Fields) -> Result<Option<Stopping>> {
    let stopping = |tolerance| Ok(Stopping { batch: problem.whole("batch")?, tolerance });
    problem.optional("tolerance", Fields::number)?.map(stopping).transpose()
}

/// The tally of draws that were made in shares, from their summed counts.
pub fn pool(problem: &Fields) -> Result<List> {
    let pooling = Pooling { doubled: problem.flag("doubled")?, mid_p: problem.flag("mid_p")? };
    let counts = problem.numbers("counts")?.iter().map(|&count| count as u64).collect();
    Ok(of_tally(&pooling.sampled(counts, problem.whole("draws")?)))
}

pub fn counting(problem: &Fields) -> Result<Counting> {
    let part = |name: &str| problem.optional(name, Fields::whole);
    let draws = Draws {
        share: part("share")?.unwrap_or(0),
        shares: part("shares")?.unwrap_or(1),
        ..Draws::all(problem.whole("resamples")?)
    };
    let options = [
        ("auto", Counting::Auto(draws)),
        ("exact", Counting::Exact),
        ("resample", Counting::Resample(draws)),
        ("unique", Counting::Unique(draws, stopping(problem)?)),
    ];
    problem.choice("method", &options)
}
