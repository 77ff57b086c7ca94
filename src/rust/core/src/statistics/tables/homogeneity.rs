//! Zelen's (1971) test that fourfold tables share one odds ratio. Given the sum of their first
//! cells, the chance of a set of tables does not depend on that ratio. Improbable sets are extreme.

use super::fourfolds::{Fourfold, Fourfolds, Terms};
use super::measures::ROOM;
use crate::base::count::Count;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::contract::collect::Collector;
use crate::contract::tail::{Rule, Tail, TieWindow};
use crate::counting::exact::network::Stages;
use crate::counting::exact::two_values::hypergeometric;
use crate::counting::plan::Test;
use crate::counting::reference::ReferenceSet;
use crate::counting::sampled::each_draw;
use crate::data::factorials::TABULATED;
use crate::randomize::draws::Draws;
use crate::randomize::generator::Generator;
use crate::randomize::scheme::Exchange;

/// The observed cost is held to about this many units.
const RESOLUTION: f64 = (1_u64 << 40) as f64;
const STEPS_PER_TRY: f64 = 20.0;

/// A table's cost is minus the logarithm of its chance under the estimated odds ratio, over the
/// chance of its mode. Any other odds ratio would only add a constant to their sum.
pub(crate) struct Homogeneity<'a> {
    tables: &'a Fourfolds,
    tilt: f64,
    modes: Vec<u64>,
    pub unit: f64,
    arrangements: Count,
}

impl<'a> Homogeneity<'a> {
    /// `arrangements` are those that give the observed sum.
    pub fn new(tables: &'a Fourfolds, arrangements: Count, job: &Job) -> Result<Self> {
        let tilt = tables.tilt_for(tables.observed(), job)?;
        let modes = tables.0.iter().map(|table| table.mode(tilt)).collect();
        let mut test = Self { tables, tilt, modes, unit: 1.0, arrangements };
        test.unit = (test.observed() as f64).max(1.0) / RESOLUTION;
        Ok(test)
    }

    fn cost(&self, stratum: usize, first: u64) -> i64 {
        let mode = self.modes[stratum];
        let cost =
            self.tables.0[stratum].ln_odds(mode, first) + self.tilt * (mode as f64 - first as f64);
        (cost / self.unit).round().min(ROOM / self.modes.len() as f64) as i64
    }
}

/// One table's first cells, in a form to be drawn from.
struct Urn {
    terms: Terms,
    running: Vec<f64>,
    costs: Vec<i64>,
}

impl Urn {
    fn draw(&self, generator: &mut Generator) -> usize {
        let point = generator.uniform() * self.running[self.running.len() - 1];
        self.running.partition_point(|&sum| sum <= point).min(self.running.len() - 1)
    }
}

impl ReferenceSet for Homogeneity<'_> {
    fn exchange(&self) -> Exchange {
        Exchange::under(None)
    }

    fn arrangements(&self) -> Count {
        self.arrangements
    }

    /// All tables but the widest are drawn freely. That one must make up the sum, and the set is
    /// kept in proportion to its chance of doing so.
    fn draw<C: Collector>(&self, collector: C, draws: Draws, job: &Job) -> Result<C> {
        let urn = |(stratum, table): (usize, &Fourfold)| {
            let (terms, mut sum) = (table.terms(self.tilt), 0.0);
            let add = |weight: &f64| {
                sum += weight;
                sum
            };
            let running = terms.weights.iter().map(add).collect();
            let costs = terms.iter().map(|(first, _)| self.cost(stratum, first)).collect();
            Urn { terms, running, costs }
        };
        let mut urns = Vec::from_iter(self.tables.0.iter().enumerate().map(urn));
        let breadth = |urn: &Urn| urn.running[urn.running.len() - 1];
        urns.sort_by(|a, b| breadth(b).total_cmp(&breadth(a)));
        let (sum, count) = (self.tables.observed(), urns.len() as f64);
        let steps = STEPS_PER_TRY * count * count.sqrt();
        each_draw(collector, draws, (steps, 1.0), job, |(): &mut (), generator| loop {
            let (mut left, mut cost) = (sum, 0);
            for urn in &urns[1..] {
                let place = urn.draw(generator);
                left = left.wrapping_sub(urn.terms.first + place as u64);
                cost += urn.costs[place];
            }
            if generator.uniform() < urns[0].terms.at(left) {
                break (cost + urns[0].costs[(left - urns[0].terms.first) as usize]).into();
            }
        })
    }
}

impl Test for Homogeneity<'_> {
    fn observed(&self) -> i128 {
        let costs = self.tables.0.iter().enumerate().map(|(at, table)| self.cost(at, table.0[0]));
        costs.map(i128::from).sum()
    }

    fn tail(&self, rule: Rule) -> Tail {
        Tail::upper(rule, TieWindow::around(self.observed(), 1024 + 16 * self.modes.len() as i128))
    }

    fn stages(&self) -> Option<Box<dyn Stages + '_>> {
        let (least, most) = self.tables.range();
        let choices = |(stratum, &Fourfold([a, b, c, d])): (usize, &Fourfold)| {
            let (first, ways) = hypergeometric(a + c, b + d, a + b);
            (first..).zip(ways).map(|(first, ways)| (self.cost(stratum, first), ways)).collect()
        };
        (most - least <= TABULATED).then(|| {
            let choices: Vec<Vec<_>> = self.tables.0.iter().enumerate().map(choices).collect();
            let mut later = vec![0; choices.len()];
            (1..choices.len())
                .rev()
                .for_each(|at| later[at - 1] = later[at] + choices[at].len() - 1);
            let wanted = (self.tables.observed() - least) as usize;
            Box::new(FixedSum { choices, later, wanted }) as Box<dyn Stages>
        })
    }
}

/// A stage takes one of its choices, whose places must add up to what is wanted. A state is their
/// sum so far.
struct FixedSum {
    choices: Vec<Vec<(i64, Count)>>,
    /// The most that the stages after each can add.
    later: Vec<usize>,
    wanted: usize,
}

impl Stages for FixedSum {
    fn stages(&self) -> usize {
        self.choices.len()
    }

    fn arcs(&self, stage: usize, state: u128, arc: &mut dyn FnMut(u128, i64, Count)) {
        let left = self.wanted - state as usize;
        let choices = self.choices[stage].iter().enumerate().take(left + 1);
        for (place, &(cost, ways)) in choices.skip(left.saturating_sub(self.later[stage])) {
            arc(state + place as u128, cost, ways);
        }
    }
}
