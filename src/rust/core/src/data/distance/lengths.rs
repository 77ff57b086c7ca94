//! Plain distances between objects, before they are truncated or raised to a power.

use std::borrow::Cow;

use super::points::Points;
use crate::base::doubles::largest_magnitude;
use crate::data::decimal::{decimal_exponent, DecimalStep};

/// Distances that were computed elsewhere are trusted to this part of the largest.
const GIVEN_ERROR: f64 = 1e-13;

/// Where the lengths come from.
pub(crate) enum Lengths<'a> {
    Minkowski(Minkowski),
    Given(Given<'a>),
}

pub(crate) struct Minkowski {
    /// Row after row.
    coordinates: Vec<f64>,
    /// Infinite for a response that lies on a line.
    periods: Vec<f64>,
    circular: bool,
    p: f64,
    unit: f64,
    error: f64,
}

pub(crate) struct Given<'a> {
    /// The lower triangle, column after column.
    triangle: Cow<'a, [f64]>,
    size: usize,
    /// The row of the matrix for each object.
    rows: Vec<u32>,
    step: Option<DecimalStep>,
    error: f64,
}

impl<'a> Lengths<'a> {
    pub fn minkowski(points: &Points, p: f64) -> Self {
        let dimensions = points.dimensions();
        let p = if dimensions == 1 { 1.0 } else { p };
        let coordinates: Vec<f64> = points.coordinates.iter().map(|&x| x as f64).collect();
        let periods =
            points.periods.iter().map(|period| period.map_or(f64::INFINITY, |x| x as f64));
        // Coordinates past 2^53 lose their last bit as doubles.
        let rounding =
            f64::from(largest_magnitude(&coordinates) > crate::base::doubles::LARGEST_WHOLE);
        let error = norm(points.errors.iter().map(|error| 2.0 * (error + rounding)), p);
        let circular = points.periods.iter().any(Option::is_some);
        let unit = points.unit;
        Self::Minkowski(Minkowski {
            coordinates,
            periods: periods.collect(),
            circular,
            p,
            unit,
            error,
        })
    }

    pub fn given(triangle: Cow<'a, [f64]>, size: usize, rows: Vec<u32>) -> Self {
        let mut given = Given { triangle, size, rows, step: None, error: 0.0 };
        let used: Vec<f64>;
        let values = if given.rows.len() == size {
            &given.triangle[..]
        } else {
            let pairs = (0..given.rows.len()).flat_map(|i| (0..i).map(move |j| (i, j)));
            used = pairs.map(|(i, j)| given.between(i, j)).collect();
            &used
        };
        given.step = decimal_exponent(values).map(DecimalStep::new);
        if given.step.is_none() {
            given.error = GIVEN_ERROR * largest_magnitude(values);
        }
        Self::Given(given)
    }

    /// Writes the length from `object` to each of the `others`.
    #[inline]
    pub fn fill(&self, object: usize, others: impl Iterator<Item = usize>, lengths: &mut [f64]) {
        let pairs = lengths.iter_mut().zip(others);
        match self {
            Self::Given(given) => {
                pairs.for_each(|(length, other)| *length = given.between(object, other))
            }
            Self::Minkowski(points) if points.p == 2.0 && !points.circular => {
                let from = points.point(object);
                pairs.for_each(|(length, other)| {
                    *length = squared_length(from, points.point(other))
                });
                lengths.iter_mut().for_each(|length| *length = length.sqrt());
            }
            Self::Minkowski(points) => {
                pairs.for_each(|(length, other)| *length = points.between(object, other));
            }
        }
    }

    /// The data's units in one unit of length.
    pub fn unit(&self) -> f64 {
        match self {
            Self::Minkowski(points) => points.unit,
            Self::Given(given) => given.step.map_or(1.0, |step| step.value(1.0)),
        }
    }

    /// How far the error of the data can move a length.
    pub fn error(&self) -> f64 {
        match self {
            Self::Minkowski(points) => points.error,
            Self::Given(given) => given.error,
        }
    }

    /// Whether every length is a whole number.
    pub fn are_whole(&self) -> bool {
        match self {
            Self::Minkowski(points) => {
                points.error == 0.0 && (points.p == 1.0 || points.p.is_infinite())
            }
            Self::Given(given) => given.step.is_some(),
        }
    }

    /// The number of terms in one length.
    pub fn terms(&self) -> usize {
        match self {
            Self::Minkowski(points) => points.periods.len(),
            Self::Given(_) => 1,
        }
    }

    /// The steps that one length takes.
    pub fn work(&self) -> f64 {
        match self {
            Self::Minkowski(points) if ![1.0, 2.0, f64::INFINITY].contains(&points.p) => {
                15.0 * (1 + self.terms()) as f64
            }
            Self::Minkowski(_) => 1.0 + 0.3 * self.terms() as f64,
            Self::Given(_) => 3.0,
        }
    }
}

impl Minkowski {
    #[inline]
    fn point(&self, object: usize) -> &[f64] {
        &self.coordinates[object * self.periods.len()..][..self.periods.len()]
    }

    fn between(&self, a: usize, b: usize) -> f64 {
        let gaps = self.point(a).iter().zip(self.point(b)).map(|(a, b)| (a - b).abs());
        norm(gaps.zip(&self.periods).map(|(gap, period)| gap.min(period - gap)), self.p)
    }
}

impl Given<'_> {
    #[inline]
    fn between(&self, a: usize, b: usize) -> f64 {
        let (a, b) = (self.rows[a] as usize, self.rows[b] as usize);
        let (column, row) = (a.min(b), a.max(b));
        let length = self.triangle[column * (2 * self.size - column - 1) / 2 + row - column - 1];
        self.step.map_or(length, |step| step.multiple(length))
    }
}

#[inline(always)]
fn squared_length(a: &[f64], b: &[f64]) -> f64 {
    const WIDTH: usize = 4;
    let (a, b) = (a.chunks_exact(WIDTH), b.chunks_exact(WIDTH));
    let rest: f64 = a.remainder().iter().zip(b.remainder()).map(|(a, b)| (a - b) * (a - b)).sum();
    let mut sums = [0.0; WIDTH];
    for (a, b) in a.zip(b) {
        for lane in 0..WIDTH {
            sums[lane] += (a[lane] - b[lane]) * (a[lane] - b[lane]);
        }
    }
    (sums[0] + sums[2]) + (sums[1] + sums[3]) + rest
}

/// The Minkowski norm of order `p` of non-negative `gaps`.
pub(super) fn norm(gaps: impl Iterator<Item = f64> + Clone, p: f64) -> f64 {
    if p == 1.0 {
        return gaps.sum();
    }
    if p == 2.0 {
        return gaps.map(|gap| gap * gap).sum::<f64>().sqrt();
    }
    let widest = gaps.clone().fold(0.0, f64::max);
    if p.is_infinite() || widest == 0.0 {
        return widest;
    }
    widest * gaps.map(|gap| (gap / widest).powf(p)).sum::<f64>().powf(p.recip())
}
