//! The test of a mean difference at every shift at once.
//!
//! An arrangement swaps k values of x for k of y, and so lowers the sum of the first group by d.
//! With x shifted down by s it lowers it by d - ks instead. So the joint distribution of k and d is
//! found once, and each shift needs only a pass over it.

use super::shifts::FineGrid;
use super::{Inversion, TESTS_IN_AN_INTERVAL};
use crate::base::count::Count;
use crate::base::error::{Activity, Resource, Result};
use crate::base::job::Job;
use crate::base::limits::check;
use crate::base::runs::runs_by;
use crate::contract::collect::Histogram;
use crate::contract::request::Counting;
use crate::contract::statistic::{Scratch, Statistic};
use crate::contract::tail::{Region, Tail, TieWindow};
use crate::counting::sampled::resample;
use crate::data::grid::Grid;
use crate::data::spread::Spread;
use crate::randomize::arrangement::Arrangement;
use crate::randomize::design::Design;
use crate::randomize::draws::Draws;

const STEPS_PER_SORTED_ENTRY: f64 = 25.0;
/// The steps that all the passes of a search spend on one entry.
const STEPS_PER_SEARCHED_ENTRY: f64 = 500.0;
const BYTES_PER_ENTRY: f64 = 48.0;
/// A list this short is not worth splitting into halves.
const SHORT_LIST: usize = 1 << 13;

/// Each value of d in increasing order, with its ways.
type List = Vec<(i64, f64)>;
/// A list for each k.
type Lists = Vec<List>;

/// The arrangements are all the pairs of one entry from each half.
struct Swaps {
    halves: [Lists; 2],
    /// Whether the halves are those leaving x and those leaving y, whose k must match. Otherwise
    /// they are different strata, whose k add up.
    matched: bool,
}

/// The interval for the mean of the caller's group 0, less that of its group 1.
pub(crate) fn interval(
    fine: &FineGrid,
    design: &Design,
    counting: Counting,
    inversion: Inversion,
    job: &Job,
) -> Result<[f64; 2]> {
    let strata = strata(&fine.grid, design);
    if strata.is_empty() {
        return Ok([f64::NEG_INFINITY, f64::INFINITY]);
    }
    let (estimate, expected_swaps) = stratified_difference(&strata, mean);
    let exact = |_, budget: f64| {
        let budget = if matches!(counting, Counting::ExactWithin(_)) {
            TESTS_IN_AN_INTERVAL * budget
        } else {
            budget
        };
        let mut meter = Meter { budget, spent: 0.0, job };
        // The ways are doubles, so a reference set that overflows one is out of reach.
        meter.spend(
            if design.arrangements().to_f64().is_finite() { 0.0 } else { f64::INFINITY },
            0,
        )?;
        Ok((Swaps::all(&strata, &mut meter)?, None))
    };
    let sampled = |draws: Draws, _| {
        Ok((Swaps::drawn(&fine.grid.whole, design, draws, job)?, Some(draws.total)))
    };
    let (mut swaps, draws) =
        counting.choose((design.exchange(), design.arrangements()), job, exact, sampled)?;
    swaps.accumulate();
    let all = swaps.beyond(0, i128::MIN / 2, job)?;

    let largest = fine.grid.whole.iter().fold(0, |largest, value| value.abs().max(largest)) as f64;
    let p_value = |shift: i64| {
        // The arrangement that swaps the two samples ties with the mirror image at every shift. The
        // slack keeps rounding from breaking that tie.
        let rounding = 16.0 * f64::EPSILON * expected_swaps * (shift.abs() as f64 + largest);
        let mirror =
            || TieWindow::near(0, 2.0 * expected_swaps * (shift as f64 - estimate), rounding);
        let tail = Tail::new(inversion.rule, TieWindow::around(0, 0), mirror);
        // The sum changes by ks - d.
        let count = |region: Region| match region {
            Region::AtMost(last) => swaps.beyond(shift, -last - 1, job),
            Region::AtLeast(first) => Ok(all - swaps.beyond(shift, -first, job)?),
        };
        let counts: Vec<f64> = tail.regions().into_iter().map(count).collect::<Result<_>>()?;
        Ok(match draws {
            Some(draws) => {
                tail.pooling
                    .sampled(counts.iter().map(|&count| count as u64).collect(), draws)
                    .p_value
            }
            None => {
                tail.pooling
                    .exact(
                        &Vec::from_iter(counts.iter().map(|&count| Count::from(count.max(0.0)))),
                        all.into(),
                    )
                    .p_value
            }
        })
    };
    let spread = Spread::of(fine.grid.whole.iter().copied());
    fine.interval(inversion, estimate, (spread.variance() / expected_swaps).sqrt(), p_value)
}

/// The values of x and of y in each stratum that has both.
pub(crate) fn strata(grid: &Grid, design: &Design) -> Vec<[Vec<i64>; 2]> {
    let sides = design
        .strata
        .iter()
        .map(|stratum| design.split(&grid.whole, stratum.objects.iter().copied()));
    sides.filter(|[x, y]| !x.is_empty() && !y.is_empty()).collect()
}

pub(crate) fn mean(values: &[i64]) -> f64 {
    Spread::of(values.iter().copied()).mean
}

/// The average difference between the `centre` of x and that of y, and the total weight. Each
/// stratum is weighted by its expected number of swaps.
pub(crate) fn stratified_difference(
    strata: &[[Vec<i64>; 2]],
    centre: impl Fn(&[i64]) -> f64,
) -> (f64, f64) {
    let (weighted, weight) = strata.iter().fold((0.0, 0.0), |(weighted, total), [x, y]| {
        let weight = x.len() as f64 * y.len() as f64 / (x.len() + y.len()) as f64;
        (weighted + weight * (centre(x) - centre(y)), total + weight)
    });
    (weighted / weight, weight)
}

impl Swaps {
    fn all(strata: &[[Vec<i64>; 2]], meter: &mut Meter) -> Result<Self> {
        let leaving = |[x, y]: &[Vec<i64>; 2], meter: &mut Meter| -> Result<[Lists; 2]> {
            let most = x.len().min(y.len());
            Ok([
                subset_sums(x.iter().copied(), most, meter)?,
                subset_sums(y.iter().map(|y| -y), most, meter)?,
            ])
        };
        let swaps = if let [only] = strata {
            Self { halves: leaving(only, meter)?, matched: true }
        } else {
            let mut halves = [vec![vec![(0, 1.0)]], vec![vec![(0, 1.0)]]];
            let mut merging = true;
            for stratum in strata {
                let [from_x, from_y] = leaving(stratum, meter)?;
                let own = from_x
                    .iter()
                    .zip(&from_y)
                    .map(|(x, y)| convolve([(x, y)].into_iter(), meter))
                    .collect::<Result<Lists>>()?;
                // While sums keep coinciding, one half stays small enough to hold everything.
                let (first, second) = (entries(&halves[0]), entries(&halves[1]));
                let half = &mut halves[usize::from(!merging && second < first)];
                let pairs = entries(half) * entries(&own);
                let held = half.len();
                let with_total = |total: usize| {
                    ((total + 1).saturating_sub(held)..own.len().min(total + 1))
                        .map(move |k| (k, total - k))
                };
                let combined: Result<Lists> = (0..half.len() + own.len() - 1)
                    .map(|total| {
                        convolve(with_total(total).map(|(k, rest)| (&own[k], &half[rest])), meter)
                    })
                    .collect();
                *half = combined?;
                merging &= pairs < SHORT_LIST || 4 * entries(half) < 3 * pairs;
            }
            Self { halves, matched: false }
        };
        let passes = swaps
            .pairs()
            .map(|(_, left, right)| if right.len() == 1 { 20 } else { left.len() + right.len() })
            .sum::<usize>();
        meter.spend(STEPS_PER_SEARCHED_ENTRY * passes as f64, 0).map(|()| swaps)
    }

    fn drawn(values: &[i64], design: &Design, draws: Draws, job: &Job) -> Result<Self> {
        let smaller = Arrangement::observed(design)
            .members(0)
            .iter()
            .map(|&at| i128::from(values[at as usize]))
            .sum();
        let drawn =
            resample(&Swapped { values, design, smaller }, Histogram::default(), draws, job)?
                .into_distribution();
        let mut lists = vec![Vec::new(); design.sizes[0] + 1];
        for run in runs_by(&drawn, |a, b| Swapped::count(a.0) == Swapped::count(b.0)) {
            let k = Swapped::count(drawn[run.start].0);
            lists[k] = drawn[run].iter().map(|&(key, ways)| (key as i64, ways.to_f64())).collect();
        }
        Ok(Self { halves: [lists, vec![vec![(0, 1.0)]]], matched: false })
    }

    /// Gives each entry of the first half the ways of itself and of all those above it.
    fn accumulate(&mut self) {
        for list in &mut self.halves[0] {
            (1..list.len()).rev().for_each(|at| list[at - 1].1 += list[at].1);
        }
    }

    /// The lists that go together, and their number of swaps.
    fn pairs(&self) -> impl Iterator<Item = (usize, &List, &List)> {
        let [left, right] = &self.halves;
        let partners = move |k: usize| if self.matched { k..k + 1 } else { 0..right.len() };
        (0..left.len()).flat_map(move |k| {
            partners(k).map(move |other| {
                (if self.matched { k } else { k + other }, &left[k], &right[other])
            })
        })
    }

    /// The ways in which d - ks is above `bound`.
    fn beyond(&self, shift: i64, bound: i128, job: &Job) -> Result<f64> {
        let pairs: Vec<_> = self.pairs().filter(|(_, left, _)| !left.is_empty()).collect();
        let count = |index: usize| {
            let (k, left, right) = pairs[index];
            let bound = (bound + k as i128 * i128::from(shift))
                .clamp(i64::MIN.into(), i64::MAX.into()) as i64;
            let (mut below, mut total) =
                (left.partition_point(|entry| entry.0 + right[0].0 <= bound), 0.0);
            for &(sum, ways) in right {
                while below > 0 && left[below - 1].0 + sum > bound {
                    below -= 1;
                }
                total += ways * left.get(below).map_or(0.0, |entry| entry.1);
            }
            Ok(total)
        };
        Ok(job.map(pairs.len(), count)?.into_iter().sum())
    }
}

fn entries(lists: &Lists) -> usize {
    lists.iter().map(Vec::len).sum()
}

/// The sums of each number of the `values`, up to `most`.
fn subset_sums(values: impl Iterator<Item = i64>, most: usize, meter: &mut Meter) -> Result<Lists> {
    let mut lists = vec![vec![(0, 1.0)]];
    for value in values {
        lists.resize((lists.len() + 1).min(most + 1), Vec::new());
        meter.spend(0.0, 2 * entries(&lists))?;
        for k in (1..lists.len()).rev() {
            let (without, with) = (vec![(0, 1.0)], vec![(value, 1.0)]);
            lists[k] =
                convolve([(&without, &lists[k]), (&with, &lists[k - 1])].into_iter(), meter)?;
        }
    }
    Ok(lists)
}

/// The sums of one entry from each list of a pair, over all the `pairs`.
fn convolve<'a>(
    pairs: impl Iterator<Item = (&'a List, &'a List)> + Clone,
    meter: &mut Meter,
) -> Result<List> {
    let size: usize = pairs.clone().map(|(a, b)| a.len().saturating_mul(b.len())).sum();
    meter.spend(STEPS_PER_SORTED_ENTRY * size as f64, size)?;
    let mut sums = Vec::with_capacity(size);
    for (short, long) in pairs {
        short.iter().for_each(|a| sums.extend(long.iter().map(|b| (a.0 + b.0, a.1 * b.1))));
    }
    crate::counting::exact::merge_equal(&mut sums);
    sums.shrink_to_fit();
    Ok(sums)
}

struct Meter<'a> {
    budget: f64,
    spent: f64,
    job: &'a Job,
}

impl Meter<'_> {
    /// Entries that are held will have to be searched, which is the larger cost.
    fn spend(&mut self, steps: f64, held: usize) -> Result<()> {
        self.spent += steps;
        check(
            Activity::Exact,
            Resource::Work,
            self.spent + STEPS_PER_SORTED_ENTRY * held as f64,
            self.budget,
        )?;
        self.job
            .limits
            .check_memory(Activity::Exact, BYTES_PER_ENTRY * held as f64)
            .and(self.job.check())
    }
}

/// The statistic k 2^64 + d.
struct Swapped<'a> {
    values: &'a [i64],
    design: &'a Design,
    /// The observed sum of the smaller group.
    smaller: i128,
}

impl Swapped<'_> {
    fn count(key: i128) -> usize {
        ((key + (1 << 63)) >> 64) as usize
    }
}

impl Statistic for Swapped<'_> {
    fn design(&self) -> &Design {
        self.design
    }

    fn value(&self, arrangement: &Arrangement, _: &mut Scratch) -> i128 {
        let add = |(swaps, sum): (i128, i128), &at: &u32| {
            (
                swaps + i128::from(self.design.labels[at as usize]),
                sum + i128::from(self.values[at as usize]),
            )
        };
        let (swaps, sum) = arrangement.members(0).iter().fold((0, 0), add);
        (swaps << 64)
            + if self.design.renumbered[0] == 0 { self.smaller - sum } else { sum - self.smaller }
    }

    fn work(&self) -> f64 {
        2.0 * self.design.objects() as f64
    }
}
