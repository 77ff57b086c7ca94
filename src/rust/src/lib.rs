//! The bridge between R and `pitman-core`: conversion, interrupts and errors as values.
//!
//! R checks every argument before it gets here. Failures go back as ordinary lists, because an
//! error raised through extendr has no class and its message is read as a printf format.

#![deny(unsafe_code)]

mod custom;
mod delta;
mod fields;
mod models;
mod outcome;
mod power;
mod report;
mod request;
mod runner;
mod samples;
mod scores;
mod tables;

use extendr_api::prelude::*;
use pitman_core::{available_cores, catch_panics, Error, Instructions};

use fields::Fields;
use runner::Runner;

#[extendr]
fn core_run(task: &str, problem: List, settings: List) -> List {
    outcome::to_list(catch_panics(|| {
        let (problem, runner) = (Fields::new(&problem), Runner::new(&Fields::new(&settings))?);
        match task {
            "mrpp" => delta::mrpp(&problem, runner),
            "mrbp" => delta::mrbp(&problem, runner),
            "scores" => scores::score(&problem, runner),
            "location" | "ranks" | "deviance" | "smirnov" | "ranked_sets" => {
                samples::two(task, &problem, runner)
            }
            "paired_mean" | "paired_ranks" | "paired_delta" | "paired_hotelling" => {
                samples::paired(task, &problem, runner)
            }
            "anova" | "cochran" | "welch" | "kruskal" | "friedman" | "hotelling" | "manova" => {
                samples::several(task, &problem, runner)
            }
            "effect_sizes" | "describe_blocks" => samples::describe(task, &problem, runner),
            "fisher" | "chisq" | "gk_tau" | "fourfold" | "rand" | "cor" | "ordinal" | "kappa" => {
                tables::test(task, &problem, runner)
            }
            "mcnemar" => tables::mcnemar(&problem, runner),
            "fit" => models::fit(&problem, runner),
            "rank" => models::rank(&problem, runner),
            "term" => models::term(&problem, runner),
            "slope" => models::slope(&problem, runner),
            "variance" => models::variance(&problem, runner),
            "power" => power::rejections(&problem, runner),
            "pool" => request::pool(&problem),
            "arrangements" => custom::arrangements(&problem),
            "deal" => custom::deal(&problem, runner),
            "judge" => custom::judge(&problem),
            _ => Err(Error::Internal(format!("There is no task called {task}."))),
        }
    }))
}

#[extendr]
fn core_machine() -> List {
    let instructions: Vec<&str> = Instructions::available().iter().map(|set| set.name()).collect();
    list!(cores = available_cores() as i32, instructions = instructions)
}

extendr_module! {
    mod pitman;
    fn core_run;
    fn core_machine;
}
