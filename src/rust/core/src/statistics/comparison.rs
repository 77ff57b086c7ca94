//! Statistics of groups that are found in floating point, and so tie within a bound on their error.

use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::lanes::{Batch, Lanes};
use crate::contract::report::Report;
use crate::contract::request::Request;
use crate::contract::statistic::{Scratch, Screen, Statistic};
use crate::contract::tail::{Rule, Tail, TieWindow};
use crate::counting::plan::Test;
use crate::randomize::arrangement::Arrangement;
use crate::randomize::design::Design;

/// A comparison is held as a whole multiple of this.
const UNIT: f64 = 1.0 / (1_u64 << 60) as f64;

/// A kernel leaves a lane in doubt if a subtraction leaves less than this share of a variance.
pub(crate) const TRUSTED_SHARE: f64 = 1e-3;

/// A ratio t as t / (1 + |t|), which is finite even if t is not. 0 / 0 is 0.
#[inline(always)]
pub(crate) fn bounded(effect: f64, variance: f64) -> f64 {
    effect / (effect.abs() + variance.sqrt()).max(f64::MIN_POSITIVE)
}

/// The ratio that a [`bounded`] value stands for.
pub(crate) fn unbounded(value: f64) -> f64 {
    value / if value.abs() > 1.0 - 1e-11 { 0.0 } else { 1.0 - value.abs() }
}

pub(crate) type Kernel<C> = fn(&C, &Batch, &Job) -> Lanes<f64>;

/// A statistic that is found in floating point, and scaled to be about 1 at most.
pub(crate) trait Comparison: Sync + Sized {
    /// Its value when each object is in the group that `labels` gives.
    fn of(&self, labels: &[u32]) -> f64;

    /// A bound on its rounding error.
    fn error(&self) -> f64;

    /// The steps of one call of `of`.
    fn work(&self) -> f64;

    /// Whether it has a sign. Otherwise its large values are extreme.
    fn is_signed(&self) -> bool {
        false
    }

    /// The conventional statistic that a value stands for.
    fn reported(&self, value: f64) -> f64;

    /// Its value for a whole batch, if it has a kernel for that.
    const IN_LANES: Option<Kernel<Self>> = None;

    fn report(&self, design: &Design, request: &Request, job: &Job) -> Result<Report> {
        let test = Compared { comparison: self, design };
        test.report(request, |value| test.comparison.reported(value as f64 * UNIT), job)
    }
}

struct Compared<'a, C> {
    comparison: &'a C,
    design: &'a Design,
}

impl<C: Comparison> Statistic for Compared<'_, C> {
    fn design(&self) -> &Design {
        self.design
    }

    fn value(&self, arrangement: &Arrangement, scratch: &mut Scratch) -> i128 {
        let labels = &mut scratch.objects;
        labels.resize(self.design.objects(), 0);
        arrangement.label(labels);
        (self.comparison.of(labels) / UNIT) as i128
    }

    fn work(&self) -> f64 {
        self.design.objects() as f64 + self.comparison.work()
    }

    fn screen(&self, _: &Job) -> Result<Option<Box<dyn Screen + '_>>> {
        Ok(C::IN_LANES.map(|_| Box::new(self) as Box<dyn Screen>))
    }
}

impl<C: Comparison> Screen for &Compared<'_, C> {
    fn estimate(&self, batch: &Batch, _: &mut Scratch, job: &Job) -> Result<Lanes<f64>> {
        let values = C::IN_LANES.map_or(Lanes::all(f64::NAN), |of| of(self.comparison, batch, job));
        job.check().map(|()| values.map(|value| value / UNIT))
    }

    fn margin(&self) -> f64 {
        let cancellation = 4.0 * self.design.objects() as f64 * f64::EPSILON / TRUSTED_SHARE;
        (2.0 * self.comparison.error() + cancellation) / UNIT
    }

    fn work(&self) -> f64 {
        0.4 * self.design.objects() as f64
    }
}

impl<C: Comparison> Test for Compared<'_, C> {
    fn observed(&self) -> i128 {
        self.observe()
    }

    fn tail(&self, rule: Rule) -> Tail {
        let (observed, slack) = (self.observe(), (2.0 * self.comparison.error() / UNIT) as i128);
        if self.comparison.is_signed() {
            Tail::new(rule, TieWindow::around(observed, slack), || {
                TieWindow::around(-observed, slack)
            })
        } else {
            Tail::upper(rule, TieWindow::around(observed, slack))
        }
    }
}
