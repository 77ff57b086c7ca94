//! Common divisors, multiples and denominators.

pub(crate) fn greatest_common_divisor(mut a: u128, mut b: u128) -> u128 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

/// `None` if it does not fit.
pub(crate) fn least_common_multiple<'a>(numbers: impl IntoIterator<Item = &'a u64>) -> Option<u64> {
    numbers.into_iter().try_fold(1_u64, |multiple, &number| {
        multiple
            .checked_mul(number / greatest_common_divisor(multiple.into(), number.into()) as u64)
    })
}

/// The least denominator, up to `most`, of a convergent of `value` that is within `tolerance` of
/// it.
pub(crate) fn denominator(value: f64, tolerance: f64, most: f64) -> Option<f64> {
    let (mut before, mut denominator, mut rest) = (0.0, 1.0, value - value.floor());
    while denominator <= most {
        let multiple = value * denominator;
        if (multiple - multiple.round()).abs() <= tolerance * denominator {
            return Some(denominator);
        }
        (before, denominator) = (denominator, rest.recip().floor() * denominator + before);
        rest = rest.recip().fract();
    }
    None
}
