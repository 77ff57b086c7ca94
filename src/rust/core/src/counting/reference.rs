//! A statistic on its reference set: what can be drawn, and what can be listed.

use super::exact::listing;
use super::sampled::resample;
use super::splitting;
use crate::base::count::Count;
use crate::base::error::{Error, Result};
use crate::base::flaw::Flaw;
use crate::base::job::Job;
use crate::contract::collect::Collector;
use crate::contract::shortlist::Run;
use crate::contract::statistic::Statistic;
use crate::contract::tail::{Tail, Tally};
use crate::randomize::draws::Draws;
use crate::randomize::scheme::Exchange;

/// A statistic on a set of arrangements that can be drawn from, and perhaps listed.
pub(crate) trait ReferenceSet {
    fn exchange(&self) -> Exchange;

    /// Their number under free exchange.
    fn arrangements(&self) -> Count;

    /// Gives the `collector` the statistic on each draw.
    fn draw<C: Collector>(&self, collector: C, draws: Draws, job: &Job) -> Result<C>;

    /// The steps that it takes to give a collector the statistic on every arrangement, and the
    /// means.
    fn listing<'a, C: Collector + 'a>(
        &'a self,
        _collector: C,
        _job: &'a Job,
    ) -> Option<(f64, Run<'a, C>)> {
        None
    }

    /// Estimates the share of the arrangements in the `tail`, which holds the `observed` value.
    fn split(&self, _tail: &Tail, _observed: i128, _job: &Job) -> Result<Tally> {
        Err(Error::Input(Flaw::NoSplitting))
    }
}

impl<S: Statistic> ReferenceSet for S {
    fn exchange(&self) -> Exchange {
        self.design().exchange()
    }

    fn arrangements(&self) -> Count {
        self.design().arrangements()
    }

    fn draw<C: Collector>(&self, collector: C, draws: Draws, job: &Job) -> Result<C> {
        resample(self, collector, draws, job)
    }

    fn listing<'a, C: Collector + 'a>(
        &'a self,
        collector: C,
        job: &'a Job,
    ) -> Option<(f64, Run<'a, C>)> {
        Some((listing::work(self), Box::new(|_| listing::visit(self, collector, job))))
    }

    fn split(&self, tail: &Tail, observed: i128, job: &Job) -> Result<Tally> {
        splitting::estimate(self, tail, observed, job)
    }
}
