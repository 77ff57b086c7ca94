//! Reference sets, and the means of drawing from them.

pub(crate) mod arrangement;
pub(crate) mod dealer;
pub(crate) mod design;
pub(crate) mod draws;
pub(crate) mod generator;
pub(crate) mod numbering;
pub(crate) mod scheme;
pub(crate) mod scrambler;
pub(crate) mod shuffler;
pub(crate) mod source;
pub(crate) mod tables;
pub(crate) mod units;
