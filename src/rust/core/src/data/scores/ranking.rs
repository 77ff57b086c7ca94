//! The order of some values, with their ties.

use std::ops::Range;

use crate::base::doubles::own_rounding;
use crate::base::runs::runs_by;
use crate::data::decimal::{decimal_exponent, DecimalStep};

/// Values in increasing order.
#[derive(Clone, Debug)]
pub(crate) struct Ranking {
    /// The position of each value, from the least to the greatest.
    pub order: Vec<u32>,
    /// The stretches of `order` that tie.
    pub ties: Vec<Range<usize>>,
}

/// A value made ready for ranking, and how far it may be from the number that it stands for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Key {
    pub value: f64,
    pub error: f64,
}

impl Key {
    /// Infinities that cancel give 0.
    pub fn less(self, other: Self) -> Self {
        let value = if self.value == other.value { 0.0 } else { self.value - other.value };
        Self { value, error: self.error + other.error }
    }

    pub fn is_zero(self) -> bool {
        self.value.abs() <= self.error
    }
}

/// Decimals become whole numbers, so that 0.1 + 0.2 ties with 0.3, after subtraction too.
pub(crate) struct Keys {
    pub keys: Vec<Key>,
    step: Option<DecimalStep>,
}

impl Keys {
    /// The `values` may be infinite, but not NaN.
    pub fn read(values: &[f64]) -> Self {
        let finite: Vec<f64> = values.iter().copied().filter(|value| value.is_finite()).collect();
        let mut keys =
            Self { keys: Vec::new(), step: decimal_exponent(&finite).map(DecimalStep::new) };
        keys.keys = values
            .iter()
            .map(|&value| keys.key(keys.step.map_or(value, |step| step.multiple(value))))
            .collect();
        keys
    }

    /// A value that is already on the scale of the keys.
    pub fn key(&self, value: f64) -> Key {
        let exact = self.step.is_some() || value.is_infinite();
        Key { value, error: if exact { 0.0 } else { own_rounding(value) / 2.0 } }
    }

    pub fn in_data_units(&self, value: f64) -> f64 {
        self.step.filter(|_| value.is_finite()).map_or(value, |step| step.value(value))
    }
}

impl Ranking {
    /// The average rank, from 1, of each object. All objects must have been ranked.
    pub fn midranks(&self) -> Vec<f64> {
        let mut ranks = vec![0.0; self.order.len()];
        for tie in &self.ties {
            let rank = (tie.start + tie.end + 1) as f64 / 2.0;
            self.order[tie.clone()].iter().for_each(|&object| ranks[object as usize] = rank);
        }
        ranks
    }

    /// Ranks the keys at `positions` among themselves.
    pub fn new(keys: &[Key], positions: impl Iterator<Item = u32>) -> Self {
        let mut sorted: Vec<(Key, u32)> = positions.map(|at| (keys[at as usize], at)).collect();
        sorted.sort_unstable_by(|a, b| a.0.value.total_cmp(&b.0.value));
        let ties = runs_by(&sorted, |a, b| b.0.less(a.0).is_zero()).collect();
        Self { order: sorted.into_iter().map(|(_, at)| at).collect(), ties }
    }

    pub fn of_all(keys: &[Key]) -> Self {
        Self::new(keys, 0..keys.len() as u32)
    }
}
