//! A large symmetric matrix with a row for each object, of which half is stored.

use rayon::prelude::*;

use super::algebra::{add_scaled, dot, dot_in_lanes};
use crate::base::error::{Activity, Result};
use crate::base::job::Job;
use crate::base::runs::runs_by;

/// The rows that a worker takes at a time.
pub(crate) const BAND: usize = 16;

/// Each row from its diagonal on.
#[derive(Clone, Debug)]
pub(crate) struct Packed {
    pub size: usize,
    pub entries: Vec<f64>,
}

impl Packed {
    pub fn zeros(size: usize, job: &Job) -> Result<Self> {
        Ok(Self { size, entries: job.limits.zeros(Activity::Distances, size * (size + 1) / 2)? })
    }

    /// Refuses a job that needs the room of so many `copies` of such a matrix.
    pub fn admit(size: usize, copies: f64, job: &Job) -> Result<()> {
        job.limits.check_memory(Activity::Distances, copies * 4.0 * (size as f64).powi(2))
    }

    #[inline(always)]
    fn start(&self, row: usize) -> usize {
        row * (2 * self.size + 1 - row) / 2
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> &[f64] {
        &self.entries[self.start(row)..][..self.size - row]
    }

    #[inline(always)]
    pub fn row_mut(&mut self, row: usize) -> &mut [f64] {
        let start = self.start(row);
        &mut self.entries[start..][..self.size - row]
    }

    pub fn rows_from(&mut self, first: usize) -> Vec<&mut [f64]> {
        let start = self.start(first);
        let (mut rows, mut rest) = (Vec::with_capacity(self.size), &mut self.entries[start..]);
        for length in (1..=self.size - first).rev() {
            let row;
            (row, rest) = rest.split_at_mut(length);
            rows.push(row);
        }
        rows
    }

    #[inline(always)]
    pub fn at(&self, a: usize, b: usize) -> f64 {
        self.entries[self.start(a.min(b)) + a.abs_diff(b)]
    }

    pub fn diagonal(&self) -> Vec<f64> {
        (0..self.size).map(|row| self.row(row)[0]).collect()
    }

    pub fn trace(&self) -> f64 {
        self.diagonal().iter().sum()
    }

    /// The sum of the products of all its entries with those of an `other`.
    pub fn inner(&self, other: &Self) -> f64 {
        let row = |row: usize| {
            let (own, other) = (self.row(row), other.row(row));
            own[0] * other[0] + 2.0 * dot(&own[1..], &other[1..])
        };
        (0..self.size).map(row).sum()
    }

    /// Gives `change` the number of the first row of each band, and its rows.
    pub fn update_bands(
        &mut self,
        job: &Job,
        change: &(dyn Fn(usize, &mut [&mut [f64]]) + Sync),
    ) -> Result<()> {
        job.begin(self.entries.len() as u64);
        let mut rows = self.rows_from(0);
        rows.par_chunks_mut(BAND).enumerate().with_max_len(1).try_for_each(|(band, rows)| {
            change(band * BAND, rows);
            job.advance((rows.len() * rows[0].len()) as u64)
        })
    }

    /// Sets each entry to what `change` makes of its row, its column and itself.
    pub fn update(
        &mut self,
        job: &Job,
        change: impl Fn(usize, usize, f64) -> f64 + Sync,
    ) -> Result<()> {
        self.update_bands(job, &|first, rows| {
            for (a, row) in (first..).zip(rows) {
                (a..).zip(row.iter_mut()).for_each(|(b, entry)| *entry = change(a, b, *entry));
            }
        })
    }

    /// The matrix times each of some `vectors`.
    pub fn times(&self, vectors: &[Vec<f64>], job: &Job) -> Result<Vec<Vec<f64>>> {
        job.map(vectors.len(), |index| {
            let (vector, mut product) = (&vectors[index], vec![0.0; self.size]);
            job.instructions.run(
                #[inline(always)]
                || {
                    for a in 0..self.size {
                        product[a] += dot_in_lanes(self.row(a), &vector[a..]);
                        add_scaled(&mut product[a + 1..], vector[a], &self.row(a)[1..]);
                    }
                },
            );
            Ok(product)
        })
    }

    /// If this holds the products of some points, it becomes that of the points less the matrix
    /// `left` times the transpose of `right` times them. Both are given by their columns.
    pub fn remove(&mut self, left: &[Vec<f64>], right: &[Vec<f64>], job: &Job) -> Result<()> {
        let mut parts = self.times(right, job)?;
        for part in &mut parts {
            let shared = Vec::from_iter(right.iter().map(|right| dot(right, part)));
            left.iter().zip(shared).for_each(|(left, x)| add_scaled(part, -x / 2.0, left));
        }
        self.update_bands(job, &|first, rows| {
            for (a, row) in (first..).zip(rows) {
                for (left, part) in left.iter().zip(&parts) {
                    add_scaled(row, -left[a], &part[a..]);
                    add_scaled(row, -part[a], &left[a..]);
                }
            }
        })
    }

    /// The same for the points less the mean of their own set. `sets` numbers them from 0.
    pub fn centre(&mut self, sets: &[u32], job: &Job) -> Result<()> {
        let count = number_of(sets);
        let (mut sizes, set) = (vec![0.0; count], |object: usize| sets[object] as usize);
        sets.iter().for_each(|&set| sizes[set as usize] += 1.0);
        // For each object and set, the mean of their entries.
        let mut means: Vec<f64> = job.limits.zeros(Activity::Distances, self.size * count)?;
        for a in 0..self.size {
            job.check()?;
            let (own, later) = means[a * count..].split_at_mut(count);
            own[set(a)] += self.row(a)[0];
            for ((&entry, &other), later) in
                self.row(a)[1..].iter().zip(&sets[a + 1..]).zip(later.chunks_exact_mut(count))
            {
                own[other as usize] += entry;
                later[set(a)] += entry;
            }
            own.iter_mut().zip(&sizes).for_each(|(sum, size)| *sum /= size);
        }
        let mut overall = vec![0.0; count * count];
        for (a, own) in means.chunks(count).enumerate() {
            add_scaled(&mut overall[set(a) * count..][..count], sizes[set(a)].recip(), own);
        }
        for (a, own) in means.chunks_mut(count).enumerate() {
            add_scaled(own, -0.5, &overall[set(a) * count..][..count]);
        }
        self.update(job, |a, b, entry| {
            entry - (means[a * count + set(b)] + means[b * count + set(a)])
        })
    }

    /// The same for the weighted sums of the points in each of some `sets`.
    pub fn pooled(&self, sets: &[u32], weights: &[f64]) -> Self {
        let size = number_of(sets);
        let (mut pooled, mut sums) =
            (Self { size, entries: vec![0.0; size * (size + 1) / 2] }, vec![0.0; size]);
        for (a, &own) in sets.iter().enumerate() {
            let (own, later) = (own as usize, sets[a + 1..].iter().zip(&weights[a + 1..]));
            sums.fill(0.0);
            for (entry, (&set, weight)) in self.row(a)[1..].iter().zip(later) {
                sums[set as usize] += weight * entry;
            }
            sums[own] = 2.0 * sums[own] + weights[a] * self.row(a)[0];
            for (set, sum) in sums.iter().enumerate() {
                pooled.row_mut(own.min(set))[own.abs_diff(set)] += weights[a] * sum;
            }
        }
        pooled
    }

    /// Replaces the entries off the diagonal, which must not be negative, by twice their midranks.
    /// Those that differ only by rounding error tie.
    pub fn rank(&mut self, job: &Job) -> Result<()> {
        const TIED: f64 = 1e-12;
        Self::admit(self.size, 3.0, job)?;
        let places = (0..self.size).flat_map(|row| self.start(row) + 1..self.start(row + 1));
        let mut sorted = Vec::from_iter(places.map(|at| (self.entries[at].abs().to_bits(), at)));
        job.check()?;
        sorted.par_sort_unstable_by_key(|&(bits, _)| bits);
        let value = |own: &(u64, usize)| f64::from_bits(own.0);
        for run in runs_by(&sorted, |a, b| value(b) - value(a) <= TIED * value(b)) {
            let rank = (run.start + run.end + 1) as f64;
            sorted[run].iter().for_each(|&(_, at)| self.entries[at] = rank);
        }
        job.check()
    }

    /// The entries off the diagonal, as the lower triangle is listed column after column.
    pub fn into_triangle(mut self) -> Vec<f64> {
        for row in 0..self.size {
            let (start, end) = (self.start(row), self.start(row + 1));
            self.entries.copy_within(start + 1..end, start - row);
        }
        self.entries.truncate(self.entries.len() - self.size);
        self.entries
    }
}

fn number_of(sets: &[u32]) -> usize {
    sets.iter().max().map_or(0, |&last| last as usize + 1)
}
