//! MRPP and MRBP.

use extendr_api::List;
use pitman_core::ndarray::ArrayView2;
use pitman_core::{Commensuration, Metric, Mrbp, Mrpp, Objects, Request, Result, Weighting};

use super::distances::Source;
use crate::fields::{choices, malformed, records, Fields, Read};
use crate::runner::Runner;
use crate::scheme::Randomisation;

choices! {
    Weighting {
        "n" => Self::Size,
        "n-1" => Self::DegreesOfFreedom,
        "pairs" => Self::Pairs,
        "equal" => Self::Equal,
    }
    Commensuration {
        "none" => Self::None,
        "euclidean" => Self::Euclidean,
        "hotelling" => Self::Hotelling,
    }
}

impl Read<'_> for Metric {
    fn read(fields: &Fields, _: &str) -> Result<Self> {
        let truncate = Option::read(fields, "truncate")?.unwrap_or(f64::INFINITY);
        Ok(Self { v: Read::read(fields, "v")?, p: Read::read(fields, "p")?, truncate })
    }
}

records! {
    /// Responses that name no distance are compared by the `metric`, perhaps with `periods`.
    struct MrppTask<'a> {
        commensurate: Commensuration,
        noise: Option<f64>,
        periods: Option<&'a [f64]>,
        source: Source<'a>,
        groups: Vec<u32>,
        randomisation: Randomisation,
        excess: Option<u64>,
        metric: Metric,
        weights: Weighting,
        request: Request,
    }

    struct MrbpTask<'a> {
        values: ArrayView2<'a, f64>,
        groups: Vec<u32>,
        randomisation: Randomisation,
        align: bool,
        fix_first_block: Option<bool>,
        commensurate: Commensuration,
        metric: Metric,
        request: Request,
    }
}

pub fn mrpp(task: MrppTask, runner: Runner) -> Result<List> {
    let (commensuration, noise) = (task.commensurate, task.noise.unwrap_or(0.0));
    let values = task.source.values.map(ArrayView2::reborrow);
    let objects = match (values.filter(|_| task.source.distance.is_none()), task.periods) {
        (Some(values), None) => Objects::Responses { values, commensuration, noise },
        (Some(values), Some(periods)) => Objects::Circular { values, periods },
        (None, None) => Objects::Distances(task.source.dissimilarities()?),
        (None, Some(_)) => return Err(malformed("periods")),
    };
    let from_zero = |group: u64| (group as usize).checked_sub(1).ok_or_else(|| malformed("excess"));
    let mrpp = Mrpp {
        objects,
        groups: &task.groups,
        scheme: task.randomisation.scheme()?,
        excess: task.excess.map(from_zero).transpose()?,
        metric: task.metric,
        weighting: task.weights,
    };
    runner.test(|job| mrpp.test(&task.request, job))
}

pub fn mrbp(task: MrbpTask, runner: Runner) -> Result<List> {
    let mrbp = Mrbp {
        values: task.values.view(),
        treatments: &task.groups,
        scheme: task.randomisation.scheme()?,
        align: task.align,
        fix_first_block: task.fix_first_block.unwrap_or(false),
        commensuration: task.commensurate,
        metric: task.metric,
    };
    runner.test(|job| mrbp.test(&task.request, job))
}
