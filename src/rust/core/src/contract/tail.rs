//! Which arrangements count as extreme, and the P-value that follows.

use std::ops::{Add, Mul};

use crate::base::count::Count;
use crate::base::doubles::LARGEST_WHOLE;

/// The direction of a test.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Alternative {
    /// At least as far from the centre of the null distribution, on either side.
    #[default]
    Absolute,
    /// Twice the smaller tail.
    Doubled,
    /// The lower tail.
    Less,
    /// The upper tail.
    Greater,
}

impl Alternative {
    /// The alternative for a statistic that runs the other way.
    pub fn reversed(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::Greater => Self::Less,
            two_sided => two_sided,
        }
    }
}

/// What counts as extreme.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rule {
    /// Ignored by a test that has no direction.
    pub alternative: Alternative,
    /// Whether ties count a half.
    pub mid_p: bool,
}

/// A set of values of a statistic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Region {
    AtMost(i128),
    AtLeast(i128),
}

impl Region {
    #[inline]
    pub fn contains(self, value: i128) -> bool {
        match self {
            Self::AtMost(cutoff) => value <= cutoff,
            Self::AtLeast(cutoff) => value >= cutoff,
        }
    }

    /// The sign to give the statistic, and the cutoff that it must then not pass.
    pub fn as_lower_tail(self) -> (i64, i128) {
        match self {
            Self::AtMost(cutoff) => (1, cutoff),
            Self::AtLeast(cutoff) => (-1, -cutoff),
        }
    }
}

/// The values that tie with some number. If it is not whole there may be none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TieWindow {
    pub first: i128,
    pub last: i128,
}

impl TieWindow {
    /// The values within `slack` of `value`. The slack is 0 when the arithmetic is exact.
    pub fn around(value: i128, slack: i128) -> Self {
        Self { first: value - slack, last: value + slack }
    }

    /// The values within `slack` of `whole + fraction`.
    pub fn near(whole: i128, fraction: f64, slack: f64) -> Self {
        let (first, last) = ((fraction - slack).ceil(), (fraction + slack).floor());
        Self { first: whole + first as i128, last: whole + last as i128 }
    }
}

/// The extreme values of a statistic: those up to `lower`, and those from `upper` on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tail {
    lower: Option<TieWindow>,
    upper: Option<TieWindow>,
    pub pooling: Pooling,
}

impl Tail {
    /// `mirror` is as far as `observed` from the centre, on the other side.
    pub fn new(rule: Rule, observed: TieWindow, mirror: impl FnOnce() -> TieWindow) -> Self {
        let (lower, upper) = match rule.alternative {
            Alternative::Less => (Some(observed), None),
            Alternative::Greater => (None, Some(observed)),
            Alternative::Doubled => (Some(observed), Some(observed)),
            Alternative::Absolute => match mirror() {
                mirror if mirror.first + mirror.last < observed.first + observed.last => {
                    (Some(mirror), Some(observed))
                }
                mirror => (Some(observed), Some(mirror)),
            },
        };
        let doubled = rule.alternative == Alternative::Doubled;
        Self { lower, upper, pooling: Pooling { doubled, mid_p: rule.mid_p } }
    }

    /// The same for a null `mean` that is known to within a few roundings.
    pub fn about_mean(rule: Rule, observed: TieWindow, mean: f64) -> Self {
        Self::about_rounded_mean(rule, observed, (mean, mean.abs()))
    }

    /// The same where those are roundings of some larger `magnitude`.
    pub fn about_rounded_mean(
        rule: Rule,
        observed: TieWindow,
        (mean, magnitude): (f64, f64),
    ) -> Self {
        let slack = (observed.last - observed.first) as f64 / 2.0 + 64.0 * f64::EPSILON * magnitude;
        Self::new(rule, observed, || {
            TieWindow::near(-(observed.first + observed.last) / 2, 2.0 * mean, slack)
        })
    }

    /// The tail of a statistic that has no direction, and whose small values are extreme.
    pub fn lower(rule: Rule, observed: TieWindow) -> Self {
        Self::new(Rule { alternative: Alternative::Less, ..rule }, observed, || observed)
    }

    /// The same for one whose large values are extreme.
    pub fn upper(rule: Rule, observed: TieWindow) -> Self {
        Self::new(Rule { alternative: Alternative::Greater, ..rule }, observed, || observed)
    }

    /// The regions to count: each side with its ties and then, for a mid-P, each without them.
    pub fn regions(&self) -> Vec<Region> {
        let sides = |lower: Option<i128>, upper: Option<i128>| {
            // Sides that are to be added must not overlap, as they would at the very centre.
            let past_lower =
                lower.filter(|_| !self.pooling.doubled).map_or(i128::MIN, |last| last + 1);
            let upper = upper.map(|first| Region::AtLeast(first.max(past_lower)));
            lower.map(Region::AtMost).into_iter().chain(upper)
        };
        let mut regions: Vec<Region> =
            sides(self.lower.map(|t| t.last), self.upper.map(|t| t.first)).collect();
        if self.pooling.mid_p {
            regions.extend(sides(self.lower.map(|t| t.first - 1), self.upper.map(|t| t.last + 1)));
        }
        regions
    }

    /// How far apart two values can be and tie.
    pub fn slack(&self) -> i128 {
        self.lower
            .iter()
            .chain(&self.upper)
            .map(|tied| (tied.last - tied.first) / 2)
            .max()
            .unwrap_or(0)
    }
}

/// How the counts of a tail's regions combine into a P-value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pooling {
    /// Whether the smaller side is doubled. Otherwise the sides are added.
    pub doubled: bool,
    /// Whether ties count a half.
    pub mid_p: bool,
}

/// The draws behind a P-value.
#[derive(Clone, Debug, PartialEq)]
pub struct Drawn {
    /// Their number.
    pub draws: u64,
    /// How many fell in each region. The counts of several shares of the draws add up.
    pub counts: Vec<u64>,
    /// How those counts combine.
    pub pooling: Pooling,
    /// The binomial count behind P: that of one side if it is doubled, less half the ties if mid-P.
    pub hits: f64,
}

/// How far a P-value that was estimated by splitting may be from the exact one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Uncertainty {
    /// The logarithms of the ends of a 99% interval.
    pub log_interval: [f64; 2],
    /// Whether the independent runs behind the estimate agree well enough to believe that interval.
    pub trusted: bool,
}

/// A P-value and the count behind it.
#[derive(Clone, Debug, PartialEq)]
pub struct Tally {
    /// The arrangements or draws at least as extreme as the observed one.
    pub count: Count,
    /// The draws, or `None` if the count is of the whole reference set.
    pub drawn: Option<Drawn>,
    /// `None` unless that count is an estimate.
    pub uncertainty: Option<Uncertainty>,
    /// The P-value.
    pub p_value: f64,
    /// Its logarithm, finite even where it underflows.
    pub log_p: f64,
}

pub(crate) fn whole_counts(counts: &[u64]) -> Vec<Count> {
    counts.iter().map(|&count| Count::from(count as f64)).collect()
}

impl Pooling {
    /// The P-value from the `counts` of the regions among all `arrangements`.
    pub(crate) fn exact(self, counts: &[Count], arrangements: Count) -> Tally {
        let (count, hits) = self.pool(counts);
        let extreme = self.of_all(hits, arrangements);
        let (p_value, log_p) = (extreme.ratio(arrangements), extreme.ln_ratio(arrangements));
        Tally {
            count: self.of_all(count, arrangements),
            drawn: None,
            uncertainty: None,
            p_value,
            log_p,
        }
    }

    /// The P-value from the `counts` among `draws`. The observed arrangement counts as one more
    /// draw, so the test keeps its level and P is never 0.
    pub fn sampled(self, counts: Vec<u64>, draws: u64) -> Tally {
        let (count, hits) = self.pool(&whole_counts(&counts));
        let (observed, total) =
            (if self.mid_p { 0.5 } else { 1.0 }, Count::from(draws as f64 + 1.0));
        let p_value = self.of_all(hits + observed.into(), total).ratio(total);
        let drawn = Some(Drawn { draws, counts, pooling: self, hits: hits.to_f64() });
        Tally {
            count: self.of_all(count, (draws as f64).into()),
            drawn,
            uncertainty: None,
            p_value,
            log_p: p_value.ln(),
        }
    }

    /// The P-value from the `counts` among some arrangements, which may be `all` that there are.
    pub(crate) fn visited(self, counts: Vec<u64>, visited: u64, all: bool) -> Tally {
        if all {
            self.exact(&whole_counts(&counts), (visited as f64).into())
        } else {
            self.sampled(counts, visited)
        }
    }

    /// The count with its ties, and the count in which a mid-P halves them.
    #[inline]
    pub(crate) fn pool<T>(self, counts: &[T]) -> (T, T)
    where
        T: Copy + PartialOrd + Add<Output = T> + Mul<f64, Output = T>,
    {
        let sides = counts.len() / if self.mid_p { 2 } else { 1 };
        let of_sides = |count: &dyn Fn(usize) -> T| match (sides, self.doubled) {
            (1, _) => count(0),
            (_, true) if count(0) < count(1) => count(0),
            (_, true) => count(1),
            (_, false) => count(0) + count(1),
        };
        let with_ties = of_sides(&|side| counts[side]);
        let halved = |side: usize| (counts[side] + counts[sides + side]) * 0.5;
        (with_ties, if self.mid_p { of_sides(&halved) } else { with_ties })
    }

    /// Doubles a side if asked. Very large counts are rounded, so a count within rounding of the
    /// total is taken as the total.
    fn of_all(self, count: Count, all: Count) -> Count {
        let count = count * if self.doubled { 2.0 } else { 1.0 };
        let rounding = if all.to_f64() > LARGEST_WHOLE { 1e-12 } else { 0.0 };
        if count.ratio(all) > 1.0 - rounding {
            all
        } else {
            count
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The P-value of `observed` among the values from 0 to 9, whose centre is taken to be 3.
    fn p_value(alternative: Alternative, mid_p: bool, observed: i128) -> f64 {
        let mirror = || TieWindow::around(6 - observed, 0);
        let tail = Tail::new(Rule { alternative, mid_p }, TieWindow::around(observed, 0), mirror);
        let count = |region: Region| {
            Count::from((0..10).filter(|&value| region.contains(value)).count() as f64)
        };
        tail.pooling
            .exact(&Vec::from_iter(tail.regions().into_iter().map(count)), 10.0.into())
            .p_value
    }

    #[test]
    fn each_alternative_counts_its_own_tail() {
        use Alternative::*;
        assert_eq!(
            [Less, Greater, Doubled, Absolute].map(|side| p_value(side, false, 1)),
            [0.2, 0.9, 0.4, 0.7]
        );
        assert_eq!(
            [Less, Greater, Doubled, Absolute].map(|side| p_value(side, true, 1)),
            [0.15, 0.85, 0.3, 0.6]
        );
    }

    #[test]
    fn the_centre_is_counted_once() {
        assert_eq!(p_value(Alternative::Absolute, false, 3), 1.0);
        assert_eq!(p_value(Alternative::Absolute, true, 3), 0.95);
    }

    #[test]
    fn a_sampled_p_value_is_never_zero_nor_above_one() {
        let (plain, doubled) =
            (Pooling { doubled: false, mid_p: false }, Pooling { doubled: true, mid_p: false });
        assert_eq!(plain.sampled(vec![0], 999).p_value, 0.001);
        assert_eq!(doubled.sampled(vec![0, 999], 999).p_value, 0.002);
        assert_eq!(doubled.sampled(vec![600, 700], 999).p_value, 1.0);
    }
}
