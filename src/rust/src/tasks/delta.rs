//! MRPP and MRBP.

use extendr_api::List;
use pitman_core::ndarray::ArrayView2;
use pitman_core::{Commensuration, Metric, Mrbp, Mrpp, Objects, Request, Result, Weighting};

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
    /// The objects are `values`, perhaps with `periods`, or some `rows` of a `triangle`.
    struct MrppTask<'a> {
        values: Option<ArrayView2<'a, f64>>,
        commensurate: Commensuration,
        noise: Option<f64>,
        periods: Option<&'a [f64]>,
        triangle: Option<&'a [f64]>,
        size: Option<u64>,
        rows: Option<Vec<u32>>,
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
    let values = task.values.map(ArrayView2::reborrow);
    let objects = match (values, task.periods, task.triangle.zip(task.size), &task.rows) {
        (Some(values), None, None, None) => Objects::Responses { values, commensuration, noise },
        (Some(values), Some(periods), None, None) => Objects::Circular { values, periods },
        (None, None, Some((triangle, size)), Some(rows)) => {
            Objects::Distances { triangle, size: size as usize, rows }
        }
        _ => return Err(malformed("values")),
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
