//! Which arrangements count as extreme, and the P-value that follows.

use crate::count::Count;
use crate::grid::LARGEST_WHOLE;

/// A set of values of a statistic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Region {
    AtMost(i128),
}

impl Region {
    #[inline]
    pub fn contains(self, value: i128) -> bool {
        let Self::AtMost(cutoff) = self;
        value <= cutoff
    }
}

/// The lower tail of a statistic.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tail {
    pub observed: i128,
    /// Values this close to the observed one tie with it; 0 when the arithmetic is exact.
    pub slack: i128,
    /// Whether ties count a half.
    pub mid_p: bool,
}

impl Tail {
    /// The regions to count: the tail with its ties and, for a mid-P, without them.
    pub fn regions(&self) -> Vec<Region> {
        let mut regions = vec![Region::AtMost(self.observed + self.slack)];
        regions.extend(self.mid_p.then_some(Region::AtMost(self.observed - self.slack - 1)));
        regions
    }
}

/// A P-value and the count behind it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tally {
    /// The arrangements or draws at least as extreme as the observed one.
    pub count: Count,
    /// The same, less half of the ties if the P-value is a mid-P.
    pub weighted_count: Count,
    /// The number of draws, or `None` if the whole reference set was counted.
    pub draws: Option<u64>,
    /// The P-value.
    pub p_value: f64,
    /// Its logarithm, finite even where it underflows.
    pub log_p: f64,
}

impl Tail {
    /// The P-value from the `counts` of the regions among all `arrangements`.
    pub fn exact(&self, counts: &[Count], arrangements: Count) -> Tally {
        let whole = |count: Count| if is_all(count, arrangements) { arrangements } else { count };
        let counts: Vec<Count> = counts.iter().copied().map(whole).collect();
        self.tally(&counts, Count::ZERO, arrangements, None)
    }

    /// The P-value from the `counts` among `draws`. The observed arrangement counts as one more
    /// draw, so the test keeps its level and P is never 0.
    pub fn sampled(&self, counts: &[u64], draws: u64) -> Tally {
        let counts: Vec<Count> = counts.iter().map(|&count| Count::from(count as f64)).collect();
        let observed = Count::from(if self.mid_p { 0.5 } else { 1.0 });
        self.tally(&counts, observed, Count::from(draws as f64 + 1.0), Some(draws))
    }

    fn tally(&self, counts: &[Count], added: Count, total: Count, draws: Option<u64>) -> Tally {
        let count = counts[0];
        let weighted_count = if self.mid_p { (count + counts[1]) * 0.5 } else { count };
        let extreme = weighted_count + added;
        let (p_value, log_p) = (extreme.ratio(total), extreme.ln_ratio(total));
        Tally { count, weighted_count, draws, p_value, log_p }
    }
}

/// Whether `count` is all the `arrangements`, but for the rounding of sums too large to be exact.
fn is_all(count: Count, arrangements: Count) -> bool {
    arrangements.to_f64() > LARGEST_WHOLE && count.ratio(arrangements) > 1.0 - 1e-12
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sampled_p_value_is_never_zero() {
        let tail = Tail { observed: 0, slack: 0, mid_p: false };
        assert_eq!(tail.sampled(&[0], 999).p_value, 0.001);
        assert_eq!(tail.sampled(&[999], 999).p_value, 1.0);
    }

    #[test]
    fn a_mid_p_counts_half_of_the_ties() {
        let tail = Tail { observed: 10, slack: 2, mid_p: true };
        assert_eq!(tail.regions(), [Region::AtMost(12), Region::AtMost(7)]);
        let tally = tail.exact(&[6.0.into(), 2.0.into()], 20.0.into());
        assert_eq!((tally.count.to_f64(), tally.p_value), (6.0, 0.2));
        assert_eq!(tail.sampled(&[999, 0], 999).p_value, 0.5);
    }
}
