//! Tests of one sample, or of pairs.

use extendr_api::List;
use pitman_core::{Commensuration, Pairs, RankTest, Request, Result};

use crate::fields::{records, Fields, Read};
use crate::runner::Runner;

impl<'a> Read<'a> for Pairs<'a> {
    fn read(fields: &'a Fields, _: &str) -> Result<Self> {
        let (x, y) = (Read::read(fields, "x")?, Read::read(fields, "y")?);
        Ok(Self { x, y, mu: Read::read(fields, "mu")? })
    }
}

records! {
    struct PairsTask<'a> {
        pairs: Pairs<'a>,
        request: Request,
    }

    struct SignedRanksTask<'a> {
        pairs: Pairs<'a>,
        test: RankTest,
        pratt: Option<bool>,
        request: Request,
    }

    struct PairedDeltaTask<'a> {
        pairs: Pairs<'a>,
        scores: Option<RankTest>,
        v: f64,
        commensurate: Commensuration,
        request: Request,
    }
}

pub fn mean(task: PairsTask, runner: Runner) -> Result<List> {
    runner.test(|job| task.pairs.mean(&task.request, job))
}

pub fn hotelling(task: PairsTask, runner: Runner) -> Result<List> {
    runner.test(|job| task.pairs.hotelling(&task.request, job))
}

pub fn ranks(task: SignedRanksTask, runner: Runner) -> Result<List> {
    runner.test(|job| task.pairs.ranks(&task.test, task.pratt.unwrap_or(false), &task.request, job))
}

pub fn delta(task: PairedDeltaTask, runner: Runner) -> Result<List> {
    let PairedDeltaTask { pairs, scores, v, commensurate, request } = task;
    runner.test(|job| pairs.delta(v, scores.as_ref(), commensurate, &request, job))
}
