//! Recognising doubles as the decimals that were typed.

use crate::base::doubles::{largest_magnitude, last_place, ASSUMED_ROUNDINGS, LARGEST_WHOLE};

/// Every decimal with this many digits has a double of its own.
const DIGITS: i32 = 15;

/// A power of ten.
#[derive(Clone, Copy)]
pub(crate) struct DecimalStep {
    exponent: i32,
    /// Ten to the absolute exponent.
    power: f64,
}

impl DecimalStep {
    pub fn new(exponent: i32) -> Self {
        Self { exponent, power: parse_decimal(1.0, exponent.abs()) }
    }

    /// The nearest number of steps to `value`.
    #[inline]
    pub fn multiple(self, value: f64) -> f64 {
        (if self.exponent < 0 { value * self.power } else { value / self.power }).round()
    }

    /// The double nearest to `multiple` steps.
    pub fn value(self, multiple: f64) -> f64 {
        const LARGEST_EXACT_POWER: i32 = 22;
        if self.exponent.abs() > LARGEST_EXACT_POWER {
            parse_decimal(multiple, self.exponent)
        } else if self.exponent < 0 {
            multiple / self.power
        } else {
            multiple * self.power
        }
    }
}

fn parse_decimal(multiple: f64, exponent: i32) -> f64 {
    format!("{multiple}e{exponent}").parse().unwrap_or(f64::NAN)
}

/// The coarsest power of ten of which all `values` are multiples, if there is one.
///
/// Values are first taken as typed. Failing that, they may be decimals that have been through
/// arithmetic or single precision.
pub(crate) fn decimal_exponent(values: &[f64]) -> Option<i32> {
    let largest = largest_magnitude(values);
    if largest <= LARGEST_WHOLE && values.iter().all(|&value| value as i64 as f64 == value) {
        return Some(0);
    }
    let leading = largest.log10().floor() as i32;
    let coarsest = |fits: &dyn Fn(f64, f64, f64) -> bool| {
        ((leading + 1 - DIGITS).max(f64::MIN_10_EXP)..=leading + 1).rev().find(|&exponent| {
            let step = DecimalStep::new(exponent);
            let size = step.value(1.0);
            values.iter().all(|&value| fits(value, step.value(step.multiple(value)), size))
        })
    };
    coarsest(&|value, decimal, _| value == decimal).or_else(|| {
        coarsest(&|value, decimal, step| is_worn_decimal(value, decimal, step, largest))
    })
}

/// Whether rounding alone can explain the gap between `value` and `decimal`.
///
/// A difference of large numbers is a multiple of their last place, so the lowest set bit of a
/// value bounds the error that it can have inherited. A small value with all its bits is thus never
/// moved to zero. The gap must also be too small a part of the step to arise by chance.
fn is_worn_decimal(value: f64, decimal: f64, step: f64, largest: f64) -> bool {
    const PART_OF_STEP: f64 = 1e-3;
    const PART_OF_LARGEST: f64 = 1e-10;
    let gap = (value - decimal).abs();
    let trailing_zeros = value.to_bits().trailing_zeros().min(52);
    let lowest_bit = last_place(value.abs()) * (1_u64 << trailing_zeros) as f64;
    let computed = gap <= (ASSUMED_ROUNDINGS * lowest_bit).min(PART_OF_LARGEST * largest);
    let worn = computed || f64::from(decimal as f32) == value;
    gap == 0.0 || gap <= PART_OF_STEP * step && worn && !is_short_decimal(value)
}

/// Rounding error leaves many digits, so a value with few was typed as it is. It must not be taken
/// for the error of a far larger one, as 3 might be beside 1e20.
fn is_short_decimal(value: f64) -> bool {
    const FEW_DIGITS: i32 = 6;
    let step = DecimalStep::new(value.abs().log10().floor() as i32 + 1 - FEW_DIGITS);
    step.value(step.multiple(value)) == value
}
