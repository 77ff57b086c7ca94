//! Permutation tests as three choices: a reference set, a statistic and a way of counting.
//!
//! Data flow one way. Numbers are read onto a grid of whole numbers, so that ties are decided in
//! integers. A design describes the reference set. A planner prices the ways of counting before
//! anything large is allocated, and the cheapest gives a tally, from which the P-value follows.
//!
//! ```
//! use ndarray::array;
//! use pitman_core::*;
//!
//! let values = array![[1.0], [2.0], [3.0], [5.0], [8.0], [9.0], [11.0], [12.0]];
//! let mrpp = Mrpp {
//!     objects: Objects::Responses {
//!         values: values.view(),
//!         commensuration: Commensuration::None,
//!         noise: 0.0,
//!     },
//!     groups: &[0, 0, 0, 0, 1, 1, 1, 1],
//!     strata: None,
//!     excess: None,
//!     metric: Metric::euclidean(1.0),
//!     weighting: Weighting::Size,
//! };
//! let request = Request::from(Method::Count(Counting::Exact));
//! let report = Job::run(Settings::default(), &mut Seeded(1), |job| mrpp.test(&request, job))?;
//! assert_eq!(report.statistic, 2.25);
//! assert_eq!(report.tally().map(|tally| tally.p_value), Some(2.0 / 70.0));
//! # Ok::<(), Error>(())
//! ```

#![deny(missing_docs, unsafe_code)]

mod arrangement;
mod collect;
mod commensurate;
mod count;
mod decimal;
mod delta;
mod design;
mod distance;
mod divisors;
mod error;
mod exact;
mod grid;
mod hashing;
mod instructions;
mod interval;
mod job;
mod lanes;
mod limits;
mod models;
mod plan;
mod power;
mod procedures;
mod report;
mod resample;
mod runs;
mod scores;
mod statistics;
mod tables;
mod tail;
#[cfg(test)]
mod testing;
mod wild;

pub use commensurate::Commensuration;
pub use count::Count;
pub use delta::Weighting;
pub use distance::Metric;
pub use error::{Error, Overrun, Resource, Result, Task};
pub use instructions::Instructions;
pub use job::{available_cores, catch_panics, Host, Job, Seeded, Settings};
pub use limits::Limits;
pub use models::fit::{Fit, Loss};
pub use models::terms::{Scheme, Term};
pub use models::variance::{Likelihood, NullModel};
pub use models::Model;
pub use ndarray;
pub use plan::Counting;
pub use power::{Contrast, Trials};
pub use procedures::changes::Changes;
pub use procedures::correlation::Correlation;
pub use procedures::custom::{Labels, Values};
pub use procedures::groups::Groups;
pub use procedures::kappa::Disagreement;
pub use procedures::mrpp::{Mrbp, Mrpp, Objects};
pub use procedures::pairs::Pairs;
pub use procedures::samples::{Location, RankTest, Samples};
pub use report::{Agreement, Evidence, Method, Moments, Outcome, Report, Request};
pub use resample::{Draws, Stopping};
pub use scores::{Family, Scores, Ties};
pub use tables::crosstab::Classified;
pub use tail::{Alternative, Pooling, Rule, Sample, Tally};
