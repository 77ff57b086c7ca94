//! The objects as points: their principal coordinates, and their distances to their groups'
//! centres.

use super::measures::{Dissimilarities, Profiles};
use crate::base::checks::check_shape;
use crate::base::doubles::median;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::runs::partition;
use crate::data::algebra::{add_scaled, dot};
use crate::data::eigen::Eigen;

/// An axis whose eigenvalue is less than this part of the greatest is rounding error.
const NEGLIGIBLE: f64 = 1e-10;

/// The middle of a group.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Centre {
    /// The point with the least sum of distances to its members.
    Median,
    /// Their mean.
    Centroid,
}

/// The objects on their first principal coordinates.
#[derive(Clone, Debug)]
pub struct Ordination {
    /// For each axis, the place of each object.
    pub axes: Vec<Vec<f64>>,
    /// Each axis's share of the sum of the positive eigenvalues.
    pub shares: Vec<f64>,
}

impl Dissimilarities<'_> {
    /// The distance of each object to the centre of its group, as Anderson (2006) defines it.
    ///
    /// Real and imaginary axes have a centre each, and the squared distance on the second is taken
    /// from that on the first. If less than nothing is left, the distance is 0.
    pub fn to_centres(&self, groups: &[u32], centre: Centre, job: &Job) -> Result<Vec<f64>> {
        check_shape(groups.len(), self.objects())?;
        let members = partition(groups)?;
        let squares = |rows: &[Vec<f64>]| squares_to_centres(rows, &members, centre, job);
        let (squares, unit) = if let Some(Profiles { rows, unit }) = self.points()? {
            (squares(&rows)?, unit)
        } else if centre == Centre::Centroid {
            let (mut products, unit) = self.products(job)?;
            let rounding = 1e-13 * products.trace() / products.size as f64;
            products.centre(groups, job)?;
            let squares = products.diagonal().into_iter();
            (squares.map(|square| if square > rounding { square } else { 0.0 }).collect(), unit)
        } else {
            let (products, unit) = self.products(job)?;
            let eigen = Eigen::of(products, job)?;
            let mut real = squares(&coordinates(&eigen, 1.0))?;
            add_scaled(&mut real, -1.0, &squares(&coordinates(&eigen, -1.0))?);
            (real, unit)
        };
        Ok(squares.into_iter().map(|square| square.max(0.0).sqrt() * unit).collect())
    }

    /// The first `count` principal coordinates. An axis that does not exist is all 0.
    pub fn ordination(&self, count: usize, job: &Job) -> Result<Ordination> {
        let (products, unit) = self.products(job)?;
        let Eigen { values, rows } = Eigen::of(products, job)?;
        let total: f64 = values.iter().map(|value| value.max(0.0)).sum();
        let mut order =
            Vec::from_iter((0..values.len()).filter(|&at| values[at] > NEGLIGIBLE * total));
        order.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
        let axis = |place: usize| {
            let Some(&at) = order.get(place) else { return (vec![0.0; rows.len()], 0.0) };
            // The object that lies farthest out is put on the positive side.
            let farthest =
                rows.iter().map(|row| row[at]).max_by(|a, b| a.abs().total_cmp(&b.abs()));
            let scale = (values[at].sqrt() * unit).copysign(farthest.unwrap_or(1.0));
            (rows.iter().map(|row| row[at] * scale).collect(), values[at] / total)
        };
        let (axes, shares) = (0..count).map(axis).unzip();
        Ok(Ordination { axes, shares })
    }
}

/// Each object on the axes whose eigenvalues have this `sign`.
fn coordinates(Eigen { values, rows }: &Eigen, sign: f64) -> Vec<Vec<f64>> {
    let least = NEGLIGIBLE * values.iter().copied().fold(0.0, f64::max);
    let kept = (0..values.len()).filter(|&at| sign * values[at] > least);
    let axes = Vec::from_iter(kept.map(|at| (at, values[at].abs().sqrt())));
    rows.iter().map(|row| axes.iter().map(|&(at, scale)| row[at] * scale).collect()).collect()
}

fn squares_to_centres(
    rows: &[Vec<f64>],
    groups: &[Vec<u32>],
    centre: Centre,
    job: &Job,
) -> Result<Vec<f64>> {
    let of_group = |group: usize| {
        // Places are taken from the first member, so that a far origin costs no digits.
        let moved = |&at: &u32| less(&rows[at as usize], &rows[groups[group][0] as usize]);
        let points = Vec::from_iter(groups[group].iter().map(moved));
        let middle = match centre {
            Centre::Median => spatial_median(&points, job)?,
            Centre::Centroid => {
                let mut sum = vec![0.0; points[0].len()];
                points.iter().for_each(|point| add_scaled(&mut sum, 1.0, point));
                sum.into_iter().map(|sum| sum / points.len() as f64).collect()
            }
        };
        Ok(Vec::from_iter(points.iter().map(|point| length(&less(point, &middle)).powi(2))))
    };
    let mut squares = vec![0.0; rows.len()];
    for (members, own) in groups.iter().zip(job.map(groups.len(), of_group)?) {
        members.iter().zip(own).for_each(|(&at, square)| squares[at as usize] = square);
    }
    Ok(squares)
}

fn less(point: &[f64], other: &[f64]) -> Vec<f64> {
    point.iter().zip(other).map(|(a, b)| a - b).collect()
}

fn length(point: &[f64]) -> f64 {
    dot(point, point).sqrt()
}

/// What the points do to a candidate for their median.
struct Pull {
    /// The sum of the unit vectors towards those that lie elsewhere.
    force: Vec<f64>,
    /// The sum of the reciprocals of their distances.
    stiffness: f64,
    /// The number that lie on it.
    holding: f64,
    nearest: usize,
}

impl Pull {
    fn on(centre: &[f64], points: &[Vec<f64>], tolerance: f64) -> Self {
        let mut pull =
            Self { force: vec![0.0; centre.len()], stiffness: 0.0, holding: 0.0, nearest: 0 };
        let mut least = f64::INFINITY;
        for (at, point) in points.iter().enumerate() {
            let gap = less(point, centre);
            let distance = length(&gap);
            if distance < least {
                (least, pull.nearest) = (distance, at);
            }
            if distance > tolerance {
                add_scaled(&mut pull.force, distance.recip(), &gap);
                pull.stiffness += distance.recip();
            } else {
                pull.holding += 1.0;
            }
        }
        pull
    }
}

/// By Weiszfeld's iteration, as Vardi and Zhang (2000) amend it for a centre that meets a point.
/// It starts from the median of each coordinate, which is also the answer for points on a line.
fn spatial_median(points: &[Vec<f64>], job: &Job) -> Result<Vec<f64>> {
    const MOST_ROUNDS: usize = 20_000;
    let along = |axis: usize| median(&mut Vec::from_iter(points.iter().map(|point| point[axis])));
    let mut centre = Vec::from_iter((0..points[0].len()).map(along));
    let mut distances = Vec::from_iter(points.iter().map(|point| length(&less(point, &centre))));
    let tolerance = 1e-12 * median(&mut distances);
    for round in 1..=MOST_ROUNDS {
        job.check()?;
        let Pull { force, stiffness, holding, nearest } = Pull::on(&centre, points, tolerance);
        let excess = length(&force) - holding;
        if excess <= 1e-12 * points.len() as f64 {
            break;
        }
        add_scaled(&mut centre, excess / length(&force) / stiffness, &force);
        // The iteration only creeps towards a median that is one of the points.
        if round % 16 == 0 {
            let pull = Pull::on(&points[nearest], points, tolerance);
            if length(&pull.force) <= pull.holding * (1.0 + 1e-12) {
                return Ok(points[nearest].clone());
            }
        }
    }
    Ok(centre)
}
