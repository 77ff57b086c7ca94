//! MRPP and MRBP.

use extendr_api::prelude::*;
use pitman_core::{Commensuration, Metric, Mrbp, Mrpp, Objects, Result, Weighting};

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
            noise: noise(problem)?,
        }
    };
    let weightings = [
        ("n", Weighting::Size),
        ("n-1", Weighting::DegreesOfFreedom),
        ("pairs", Weighting::Pairs),
        ("equal", Weighting::Equal),
    ];
    let (groups, strata) = problem.labels()?;
    let mrpp = Mrpp {
        objects,
        groups: &groups,
        scheme: pitman_core::Scheme::within(strata.as_deref()),
        excess: problem.optional("excess", Fields::whole)?.map(|group| group as usize - 1),
        metric: metric(problem)?,
        weighting: problem.choice("weights", &weightings)?,
    };
    runner.test(problem, |request, job| mrpp.test(request, job))
}

pub fn mrbp(problem: &Fields, runner: Runner) -> Result<List> {
    let blocks = problem.indices("strata")?;
    let mrbp = Mrbp {
        values: problem.matrix("values")?,
        treatments: &problem.indices("groups")?,
        scheme: pitman_core::Scheme::within(Some(&blocks)),
        align: problem.flag("align")?,
        fix_first_block: problem.optional("fix_first_block", Fields::flag)?.unwrap_or(false),
        commensuration: commensuration(problem)?,
        metric: metric(problem)?,
    };
    runner.test(problem, |request, job| mrbp.test(request, job))
}

pub fn commensuration(problem: &Fields) -> Result<Commensuration> {
    let options = [
        ("none", Commensuration::None),
        ("euclidean", Commensuration::Euclidean),
        ("hotelling", Commensuration::Hotelling),
    ];
    problem.choice("commensurate", &options)
}

pub fn noise(problem: &Fields) -> Result<f64> {
    Ok(problem.optional("noise", Fields::number)?.unwrap_or(0.0))
}

fn metric(problem: &Fields) -> Result<Metric> {
    let truncate = problem.optional("truncate", Fields::number)?.unwrap_or(f64::INFINITY);
    Ok(Metric { v: problem.number("v")?, p: problem.number("p")?, truncate })
}
