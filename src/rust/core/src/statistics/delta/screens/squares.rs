//! Squared Euclidean distances: delta follows from the group sums.

use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::lanes::{Batch, Lanes, LANES};
use crate::contract::statistic::{Scratch, Screen};
use crate::data::distance::Points;
use crate::randomize::design::Design;
use crate::statistics::delta::weights::Weights;
use crate::statistics::group_sum::{group_sum, STEPS_PER_TERM};

/// The distances within a group of n add up to n times its sum of squares, less its squared sum.
pub(super) struct SquaresScreen {
    /// Each response about its mean, and its total.
    columns: Vec<(Vec<f64>, f64)>,
    /// The squared length of each point.
    squares: Vec<f64>,
    /// The pair weight of each group.
    weights: Vec<f64>,
    /// The weight of the sum of squares in each group but the last, beyond that in the last.
    square_weights: Vec<f64>,
    constant: f64,
    margin: f64,
}

impl SquaresScreen {
    pub fn new(points: &Points, design: &Design, weights: &Weights) -> Self {
        let objects = design.objects();
        let (mut columns, mut squares) = (Vec::new(), vec![0.0; objects]);
        for column in points.coordinates.columns() {
            let mean =
                (column.iter().copied().map(i128::from).sum::<i128>() / objects as i128) as i64;
            let values: Vec<f64> = column.iter().map(|value| (value - mean) as f64).collect();
            squares.iter_mut().zip(&values).for_each(|(square, value)| *square += value * value);
            let total = values.iter().sum();
            columns.push((values, total));
        }
        let total: f64 = squares.iter().sum();
        let of_pair: Vec<f64> = (0..design.groups()).map(|group| weights.of_pair(group)).collect();
        let mut square_weights: Vec<f64> =
            of_pair.iter().zip(&design.sizes).map(|(w, &n)| w * n as f64).collect();
        let last = square_weights.pop().unwrap_or(0.0);
        square_weights.iter_mut().for_each(|weight| *weight -= last);
        // A squared sum is at most N times the total of the squares, which thus bounds every term.
        let roundings = (objects + design.groups() * (points.dimensions() + 2) + 8) as f64;
        let magnitude = 4.0 * of_pair.iter().sum::<f64>() * objects as f64 * total;
        let margin = f64::EPSILON * roundings * magnitude + weights.rounding();
        Self { columns, squares, weights: of_pair, square_weights, constant: last * total, margin }
    }
}

impl Screen for SquaresScreen {
    fn estimate(&self, batch: &Batch, _: &mut Scratch, job: &Job) -> Result<Lanes<f64>> {
        let last = self.weights.len() - 1;
        let mut estimates = Lanes::all(self.constant);
        for (group, &weight) in self.square_weights.iter().enumerate().filter(|(_, &w)| w != 0.0) {
            let sums = group_sum(&self.squares, batch, group as u8, job.instructions);
            estimates
                .0
                .iter_mut()
                .zip(sums.0)
                .for_each(|(estimate, sum)| *estimate += weight * sum);
        }
        for (values, total) in &self.columns {
            let mut rest = Lanes::all(*total);
            for (group, weight) in self.weights.iter().enumerate() {
                let sums = if group == last {
                    rest
                } else {
                    group_sum(values, batch, group as u8, job.instructions)
                };
                for lane in 0..LANES {
                    estimates.0[lane] -= weight * sums.0[lane] * sums.0[lane];
                    rest.0[lane] -= sums.0[lane];
                }
                job.check()?;
            }
        }
        Ok(estimates)
    }

    fn margin(&self) -> f64 {
        self.margin
    }

    fn work(&self) -> f64 {
        STEPS_PER_TERM
            * (self.squares.len() * (self.columns.len() + 1) * self.square_weights.len()) as f64
    }
}
