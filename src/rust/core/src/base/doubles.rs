//! The precision of doubles, and small summaries of them.

/// Doubles hold every whole number up to this.
pub(crate) const LARGEST_WHOLE: f64 = 9_007_199_254_740_992.0;
/// The error assumed of a value that is no decimal, in units in the last place of the largest
/// value: enough for a change of unit and of origin.
pub(crate) const ASSUMED_ROUNDINGS: f64 = 4.0;

/// The error assumed of a value that is no decimal.
pub(crate) fn own_rounding(value: f64) -> f64 {
    ASSUMED_ROUNDINGS * last_place(value.abs())
}

/// The middle value, or the greater of two. Reorders `values`, of which there must be some.
pub(crate) fn upper_median(values: &mut [f64]) -> f64 {
    *values.select_nth_unstable_by(values.len() / 2, f64::total_cmp).1
}

/// The middle value, or the mean of two. Reorders `values`, of which there must be some.
pub(crate) fn median(values: &mut [f64]) -> f64 {
    let (upper, count) = (upper_median(values), values.len());
    let lower = values[..(count + 1) / 2].iter().copied().fold(f64::NEG_INFINITY, f64::max);
    (lower + upper) / 2.0
}

pub(crate) fn largest_magnitude(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |largest, value| largest.max(value.abs()))
}

/// The gap between doubles of this size, but never so small that it cannot be halved.
pub(crate) fn last_place(magnitude: f64) -> f64 {
    const EXPONENT_BITS: u64 = 0x7ff << 52;
    (f64::from_bits(magnitude.to_bits() & EXPONENT_BITS) * f64::EPSILON).max(f64::from_bits(2))
}
