//! Delta in the narrower integers of an exact algorithm.

use super::Delta;
use crate::contract::tail::Region;
use crate::data::distance::triangle;

/// Inexact distances may be rounded further if that widens ties by no more than this part of the
/// observed value. Exact ones are never rounded.
const NEGLIGIBLE: f64 = 4e-12;
/// The bits that the cost of a path may have.
const PATH_BITS: f64 = 59.0;

/// Whole weights, and distances that have lost their lowest bits.
#[derive(Clone, Copy, Debug)]
pub(super) struct Narrowing {
    pub shift: u32,
    observed: i128,
    slack: i128,
    /// The observed value in delta's own units, and how many of those make one of these.
    original: i128,
    unit: f64,
}

impl Narrowing {
    /// `None` if dropping `shift` bits would blur ties.
    pub fn new(delta: &Delta, weights: &[i128], shift: u32) -> Option<Self> {
        let (total, step) = (Self::total_weight(delta, weights), 2_f64.powi(shift as i32));
        let (window, widening) = (delta.tie_window(), if shift == 0 { 0.0 } else { 2.0 * step });
        let observed = delta
            .observed
            .iter()
            .zip(weights)
            .map(|(within, weight)| (within >> shift).checked_mul(*weight));
        let narrowing = Self {
            shift,
            observed: observed.sum::<Option<i128>>()?,
            slack: ((window + widening) * total / step).ceil() as i128,
            original: delta.observed_value(),
            unit: step * delta.weights.total / total,
        };
        (widening <= if window > 0.0 { NEGLIGIBLE * delta.observed_delta() } else { 0.0 })
            .then_some(narrowing)
    }

    pub fn for_paths(delta: &Delta, weights: &[i128]) -> Option<Self> {
        let bits = (4.0 * Self::total_weight(delta, weights) * delta.distances.largest()).log2();
        Self::new(delta, weights, (bits - PATH_BITS).ceil().max(0.0) as u32)
    }

    /// The weight of all the pairs within groups.
    pub fn total_weight(delta: &Delta, weights: &[i128]) -> f64 {
        weights
            .iter()
            .zip(&delta.design.sizes)
            .map(|(&weight, &size)| weight as f64 * triangle(size) as f64)
            .sum()
    }

    /// The same for sums from which a `constant` is left out.
    pub fn less(self, constant: i128) -> Self {
        Self { observed: self.observed - constant, ..self }
    }

    /// Delta's lower tails, with or without their ties, in these units.
    pub fn regions(&self, regions: &[Region]) -> Vec<Region> {
        let last = |region: &Region| {
            if region.contains(self.original) {
                self.slack
            } else {
                -self.slack - 1
            }
        };
        regions.iter().map(|region| Region::AtMost(self.observed + last(region))).collect()
    }

    /// A value in delta's own units.
    pub fn restore(&self, value: i128) -> i128 {
        let change = value - self.observed;
        self.original
            + if change.abs() <= self.slack {
                0
            } else {
                (change as f64 * self.unit).round() as i128
            }
    }
}
