//! A statistic that the host computes. The core deals the labels and judges the values.

use crate::base::count::Count;
use crate::base::doubles::upper_median;
use crate::base::error::{Error, Result};
use crate::base::flaw::Flaw;
use crate::base::job::Job;
use crate::contract::collect::Distribution;
use crate::contract::report::Outcome;
use crate::contract::request::Stopping;
use crate::contract::tail::{Alternative, Region, Rule, Tail, Tally, TieWindow};
use crate::counting::plan::outcomes;
use crate::randomize::design::Design;
use crate::randomize::draws::{Chunks, Draws};
use crate::randomize::scheme::Scheme;
use crate::randomize::source::Source;

/// A reference set. Groups and strata are numbered from 0.
#[derive(Clone, Copy, Debug)]
pub struct Labels<'a> {
    /// The observed group of each object.
    pub groups: &'a [u32],
    /// Which of them may trade places.
    pub scheme: Scheme<'a>,
}

impl Labels<'_> {
    /// The size of the reference set.
    pub fn arrangements(&self) -> Result<Count> {
        Ok(Design::under(self.groups, self.scheme)?.arrangements())
    }

    /// The group of every object in each of some `draws`, one draw after another. Unless `random`,
    /// they are that stretch of a list of all arrangements.
    pub fn deal(&self, draws: Draws, random: bool, job: &Job) -> Result<Vec<u32>> {
        let design = Design::under(self.groups, self.scheme)?;
        let source = if random {
            Some(Source::new(&design, draws.repeats, job)?)
        } else {
            Source::in_order(&design)
        };
        let source = source.ok_or(Error::Input(Flaw::Unlistable))?;
        let mut labels = Vec::new();
        let Some(chunk) = Chunks::new(draws, draws.total as usize, design.exchange(), job)?.next()
        else {
            return Ok(labels);
        };
        source.visit(chunk, job, |arrangement| {
            let start = labels.len();
            labels.resize(start + design.objects(), 0);
            for (group, &renumbered) in (0..).zip(&design.renumbered) {
                arrangement
                    .members(renumbered)
                    .iter()
                    .for_each(|&at| labels[start + at as usize] = group);
            }
            job.check()
        })?;
        Ok(labels)
    }
}

/// The values that the host found. None may be NaN.
#[derive(Clone, Copy, Debug)]
pub struct Values<'a> {
    /// The statistic on the observed arrangement.
    pub observed: f64,
    /// The statistic on the draws, or on all arrangements.
    pub null: &'a [f64],
    /// Whether `null` is of all arrangements.
    pub exact: bool,
    /// The size of the data over their spread, by which cancellation may magnify rounding error.
    pub condition: f64,
}

impl Values<'_> {
    /// A typical value is this many units.
    const UNITS: f64 = (1_u64 << 60) as f64;

    fn typical(&self) -> f64 {
        let mut sizes: Vec<f64> =
            self.null.iter().map(|value| value.abs()).filter(|size| size.is_normal()).collect();
        let median = if sizes.is_empty() { 1.0 } else { upper_median(&mut sizes) };
        if self.observed.is_finite() {
            median.max(self.observed.abs())
        } else {
            median
        }
    }

    /// The tally, the distribution, and whether the last `batch` left that as it was.
    pub fn judge(
        &self,
        rule: Rule,
        stopping: Option<Stopping>,
    ) -> Result<(Tally, Vec<Outcome>, bool)> {
        const ROUNDINGS: f64 = 256.0;
        const WIDEST_TIE: f64 = 1e-5;
        let (typical, limit) = (self.typical(), 1 << 100);
        let whole = |value: f64| ((value / typical * Self::UNITS) as i128).clamp(-limit, limit);
        let (observed, null): (i128, Vec<i128>) =
            (whole(self.observed), self.null.iter().copied().map(whole).collect());
        if null.is_empty()
            || rule.alternative == Alternative::Absolute
                && null.iter().any(|value| value.abs() == limit)
        {
            return Err(Error::Input(Flaw::InfiniteStatistic));
        }
        let slack = (Self::UNITS
            * (ROUNDINGS * f64::EPSILON * self.condition.max(1.0)).min(WIDEST_TIE))
            as i128;
        let tail = Tail::new(rule, TieWindow::around(observed, slack), || {
            TieWindow::around(self.mirror(observed, &null), slack)
        });

        let count = |values: &[i128], regions: &[Region]| -> Vec<u64> {
            regions
                .iter()
                .map(|region| values.iter().filter(|&&value| region.contains(value)).count() as u64)
                .collect()
        };
        let (counts, draws) = (count(&null, &tail.regions()), null.len() as u64);
        let tally = tail.pooling.visited(counts, draws, self.exact);
        let stable = stopping.is_some_and(|stopping| {
            let (earlier, batch) =
                null.split_at(null.len().saturating_sub(stopping.batch as usize));
            let regions = Stopping::regions(&tail, null.iter().copied());
            stopping.is_met(
                &count(earlier, &regions),
                earlier.len() as u64,
                &count(batch, &regions),
                batch.len() as u64,
            )
        });
        let mut values: Distribution = null.iter().map(|&value| (value, Count::ONE)).collect();
        values.sort_unstable_by_key(|&(value, _)| value);
        let reported = |value: i128| {
            if value.abs() == limit {
                value as f64 * f64::INFINITY
            } else {
                value as f64 / Self::UNITS * typical
            }
        };
        Ok((tally, outcomes(&values, &tail, &reported), stable))
    }

    /// The value as far from the null mean as the observed one. Draws only estimate that mean, so
    /// the nearest drawn value within its error is taken, lest a whole block of ties be missed.
    fn mirror(&self, observed: i128, null: &[i128]) -> i128 {
        let all = || null.iter().copied().chain((!self.exact).then_some(observed));
        let count = all().count() as i128;
        let mean = all().map(|value| value / count).sum::<i128>()
            + all().map(|value| value % count).sum::<i128>() / count;
        let error =
            all().map(|value| ((value - mean) as f64).powi(2)).sum::<f64>().sqrt() / count as f64;
        let mirror = 2 * mean - observed;
        let nearest = all().min_by_key(|value| (value - mirror).abs());
        nearest
            .filter(|value| !self.exact && (value - mirror).abs() as f64 <= 8.0 * error)
            .unwrap_or(mirror)
    }
}
