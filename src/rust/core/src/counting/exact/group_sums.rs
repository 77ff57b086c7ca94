//! Any function of the group sums of small whole numbers, by recursion on those sums.
//!
//! Objects are placed one at a time, the most outlying first. States that differ by an exchange of
//! twin groups are merged, and bounds settle a state once the objects left cannot change its side.

use ndarray::Array2;
use rayon::prelude::*;

use super::packing::{Packing, MOST_GROUPS};
use super::running_sums;
use crate::base::count::Count;
use crate::base::error::{Activity, Resource, Result};
use crate::base::hashing::{mix_wide, Table};
use crate::base::job::Job;
use crate::base::limits::check;
use crate::contract::collect::Distribution;
use crate::contract::tail::Region;
use crate::randomize::design::Design;

const MOST_COLUMNS: usize = 6;
const STEPS_PER_MOVE: f64 = 35.0;
const BYTES_PER_MOVE: f64 = 64.0;
/// The number of states that a thread takes at a time.
const SHARD: usize = 1 << 14;

/// The smallest and the largest value that a sum can still reach.
pub(crate) type Reach = (i64, i64);

/// A statistic that depends only on each group's sum of each column.
pub(crate) trait OfSums: Sync {
    /// `sums` holds the columns of the first group, then those of the second, and so on.
    fn value(&self, sums: &[i64]) -> i128;

    /// Bounds on the value when each sum is within its reach, if any are known.
    fn bounds(&self, _reach: &[Reach]) -> Option<(f64, f64)> {
        None
    }
}

pub(crate) struct GroupSums<'a> {
    design: &'a Design,
    /// A row for each object; no entry is negative.
    columns: Array2<i64>,
    packing: Packing,
    /// Where each column's sum starts in a summary, then where the count does.
    fields: Vec<u32>,
}

type State = (u128, Count);

/// What is known while one object is being placed.
struct Step {
    /// The object's part of a summary.
    amount: u64,
    /// The count that each group must reach by the end of this stratum.
    targets: Vec<u64>,
    /// For each column, the running sums of the sorted values that are left in this stratum.
    left: Vec<Vec<i128>>,
    /// What the later strata can add to each sum.
    later: Vec<Reach>,
}

impl<'a> GroupSums<'a> {
    /// `None` unless the sums fit in a key.
    pub fn new(design: &'a Design, twins: &[Vec<usize>], columns: Array2<i64>) -> Option<Self> {
        const MOST_OBJECTS: usize = 20_000;
        if columns.ncols() > MOST_COLUMNS || design.objects() > MOST_OBJECTS {
            return None;
        }
        let largest = design.sizes[design.groups() - 1] as u128;
        let mut fields = vec![0];
        for column in columns.columns() {
            let greatest = largest * *column.iter().max()? as u128;
            fields.push(fields[fields.len() - 1] + u128::BITS - greatest.leading_zeros());
        }
        let packing = Packing::new(twins, (largest + 1) << fields[fields.len() - 1].min(64))?;
        Some(Self { design, columns, packing, fields })
    }

    pub fn count(
        &self,
        statistic: &impl OfSums,
        regions: &[Region],
        budget: f64,
        job: &Job,
    ) -> Result<Vec<Count>> {
        let (values, mut counts) = self.run(statistic, regions, budget, job)?;
        for (count, region) in counts.iter_mut().zip(regions) {
            *count += values
                .iter()
                .filter(|(value, _)| region.contains(*value))
                .map(|&(_, ways)| ways)
                .sum();
        }
        Ok(counts)
    }

    pub fn distribution(
        &self,
        statistic: &impl OfSums,
        budget: f64,
        job: &Job,
    ) -> Result<Distribution> {
        let (mut values, _) = self.run(statistic, &[], budget, job)?;
        values.sort_by_key(|&(value, _)| value);
        Ok(values)
    }

    /// The value of each final state, and the ways that were settled into each region before then.
    fn run(
        &self,
        statistic: &impl OfSums,
        regions: &[Region],
        budget: f64,
        job: &Job,
    ) -> Result<(Distribution, Vec<Count>)> {
        let (groups, width) = (self.design.groups(), self.columns.ncols());
        let mut meter =
            Meter { budget, spent: 0.0, sizes: Vec::new(), objects: self.design.objects(), groups };
        let (mut states, mut settled) = (vec![(0, Count::ONE)], vec![Count::ZERO; regions.len()]);
        let mut step = Step {
            amount: 0,
            targets: vec![0; groups],
            left: Vec::new(),
            later: vec![(0, 0); groups * width],
        };
        let strata: Vec<Vec<usize>> = self
            .design
            .strata
            .iter()
            .map(|stratum| self.outlying_first(&stratum.objects))
            .collect();
        (0..strata.len())
            .for_each(|index| self.add_reach(index, &strata[index], 1, &mut step.later));
        let mut ways_after = vec![Count::ONE; strata.len()];
        for index in (1..strata.len()).rev() {
            ways_after[index - 1] = ways_after[index] * self.design.strata[index].arrangements();
        }
        job.begin(self.design.objects() as u64);
        for (index, objects) in strata.iter().enumerate() {
            self.add_reach(index, objects, -1, &mut step.later);
            self.design.strata[index]
                .quota
                .iter()
                .for_each(|&(group, count)| step.targets[group] += u64::from(count));
            for (placed, &object) in objects.iter().enumerate() {
                meter.admit(states.len(), objects.len() * width, job)?;
                let sums = self
                    .columns
                    .row(object)
                    .into_iter()
                    .chain(&[1])
                    .zip(&self.fields)
                    .map(|(&x, field)| (x as u64) << field)
                    .sum();
                (step.amount, step.left) = (sums, self.sorted_sums(&objects[placed + 1..]));
                let shards = self.place(&states, &step, job)?;
                let sift = |shard| self.sift(shard, &step, statistic, regions, job);
                states.clear();
                for (open, closed) in
                    shards.into_par_iter().map(sift).collect::<Result<Vec<_>>>()?
                {
                    states.extend(open);
                    settled
                        .iter_mut()
                        .zip(closed)
                        .for_each(|(total, more)| *total += more * ways_after[index]);
                }
                job.advance(1)?;
            }
        }
        let mut reach = Vec::new();
        let finish = |(key, ways): State| {
            self.reach(key, &step, &mut reach);
            (statistic.value(&Vec::from_iter(reach.iter().map(|sum| sum.0))), ways)
        };
        Ok((states.into_iter().map(finish).collect(), settled))
    }

    fn outlying_first(&self, objects: &[u32]) -> Vec<usize> {
        let mut objects: Vec<usize> = objects.iter().map(|&object| object as usize).collect();
        let rows = self.columns.select(ndarray::Axis(0), &objects).mapv(i128::from);
        let (totals, count) = (rows.sum_axis(ndarray::Axis(0)), objects.len() as i128);
        let remoteness = |&object: &usize| -> i128 {
            self.columns
                .row(object)
                .iter()
                .zip(&totals)
                .map(|(&x, total)| (count * i128::from(x) - total).abs())
                .sum()
        };
        objects.sort_by_cached_key(|object| -remoteness(object));
        objects
    }

    fn sorted_sums(&self, objects: &[usize]) -> Vec<Vec<i128>> {
        let of_column = |column: ndarray::ArrayView1<i64>| {
            let mut values: Vec<i64> = objects.iter().map(|&object| column[object]).collect();
            values.sort_unstable();
            running_sums(&values)
        };
        self.columns.columns().into_iter().map(of_column).collect()
    }

    /// Adds `sign` times what a whole stratum can give to each sum.
    fn add_reach(&self, stratum: usize, objects: &[usize], sign: i64, reach: &mut [Reach]) {
        for (column, sums) in self.sorted_sums(objects).iter().enumerate() {
            for &(group, count) in &self.design.strata[stratum].quota {
                let (more, total) = (
                    reach_of(sums, count as usize),
                    &mut reach[group * self.columns.ncols() + column],
                );
                *total = (total.0 + sign * more.0, total.1 + sign * more.1);
            }
        }
    }

    /// The objects that the group with this summary has yet to take from the stratum.
    #[inline]
    fn room(&self, summary: u64, group: usize, step: &Step) -> u64 {
        step.targets[group] - (summary >> self.fields[self.columns.ncols()])
    }

    /// Every state that one more object leads to, in shards of which no two share a state.
    fn place(&self, states: &[State], step: &Step, job: &Job) -> Result<Vec<Vec<Vec<State>>>> {
        let count = (states.len() / SHARD + 1).min(256);
        let from = |states: &[State]| {
            let mut shards = vec![Vec::new(); count];
            for &(key, ways) in states {
                self.packing.distinct(key, |place, summary, copies| {
                    if self.room(summary, self.packing.groups[place], step) > 0 {
                        let key = self.packing.add(key, place, step.amount);
                        shards[(mix_wide(key) >> 32) as u16 as usize % count]
                            .push((key, ways * copies));
                    }
                });
            }
            job.check().map(|()| shards)
        };
        let mut shards = vec![Vec::new(); count];
        for parts in states.par_chunks(SHARD).map(from).collect::<Result<Vec<_>>>()? {
            shards.iter_mut().zip(parts).for_each(|(shard, part)| shard.push(part));
        }
        Ok(shards)
    }

    /// Merges equal states, and takes out those that the bounds settle.
    fn sift(
        &self,
        shard: Vec<Vec<State>>,
        step: &Step,
        statistic: &impl OfSums,
        regions: &[Region],
        job: &Job,
    ) -> Result<(Vec<State>, Vec<Count>)> {
        let mut merged: Table<u128, Count> = Table::default();
        merged.reserve(shard.iter().map(Vec::len).sum::<usize>() / 2);
        shard.into_iter().flatten().for_each(|(key, ways)| *merged.entry(key).or_default() += ways);
        let (mut open, mut closed, mut reach) =
            (Vec::with_capacity(merged.len()), vec![Count::ZERO; regions.len()], Vec::new());
        let mut completions: Table<u128, Count> = Table::default();
        let edges: Vec<(f64, f64)> = regions
            .iter()
            .map(|r| r.as_lower_tail())
            .map(|(sign, cutoff)| (sign as f64, cutoff as f64))
            .collect();
        for (key, ways) in merged {
            let rooms = self.reach(key, step, &mut reach);
            let bounds = statistic.bounds(&reach).filter(|_| !regions.is_empty());
            let inside = |&(sign, cutoff): &(f64, f64)| {
                let (a, b) = bounds.map(|(least, most)| (sign * least, sign * most))?;
                (a.max(b) < cutoff || a.min(b) > cutoff).then_some(a < cutoff)
            };
            if bounds.is_none() || edges.iter().any(|edge| inside(edge).is_none()) {
                open.push((key, ways));
                continue;
            }
            let rooms = &rooms[..self.design.groups()];
            let name = rooms.iter().fold(0, |name, &room| {
                name * (self.design.sizes[rooms.len() - 1] as u128 + 1) + u128::from(room)
            });
            let ways = ways
                * *completions
                    .entry(name)
                    .or_insert_with(|| Count::multinomial(rooms.iter().map(|&room| room.into())));
            edges
                .iter()
                .zip(&mut closed)
                .filter(|(edge, _)| inside(edge) == Some(true))
                .for_each(|(_, total)| *total += ways);
        }
        job.check().map(|()| (open, closed))
    }

    /// Writes the range that each sum can still reach, and gives each group's room in the stratum.
    #[inline]
    fn reach(&self, key: u128, step: &Step, reach: &mut Vec<Reach>) -> [u16; MOST_GROUPS] {
        let mut rooms = [0; MOST_GROUPS];
        reach.clone_from(&step.later);
        for (place, &group) in self.packing.groups.iter().enumerate() {
            let summary = self.packing.summary(key, place);
            rooms[group] = self.room(summary, group, step) as u16;
            for ((total, field), left) in reach[group * step.left.len()..]
                .iter_mut()
                .zip(self.fields.windows(2))
                .zip(&step.left)
            {
                let sum = ((summary & ((1 << field[1]) - 1)) >> field[0]) as i64;
                let more = reach_of(left, rooms[group].into());
                *total = (total.0 + sum + more.0, total.1 + sum + more.1);
            }
        }
        rooms
    }
}

/// The least and the greatest sum of `count` values, from the running sums of them all in order.
#[inline]
fn reach_of(sums: &[i128], count: usize) -> Reach {
    (sums[count] as i64, (sums[sums.len() - 1] - sums[sums.len() - 1 - count]) as i64)
}

/// Gives up when the number of states, or its trend, passes the limits.
struct Meter {
    budget: f64,
    spent: f64,
    sizes: Vec<f64>,
    objects: usize,
    groups: usize,
}

impl Meter {
    fn admit(&mut self, states: usize, sorted: usize, job: &Job) -> Result<()> {
        const TRUSTED: usize = 2000;
        let moves = (states * self.groups) as f64;
        let work = STEPS_PER_MOVE * moves + 10.0 * sorted as f64;
        self.spent += work;
        self.sizes.push(states as f64);
        // The states of a block design swell and shrink within each block, so the trend spans one.
        let earlier = self.sizes[self.sizes.len().saturating_sub(self.groups + 1)];
        let growth = (states as f64 / earlier).powf((self.groups as f64).recip()).max(1.0);
        let left = (self.objects - self.sizes.len()) as f64;
        let swell =
            if states < TRUSTED { 1.0 } else { growth.powf(((left - 4.0) / 8.0).clamp(0.0, 6.0)) };
        check(
            Activity::Exact,
            Resource::Work,
            self.spent + work * swell * left / 3.0,
            self.budget,
        )?;
        job.limits.check_memory(Activity::Exact, BYTES_PER_MOVE * moves * swell)
    }
}
