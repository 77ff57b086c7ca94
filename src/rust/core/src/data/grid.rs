//! Reading doubles as whole multiples of a unit, so that ties can be decided in integers.

use super::decimal::{decimal_exponent, DecimalStep};
use crate::base::divisors::denominator;
use crate::base::doubles::{
    largest_magnitude, last_place, own_rounding, upper_median, ASSUMED_ROUNDINGS,
};

/// Numbers as whole multiples of one unit.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Grid {
    pub whole: Vec<i64>,
    pub unit: f64,
    /// How many units a value may lie from the number that it stands for; 0 for decimals.
    pub error: f64,
}

impl Grid {
    /// Reads finite `values` as the decimals that were typed, or else as rounded real numbers.
    pub fn read(values: &[f64]) -> Self {
        match decimal_exponent(values) {
            Some(exponent) => {
                let step = DecimalStep::new(exponent);
                let whole = values.iter().map(|&value| step.multiple(value) as i64).collect();
                Self { whole, unit: step.value(1.0), error: 0.0 }
            }
            None => Self::rounded(values, 0.0),
        }
    }

    /// Reads `values` that have inherited an error of up to `noise` from other numbers.
    pub fn read_noisy(values: &[f64], noise: f64) -> Self {
        if noise == 0.0 {
            Self::read(values)
        } else if largest_magnitude(values) <= noise {
            Self::read(&vec![0.0; values.len()])
        } else {
            Self::rounded(values, noise)
        }
    }

    /// Holds computed `values` that may each be wrong by `noise`, besides their own rounding.
    pub fn rounded(values: &[f64], noise: f64) -> Self {
        let unit = last_place(largest_magnitude(values));
        let whole = values.iter().map(|value| (value / unit).round() as i64).collect();
        Self { whole, unit, error: ASSUMED_ROUNDINGS + noise / unit }
    }

    pub fn is_exact(&self) -> bool {
        self.error == 0.0
    }

    /// The least and the greatest multiple.
    pub fn extremes(&self) -> (i64, i64) {
        let widen = |(least, greatest): (i64, i64), &x: &i64| (least.min(x), greatest.max(x));
        let first = self.whole.first().copied().unwrap_or(0);
        self.whole.iter().fold((first, first), widen)
    }

    /// The same values about their least, in a coarser unit if they would otherwise pass `largest`.
    pub fn within(self, largest: f64) -> Self {
        let (least, greatest) = self.extremes();
        let shift = ((greatest - least) as f64 / largest).log2().ceil().max(0.0) as u32;
        let (whole, step) = (
            self.whole.iter().map(|value| (value - least) >> shift).collect(),
            2_f64.powi(shift as i32),
        );
        Self { whole, unit: self.unit * step, error: self.error / step + f64::from(shift > 0) }
    }

    /// The same values about their least, exactly, if they are multiples of a step that is no
    /// decimal: thirds, say, or averaged scores. Otherwise they are as they were.
    pub fn on_any_lattice(self) -> Self {
        /// The chance that unrelated numbers pass for multiples must be about this small.
        const CHANCE: f64 = 1e-3;
        let (least, greatest) = self.extremes();
        let span = (greatest - least) as f64;
        if self.is_exact() || span <= self.error {
            return self;
        }
        let (tolerance, mut steps) = (4.0 * self.error / span + f64::EPSILON, 1.0);
        let share = |value: i64| (value - least) as f64 / span;
        for &value in &self.whole {
            let most = (CHANCE / tolerance).sqrt() / steps;
            match denominator(share(value) * steps, tolerance * steps, most) {
                Some(finer) => steps *= finer,
                None => return self,
            }
        }
        let whole = self.whole.iter().map(|&value| (share(value) * steps).round() as i64).collect();
        Self { whole, unit: self.unit * (span / steps), error: 0.0 }
    }

    /// The values less the median of their set, where `sets` lists the positions in each set.
    pub fn about_medians<S: AsRef<[u32]>>(&self, sets: impl IntoIterator<Item = S>) -> Self {
        let mut whole = vec![0; self.whole.len()];
        for set in sets {
            let positions = set.as_ref().iter().map(|&position| position as usize);
            let mut values: Vec<i64> = positions.clone().map(|at| self.whole[at]).collect();
            let twice = twice_median(&mut values);
            positions.for_each(|at| whole[at] = 2 * self.whole[at] - twice);
        }
        Self { whole, unit: self.unit / 2.0, error: 4.0 * self.error }
    }

    /// Whether the error is so large, beside the spread of most of the `values` that were read,
    /// that different arrangements may be taken for tied.
    pub fn blurs(&self, values: &[f64]) -> bool {
        const SHARP: f64 = 1e4;
        if self.is_exact() {
            return false;
        }
        let median = upper_median(&mut values.to_vec());
        let beyond = |gap: f64| values.iter().filter(|&value| (value - median).abs() > gap).count();
        beyond(own_rounding(median)) > 2 * beyond(SHARP * self.error * self.unit)
    }
}

/// The values as multiples of a unit, with no rounding.
pub(crate) fn as_multiples(values: Vec<f64>) -> (Vec<f64>, f64) {
    let grid = Grid::read(&values);
    if grid.is_exact() {
        return (grid.whole.iter().map(|&whole| whole as f64).collect(), grid.unit);
    }
    let unit = binary_unit(&values);
    (values.into_iter().map(|value| value / unit).collect(), unit)
}

/// A power of two near the largest of some `values`, by which they can be divided exactly.
pub(crate) fn binary_unit(values: &[f64]) -> f64 {
    largest_magnitude(values).log2().floor().clamp(-1022.0, 1023.0).exp2()
}

/// `multiple` times `unit`. Dividing by 10 rounds once, where multiplying by 0.1 rounds twice.
pub(crate) fn in_units(multiple: f64, unit: f64) -> f64 {
    let parts = unit.recip().round();
    if parts.recip() == unit {
        multiple / parts
    } else {
        multiple * unit
    }
}

/// Twice the median, which is whole. Reorders `values`, of which there must be some.
pub(crate) fn twice_median(values: &mut [i64]) -> i64 {
    let count = values.len();
    let (below, &mut upper, _) = values.select_nth_unstable(count / 2);
    match below.iter().max() {
        Some(lower) if count % 2 == 0 => lower + upper,
        _ => 2 * upper,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn exact_multiples(values: &[f64]) -> Option<Vec<i64>> {
        let grid = Grid::read(values);
        grid.is_exact().then_some(grid.whole)
    }

    #[test]
    fn typed_decimals_are_exact_at_any_scale() {
        assert_eq!(exact_multiples(&[0.1, -2.35, 0.0]), Some(vec![10, -235, 0]));
        assert_eq!(exact_multiples(&[1.5e300, 2e299]), Some(vec![15, 2]));
        assert_eq!(exact_multiples(&[1.5e-300, 2e-301]), Some(vec![15, 2]));
        assert_eq!(exact_multiples(&[9e15 + 1.0, 1.0]), Some(vec![9_000_000_000_000_001, 1]));
        assert_eq!(exact_multiples(&[1.00000000000001, 0.0]), Some(vec![100_000_000_000_001, 0]));
    }

    #[test]
    fn decimals_are_recognised_after_arithmetic() {
        assert_eq!(exact_multiples(&[0.1 + 0.2, 0.3]), Some(vec![3, 3]));
        assert_eq!(exact_multiples(&[100.3 - 100.1, 0.1 + 0.2 - 0.3, 0.5]), Some(vec![2, 0, 5]));
        assert_eq!(exact_multiples(&[3.0 * 1e-9, 11.0 * 1e-9]), Some(vec![3, 11]));
        assert_eq!(exact_multiples(&[f64::from(0.1_f32), f64::from(2.7_f32)]), Some(vec![1, 27]));
    }

    #[test]
    fn small_whole_numbers_are_not_the_rounding_error_of_a_vast_one() {
        assert_eq!(exact_multiples(&[1e20, 1.0, 2.0, -4.0]), None);
    }

    #[test]
    fn other_numbers_carry_an_error_bound() {
        for values in [[1.0 / 3.0, 1.0], [(-50_f64).exp(), 1.0], [f64::MAX, 1.0], [1e-310, 3e-311]]
        {
            let grid = Grid::read(&values);
            assert!(!grid.is_exact(), "{values:?}");
            for (&whole, value) in grid.whole.iter().zip(values) {
                assert!((whole as f64 * grid.unit - value).abs() <= grid.error * grid.unit);
            }
        }
    }

    #[test]
    fn multiples_of_any_step_are_found() {
        let multiples = [40, 3, 17, 3, 1003];
        let grid =
            Grid::read(&multiples.map(|k| f64::from(k) / 7.0 + 0.5_f64.sqrt())).on_any_lattice();
        assert_eq!((grid.is_exact(), grid.whole), (true, vec![37, 0, 14, 0, 1000]));
        assert!(!Grid::read(&[1.0, 2.0, 3.0, 5.0].map(f64::sqrt)).on_any_lattice().is_exact());
    }

    #[test]
    fn medians_are_removed_exactly() {
        let centred =
            Grid::read(&[0.1, 0.4, 7.0, 7.2, 7.3]).about_medians([&[0, 1][..], &[2, 3, 4]]);
        assert_eq!((centred.whole, centred.unit), (vec![-3, 3, -4, 0, 2], 0.05));
    }

    #[test]
    fn a_vast_outlier_blurs_the_other_values() {
        for (outlier, blurred) in [(1e6, false), (1e14, true), (1e30, true)] {
            let values = [0.1_f64.sqrt(), 1.2, 2.5, 3.1, 4.9, outlier];
            assert_eq!(Grid::read(&values).blurs(&values), blurred);
        }
    }
}
