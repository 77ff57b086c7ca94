//! The exact algorithms that could do a job, and the choice of the cheapest.

use crate::base::count::Count;
use crate::base::error::{Activity, Error, Overrun, Resource, Result};
use crate::base::job::Job;
use crate::contract::collect::Distribution;
use crate::randomize::scheme::FreeExchange;

/// How far past its budget a plan may run, since some forecasts of work are estimates.
const GRACE: f64 = 2.0;
/// Work so slight that no other plan is worth trying first.
const SLIGHT_WORK: f64 = 2e6;

/// Runs an exact algorithm within the given number of steps.
pub(crate) type Run<'a, T> = Box<dyn FnOnce(f64) -> Result<T> + 'a>;

/// The exact algorithms that could do a job, with their prices.
///
/// Prices come from the problem alone, so the choice is the same on every machine.
pub(crate) struct Shortlist<'a, T> {
    budget: f64,
    pub job: &'a Job,
    /// Whether a cheap plan discourages further offers. Only tests turn this off.
    thrifty: bool,
    plans: Vec<(f64, Run<'a, T>)>,
    attempts: Vec<Run<'a, T>>,
    refusal: Overrun,
}

/// The plans for counting the arrangements in each of some regions.
pub(crate) type CountPlans<'a> = Shortlist<'a, Vec<Count>>;
/// The plans for finding the whole distribution of a statistic.
pub(crate) type DistributionPlans<'a> = Shortlist<'a, Distribution>;

impl<'a, T> Shortlist<'a, T> {
    /// Every exact algorithm assumes free exchange, so no list can be made without it.
    pub fn new(_: FreeExchange, budget: f64, activity: Activity, job: &'a Job) -> Self {
        let refusal =
            Overrun { activity, resource: Resource::Work, needed: f64::INFINITY, allowed: budget };
        Self { budget, job, thrifty: true, plans: Vec::new(), attempts: Vec::new(), refusal }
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
        if work <= self.budget && memory > self.job.limits.memory {
            let (resource, allowed) = (Resource::Memory, self.job.limits.memory);
            self.refusal = Overrun { resource, needed: memory, allowed, ..self.refusal };
        }
        work <= self.budget && memory <= self.job.limits.memory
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
impl<'a, T> Shortlist<'a, T> {
    /// A list that no plan settles, so that every algorithm is offered.
    pub fn exhaustive(job: &'a Job) -> Self {
        let free = crate::randomize::scheme::Exchange::under(None).if_free().unwrap();
        Self { thrifty: false, ..Self::new(free, 1e12, Activity::Exact, job) }
    }

    /// The answer of every algorithm.
    pub fn run_each(self) -> Result<Vec<T>> {
        let plans = self.plans.into_iter().map(|(_, run)| run);
        self.attempts.into_iter().chain(plans).map(|run| run(self.budget)).collect()
    }
}
