//! The least sum of the Euclidean lengths of the residuals, for several responses.
//!
//! Each length is rounded off at 0, by less and less, so that an optimum at a data point is no
//! special case. Newton's method follows the optimum, with each residual's direction as a variable
//! of its own (Chan, Golub and Mulet, 1999).

use crate::base::doubles::upper_median;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::data::algebra::{add_scaled, dot, Basis, Symmetric};

/// The final amount of smoothing, relative to a typical residual.
const SHARPEST: f64 = 1e-12;
/// A residual below this share of a typical one is taken as 0.
const ZERO: f64 = 1e-9;
const MOST_STEPS: usize = 50;

pub(super) struct Spatial<'a> {
    basis: &'a Basis,
    /// A column for each response.
    pub residuals: Vec<Vec<f64>>,
    /// The coordinates of the fit, response after response.
    pub fit: Vec<f64>,
    /// For each row, a vector no longer than 1.
    directions: Vec<Vec<f64>>,
}

/// The length of each row of the `columns`, smoothed by taking `rounding` as one more coordinate.
pub(super) fn lengths(columns: &[Vec<f64>], rounding: f64) -> Vec<f64> {
    let length = |row: usize| {
        columns
            .iter()
            .fold(rounding * rounding, |sum, column| sum + column[row] * column[row])
            .sqrt()
    };
    (0..columns[0].len()).map(length).collect()
}

impl<'a> Spatial<'a> {
    pub fn solve(basis: &'a Basis, responses: Vec<Vec<f64>>, job: &Job) -> Result<Self> {
        let directions = vec![vec![0.0; responses.len()]; responses[0].len()];
        let mut spatial = Self {
            basis,
            fit: vec![0.0; basis.rank() * responses.len()],
            residuals: responses,
            directions,
        };
        let mut rounding = spatial.typical();
        let least = SHARPEST * SHARPEST * rounding;
        while rounding > least.max(SHARPEST * spatial.typical()) {
            rounding /= 10.0;
            for _ in 0..MOST_STEPS {
                job.check()?;
                if spatial.step(rounding) < 0.01 * rounding {
                    break;
                }
            }
        }
        let zero = ZERO * spatial.typical();
        for (row, _) in
            lengths(&spatial.residuals, 0.0).iter().enumerate().filter(|row| *row.1 <= zero)
        {
            spatial.residuals.iter_mut().for_each(|column| column[row] = 0.0);
        }
        Ok(spatial)
    }

    /// The fit found lies inside the set of optimal fits. It is unique unless it can be moved
    /// without changing the direction of any residual.
    pub fn is_unique(&self) -> bool {
        let mut matrix = Symmetric::zeros(self.fit.len());
        for (row, length) in lengths(&self.residuals, 0.0).into_iter().enumerate() {
            let unit =
                |response: usize| self.residuals[response][row] / length.max(f64::MIN_POSITIVE);
            self.add_row(&mut matrix, row, |a, b| f64::from(a == b) - unit(a) * unit(b));
        }
        matrix.factor(1e-12);
        let full = matrix.diagonal().all(|pivot| pivot > 0.0);
        full
    }

    /// A typical length: the median, unless so many lengths are near 0 that the median is too.
    fn typical(&self) -> f64 {
        let mut lengths = lengths(&self.residuals, 0.0);
        let mean = lengths.iter().sum::<f64>() / lengths.len() as f64;
        upper_median(&mut lengths).max(0.01 * mean)
    }

    /// Adds a row's share to a matrix over the coordinates, with a `weight` for each two responses.
    fn add_row(&self, matrix: &mut Symmetric, row: usize, weight: impl Fn(usize, usize) -> f64) {
        let (own, rank) = (self.basis.row(row), self.basis.rank());
        for a in 0..self.residuals.len() {
            for b in 0..=a {
                let weight = weight(a, b);
                (0..rank).for_each(|at| {
                    add_scaled(&mut matrix.row(a * rank + at)[b * rank..], weight * own[at], &own)
                });
            }
        }
    }

    /// Gives the decrease in the loss that the step predicted, or 0 if no step lowers it.
    fn step(&mut self, rounding: f64) -> f64 {
        let (before, rank) = (lengths(&self.residuals, rounding), self.basis.rank());
        let units: Vec<Vec<f64>> = self
            .residuals
            .iter()
            .map(|column| column.iter().zip(&before).map(|(e, length)| e / length).collect())
            .collect();
        let pull: Vec<f64> = units
            .iter()
            .flat_map(|unit| self.basis.columns.iter().map(|column| dot(column, unit)))
            .collect();
        let mut curvature = Symmetric::zeros(pull.len());
        for (row, (length, direction)) in before.iter().zip(&self.directions).enumerate() {
            let weight = |a: usize, b: usize| {
                (f64::from(a == b)
                    - 0.5 * (direction[a] * units[b][row] + direction[b] * units[a][row]))
                    / length
            };
            self.add_row(&mut curvature, row, weight);
        }
        // A small ridge term keeps the step short where the loss is flat.
        let stiffness = 1e-15 * curvature.diagonal().fold(0.0, f64::max);
        (0..pull.len()).for_each(|at| curvature.row(at)[at] += stiffness);
        curvature.factor(0.0);
        let mut step = pull.clone();
        curvature.solve(&mut step);
        let (fall, mut changes) = (dot(&pull, &step), vec![vec![0.0; before.len()]; units.len()]);
        changes
            .iter_mut()
            .zip(step.chunks(rank.max(1)))
            .for_each(|(change, step)| self.basis.add_to(change, -1.0, step));

        for (row, direction) in self.directions.iter_mut().enumerate() {
            let along: f64 =
                units.iter().zip(&changes).map(|(unit, change)| unit[row] * change[row]).sum();
            for (response, part) in direction.iter_mut().enumerate() {
                *part =
                    units[response][row] + (changes[response][row] - *part * along) / before[row];
            }
            let length = direction.iter().map(|part| part * part).sum::<f64>().sqrt().max(1.0);
            direction.iter_mut().for_each(|part| *part /= length);
        }
        for share in (0..40).map(|halvings| 0.5_f64.powi(halvings)) {
            let mut moved = self.residuals.clone();
            moved
                .iter_mut()
                .zip(&changes)
                .for_each(|(column, change)| add_scaled(column, share, change));
            // The difference of two lengths, in a form that does not cancel.
            let rise = |(row, after): (usize, f64)| {
                let squares = (0..moved.len()).map(|at| {
                    share * changes[at][row] * (moved[at][row] + self.residuals[at][row])
                });
                squares.sum::<f64>() / (after + before[row])
            };
            if lengths(&moved, rounding).into_iter().enumerate().map(rise).sum::<f64>()
                <= -1e-4 * share * fall
            {
                self.residuals = moved;
                add_scaled(&mut self.fit, share, &step);
                return fall;
            }
        }
        0.0
    }
}
