//! The tasks that R can ask for. Each reads a struct of its own, and calls one procedure.

mod custom;
mod delta;
mod distances;
mod each;
mod groups;
mod layout;
mod models;
mod pairs;
mod power;
mod samples;
mod scores;
mod survival;
mod tables;

use extendr_api::List;
use pitman_core::{Error, Result};

use crate::fields::Fields;
use crate::runner::Runner;

pub fn run(task: &str, problem: &Fields, runner: Runner) -> Result<List> {
    match task {
        "mrpp" => delta::mrpp(problem.parse()?, runner),
        "mrbp" => delta::mrbp(problem.parse()?, runner),
        "permanova" => distances::permanova(problem.parse()?, runner),
        "residual_lengths" => distances::residual_lengths(problem.parse()?, runner),
        "anosim" => distances::anosim(problem.parse()?, runner),
        "mantel" => distances::mantel(problem.parse()?, runner),
        "centres" => distances::centres(problem.parse()?, runner),
        "ordination" => distances::ordination(problem.parse()?, runner),
        "distances" => distances::triangle(problem.parse()?, runner),
        "each" => each::responses(problem.parse()?, runner),
        "pairs" => each::pairs(problem.parse()?, runner),
        "scores" => scores::score(problem.parse()?, runner),
        "location" => samples::location(problem.parse()?, runner),
        "ranks" => samples::ranks(problem.parse()?, runner),
        "dominance" => samples::dominance(problem.parse()?, runner),
        "deviance" => samples::deviance(problem.parse()?, runner),
        "smirnov" => samples::smirnov(problem.parse()?, runner),
        "ranked_sets" => samples::ranked_sets(problem.parse()?, runner),
        "paired_mean" => pairs::mean(problem.parse()?, runner),
        "paired_ranks" => pairs::ranks(problem.parse()?, runner),
        "paired_delta" => pairs::delta(problem.parse()?, runner),
        "paired_hotelling" => pairs::hotelling(problem.parse()?, runner),
        "anova" => groups::test(problem.parse()?, |g, ask, job| g.anova(ask, job), runner),
        "welch" => groups::welch(problem.parse()?, runner),
        "cochran" => groups::test(problem.parse()?, |g, ask, job| g.cochran(ask, job), runner),
        "kruskal" => groups::kruskal(problem.parse()?, runner),
        "friedman" => groups::test(problem.parse()?, |g, ask, job| g.ranks(true, ask, job), runner),
        "quade" => groups::test(problem.parse()?, |g, ask, job| g.quade(ask, job), runner),
        "scored" => groups::scored(problem.parse()?, runner),
        "trend" => groups::trend(problem.parse()?, runner),
        "gaps" => groups::gaps(problem.parse()?, runner),
        "cutpoint" => groups::cutpoint(problem.parse()?, runner),
        "logrank" => survival::logrank(problem.parse()?, runner),
        "logrank_scores" => survival::scores(problem.parse()?),
        "manova" => groups::manova(problem.parse()?, runner),
        "hotelling" => {
            groups::test(problem.parse()?, |g, ask, job| g.manova(true, ask, job), runner)
        }
        "effect_sizes" => groups::describe(problem.parse()?, |g, job| g.effect_sizes(job), runner),
        "describe_blocks" => {
            groups::describe(problem.parse()?, |g, job| g.describe_blocks(job), runner)
        }
        "fisher" => tables::test(problem.parse()?, |t, ask, job| t.fisher(ask, job), runner),
        "chisq" => tables::test(problem.parse()?, |t, ask, job| t.chi_squared(ask, job), runner),
        "fourfold" => tables::fourfold(problem.parse()?, runner),
        "rand" => tables::test(problem.parse()?, |t, ask, job| t.rand(ask, job), runner),
        "ordinal" => tables::ordinal(problem.parse()?, runner),
        "table_trend" => tables::trend(problem.parse()?, runner),
        "common_odds" => {
            tables::in_layers(problem.parse()?, |t, s, ask, job| t.common_odds(s, ask, job), runner)
        }
        "homogeneity" => {
            tables::in_layers(problem.parse()?, |t, s, ask, job| t.homogeneity(s, ask, job), runner)
        }
        "association" => tables::in_layers(
            problem.parse()?,
            |t, s, ask, job| t.general_association(s, ask, job),
            runner,
        ),
        "goodness" => tables::goodness(problem.parse()?, runner),
        "bowker" => tables::test(problem.parse()?, |t, ask, job| t.bowker(ask, job), runner),
        "stuart_maxwell" => {
            tables::test(problem.parse()?, |t, ask, job| t.stuart_maxwell(ask, job), runner)
        }
        "gk_tau" => tables::gk_tau(problem.parse()?, runner),
        "cor" => tables::cor(problem.parse()?, runner),
        "kappa" => tables::kappa(problem.parse()?, runner),
        "mcnemar" => tables::mcnemar(problem.parse()?, runner),
        "fit" => models::fit(problem.parse()?, runner),
        "rank" => models::rank(problem.parse()?, runner),
        "term" => models::term(problem.parse()?, runner),
        "exact_fits" => models::exact_fits(problem.parse()?, runner),
        "slope" => models::slope(problem.parse()?, runner),
        "variance" => models::variance(problem.parse()?, runner),
        "power" => power::rejections(problem.parse()?, runner),
        "pool" => Ok(custom::pool(problem.parse()?)),
        "arrangements" => custom::arrangements(problem.parse()?),
        "multinomial" => Ok(custom::multinomial(problem.parse()?)),
        "deal" => custom::deal(problem.parse()?, runner),
        "judge" => custom::judge(problem.parse()?),
        _ => Err(Error::Internal(format!("There is no task called {task}."))),
    }
}
