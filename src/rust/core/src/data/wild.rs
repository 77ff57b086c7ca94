//! Values so far from the others that they would use up all the digits of a double.
//!
//! Many tests give the same answer however far out such a value lies, once it is far enough. They
//! can pull it in to a distance at which the other values keep their digits.

use super::decimal::DecimalStep;
use crate::base::doubles::upper_median;

/// A value this many times as far out as the rest costs a robust statistic some of its precision.
pub(crate) const FAR: f64 = 1e4;
/// One this far out can change a P-value through rounding alone.
pub(crate) const VERY_FAR: f64 = 1e8;

/// The values that lie beyond a wide gap. They are fewer than half of all.
pub(crate) struct Wild<'a> {
    values: &'a [f64],
    median: f64,
    /// How far the other values lie from the median, at most.
    pub reach: f64,
    /// The distance of the nearest wild value.
    nearest: f64,
}

impl<'a> Wild<'a> {
    /// Finds the values that are over `gap` times as far from the median as the rest, and as the
    /// constant `mu`.
    pub fn find(values: &'a [f64], gap: f64, mu: f64) -> Option<Self> {
        if values.len() < 3 || values.iter().any(|value| !value.is_finite()) {
            return None;
        }
        let mut distances = values.to_vec();
        let median = upper_median(&mut distances);
        distances.iter_mut().for_each(|value| *value = (*value - median).abs());
        let typical = upper_median(&mut distances);
        let outer = &mut distances[values.len() / 2..];
        if outer.iter().all(|&distance| distance <= gap * typical) {
            return None;
        }
        outer.sort_unstable_by(f64::total_cmp);
        let reach = |pair: &[f64]| pair[0].max(mu.abs());
        let pair = outer.windows(2).find(|pair| pair[0] > 0.0 && pair[1] > gap * reach(pair))?;
        Some(Self { values, median, reach: reach(pair), nearest: pair[1] })
    }

    /// How many wild values lie below the rest, and how many above.
    pub fn counts(&self) -> [usize; 2] {
        let beyond = |sign: f64| {
            self.values.iter().filter(|&value| sign * (value - self.median) >= self.nearest).count()
        };
        [beyond(-1.0), beyond(1.0)]
    }

    /// The values with each wild one at a round number, some 1 to 25 `times` the reach from the
    /// median. `None` if that would be no nearer than it is.
    pub fn pulled_in(&self, times: f64) -> Option<Vec<f64>> {
        let step = DecimalStep::new((times * self.reach).log10().ceil() as i32);
        let pull = |&value: &f64| match value - self.median {
            offset if offset.abs() < self.nearest => value,
            offset => step.value(step.multiple(self.median) + 2.0 * offset.signum()),
        };
        (step.value(2.5) < self.nearest).then(|| self.values.iter().map(pull).collect())
    }

    /// For a sum of the values, in which a single wild one outweighs any exchange of the others.
    pub fn pulled_in_for_sums(&self) -> Option<Vec<f64>> {
        let outweighing = 8.0 * (self.values.len() as f64).powi(2);
        self.pulled_in(outweighing.max(1e5)).filter(|_| self.counts().iter().sum::<usize>() == 1)
    }

    /// Whether a shift of the other values by this much comes anywhere near a pulled-in one.
    pub fn is_approached_by(&self, shift: f64) -> bool {
        shift.is_finite() && shift.abs() > 10.0 * self.reach
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_values_beyond_a_gap_are_pulled_in() {
        let values = [5.1, -1e20, 4.8, 1e12, 5.9, 6.6, 5.5];
        let wild = Wild::find(&values, FAR, 0.0).unwrap();
        assert_eq!(wild.counts(), [1, 1]);
        assert_eq!(wild.pulled_in(100.0).unwrap(), [5.1, -2e3, 4.8, 2e3, 5.9, 6.6, 5.5]);
        assert!(wild.pulled_in_for_sums().is_none() && wild.pulled_in(1e12).is_none());
        assert!(Wild::find(&values, FAR, 1e17).is_none());

        let steadily_growing = Vec::from_iter((0..20).map(|power| 10_f64.powi(power)));
        for values in [&steadily_growing[..], &[0.0, 0.0, 0.0, 0.0, 1.0]] {
            assert!(Wild::find(values, FAR, 0.0).is_none());
        }
    }
}
