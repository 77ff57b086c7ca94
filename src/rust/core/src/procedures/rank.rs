//! Linear rank tests: of two samples, and of the signs of differences.

use std::cell::RefCell;
use std::collections::HashMap;

use super::samples::{deviation_figures, with_agreement, Samples};
use crate::base::error::{Error, Result};
use crate::base::flaw::Flaw;
use crate::base::job::Job;
use crate::contract::report::Report;
use crate::contract::request::{Counting, Request};
use crate::counting::plan::Test;
use crate::data::grid::Grid;
use crate::data::scores::{Key, Keys, Ranking, Scores, Ties};
use crate::inference::interval::differences::{Differences, Shifted};
use crate::inference::interval::sums::DrawnSums;
use crate::inference::interval::{with_interval, Inversion};
use crate::randomize::design::Design;
use crate::statistics::sum::Sum;

/// A linear rank test. Its statistic is the sum of the scores of the first sample, or of the
/// positive differences.
///
/// Figures: the `excess` of that sum over its null mean, its null `deviation`, and if asked for,
/// the `estimate` of the shift. For ranks that is the Hodges-Lehmann estimate.
#[derive(Clone, Debug)]
pub struct RankTest {
    /// The score of each rank. An estimate or an interval needs scores that never decrease.
    pub scores: Scores,
    /// How tied values are scored.
    pub ties: Ties,
    /// Whether to estimate the shift even when no interval is wanted.
    pub estimate: bool,
    /// The continuity correction of a large-sample interval.
    pub correction: f64,
}

/// The scores at one shift, with their sum.
pub(super) struct Scored {
    pub sum: Sum,
    pub observed: f64,
    /// In the order in which the sum holds them.
    pub scores: Grid,
    /// The scores and the design of the MRPP or MRBP that the test amounts to.
    pub as_delta: Option<(Grid, Design)>,
}

struct Inverted<'a, F> {
    scored: &'a F,
    counting: Option<Counting>,
    inversion: Inversion,
    /// The excess and the deviation at each shift so far, by its bits.
    deviations: &'a RefCell<HashMap<u64, (f64, f64)>>,
    drawn: RefCell<DrawnSums>,
    job: &'a Job,
}

impl<F: Fn(f64) -> Result<Scored>> Shifted for Inverted<'_, F> {
    fn deviation(&self, shift: f64) -> Result<(f64, f64)> {
        if let Some(&known) = self.deviations.borrow().get(&shift.to_bits()) {
            return Ok(known);
        }
        let deviation = (self.scored)(shift)?.sum.deviation();
        self.deviations.borrow_mut().insert(shift.to_bits(), deviation);
        Ok(deviation)
    }

    fn p_value(&self, shift: f64) -> Option<Result<f64>> {
        let count = |counting| {
            let Scored { sum, scores, .. } = (self.scored)(shift)?;
            let mut drawn = self.drawn.borrow_mut();
            Ok(drawn.count((&sum, &scores), self.inversion.rule, counting, self.job)?.p_value)
        };
        self.counting.map(count)
    }
}

impl RankTest {
    fn tries_shifts(&self, request: &Request) -> bool {
        self.estimate || request.confidence.is_some()
    }

    /// The scores of `count` ranks as a table, if many shifts will need them and ties average them.
    fn tabulated(&self, count: usize, request: &Request, job: &Job) -> Result<Option<Scores>> {
        if !self.tries_shifts(request) || self.ties != Ties::Average {
            return Ok(None);
        }
        let ranks = Vec::from_iter((1..=count).map(|rank| rank as f64));
        Ok(Some(Scores::Table(self.scores.of(&ranks, None, self.ties, job)?)))
    }

    /// `scored` takes a shift on the scale of the `keys`, the last of which is mu. `plain` says
    /// that the estimate is simply the median of the `differences`, as it is for unstratified
    /// ranks.
    pub(super) fn run(
        &self,
        (keys, plain): (&Keys, bool),
        scored: impl Fn(f64) -> Result<Scored>,
        differences: impl FnOnce() -> Differences,
        request: &Request,
        job: &Job,
    ) -> Result<Report> {
        let Scored { sum, observed, as_delta, .. } = scored(keys.keys[keys.keys.len() - 1].value)?;
        let test =
            |request: &Request| sum.report(request, |value| observed + sum.change(value), job);
        let deviations = &RefCell::default();
        let inverted = |counting, inversion| Inverted {
            scored: &scored,
            counting,
            inversion,
            deviations,
            drawn: RefCell::default(),
            job,
        };
        let mut report = if self.tries_shifts(request) {
            let (differences, inversion) =
                (differences(), Inversion { rule: request.rule, alpha: 0.0 });
            let estimate = if plain {
                differences.median()
            } else {
                differences.centre(&inverted(None, inversion))?.0
            };
            let interval = |counting, inversion| {
                let ends = differences.interval(
                    &inverted(counting, inversion),
                    inversion,
                    self.correction,
                )?;
                Ok(Some(ends.map(|end| keys.in_data_units(end))))
            };
            with_interval(request, job, test, interval)?
                .with([("estimate", keys.in_data_units(estimate))])
        } else {
            test(request)?
        };
        report = report.with(deviation_figures(&sum));
        match as_delta {
            Some((scores, design)) => with_agreement(report, scores, design, request, job),
            None => Ok(report),
        }
    }

    /// The scores of the sizes of the `differences`, with their signs. A zero scores 0, and is
    /// ranked only if `rank_zeros`.
    pub(super) fn signed_scores(
        &self,
        differences: &[Key],
        rank_zeros: bool,
        job: &Job,
    ) -> Result<Vec<f64>> {
        let sizes: Vec<Key> =
            differences.iter().map(|key| Key { value: key.value.abs(), ..*key }).collect();
        let ranked =
            (0..sizes.len() as u32).filter(|&at| rank_zeros || !sizes[at as usize].is_zero());
        let ranking = Ranking::new(&sizes, ranked);
        let scores = self.scores.for_sizes(ranking.order.len(), job)?;
        let scores = scores.of_rankings([ranking].into_iter(), sizes.len(), self.ties, job)?;
        let signed = |(key, score): (&Key, f64)| {
            if key.is_zero() {
                0.0
            } else {
                key.value.signum() * score
            }
        };
        Ok(differences.iter().zip(scores).map(signed).collect())
    }

    pub(super) fn score_signs(
        &self,
        differences: &[Key],
        rank_zeros: bool,
        job: &Job,
    ) -> Result<Scored> {
        let scores = self.signed_scores(differences, rank_zeros, job)?;
        let signs = differences.iter().zip(scores).filter(|(key, _)| !key.is_zero());
        let mut scores: Vec<(f64, bool)> =
            signs.map(|(key, score)| (key.value.signum() * score, key.value > 0.0)).collect();
        scores.sort_by(|a, b| a.0.total_cmp(&b.0));
        let sizes = Grid::read(&Vec::from_iter(scores.iter().map(|score| score.0)));
        let signed = sizes
            .whole
            .iter()
            .zip(&scores)
            .map(|(&size, score)| if score.1 { size } else { -size });
        let signed = Grid { whole: signed.collect(), ..sizes };
        Ok(Scored {
            observed: scores.iter().filter(|score| score.1).fold(0.0, |sum, score| sum + score.0),
            as_delta: Design::of_pairs(scores.len(), |_| true)
                .ok()
                .map(|design| (mirrored(&signed), design)),
            sum: Sum::of_signs(sizes.clone(), |at| scores[at].1)?,
            scores: sizes,
        })
    }
}

/// Each difference and then its negative.
pub(super) fn mirrored(differences: &Grid) -> Grid {
    Grid {
        whole: differences.whole.iter().flat_map(|&value| [value, -value]).collect(),
        ..*differences
    }
}

impl Samples<'_> {
    /// Tests whether the first sample lies `mu` above the second. Where whole units are moved, the
    /// values are scored first, and each unit has the mean of its scores.
    pub fn ranks(&self, test: &RankTest, mu: f64, request: &Request, job: &Job) -> Result<Report> {
        let (design, units) = self.design_of_units()?;
        let keys = Keys::read(&[self.values, &[mu]].concat());
        if test.tries_shifts(request) && !test.scores.never_decrease(self.values.len(), job)? {
            return Err(Error::Input(Flaw::FallingScores));
        }
        // No shift changes the order within a sample, so a ranking need only merge the two.
        let mut by_sample = Vec::from_iter(0..self.values.len() as u32);
        by_sample.sort_unstable_by(|&a, &b| {
            let (a, b) = (a as usize, b as usize);
            self.groups[a].cmp(&self.groups[b]).then(self.values[a].total_cmp(&self.values[b]))
        });
        let tabulated = test.tabulated(self.values.len(), request, job)?;
        let scored = |shift: f64| {
            let lowered = |(&key, &group): (&Key, &u32)| {
                if group == 0 {
                    key.less(keys.key(shift))
                } else {
                    key
                }
            };
            let lowered: Vec<Key> = keys.keys.iter().zip(self.groups).map(lowered).collect();
            let mut order = by_sample.clone();
            order.sort_by(|&a, &b| lowered[a as usize].value.total_cmp(&lowered[b as usize].value));
            let scores = if matches!(test.scores, Scores::PowerOfValue(..)) {
                test.scores.of(
                    &Vec::from_iter(lowered.iter().map(|key| keys.in_data_units(key.value))),
                    None,
                    test.ties,
                    job,
                )?
            } else {
                tabulated.as_ref().unwrap_or(&test.scores).of_rankings(
                    [Ranking::new(&lowered, order.iter().copied())].into_iter(),
                    lowered.len(),
                    test.ties,
                    job,
                )?
            };
            let (scores, groups) = match &units {
                Some(units) => (units.means(&scores)?, &units.groups[..]),
                None => (scores, self.groups),
            };
            let first = scores.iter().zip(groups).filter(|(_, &group)| group == 0);
            let observed = first.map(|(score, _)| score).sum();
            let (mut scores, mut design) = (Grid::read(&scores), design.clone());
            if units.is_none() {
                // Scores that rise with the rank are then in order already.
                scores.whole = order.iter().map(|&at| scores.whole[at as usize]).collect();
                design = design.reordered(&order);
            }
            let (scores, design) = design.sorted_by_values(scores);
            Ok(Scored {
                sum: Sum::new(scores.clone(), design.clone()),
                observed,
                as_delta: Some((scores.clone(), design)),
                scores,
            })
        };
        let sample = |sample: u32| self.members(sample).map(|at| keys.keys[at].value);
        let plain = test.scores == Scores::RANK && design.strata.len() == 1 && units.is_none();
        test.run(
            (&keys, plain),
            scored,
            || Differences::between(sample(0), sample(1)),
            request,
            job,
        )
    }
}
