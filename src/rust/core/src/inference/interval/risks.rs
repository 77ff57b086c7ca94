//! Intervals for the difference or the ratio of two risks.
//!
//! The randomization interval (Rigdon and Hudgens, 2015) supposes that each subject has one outcome
//! under each arm. So there are four kinds of subject, and their numbers fix both the effect and the
//! distribution of its estimate. The interval spans the effects of all the populations that could
//! have given the data, and that their own test does not reject.

use std::sync::{Mutex, PoisonError};

use super::Inversion;
use crate::base::error::{Activity, Resource, Result};
use crate::base::job::Job;
use crate::base::limits::check;
use crate::base::roots::crossing;
use crate::contract::tail::Alternative;
use crate::data::factorials::{pascal, PASCAL_ROWS};
use crate::statistics::tables::fourfolds::Fourfold;

/// The steps of an interval, over the fourth power of the number of subjects.
const STEPS: f64 = 0.2;

/// How the risks of the first column, in the first row and in the second, are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Risks {
    Difference,
    Ratio,
}

impl Risks {
    fn of(self, first: f64, second: f64) -> f64 {
        match self {
            Self::Difference => first - second,
            Self::Ratio => first / second,
        }
    }

    /// The lower end comes from `least`, and the upper from the same with the arms exchanged.
    fn ends(
        self,
        Fourfold([a, b, c, d]): Fourfold,
        inversion: Inversion,
        least: impl Fn([u64; 4], usize) -> Result<f64>,
    ) -> Result<[f64; 2]> {
        let end = |cells: [u64; 4], side: usize| {
            if inversion.tails()[side] > 0.0 {
                least(cells, side)
            } else {
                Ok(self.of(0.0, 1.0))
            }
        };
        let exchanged = end([c, d, a, b], 1)?;
        Ok([end([a, b, c, d], 0)?, self.of(self.of(1.0, 1.0), exchanged)])
    }

    /// The randomization interval, unless it takes more steps than the `budget`.
    pub fn randomized(
        self,
        table: Fourfold,
        inversion: Inversion,
        budget: f64,
        job: &Job,
    ) -> Result<[f64; 2]> {
        let subjects: u64 = table.0.iter().sum();
        let steps = STEPS * (subjects as f64).powi(4);
        let steps = if subjects > PASCAL_ROWS { f64::INFINITY } else { steps };
        check(Activity::Interval, Resource::Work, steps, budget.min(f64::MAX))?;
        let binomials = pascal(subjects);
        self.ends(table, inversion, |cells, side| {
            let inversion = Inversion { alpha: inversion.tails()[side], ..inversion };
            let cells = cells.map(|count| count as i64);
            Trial { risks: self, cells, inversion, binomials: &binomials }.least_effect(job)
        })
    }

    /// The score interval of Miettinen and Nurminen (1985).
    pub fn by_scores(self, table: Fourfold, inversion: Inversion) -> Result<[f64; 2]> {
        self.ends(table, inversion, |cells, side| {
            let [a, b, c, d] = cells.map(|count| count as f64);
            let bar = inversion.standard_scores()[side].abs();
            // The first risk is `slope` times the second plus `shift`.
            let shortfall = |slope: f64, shift: f64| {
                let range = ((-shift / slope).max(0.0), ((1.0 - shift) / slope).min(1.0));
                let rise = |events: f64, others: f64, risk: f64| {
                    events / risk.max(f64::MIN_POSITIVE) - others / (1.0 - risk).max(1e-300)
                };
                let second = crossing(range, (c / (c + d), 0.01), |p| {
                    Ok(-slope * rise(a, b, slope * p + shift) - rise(c, d, p))
                })?;
                let (first, all) = ((slope * second + shift).clamp(0.0, 1.0), a + b + c + d);
                let variance = first * (1.0 - first) / (a + b)
                    + slope * slope * second * (1.0 - second) / (c + d);
                let excess = a / (a + b) - slope * c / (c + d) - shift;
                Ok(bar * (variance * all / (all - 1.0)).sqrt() - excess)
            };
            // At the estimate itself the variance may be 0, so the search starts just below it.
            let difference = a / (a + b) - c / (c + d);
            match self {
                Self::Difference => {
                    crossing((-1.0, 1.0), (difference - 0.1 / (a + b), 0.01), |shift| {
                        shortfall(1.0, shift)
                    })
                }
                Self::Ratio if a == 0.0 => Ok(0.0),
                Self::Ratio => {
                    crossing((-50.0, 50.0), (-0.1 / (a + b), 0.1), |ln| shortfall(ln.exp(), 0.0))
                        .map(f64::exp)
                }
            }
        })
    }
}

/// The subjects who would have the event in `both` arms, in the `first` or the `second` alone, or
/// in `neither`.
#[derive(Clone, Copy)]
struct Population {
    both: i64,
    first: i64,
    second: i64,
    neither: i64,
}

struct Trial<'a> {
    risks: Risks,
    cells: [i64; 4],
    /// Its alpha is that of one tail.
    inversion: Inversion,
    binomials: &'a [Vec<f64>],
}

impl Trial<'_> {
    fn ways(&self, of: i64, chosen: i64) -> f64 {
        self.binomials[of as usize].get(chosen as usize).copied().unwrap_or(0.0)
    }

    /// Whether some assignment of the population to the arms gives the observed cells.
    fn could_give(&self, Population { both, first, second, neither }: Population) -> bool {
        let [a, b, c, _] = self.cells;
        // These bound the subjects of the kind `both` who are in the first arm.
        let unseen = both + second - c;
        (a - first).max(both - c).max(unseen - b).max(0)
            <= both.min(a).min(unseen).min(unseen - b + neither)
    }

    fn least_effect(&self, job: &Job) -> Result<f64> {
        let subjects: i64 = self.cells.iter().sum();
        let best = Mutex::new(f64::INFINITY);
        let lock = || best.lock().unwrap_or_else(PoisonError::into_inner);
        job.map(subjects as usize + 1, |second| {
            let second = second as i64;
            for neither in 0..=subjects - second {
                let (affected, bar) = (subjects - second - neither, *lock());
                let mut running = vec![Vec::new(); (second + neither) as usize + 1];
                for first in 0..=affected {
                    let own = Population { both: affected - first, first, second, neither };
                    let counts = [affected, own.both + second].map(|count| count as f64);
                    let effect = self.risks.of(counts[0], counts[1])
                        / if self.risks == Risks::Difference { subjects as f64 } else { 1.0 };
                    if effect >= bar {
                        break;
                    }
                    if !effect.is_nan() && self.could_give(own) && self.accepts(own, &mut running) {
                        let mut best = lock();
                        *best = best.min(effect);
                        break;
                    }
                }
                job.check()?;
            }
            Ok(())
        })?;
        let least = *lock();
        Ok(least)
    }

    /// Tests a population by the first arm's risk less a multiple of the second's: 1 for a
    /// difference, and the population's own ratio for a ratio. `running` keeps, for each number
    /// taken from the kinds `second` and `neither`, the ways to have fewer than so many `second`.
    fn accepts(&self, own: Population, running: &mut [Vec<f64>]) -> bool {
        let ([a, b, c, d], rule) = (self.cells, self.inversion.rule);
        let (arms, all) = ([a + b, c + d], a + b + c + d);
        let at_risk = [own.both + own.first, own.both + own.second];
        let factors = if self.risks == Risks::Ratio { [at_risk[1], at_risk[0]] } else { [1, 1] };
        // The statistic about its mean, for these events in the two arms.
        let slopes = [all * factors[0] * arms[1], all * factors[1] * arms[0]];
        let mean = arms[0] * arms[1] * (factors[0] * at_risk[0] - factors[1] * at_risk[1]);
        let observed = slopes[0] * a - slopes[1] * c - mean;
        let two_sided = rule.alternative == Alternative::Absolute;
        if slopes[1] == 0 || observed == 0 || observed < 0 && !two_sided {
            return true;
        }
        let alpha = self.inversion.alpha * if two_sided { 2.0 } else { 1.0 };

        // Chebyshev's inequality rejects most populations.
        let scores =
            [(slopes[0] + slopes[1], own.both), (slopes[0], own.first), (slopes[1], own.second)];
        let moment = |power: i32| -> f64 {
            scores.iter().map(|&(score, count)| (score as f64).powi(power) * count as f64).sum()
        };
        let squares = moment(2) - moment(1).powi(2) / all as f64;
        let variance = squares * (arms[0] * arms[1]) as f64 / (all * (all - 1)) as f64;
        if variance < 0.999 * alpha * (observed as f64).powi(2) {
            return false;
        }

        // The first arm's events are taken from the likeliest outward, until the answer is sure.
        let (total, reach) = (self.ways(all, arms[0]), observed.abs());
        let (mut extreme, mut central, likeliest) = (0.0, 0.0, arms[0] * at_risk[0] / all);
        for events in
            (0..=2 * arms[0] + 1).map(|k| likeliest + if k % 2 == 0 { -k / 2 } else { k / 2 + 1 })
        {
            let ways =
                self.ways(at_risk[0], events) * self.ways(all - at_risk[0], arms[0] - events);
            if ways == 0.0 {
                continue;
            }
            let origin = slopes[0] * events - slopes[1] * at_risk[1] - mean;
            let running = &mut running[(arms[0] - events) as usize];
            let mut within = |reach: i64| {
                let last = (reach - origin).div_euclid(slopes[1]);
                let first = if two_sided { -(reach + origin).div_euclid(slopes[1]) } else { 0 };
                self.ways_between(own, events, (first, last), running)
            };
            let strictly = within(reach - 1);
            let inside = if rule.mid_p { (strictly + within(reach)) / 2.0 } else { strictly };
            (central, extreme) = (central + inside, extreme + (ways - inside));
            if central > (1.0 - alpha) * total || extreme > 1.001 * alpha * total {
                break;
            }
        }
        Inversion { alpha, rule }.accepts(extreme / total)
    }

    /// The assignments with so many `events` in the first arm, in which that arm holds from `first`
    /// to `last` of the subjects who would have the event in the second.
    fn ways_between(
        &self,
        own: Population,
        events: i64,
        (first, last): (i64, i64),
        running: &mut Vec<f64>,
    ) -> f64 {
        let others = self.cells[0] + self.cells[1] - events;
        if running.is_empty() {
            running.push(0.0);
            for taken in 0..=own.second.min(others) {
                let ways = self.ways(own.second, taken) * self.ways(own.neither, others - taken);
                running.push(running[taken as usize] + ways);
            }
        }
        let fewer_than = |count: i64| running[count.clamp(0, running.len() as i64 - 1) as usize];
        let (of_both, of_first) =
            (&self.binomials[own.both as usize], &self.binomials[own.first as usize]);
        let term = |taken: i64| {
            of_both[taken as usize]
                * of_first[(events - taken) as usize]
                * (fewer_than(last - taken + 1) - fewer_than(first - taken))
        };
        ((events - own.first).max(0)..=events.min(own.both).min(last)).map(term).sum()
    }
}
