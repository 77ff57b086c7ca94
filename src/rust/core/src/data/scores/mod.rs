//! Scores that stand in for the values in a rank test.

pub(crate) mod logrank;
mod normal;
mod ranking;

pub(crate) use ranking::{Key, Keys, Ranking};

use super::grid::Grid;
use crate::base::error::{Error, Result};
use crate::base::flaw::Flaw;
use crate::base::job::Job;
use crate::base::runs::partition;

/// Mielke's families of powers, where c is the distance from the middle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// The rank or value itself to the power s.
    A,
    /// |c| to the power s.
    B,
    /// The same with the sign of c, and 0 in the middle.
    C,
}

/// A score for each rank r of N.
#[derive(Clone, Debug, PartialEq)]
pub enum Scores {
    /// The expected r-th smallest of N standard normal values.
    Normal,
    /// The standard normal quantile at r / (N + 1).
    VanDerWaerden,
    /// The expected r-th smallest of N standard exponential values, less 1.
    Savage,
    /// 1 above the middle rank, and otherwise 0.
    Median,
    /// 1 for the lowest, 2 and 3 for the two highest, 4 and 5 for the next two lowest, and so on.
    SiegelTukey,
    /// The rank from the nearer end.
    Ansari,
    /// The square of van der Waerden's score.
    Klotz,
    /// The quantile at r / (N + 1) of the size of a standard normal value.
    HalfNormal,
    /// A power of the rank. Family A with s = 1 is the rank itself.
    PowerOfRank(Family, f64),
    /// A power of the value as it stands, with the median as the middle.
    PowerOfValue(Family, f64),
    /// 1 for every rank, so that only the signs of differences count.
    Sign,
    /// The given score for each rank.
    Table(Vec<f64>),
}

/// How tied values are scored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ties {
    /// By the average of the scores of the ranks that they share.
    Average,
    /// By the score of their average rank. Scores that exist for whole ranks only are interpolated.
    Midrank,
}

impl Family {
    fn power(self, value: f64, from_middle: f64, s: f64) -> f64 {
        match self {
            Self::A => value.powf(s),
            _ if from_middle == 0.0 => 0.0,
            Self::B => from_middle.abs().powf(s),
            Self::C => from_middle.abs().powf(s).copysign(from_middle),
        }
    }
}

impl Scores {
    /// The ranks themselves.
    pub const RANK: Self = Self::PowerOfRank(Family::A, 1.0);

    /// The score of each of the `values`, which must not be NaN, within its set if `sets` is given.
    pub fn of(
        &self,
        values: &[f64],
        sets: Option<&[u32]>,
        ties: Ties,
        job: &Job,
    ) -> Result<Vec<f64>> {
        if values.iter().any(|value| value.is_nan())
            || sets.is_some_and(|sets| sets.len() != values.len())
        {
            return Err(Error::Input(Flaw::UnequalLengths));
        }
        let sets = match sets {
            _ if values.is_empty() => return Ok(Vec::new()),
            Some(sets) => partition(sets)?,
            None => vec![(0..values.len() as u32).collect()],
        };
        let scores = if let Self::PowerOfValue(family, s) = *self {
            finite(powers_of_values(values, &sets, family, s)?)?
        } else {
            let keys = Keys::read(values);
            self.of_rankings(
                sets.iter().map(|set| Ranking::new(&keys.keys, set.iter().copied())),
                values.len(),
                ties,
                job,
            )?
        };
        Ok(scores)
    }

    /// The scores of `count` objects, each of which is in one of the `rankings`.
    pub(crate) fn of_rankings(
        &self,
        rankings: impl Iterator<Item = Ranking>,
        count: usize,
        ties: Ties,
        job: &Job,
    ) -> Result<Vec<f64>> {
        let (mut scores, mut table) = (vec![0.0; count], Vec::new());
        for ranking in rankings {
            let size = ranking.order.len();
            if table.len() != size {
                table = self.table(size, job)?;
            }
            for tie in ranking.ties {
                let shared = &table[tie.clone()];
                let between = (shared[(tie.len() - 1) / 2] + shared[tie.len() / 2]) / 2.0;
                let score = match ties {
                    Ties::Average => average(shared),
                    Ties::Midrank => {
                        self.at((tie.start + tie.end + 1) as f64 / 2.0, size).unwrap_or(between)
                    }
                };
                ranking.order[tie].iter().for_each(|&at| scores[at as usize] = score);
            }
            job.check()?;
        }
        finite(scores)
    }

    /// The scores for `count` sizes of differences. Those that are centred on 0 give way to their
    /// positive counterparts: the upper half of the normal scores, and the exponential scores.
    pub(crate) fn for_sizes(&self, count: usize, job: &Job) -> Result<Self> {
        Ok(match self {
            Self::Normal | Self::VanDerWaerden => {
                Self::Table(self.table(2 * count + 1, job)?.split_off(count + 1))
            }
            Self::Savage => {
                Self::Table(self.table(count, job)?.iter().map(|score| score + 1.0).collect())
            }
            Self::PowerOfValue(..) => return Err(Error::Input(Flaw::ScoresOfValues)),
            _ => self.clone(),
        })
    }

    /// Whether the scores of `count` ranks can measure a shift.
    pub(crate) fn never_decrease(&self, count: usize, job: &Job) -> Result<bool> {
        Ok(self.table(count, job)?.windows(2).all(|pair| pair[0] <= pair[1]))
    }

    /// The score of any `rank` from 1 to `count`, if a formula gives one between whole ranks too.
    fn at(&self, rank: f64, count: usize) -> Option<f64> {
        let from_top = count as f64 + 1.0 - rank;
        match *self {
            Self::VanDerWaerden => Some(normal::quantile_at_odds(rank, from_top)),
            Self::Klotz => Some(normal::quantile_at_odds(rank, from_top).powi(2)),
            Self::HalfNormal => Some(normal::quantile_at_odds(2.0 * rank + from_top, from_top)),
            Self::Median => Some(f64::from(rank > from_top)),
            Self::Ansari => Some(rank.min(from_top)),
            Self::Sign => Some(1.0),
            Self::PowerOfRank(family, s) => Some(family.power(rank, (rank - from_top) / 2.0, s)),
            _ => None,
        }
    }

    /// The scores of the ranks from 1 to `count`.
    fn table(&self, count: usize, job: &Job) -> Result<Vec<f64>> {
        let ranks = 1..=count;
        Ok(match self {
            Self::Normal => {
                let lower =
                    job.map(count / 2, |i| Ok(normal::expected_order_statistic(i + 1, count)))?;
                let upper = lower.iter().rev().map(|score| -score);
                lower.iter().copied().chain(vec![0.0; count % 2]).chain(upper).collect()
            }
            Self::Savage => {
                let mut sum = 0.0;
                let add = |left: usize| {
                    sum += (left as f64).recip();
                    sum - 1.0
                };
                ranks.rev().map(add).collect()
            }
            Self::SiegelTukey => {
                let from_bottom = |rank: usize| 2 * rank - rank % 2;
                let from_top = |rank: usize| 2 * rank - (1 - rank % 2);
                ranks
                    .map(|rank| from_bottom(rank).min(from_top(count + 1 - rank)).min(count) as f64)
                    .collect()
            }
            Self::Table(scores) if scores.len() == count => scores.clone(),
            Self::Table(_) => return Err(Error::Input(Flaw::ScoresOfZeros)),
            _ => ranks.map(|rank| self.at(rank as f64, count).unwrap_or(f64::NAN)).collect(),
        })
    }
}

fn finite(scores: Vec<f64>) -> Result<Vec<f64>> {
    if scores.iter().any(|score| !score.is_finite()) {
        return Err(Error::Input(Flaw::InfiniteScores));
    }
    Ok(scores)
}

/// Adds the scores from both ends inward, so that ties in mirror positions get mirror averages.
fn average(scores: &[f64]) -> f64 {
    let paired: f64 =
        scores.iter().zip(scores.iter().rev()).take(scores.len() / 2).map(|(a, b)| a + b).sum();
    let middle = if scores.len() % 2 == 1 { scores[scores.len() / 2] } else { 0.0 };
    (paired + middle) / scores.len() as f64
}

fn powers_of_values(values: &[f64], sets: &[Vec<u32>], family: Family, s: f64) -> Result<Vec<f64>> {
    if values.iter().any(|value| value.is_infinite()) {
        return Err(Error::Input(Flaw::NotFinite));
    }
    let centred = Grid::read(values).about_medians(sets);
    let from_middle = |whole: i64| {
        if whole.abs() as f64 <= centred.error {
            0.0
        } else {
            whole as f64 * centred.unit
        }
    };
    Ok(values
        .iter()
        .zip(&centred.whole)
        .map(|(&value, &whole)| family.power(value, from_middle(whole), s))
        .collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::run;

    fn score(scores: Scores, values: &[f64], ties: Ties) -> Vec<f64> {
        run(|job| scores.of(values, None, ties, job))
    }

    #[test]
    fn siegel_tukey_alternates_ends_in_pairs() {
        let of = |count: u32| {
            score(Scores::SiegelTukey, &Vec::from_iter((0..count).map(f64::from)), Ties::Average)
        };
        assert_eq!(of(8), [1.0, 4.0, 5.0, 8.0, 7.0, 6.0, 3.0, 2.0]);
        assert_eq!(of(7), [1.0, 4.0, 5.0, 7.0, 6.0, 3.0, 2.0]);
        assert_eq!(of(6), [1.0, 4.0, 5.0, 6.0, 3.0, 2.0]);
        assert_eq!(of(5), [1.0, 4.0, 5.0, 3.0, 2.0]);
    }

    #[test]
    fn the_two_rules_for_ties_differ_on_curved_scores() {
        let (squared, values) = (Scores::PowerOfRank(Family::A, 2.0), [0.3, 9.0, 0.1 + 0.2]);
        assert_eq!(score(squared.clone(), &values, Ties::Average), [2.5, 9.0, 2.5]);
        assert_eq!(score(squared, &values, Ties::Midrank), [2.25, 9.0, 2.25]);
    }

    #[test]
    fn tiny_and_infinite_values_keep_their_order() {
        let values =
            [f64::INFINITY, (-60_f64).exp(), (-50_f64).exp(), 1.0, f64::INFINITY, -0.0, 0.0];
        assert_eq!(
            score(Scores::RANK, &values, Ties::Average),
            [6.5, 3.0, 4.0, 5.0, 6.5, 1.5, 1.5]
        );
    }

    #[test]
    fn the_middle_scores_zero_for_every_power() {
        let signs =
            score(Scores::PowerOfValue(Family::C, 0.0), &[0.1, 0.1 + 0.2, 0.3, 0.7], Ties::Average);
        assert_eq!(signs, [-1.0, 0.0, 0.0, 1.0]);
    }
}
