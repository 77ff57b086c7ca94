//! Tells a collector of the draws that no screen of batches has settled.

use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::lanes::{marked, LANES};
use crate::contract::collect::Collector;
use crate::contract::statistic::{Estimator, ListScreen, Scratch, Statistic};
use crate::randomize::arrangement::Arrangement;

/// A statistic with its quick passes, which all workers share.
pub(super) struct Passes<'a> {
    statistic: &'a dyn Statistic,
    estimator: Option<Box<dyn Estimator + 'a>>,
    screen: Option<Box<dyn ListScreen + 'a>>,
}

impl<'a> Passes<'a> {
    pub fn of<C: Collector>(statistic: &'a dyn Statistic, job: &Job) -> Result<Self> {
        let (estimator, screen) = if C::SCREENED {
            (statistic.estimator(job)?, statistic.list_screen(job)?)
        } else {
            (None, None)
        };
        Ok(Self { statistic, estimator, screen })
    }
}

/// One worker's collector.
pub(super) struct Judge<'a, C> {
    passes: &'a Passes<'a>,
    pub collector: C,
    /// The first `waiting` of these have yet to be screened.
    list: Vec<Arrangement>,
    waiting: usize,
}

impl<'a, C: Collector> Judge<'a, C> {
    pub fn new(passes: &'a Passes<'a>, collector: C) -> Self {
        Self { passes, collector, list: Vec::new(), waiting: 0 }
    }

    /// Takes one draw: by an estimate if that settles it, and else by its value.
    #[inline(always)]
    pub fn take(&mut self, drawn: &Arrangement, scratch: &mut Scratch, job: &Job) -> Result<()> {
        let Passes { statistic, estimator, screen } = self.passes;
        match estimator {
            _ if screen.is_some() => self.hold(drawn, scratch, job),
            Some(quick)
                if self
                    .collector
                    .settle_one(quick.estimate(drawn, scratch, job), quick.margin()) =>
            {
                Ok(())
            }
            _ => self.collector.record(statistic.value(drawn, scratch), job),
        }
    }

    fn hold(&mut self, drawn: &Arrangement, scratch: &mut Scratch, job: &Job) -> Result<()> {
        match self.list.get_mut(self.waiting) {
            Some(free) => free.objects.copy_from_slice(&drawn.objects),
            None => self.list.push(drawn.clone()),
        }
        self.waiting += 1;
        if self.waiting == LANES {
            self.screen(scratch, job)?;
        }
        Ok(())
    }

    fn screen(&mut self, scratch: &mut Scratch, job: &Job) -> Result<()> {
        let list = &self.list[..std::mem::take(&mut self.waiting)];
        if let Some(screen) = self.passes.screen.as_ref().filter(|_| !list.is_empty()) {
            let (estimates, wanted) =
                (screen.estimate(list, scratch, job)?, u64::MAX >> (LANES - list.len()));
            for lane in marked(self.collector.settle(&estimates, screen.margin(), wanted, job)) {
                self.collector.record(self.passes.statistic.value(&list[lane], scratch), job)?;
            }
        }
        Ok(())
    }

    /// The collector, once it has been told of every draw.
    pub fn close(mut self, scratch: &mut Scratch, job: &Job) -> Result<C> {
        self.screen(scratch, job).map(|()| self.collector)
    }
}
