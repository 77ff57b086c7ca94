//! The weight of each group in delta.

use crate::base::divisors::least_common_multiple;
use crate::base::error::{Error, Result};
use crate::base::flaw::Flaw;

/// Weighted sums stay within this many bits.
const SUM_BITS: i32 = 124;

/// How a group's weight depends on its size n.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Weighting {
    /// In proportion to n.
    Size,
    /// In proportion to n - 1.
    DegreesOfFreedom,
    /// In proportion to n(n - 1).
    Pairs,
    /// The same for all groups.
    Equal,
}

/// Each pair in a group weighs one over the group's divisor.
#[derive(Clone, Debug)]
pub(crate) struct Weights {
    /// `None` for a group that is permuted but not scored.
    pub divisors: Vec<Option<u64>>,
    /// A multiple of all the divisors, or else a power of two that dwarfs them.
    numerator: i128,
    /// The numerator over each divisor, if these are whole.
    multipliers: Option<Vec<i128>>,
    /// The weight of all the pairs within groups.
    pub total: f64,
}

impl Weights {
    /// No distance may pass `largest`.
    pub fn new(
        sizes: &[usize],
        excess: Option<usize>,
        weighting: Weighting,
        largest: f64,
    ) -> Result<Self> {
        let divisor = |n: u64| match weighting {
            Weighting::Size => n - 1,
            Weighting::DegreesOfFreedom => n,
            Weighting::Pairs => 1,
            Weighting::Equal => n * (n - 1),
        };
        let scored =
            |(group, &size): (usize, &usize)| (Some(group) != excess).then(|| divisor(size as u64));
        let divisors: Vec<Option<u64>> = sizes.iter().enumerate().map(scored).collect();
        if sizes.len() < 2 || divisors.contains(&Some(0)) {
            return Err(Error::Input(Flaw::LoneObject));
        }
        let pairs = |size: usize| size as f64 * (size as f64 - 1.0) / 2.0;
        let all_pairs: f64 = sizes.iter().map(|&size| pairs(size)).sum();
        let room = SUM_BITS - (all_pairs * largest.max(1.0)).log2().ceil() as i32;
        let least = divisors.iter().flatten().min().map_or(1, |&least| i128::from(least));
        let multiple =
            common_multiple(&divisors).filter(|multiple| multiple / least <= 1 << room.max(0));
        let numerator = multiple.unwrap_or(1 << room.max(0));
        let multipliers = multiple.map(|multiple| multipliers(multiple, &divisors));
        let mut weights = Self { divisors, numerator, multipliers, total: 0.0 };
        weights.total = sizes.iter().enumerate().map(|(k, &n)| weights.of_pair(k) * pairs(n)).sum();
        Ok(weights)
    }

    /// The weight of one pair in `group`.
    pub fn of_pair(&self, group: usize) -> f64 {
        self.divisors[group].map_or(0.0, |divisor| self.numerator as f64 / divisor as f64)
    }

    /// The weighted `sum` of distances in `group`.
    #[inline]
    pub fn apply(&self, group: usize, sum: i128) -> i128 {
        match (&self.multipliers, self.divisors[group]) {
            (Some(multipliers), _) => multipliers[group] * sum,
            (None, Some(divisor)) => self.numerator * sum / i128::from(divisor),
            (None, None) => 0,
        }
    }

    /// How much a total of `apply` over the groups can lose to division.
    pub fn rounding(&self) -> f64 {
        if self.multipliers.is_some() {
            0.0
        } else {
            self.divisors.len() as f64
        }
    }

    /// Whole numbers in proportion to the weights of pairs, if such fit in 64 bits.
    pub fn in_whole_numbers(&self) -> Option<Vec<i128>> {
        common_multiple(&self.divisors).map(|multiple| multipliers(multiple, &self.divisors))
    }
}

fn common_multiple(divisors: &[Option<u64>]) -> Option<i128> {
    least_common_multiple(divisors.iter().flatten()).map(i128::from)
}

fn multipliers(multiple: i128, divisors: &[Option<u64>]) -> Vec<i128> {
    divisors
        .iter()
        .map(|divisor| divisor.map_or(0, |divisor| multiple / i128::from(divisor)))
        .collect()
}
