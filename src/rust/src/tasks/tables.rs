//! Tests of association and agreement.

use extendr_api::prelude::*;
use pitman_core::ndarray::ArrayView2;
use pitman_core::{
    Changes, Classified, Correlation, Disagreement, Job, Permutations, Report, Request, Result,
};

use crate::fields::{choices, malformed, records, Fields, Read};
use crate::runner::Runner;

pub struct Named(Disagreement<'static>);

choices! {
    Correlation {
        "pearson" => Self::Pearson,
        "spearman" => Self::Spearman,
        "footrule" => Self::Footrule,
        "kendall" => Self::Kendall,
    }
    Named {
        "unweighted" => Self(Disagreement::Unweighted),
        "linear" => Self(Disagreement::Power(1)),
        "quadratic" => Self(Disagreement::Power(2)),
        "unanimous" => Self(Disagreement::Unanimous),
    }
}

/// The weights of kappa.
pub enum Weights<'a> {
    Named(Named),
    Given(ArrayView2<'a, f64>),
}

impl<'a> Read<'a> for Weights<'a> {
    fn read(fields: &'a Fields, name: &str) -> Result<Self> {
        if fields.take(name, |value| Some(value.is_matrix()))? {
            Read::read(fields, name).map(Self::Given)
        } else {
            Read::read(fields, name).map(Self::Named)
        }
    }
}

records! {
    struct TableTask<'a> {
        values: ArrayView2<'a, f64>,
        counts: Option<&'a [f64]>,
        permutations: Option<Permutations>,
        /// The variable that the permutations move: 1 or 2.
        moved: Option<u64>,
        request: Request,
    }

    struct GkTauTask<'a> {
        table: TableTask<'a>,
        reversed: bool,
    }

    struct CorTask<'a> {
        table: TableTask<'a>,
        measure: Correlation,
        studentize: Option<bool>,
    }

    struct KappaTask<'a> {
        table: TableTask<'a>,
        weights: Weights<'a>,
    }

    struct McnemarTask<'a> {
        counts: ArrayView2<'a, f64>,
        request: Request,
    }
}

pub fn test(
    task: TableTask,
    test: impl Fn(&Classified, &Request, &Job) -> Result<Report> + Sync,
    runner: Runner,
) -> Result<List> {
    let given = match (&task.permutations, task.moved) {
        (None, None) => None,
        (Some(permutations), Some(moved @ (1 | 2))) => Some((permutations, moved as usize - 1)),
        _ => return Err(malformed("moved")),
    };
    let data = Classified { values: task.values.view(), counts: task.counts, given };
    runner.test(|job| test(&data, &task.request, job))
}

pub fn gk_tau(GkTauTask { table, reversed }: GkTauTask, runner: Runner) -> Result<List> {
    test(table, |data, request, job| data.goodman_kruskal(reversed, request, job), runner)
}

pub fn cor(CorTask { table, measure, studentize }: CorTask, runner: Runner) -> Result<List> {
    if studentize == Some(true) {
        return test(
            table,
            |data, ask, job| data.studentized_correlation(measure, ask, job),
            runner,
        );
    }
    test(table, |data, request, job| data.correlation(measure, request, job), runner)
}

pub fn kappa(KappaTask { table, weights }: KappaTask, runner: Runner) -> Result<List> {
    match weights {
        Weights::Named(Named(named)) => {
            test(table, |data, ask, job| data.kappa(named, ask, job), runner)
        }
        Weights::Given(matrix) => {
            test(table, |data, ask, job| data.kappa(Disagreement::Matrix(matrix), ask, job), runner)
        }
    }
}

pub fn mcnemar(McnemarTask { counts, request }: McnemarTask, runner: Runner) -> Result<List> {
    if counts.dim() != (2, 2) {
        return Err(malformed("counts"));
    }
    let changes = Changes([0, 1].map(|row| [0, 1].map(|column| counts[[row, column]] as u64)));
    runner.test(|job| changes.mcnemar(&request, job))
}
