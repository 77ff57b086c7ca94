//! The ways of counting extreme arrangements, and the planner that chooses among them.

pub(crate) mod exact;
pub(crate) mod plan;
pub(crate) mod reference;
pub(crate) mod sampled;
pub(crate) mod sequential;
mod splitting;
pub(crate) mod stopping;
