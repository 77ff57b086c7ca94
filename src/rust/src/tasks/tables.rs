//! Tests of association and agreement.

use extendr_api::prelude::*;
use pitman_core::ndarray::ArrayView2;
use pitman_core::{
    Changes, Classified, Correlation, Counts, Disagreement, FourfoldMeasure, Job, Ordinal,
    Permutations, Report, Request, Result, Trend,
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
    Ordinal {
        "tau_a" => Self::TauA,
        "tau_b" => Self::TauB,
        "tau_c" => Self::TauC,
        "gamma" => Self::Gamma,
        "d_yx" => Self::SomersYx,
        "d_xy" => Self::SomersXy,
    }
    FourfoldMeasure {
        "odds_ratio" => Self::OddsRatio,
        "yule_q" => Self::YuleQ,
        "yule_y" => Self::YuleY,
        "phi" => Self::Phi,
        "difference" => Self::Difference,
        "risk_ratio" => Self::RiskRatio,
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

    struct LayersTask<'a> {
        table: TableTask<'a>,
        strata: Vec<u32>,
    }

    struct OrdinalTask<'a> {
        table: TableTask<'a>,
        strata: Option<Vec<u32>>,
        coefficient: Option<Ordinal>,
    }

    struct TrendTask<'a> {
        table: TableTask<'a>,
        strata: Option<Vec<u32>>,
        trend: Trend,
    }

    struct FourfoldTask<'a> {
        table: TableTask<'a>,
        coefficient: Option<FourfoldMeasure>,
        no_events: Option<bool>,
    }

    struct GoodnessTask<'a> {
        counts: &'a [f64],
        p: &'a [f64],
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

pub fn in_layers(
    LayersTask { table, strata }: LayersTask,
    in_strata: impl Fn(&Classified, &[u32], &Request, &Job) -> Result<Report> + Sync,
    runner: Runner,
) -> Result<List> {
    test(table, |data, request, job| in_strata(data, &strata, request, job), runner)
}

pub fn ordinal(task: OrdinalTask, runner: Runner) -> Result<List> {
    let options = (task.strata.as_deref(), task.coefficient.unwrap_or(Ordinal::TauB));
    test(task.table, |data, request, job| data.ordinal(options, request, job), runner)
}

pub fn trend(TrendTask { table, strata, trend }: TrendTask, runner: Runner) -> Result<List> {
    test(table, |data, request, job| data.trend((strata.as_deref(), trend), request, job), runner)
}

pub fn fourfold(task: FourfoldTask, runner: Runner) -> Result<List> {
    let options =
        (task.coefficient.unwrap_or(FourfoldMeasure::OddsRatio), task.no_events == Some(true));
    test(task.table, |data, request, job| data.fourfold(options, request, job), runner)
}

pub fn goodness(GoodnessTask { counts, p, request }: GoodnessTask, runner: Runner) -> Result<List> {
    runner.test(|job| Counts { counts, shares: p }.goodness_of_fit(&request, job))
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
        Weights::Named(Named(named)) => kappa_by(table, named, runner),
        Weights::Given(matrix) => kappa_by(table, Disagreement::Matrix(matrix), runner),
    }
}

fn kappa_by(table: TableTask, weights: Disagreement, runner: Runner) -> Result<List> {
    if table.values.iter().any(|rating| rating.is_nan()) {
        return test(table, |data, ask, job| data.kappa_with_gaps(weights, ask, job), runner);
    }
    test(table, |data, ask, job| data.kappa(weights, ask, job), runner)
}

pub fn mcnemar(McnemarTask { counts, request }: McnemarTask, runner: Runner) -> Result<List> {
    if counts.dim() != (2, 2) {
        return Err(malformed("counts"));
    }
    let changes = Changes([0, 1].map(|row| [0, 1].map(|column| counts[[row, column]] as u64)));
    runner.test(|job| changes.mcnemar(&request, job))
}
