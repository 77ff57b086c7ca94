//! Tests whose statistic comes from fitting a model anew, in floating point.

use crate::base::count::Count;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::contract::collect::Collector;
use crate::contract::report::Report;
use crate::contract::request::Request;
use crate::contract::shortlist::Run;
use crate::contract::tail::{Rule, Tail, Tally, TieWindow};
use crate::counting::plan::Test;
use crate::counting::reference::ReferenceSet;
use crate::randomize::draws::Draws;
use crate::randomize::scheme::Exchange;

/// A statistic x is held as ln(1 + x) in this unit, so that the slack is relative where x is large.
pub(super) const UNIT: f64 = 1.0 / (1_u64 << 50) as f64;
const INFINITE: i128 = 1 << 60;

/// A statistic that is not negative, as a whole number.
pub(super) fn whole(statistic: f64) -> i128 {
    ((statistic.max(0.0).ln_1p() / UNIT) as i128).min(INFINITE)
}

/// The same for one that may be negative.
pub(super) fn signed_whole(statistic: f64) -> i128 {
    whole(statistic) - whole(-statistic)
}

/// A reference set whose large values are extreme, and which has no shortcut to an exact count.
pub(super) trait Refit: ReferenceSet + Sized {
    fn statistic(&self) -> f64;

    fn rows(&self) -> usize;

    /// What `statistic`, and the value on each arrangement, have been multiplied by.
    fn magnification(&self) -> f64 {
        1.0
    }

    /// The observed statistic on the scale of the values.
    fn whole(statistic: f64) -> i128 {
        whole(statistic)
    }

    fn run(&self, request: &Request, job: &Job) -> Result<Report> {
        let statistic = self.statistic();
        let restore = |value: i128| {
            if value == INFINITE {
                f64::INFINITY
            } else {
                (value.abs() as f64 * UNIT).exp_m1().copysign(value as f64) / self.magnification()
            }
        };
        let report = Upper(self, Self::whole(statistic)).report(request, restore, job)?;
        Ok(Report { statistic: statistic / self.magnification(), ..report })
    }
}

/// A reference set with its observed value.
struct Upper<'a, R>(&'a R, i128);

impl<R: Refit> ReferenceSet for Upper<'_, R> {
    fn exchange(&self) -> Exchange {
        self.0.exchange()
    }

    fn arrangements(&self) -> Count {
        self.0.arrangements()
    }

    fn draw<C: Collector>(&self, collector: C, draws: Draws, job: &Job) -> Result<C> {
        self.0.draw(collector, draws, job)
    }

    fn listing<'a, C: Collector + 'a>(
        &'a self,
        collector: C,
        job: &'a Job,
    ) -> Option<(f64, Run<'a, C>)> {
        self.0.listing(collector, job)
    }

    fn split(&self, tail: &Tail, observed: i128, job: &Job) -> Result<Tally> {
        self.0.split(tail, observed, job)
    }
}

impl<R: Refit> Test for Upper<'_, R> {
    fn observed(&self) -> i128 {
        self.1
    }

    fn tail(&self, rule: Rule) -> Tail {
        let slack = 1e-9 + 1e-12 * self.0.rows() as f64;
        Tail::upper(rule, TieWindow::around(self.1, (slack / UNIT) as i128))
    }
}
