//! The difference of two trimmed means or medians, over a standard error from each arrangement.

use statrs::function::beta::beta_reg;

use super::weight;
use crate::data::grid::Grid;
use crate::randomize::design::{Design, Stratum};
use crate::statistics::comparison::{bounded, unbounded, Comparison};
use crate::statistics::order::kept_ranks;

/// With fewer values than this in a group of a stratum, its spread cannot be told.
const LEAST_SIZE: usize = 4;

/// For trimmed means this is Yuen's t. For medians the divisor is the larger of their two standard
/// errors: those are so noisy that the root of their summed squares rejects too often.
pub(crate) struct StudentizedTrimmed {
    parts: Vec<Part>,
    of_medians: bool,
    /// 1 if the caller's group 0 is the design's, and otherwise -1.
    sign: f64,
    error: f64,
}

/// A stratum, or all of them together.
struct Part {
    /// Each object and its value, in increasing order.
    values: Vec<(usize, f64)>,
    groups: [Ranks; 2],
    weight: f64,
}

/// What each rank in a group counts for.
struct Ranks {
    /// Its weight in the centre, and in a variance of the values.
    weights: Vec<[f64; 2]>,
    /// The lowest rank that has a weight.
    first: usize,
    /// What turns that variance into a squared standard error.
    factor: f64,
}

impl Ranks {
    fn new(size: usize, trim: f64) -> Self {
        let (kept, count) = (kept_ranks(size, trim), size as f64);
        let (is_median, left) = (trim >= 0.5 || kept.len() < 2, kept.len() as f64);
        // Maritz and Jarrett (1978) weigh each value by its chance of being a bootstrap median.
        let below = |rank: usize| match rank as f64 / count {
            share if is_median => beta_reg((count + 1.0) / 2.0, (count + 1.0) / 2.0, share),
            share => share,
        };
        let inner = kept_ranks(size, StudentizedTrimmed::winsorized(trim));
        let inner = if inner.len() < 2 { 0..size } else { inner };
        let mut weights = vec![[0.0; 2]; size];
        for rank in 0..size {
            weights[rank][0] = f64::from(kept.contains(&rank)) / left;
            weights[rank.clamp(inner.start, inner.end - 1)][1] += below(rank + 1) - below(rank);
        }
        let factor = if is_median { 1.0 } else { count / (left * (left - 1.0)) };
        Self { weights, first: inner.start, factor }
    }
}

impl StudentizedTrimmed {
    /// The share at each end of a group that has no say in its standard error.
    pub fn winsorized(trim: f64) -> f64 {
        if trim >= 0.5 {
            0.2
        } else {
            trim
        }
    }

    /// Strata are compared one by one. If some are too small for that, all are pooled, each about
    /// its own median.
    pub fn new(grid: &Grid, design: &Design, trim: f64) -> Self {
        let grid = grid.about_medians(design.strata.iter().map(|stratum| &stratum.objects));
        let compared = || design.strata.iter().filter(|stratum| weight(stratum) > 0.0);
        let sizes = |stratum: &Stratum| [0, 1].map(|group| stratum.quota_of(group));
        let part = |objects: &[u32], sizes: [usize; 2], weight: f64| {
            let value = |&at: &u32| (at as usize, grid.whole[at as usize] as f64);
            let mut values = Vec::from_iter(objects.iter().map(value));
            values.sort_by(|a, b| a.1.total_cmp(&b.1));
            Part { values, groups: sizes.map(|size| Ranks::new(size, trim)), weight }
        };
        let parts = if compared().flat_map(sizes).all(|size| size >= LEAST_SIZE) {
            compared().map(|own| part(&own.objects, sizes(own), weight(own))).collect()
        } else {
            let objects = Vec::from_iter(compared().flat_map(|own| own.objects.iter().copied()));
            let totals = [0, 1].map(|group| compared().map(|own| own.quota_of(group)).sum());
            vec![part(&objects, totals, 1.0)]
        };
        let sign = if design.renumbered[0] == 0 { 1.0 } else { -1.0 };
        let mut statistic = Self { parts, of_medians: trim >= 0.5, sign, error: 1e-11 };
        let total: f64 = statistic.parts.iter().map(|part| part.weight).sum();
        let deviation = statistic.ratio(&design.labels).1.sqrt() / total;
        if deviation > 8.0 * grid.error {
            statistic.error += 4.0 * grid.error / deviation;
        }
        statistic
    }

    /// The weighted sum of the differences, and its variance.
    fn ratio(&self, labels: &[u32]) -> (f64, f64) {
        let (mut difference, mut variances) = (0.0, [0.0; 2]);
        for Part { values, groups, weight } in &self.parts {
            // Each group is measured from a value of its own, so that equal values give exactly 0.
            let (mut ranks, mut origins, mut sums) = ([0; 2], [0.0; 2], [[0.0; 3]; 2]);
            for &(object, value) in values {
                let group = labels[object] as usize & 1;
                if ranks[group] == groups[group].first {
                    origins[group] = value;
                }
                let ([centre, spread], value) =
                    (groups[group].weights[ranks[group]], value - origins[group]);
                sums[group][0] += centre * value;
                sums[group][1] += spread * value;
                sums[group][2] += spread * value * value;
                ranks[group] += 1;
            }
            let gap = origins[0] - origins[1] + sums[0][0] - sums[1][0];
            let rounding = 1e-13 * (sums[0][0] + sums[1][0]);
            difference += if gap.abs() > rounding { weight * gap } else { 0.0 };
            for (group, [_, mean, squares]) in sums.into_iter().enumerate() {
                variances[group] +=
                    weight * weight * groups[group].factor * (squares - mean * mean).max(0.0);
            }
        }
        let [first, second] = variances;
        (self.sign * difference, if self.of_medians { first.max(second) } else { first + second })
    }
}

impl Comparison for StudentizedTrimmed {
    fn of(&self, labels: &[u32]) -> f64 {
        let (difference, variance) = self.ratio(labels);
        bounded(difference, variance)
    }

    fn error(&self) -> f64 {
        self.error
    }

    fn work(&self) -> f64 {
        self.parts.iter().map(|part| 30.0 + 5.0 * part.values.len() as f64).sum()
    }

    fn is_signed(&self) -> bool {
        true
    }

    fn reported(&self, value: f64) -> f64 {
        unbounded(value)
    }
}
