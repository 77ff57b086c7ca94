//! The sum of small whole numbers over one group, by recursion on (objects seen, chosen, sum).
//!
//! For a tail, each row holds cumulative counts, and only over the band of sums that the remaining
//! objects can still carry across the cutoff. All terms are positive, so a far tail keeps its
//! digits.

use std::ops::RangeInclusive;

use super::{running_sums, Selection};
use crate::base::count::Count;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::contract::collect::Distribution;

const STEPS_PER_ROW: f64 = 60.0;
const STEPS_PER_ENTRY: f64 = 0.7;

/// A recursion that gives the counts for each sum in `wanted`.
pub(crate) struct Lattice {
    strata: Vec<Selection>,
    wanted: RangeInclusive<i128>,
    /// Whether a count is of all the sums up to its own.
    cumulative: bool,
}

/// The counts of the sums from `first` on, each to be multiplied by `scale`. Smaller sums have a
/// count of 0. Larger sums either repeat the last count or are never needed.
#[derive(Clone, Default)]
struct Row {
    first: i128,
    counts: Vec<f64>,
    scale: Count,
    /// An upper bound on the counts in this row.
    greatest: Count,
}

/// The row for `chosen` objects when `value` has just been seen, and the sums that it must hold.
struct Band {
    chosen: usize,
    value: i64,
    sums: RangeInclusive<i128>,
    /// Whether this row ends a stratum, and so is where the next one starts.
    closes: bool,
}

impl Lattice {
    pub fn tail(strata: Vec<Selection>, cutoffs: RangeInclusive<i128>) -> Self {
        Self { strata, wanted: cutoffs, cumulative: true }
    }

    pub fn whole(strata: Vec<Selection>) -> Self {
        Self { strata, wanted: i128::MIN / 2..=i128::MAX / 2, cumulative: false }
    }

    /// Calls `visit` on each band, in an order in which rows can be updated in place.
    fn bands<E>(
        &self,
        mut visit: impl FnMut(Band) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        let sums: Vec<Vec<i128>> =
            self.strata.iter().map(|stratum| running_sums(&stratum.values)).collect();
        // The least and the greatest sum of `count` of the values from `start` to `end`.
        let reach = |sums: &[i128], start: usize, end: usize, count: usize| {
            (sums[start + count] - sums[start], sums[end] - sums[end - count])
        };
        let whole = |(stratum, sums): (&Selection, &Vec<i128>)| {
            reach(sums, 0, stratum.values.len(), stratum.chosen)
        };
        let add = |a: (i128, i128), b: (i128, i128)| (a.0 + b.0, a.1 + b.1);
        let (mut before, mut after) =
            ((0, 0), self.strata.iter().zip(&sums).map(whole).fold((0, 0), add));
        for (stratum, sums) in self.strata.iter().zip(&sums) {
            let (own, size) = (whole((stratum, sums)), stratum.values.len());
            after = (after.0 - own.0, after.1 - own.1);
            for seen in 1..=size {
                for chosen in stratum.counts_after(seen).rev() {
                    let past = add(before, reach(sums, 0, seen, chosen));
                    let future = add(after, reach(sums, seen, size, stratum.chosen - chosen));
                    let first = (self.wanted.start() - future.1).clamp(past.0, past.1);
                    let last = (self.wanted.end() - future.0).min(past.1);
                    visit(Band {
                        chosen,
                        value: stratum.values[seen - 1],
                        sums: first..=last,
                        closes: seen == size,
                    })?;
                }
            }
            before = add(before, own);
        }
        Ok(())
    }

    /// The steps and the bytes that the recursion takes, unless the steps pass `most`.
    pub fn price(&self, most: f64) -> Option<(f64, f64)> {
        let rows = |s: &Selection| (s.chosen + 1) as f64 * (s.values.len() - s.chosen + 1) as f64;
        let mut work = STEPS_PER_ROW * self.strata.iter().map(rows).sum::<f64>();
        let (mut widths, mut held, mut peak) = (Vec::new(), 0.0, 0.0_f64);
        let priced = self.bands(|band| {
            let width = (band.sums.end() - band.sums.start() + 1).max(0) as f64;
            widths.resize(widths.len().max(band.chosen + 1), 0.0_f64);
            held += (width - widths[band.chosen]).max(0.0);
            widths[band.chosen] = widths[band.chosen].max(width);
            peak = peak.max(held + 2.0 * width);
            work += STEPS_PER_ENTRY * width;
            if work <= most {
                Ok(())
            } else {
                Err(())
            }
        });
        priced.ok().map(|()| (work, 8.0 * peak))
    }

    fn last_row(&self, job: &Job) -> Result<Row> {
        let start = Row { first: 0, counts: vec![1.0], scale: Count::ONE, greatest: Count::ONE };
        let (mut rows, mut fresh, none) = (vec![start], Row::default(), Row::default());
        self.bands(|band| {
            rows.resize_with(rows.len().max(band.chosen + 1), Row::default);
            let with = band.chosen.checked_sub(1).map_or(&none, |fewer| &rows[fewer]);
            fresh.fill(
                &band.sums,
                [(&rows[band.chosen], 0), (with, band.value.into())],
                self.cumulative,
                job,
            );
            if band.closes {
                rows.clear();
                rows.push(std::mem::take(&mut fresh));
            } else {
                std::mem::swap(&mut rows[band.chosen], &mut fresh);
            }
            job.advance(fresh.counts.len() as u64)
        })?;
        Ok(rows.swap_remove(0))
    }

    /// The number of selections with a sum of at most each of the `cutoffs`.
    pub fn count(&self, cutoffs: &[i128], job: &Job) -> Result<Vec<Count>> {
        let row = self.last_row(job)?;
        Ok(cutoffs.iter().map(|&cutoff| row.at(cutoff, true)).collect())
    }

    pub fn distribution(&self, job: &Job) -> Result<Distribution> {
        let row = self.last_row(job)?;
        let attained = (row.first..).zip(&row.counts).filter(|(_, &count)| count > 0.0);
        Ok(attained.map(|(sum, &count)| (sum, row.scale * count)).collect())
    }

    /// Starts the progress report for recursions with this much `work` in all.
    pub fn begin(work: f64, job: &Job) {
        job.begin((work / STEPS_PER_ENTRY) as u64);
    }
}

impl Row {
    fn beyond(&self, cumulative: bool) -> f64 {
        self.counts.last().copied().filter(|_| cumulative).unwrap_or(0.0)
    }

    fn at(&self, sum: i128, cumulative: bool) -> Count {
        let count = usize::try_from(sum - self.first).map(|index| self.counts.get(index).copied());
        self.scale * count.map_or(0.0, |count| count.unwrap_or(self.beyond(cumulative)))
    }

    /// Makes this row, over `sums`, the total of the two `sources`, each moved up by its shift.
    fn fill(
        &mut self,
        sums: &RangeInclusive<i128>,
        sources: [(&Row, i128); 2],
        cumulative: bool,
        job: &Job,
    ) {
        let greatest = |&(row, shift): &(&Row, i128)| {
            if cumulative {
                row.at(sums.end() - shift, true)
            } else {
                row.greatest
            }
        };
        self.greatest = sources.iter().map(greatest).sum();
        (self.first, self.scale) = (*sums.start(), self.greatest.scale_for_doubles());
        let width = (sums.end() - sums.start() + 1).max(0) as usize;
        self.counts.clear();
        self.counts.reserve_exact(width);
        self.counts.resize(width, 0.0);
        for (row, shift) in sources {
            let (factor, offset) = (row.scale.ratio(self.scale), row.first + shift - self.first);
            let start = offset.clamp(0, width as i128) as usize;
            let held = &row.counts[(-offset).clamp(0, row.counts.len() as i128) as usize..];
            let (within, above) = self.counts[start..].split_at_mut(held.len().min(width - start));
            let beyond = factor * row.beyond(cumulative);
            job.instructions.run(
                #[inline(always)]
                || {
                    for (count, &more) in within.iter_mut().zip(held) {
                        *count += factor * more;
                    }
                    for count in above {
                        *count += beyond;
                    }
                },
            );
        }
    }
}
