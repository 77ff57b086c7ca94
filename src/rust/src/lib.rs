//! The bridge between R and `pitman-core`: conversion, interrupts and errors as values.
//!
//! R checks every argument before it gets here. Failures go back as ordinary lists, because an
//! error raised through extendr has no class and its message is read as a printf format.

#![deny(unsafe_code)]

mod counts;
mod delta;
mod fields;
mod outcome;
mod runner;
mod scores;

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
            "arrangements" => counts::arrangements(&problem),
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
