//! The sum of any numbers over one group, by meeting in the middle (Horowitz and Sahni, 1974).
//!
//! Each half of the objects gives a sorted list of sums for each number chosen from it. The lists
//! are built by merging, and one pass over two matching lists counts the pairs below a cutoff.

use super::Selection;
use crate::base::count::Count;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::contract::tail::Region;

const STEPS_PER_MERGE: f64 = 3.0;
/// Sums of this many values of 55 bits fit in 64.
const MOST_CHOSEN: usize = 128;
/// Entries between checks for a stop.
const STRETCH: usize = 1 << 22;

/// The first `seen` values of a stratum.
type Piece = (Selection, usize);

/// Each half has some whole strata and then part of the stratum that is cut.
pub(crate) struct Halves {
    halves: [Vec<Piece>; 2],
    pub work: f64,
    pub memory: f64,
}

impl Halves {
    pub fn new(strata: &[Selection], regions: usize) -> Option<Self> {
        if strata.is_empty()
            || strata.iter().map(|stratum| stratum.chosen).sum::<usize>() > MOST_CHOSEN
        {
            return None;
        }
        let size = |s: &Selection| Count::binomial(s.values.len() as u64, s.chosen as u64).ln();
        let (mut left, mut cut) = (strata.iter().map(size).sum::<f64>() / 2.0, 0);
        while cut + 1 < strata.len() && size(&strata[cut]) < left {
            left -= size(&strata[cut]);
            cut += 1;
        }
        let count = strata[cut].values.len();
        let seen = ((left / size(&strata[cut]) * count as f64).round() as usize).min(count);
        let whole = |strata: &[Selection]| -> Vec<Piece> {
            strata.iter().map(|s| (s.clone(), s.values.len())).collect()
        };
        let mut rest = strata[cut].clone();
        rest.values.reverse();
        let mut halves = [whole(&strata[..cut]), whole(&strata[cut + 1..])];
        halves[0].push((strata[cut].clone(), seen));
        halves[1].push((rest, count - seen));

        let [(merged, held), (more_merged, more_held)] = [price(&halves[0]), price(&halves[1])];
        let work = STEPS_PER_MERGE * (merged + more_merged + regions as f64 * (held + more_held));
        Some(Self { halves, work, memory: 8.0 * (held + more_held) })
    }

    pub fn count(&self, regions: &[Region], job: &Job) -> Result<Vec<Count>> {
        let lists = job.map(2, |half| sums(&self.halves[half], job))?;
        let (cut, seen) = &self.halves[0][self.halves[0].len() - 1];
        let splits: Vec<usize> = cut.counts_after(*seen).collect();
        let count = |&region: &Region| {
            let pairs = |index: usize| {
                let (left, right) =
                    (&lists[0][splits[index]], &lists[1][cut.chosen - splits[index]]);
                let all = left.len() as u128 * right.len() as u128;
                Ok(match region {
                    Region::AtMost(cutoff) => pairs_at_most(left, right, cutoff, job)?,
                    Region::AtLeast(cutoff) => all - pairs_at_most(left, right, cutoff - 1, job)?,
                })
            };
            Ok(Count::from(job.map(splits.len(), pairs)?.into_iter().sum::<u128>() as f64))
        };
        regions.iter().map(count).collect()
    }
}

/// The entries that building a half merges, and those that it holds.
fn price(pieces: &[Piece]) -> (f64, f64) {
    let (mut merged, mut held, mut lengths) = (0.0, 0.0_f64, vec![1.0]);
    for (stratum, seen) in pieces {
        lengths = vec![lengths[lengths.len() - 1]];
        for step in 1..=*seen {
            lengths.resize(stratum.counts_after(step).end() + 1, 0.0);
            for chosen in stratum.counts_after(step).rev().filter(|&chosen| chosen > 0) {
                lengths[chosen] += lengths[chosen - 1];
                merged += lengths[chosen];
            }
        }
        held = held.max(lengths.iter().sum());
    }
    (merged, held)
}

/// The sorted sums for each number chosen from the last piece.
fn sums(pieces: &[Piece], job: &Job) -> Result<Vec<Vec<i64>>> {
    let mut lists = vec![vec![0]];
    for (stratum, seen) in pieces {
        lists.drain(..lists.len() - 1);
        for (step, &value) in (1..=*seen).zip(&stratum.values) {
            lists.resize_with(stratum.counts_after(step).end() + 1, Vec::new);
            for chosen in stratum.counts_after(step).rev().filter(|&chosen| chosen > 0) {
                let (fewer, own) = lists.split_at_mut(chosen);
                merge_into(&mut own[0], &fewer[chosen - 1], value, job)?;
            }
        }
    }
    Ok(lists)
}

/// Merges `other`, moved up by `shift`, into `list`. Working from the end needs no second buffer.
fn merge_into(list: &mut Vec<i64>, other: &[i64], shift: i64, job: &Job) -> Result<()> {
    let (mut own, mut theirs) = (list.len(), other.len());
    list.reserve_exact(theirs);
    list.resize(own + theirs, 0);
    while own > 0 && theirs > 0 {
        for _ in 0..own.min(theirs).min(STRETCH) {
            let (a, b) = (list[own - 1], other[theirs - 1] + shift);
            list[own + theirs - 1] = a.max(b);
            own -= usize::from(a > b);
            theirs -= usize::from(a <= b);
        }
        job.check()?;
    }
    list.iter_mut().zip(&other[..theirs]).for_each(|(to, from)| *to = from + shift);
    Ok(())
}

fn pairs_at_most(left: &[i64], right: &[i64], cutoff: i128, job: &Job) -> Result<u128> {
    let cutoff = cutoff.clamp(i64::MIN.into(), i64::MAX.into()) as i64;
    let (mut passed, mut partners, mut pairs) = (0, right.len(), 0);
    while passed < left.len() && partners > 0 {
        let mut found = 0;
        for _ in 0..(left.len() - passed).min(partners).min(STRETCH) {
            let within = usize::from(left[passed] + right[partners - 1] <= cutoff);
            found += (within * partners) as u64;
            passed += within;
            partners -= 1 - within;
        }
        pairs += u128::from(found);
        job.check()?;
    }
    Ok(pairs)
}
