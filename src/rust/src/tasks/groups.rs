//! Tests and descriptions of several groups.

use extendr_api::List;
use pitman_core::ndarray::ArrayView2;
use pitman_core::{Criterion, Gaps, Groups, Job, Report, Request, Result, Scores, Ties, Trend};

use crate::fields::{choices, malformed, records};
use crate::report::of_figures;
use crate::runner::Runner;
use crate::scheme::Randomisation;

choices! {
    Trend {
        "linear" => Self::Linear,
        "jonckheere" => Self::Jonckheere,
        "page" => Self::Page,
    }
    Gaps {
        "cramer_von_mises" => Self::CramerVonMises,
        "anderson_darling" => Self::AndersonDarling,
        "anderson_darling_midrank" => Self::AndersonDarlingMidrank,
    }
    Criterion {
        "wilks" => Self::Wilks,
        "roy" => Self::Roy,
        "lawley_hotelling" => Self::LawleyHotelling,
    }
}

records! {
    struct Grouped<'a> {
        values: ArrayView2<'a, f64>,
        groups: Vec<u32>,
        randomisation: Randomisation,
        within_strata: Option<bool>,
        noise: Option<f64>,
    }

    struct GroupsTask<'a> {
        data: Grouped<'a>,
        request: Request,
    }

    struct ManovaTask<'a> {
        groups: GroupsTask<'a>,
        criterion: Option<Criterion>,
    }

    struct ScoredTask<'a> {
        groups: GroupsTask<'a>,
        scores: Scores,
        ties: Ties,
    }

    struct TrendTask<'a> {
        groups: GroupsTask<'a>,
        doses: &'a [f64],
        trend: Trend,
    }

    struct GapsTask<'a> {
        groups: GroupsTask<'a>,
        gaps: Gaps,
    }

    struct CutpointTask<'a> {
        groups: GroupsTask<'a>,
        bounds: &'a [f64],
    }

    struct StudentizedTask<'a> {
        groups: GroupsTask<'a>,
        studentize: Option<bool>,
    }
}

type Figures = Vec<(&'static str, f64)>;

impl Grouped<'_> {
    pub fn groups(&self) -> Result<Groups<'_>> {
        Ok(Groups {
            values: self.values.view(),
            groups: &self.groups,
            scheme: self.randomisation.scheme()?,
            within_strata: self.within_strata.unwrap_or(false),
            noise: self.noise.unwrap_or(0.0),
        })
    }
}

pub fn test(
    task: GroupsTask,
    test: impl Fn(&Groups, &Request, &Job) -> Result<Report> + Sync,
    runner: Runner,
) -> Result<List> {
    runner.test(|job| test(&task.data.groups()?, &task.request, job))
}

pub fn manova(task: ManovaTask, runner: Runner) -> Result<List> {
    match task.criterion {
        Some(criterion) => {
            test(task.groups, |g, ask, job| g.manova_by(criterion, ask, job), runner)
        }
        None => test(task.groups, |g, ask, job| g.manova(false, ask, job), runner),
    }
}

pub fn welch(task: StudentizedTask, runner: Runner) -> Result<List> {
    match task.studentize {
        Some(true) => test(task.groups, |g, ask, job| g.welch(true, ask, job), runner),
        Some(false) | None => test(task.groups, |g, ask, job| g.welch(false, ask, job), runner),
    }
}

pub fn kruskal(task: StudentizedTask, runner: Runner) -> Result<List> {
    match task.studentize {
        Some(true) => test(task.groups, |g, ask, job| g.studentized_ranks(ask, job), runner),
        Some(false) | None => test(task.groups, |g, ask, job| g.ranks(false, ask, job), runner),
    }
}

pub fn scored(ScoredTask { groups, scores, ties }: ScoredTask, runner: Runner) -> Result<List> {
    test(groups, |g, ask, job| g.scored((&scores, ties), ask, job), runner)
}

pub fn trend(TrendTask { groups, doses, trend }: TrendTask, runner: Runner) -> Result<List> {
    test(groups, |g, ask, job| g.trend((doses, trend), ask, job), runner)
}

pub fn gaps(GapsTask { groups, gaps }: GapsTask, runner: Runner) -> Result<List> {
    test(groups, |g, ask, job| g.gaps(gaps, ask, job), runner)
}

pub fn cutpoint(CutpointTask { groups, bounds }: CutpointTask, runner: Runner) -> Result<List> {
    let within = bounds.try_into().map_err(|_| malformed("bounds"))?;
    test(groups, |g, ask, job| g.cutpoint(within, ask, job), runner)
}

pub fn describe(
    task: Grouped,
    describe: fn(&Groups, &Job) -> Result<Figures>,
    runner: Runner,
) -> Result<List> {
    Ok(of_figures(&runner.run(|job| describe(&task.groups()?, job))?))
}
