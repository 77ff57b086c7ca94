//! Counting the whole reference set.

pub(crate) mod listing;
pub(crate) mod search;
