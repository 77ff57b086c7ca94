//! What is built on many tests: confidence intervals and power.

pub(crate) mod interval;
pub(crate) mod multiplicity;
pub(crate) mod power;
pub(crate) mod slope;
