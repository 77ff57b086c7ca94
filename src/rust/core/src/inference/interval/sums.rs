//! A sum of scores at many shifts, from few sets of draws.
//!
//! A draw picks the same places in the order of the scores at every shift, and those scores change
//! only with the ties. So the sums that were drawn at one shift estimate those at another, within
//! a margin that is about 0 if neither has a tie between the samples. If that leaves any draw in
//! doubt, all are drawn again.

use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::lanes::{marked, Lanes};
use crate::contract::collect::{Collector, Counter};
use crate::contract::request::Counting;
use crate::contract::statistic::Statistic;
use crate::contract::tail::{Region, Rule, Tally};
use crate::counting::plan::Test;
use crate::counting::sampled::resample;
use crate::data::grid::Grid;
use crate::randomize::design::{Design, Stratum};
use crate::statistics::sum::Sum;

/// The most sets of draws that are kept, and the most draws in one.
const KEPT: usize = 4;
const MOST_DRAWS: u64 = 1 << 21;

/// The sets of draws so far, from the one that served last.
#[derive(Default)]
pub(crate) struct DrawnSums(Vec<Drawn>);

struct Drawn {
    design: Design,
    scores: Grid,
    /// How far each sum is above the null mean, in the scores' units, and the error of that.
    excesses: Vec<f64>,
    error: f64,
}

/// Counts, and keeps each value or the estimate that settled it.
#[derive(Clone)]
struct Keeper<'a> {
    counter: Counter<'a>,
    values: Vec<f64>,
    margin: f64,
}

impl Collector for Keeper<'_> {
    const SCREENED: bool = true;

    fn record(&mut self, value: i128, job: &Job) -> Result<()> {
        self.values.push(value as f64);
        self.counter.record(value, job)
    }

    fn settle(&mut self, estimates: &Lanes<f64>, margin: f64, wanted: u64, job: &Job) -> u64 {
        let doubtful = self.counter.settle(estimates, margin, wanted, job);
        self.values.extend(marked(wanted & !doubtful).map(|lane| estimates.0[lane]));
        self.margin = self.margin.max(margin);
        doubtful
    }

    fn merge(&mut self, other: Self) {
        self.counter.merge(other.counter);
        self.values.extend(other.values);
        self.margin = self.margin.max(other.margin);
    }
}

impl DrawnSums {
    /// What `sum` would count. Its `scores` are listed by place, without any that are 0 at every
    /// shift. All calls must have one way of `counting`.
    pub fn count(
        &mut self,
        (sum, scores): (&Sum, &Grid),
        rule: Rule,
        counting: Counting,
        job: &Job,
    ) -> Result<Tally> {
        let design = sum.design();
        let fits = |draws: u64| {
            let bytes = 8.0 * draws as f64 + 64.0 * design.objects() as f64;
            draws <= MOST_DRAWS && 4.0 * KEPT as f64 * bytes <= job.limits.memory
        };
        let draws = match counting {
            Counting::Resample(draws) if design.free_exchange().is_some() && fits(draws.total) => {
                draws
            }
            _ => return sum.count(rule, counting, job),
        };
        let (tail, scale) = (sum.tail(rule), Scale::new(sum, scores));
        let regions = tail.regions();
        for at in 0..self.0.len() {
            if let Some(counts) = self.0[at].counts(design, scores, &scale, &regions) {
                self.0[..=at].rotate_right(1);
                return Ok(tail.pooling.sampled(counts, draws.total));
            }
        }
        let keeper = Keeper { counter: Counter::new(&regions), values: Vec::new(), margin: 0.0 };
        let Keeper { counter, values, margin } = resample(sum, keeper, draws, job)?;
        let drawn = Drawn {
            design: design.clone(),
            scores: scores.clone(),
            excesses: values.into_iter().map(|value| (value - scale.mean) * scale.unit).collect(),
            error: margin * scale.unit + scale.error,
        };
        self.0.truncate(KEPT - 1);
        self.0.insert(0, drawn);
        Ok(tail.pooling.sampled(counter.counts, draws.total))
    }
}

/// How the whole values of a sum stand to its scores.
struct Scale {
    unit: f64,
    /// The null mean of the values.
    mean: f64,
    /// What rounding, and reading the scores as multiples of a step, can change in an excess.
    error: f64,
}

impl Scale {
    fn new(sum: &Sum, scores: &Grid) -> Self {
        let unit = sum.change(sum.observed() + 1);
        let size: f64 = scores.whole.iter().map(|score| score.abs() as f64).sum();
        let objects = sum.design().objects() as f64;
        Self {
            unit,
            mean: sum.observed() as f64 - sum.deviation().0 / unit,
            error: 64.0 * (f64::EPSILON * size + objects * scores.error) * scores.unit
                + 8.0 * f64::EPSILON * objects * unit,
        }
    }
}

impl Drawn {
    /// The counts for other `scores`, if they have the same draws and none is in doubt.
    fn counts(
        &self,
        design: &Design,
        scores: &Grid,
        scale: &Scale,
        regions: &[Region],
    ) -> Option<Vec<u64>> {
        let same = |(a, b): (&Stratum, &Stratum)| a.objects == b.objects && a.quota == b.quota;
        if design.objects() != self.design.objects()
            || design.renumbered != self.design.renumbered
            || !design.strata.iter().zip(&self.design.strata).all(same)
        {
            return None;
        }
        let apart =
            |(&a, &b): (&i64, &i64)| (a as f64 * scores.unit - b as f64 * self.scores.unit).abs();
        let change: f64 = scores.whole.iter().zip(&self.scores.whole).map(apart).sum();
        // A score adds to the excess all of itself or none, less its chance of being picked.
        let larger_share = |own: &Stratum| 1.0 - own.free() as f64 / own.objects.len() as f64;
        let share = design.strata.iter().map(larger_share).fold(0.0, f64::max);
        let margin = (1.001 * share * change + self.error + scale.error) / scale.unit;
        let mut counter = Counter::new(regions);
        let settle = |excess: &f64| counter.settle_one(scale.mean + excess / scale.unit, margin);
        self.excesses.iter().all(settle).then_some(counter.counts)
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::randomize::draws::Draws;
    use crate::testing::*;

    #[test]
    fn kept_sums_count_what_drawing_again_would() {
        let counting = Counting::Resample(Draws::all(200));
        for_seeds(40, |random| {
            let sizes = [random.random_range(2..60), random.random_range(40..150)];
            let (objects, power) = (sizes[0] + sizes[1], pick(random, &[1.0, 1.0, 0.5]));
            let strata = Vec::from_iter((0..objects as u32).map(|at| at % 2));
            let strata = random.random_ratio(1, 4).then_some(&strata[..]);
            let (rule, mut kept) = (random_rule(random), DrawnSums::default());
            for _ in 0..10 {
                let mut scores = Vec::from_iter((0..objects).map(|at| (at as f64).powf(power)));
                let ties = random.random_range(0..3);
                for at in (0..ties).map(|_| random.random_range(1..objects)) {
                    let shared = (scores[at - 1] + scores[at]) / 2.0;
                    scores[at - 1..=at].fill(shared);
                }
                let design = Design::new(&shuffled_labels(random, &sizes), strata).unwrap();
                let scores = Grid::read(&scores);
                let sum = Sum::new(scores.clone(), design);
                assert_eq!(
                    run(|job| kept.count((&sum, &scores), rule, counting, job)),
                    run(|job| sum.count(rule, counting, job))
                );
            }
        });
    }
}
