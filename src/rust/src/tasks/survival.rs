//! Tests and scores of censored times.

use extendr_api::prelude::*;
use pitman_core::{Lifetimes, Logrank, Request, Result, Ties, TimeWeights};

use crate::fields::{choices, records};
use crate::runner::Runner;
use crate::scheme::Randomisation;

choices! {
    TimeWeights {
        "logrank" => Self::Logrank,
        "gehan" => Self::Gehan,
        "prentice" => Self::Prentice,
        "tarone_ware" => Self::TaroneWare,
    }
}

records! {
    struct Censored<'a> {
        values: &'a [f64],
        events: &'a [f64],
        weights: TimeWeights,
        ties: Ties,
    }

    struct LogrankTask<'a> {
        data: Censored<'a>,
        groups: Vec<u32>,
        randomisation: Randomisation,
        doses: Option<&'a [f64]>,
        pooled: bool,
        studentize: bool,
        request: Request,
    }
}

impl Censored<'_> {
    fn lifetimes(&self) -> Lifetimes<'_> {
        Lifetimes { times: self.values, events: self.events, weights: self.weights }
    }
}

pub fn scores(data: Censored) -> Result<List> {
    Ok(list!(scores = data.lifetimes().scores(None, data.ties)?))
}

pub fn logrank(task: LogrankTask, runner: Runner) -> Result<List> {
    let (lifetimes, scheme) = (task.data.lifetimes(), task.randomisation.scheme()?);
    let logrank = Logrank { lifetimes, groups: &task.groups, scheme, doses: task.doses };
    if task.studentize {
        return runner.test(|job| logrank.studentized(&task.request, job));
    }
    runner.test(|job| logrank.test((task.data.ties, task.pooled), &task.request, job))
}
