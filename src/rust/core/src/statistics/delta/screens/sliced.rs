//! Any distance and many groups: a batch is run through 16-bit sums of subsets of the distances.
//!
//! Few of a row's columns share its group, so 16 bits hold their sum over a short stretch with
//! digits to spare. A lane in which a stretch overflows is left in doubt.

use crate::base::error::Result;
use crate::base::instructions::sliced::{Sliced, Slices, Tables, BITS, STRETCH, TABLE, WORD};
use crate::base::job::Job;
use crate::base::lanes::{Batch, Lanes, LANES};
use crate::contract::statistic::{Scratch, Screen};
use crate::data::distance::{triangle, Pairwise};
use crate::randomize::design::{Design, Stratum};
use crate::statistics::delta::weights::Weights;

const BYTES_PER_PAIR: f64 = 8.0;
/// With fewer objects the rows are too short to gain, and with more the tables leave the caches.
const OBJECTS: std::ops::RangeInclusive<usize> = 100..=2048;
/// The greatest share of a stratum that a group may have.
const LARGEST_SHARE: f64 = 0.125;
/// The sum of a stretch has room for this many standard deviations above its mean.
const HEADROOM: f64 = 5.0;
/// A margin above this part of delta's standard deviation leaves too many draws in doubt.
const WIDEST_MARGIN: f64 = 0.125;

pub(super) struct SlicedScreen {
    kernel: Sliced,
    /// The lower triangle, row after row. Zeros fill out the last word of each.
    tables: Vec<Tables>,
    /// The pair weight of each group, times the distance that a unit of the tables stands for.
    weights: [f64; 1 << BITS],
    /// The same, if all groups have one weight.
    common_weight: Option<f64>,
    margin: f64,
    pairs: f64,
    memory: f64,
}

/// The greatest chance that an object has of being in any one group.
fn largest_share(design: &Design) -> f64 {
    let share = |stratum: &Stratum| 1.0 - stratum.free() as f64 / stratum.objects.len() as f64;
    design.strata.iter().map(share).fold(0.0, f64::max)
}

fn words(columns: usize) -> usize {
    (columns + WORD - 1) / WORD
}

impl SlicedScreen {
    /// The kernel, if the design suits it and has too many groups for the 32-bit tables.
    pub fn kernel(pairwise: &Pairwise, design: &Design, job: &Job) -> Option<Sliced> {
        let bytes = BYTES_PER_PAIR * triangle(design.objects()) as f64 + pairwise.memory();
        job.instructions.sliced().filter(|_| {
            job.instructions.lookup(design.groups()).is_none()
                && design.groups() <= 1 << BITS
                && OBJECTS.contains(&design.objects())
                && largest_share(design) <= LARGEST_SHARE
                && 2.0 * bytes <= job.limits.memory
        })
    }

    /// `None` if there is no kernel, or if 16 bits would be too coarse for these distances.
    pub fn new(
        pairwise: &Pairwise,
        design: &Design,
        weights: &Weights,
        job: &Job,
    ) -> Result<Option<Self>> {
        let Some(kernel) = Self::kernel(pairwise, design, job) else { return Ok(None) };
        let objects = design.objects();
        let (room, spread) = survey(pairwise, objects, largest_share(design), job)?;
        let unit = (room / f64::from(u16::MAX)).max(1.0);
        let margin = super::margin(weights, pairwise.largest(), unit, objects);
        let squares = design.sizes.iter().enumerate();
        let squares = squares.map(|(k, &size)| weights.of_pair(k).powi(2) * triangle(size) as f64);
        if margin > WIDEST_MARGIN * spread * squares.sum::<f64>().sqrt() {
            return Ok(None);
        }
        let mut tables = Vec::with_capacity((0..objects).map(words).sum());
        let mut row = vec![0.0; words(objects) * WORD];
        for object in 1..objects {
            job.check()?;
            pairwise.row(object, 0, &mut row[..object]);
            tables.extend(row.chunks(WORD).take(words(object)).map(|word| tabulate(word, unit)));
        }
        let of_group = |group: usize| weights.of_pair(group.min(design.groups() - 1)) * unit;
        let (weights, pairs) = (std::array::from_fn(of_group), triangle(objects) as f64);
        Ok(Some(Self {
            kernel,
            tables,
            common_weight: Some(weights[0]).filter(|&first| weights == [first; 1 << BITS]),
            weights,
            margin,
            pairs,
            memory: BYTES_PER_PAIR * pairs + pairwise.memory(),
        }))
    }
}

/// The room that the sum of a stretch needs when it has a `share` of the columns, and the standard
/// deviation of the distances once each object's own effect is taken out.
fn survey(pairwise: &Pairwise, objects: usize, share: f64, job: &Job) -> Result<(f64, f64)> {
    let (mut row, mut totals) = (vec![0.0; objects], vec![0.0; objects]);
    let (mut room, mut all_squares) = (0.0_f64, 0.0);
    for object in 1..objects {
        job.check()?;
        let row = &mut row[..object];
        pairwise.row(object, 0, row);
        totals.iter_mut().zip(&*row).for_each(|(total, distance)| *total += distance);
        for stretch in row.chunks(STRETCH) {
            let (sum, squares) = stretch.iter().fold((0.0, 0.0), |(a, b), x| (a + x, b + x * x));
            room = room.max(share * sum + HEADROOM * (share * squares).sqrt());
            totals[object] += sum;
            all_squares += squares;
        }
    }
    let (count, total) = (objects as f64, totals.iter().sum::<f64>() / 2.0);
    let left = all_squares - totals.iter().map(|x| x * x).sum::<f64>() / (count - 2.0)
        + 2.0 * total * total / ((count - 1.0) * (count - 2.0));
    Ok((room, (left.max(0.0) / triangle(objects) as f64).sqrt()))
}

/// Each sum is rounded once, and stops at `u16::MAX`.
fn tabulate(distances: &[f64], unit: f64) -> Tables {
    std::array::from_fn(|table| {
        let mut sums = [0.5; 1 << TABLE];
        for column in 0..TABLE {
            let distance = distances[table * TABLE + column] / unit;
            (0..1 << column).for_each(|rest| sums[rest + (1 << column)] = sums[rest] + distance);
        }
        sums.map(|sum| sum as u16)
    })
}

#[inline(always)]
fn slice(columns: &Batch) -> Slices {
    let mut slices = [Lanes::all(0); BITS];
    for (bit, slice) in slices.iter_mut().enumerate() {
        for (column, labels) in columns.iter().enumerate() {
            for lane in 0..LANES {
                slice.0[lane] |= (u16::from(labels.0[lane]) >> bit & 1) << column;
            }
        }
    }
    slices
}

impl Screen for SlicedScreen {
    fn estimate(&self, batch: &Batch, _: &mut Scratch, job: &Job) -> Result<Lanes<f64>> {
        let (mut estimates, mut peaks) = (Lanes::all(0.0), Lanes::all(0));
        job.instructions.run(
            #[inline(always)]
            || {
                let mut columns = Vec::with_capacity(words(batch.len()));
                for word in batch.chunks(WORD) {
                    columns.push(slice(word));
                }
                let mut tables = &self.tables[..];
                for (object, labels) in batch.iter().enumerate() {
                    let row;
                    (row, tables) = tables.split_at(words(object));
                    let sums = self.kernel.sums(row, &columns, labels, &mut peaks);
                    let weights = match self.common_weight {
                        Some(weight) => Lanes::all(weight),
                        None => labels.map(|label| self.weights[usize::from(label) % (1 << BITS)]),
                    };
                    for lane in 0..LANES {
                        estimates.0[lane] += weights.0[lane] * f64::from(sums.0[lane] as i32);
                    }
                }
            },
        );
        for (estimate, peak) in estimates.0.iter_mut().zip(peaks.0) {
            if peak == u16::MAX {
                *estimate = f64::NAN;
            }
        }
        job.check().map(|()| estimates)
    }

    fn margin(&self) -> f64 {
        self.margin
    }

    fn work(&self) -> f64 {
        super::pairs::STEPS_PER_PAIR * self.pairs
    }

    fn memory(&self) -> f64 {
        self.memory
    }
}
