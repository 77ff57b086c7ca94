//! Data as the statistics read them: whole numbers, scores, distances, matrices and cross-tables.

pub(crate) mod algebra;
pub(crate) mod crosstab;
pub(crate) mod decimal;
pub(crate) mod distance;
pub(crate) mod eigen;
pub(crate) mod factorials;
pub(crate) mod grid;
pub(crate) mod packed;
pub(crate) mod permutations;
pub(crate) mod scores;
pub(crate) mod spread;
pub(crate) mod whiten;
pub(crate) mod wild;
