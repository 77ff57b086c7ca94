//! Any distance: a batch of arrangements is run through a narrow copy of the distance matrix.

use rayon::prelude::*;

use crate::base::error::{Activity, Result};
use crate::base::instructions::Lookup;
use crate::base::job::Job;
use crate::base::lanes::{masked, Batch, Lanes, LANES};
use crate::contract::statistic::{Scratch, Screen};
use crate::data::distance::{triangle, Pairwise};
use crate::randomize::design::Design;
use crate::statistics::delta::weights::Weights;

pub(in crate::statistics::delta) const BYTES_PER_PAIR: f64 = 4.0;
pub(super) const STEPS_PER_PAIR: f64 = 0.02;
/// The columns of a panel. Their labels stay in the first-level cache while its rows stream by.
const PANEL: usize = 144;
/// The largest narrow distance, so that a panel's row adds up within 31 bits.
const NARROW_LIMIT: f64 = (i32::MAX as usize / PANEL) as f64;

pub(super) struct PairScreen {
    /// The lower triangle, panel after panel and row after row.
    narrow: Vec<u32>,
    lookup: Option<Lookup>,
    /// The length of each row of a panel, until they are all full. Zeros fill out the last table.
    lengths: Vec<usize>,
    /// The pair weight of each group, times the distance that a narrow unit stands for.
    weights: Vec<f64>,
    margin: f64,
    memory: f64,
    work: f64,
}

impl PairScreen {
    pub fn new(pairwise: &Pairwise, design: &Design, weights: &Weights, job: &Job) -> Result<Self> {
        let (objects, largest) = (design.objects(), pairwise.largest());
        let unit = (largest / NARROW_LIMIT).max(1.0);
        let lookup = job.instructions.lookup(design.groups());
        let together = lookup.map_or(1, |lookup| lookup.columns);
        let lengths: Vec<usize> =
            (0..=PANEL).map(|row| (row + together - 1) / together * together).collect();
        let entries =
            |first: usize| (0..objects - first).map(|row| lengths[row.min(PANEL)]).sum::<usize>();
        let firsts = (0..objects).step_by(PANEL);
        let mut narrow =
            job.limits.zeros(Activity::Distances, firsts.clone().map(entries).sum())?;
        let (mut panels, mut rest) = (Vec::new(), &mut narrow[..]);
        for first in firsts {
            let panel;
            (panel, rest) = rest.split_at_mut(entries(first));
            panels.push((first, panel));
        }
        job.begin(triangle(objects) as u64);
        panels.into_par_iter().with_max_len(1).try_for_each(|(first, mut panel)| {
            let mut distances = [0.0; PANEL];
            for object in first + 1..objects {
                let (row, distances) =
                    (std::mem::take(&mut panel), &mut distances[..PANEL.min(object - first)]);
                pairwise.row(object, first, distances);
                row.iter_mut()
                    .zip(&*distances)
                    .for_each(|(to, from)| *to = (from * unit.recip() + 0.5) as u32);
                panel = &mut row[lengths[distances.len()]..];
                job.check()?;
            }
            job.advance(((objects - first) * PANEL) as u64)
        })?;

        let rounding = if unit > 1.0 { 0.501 * unit + 1.0 } else { 0.0 };
        // The terms of an estimate weigh every pair within a group as if it were in each group.
        let additions = (objects * (objects / PANEL + 1) * design.groups() + 4) as f64;
        let pairs: usize = design.sizes.iter().map(|&size| triangle(size)).sum();
        let magnitude = 2.0
            * largest
            * pairs as f64
            * (0..design.groups()).map(|k| weights.of_pair(k)).sum::<f64>();
        Ok(Self {
            memory: BYTES_PER_PAIR * triangle(objects) as f64 + pairwise.memory(),
            narrow,
            lookup,
            lengths,
            work: STEPS_PER_PAIR * triangle(objects) as f64,
            weights: (0..design.groups()).map(|group| weights.of_pair(group) * unit).collect(),
            margin: weights.total * rounding
                + additions * f64::EPSILON * magnitude
                + weights.rounding(),
        })
    }
}

impl Screen for PairScreen {
    fn estimate(&self, batch: &Batch, scratch: &mut Scratch, job: &Job) -> Result<Lanes<f64>> {
        let (mut estimates, mut entries) = (Lanes::all(0.0), &self.narrow[..]);
        let columns = &mut scratch.narrow;
        columns.resize(PANEL, Lanes::all(0));
        for first in (0..batch.len()).step_by(PANEL) {
            job.check()?;
            job.instructions.run(
                #[inline(always)]
                || {
                    let rows = &batch[first..];
                    match self.lookup {
                        Some(lookup) => {
                            pack(&rows[..rows.len().min(PANEL)], lookup.columns, columns)
                        }
                        None => columns
                            .iter_mut()
                            .zip(rows)
                            .for_each(|(to, from)| *to = from.map(u32::from)),
                    }
                    for (index, labels) in rows.iter().enumerate().skip(1) {
                        let row;
                        (row, entries) = entries.split_at(self.lengths[index.min(PANEL)]);
                        let sums = match self.lookup {
                            Some(lookup) => {
                                lookup.sums(row, columns, &shifts(labels, lookup.columns))
                            }
                            None => sum_in_own_group(&labels.map(u32::from), row, columns),
                        };
                        add_weighted(&mut estimates, &sums, labels, &self.weights);
                    }
                },
            );
        }
        Ok(estimates)
    }

    fn margin(&self) -> f64 {
        self.margin
    }

    fn work(&self) -> f64 {
        self.work
    }

    fn memory(&self) -> f64 {
        self.memory
    }
}

/// Where the bits of each lane's group start, when each group has one for each of `together`
/// columns.
#[inline(always)]
fn shifts(labels: &Lanes<u8>, together: usize) -> Lanes<u32> {
    labels.map(|label| u32::from(label) * together as u32)
}

/// For each few columns, the bits that say which group each is in.
#[inline(always)]
fn pack(columns: &Batch, together: usize, members: &mut [Lanes<u32>]) {
    for (columns, members) in columns.chunks(together).zip(members) {
        *members = Lanes::all(0);
        for (column, labels) in columns.iter().enumerate() {
            for (bits, shift) in members.0.iter_mut().zip(shifts(labels, together).0) {
                *bits |= 1 << column << shift;
            }
        }
    }
}

/// In each lane, the sum of the entries of `row` whose columns are in the row's own group.
#[inline(always)]
fn sum_in_own_group(labels: &Lanes<u32>, row: &[u32], columns: &[Lanes<u32>]) -> Lanes<u32> {
    let mut sums = Lanes::all(0_u32);
    for (&distance, column) in row.iter().zip(columns) {
        for lane in 0..LANES {
            let together = column.0[lane] == labels.0[lane];
            sums.0[lane] = sums.0[lane].wrapping_add(if together { distance } else { 0 });
        }
    }
    sums
}

#[inline(always)]
fn add_weighted(
    estimates: &mut Lanes<f64>,
    sums: &Lanes<u32>,
    labels: &Lanes<u8>,
    weights: &[f64],
) {
    let sums = sums.map(|sum| f64::from(sum as i32));
    for lane in 0..LANES {
        estimates.0[lane] += weights[0] * sums.0[lane];
    }
    for (group, pair) in weights.windows(2).enumerate() {
        if pair[0] != pair[1] {
            for lane in 0..LANES {
                estimates.0[lane] +=
                    masked(labels.0[lane] > group as u8, (pair[1] - pair[0]) * sums.0[lane]);
            }
        }
    }
}
