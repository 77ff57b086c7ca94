//! Pearson's chi-squared of counts against given shares, added over independent sets of counts.

use super::measures::ROOM;
use crate::base::count::Count;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::contract::collect::Collector;
use crate::contract::tail::{Rule, Tail, TieWindow};
use crate::counting::exact::network::Stages;
use crate::counting::plan::Test;
use crate::counting::reference::ReferenceSet;
use crate::counting::sampled::each_draw;
use crate::data::factorials::{ln_ratio, TABULATED};
use crate::randomize::draws::Draws;
use crate::randomize::generator::Generator;
use crate::randomize::scheme::Exchange;
use crate::randomize::tables::{by_ratio_of_uniforms, STEPS_PER_CELL};

/// The observed value is held to about this many units, unless it can be held exactly.
const RESOLUTION: f64 = (1_u64 << 42) as f64;

/// An object has as many ways to fall in a class as that class has weight.
pub(crate) struct Multinomials {
    /// Each has a count for each class, and some objects.
    sets: Vec<Vec<u64>>,
    totals: Vec<u64>,
    /// At least two, of which the least is 1.
    weights: Vec<f64>,
    /// The weight of each class and all after it.
    onward: Vec<f64>,
    pub unit: f64,
    slack: i128,
}

impl Multinomials {
    pub fn new(sets: Vec<Vec<u64>>, shares: &[f64]) -> Self {
        let least = shares.iter().copied().fold(f64::INFINITY, f64::min);
        let weights = Vec::from_iter(shares.iter().map(|share| share / least));
        let mut onward = weights.clone();
        (1..weights.len()).rev().for_each(|class| onward[class - 1] += onward[class]);
        let totals = Vec::from_iter(sets.iter().map(|set| set.iter().sum::<u64>()));
        let mut test = Self { sets, totals, weights, onward, unit: 1.0, slack: 0 };
        let observed = test.chi_squared().max(1.0);
        // With equal shares the terms are whole multiples of one unit, and many paths merge.
        let whole = test.totals.first().map_or(1.0, |&total| total as f64 * test.onward[0]);
        let equal = test.sets.len() == 1 && test.weights.iter().all(|&weight| weight == 1.0);
        (test.unit, test.slack) = if equal && observed * whole < RESOLUTION {
            (whole.recip(), 0)
        } else {
            (observed / RESOLUTION, 256 + 2 * test.cells().count() as i128)
        };
        test
    }

    /// The set, the class and the count of every cell.
    fn cells(&self) -> impl Iterator<Item = (usize, usize, u64)> + '_ {
        let of_set = |set: usize| {
            self.sets[set].iter().enumerate().map(move |(class, &count)| (set, class, count))
        };
        (0..self.sets.len()).flat_map(of_set)
    }

    pub fn chi_squared(&self) -> f64 {
        self.cells().map(|(set, class, count)| self.term(set, class, count)).sum()
    }

    fn term(&self, set: usize, class: usize, count: u64) -> f64 {
        let expected = self.totals[set] as f64 * self.weights[class];
        (count as f64 * self.onward[0] - expected).powi(2) / (expected * self.onward[0])
    }

    fn cost(&self, set: usize, class: usize, count: u64) -> i64 {
        let most = ROOM / (self.sets.len() * self.weights.len()) as f64;
        (self.term(set, class, count) / self.unit).round().min(most) as i64
    }

    /// How many of the objects that are `left` fall in this class, and not in a later one.
    fn draw_count(&self, class: usize, left: u64, generator: &mut Generator) -> u64 {
        if left == 0 || class + 1 == self.weights.len() {
            return left;
        }
        let share = self.weights[class] / self.onward[class];
        let ln_odds = (self.weights[class] / self.onward[class + 1]).ln();
        let (mean, mode) = (left as f64 * share, (((left + 1) as f64 * share) as u64).min(left));
        let ln_weight = |count: u64| {
            ln_ratio(mode, count)
                + ln_ratio(left - mode, left - count)
                + ln_odds * (count as f64 - mode as f64)
        };
        by_ratio_of_uniforms((0, left), (mean, mean * (1.0 - share)), ln_weight, generator)
    }
}

impl ReferenceSet for Multinomials {
    fn exchange(&self) -> Exchange {
        Exchange::under(None)
    }

    fn arrangements(&self) -> Count {
        Count::from(self.onward[0]).power(self.totals.iter().sum())
    }

    fn draw<C: Collector>(&self, collector: C, draws: Draws, job: &Job) -> Result<C> {
        let steps = STEPS_PER_CELL * (self.cells().count() + 1) as f64;
        each_draw(collector, draws, (steps, 1.0), job, |(): &mut (), generator| {
            let mut value = 0;
            for (set, mut left) in self.totals.iter().copied().enumerate() {
                for class in 0..self.weights.len() {
                    let count = self.draw_count(class, left, generator);
                    left -= count;
                    value += i128::from(self.cost(set, class, count));
                }
            }
            value
        })
    }
}

impl Test for Multinomials {
    fn observed(&self) -> i128 {
        self.cells().map(|(set, class, count)| i128::from(self.cost(set, class, count))).sum()
    }

    fn tail(&self, rule: Rule) -> Tail {
        Tail::upper(rule, TieWindow::around(self.observed(), self.slack))
    }

    fn stages(&self) -> Option<Box<dyn Stages + '_>> {
        self.totals
            .iter()
            .all(|&total| total <= TABULATED)
            .then(|| Box::new(self) as Box<dyn Stages>)
    }
}

/// A stage fills one class of one set, and the last two together. A state is the objects placed.
impl Stages for &Multinomials {
    fn stages(&self) -> usize {
        (self.sets.len() * (self.weights.len() - 1)).max(1)
    }

    fn arcs(&self, stage: usize, placed: u128, arc: &mut dyn FnMut(u128, i64, Count)) {
        let (set, class) = (stage / (self.weights.len() - 1), stage % (self.weights.len() - 1));
        let Some(total) = self.totals.get(set) else { return arc(0, 0, Count::ONE) };
        let (left, closes) = (total - placed as u64, class + 2 == self.weights.len());
        let (mut choices, mut weight) = (Count::ONE, Count::ONE);
        for count in 0..=left {
            let (cost, ways) = (self.cost(set, class, count), choices * weight);
            if closes {
                let rest = Count::from(self.weights[class + 1]).power(left - count);
                arc(0, cost + self.cost(set, class + 1, left - count), ways * rest);
            } else {
                arc(placed + u128::from(count), cost, ways);
            }
            choices = choices.scaled_whole((left - count) as f64, (count + 1) as f64);
            weight = weight * self.weights[class];
        }
    }
}
