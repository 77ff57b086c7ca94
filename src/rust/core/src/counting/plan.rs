//! Choosing how to count: which algorithm, at what cost.

use super::reference::ReferenceSet;
use super::sequential::{rounds, until_exceeded};
use super::stopping::until_stable;
use crate::base::count::Count;
use crate::base::error::{Activity, Error, Result};
use crate::base::flaw::Flaw;
use crate::base::job::Job;
use crate::base::runs::runs_by;
use crate::contract::collect::{Collector, Counter, Distribution, Histogram};
use crate::contract::report::{Evidence, Outcome, Report};
use crate::contract::request::{Counting, Method, Request, Stopping};
use crate::contract::shortlist::{CountPlans, DistributionPlans, Shortlist};
use crate::contract::tail::{Region, Rule, Tail, Tally};
use crate::counting::exact::network::{attempt_counts, attempt_distribution, Stages};
use crate::randomize::draws::Draws;
use crate::randomize::scheme::{Exchange, FreeExchange};

impl Counting {
    /// Calls `exact` with a budget, or `sampled` with this way of drawing, or the one and then the
    /// other. Given permutations leave no choice: each is used once.
    pub(crate) fn choose<T>(
        self,
        (exchange, arrangements): (Exchange, Count),
        job: &Job,
        exact: impl FnOnce(FreeExchange, f64) -> Result<T>,
        sampled: impl FnOnce(Draws, Option<Stopping>) -> Result<T>,
    ) -> Result<T> {
        let exact = match exchange {
            Exchange::Free(free) => move |budget| exact(free, budget),
            Exchange::Given(count) => return sampled(Draws::all(count), None),
        };
        match self {
            Self::Exact => exact(job.limits.allowed_work()),
            Self::ExactWithin(budget) => exact(budget),
            Self::Resample(draws) | Self::Sequential(draws, _) => sampled(draws, None),
            Self::Splitting => Err(Error::Input(Flaw::NoSplitting)),
            Self::Unique(draws, None) if arrangements.to_f64() <= draws.total as f64 => {
                exact(job.limits.work.unwrap_or(f64::INFINITY))
            }
            Self::Unique(draws, stopping) => sampled(Draws { repeats: false, ..draws }, stopping),
            Self::Auto(draws) => match exact(job.limits.cheap_work()) {
                Err(Error::Limit(_)) => sampled(draws, None),
                outcome => outcome,
            },
        }
    }
}

/// A statistic with its observed value and its exact algorithms.
pub(crate) trait Test: ReferenceSet + Sized {
    fn observed(&self) -> i128;

    fn tail(&self, rule: Rule) -> Tail;

    /// The statistic as the cost of a path through a network, if it has that form. This is the
    /// only exact algorithm of a test that does not offer its own.
    fn stages(&self) -> Option<Box<dyn Stages + '_>> {
        None
    }

    /// Offers the algorithms that count the regions without visiting every arrangement.
    fn offer_counts<'a>(&'a self, regions: &'a [Region], plans: &mut CountPlans<'a>) -> Result<()> {
        attempt_counts(self.stages(), regions.to_vec(), plans);
        Ok(())
    }

    /// Offers those that find the whole distribution.
    fn offer_distribution<'a>(&'a self, plans: &mut DistributionPlans<'a>) -> Result<()> {
        attempt_distribution(self.stages(), |cost| cost, plans);
        Ok(())
    }

    fn count(&self, rule: Rule, counting: Counting, job: &Job) -> Result<Tally> {
        let (tail, arrangements) = (self.tail(rule), self.arrangements());
        let regions = tail.regions();
        let exact = |free, budget: f64| {
            let mut plans = Shortlist::new(free, budget, Activity::Exact, job);
            if let Some((work, list)) = self.listing(Counter::new(&regions), job) {
                plans.offer(work, 0.0, |budget| list(budget).map(Counter::into_counts));
            }
            if !plans.is_settled() {
                self.offer_counts(&regions, &mut plans)?;
            }
            Ok(tail.pooling.exact(&plans.run()?, arrangements))
        };
        let sampled = |draws: Draws, stopping: Option<Stopping>| match stopping {
            Some(stopping) => until_stable(self, &tail, draws, stopping, job),
            None => Ok(tail
                .pooling
                .sampled(self.draw(Counter::new(&regions), draws, job)?.counts, draws.total)),
        };
        match (counting, self.exchange()) {
            (Counting::Sequential(draws, exceedances), Exchange::Free(_)) => {
                until_exceeded(self, &tail, (draws.total, exceedances), job)
            }
            (Counting::Splitting, Exchange::Free(_)) => self.split(&tail, self.observed(), job),
            (_, exchange) => counting.choose((exchange, arrangements), job, exact, sampled),
        }
    }

    fn tabulate(&self, counting: Counting, job: &Job) -> Result<Distribution> {
        let exact = |free, budget: f64| {
            let mut plans = Shortlist::new(free, budget, Activity::Tabulate, job);
            if let Some((work, list)) = self.listing(Histogram::default(), job) {
                let work = work + Histogram::STEPS_PER_VALUE * self.arrangements().to_f64();
                plans.offer(work, 0.0, |budget| list(budget).map(Histogram::into_distribution));
            }
            self.offer_distribution(&mut plans)?;
            plans.run()
        };
        let sampled = |draws: Draws, _| {
            let in_rounds = matches!(counting, Counting::Sequential(..));
            let mut all = Histogram::default();
            for draws in if in_rounds { rounds(draws.total).collect() } else { vec![draws] } {
                all.merge(self.draw(Histogram::default(), draws, job)?);
            }
            Ok(all.into_distribution())
        };
        counting.choose((self.exchange(), self.arrangements()), job, exact, sampled)
    }

    /// `reported` puts a value on the scale of the conventional statistic.
    fn report(
        &self,
        request: &Request,
        reported: impl Fn(i128) -> f64,
        job: &Job,
    ) -> Result<Report> {
        let evidence = match request.method {
            Method::Count(counting) => Evidence::Tally(self.count(request.rule, counting, job)?),
            Method::Tabulate(counting) => {
                let tail = self.tail(Rule { mid_p: false, ..request.rule });
                Evidence::Distribution(outcomes(&self.tabulate(counting, job)?, &tail, &reported))
            }
            Method::Moments | Method::Describe => Evidence::None,
        };
        Ok(Report {
            statistic: reported(self.observed()),
            figures: Vec::new(),
            arrangements: match self.exchange() {
                Exchange::Free(_) => self.arrangements(),
                Exchange::Given(count) => Count::from(count as f64 + 1.0),
            },
            evidence,
            interval: None,
            agreement: None,
            blurred: false,
        })
    }
}

/// Merges the values that tie, and marks those in the tail: the smaller side, if it is doubled.
pub(crate) fn outcomes(
    distribution: &Distribution,
    tail: &Tail,
    reported: &dyn Fn(i128) -> f64,
) -> Vec<Outcome> {
    let mass = |values: &[(i128, Count)]| values.iter().map(|&(_, ways)| ways).sum::<Count>();
    let (total, mut regions) = (mass(distribution), tail.regions());
    if tail.pooling.doubled {
        let inside = |region: Region| {
            mass(&Vec::from_iter(distribution.iter().copied().filter(|v| region.contains(v.0))))
        };
        regions.remove(usize::from(inside(regions[0]) < inside(regions[1])));
    }
    let outcome = |run: std::ops::Range<usize>| {
        let value = distribution[(run.start + run.end) / 2].0;
        let extreme = regions.iter().any(|region| region.contains(value));
        Outcome {
            value: reported(value),
            probability: mass(&distribution[run]).ratio(total),
            extreme,
        }
    };
    let slack = tail.slack();
    let mut outcomes: Vec<Outcome> =
        runs_by(distribution, |a, b| b.0 - a.0 <= slack).map(outcome).collect();
    outcomes.sort_by(|a, b| a.value.total_cmp(&b.value));
    outcomes
}
