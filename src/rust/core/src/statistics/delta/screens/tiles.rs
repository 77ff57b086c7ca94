//! Any distance among few groups, with nothing but loads and additions of short vectors.
//!
//! The matrix is cut into tiles of a few rows. For each few columns of a tile, a table holds the sum
//! of every subset of them, for all those rows at once. The columns that an arrangement puts in one
//! group are then added by a single look-up.

use rayon::prelude::*;

use super::pairs::{BYTES_PER_PAIR, STEPS_PER_PAIR};
use crate::base::error::{Activity, Result};
use crate::base::instructions::{Instructions, Quad};
use crate::base::job::Job;
use crate::base::lanes::{Batch, Lanes, LANES};
use crate::contract::statistic::{Scratch, Screen};
use crate::data::distance::{triangle, Pairwise};
use crate::randomize::design::Design;
use crate::statistics::delta::weights::Weights;

const MOST_GROUPS: usize = 8;
const ROWS: usize = 16;
/// The columns that share a table. One more would take longer to tabulate than it saves.
const SHARED: usize = 5;
/// The tables that stay in the first-level cache together.
const TABLES: usize = 8;
/// The columns whose distances are added up in 32 bits.
const STRETCH: usize = 12 * TABLES * SHARED;

/// A number for each row of a tile.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
struct Column([Quad; ROWS / 4]);

impl Column {
    #[inline(always)]
    fn combined(mut self, other: &Self, combine: impl Fn(Quad, Quad) -> Quad) -> Self {
        self.0.iter_mut().zip(other.0).for_each(|(own, other)| *own = combine(*own, other));
        self
    }

    #[inline(always)]
    fn row(&mut self, row: usize) -> &mut u32 {
        &mut self.0[row % ROWS / 4].0[row % 4]
    }
}

type Table = [Column; 1 << SHARED];

pub(super) struct TileScreen {
    /// The lower triangle, tile after tile and column after column. Zeros fill out each tile.
    narrow: Vec<Column>,
    /// The pair weight of each group, times the distance that a narrow unit stands for.
    weights: Vec<f64>,
    margin: f64,
    pairs: f64,
    memory: f64,
}

/// The columns of the tile whose rows begin at `first`.
fn width(first: usize, objects: usize) -> usize {
    ((first + ROWS).min(objects) + SHARED - 2) / SHARED * SHARED
}

impl TileScreen {
    /// Wider vectors have a faster kernel. This one's work grows with the groups, and that one's
    /// hardly does.
    pub fn suits(design: &Design, job: &Job) -> bool {
        job.instructions == Instructions::PORTABLE && design.groups() <= MOST_GROUPS
    }

    pub fn new(pairwise: &Pairwise, design: &Design, weights: &Weights, job: &Job) -> Result<Self> {
        let (objects, largest) = (design.objects(), pairwise.largest());
        let unit = (largest / (u32::MAX as usize / STRETCH - 1) as f64).max(1.0);
        let firsts = (0..objects).step_by(ROWS);
        let columns = firsts.clone().map(|first| width(first, objects)).sum();
        let mut narrow: Vec<Column> = job.limits.zeros(Activity::Distances, columns)?;
        let (mut tiles, mut rest) = (Vec::new(), &mut narrow[..]);
        for first in firsts {
            let tile;
            (tile, rest) = rest.split_at_mut(width(first, objects));
            tiles.push((first, tile));
        }
        job.begin(triangle(objects) as u64);
        tiles.into_par_iter().with_max_len(1).try_for_each(|(first, tile)| {
            let mut distances = [0.0; STRETCH];
            for (start, columns) in (0..).step_by(STRETCH).zip(tile.chunks_mut(STRETCH)) {
                for object in first.max(start + 1)..objects.min(first + ROWS) {
                    let distances = &mut distances[..STRETCH.min(object - start)];
                    pairwise.row(object, start, distances);
                    for (column, distance) in columns.iter_mut().zip(&*distances) {
                        *column.row(object - first) = (distance * unit.recip() + 0.5) as u32;
                    }
                    job.advance(distances.len() as u64)?;
                }
            }
            Ok(())
        })?;
        let (terms, pairs) = (objects * (objects / STRETCH + 1), triangle(objects) as f64);
        Ok(Self {
            narrow,
            weights: (0..design.groups()).map(|group| weights.of_pair(group) * unit).collect(),
            margin: super::margin(weights, largest, unit, terms),
            pairs,
            memory: BYTES_PER_PAIR * pairs + pairwise.memory(),
        })
    }

    /// Adds each row's weighted sum over its own group. The `sums` of the last group are what the
    /// others leave of the `total`.
    fn add_own_groups(
        &self,
        rows: &Batch,
        total: Column,
        sums: &mut [[Column; LANES]],
        estimates: &mut Lanes<f64>,
    ) {
        let (others, last) = sums.split_at_mut(self.weights.len() - 1);
        for (lane, left) in last[0].iter_mut().enumerate() {
            *left = others.iter().fold(total, |left, own| left.combined(&own[lane], Quad::minus));
        }
        for (row, labels) in rows.iter().enumerate() {
            for (lane, (estimate, &group)) in estimates.0.iter_mut().zip(&labels.0).enumerate() {
                let sum = *sums[usize::from(group)][lane].row(row);
                *estimate += self.weights[usize::from(group)] * f64::from(sum);
            }
        }
    }

    /// For each few columns and each group but the last, the subset of them that is in that group.
    /// Those of the tables that are used together are adjacent.
    fn subsets(&self, batch: &Batch) -> Vec<[Lanes<u8>; TABLES]> {
        let groups = self.weights.len() - 1;
        let panels = (batch.len() + TABLES * SHARED - 1) / (TABLES * SHARED);
        let mut subsets = vec![[Lanes::all(0); TABLES]; panels * groups];
        for (table, columns) in batch.chunks(SHARED).enumerate() {
            for (group, own) in (0..).zip(&mut subsets[table / TABLES * groups..][..groups]) {
                let mut subset = Lanes::all(0_u8);
                for labels in columns.iter().rev() {
                    for lane in 0..LANES {
                        subset.0[lane] = 2 * subset.0[lane] + u8::from(labels.0[lane] == group);
                    }
                }
                own[table % TABLES] = subset;
            }
        }
        subsets
    }
}

#[inline(always)]
fn tabulate(columns: &[Column], table: &mut Table) {
    for (place, column) in columns[..SHARED].iter().copied().enumerate() {
        for subset in 0..1 << place {
            table[(1 << place) + subset] = table[subset].combined(&column, Quad::plus);
        }
    }
}

/// Adds to the `sums` of each lane its own subset from each of the `tables`.
#[inline(always)]
fn look_up(tables: &[Table], subsets: &[Lanes<u8>; TABLES], sums: &mut [Column; LANES]) {
    for (lane, to) in sums.iter_mut().enumerate() {
        let mut sum = *to;
        for (table, subset) in tables.iter().zip(subsets) {
            sum = sum.combined(&table[usize::from(subset.0[lane]) % table.len()], Quad::plus);
        }
        *to = sum;
    }
}

impl Screen for TileScreen {
    fn estimate(&self, batch: &Batch, _: &mut Scratch, job: &Job) -> Result<Lanes<f64>> {
        let (last, mut rest) = (self.weights.len() - 1, &self.narrow[..]);
        let mut tables = [[Column::default(); 1 << SHARED]; TABLES];
        let mut sums = vec![[Column::default(); LANES]; last + 1];
        let (subsets, mut estimates) = (self.subsets(batch), Lanes::all(0.0));
        for (first, rows) in (0..).step_by(ROWS).zip(batch.chunks(ROWS)) {
            let tile;
            (tile, rest) = rest.split_at(width(first, batch.len()));
            let mut subsets = subsets.chunks(last);
            for stretch in tile.chunks(STRETCH) {
                let mut total = Column::default();
                sums[..last].fill([total; LANES]);
                for (panel, subsets) in stretch.chunks(TABLES * SHARED).zip(&mut subsets) {
                    for (columns, table) in panel.chunks_exact(SHARED).zip(&mut tables) {
                        tabulate(columns, table);
                        total = total.combined(&table[table.len() - 1], Quad::plus);
                    }
                    for (subsets, sums) in subsets.iter().zip(&mut sums) {
                        // A constant number of tables lets their loop be unrolled.
                        match panel.len() / SHARED {
                            TABLES => look_up(&tables, subsets, sums),
                            fewer => look_up(&tables[..fewer], subsets, sums),
                        }
                    }
                }
                self.add_own_groups(rows, total, &mut sums, &mut estimates);
            }
            job.check()?;
        }
        Ok(estimates)
    }

    fn margin(&self) -> f64 {
        self.margin
    }

    fn work(&self) -> f64 {
        STEPS_PER_PAIR * self.pairs
    }

    fn memory(&self) -> f64 {
        self.memory
    }
}
