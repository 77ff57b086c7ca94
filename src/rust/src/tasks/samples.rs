//! Tests of two independent samples.

use extendr_api::List;
use pitman_core::{Location, RankTest, Request, Result, Samples};

use crate::fields::{choices, malformed, records};
use crate::runner::Runner;
use crate::scheme::Randomisation;

pub enum Centre {
    Mean,
    Studentized,
    Median,
    Trimmed,
}

choices! {
    Centre {
        "mean" => Self::Mean,
        "studentized" => Self::Studentized,
        "median" => Self::Median,
        "trimmed" => Self::Trimmed,
    }
}

records! {
    struct SamplesTask<'a> {
        values: &'a [f64],
        groups: Vec<u32>,
        randomisation: Randomisation,
        within_strata: Option<bool>,
        request: Request,
    }

    struct LocationTask<'a> {
        both: SamplesTask<'a>,
        location: Centre,
        trim: f64,
        mu: Option<f64>,
        studentize: Option<bool>,
    }

    struct DominanceTask<'a> {
        both: SamplesTask<'a>,
        mu: f64,
    }

    struct RanksTask<'a> {
        both: SamplesTask<'a>,
        test: RankTest,
        mu: f64,
    }

    struct DevianceTask<'a> {
        both: SamplesTask<'a>,
        centers: Option<&'a [f64]>,
        squared: Option<bool>,
    }
}

impl SamplesTask<'_> {
    fn samples(&self) -> Result<Samples<'_>> {
        Ok(Samples {
            values: self.values,
            groups: &self.groups,
            scheme: self.randomisation.scheme()?,
            within_strata: self.within_strata.unwrap_or(false),
        })
    }
}

pub fn location(task: LocationTask, runner: Runner) -> Result<List> {
    let location = match (task.location, task.studentize.unwrap_or(false)) {
        (Centre::Mean, false) => Location::Mean,
        (Centre::Studentized, false) => Location::Studentized,
        (Centre::Median, false) => Location::Trimmed(0.5),
        (Centre::Trimmed, false) => Location::Trimmed(task.trim),
        (Centre::Mean | Centre::Studentized, true) => Location::StudentizedWithin(0.0),
        (Centre::Median, true) => Location::StudentizedWithin(0.5),
        (Centre::Trimmed, true) => Location::StudentizedWithin(task.trim),
    };
    let (both, mu) = (task.both, task.mu.unwrap_or(0.0));
    runner.test(|job| both.samples()?.location(location, mu, &both.request, job))
}

pub fn ranks(RanksTask { both, test, mu }: RanksTask, runner: Runner) -> Result<List> {
    runner.test(|job| both.samples()?.ranks(&test, mu, &both.request, job))
}

pub fn dominance(DominanceTask { both, mu }: DominanceTask, runner: Runner) -> Result<List> {
    runner.test(|job| both.samples()?.dominance(mu, &both.request, job))
}

pub fn deviance(
    DevianceTask { both, centers, squared }: DevianceTask,
    runner: Runner,
) -> Result<List> {
    let centres = centers.map(TryInto::try_into).transpose().map_err(|_| malformed("centers"))?;
    if squared == Some(true) {
        return runner.test(|job| both.samples()?.variance_ratio(centres, &both.request, job));
    }
    runner.test(|job| both.samples()?.deviance(centres, &both.request, job))
}

pub fn smirnov(both: SamplesTask, runner: Runner) -> Result<List> {
    runner.test(|job| both.samples()?.smirnov(&both.request, job))
}

pub fn ranked_sets(both: SamplesTask, runner: Runner) -> Result<List> {
    runner.test(|job| both.samples()?.ranked_sets(&both.request, job))
}
