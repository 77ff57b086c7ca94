//! MRPP and MRBP.

use extendr_api::prelude::*;
use pitman_core::{
    Analysis, Commensuration, Evidence, Method, Metric, Mrbp, Mrpp, Objects, Result, Weighting,
};

use crate::counts::{count_to_list, counting, tally_to_list};
use crate::fields::Fields;
use crate::runner::Runner;

pub fn mrpp(problem: &Fields, runner: Runner) -> Result<List> {
    let rows = problem.optional("rows", Fields::indices)?;
    let objects = if let Some(rows) = &rows {
        let size = problem.whole("size")? as usize;
        Objects::Distances { triangle: problem.numbers("triangle")?, size, rows }
    } else if problem.has("periods") {
        Objects::Circular {
            values: problem.matrix("values")?,
            periods: problem.numbers("periods")?,
        }
    } else {
        Objects::Responses {
            values: problem.matrix("values")?,
            commensuration: commensuration(problem)?,
        }
    };
    let weightings = [
        ("n", Weighting::Size),
        ("n-1", Weighting::DegreesOfFreedom),
        ("pairs", Weighting::Pairs),
        ("equal", Weighting::Equal),
    ];
    let strata = problem.optional("strata", Fields::indices)?;
    let mrpp = Mrpp {
        objects,
        groups: &problem.indices("groups")?,
        strata: strata.as_deref(),
        excess: problem.optional("excess", Fields::whole)?.map(|group| group as usize - 1),
        metric: metric(problem)?,
        weighting: problem.choice("weights", &weightings)?,
    };
    let method = method(problem)?;
    runner.run(|job| mrpp.test(method, job)).map(to_list)
}

pub fn mrbp(problem: &Fields, runner: Runner) -> Result<List> {
    let mrbp = Mrbp {
        values: problem.matrix("values")?,
        treatments: &problem.indices("groups")?,
        blocks: &problem.indices("strata")?,
        align: problem.flag("align")?,
        commensuration: commensuration(problem)?,
        metric: metric(problem)?,
    };
    let method = method(problem)?;
    runner.run(|job| mrbp.test(method, job)).map(to_list)
}

fn commensuration(problem: &Fields) -> Result<Commensuration> {
    let options = [
        ("none", Commensuration::None),
        ("euclidean", Commensuration::Euclidean),
        ("hotelling", Commensuration::Hotelling),
    ];
    problem.choice("commensurate", &options)
}

fn metric(problem: &Fields) -> Result<Metric> {
    let truncate = problem.optional("truncate", Fields::number)?.unwrap_or(f64::INFINITY);
    Ok(Metric { v: problem.number("v")?, p: problem.number("p")?, truncate })
}

fn method(problem: &Fields) -> Result<Method> {
    Ok(match problem.text("method")? {
        "pearson3" => Method::Moments,
        _ => Method::Count { counting: counting(problem)?, mid_p: problem.flag("mid_p")? },
    })
}

fn to_list(analysis: Analysis) -> List {
    let (tally, moments) = match analysis.evidence {
        Evidence::Tally(tally) => (r!(tally_to_list(&tally)), r!(NULL)),
        Evidence::Moments(moments) => {
            let moments = list!(
                variance = moments.variance,
                skewness = moments.skewness,
                standardized = moments.standardized,
                log_smallest_p = moments.log_smallest_p
            );
            (r!(NULL), r!(moments))
        }
    };
    list!(
        delta = analysis.delta,
        mean_delta = analysis.mean_delta,
        agreement = analysis.agreement,
        xi = analysis.xi.into_iter().map(Rfloat::from).collect::<Doubles>(),
        arrangements = count_to_list(analysis.arrangements),
        blurred = analysis.blurred,
        tally = tally,
        moments = moments
    )
}
