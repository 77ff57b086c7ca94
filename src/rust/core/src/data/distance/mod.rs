//! The distance between two objects, as a whole number with a known bound on its error.
//!
//! Sums of whole numbers do not depend on their order, so every algorithm sees the same statistic.

mod centres;
mod lengths;
mod measures;
mod pairwise;
mod points;

pub use centres::{Centre, Ordination};
pub use measures::{Dissimilarities, Distance};
pub(crate) use pairwise::{triangle, Pairwise};
pub(crate) use points::{Points, Response};

use std::borrow::Cow;

use crate::base::error::{Activity, Error, Result};
use crate::base::flaw::Flaw;
use crate::base::job::Job;
use crate::data::packed::Packed;
use lengths::{norm, Lengths};

/// The distance between two objects: their Minkowski distance of order `p`, cut off at `truncate`
/// and raised to the power `v`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Metric {
    /// Positive.
    pub v: f64,
    /// At least 1, and may be infinite.
    pub p: f64,
    /// Positive, and may be infinite.
    pub truncate: f64,
}

impl Metric {
    /// Euclidean distance raised to the power `v`.
    pub fn euclidean(v: f64) -> Self {
        Self { v, p: 2.0, truncate: f64::INFINITY }
    }

    fn check(&self) -> Result<()> {
        let valid = self.v > 0.0 && self.v.is_finite() && self.p >= 1.0 && self.truncate > 0.0;
        valid.then_some(()).ok_or(Error::Input(Flaw::BadMetric))
    }
}

/// How whole distances relate to the data: each is `scale` times a length to the power `v`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Precision {
    v: f64,
    /// The data's units in one unit of length.
    unit: f64,
    scale: f64,
    /// How far the error of the data can move a length.
    error: f64,
    /// No length is shorter, unless it is 0.
    shortest: f64,
    /// The relative error of the arithmetic.
    rounding: f64,
}

impl Precision {
    fn of_whole_lengths(v: f64, unit: f64, error: f64) -> Self {
        Self { v, unit, scale: 1.0, error, shortest: 0.0, rounding: 0.0 }
    }

    /// Converts an average of whole distances.
    pub fn in_data_units(&self, whole: f64) -> f64 {
        let (powered, factor) = (whole / self.scale, self.unit.powf(self.v));
        if factor.is_normal() {
            powered * factor
        } else {
            (powered.powf(self.v.recip()) * self.unit).powf(self.v)
        }
    }

    /// How far apart two weighted averages of distances near `whole` can be, if equal in truth.
    ///
    /// For v >= 1 the v-th root of such an average is a norm of the lengths, so it moves no more
    /// than they do. For v < 1 the shortest length is the most sensitive.
    pub fn tie_window(&self, whole: f64) -> f64 {
        let Self { v, error, .. } = *self;
        let drift = if error == 0.0 {
            0.0
        } else if v >= 1.0 {
            v * error * ((whole / self.scale).powf(v.recip()) + 2.0 * error).powf(v - 1.0)
        } else {
            (v * error * self.shortest.powf(v - 1.0)).min(error.powf(v))
        };
        let truncation = f64::from(self.scale > 1.0);
        2.0 * (drift.min(f64::MAX) * self.scale + self.rounding * whole + truncation)
    }
}

/// The structure of the distances, which decides how their sums are found.
pub(crate) enum Geometry<'a> {
    /// One response with v = 1. The objects are in increasing order.
    Line(Vec<i64>),
    /// Squared Euclidean distances.
    Squares(Points),
    /// Anything else.
    Pairwise(Pairwise<'a>),
}

pub(crate) struct Distances<'a> {
    pub geometry: Geometry<'a>,
    pub precision: Precision,
}

impl<'a> Distances<'a> {
    /// Sorts the objects, which lie in the given `strata`, and also gives their new order. `admit`
    /// may refuse distances that must be handled pair by pair, before any is computed.
    pub fn of_responses(
        responses: &[Response],
        metric: &Metric,
        strata: &[u32],
        admit: impl FnOnce() -> Result<()>,
        job: &Job,
    ) -> Result<(Self, Vec<u32>)> {
        metric.check()?;
        let objects = strata.len();
        // Sums of squares over all pairs must stay within 120 bits.
        let room = 2_f64.powi(60) / objects as f64 / (responses.len() as f64).sqrt();
        let mut points =
            Points::new(responses, objects, if metric.v == 2.0 { room } else { f64::INFINITY });
        job.check()?;
        let order = points.sort(strata);

        let plain = metric.truncate.is_infinite() && points.periods.iter().all(Option::is_none);
        let single = points.dimensions() == 1;
        let error = 2.0 * norm(points.errors.iter().copied(), 2.0);
        let precision = Precision::of_whole_lengths(metric.v, points.unit, error);
        // With only two distinct values, all powers of the distance give the same test.
        let binary = single && points.is_exact() && points.coordinates.iter().all(|&x| x <= 1);
        let distances = if plain && single && metric.v == 1.0 && !binary {
            Self { geometry: Geometry::Line(points.coordinates.into_iter().collect()), precision }
        } else if plain && (binary || metric.v == 2.0 && (single || metric.p == 2.0)) {
            Self { geometry: Geometry::Squares(points), precision }
        } else {
            admit()?;
            Self::pairwise(Lengths::minkowski(&points, metric.p), objects, metric, job)?
        };
        Ok((distances, order))
    }

    /// The distances of a `source`. If they are worked out, the objects are first sorted, and their
    /// order is also given.
    pub fn of_source(
        source: Dissimilarities<'a>,
        metric: &Metric,
        strata: &[u32],
        job: &Job,
    ) -> Result<(Self, Vec<u32>)> {
        metric.check()?;
        let order = source.order(strata)?;
        let Dissimilarities::Given { triangle, size, rows } = source else {
            Packed::admit(order.len(), 1.5, job)?;
            let (matrix, unit) = source.matrix_of(&order, job)?;
            return Ok((Self::of_matrix(matrix, unit, metric, job)?, order));
        };
        if triangle.len() != pairwise::triangle(size)
            || rows.iter().any(|&row| row as usize >= size)
        {
            return Err(Error::Input(Flaw::UnequalLengths));
        }
        let lengths = Lengths::given(Cow::Borrowed(triangle), size, rows.to_vec());
        Ok((Self::pairwise(lengths, rows.len(), metric, job)?, order))
    }

    /// The entries of a `matrix`, which are multiples of a `unit`.
    pub fn of_matrix(matrix: Packed, unit: f64, metric: &Metric, job: &Job) -> Result<Self> {
        let (size, triangle) = (matrix.size, measures::in_data_units(matrix, unit));
        let lengths = Lengths::given(Cow::Owned(triangle), size, (0..size as u32).collect());
        Self::pairwise(lengths, size, metric, job)
    }

    /// The mean distance between the members of each two `sets`, in the data's units, as a lower
    /// triangle that is listed column after column.
    pub fn means_between(&self, sets: &[&[u32]], job: &Job) -> Result<Vec<f64>> {
        job.limits.check_memory(Activity::Distances, 16.0 * triangle(sets.len()) as f64)?;
        let within = job.map(sets.len(), |set| self.within_long(sets[set], job))?;
        let column = |a: usize| {
            let mean = |b: usize| {
                let both = self.within_long(&[sets[a], sets[b]].concat(), job)?;
                let pairs = sets[a].len() as f64 * sets[b].len() as f64;
                Ok(self.precision.in_data_units((both - within[a] - within[b]) as f64 / pairs))
            };
            (a + 1..sets.len()).map(mean).collect::<Result<Vec<f64>>>()
        };
        Ok(job.map(sets.len(), column)?.concat())
    }

    fn pairwise(lengths: Lengths<'a>, objects: usize, metric: &Metric, job: &Job) -> Result<Self> {
        let (pairwise, precision) = Pairwise::new(lengths, objects, metric, job)?;
        Ok(Self { geometry: Geometry::Pairwise(pairwise), precision })
    }

    /// The distance between two different objects.
    pub fn between(&self, a: usize, b: usize) -> i128 {
        match &self.geometry {
            Geometry::Line(values) => (values[a] - values[b]).abs().into(),
            Geometry::Squares(points) => points
                .point(a)
                .iter()
                .zip(points.point(b))
                .map(|(a, b)| i128::from(a - b).pow(2))
                .sum(),
            Geometry::Pairwise(pairwise) => pairwise.sum_to(a, &[b as u32]),
        }
    }

    /// Writes the distances from `object` to the objects before it.
    pub fn row(&self, object: usize, distances: &mut [f64]) {
        match &self.geometry {
            Geometry::Pairwise(pairwise) => pairwise.row(object, 0, distances),
            _ => distances
                .iter_mut()
                .enumerate()
                .for_each(|(other, to)| *to = self.between(object, other) as f64),
        }
    }

    /// The sum of the distances over all pairs of `members`.
    #[inline]
    pub fn within(&self, members: &[u32], buffer: &mut Vec<u32>) -> i128 {
        let count = members.len() as i64;
        match &self.geometry {
            Geometry::Line(values) => {
                buffer.clear();
                buffer.extend_from_slice(members);
                buffer.sort_unstable();
                // The k-th smallest of n values exceeds k - 1 others and falls short of n - k.
                let balance = (1 - count..).step_by(2).map(i128::from);
                buffer
                    .iter()
                    .zip(balance)
                    .map(|(&at, times)| times * i128::from(values[at as usize]))
                    .sum()
            }
            Geometry::Squares(points) => {
                let along = |column: usize| {
                    let values =
                        members.iter().map(|&at| i128::from(points.point(at as usize)[column]));
                    let (sum, squares) =
                        values.fold((0, 0), |(sum, squares), x| (sum + x, squares + x * x));
                    i128::from(count) * squares - sum * sum
                };
                (0..points.dimensions()).map(along).sum()
            }
            Geometry::Pairwise(pairwise) => (1..members.len())
                .map(|at| pairwise.sum_to(members[at] as usize, &members[..at]))
                .sum(),
        }
    }

    /// The same as `within`, but shared among the threads and open to a stop if it takes long.
    pub fn within_long(&self, members: &[u32], job: &Job) -> Result<i128> {
        const MANY: usize = 500;
        match &self.geometry {
            Geometry::Pairwise(pairwise) if members.len() > MANY => {
                let row = |at: usize| Ok(pairwise.sum_to(members[at] as usize, &members[..at]));
                Ok(job.map(members.len(), row)?.into_iter().sum())
            }
            _ => job.check().map(|()| self.within(members, &mut Vec::new())),
        }
    }

    /// The steps that `within` takes for so many members.
    pub fn within_work(&self, members: usize) -> f64 {
        let members = members as f64;
        4.0 + match &self.geometry {
            Geometry::Line(_) => members * (2.0 + members.max(1.0).log2()),
            Geometry::Squares(points) => 1.5 * members * points.dimensions() as f64,
            Geometry::Pairwise(pairwise) => members * (4.0 + members / 2.0 * pairwise.work()),
        }
    }

    /// For each of the `objects`, the sum of its distances to all the others.
    pub fn row_totals(&self, objects: usize, job: &Job) -> Result<Vec<i128>> {
        match &self.geometry {
            Geometry::Line(values) => {
                let (total, mut below) = (values.iter().copied().map(i128::from).sum::<i128>(), 0);
                let row = |(at, &value): (usize, &i64)| {
                    let row =
                        (2 * at as i128 - objects as i128) * i128::from(value) + total - 2 * below;
                    below += i128::from(value);
                    row
                };
                Ok(values.iter().enumerate().map(row).collect())
            }
            Geometry::Squares(points) => {
                let mut rows = vec![0; objects];
                for column in points.coordinates.columns() {
                    let values = || column.iter().copied().map(i128::from);
                    let (sum, squares) =
                        (values().sum::<i128>(), values().map(|x| x * x).sum::<i128>());
                    for (row, x) in rows.iter_mut().zip(values()) {
                        *row += objects as i128 * x * x - 2 * x * sum + squares;
                    }
                }
                Ok(rows)
            }
            Geometry::Pairwise(pairwise) => {
                let all: Vec<u32> = (0..objects as u32).collect();
                job.map(objects, |at| {
                    Ok(pairwise.sum_to(at, &all[..at]) + pairwise.sum_to(at, &all[at + 1..]))
                })
            }
        }
    }

    /// No distance is greater.
    pub fn largest(&self) -> f64 {
        match &self.geometry {
            Geometry::Line(values) => values[values.len() - 1] as f64,
            Geometry::Squares(points) => {
                let span = |column: ndarray::ArrayView1<i64>| {
                    column.iter().fold(0, |a, &b| b.max(a)) as f64
                };
                points.coordinates.columns().into_iter().map(|column| span(column).powi(2)).sum()
            }
            Geometry::Pairwise(pairwise) => pairwise.largest(),
        }
    }
}
