//! Columns far from zero, such as times and powers of years.
//!
//! Such a column lies so near the span of the earlier ones that it would pass for a combination of
//! them, and be left out. Taking multiples of those from it changes no fit, and leaves what is new
//! in it. The multiples are round binary numbers, so that whole numbers are subtracted exactly.

use crate::base::error::Result;
use crate::base::job::Job;
use crate::data::algebra::{add_scaled, dot, Basis};

/// A column is far from zero if its values, other than zeros, are this many times their range.
const FAR_FROM_ZERO: f64 = 5.0;
/// Such a column is moved if the share of its length that lies outside the earlier columns is
/// between these two bounds. A smaller share is rounding error.
const NEW_SHARES: (f64, f64) = (3e-14, 1e-5);

/// The column `to` has had `multiple` times the column `from` taken from it.
#[derive(Clone)]
pub(super) struct Move {
    to: usize,
    from: usize,
    multiple: f64,
}

impl Move {
    /// Turns the coefficients of the columns after this move into those before it.
    pub fn undo(&self, coefficients: &mut [f64]) {
        coefficients[self.from] -= self.multiple * coefficients[self.to];
    }
}

fn length(column: &[f64]) -> f64 {
    dot(column, column).sqrt()
}

fn is_far_from_zero(column: &[f64]) -> bool {
    let sizes = column.iter().map(|value| value.abs()).filter(|&size| size > 0.0);
    let (least, greatest) =
        (sizes.clone().fold(f64::INFINITY, f64::min), sizes.fold(0.0, f64::max));
    greatest > least && least > FAR_FROM_ZERO * (greatest - least)
}

/// Gives the moves in the order in which they were made.
pub(super) fn move_near_zero(columns: &mut [Vec<f64>], job: &Job) -> Result<Vec<Move>> {
    let far = Vec::from_iter(columns.iter().map(|column| is_far_from_zero(column)));
    let (mut basis, mut kept, mut moves) = (Basis::default(), Vec::<usize>::new(), Vec::new());
    if !far.contains(&true) {
        return Ok(moves);
    }
    for to in 0..columns.len() {
        job.check()?;
        let (earlier, column) = columns.split_at_mut(to);
        let column = &mut column[0];
        let mut rest = column.clone();
        let mut parts = basis.remove(&mut rest);
        add_scaled(&mut parts, 1.0, &basis.remove(&mut rest));
        let (new, whole) = (length(&rest), length(column));
        // A column near zero can still be nearly proportional to one far from zero, as a factor's
        // indicator is to its interaction with a time.
        let leans_on_far = || {
            let mut multiples = kept.iter().zip(basis.coefficients(parts.clone()));
            multiples
                .any(|(&from, by)| far[from] && by.abs() * length(&earlier[from]) > 0.01 * whole)
        };
        if new > NEW_SHARES.0 * whole && new < NEW_SHARES.1 * whole && (far[to] || leans_on_far()) {
            for (place, &from) in kept.iter().enumerate().rev() {
                let own = basis.coordinates(place);
                let step = (new / own[place]).log2().floor().exp2();
                let multiple = (parts[place] / own[place] / step).round() * step;
                add_scaled(&mut parts, -multiple, own);
                for (value, other) in column.iter_mut().zip(&earlier[from]) {
                    *value = other.mul_add(-multiple, *value);
                }
                moves.push(Move { to, from, multiple });
            }
        }
        kept.extend(basis.extend(column.clone()).then_some(to));
    }
    Ok(moves)
}
