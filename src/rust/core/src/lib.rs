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
//!     objects: Objects::Responses { values: values.view(), commensuration: Commensuration::None },
//!     groups: &[0, 0, 0, 0, 1, 1, 1, 1],
//!     strata: None,
//!     excess: None,
//!     metric: Metric::euclidean(1.0),
//!     weighting: Weighting::Size,
//! };
//! let method = Method::Count { counting: Counting::Exact, mid_p: false };
//! let analysis = Job::run(Settings::default(), &mut Seeded(1), |job| mrpp.test(method, job))?;
//! assert_eq!(analysis.delta, 2.25);
//! assert!(matches!(analysis.evidence, Evidence::Tally(tally) if tally.p_value == 2.0 / 70.0));
//! # Ok::<(), Error>(())
//! ```

#![deny(missing_docs, unsafe_code)]

mod arrangement;
mod commensurate;
mod count;
mod delta;
mod design;
mod distance;
mod error;
mod exact;
mod grid;
mod instructions;
mod job;
mod lanes;
mod limits;
mod mrpp;
mod plan;
mod resample;
mod scores;
mod statistic;
mod tail;
#[cfg(test)]
mod testing;

pub use commensurate::Commensuration;
pub use count::Count;
pub use delta::{Analysis, Evidence, Method, Moments, Weighting};
pub use distance::Metric;
pub use error::{Error, Overrun, Resource, Result, Task};
pub use instructions::Instructions;
pub use job::{available_cores, catch_panics, Host, Job, Seeded, Settings};
pub use limits::Limits;
pub use mrpp::{Mrbp, Mrpp, Objects};
pub use ndarray;
pub use plan::Counting;
pub use resample::Draws;
pub use scores::{Family, Scores, Ties};
pub use tail::Tally;
