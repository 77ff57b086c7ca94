//! The agreement of three or more judges, each of whose ratings are shuffled among the objects.

use ndarray::Array2;

use super::sampling::STEPS_PER_OBJECT;
use crate::base::count::Count;
use crate::base::error::{Activity, Result};
use crate::base::job::Job;
use crate::contract::collect::Collector;
use crate::contract::tail::{Rule, Tail, TieWindow};
use crate::counting::exact::network::Stages;
use crate::counting::exact::pairings::Pairings;
use crate::counting::plan::Test;
use crate::counting::reference::ReferenceSet;
use crate::counting::sampled::each_draw;
use crate::data::crosstab::Margin;
use crate::data::factorials::TABULATED;
use crate::randomize::draws::Draws;
use crate::randomize::generator::Generator;
use crate::randomize::scheme::Exchange;
use crate::randomize::tables::{TableDrawer, STEPS_PER_CELL};

/// The statistic is minus the total disagreement.
pub(crate) struct Judges {
    /// Each judge's totals over one shared list of categories.
    pub margins: Vec<Margin>,
    /// The disagreement between two categories; `None` if only a lack of unanimity counts.
    pub weights: Option<Array2<i64>>,
    pub slack: f64,
    pub observed: i128,
    /// The null mean.
    pub centre: f64,
}

/// The ratings that some objects have had so far, one judge after another, and how many they are.
#[derive(Default)]
struct Patterns {
    ratings: Vec<usize>,
    counts: Vec<u64>,
}

/// What one object with these ratings adds to the statistic.
pub(crate) fn agreement(weights: Option<&Array2<i64>>, ratings: &[usize]) -> i64 {
    match weights {
        Some(weights) => -(1..ratings.len())
            .map(|b| ratings[..b].iter().map(|&a| weights[[a, ratings[b]]]).sum::<i64>())
            .sum::<i64>(),
        None => -i64::from(ratings.iter().any(|&rating| rating != ratings[0])),
    }
}

impl Judges {
    fn total(&self) -> u64 {
        self.margins[0].totals.iter().sum()
    }

    fn pairings(&self) -> Option<Pairings<impl Fn(&[usize]) -> i64 + '_>> {
        let used = |margin: &Margin| {
            margin.totals.iter().map(|&n| n as u32).enumerate().filter(|kind| kind.1 > 0).collect()
        };
        let blocks: Vec<Vec<(usize, u32)>> = self.margins.iter().map(used).collect();
        Pairings::new(&blocks, |ratings| agreement(self.weights.as_ref(), ratings))
            .filter(|_| self.total() <= TABULATED)
    }

    /// Crosses the patterns so far with each judge in turn, as the rows of a table.
    fn draw_patterns(
        &self,
        drawer: &TableDrawer,
        [patterns, longer]: &mut [Patterns; 2],
        generator: &mut Generator,
    ) {
        (patterns.ratings, patterns.counts) = (Vec::new(), vec![self.total()]);
        for (judge, margin) in self.margins.iter().enumerate() {
            let (mut left, mut remaining) = (margin.totals.clone(), self.total());
            longer.ratings.clear();
            longer.counts.clear();
            for (index, &objects) in patterns.counts.iter().enumerate() {
                drawer.deal_row(objects, &mut left, remaining, generator, |category, count| {
                    longer.ratings.extend_from_slice(&patterns.ratings[index * judge..][..judge]);
                    longer.ratings.push(category);
                    longer.counts.push(count);
                });
                remaining -= objects;
            }
            std::mem::swap(patterns, longer);
        }
    }

    fn shuffle_objects(
        &self,
        objects: &[Vec<u32>],
        patterns: &mut Patterns,
        generator: &mut Generator,
    ) {
        patterns.counts.resize(objects[0].len(), 1);
        patterns.ratings.resize(objects[0].len() * objects.len(), 0);
        for (judge, ratings) in objects.iter().enumerate() {
            let mut ratings = ratings.clone();
            generator.shuffle(&mut ratings);
            patterns.ratings[judge..]
                .iter_mut()
                .step_by(objects.len())
                .zip(ratings)
                .for_each(|(to, from)| *to = from as usize);
        }
    }
}

impl ReferenceSet for Judges {
    fn exchange(&self) -> Exchange {
        Exchange::under(None)
    }

    /// The first judge is held fixed.
    fn arrangements(&self) -> Count {
        Count::factorial(self.total()).power(self.margins.len() as u64 - 1)
    }

    fn draw<C: Collector>(&self, collector: C, draws: Draws, job: &Job) -> Result<C> {
        let (judges, objects) = (self.margins.len(), self.total() as f64);
        let cells = (self.margins[0].len() as f64).powi(judges as i32);
        let shuffled = STEPS_PER_OBJECT * objects * (judges as f64) < STEPS_PER_CELL * cells;
        let held = if shuffled { objects } else { cells };
        let (steps, bytes) =
            (held * (STEPS_PER_CELL + (judges * judges) as f64), 24.0 * held * judges as f64);
        job.limits.check_memory(Activity::Resample, bytes)?;
        let ratings: Vec<Vec<u32>> =
            self.margins.iter().filter(|_| shuffled).map(Margin::objects).collect();
        let drawer = TableDrawer::new(self.total());
        each_draw(
            collector,
            draws,
            (steps, bytes),
            job,
            |patterns: &mut [Patterns; 2], generator| {
                if shuffled {
                    self.shuffle_objects(&ratings, &mut patterns[0], generator);
                } else {
                    self.draw_patterns(&drawer, patterns, generator);
                }
                let each = patterns[0]
                    .ratings
                    .chunks(judges)
                    .map(|ratings| agreement(self.weights.as_ref(), ratings));
                each.zip(&patterns[0].counts)
                    .map(|(own, &count)| i128::from(own) * i128::from(count))
                    .sum()
            },
        )
    }
}

impl Test for Judges {
    fn observed(&self) -> i128 {
        self.observed
    }

    fn tail(&self, rule: Rule) -> Tail {
        Tail::about_mean(rule, TieWindow::near(self.observed, 0.0, self.slack), self.centre)
    }

    fn stages(&self) -> Option<Box<dyn Stages + '_>> {
        Some(Box::new(self.pairings()?))
    }
}
