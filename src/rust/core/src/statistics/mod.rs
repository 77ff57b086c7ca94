//! The statistics, each with its vector kernels and its exact algorithms.

pub(crate) mod commensurate;
pub(crate) mod comparison;
pub(crate) mod correlation;
pub(crate) mod cutpoint;
pub(crate) mod delta;
pub(crate) mod gaps;
pub(crate) mod group_sum;
pub(crate) mod logrank;
pub(crate) mod mantel;
pub(crate) mod models;
pub(crate) mod order;
pub(crate) mod pairwise;
pub(crate) mod quadratic;
pub(crate) mod ranked_sets;
pub(crate) mod ratings;
pub(crate) mod smirnov;
pub(crate) mod stratified;
pub(crate) mod studentized;
pub(crate) mod sum;
pub(crate) mod tables;
#[cfg(test)]
mod tests;
