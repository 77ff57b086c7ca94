//! Numbers of arrangements, which outgrow both integers and doubles.

use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Mul};

use statrs::function::gamma::ln_gamma;

use super::doubles::LARGEST_WHOLE;

/// Longer products come from the gamma function.
const LONGEST_PRODUCT: u64 = 10_000_000;
const STEP_BITS: i32 = 500;
const STEP: f64 = 3.273_390_607_896_142e150; // 2^STEP_BITS

/// A non-negative number with the precision of a double and no upper limit.
///
/// Sums and products of whole numbers are exact while they stay below 2^53.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Count {
    steps: i64,
    /// Below `STEP`, and at least 1 whenever `steps` is positive.
    leading: f64,
}

impl Count {
    /// No arrangements.
    pub const ZERO: Self = Self { steps: 0, leading: 0.0 };
    /// One arrangement.
    pub const ONE: Self = Self { steps: 0, leading: 1.0 };

    #[inline]
    fn normalized(mut leading: f64, mut steps: i64) -> Self {
        while leading >= STEP && leading.is_finite() {
            leading /= STEP;
            steps += 1;
        }
        while steps > 0 && leading < 1.0 {
            leading *= STEP;
            steps = if leading == 0.0 { 0 } else { steps - 1 };
        }
        Self { steps, leading }
    }

    /// The number whose natural logarithm is `ln`.
    pub fn from_ln(ln: f64) -> Self {
        let steps = (ln / STEP.ln()).floor().max(0.0);
        Self::normalized((ln - steps * STEP.ln()).exp(), steps as i64)
    }

    /// The number of ways to choose `k` of `n` objects.
    pub fn binomial(n: u64, k: u64) -> Self {
        if k > n {
            return Self::ZERO;
        }
        let k = k.min(n - k);
        if k > LONGEST_PRODUCT {
            let ln_factorial = |m: u64| ln_gamma(m as f64 + 1.0);
            return Self::from_ln(ln_factorial(n) - ln_factorial(k) - ln_factorial(n - k));
        }
        let (mut exact, mut done) = (1_u128, 0);
        while let Some(product) = exact.checked_mul(u128::from(n - done)).filter(|_| done < k) {
            done += 1;
            exact = product / u128::from(done);
        }
        (done..k).fold(Self::from(exact as f64), |ways, i| ways * ((n - i) as f64 / (i + 1) as f64))
    }

    /// The number of ways to deal distinct objects into labelled groups of the given sizes.
    pub fn multinomial(sizes: impl IntoIterator<Item = u64>) -> Self {
        let mut dealt = 0;
        let deal = |size| {
            dealt += size;
            Self::binomial(dealt, size)
        };
        sizes.into_iter().map(deal).product()
    }

    /// The number of orders of `n` objects.
    pub fn factorial(n: u64) -> Self {
        if n > LONGEST_PRODUCT {
            return Self::from_ln(ln_gamma(n as f64 + 1.0));
        }
        (2..=n).fold(Self::ONE, |ways, i| ways * i as f64)
    }

    /// This number multiplied by itself `exponent` times.
    pub fn power(self, exponent: u64) -> Self {
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(Self::ONE, |result, bit| {
            result * result * if exponent >> bit & 1 == 1 { self } else { Self::ONE }
        })
    }

    /// This number divided by `other`, with no limit on the size of the result.
    pub(crate) fn over(self, other: Self) -> Self {
        match self.steps - other.steps {
            steps if steps >= 0 => Self::normalized(self.leading / other.leading, steps),
            _ => self.ratio(other).into(),
        }
    }

    /// The nearest whole number.
    pub(crate) fn rounded(self) -> Self {
        if self.steps == 0 {
            self.leading.round().into()
        } else {
            self
        }
    }

    /// This many out of `from` as so many out of `to`, when that is known to be whole.
    pub(crate) fn rescaled(self, from: Self, to: Self) -> Self {
        if to >= from { self * to.over(from) } else { self.over(from.over(to)) }.rounded()
    }

    /// A whole number times `numerator / denominator`, when that is known to be whole too.
    pub(crate) fn scaled_whole(self, numerator: f64, denominator: f64) -> Self {
        if self.steps == 0 && self.leading <= LARGEST_WHOLE {
            return Self::from(
                (self.leading as u128 * numerator as u128 / denominator as u128) as f64,
            );
        }
        self * (numerator / denominator)
    }

    /// How much greater this is than `other`, unless by no more than the rounding of large sums.
    pub(crate) fn excess_over(self, other: Self) -> Option<Self> {
        if self.steps == 0 && self.leading <= LARGEST_WHOLE {
            return (self > other).then(|| Self::from(self.leading - other.leading));
        }
        Some(1.0 - other.ratio(self)).filter(|&share| share > 1e-13).map(|share| self * share)
    }

    /// A power of two that brings this number within the range of a double, with room to add to it
    /// and with as much room as can be left for smaller numbers. It is 1 if no scale is needed.
    pub(crate) fn scale_for_doubles(self) -> Self {
        Self { steps: (self.steps - 1).max(0), leading: 1.0 }
    }

    /// The nearest double, which is infinite past the largest.
    pub fn to_f64(self) -> f64 {
        self.ratio(Self::ONE)
    }

    /// The natural logarithm.
    pub fn ln(self) -> f64 {
        self.ln_ratio(Self::ONE)
    }

    /// This number divided by `other`.
    pub fn ratio(self, other: Self) -> f64 {
        let steps = (self.steps - other.steps).clamp(-4, 4);
        let factor = if steps < 0 { STEP.recip() } else { STEP };
        (0..steps.abs()).fold(self.leading / other.leading, |ratio, _| ratio * factor)
    }

    /// The logarithm of [`Self::ratio`], finite even where the ratio underflows.
    pub fn ln_ratio(self, other: Self) -> f64 {
        let ratio = self.ratio(other);
        if ratio.is_normal() {
            return ratio.ln();
        }
        let bits = (self.steps - other.steps) as f64 * f64::from(STEP_BITS);
        (self.leading / other.leading).ln() + bits * std::f64::consts::LN_2
    }
}

impl From<f64> for Count {
    #[inline]
    fn from(value: f64) -> Self {
        Self::normalized(value, 0)
    }
}

impl Add for Count {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let (large, small) = if self.steps >= other.steps { (self, other) } else { (other, self) };
        match large.steps - small.steps {
            0 => Self::normalized(large.leading + small.leading, large.steps),
            1 => Self::normalized(large.leading + small.leading / STEP, large.steps),
            _ => large,
        }
    }
}

impl AddAssign for Count {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Mul for Count {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::normalized(self.leading * other.leading, self.steps + other.steps)
    }
}

impl Mul<f64> for Count {
    type Output = Self;

    #[inline]
    fn mul(self, factor: f64) -> Self {
        self * Self::from(factor)
    }
}

impl Sum for Count {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}

impl Product for Count {
    fn product<I: Iterator<Item = Self>>(factors: I) -> Self {
        factors.fold(Self::ONE, Mul::mul)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_step_is_a_power_of_two() {
        assert_eq!(STEP, 2_f64.powi(STEP_BITS));
    }

    #[test]
    fn binomials_follow_pascals_triangle() {
        let mut row = vec![1_u128];
        for n in 1..=110_u64 {
            row = (0..=row.len())
                .map(|k| row.get(k).unwrap_or(&0) + row.get(k.wrapping_sub(1)).unwrap_or(&0))
                .collect();
            for (k, &ways) in row.iter().enumerate() {
                assert_eq!(Count::binomial(n, k as u64).to_f64(), ways as f64);
            }
        }
    }

    #[test]
    fn counts_past_a_double_keep_their_digits() {
        let total: Count = (0..=3000).map(|k| Count::binomial(3000, k)).sum();
        let power = Count::from(2.0).power(3000);
        assert_eq!(total.to_f64(), f64::INFINITY);
        assert!((total.ratio(power) - 1.0).abs() < 1e-13);
        assert_eq!(Count::ONE.ratio(power), 0.0);
        assert!((Count::ONE.ln_ratio(power) + 3000.0 * 2_f64.ln()).abs() < 1e-10);
        assert_eq!(power * Count::ZERO, Count::ZERO);
    }

    #[test]
    fn huge_binomials_match_stirlings_formula() {
        for n in [2e6, 4e9_f64] {
            let stirling = n * 2_f64.ln() - 0.5 * (std::f64::consts::PI * n / 2.0).ln();
            let ln = Count::binomial(n as u64, n as u64 / 2).ln();
            assert!((ln / stirling - 1.0).abs() < 1e-12);
        }
    }
}
