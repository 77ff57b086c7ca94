//! The order of some values, with their ties.

use std::ops::Range;

use crate::design::runs_by;
use crate::grid::{decimal_exponent, own_rounding, DecimalStep};

/// Values in increasing order.
#[derive(Clone, Debug)]
pub(crate) struct Ranking {
    /// The position of each value, from the least to the greatest.
    pub order: Vec<u32>,
    /// The stretches of `order` that tie.
    pub ties: Vec<Range<usize>>,
}

/// Values made ready for ranking: decimals exactly, so that 0.1 + 0.2 ties with 0.3.
pub(crate) struct Keys {
    keys: Vec<f64>,
    exact: bool,
}

impl Keys {
    /// The `values` may be infinite, but not NaN.
    pub fn read(values: &[f64]) -> Self {
        let finite: Vec<f64> = values.iter().copied().filter(|value| value.is_finite()).collect();
        let step = decimal_exponent(&finite).map(DecimalStep::new);
        let key = |&value: &f64| step.map_or(value, |step| step.multiple(value));
        Self { keys: values.iter().map(key).collect(), exact: step.is_some() }
    }

    /// Ranks the values at `positions` among themselves.
    pub fn rank(&self, positions: &[u32]) -> Ranking {
        let mut sorted: Vec<(f64, u32)> =
            positions.iter().map(|&at| (self.keys[at as usize], at)).collect();
        sorted.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let tied = |&(a, _): &(f64, u32), &(b, _): &(f64, u32)| {
            a == b || !self.exact && b - a <= own_rounding(a.abs().min(b.abs()))
        };
        let ties = runs_by(&sorted, tied).collect();
        Ranking { order: sorted.into_iter().map(|(_, at)| at).collect(), ties }
    }
}
