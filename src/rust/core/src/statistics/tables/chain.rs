//! Reference sets with one degree of freedom: a 2 x 2 table, or changes in one of two directions.
//!
//! Their weights rise to one peak, and far beyond the observed value they cannot matter. So only a
//! window is visited, however many objects there are.

use crate::base::count::Count;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::contract::shortlist::{CountPlans, DistributionPlans};
use crate::contract::tail::Region;

const STEPS_PER_TERM: f64 = 60.0;
/// The window reaches this many standard deviations, and as many terms, past what is observed.
const MARGIN: f64 = 40.0;

/// `ratio(k)` is the weight of k + 1 over that of k, and `value(k)` the statistic.
#[derive(Clone, Copy)]
pub(crate) struct Chain<R, V> {
    pub range: (u64, u64),
    pub mean: f64,
    pub variance: f64,
    pub observed: u64,
    pub ratio: R,
    pub value: V,
    /// What all the weights add up to.
    pub arrangements: Count,
}

impl<R: Fn(u64) -> f64 + Copy, V: Fn(u64) -> i128 + Copy> Chain<R, V> {
    /// A term as improbable as the observed one is at most a few times as far out on the other
    /// side.
    fn window(&self, beyond_observed: bool) -> (u64, u64) {
        let distance =
            if beyond_observed { 3.0 * (self.observed as f64 - self.mean).abs() } else { 0.0 };
        let reach = distance + MARGIN * (self.variance.sqrt() + 1.0) + 4.0 * MARGIN;
        (
            ((self.mean - reach) as u64).max(self.range.0),
            ((self.mean + reach) as u64).min(self.range.1),
        )
    }

    /// Gives each value with its side of the mean and its weight. Each side starts from 1 at its
    /// far end. Returns the factor that makes each side's weights into arrangements.
    fn walk(
        &self,
        (first, last): (u64, u64),
        job: &Job,
        mut visit: impl FnMut(usize, i128, Count),
    ) -> Result<[Count; 2]> {
        let middle = (self.mean as u64).clamp(first, last);
        let (mut weights, mut totals) = ([Count::ONE; 2], [Count::ZERO; 2]);
        for k in first..=middle {
            weights[0] = weights[0] * if k == first { 1.0 } else { (self.ratio)(k - 1) };
            visit(0, (self.value)(k), weights[0]);
            totals[0] += weights[0];
            job.check()?;
        }
        for k in (middle + 1..=last).rev() {
            visit(1, (self.value)(k), weights[1]);
            totals[1] += weights[1];
            weights[1] = weights[1] * (self.ratio)(k - 1).recip();
            job.check()?;
        }
        let whole = totals[0] * weights[1] + totals[1] * weights[0];
        Ok([weights[1], weights[0]].map(|other| (self.arrangements * other).over(whole)))
    }

    pub fn offer_counts<'a>(self, regions: &'a [Region], plans: &mut CountPlans<'a>)
    where
        Self: 'a,
    {
        let job = plans.job;
        let window = self.window(true);
        plans.offer(STEPS_PER_TERM * (window.1 - window.0) as f64, 0.0, move |_| {
            let mut counts = vec![[Count::ZERO; 2]; regions.len()];
            let factors = self.walk(window, job, |side, value, weight| {
                counts
                    .iter_mut()
                    .zip(regions)
                    .filter(|(_, region)| region.contains(value))
                    .for_each(|(count, _)| count[side] += weight);
            })?;
            Ok(counts
                .iter()
                .map(|count| (count[0] * factors[0] + count[1] * factors[1]).rounded())
                .collect())
        });
    }

    /// Leaves out the values that are too improbable for a double.
    pub fn offer_distribution<'a>(self, plans: &mut DistributionPlans<'a>)
    where
        Self: 'a,
    {
        let job = plans.job;
        let window = self.window(false);
        let terms = (window.1 - window.0) as f64;
        plans.offer(STEPS_PER_TERM * terms, 128.0 * terms, move |_| {
            let mut terms = Vec::new();
            let factors =
                self.walk(window, job, |side, value, weight| terms.push((side, value, weight)))?;
            terms.sort_by_key(|term| term.1);
            Ok(terms
                .into_iter()
                .map(|(side, value, weight)| (value, (weight * factors[side]).rounded()))
                .collect())
        });
    }
}
