//! The search for an interval when any real shift can matter.

use super::{Inversion, Shifts};
use crate::base::divisors::denominator;
use crate::base::error::Result;
use crate::data::grid::Grid;

/// Values on a grid fine enough to locate the ends of an interval, with room to shift them far.
pub(crate) struct FineGrid {
    pub grid: Grid,
    /// The fine units in one unit of the data's own grid, if that is exact.
    refinement: Option<f64>,
    far: i128,
}

impl FineGrid {
    /// Keeps the origin of `grid`.
    pub fn new(grid: &Grid) -> Self {
        let size_bits = (grid.whole.len() as f64).log2().ceil() as i32;
        let span = grid.whole.iter().map(|value| value.abs()).max().unwrap_or(0).max(1) as f64;
        let factor = 2_f64.powi(40.min(57 - size_bits) - span.log2().ceil() as i32);
        let whole =
            grid.whole.iter().map(|&value| (value as f64 * factor).round() as i64).collect();
        let exact = grid.is_exact() && factor >= 1.0;
        let fine = Grid {
            whole,
            unit: grid.unit / factor,
            error: if exact { 0.0 } else { grid.error * factor + 1.0 },
        };
        Self { grid: fine, refinement: exact.then_some(factor), far: 1 << 52.min(60 - size_bits) }
    }

    /// The interval around `estimate`, whose standard error is about `error`. Both of those, and
    /// the shift that `p_value` is given, are in fine units.
    pub fn interval(
        &self,
        inversion: Inversion,
        estimate: f64,
        error: f64,
        mut p_value: impl FnMut(i64) -> Result<f64>,
    ) -> Result<[f64; 2]> {
        let (centre, error) =
            (estimate.round() as i128, if error > 1.0 { error as i128 } else { 1 << 20 });
        let guesses = [centre - 2 * error, centre + 2 * error];
        let shifts = Shifts {
            first: -self.far,
            last: self.far,
            centre,
            guesses,
            doubt: error / 4,
            onward: None,
        };
        let [lower, upper] = inversion.ends(&shifts, |shift| p_value(shift as i64))?;
        Ok([
            lower.map_or(f64::NEG_INFINITY, |end| self.end(end)),
            upper.map_or(f64::INFINITY, |end| self.end(end)),
        ])
    }

    /// For exact data an end is a simple fraction of their unit, which the search has only
    /// bracketed.
    fn end(&self, shift: i128) -> f64 {
        let simple = self.refinement.and_then(|factor| {
            let units = shift as f64 / factor;
            let parts = denominator(units, 2.0 / factor, (factor / 64.0).sqrt())?;
            Some(crate::data::grid::in_units(
                (units * parts).round() / parts,
                self.grid.unit * factor,
            ))
        });
        simple.unwrap_or(shift as f64 * self.grid.unit)
    }
}
