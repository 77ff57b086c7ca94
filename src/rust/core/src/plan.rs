//! Choosing how to count: which algorithm, at what cost.

use crate::collect::{Collector, Counter, Distribution, Histogram};
use crate::count::Count;
use crate::error::{Error, Overrun, Resource, Result, Task};
use crate::exact::listing;
use crate::job::Job;
use crate::report::{Evidence, Method, Outcome, Report, Request};
use crate::resample::{resample, unique, Draws, Stopping};
use crate::runs::runs_by;
use crate::statistics::Statistic;
use crate::tail::{Region, Rule, Tail, Tally};

/// How far past its budget a plan may run, since some forecasts of work are estimates.
const GRACE: f64 = 2.0;
/// Work so slight that no other plan is worth trying first.
const SLIGHT_WORK: f64 = 2e6;

/// How to count the arrangements.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Counting {
    /// Count them all if that is cheap, and otherwise draw.
    Auto(Draws),
    /// Count them all.
    Exact,
    /// Count them all, unless that takes more than so many steps.
    ExactWithin(f64),
    /// Draw arrangements at random.
    Resample(Draws),
    /// Draw no arrangement twice, and perhaps stop early. If the draws exhaust the reference set,
    /// the count is exact.
    Unique(Draws, Option<Stopping>),
}

/// Runs an exact algorithm within the given number of steps.
pub(crate) type Run<'a, T> = Box<dyn FnOnce(f64) -> Result<T> + 'a>;

/// The exact algorithms that could do a job, with their prices.
///
/// Prices come from the problem alone, so the choice is the same on every machine.
pub(crate) struct Shortlist<'a, T> {
    budget: f64,
    memory: f64,
    /// Whether a cheap plan discourages further offers. Only tests turn this off.
    thrifty: bool,
    plans: Vec<(f64, Run<'a, T>)>,
    attempts: Vec<Run<'a, T>>,
    refusal: Overrun,
}

impl<'a, T> Shortlist<'a, T> {
    pub fn new(budget: f64, task: Task, job: &Job) -> Self {
        let refusal =
            Overrun { task, resource: Resource::Work, needed: f64::INFINITY, allowed: budget };
        Self {
            budget,
            memory: job.limits.memory,
            thrifty: true,
            plans: Vec::new(),
            attempts: Vec::new(),
            refusal,
        }
    }

    /// The work that a further plan must beat to be of use.
    pub fn to_beat(&self) -> f64 {
        let prices = self.plans.iter().map(|(work, _)| *work).filter(|_| self.thrifty);
        prices.fold(self.budget, f64::min)
    }

    /// Whether a plan is in hand that is too cheap to be worth improving on.
    pub fn is_settled(&self) -> bool {
        !self.plans.is_empty() && self.to_beat() <= SLIGHT_WORK
    }

    /// Whether a plan with this price is within the limits. Remembers the nearest miss.
    pub fn admits(&mut self, work: f64, memory: f64) -> bool {
        if work <= self.budget && memory > self.memory {
            let (resource, allowed) = (Resource::Memory, self.memory);
            self.refusal = Overrun { resource, needed: memory, allowed, ..self.refusal };
        }
        work <= self.budget && memory <= self.memory
    }

    pub fn offer(&mut self, work: f64, memory: f64, run: impl FnOnce(f64) -> Result<T> + 'a) {
        if self.admits(work, memory) {
            self.plans.push((work, Box::new(run)));
        }
    }

    /// Offers an algorithm whose price shows only as it runs. It must give up as soon as it can
    /// tell that it will pass the budget that it is given.
    pub fn attempt(&mut self, run: impl FnOnce(f64) -> Result<T> + 'a) {
        self.attempts.push(Box::new(run));
    }

    /// The same for an algorithm that may turn out not to apply.
    pub fn attempt_if(&mut self, run: impl FnOnce(f64) -> Option<Result<T>> + 'a) {
        let refusal = Error::Limit(self.refusal);
        self.attempt(|budget| run(budget).unwrap_or(Err(refusal)));
    }

    /// Gives each attempt the price of the cheapest plan, and then runs the plans, cheapest first.
    pub fn run(mut self) -> Result<T> {
        let (to_beat, settled) = (self.to_beat(), self.is_settled());
        self.plans.sort_by(|a, b| a.0.total_cmp(&b.0));
        let attempts = self.attempts.into_iter().filter(|_| !settled).map(|run| (to_beat, run));
        let plans = self.plans.into_iter().map(|(_, run)| (GRACE * self.budget, run));
        for (budget, run) in attempts.chain(plans) {
            match run(budget) {
                Err(Error::Limit(_)) => {}
                outcome => return outcome,
            }
        }
        Err(Error::Limit(self.refusal))
    }
}

#[cfg(test)]
impl<T> Shortlist<'_, T> {
    /// A list that no plan settles, so that every algorithm is offered.
    pub fn exhaustive(job: &Job) -> Self {
        Self { thrifty: false, ..Self::new(1e12, Task::Exact, job) }
    }

    /// The answer of every algorithm.
    pub fn run_each(self) -> Result<Vec<T>> {
        let plans = self.plans.into_iter().map(|(_, run)| run);
        self.attempts.into_iter().chain(plans).map(|run| run(self.budget)).collect()
    }
}

impl Counting {
    /// Calls `exact` with a budget, or `sampled` with this way of drawing, or the one and then the
    /// other.
    pub(crate) fn choose<T>(
        self,
        arrangements: Count,
        job: &Job,
        exact: impl FnOnce(f64) -> Result<T>,
        sampled: impl FnOnce(Draws, Option<Stopping>) -> Result<T>,
    ) -> Result<T> {
        match self {
            Self::Exact => exact(job.limits.allowed_work()),
            Self::ExactWithin(budget) => exact(budget),
            Self::Resample(draws) => sampled(draws, None),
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

/// A statistic on a set of arrangements that can be drawn from, and perhaps listed.
pub(crate) trait ReferenceSet {
    fn arrangements(&self) -> Count;

    /// Gives the `collector` the statistic on each draw.
    fn sample<C: Collector>(&self, collector: C, draws: Draws, job: &Job) -> Result<C>;

    /// The steps that it takes to give a collector the statistic on every arrangement, and the
    /// means.
    fn listing<'a, C: Collector + 'a>(
        &'a self,
        _collector: C,
        _job: &'a Job,
    ) -> Option<(f64, Run<'a, C>)> {
        None
    }
}

impl<S: Statistic> ReferenceSet for S {
    fn arrangements(&self) -> Count {
        self.design().arrangements()
    }

    fn sample<C: Collector>(&self, collector: C, draws: Draws, job: &Job) -> Result<C> {
        resample(self, collector, draws, job)
    }

    fn listing<'a, C: Collector + 'a>(
        &'a self,
        collector: C,
        job: &'a Job,
    ) -> Option<(f64, Run<'a, C>)> {
        Some((listing::work(self), Box::new(|_| listing::visit(self, collector, job))))
    }
}

/// A statistic with its observed value and its exact algorithms.
pub(crate) trait Test: ReferenceSet + Sized {
    fn observed(&self) -> i128;

    fn tail(&self, rule: Rule) -> Tail;

    /// Offers the algorithms that count the regions without visiting every arrangement, if any.
    fn offer_counts<'a>(
        &'a self,
        _regions: &'a [Region],
        _shortlist: &mut Shortlist<'a, Vec<Count>>,
        _job: &'a Job,
    ) -> Result<()> {
        Ok(())
    }

    /// Offers those that find the whole distribution.
    fn offer_distribution<'a>(
        &'a self,
        _shortlist: &mut Shortlist<'a, Distribution>,
        _job: &'a Job,
    ) -> Result<()> {
        Ok(())
    }

    fn count(&self, rule: Rule, counting: Counting, job: &Job) -> Result<Tally> {
        let (tail, arrangements) = (self.tail(rule), self.arrangements());
        let regions = tail.regions();
        let exact = |budget: f64| {
            let mut shortlist = Shortlist::new(budget, Task::Exact, job);
            if let Some((work, list)) = self.listing(Counter::new(&regions), job) {
                shortlist.offer(work, 0.0, |budget| list(budget).map(Counter::into_counts));
            }
            if !shortlist.is_settled() {
                self.offer_counts(&regions, &mut shortlist, job)?;
            }
            Ok(tail.pooling.exact(&shortlist.run()?, arrangements))
        };
        let sampled = |draws: Draws, stopping: Option<Stopping>| match stopping {
            Some(stopping) => unique::until_stable(self, &tail, draws, stopping, job),
            None => Ok(tail
                .pooling
                .sampled(self.sample(Counter::new(&regions), draws, job)?.counts, draws.total)),
        };
        counting.choose(arrangements, job, exact, sampled)
    }

    fn tabulate(&self, counting: Counting, job: &Job) -> Result<Distribution> {
        let exact = |budget: f64| {
            let mut shortlist = Shortlist::new(budget, Task::Tabulate, job);
            if let Some((work, list)) = self.listing(Histogram::default(), job) {
                let work = work + Histogram::STEPS_PER_VALUE * self.arrangements().to_f64();
                shortlist.offer(work, 0.0, |budget| list(budget).map(Histogram::into_distribution));
            }
            self.offer_distribution(&mut shortlist, job)?;
            shortlist.run()
        };
        let sampled = |draws, _| {
            self.sample(Histogram::default(), draws, job).map(Histogram::into_distribution)
        };
        counting.choose(self.arrangements(), job, exact, sampled)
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
            arrangements: self.arrangements(),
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
    reported: impl Fn(i128) -> f64,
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
