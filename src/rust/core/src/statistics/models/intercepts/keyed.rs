//! Rows as differences from one row of their stratum, its key. The rows of a stratum lie together.

use std::ops::Range;

use crate::data::algebra::Basis;
use crate::randomize::design::Stratum;
use crate::statistics::models::simplex::shift;

/// The responses are nudged by about this share of their mean size, so that none tie.
const NUDGE: f64 = 1e-9;

/// A stratum and its key.
pub(super) struct Unit {
    pub rows: Range<usize>,
    pub key: usize,
    /// The number of its rows above the key, less the number below.
    pub lean: f64,
}

pub(super) struct Keyed {
    pub units: Vec<Unit>,
    pub columns: Vec<Vec<f64>>,
    pub responses: Vec<f64>,
    /// What the fit so far leaves of the nudged responses.
    pub residuals: Vec<f64>,
}

/// 1, -1 or 0.
#[inline(always)]
pub(super) fn sign(value: f64) -> f64 {
    f64::from(i32::from(value > 0.0) - i32::from(value < 0.0))
}

impl Keyed {
    /// Each key is a median of its stratum.
    #[inline(always)]
    pub fn new(basis: &Basis, strata: &[Stratum], responses: &[f64]) -> Self {
        let (mut units, mut order) = (Vec::new(), Vec::with_capacity(responses.len()));
        let (mut keys, mut size) = (Vec::with_capacity(responses.len()), 0.0);
        for Stratum { objects, .. } in strata {
            // The residuals of an earlier fit have a median at 0.
            let at_zero = objects.iter().position(|&row| responses[row as usize] == 0.0);
            let (first, key) = (order.len(), at_zero.unwrap_or(0));
            units.push(Unit { rows: first..first + objects.len(), key: first + key, lean: 0.0 });
            order.extend_from_slice(objects);
            keys.resize(order.len(), objects[key]);
            size += objects.iter().map(|&row| responses[row as usize].abs()).sum::<f64>();
        }
        let from_keys = |values: &[f64]| -> Vec<f64> {
            let rows = order.iter().zip(&keys);
            rows.map(|(&row, &key)| values[row as usize] - values[key as usize]).collect()
        };
        let (responses, nudge) = (from_keys(responses), NUDGE * size / order.len() as f64);
        let mut residuals = responses.clone();
        for (row, residual) in residuals.iter_mut().enumerate() {
            *residual += nudge * (shift(row) - 1.0);
        }
        units.iter().for_each(|unit| residuals[unit.key] = 0.0);
        let columns = basis.columns.iter().map(|column| from_keys(column)).collect();
        let mut keyed = Self { units, columns, responses, residuals };
        for unit in 0..keyed.units.len() {
            keyed.weigh(unit);
            keyed.centre(unit);
        }
        keyed
    }

    pub fn row(&self, row: usize) -> Vec<f64> {
        self.columns.iter().map(|column| column[row]).collect()
    }

    /// Finds the lean of a unit whose residuals have changed.
    #[inline(always)]
    pub fn weigh(&mut self, unit: usize) {
        let unit = &mut self.units[unit];
        let sides = self.residuals[unit.rows.clone()].iter();
        unit.lean = sides.map(|&x| i32::from(x > 0.0) - i32::from(x < 0.0)).sum::<i32>().into();
    }

    pub fn set_key(&mut self, unit: usize, key: usize) {
        let own = &mut self.units[unit];
        if std::mem::replace(&mut own.key, key) != key {
            for values in self.columns.iter_mut().chain([&mut self.responses, &mut self.residuals])
            {
                let level = values[key];
                values[own.rows.clone()].iter_mut().for_each(|value| *value -= level);
            }
        }
        self.weigh(unit);
    }

    /// Makes a median the key, unless the key is one.
    #[inline(always)]
    pub fn centre(&mut self, unit: usize) {
        if self.units[unit].lean.abs() > 1.0 {
            let mut rows = Vec::from_iter(self.units[unit].rows.clone());
            let middle = rows.len() / 2;
            let order = |&a: &usize, &b: &usize| self.residuals[a].total_cmp(&self.residuals[b]);
            let key = *rows.select_nth_unstable_by(middle, order).1;
            self.set_key(unit, key);
        }
    }
}
