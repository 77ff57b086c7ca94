//! Tests of association and agreement.

use extendr_api::prelude::*;
use pitman_core::{Changes, Classified, Correlation, Disagreement, Result};

use crate::fields::Fields;
use crate::runner::Runner;

pub fn test(task: &str, problem: &Fields, runner: Runner) -> Result<List> {
    let data = Classified {
        values: problem.matrix("values")?,
        counts: problem.optional("counts", Fields::numbers)?,
        given: None,
    };
    match task {
        "cor" => {
            let options = [
                ("pearson", Correlation::Pearson),
                ("spearman", Correlation::Spearman),
                ("footrule", Correlation::Footrule),
            ];
            let correlation = problem.choice("measure", &options)?;
            runner.test(problem, |request, job| data.correlation(correlation, request, job))
        }
        "kappa" => {
            let disagreement = disagreement(problem)?;
            runner.test(problem, |request, job| data.kappa(disagreement, request, job))
        }
        _ => {
            let reversed = problem.is_set("reversed");
            runner.test(problem, |request, job| match task {
                "fisher" => data.fisher(request, job),
                "chisq" => data.chi_squared(request, job),
                "gk_tau" => data.goodman_kruskal(reversed, request, job),
                "fourfold" => data.fourfold(request, job),
                "rand" => data.rand(request, job),
                _ => data.ordinal(request, job),
            })
        }
    }
}

fn disagreement(problem: &Fields) -> Result<Disagreement<'_>> {
    let named = [
        ("unweighted", Disagreement::Unweighted),
        ("linear", Disagreement::Power(1)),
        ("quadratic", Disagreement::Power(2)),
        ("unanimous", Disagreement::Unanimous),
    ];
    problem
        .matrix("weights")
        .map(Disagreement::Matrix)
        .or_else(|_| problem.choice("weights", &named))
}

pub fn mcnemar(problem: &Fields, runner: Runner) -> Result<List> {
    let counts = problem.matrix("counts")?;
    let changes = Changes([0, 1].map(|row| [0, 1].map(|column| counts[[row, column]] as u64)));
    runner.test(problem, |request, job| changes.mcnemar(request, job))
}
