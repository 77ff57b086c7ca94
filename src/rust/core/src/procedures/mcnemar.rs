//! McNemar's test, in which each subject that changed could have changed the other way.

use crate::base::count::Count;
use crate::base::doubles::LARGEST_WHOLE;
use crate::base::error::{Error, Result};
use crate::base::flaw::Flaw;
use crate::base::job::Job;
use crate::contract::collect::Collector;
use crate::contract::report::{Agreement, Report};
use crate::contract::request::Request;
use crate::contract::shortlist::{CountPlans, DistributionPlans};
use crate::contract::tail::{Region, Rule, Tail, TieWindow};
use crate::counting::plan::Test;
use crate::counting::reference::ReferenceSet;
use crate::counting::sampled::each_draw;
use crate::data::factorials::ln_ratio;
use crate::randomize::draws::Draws;
use crate::randomize::scheme::Exchange;
use crate::randomize::tables::{by_ratio_of_uniforms, STEPS_PER_CELL};
use crate::statistics::tables::chain::Chain;

/// The number of subjects by their first outcome, 0 or 1, and then by their second.
#[derive(Clone, Copy, Debug)]
pub struct Changes(pub [[u64; 2]; 2]);

impl Changes {
    fn changed(&self) -> u64 {
        self.0[0][1] + self.0[1][0]
    }

    /// The statistic is McNemar's chi-squared. `Greater` means that the first outcome is the more
    /// often 1. Figures: the signed root of the statistic, `z`.
    pub fn mcnemar(&self, request: &Request, job: &Job) -> Result<Report> {
        let [[neither, second], [first, both]] = self.0.map(|row| row.map(|count| count as f64));
        let (subjects, changed) = (neither + second + first + both, first + second);
        if subjects >= LARGEST_WHOLE {
            return Err(Error::Input(Flaw::BadCounts));
        }
        let z = |value: i128| (2.0 * value as f64 - changed) / changed.sqrt();
        let report = self.report(request, |value| z(value).powi(2), job)?;
        // This is MRBP with the subjects as blocks.
        let pairs = subjects * (subjects - 1.0) / 2.0;
        let xi = [first + both, second + both].map(|ones| ones * (subjects - ones) / pairs);
        let mean_delta =
            ((both + changed / 2.0) * (neither + changed / 2.0) - changed / 4.0) / pairs;
        let agreement = Some(Agreement::new((xi[0] + xi[1]) / 2.0, mean_delta, xi.into()))
            .filter(|_| subjects > 1.0);
        Ok(Report { agreement, ..report }.with([("z", z(self.observed()))]))
    }

    fn chain(&self) -> Chain<impl Fn(u64) -> f64 + Copy, impl Fn(u64) -> i128 + Copy> {
        let changed = self.changed();
        Chain {
            range: (0, changed),
            mean: changed as f64 / 2.0,
            variance: changed as f64 / 4.0,
            observed: self.0[1][0],
            ratio: move |k: u64| (changed - k) as f64 / (k + 1) as f64,
            value: i128::from,
            arrangements: self.arrangements(),
        }
    }
}

impl ReferenceSet for Changes {
    fn exchange(&self) -> Exchange {
        Exchange::under(None)
    }

    fn arrangements(&self) -> Count {
        Count::from(2.0).power(self.changed())
    }

    fn draw<C: Collector>(&self, collector: C, draws: Draws, job: &Job) -> Result<C> {
        let (Chain { range, mean, variance, .. }, all) = (self.chain(), self.changed());
        let ln_weight = |k: u64| ln_ratio(all / 2, k) + ln_ratio(all - all / 2, all - k);
        each_draw(collector, draws, (STEPS_PER_CELL, 1.0), job, |(): &mut (), generator| {
            by_ratio_of_uniforms(range, (mean, variance), ln_weight, generator).into()
        })
    }
}

impl Test for Changes {
    fn observed(&self) -> i128 {
        self.0[1][0].into()
    }

    fn tail(&self, rule: Rule) -> Tail {
        Tail::new(rule, TieWindow::around(self.observed(), 0), || {
            TieWindow::around(self.0[0][1].into(), 0)
        })
    }

    fn offer_counts<'a>(&'a self, regions: &'a [Region], plans: &mut CountPlans<'a>) -> Result<()> {
        self.chain().offer_counts(regions, plans);
        Ok(())
    }

    fn offer_distribution<'a>(&'a self, plans: &mut DistributionPlans<'a>) -> Result<()> {
        self.chain().offer_distribution(plans);
        Ok(())
    }
}
