//! The bridge between R and `pitman-core`: conversion, interrupts and errors as values.
//!
//! R checks every argument before it gets here. Failures go back as ordinary lists, because an
//! error raised through extendr has no class and its message is read as a printf format.

#![deny(unsafe_code)]

mod fields;
mod outcome;
mod report;
mod request;
mod runner;
mod scheme;
mod tasks;

use extendr_api::prelude::*;
use pitman_core::{available_cores, catch_panics, Flaw, Instructions};

use fields::Fields;

#[extendr]
fn core_run(task: &str, problem: List, settings: List) -> List {
    outcome::to_list(catch_panics(|| {
        tasks::run(task, &Fields::new(&problem), Fields::new(&settings).parse()?)
    }))
}

#[extendr]
fn core_machine() -> List {
    let instructions: Vec<&str> = Instructions::available().iter().map(|set| set.name()).collect();
    let flaws: Vec<String> = Flaw::ALL.iter().map(|flaw| format!("{flaw:?}")).collect();
    list!(cores = available_cores() as i32, instructions = instructions, flaws = flaws)
}

extendr_module! {
    mod pitman;
    fn core_run;
    fn core_machine;
}
