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
//!     scheme: Scheme::default(),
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

mod base;
mod contract;
mod counting;
mod data;
mod inference;
#[cfg(test)]
mod layers;
mod procedures;
mod randomize;
mod statistics;
#[cfg(test)]
mod testing;

pub use base::count::Count;
pub use base::error::{Activity, Error, Overrun, Resource, Result};
pub use base::flaw::Flaw;
pub use base::instructions::Instructions;
pub use base::job::{available_cores, catch_panics, Host, Job, Seeded, Settings};
pub use base::limits::Limits;
pub use contract::report::{Agreement, Evidence, Moments, Outcome, Report};
pub use contract::request::Counting;
pub use contract::request::Stopping;
pub use contract::request::{Method, Request};
pub use contract::tail::{Alternative, Drawn, Pooling, Rule, Tally, Uncertainty};
pub use data::crosstab::Classified;
pub use data::distance::{Centre, Dissimilarities, Distance, Metric, Ordination};
pub use data::permutations::Permutations;
pub use data::scores::logrank::{Lifetimes, TimeWeights};
pub use data::scores::{Family, Scores, Ties};
pub use inference::multiplicity::{Adjustment, Combination, FamilyRequest, Neighbours, Verdicts};
pub use inference::power::{Contrast, Pattern, Trials};
pub use ndarray;
pub use procedures::anova::Groups;
pub use procedures::cor::Correlation;
pub use procedures::counts::Counts;
pub use procedures::custom::{Labels, Values};
pub use procedures::fourfold::FourfoldMeasure;
pub use procedures::kappa::Disagreement;
pub use procedures::location::Location;
pub use procedures::logrank::Logrank;
pub use procedures::mcnemar::Changes;
pub use procedures::mrpp::{Mrbp, Mrpp, Objects};
pub use procedures::ordinal::Ordinal;
pub use procedures::paired::Pairs;
pub use procedures::permanova::Permanova;
pub use procedures::rank::RankTest;
pub use procedures::samples::Samples;
pub use procedures::trend::Trend;
pub use randomize::draws::Draws;
pub use randomize::scheme::{Moves, Scheme};
pub use statistics::commensurate::Commensuration;
pub use statistics::delta::Weighting;
pub use statistics::gaps::Gaps;
pub use statistics::models::columns::Responses;
pub use statistics::models::fit::{Fit, Loss};
pub use statistics::models::layout::{Against, Effect, Mixture};
pub use statistics::models::term::{Permuted, Term, TermError};
pub use statistics::models::variance::{Likelihood, NullModel};
pub use statistics::models::Model;
pub use statistics::pairwise::Compare;
pub use statistics::stratified::responses::Criterion;
