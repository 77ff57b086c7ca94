//! What everything else rests on: errors, counts, jobs, limits and vector lanes.

pub(crate) mod checks;
pub(crate) mod count;
pub(crate) mod divisors;
pub(crate) mod doubles;
pub(crate) mod error;
pub(crate) mod flaw;
pub(crate) mod hashing;
pub(crate) mod instructions;
pub(crate) mod job;
pub(crate) mod lanes;
pub(crate) mod limits;
pub(crate) mod roots;
pub(crate) mod runs;
