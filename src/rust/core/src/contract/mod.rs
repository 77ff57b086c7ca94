//! What a statistic must provide, and what a test is asked for and gives.

pub(crate) mod collect;
pub(crate) mod family;
pub(crate) mod report;
pub(crate) mod request;
pub(crate) mod shortlist;
pub(crate) mod statistic;
pub(crate) mod tail;
