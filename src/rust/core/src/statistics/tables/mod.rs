//! Tables with fixed margins: the pairings of two variables, with their ties collapsed.

pub(crate) mod centred;
pub(crate) mod chain;
mod columns;
pub(crate) mod first_cells;
pub(crate) mod fourfolds;
pub(crate) mod homogeneity;
pub(crate) mod judges;
pub(crate) mod layered;
pub(crate) mod measures;
pub(crate) mod multinomials;
mod products;
mod sampling;
#[cfg(test)]
mod tests;

use crate::base::count::Count;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::contract::shortlist::{CountPlans, DistributionPlans, Shortlist};
use crate::contract::tail::{Region, Rule, Tail};
use crate::counting::exact::independent::Independent;
use crate::counting::exact::inversions;
use crate::counting::exact::network::Network;
use crate::counting::exact::pairings::Pairings;
use crate::counting::plan::Test;
use crate::data::crosstab::Crosstab;
use crate::data::factorials::TABULATED;
use chain::Chain;
use columns::{Binomials, Columns, Inversions};
use measures::{Measure, Shape};

pub(crate) struct TableTest<'a> {
    table: &'a Crosstab,
    measure: Measure,
    /// Every algorithm's counts are scaled to this size of the reference set.
    arrangements: Count,
    observed: i128,
}

impl<'a> TableTest<'a> {
    pub fn new(table: &'a Crosstab, measure: Measure, arrangements: Count) -> Self {
        Self {
            observed: measure.value(table, &table.cells, &mut Vec::new()),
            table,
            measure,
            arrangements,
        }
    }

    /// How far `value` is above the observed one, in the measure's own terms.
    pub fn change(&self, value: i128) -> f64 {
        (value - self.observed) as f64 * self.measure.unit
    }

    /// A 2 x 2 table, by its first cell.
    fn chain(&self) -> Option<Chain<impl Fn(u64) -> f64 + Copy, impl Fn(u64) -> i128 + Copy + '_>> {
        let (&[marked, others], &[chosen, _]) =
            (&self.table.rows.totals[..], &self.table.columns.totals[..])
        else {
            return None;
        };
        let counts = move |k: u64| [k, marked - k, chosen - k, others + k - chosen];
        let value = move |k: u64| match (&self.measure.shape, counts(k).map(i128::from)) {
            (Shape::Concordance, [a, b, c, d]) => a * d - b * c,
            _ => (0..4)
                .map(|at| self.measure.of_cell(self.table, at / 2, at % 2, counts(k)[at]))
                .sum(),
        };
        let ratio = move |k: u64| {
            let [a, b, c, d] = counts(k).map(|count| count as f64);
            b * c / ((a + 1.0) * (d + 1.0))
        };
        let (all, first) = (self.table.total as f64, self.table.cells[0]);
        Some(Chain {
            range: (chosen.saturating_sub(others), chosen.min(marked)),
            mean: self.table.expected(0, 0),
            variance: self.table.expected(0, 0) * self.table.expected(1, 1) / (all - 1.0),
            observed: if (first.row, first.column) == (0, 0) { first.count } else { 0 },
            ratio,
            value,
            arrangements: self.arrangements,
        })
    }

    fn is_kendall_without_ties(&self) -> bool {
        let Crosstab { rows, columns, total, .. } = self.table;
        matches!(self.measure.shape, Shape::Concordance)
            && rows.len().min(columns.len()) as u64 == *total
    }

    /// Offers each network that applies. `run` is given it, with what its paths add up to.
    fn attempt<'s, T>(
        &'s self,
        ceiling: Option<i64>,
        plans: &mut Shortlist<'s, T>,
        job: &'s Job,
        run: impl Fn(Network, Count, f64) -> Result<T> + Copy + 's,
    ) {
        let Crosstab { rows, columns, total, .. } = self.table;
        let orders = move || Count::factorial(*total);
        if *total > TABULATED {
            return;
        }
        if self.is_kendall_without_ties() {
            return plans.attempt(move |budget| {
                run(Network::new(&Inversions(rows.len()), budget, job)?, orders(), budget)
            });
        }
        let (fewer, more) =
            if rows.len() < columns.len() { (rows, columns) } else { (columns, rows) };
        if matches!(self.measure.shape, Shape::Concordance) && more.len() as u64 == *total {
            plans.attempt(move |budget| {
                let parts = Independent::of_rank_sums(&fewer.totals, budget, job)?;
                run(Network::new(&parts, budget, job)?, fewer.allocations(), budget)
            });
        }
        if let Shape::Linear(weight) = &self.measure.shape {
            // The variable with fewer categories gives the states.
            let side = usize::from(columns.len() > rows.len());
            let mut blocks = [rows, columns]
                .map(|margin| Vec::from_iter(margin.totals.iter().map(|&n| n as u32).enumerate()));
            blocks.swap(0, side);
            if let Some(pairings) =
                Pairings::new(&blocks, move |kinds: &[usize]| weight(kinds[side], kinds[1 - side]))
            {
                plans.attempt(move |budget| {
                    run(Network::new(&pairings, budget, job)?, orders(), budget)
                });
            }
        }
        let largest = rows.totals.iter().chain(&columns.totals).max().copied().unwrap_or(0);
        plans.attempt_if(move |budget| {
            let binomials = Binomials::up_to(largest);
            let stages = Columns::new(self.table, &self.measure, &binomials)?;
            let paths = Count::multinomial(stages.columns.iter().copied());
            Some(
                Network::up_to(&stages, ceiling, budget, job)
                    .and_then(|network| run(network, paths, budget)),
            )
        });
    }
}

impl Test for TableTest<'_> {
    fn observed(&self) -> i128 {
        self.observed
    }

    fn tail(&self, rule: Rule) -> Tail {
        let tied = self.measure.around(self.table, self.observed);
        match self.measure.centre {
            Some(centre) => Tail::about_mean(rule, tied, centre),
            None => Tail::upper(rule, tied),
        }
    }

    fn offer_counts<'a>(&'a self, regions: &'a [Region], plans: &mut CountPlans<'a>) -> Result<()> {
        let job = plans.job;
        if self.table.degrees_of_freedom() == 0.0 {
            let count = |region: &Region| {
                if region.contains(self.observed) {
                    self.arrangements
                } else {
                    Count::ZERO
                }
            };
            plans.offer(0.0, 0.0, move |_| Ok(regions.iter().map(count).collect()));
        } else if let Some(chain) = self.chain() {
            chain.offer_counts(regions, plans);
        } else if self.is_kendall_without_ties() && self.table.total <= inversions::MOST_OBJECTS {
            inversions::offer_counts(self.table.total as usize, regions, plans);
        } else {
            let edges = regions
                .iter()
                .map(|region| region.as_lower_tail())
                .map(|(sign, cutoff)| cutoff.saturating_mul(sign.into()));
            let ceiling = edges.fold(self.observed, i128::max).min(1 << 61) as i64 + 1;
            self.attempt(Some(ceiling), plans, job, move |network, paths, budget| {
                Ok(network
                    .count(regions, budget, job)?
                    .into_iter()
                    .map(|count| count.rescaled(paths, self.arrangements))
                    .collect())
            });
        }
        Ok(())
    }

    fn offer_distribution<'a>(&'a self, plans: &mut DistributionPlans<'a>) -> Result<()> {
        let job = plans.job;
        if self.table.degrees_of_freedom() == 0.0 {
            plans.offer(0.0, 0.0, move |_| Ok(vec![(self.observed, self.arrangements)]));
        } else if let Some(chain) = self.chain() {
            chain.offer_distribution(plans);
        } else {
            self.attempt(None, plans, job, move |network, paths, budget| {
                Ok(network
                    .distribution(budget, job)?
                    .into_iter()
                    .map(|(value, ways)| (value, ways.rescaled(paths, self.arrangements)))
                    .collect())
            });
        }
        Ok(())
    }
}
