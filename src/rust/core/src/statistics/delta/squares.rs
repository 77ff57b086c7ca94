//! Delta with squared Euclidean distances, where it depends only on the group sums.

use ndarray::{Array2, Axis};

use super::Delta;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::contract::tail::{Alternative, Region, Rule};
use crate::counting::exact::group_sums::{GroupSums, OfSums, Reach};
use crate::counting::plan::Test;
use crate::data::distance::{Geometry, Points};
use crate::data::grid::Grid;
use crate::statistics::sum::Sum;

impl Delta<'_> {
    fn points(&self) -> Option<&Points> {
        match &self.distances.geometry {
            Geometry::Squares(points) => Some(points),
            _ => None,
        }
    }

    /// Whether delta is in proportion to the sum of squares within groups.
    fn is_pooled(&self) -> bool {
        let (sizes, divisors) = (&self.design.sizes, &self.weights.divisors);
        let share = |group: usize, other: usize| {
            divisors[group].map(|divisor| u128::from(divisor) * sizes[other] as u128)
        };
        divisors[0].is_some() && (0..sizes.len()).all(|group| share(group, 0) == share(0, group))
    }

    /// With two groups and one response, a small delta is a group sum far from its pooled share.
    pub(super) fn as_one_sum(&self) -> Option<Sum> {
        let points = self.points().filter(|points| points.dimensions() == 1)?;
        let grid = Grid {
            whole: points.coordinates.iter().copied().collect(),
            unit: 1.0,
            error: points.errors[0],
        };
        (self.design.groups() == 2 && self.is_pooled())
            .then(|| Sum::new(grid, self.design.clone()).about_pooled_mean())
    }

    /// Turns a value into the share of the total sum of squares that lies between groups. Delta
    /// must be pooled.
    pub fn pooled_shares(&self, job: &Job) -> Result<impl Fn(i128) -> f64 + '_> {
        let all =
            self.distances.within_long(&Vec::from_iter(0..self.design.objects() as u32), job)?;
        let (objects, first) = (self.design.objects() as i128, self.design.sizes[0] as i128);
        // The total is all / N. Subtracting in integers keeps the digits of a small share.
        let weight = self.weights.of_pair(0) * first as f64;
        let (whole, fraction) =
            (self.weights.apply(0, all / objects * first), (all % objects) as f64 / objects as f64);
        Ok(move |value: i128| {
            ((whole - value) as f64 / weight + fraction).max(0.0) / (all as f64 / objects as f64)
        })
    }

    /// The same as a share of the sum of squares within strata, which must be proportional.
    pub fn between_shares(&self, job: &Job) -> Result<impl Fn(i128) -> f64 + '_> {
        let squares = |objects: &[u32]| {
            Ok(self.distances.within_long(objects, job)? as f64 / objects.len() as f64)
        };
        let within: f64 = self
            .design
            .strata
            .iter()
            .map(|stratum| squares(&stratum.objects))
            .sum::<Result<_>>()?;
        let (total, pooled) =
            (squares(&Vec::from_iter(0..self.design.objects() as u32))?, self.pooled_shares(job)?);
        Ok(move |value: i128| if within > 0.0 { pooled(value) * total / within } else { f64::NAN })
    }
}

/// Both sides of a sum's tail with their ties and then, if `strict`, without them.
pub(super) fn both_sides(sum: &Sum, strict: bool) -> Vec<Region> {
    sum.tail(Rule { alternative: Alternative::Absolute, mid_p: strict }).regions()
}

/// The distances within a group of n add up to n times its sum of squares, less its squared sum.
pub(super) struct SquaredSums<'a> {
    pub sums: GroupSums<'a>,
    delta: &'a Delta<'a>,
    /// The mean of each response.
    means: Vec<f64>,
    /// If the sums of squares weigh alike in all groups, their total, which then needs no column.
    squares: Option<i128>,
}

impl<'a> SquaredSums<'a> {
    pub fn new(delta: &'a Delta) -> Option<Self> {
        let points = delta
            .points()
            .filter(|points| points.is_exact() && delta.distances.largest() < 1e15)?;
        let lengths = points.coordinates.map_axis(Axis(1), |point| point.dot(&point));
        let mut columns: Array2<i64> = points.coordinates.clone();
        let means = columns.mapv(|x| x as f64).mean_axis(Axis(0))?.to_vec();
        let squares = (delta.is_pooled() && delta.weights.rounding() == 0.0)
            .then(|| lengths.iter().copied().map(i128::from).sum());
        if squares.is_none() {
            columns.push_column(lengths.view()).ok()?;
        }
        Some(Self {
            sums: GroupSums::new(&delta.design, &delta.twins(), columns)?,
            delta,
            means,
            squares,
        })
    }
}

impl OfSums for SquaredSums<'_> {
    fn value(&self, sums: &[i64]) -> i128 {
        let Delta { design, weights, .. } = self.delta;
        let of_group = |(group, sums): (usize, &[i64])| {
            let squares = self.squares.map_or(sums[sums.len() - 1].into(), |total| {
                if group == 0 {
                    total
                } else {
                    0
                }
            });
            let squared: i128 =
                sums[..self.means.len()].iter().map(|&sum| i128::from(sum).pow(2)).sum();
            weights.apply(group, design.sizes[group] as i128 * squares - squared)
        };
        sums.chunks(sums.len() / design.groups()).enumerate().map(of_group).sum()
    }

    /// The sum of squares between groups is a sum of squared excesses, each within its own reach.
    fn bounds(&self, reach: &[Reach]) -> Option<(f64, f64)> {
        let Delta { design, weights, .. } = self.delta;
        let (total, weight) = (self.squares? as f64, weights.of_pair(0) * design.sizes[0] as f64);
        let (mut least, mut most) = (0.0, 0.0);
        for (reach, &size) in reach.chunks(self.means.len()).zip(&design.sizes) {
            for (&(low, high), mean) in reach.iter().zip(&self.means) {
                let (low, high) =
                    (low as f64 - size as f64 * mean, high as f64 - size as f64 * mean);
                least += low.max(-high).max(0.0).powi(2) / size as f64;
                most += high.max(-low).powi(2) / size as f64;
            }
        }
        let about_means = total
            - design.objects() as f64 * self.means.iter().map(|mean| mean * mean).sum::<f64>();
        let rounding = 1e-12 * (total + most);
        Some((weight * (about_means - most - rounding), weight * (about_means - least + rounding)))
    }
}
