//! The distances that ecologists use, and the whole matrix of any distance.

use std::cmp::Ordering;

use ndarray::ArrayView2;

use super::triangle;
use crate::base::checks::{check_finite, check_shape};
use crate::base::error::{Activity, Error, Result};
use crate::base::flaw::Flaw;
use crate::base::job::Job;
use crate::data::grid::{as_multiples, binary_unit};
use crate::data::packed::{Packed, BAND};

/// A distance between two rows of responses. The last three are for abundances, of which none may
/// be negative and each row needs some.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Distance {
    /// The root of the sum of the squared differences.
    Euclidean,
    /// The sum of the absolute differences.
    Manhattan,
    /// Bray and Curtis's: that sum over the total of both rows.
    Bray,
    /// The share of the responses present in either row that are present in only one.
    Jaccard,
    /// The Euclidean distance between the roots of each row's shares.
    Hellinger,
}

/// Where the distances between some objects come from.
#[derive(Clone, Copy, Debug)]
pub enum Dissimilarities<'a> {
    /// They are to be worked out.
    Measured {
        /// A row for each object and a column for each response.
        values: ArrayView2<'a, f64>,
        /// How to compare two rows.
        distance: Distance,
    },
    /// They are known, and must be finite and not negative.
    Given {
        /// The lower triangle of a symmetric matrix, column after column.
        triangle: &'a [f64],
        /// The number of rows of that matrix.
        size: usize,
        /// The row of each object.
        rows: &'a [u32],
    },
}

/// Objects as points, with their coordinates in multiples of a `unit`.
pub(crate) struct Profiles {
    pub rows: Vec<Vec<f64>>,
    pub unit: f64,
}

impl Dissimilarities<'_> {
    pub(crate) fn objects(&self) -> usize {
        match self {
            Self::Measured { values, .. } => values.nrows(),
            Self::Given { rows, .. } => rows.len(),
        }
    }

    /// An order of the objects that does not depend on that of their rows, if they have responses.
    pub(crate) fn compare(&self, a: u32, b: u32) -> Ordering {
        let Self::Measured { values, .. } = self else { return Ordering::Equal };
        let row = |at: u32| values.row(at as usize);
        row(a).iter().partial_cmp(row(b)).unwrap_or(Ordering::Equal)
    }

    /// The objects in that order, and otherwise in the order of their `strata`.
    pub(crate) fn order(&self, strata: &[u32]) -> Result<Vec<u32>> {
        check_shape(self.objects(), strata.len())?;
        let mut order = Vec::from_iter(0..strata.len() as u32);
        if let Self::Measured { values, .. } = self {
            check_finite(values.iter())?;
            order.sort_by(|&a, &b| {
                self.compare(a, b).then(strata[a as usize].cmp(&strata[b as usize]))
            });
        }
        Ok(order)
    }

    /// The objects as points between which these are the Euclidean distances, if those are at hand.
    pub(crate) fn points(&self) -> Result<Option<Profiles>> {
        match *self {
            Self::Measured {
                values,
                distance: distance @ (Distance::Euclidean | Distance::Hellinger),
            } => distance.profiles(values).map(Some),
            _ => Ok(None),
        }
    }

    /// The distances between all the objects, and their unit.
    pub(crate) fn matrix(&self, job: &Job) -> Result<(Packed, f64)> {
        self.matrix_of(&Vec::from_iter(0..self.objects() as u32), job)
    }

    /// The same with the objects in this `order`.
    pub(crate) fn matrix_of(&self, order: &[u32], job: &Job) -> Result<(Packed, f64)> {
        match *self {
            Self::Measured { values, distance } => {
                let steps = 0.1 * triangle(order.len()) as f64 * values.ncols() as f64;
                job.limits.check_work(Activity::Distances, steps)?;
                let Profiles { rows, unit } = distance.profiles(values)?;
                let rows = Vec::from_iter(order.iter().map(|&at| &rows[at as usize][..]));
                Ok((distance.between(&rows, job)?, unit))
            }
            Self::Given { triangle: given, size, rows } => {
                check_shape(given.len(), triangle(size))?;
                check_shape(rows.iter().filter(|&&row| row as usize >= size).count(), 0)?;
                let rows = Vec::from_iter(order.iter().map(|&at| rows[at as usize] as usize));
                let (mut matrix, unit) = (Packed::zeros(rows.len(), job)?, binary_unit(given));
                matrix.update(job, |a, b, _| {
                    match (rows[a].min(rows[b]), rows[a].abs_diff(rows[b])) {
                        (_, 0) => 0.0,
                        (first, gap) => given[first * (2 * size - first - 1) / 2 + gap - 1] / unit,
                    }
                })?;
                Ok((matrix, unit))
            }
        }
    }

    /// Gower's matrix: the products of the objects as points about their centroid, and the unit of
    /// those points. If the distances are not Euclidean, some of their coordinates are imaginary.
    pub(crate) fn products(&self, job: &Job) -> Result<(Packed, f64)> {
        let (mut matrix, unit) = self.matrix(job)?;
        matrix.update(job, |_, _, distance| -0.5 * distance * distance)?;
        matrix.centre(&vec![0; matrix.size], job)?;
        Ok((matrix, unit))
    }

    /// The distances, as the lower triangle of their matrix is listed column after column.
    pub fn triangle(&self, job: &Job) -> Result<Vec<f64>> {
        let (matrix, unit) = self.matrix(job)?;
        Ok(in_data_units(matrix, unit))
    }
}

pub(crate) fn in_data_units(matrix: Packed, unit: f64) -> Vec<f64> {
    let mut triangle = matrix.into_triangle();
    if unit != 1.0 {
        triangle.iter_mut().for_each(|distance| *distance *= unit);
    }
    triangle
}

impl Distance {
    /// Decimals are made whole, so that distances which tie on paper do so here.
    fn profiles(self, values: ArrayView2<f64>) -> Result<Profiles> {
        check_finite(values.iter())?;
        if values.is_empty() {
            return Err(Error::Input(Flaw::NoData));
        }
        let (values, width) = (values.iter().copied().collect(), values.ncols());
        let (values, unit) = as_multiples(values);
        let mut rows = Vec::from_iter(values.chunks(width).map(<[f64]>::to_vec));
        if matches!(self, Self::Euclidean | Self::Manhattan) {
            return Ok(Profiles { rows, unit });
        }
        for row in &mut rows {
            let total: f64 = row.iter().sum();
            if total == 0.0 || row.iter().any(|&value| value < 0.0) {
                return Err(Error::Input(Flaw::NotAbundances));
            }
            match self {
                Self::Jaccard => row.iter_mut().for_each(|x| *x = f64::from(*x > 0.0)),
                Self::Hellinger => row.iter_mut().for_each(|x| *x = (*x / total).sqrt()),
                _ => {}
            }
        }
        Ok(Profiles { rows, unit: 1.0 })
    }

    fn between(self, rows: &[&[f64]], job: &Job) -> Result<Packed> {
        let mut matrix = Packed::zeros(rows.len(), job)?;
        let totals = Vec::from_iter(rows.iter().map(|row| row.iter().sum::<f64>()));
        let side_by_side = |band: usize| {
            let mut responses = vec![[0.0; BAND]; rows[0].len()];
            for (at, row) in rows[band * BAND..].iter().take(BAND).enumerate() {
                responses.iter_mut().zip(*row).for_each(|(to, &value)| to[at] = value);
            }
            Ok(responses)
        };
        let bands = job.map((rows.len() + BAND - 1) / BAND, side_by_side)?;
        let finish = |sum: f64, a: usize, b: usize| match self {
            Self::Euclidean | Self::Hellinger => sum.sqrt(),
            Self::Manhattan => sum,
            Self::Bray => sum / (totals[a] + totals[b]),
            Self::Jaccard => 2.0 * sum / (totals[a] + totals[b] + sum),
        };
        matrix.update_bands(job, &|first, own| {
            for (start, others) in (first..).step_by(BAND).zip(&bands[first / BAND..]) {
                let both = (&bands[first / BAND][..], &others[..]);
                let sums = job.instructions.run(
                    #[inline(always)]
                    || match self {
                        Self::Euclidean | Self::Hellinger => add_up(both, |gap| gap * gap),
                        Self::Manhattan | Self::Bray | Self::Jaccard => add_up(both, f64::abs),
                    },
                );
                for ((a, row), sums) in (first..).zip(own.iter_mut()).zip(sums) {
                    for b in start.max(a)..rows.len().min(start + BAND) {
                        row[b - a] = finish(sums[b - start], a, b);
                    }
                }
            }
        })?;
        Ok(matrix)
    }
}

/// For each object of one band and each of another, the sum of the `term` of their differences.
/// Every sum is taken in the order of the responses, so it is the same with any instructions.
#[inline(always)]
fn add_up(
    (own, others): (&[[f64; BAND]], &[[f64; BAND]]),
    term: impl Fn(f64) -> f64,
) -> [[f64; BAND]; BAND] {
    let mut sums = [[0.0; BAND]; BAND];
    for first in (0..BAND).step_by(2) {
        let (mut a, mut b) = ([0.0; BAND], [0.0; BAND]);
        for (own, others) in own.iter().zip(others) {
            for lane in 0..BAND {
                a[lane] += term(own[first] - others[lane]);
            }
            for lane in 0..BAND {
                b[lane] += term(own[first + 1] - others[lane]);
            }
        }
        (sums[first], sums[first + 1]) = (a, b);
    }
    sums
}
