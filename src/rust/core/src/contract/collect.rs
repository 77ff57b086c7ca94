//! What is kept of the arrangements that are visited, whether drawn or listed.

use super::tail::{whole_counts, Region};
use crate::base::count::Count;
use crate::base::error::{Activity, Result};
use crate::base::hashing::Table;
use crate::base::job::Job;
use crate::base::lanes::{lanes_where, Lanes};

/// Each value of a statistic, in increasing order, and the number of arrangements that give it.
pub(crate) type Distribution = Vec<(i128, Count)>;

/// Each worker has a copy, and the copies are merged. Their counts are integers, so that the
/// division of the work cannot change the result.
pub(crate) trait Collector: Clone + Send + Sync {
    /// Whether estimates of the values can be of use.
    const SCREENED: bool = false;

    fn record(&mut self, value: i128, job: &Job) -> Result<()>;

    /// Records those of the `wanted` lanes for which an estimate within `margin` is enough, and
    /// returns the others, one bit a lane.
    fn settle(&mut self, _estimates: &Lanes<f64>, _margin: f64, wanted: u64, _job: &Job) -> u64 {
        wanted
    }

    /// The same for a single estimate. Says whether it was enough.
    fn settle_one(&mut self, _estimate: f64, _margin: f64) -> bool {
        false
    }

    fn merge(&mut self, other: Self);

    fn merged(mut self, others: Vec<Self>) -> Self {
        others.into_iter().for_each(|other| self.merge(other));
        self
    }
}

/// Counts the values in each of some regions.
#[derive(Clone)]
pub(crate) struct Counter<'a> {
    regions: &'a [Region],
    /// The last value below the edge of each region.
    edges: Vec<f64>,
    pub counts: Vec<u64>,
}

impl<'a> Counter<'a> {
    pub fn new(regions: &'a [Region]) -> Self {
        let edge = |region: &Region| match *region {
            Region::AtMost(last) => last as f64,
            Region::AtLeast(first) => (first - 1) as f64,
        };
        Self { regions, edges: regions.iter().map(edge).collect(), counts: vec![0; regions.len()] }
    }

    /// An estimate below the first number is surely of a value up to `edge`, and one above the
    /// second is surely of a greater value.
    #[inline(always)]
    fn doubt(edge: f64, margin: f64) -> (f64, f64) {
        let margin = margin + 4.0 * f64::EPSILON * edge.abs();
        (edge + 1.0 - margin, edge + margin)
    }

    pub fn into_counts(self) -> Vec<Count> {
        whole_counts(&self.counts)
    }
}

impl Collector for Counter<'_> {
    const SCREENED: bool = true;

    #[inline]
    fn record(&mut self, value: i128, job: &Job) -> Result<()> {
        for (count, region) in self.counts.iter_mut().zip(self.regions) {
            *count += u64::from(region.contains(value));
        }
        job.check()
    }

    /// Values are whole, so with a margin under a half nothing is left in doubt.
    fn settle(&mut self, estimates: &Lanes<f64>, margin: f64, wanted: u64, job: &Job) -> u64 {
        job.instructions.run(
            #[inline(always)]
            || {
                let mut settled = wanted;
                for &edge in &self.edges {
                    let (below, above) = Self::doubt(edge, margin);
                    settled &= lanes_where(&estimates.0, |x| x < below || x > above);
                }
                for ((&edge, region), count) in
                    self.edges.iter().zip(self.regions).zip(&mut self.counts)
                {
                    let threshold = Self::doubt(edge, margin).0;
                    let below = lanes_where(&estimates.0, |x| x < threshold);
                    let inside = if matches!(region, Region::AtMost(_)) { below } else { !below };
                    *count += u64::from((settled & inside).count_ones());
                }
                wanted & !settled
            },
        )
    }

    #[inline]
    fn settle_one(&mut self, estimate: f64, margin: f64) -> bool {
        let is_clear = |&edge: &f64| {
            let (below, above) = Self::doubt(edge, margin);
            estimate < below || estimate > above
        };
        if !self.edges.iter().all(is_clear) {
            return false;
        }
        for ((&edge, region), count) in self.edges.iter().zip(self.regions).zip(&mut self.counts) {
            let below = estimate < Self::doubt(edge, margin).0;
            *count += u64::from(below == matches!(region, Region::AtMost(_)));
        }
        true
    }

    fn merge(&mut self, other: Self) {
        self.counts.iter_mut().zip(other.counts).for_each(|(count, more)| *count += more);
    }
}

/// Counts each distinct value.
#[derive(Clone, Default)]
pub(crate) struct Histogram(Table<i128, u64>);

impl Histogram {
    /// The bytes for each value, with room for the table to grow and to be merged and sorted.
    pub const BYTES_PER_VALUE: f64 = 256.0;

    pub const STEPS_PER_VALUE: f64 = 100.0;

    pub fn into_distribution(self) -> Distribution {
        let mut values: Distribution =
            self.0.into_iter().map(|(value, n)| (value, Count::from(n as f64))).collect();
        values.sort_unstable_by_key(|&(value, _)| value);
        values
    }
}

impl Collector for Histogram {
    fn record(&mut self, value: i128, job: &Job) -> Result<()> {
        *self.0.entry(value).or_default() += 1;
        job.limits.check_memory(Activity::Tabulate, Self::BYTES_PER_VALUE * self.0.len() as f64)?;
        job.check()
    }

    fn merge(&mut self, other: Self) {
        other.0.into_iter().for_each(|(value, count)| *self.0.entry(value).or_default() += count);
    }
}
