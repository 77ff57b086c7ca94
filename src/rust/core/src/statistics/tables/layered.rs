//! A signed measure of association, added over the tables of some strata.

use super::sampling::Workspace;
use super::TableTest;
use crate::base::count::Count;
use crate::base::error::{Activity, Resource, Result};
use crate::base::job::Job;
use crate::base::limits::check;
use crate::contract::collect::Collector;
use crate::contract::request::Counting;
use crate::contract::shortlist::{CountPlans, DistributionPlans};
use crate::contract::tail::{Region, Rule, Tail, TieWindow};
use crate::counting::exact::independent::Independent;
use crate::counting::exact::network::Network;
use crate::counting::plan::Test;
use crate::counting::reference::ReferenceSet;
use crate::counting::sampled::record_draws;
use crate::randomize::draws::Draws;
use crate::randomize::generator::Generator;
use crate::randomize::scheme::Exchange;
use crate::randomize::tables::TableDrawer;

/// There must be some tables, and their measures must be additive and share one unit. A single
/// table keeps its own algorithms and draws.
pub(crate) struct Layered<'a>(pub Vec<TableTest<'a>>);

impl Layered<'_> {
    fn alone(&self) -> Option<&TableTest<'_>> {
        self.0.first().filter(|_| self.0.len() == 1)
    }

    pub fn null_mean(&self) -> f64 {
        self.0.iter().filter_map(|test| test.measure.centre).sum()
    }

    /// The network of the strata's own distributions, and what its paths add up to. Half the budget
    /// is shared among the strata by their sizes.
    fn network(&self, budget: f64, job: &Job) -> Result<(Network, Count)> {
        /// No table is tabulated in fewer steps.
        const LEAST_STEPS: f64 = 1e4;
        check(Activity::Exact, Resource::Work, LEAST_STEPS * self.0.len() as f64, budget)?;
        let objects: f64 = self.0.iter().map(|test| test.table.total as f64).sum();
        let tabulate = |test: &TableTest| {
            let share = budget / 2.0 * test.table.total as f64 / objects;
            test.tabulate(Counting::ExactWithin(share), job)
        };
        let parts = Independent(self.0.iter().map(tabulate).collect::<Result<_>>()?);
        let reach = |part: &Vec<(i128, Count)>| {
            part.iter().map(|value| value.0.abs() as f64).fold(0.0, f64::max)
        };
        let reach: f64 = parts.0.iter().map(reach).sum();
        check(Activity::Exact, Resource::Work, reach, super::measures::ROOM * 4.0)?;
        Ok((Network::new(&parts, budget / 2.0, job)?, parts.paths()))
    }
}

impl ReferenceSet for Layered<'_> {
    fn exchange(&self) -> Exchange {
        self.0[0].exchange()
    }

    fn arrangements(&self) -> Count {
        self.0.iter().map(ReferenceSet::arrangements).product()
    }

    fn draw<C: Collector>(&self, collector: C, draws: Draws, job: &Job) -> Result<C> {
        if let Some(test) = self.alone() {
            return test.draw(collector, draws, job);
        }
        let steps = self.0.iter().map(TableTest::prices).map(|(a, b)| a.min(b)).sum();
        let drawer = TableDrawer::new(self.0.iter().fold(0, |most, own| own.table.total.max(most)));
        let record =
            |collector: &mut C, space: &mut Workspace, generator: &mut Generator, number| {
                let of_table =
                    |test: &TableTest| test.draw_alone((&drawer, number), space, generator);
                collector.record(self.0.iter().map(of_table).sum(), job)
            };
        record_draws(collector, (draws, self.exchange()), (steps, 4.0 * steps), job, record)
    }
}

impl Test for Layered<'_> {
    fn observed(&self) -> i128 {
        self.0.iter().map(Test::observed).sum()
    }

    fn tail(&self, rule: Rule) -> Tail {
        let windows = self.0.iter().map(|test| test.measure.around(test.table, test.observed));
        let tied = windows.fold(TieWindow::around(0, 0), |sum, own| TieWindow {
            first: sum.first + own.first,
            last: sum.last + own.last,
        });
        // The strata's means may cancel, and their rounding errors do not.
        let magnitude = self.0.iter().filter_map(|test| test.measure.centre).map(f64::abs).sum();
        Tail::about_rounded_mean(rule, tied, (self.null_mean(), magnitude))
    }

    fn offer_counts<'a>(&'a self, regions: &'a [Region], plans: &mut CountPlans<'a>) -> Result<()> {
        if let Some(test) = self.alone() {
            return test.offer_counts(regions, plans);
        }
        let job = plans.job;
        plans.attempt(move |budget| {
            let (network, paths) = self.network(budget, job)?;
            let counts = network.count(regions, budget / 2.0, job)?;
            Ok(counts.into_iter().map(|count| count.rescaled(paths, self.arrangements())).collect())
        });
        Ok(())
    }

    fn offer_distribution<'a>(&'a self, plans: &mut DistributionPlans<'a>) -> Result<()> {
        if let Some(test) = self.alone() {
            return test.offer_distribution(plans);
        }
        let job = plans.job;
        plans.attempt(move |budget| self.network(budget, job)?.0.distribution(budget / 2.0, job));
        Ok(())
    }
}
