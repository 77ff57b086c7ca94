//! Choosing how to count: which algorithm, at what cost.

use crate::count::Count;
use crate::design::Design;
use crate::error::{Error, Overrun, Resource, Result, Task};
use crate::exact::listing;
use crate::job::Job;
use crate::resample::{resample, Draws};
use crate::statistic::Statistic;
use crate::tail::{Region, Tail, Tally};

/// How far past its budget a plan may run, since some forecasts of work are estimates.
const GRACE: f64 = 2.0;

/// How to count the extreme arrangements.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Counting {
    /// Count them all if that is cheap, and otherwise draw.
    Auto(Draws),
    /// Count them all.
    Exact,
    /// Draw arrangements at random.
    Resample(Draws),
}

/// Runs an exact algorithm within the given number of steps, giving the count of each region.
type Run<'a> = Box<dyn FnOnce(f64) -> Result<Vec<Count>> + 'a>;

/// The exact algorithms that could do a job, with their prices.
///
/// Prices come from the problem alone, so the choice is the same on every machine.
pub(crate) struct Shortlist<'a> {
    budget: f64,
    memory: f64,
    plans: Vec<(f64, Run<'a>)>,
    refusal: Overrun,
}

impl<'a> Shortlist<'a> {
    pub fn new(budget: f64, job: &Job) -> Self {
        let (task, resource) = (Task::Exact, Resource::Work);
        let refusal = Overrun { task, resource, needed: f64::INFINITY, allowed: budget };
        Self { budget, memory: job.limits.memory, plans: Vec::new(), refusal }
    }

    /// The work that a further plan must beat to be of use.
    pub fn to_beat(&self) -> f64 {
        self.plans.iter().fold(self.budget, |least, (work, _)| least.min(*work))
    }

    /// Whether a plan with this price is within the limits. Remembers the nearest miss.
    pub fn admits(&mut self, work: f64, memory: f64) -> bool {
        if work <= self.budget && memory > self.memory {
            let (resource, allowed) = (Resource::Memory, self.memory);
            self.refusal = Overrun { resource, needed: memory, allowed, ..self.refusal };
        }
        work <= self.budget && memory <= self.memory
    }

    pub fn offer(
        &mut self,
        work: f64,
        memory: f64,
        run: impl FnOnce(f64) -> Result<Vec<Count>> + 'a,
    ) {
        if self.admits(work, memory) {
            self.plans.push((work, Box::new(run)));
        }
    }

    /// Runs the cheapest plan, and the next if that one overruns.
    pub fn run(mut self) -> Result<Vec<Count>> {
        self.plans.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, run) in self.plans {
            match run(GRACE * self.budget) {
                Err(Error::Limit(_)) => {}
                outcome => return outcome,
            }
        }
        Err(Error::Limit(self.refusal))
    }
}

/// A statistic on a reference set, and the tail to be counted.
pub(crate) trait Test: Statistic + Sized {
    fn design(&self) -> &Design;

    /// Offers the algorithms that count `regions` without visiting every arrangement.
    fn offer_exact<'a>(
        &'a self,
        regions: &'a [Region],
        shortlist: &mut Shortlist<'a>,
        job: &'a Job,
    ) -> Result<()>;

    /// Counts `tail` in the way that is asked.
    fn count(&self, tail: &Tail, counting: Counting, job: &Job) -> Result<Tally> {
        let (design, regions) = (self.design(), tail.regions());
        let exact = |budget: f64| {
            let mut shortlist = Shortlist::new(budget, job);
            listing::offer(design, self, &regions, &mut shortlist, job);
            self.offer_exact(&regions, &mut shortlist, job)?;
            Ok(tail.exact(&shortlist.run()?, design.arrangements()))
        };
        let sampled = |draws: Draws| {
            Ok(tail.sampled(&resample(design, self, &regions, draws, job)?, draws.total))
        };
        match counting {
            Counting::Exact => exact(job.limits.allowed_work()),
            Counting::Resample(draws) => sampled(draws),
            Counting::Auto(draws) => match exact(job.limits.cheap_work()) {
                Err(Error::Limit(_)) => sampled(draws),
                outcome => outcome,
            },
        }
    }
}
