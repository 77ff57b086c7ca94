//! A quick first pass for the F of a term when least-squares residuals are permuted.
//!
//! Permuting leaves the residuals' sum of squares as it is, so F follows from their coordinates on
//! an orthonormal basis of the model, and nothing need be fitted.

use super::refit::UNIT;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::lanes::{Batch, Lanes, LANES};
use crate::contract::statistic::{Estimator, Scratch, Screen};
use crate::data::algebra::{dot, dot_in_lanes, Basis};
use crate::randomize::arrangement::Arrangement;
use crate::statistics::group_sum::{group_sum, STEPS_PER_TERM};

/// If a fit leaves less than this share of the sum of squares, cancellation leaves F in doubt.
const LEAST_LEFT: f64 = 1e-3;

pub(super) struct Projection<'a> {
    residuals: &'a [Vec<f64>],
    /// The basis, with its rows in the order of an arrangement's slots.
    columns: Vec<Vec<f64>>,
    /// The first slot of each group. The rows of a group are alike.
    starts: Vec<usize>,
    /// How many of the columns belong to the reduced model.
    reduced: usize,
    squares: f64,
    /// The residual degrees of freedom over those of the term.
    df_ratio: f64,
}

impl<'a> Projection<'a> {
    /// The first `reduced` columns of the `basis` leave `free` degrees of freedom.
    pub fn new(
        residuals: &'a [Vec<f64>],
        (basis, reduced, free): (&Basis, usize, usize),
        (observed, groups): (&Arrangement, usize),
    ) -> Self {
        let in_slots =
            |column: &Vec<f64>| observed.objects.iter().map(|&row| column[row as usize]).collect();
        let df = (basis.rank() - reduced) as f64;
        Self {
            residuals,
            columns: basis.columns.iter().map(in_slots).collect(),
            starts: (0..groups).map(|group| observed.before(group).len()).collect(),
            reduced,
            squares: residuals.iter().map(|column| dot(column, column)).sum(),
            df_ratio: (free as f64 - df) / df,
        }
    }

    /// The statistic, from the sums of squares that the reduced model and the term explain.
    #[inline(always)]
    fn statistic(&self, [by_others, by_term]: [f64; 2]) -> f64 {
        let left = self.squares - by_others - by_term;
        if left > LEAST_LEFT * self.squares {
            (self.df_ratio * by_term / left).ln_1p() / UNIT
        } else {
            f64::NAN
        }
    }

    fn error(&self) -> f64 {
        let (rows, rank) = (self.residuals[0].len() as f64, self.columns.len() as f64);
        let of_squares = 8.0 * (rows + rank) * rank.sqrt() * f64::EPSILON;
        of_squares / LEAST_LEFT * (self.df_ratio + 1.0) / UNIT
    }
}

impl Estimator for Projection<'_> {
    fn estimate(&self, arrangement: &Arrangement, scratch: &mut Scratch, job: &Job) -> f64 {
        let moved = &mut scratch.numbers;
        moved.resize(arrangement.objects.len(), 0.0);
        job.instructions.run(
            #[inline(always)]
            || {
                let mut explained = [0.0; 2];
                for residuals in self.residuals {
                    for (moved, &row) in moved.iter_mut().zip(&arrangement.objects) {
                        *moved = residuals[row as usize];
                    }
                    for (at, column) in self.columns.iter().enumerate() {
                        explained[usize::from(at >= self.reduced)] +=
                            dot_in_lanes(column, moved).powi(2);
                    }
                }
                self.statistic(explained)
            },
        )
    }

    fn margin(&self) -> f64 {
        self.error()
    }
}

impl Screen for Projection<'_> {
    fn estimate(&self, batch: &Batch, _: &mut Scratch, job: &Job) -> Result<Lanes<f64>> {
        let mut explained = [[0.0; 2]; LANES];
        for residuals in self.residuals {
            let sum = |group: usize| group_sum(residuals, batch, group as u8, job.instructions);
            let sums = Vec::from_iter((0..self.starts.len()).map(sum));
            for (at, column) in self.columns.iter().enumerate() {
                let mut coordinates = [0.0; LANES];
                for (sums, &start) in sums.iter().zip(&self.starts) {
                    let entry = column[start];
                    coordinates.iter_mut().zip(&sums.0).for_each(|(to, sum)| *to += entry * sum);
                }
                for (explained, coordinate) in explained.iter_mut().zip(coordinates) {
                    explained[usize::from(at >= self.reduced)] += coordinate * coordinate;
                }
            }
        }
        job.check().map(|()| Lanes(explained.map(|explained| self.statistic(explained))))
    }

    fn margin(&self) -> f64 {
        self.error()
    }

    fn work(&self) -> f64 {
        let sums = (self.residuals.len() * self.starts.len()) as f64;
        sums * (STEPS_PER_TERM * self.residuals[0].len() as f64 + self.columns.len() as f64)
    }
}
