//! Distances with no structure to exploit, which must be handled pair by pair.

use rayon::prelude::*;

use super::lengths::Lengths;
use super::{Metric, Precision};
use crate::base::doubles::{own_rounding, LARGEST_WHOLE};
use crate::base::error::{Activity, Result};
use crate::base::job::Job;

/// Distances that are not whole are scaled so that the largest is 2^80, and truncated.
const LIMB: f64 = (1_u64 << 40) as f64;
/// The triangle is stored if it is this small, or if it would be slow to compute again.
const SMALL_TRIANGLE_BYTES: f64 = 1.5e8;
const SLOW_LENGTH: f64 = 6.0;
/// Distances are computed this many at a time.
const STRETCH: usize = 32;

pub(crate) struct Pairwise<'a> {
    lengths: Lengths<'a>,
    power: Power,
    /// The lower triangle, row after row.
    stored: Option<Vec<f64>>,
}

/// Turns lengths into scaled distances.
#[derive(Clone, Copy)]
struct Power {
    v: f64,
    /// Lengths up to this are rounding error.
    floor: f64,
    /// Longer lengths are cut to this.
    ceiling: f64,
    /// Whether the distances are whole as they stand.
    whole: bool,
}

impl Power {
    #[inline]
    fn apply(self, lengths: &mut [f64]) {
        let (per_length, scale) = if self.whole { (1.0, 1.0) } else { (self.ceiling, LIMB * LIMB) };
        let cut = |x: f64| if x > self.floor { x.min(self.ceiling) / per_length } else { 0.0 };
        let each = lengths.iter_mut();
        if self.v == 1.0 {
            each.for_each(|x| *x = cut(*x) * scale);
        } else if self.v == 2.0 {
            each.for_each(|x| *x = cut(*x) * cut(*x) * scale);
        } else if self.whole {
            each.for_each(|x| *x = (cut(*x) as u64).pow(self.v as u32) as f64);
        } else {
            each.for_each(|x| *x = cut(*x).powf(self.v) * scale);
        }
    }
}

impl<'a> Pairwise<'a> {
    pub fn new(
        lengths: Lengths<'a>,
        objects: usize,
        metric: &Metric,
        job: &Job,
    ) -> Result<(Self, Precision)> {
        let pairs = objects * (objects - 1) / 2;
        job.limits.check_work(Activity::Distances, pairs as f64 * lengths.work())?;
        let bytes = 8.0 * pairs as f64;
        let store = (bytes <= SMALL_TRIANGLE_BYTES || lengths.work() > SLOW_LENGTH)
            && 2.0 * bytes <= job.limits.memory;
        let mut stored = store.then(|| job.limits.zeros(Activity::Distances, pairs)).transpose()?;
        let floor = lengths.error();
        let (shortest, longest) = measure(&lengths, objects, stored.as_deref_mut(), job)?;

        let cut = metric.truncate / lengths.unit();
        let cut = if (cut - cut.round()).abs() <= own_rounding(cut) { cut.round() } else { cut };
        let ceiling = longest.min(cut).max(f64::MIN_POSITIVE);
        let v = metric.v;
        let whole = lengths.are_whole()
            && (v.fract() == 0.0 && ceiling.fract() == 0.0)
            && ceiling.powf(v) < LARGEST_WHOLE;
        let power = Power { v, floor, ceiling, whole };
        if let Some(stored) = &mut stored {
            stored
                .par_chunks_mut(1 << 14)
                .try_for_each(|part| job.check().map(|()| power.apply(part)))?;
        }
        let precision = if whole {
            Precision::of_whole_lengths(v, lengths.unit(), 0.0)
        } else {
            Precision {
                v,
                unit: lengths.unit() * ceiling,
                scale: LIMB * LIMB,
                error: if shortest - floor > ceiling { 0.0 } else { floor / ceiling },
                shortest: (shortest - floor) / ceiling,
                rounding: (2.0 + v * (4.0 + lengths.terms() as f64 / 2.0)) * f64::EPSILON,
            }
        };
        Ok((Self { lengths, power, stored }, precision))
    }

    /// Writes the scaled distances from `object` to the objects from `first` on, all before it.
    pub fn row(&self, object: usize, first: usize, distances: &mut [f64]) {
        match &self.stored {
            Some(stored) => {
                distances.copy_from_slice(&stored[triangle(object) + first..][..distances.len()])
            }
            None => {
                self.lengths.fill(object, first.., distances);
                self.power.apply(distances);
            }
        }
    }

    /// The sum of the distances from `object` to `others`, which must not hold it.
    pub fn sum_to(&self, object: usize, others: &[u32]) -> i128 {
        let indices = |others| <[u32]>::iter(others).map(|&other| other as usize);
        if let Some(stored) = &self.stored {
            return whole_sum(
                indices(others).map(|b| stored[triangle(b.max(object)) + b.min(object)]),
            );
        }
        let mut buffer = [0.0; STRETCH];
        let stretch = |others| {
            let distances = &mut buffer[..<[u32]>::len(others)];
            self.lengths.fill(object, indices(others), distances);
            self.power.apply(distances);
            whole_sum(distances.iter().copied())
        };
        others.chunks(STRETCH).map(stretch).sum()
    }

    /// No scaled distance is greater.
    pub fn largest(&self) -> f64 {
        let mut largest = [self.power.ceiling];
        Power { floor: 0.0, ..self.power }.apply(&mut largest);
        largest[0]
    }

    /// The steps that it takes to fetch one distance.
    pub fn work(&self) -> f64 {
        if self.stored.is_some() {
            1.5
        } else {
            1.0 + self.lengths.work()
        }
    }

    /// The bytes held.
    pub fn memory(&self) -> f64 {
        self.stored.as_ref().map_or(0.0, |stored| 8.0 * stored.len() as f64)
    }
}

/// The number of pairs among `objects`, which is also where that row of a triangle starts.
#[inline]
pub(crate) fn triangle(objects: usize) -> usize {
    objects * objects.saturating_sub(1) / 2
}

/// The sum of the whole parts of up to 2^20 scaled distances. Being exact, it has no order.
#[inline]
fn whole_sum(distances: impl Iterator<Item = f64>) -> i128 {
    let (mut high, mut low) = (0_i64, 0_i64);
    for distance in distances {
        let limbs = (distance / LIMB) as i64;
        high += limbs;
        low += (distance - limbs as f64 * LIMB) as i64;
    }
    i128::from(high) * LIMB as i128 + i128::from(low)
}

/// The shortest length that is more than rounding error, and the longest. Fills `stored`.
fn measure(
    lengths: &Lengths,
    objects: usize,
    mut stored: Option<&mut [f64]>,
    job: &Job,
) -> Result<(f64, f64)> {
    let mut next_row = |object: usize| {
        let (row, rest) = stored.take()?.split_at_mut(object);
        stored = Some(rest);
        Some(row)
    };
    let rows: Vec<Option<&mut [f64]>> = (0..objects).map(&mut next_row).collect();
    let floor = lengths.error();
    let widen = |a: (f64, f64), b: (f64, f64)| {
        (if b.0 < a.0 { b.0 } else { a.0 }, if b.1 > a.1 { b.1 } else { a.1 })
    };
    let none = (f64::INFINITY, 0.0);
    job.begin(triangle(objects) as u64);
    let measure_row = |buffer: &mut Vec<f64>, (object, row): (usize, Option<&mut [f64]>)| {
        let row = row.unwrap_or_else(|| {
            buffer.resize(object, 0.0);
            buffer
        });
        lengths.fill(object, 0.., row);
        let each = row.iter().map(|&x| (if x > floor { x } else { f64::INFINITY }, x));
        job.advance(object as u64).map(|()| each.fold(none, widen))
    };
    let rows = rows.into_par_iter().enumerate().with_max_len(64);
    rows.map_init(Vec::new, measure_row).try_reduce(|| none, |a, b| Ok(widen(a, b)))
}
