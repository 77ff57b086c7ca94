//! Fitting a model, with residuals that are right to their last digits.

use ndarray::{Array2, ArrayView1};

use super::simplex::Simplex;
use super::spatial::{lengths, Spatial};
use super::{Model, Sorted};
use crate::base::doubles::{largest_magnitude, upper_median};
use crate::base::error::{Activity, Error, Result};
use crate::base::flaw::Flaw;
use crate::base::job::Job;
use crate::data::algebra::{add_scaled, dot, Basis};
use crate::data::grid::Grid;

/// A residual this small beside the fitted values, or a typical residual, is rounding error.
const ROUNDING: f64 = 2e-14;

/// The loss that a fit minimises.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Loss {
    /// The sum of the absolute residuals, or with several responses of their Euclidean lengths.
    Absolute,
    /// For the quantile tau of one response: a positive residual weighs 2 tau, and a negative one
    /// 2 (1 - tau).
    Quantile(f64),
    /// The sum of the squared residuals.
    Squared,
}

/// A fitted model.
#[derive(Clone, Debug)]
pub struct Fit {
    /// A row for each column of the model matrix, NaN if it was left out, and a column for each
    /// response.
    pub coefficients: Array2<f64>,
    /// In the shape of the responses.
    pub residuals: Array2<f64>,
    /// The least loss.
    pub objective: f64,
    /// Whether no other fitted values reach it.
    pub unique: bool,
    /// The error that a residual may inherit from data that are not decimals; 0 if all are.
    pub noise: f64,
}

impl Loss {
    /// How much more than 1 a positive residual weighs.
    pub(super) fn tilt(self) -> f64 {
        match self {
            Self::Quantile(tau) => 2.0 * tau - 1.0,
            Self::Absolute | Self::Squared => 0.0,
        }
    }

    /// The same for each of so many rows; none if it is 0.
    pub(super) fn tilts(self, rows: usize) -> Vec<f64> {
        vec![self.tilt(); if self.tilt() == 0.0 { 0 } else { rows }]
    }

    pub(super) fn of(self, residuals: &[Vec<f64>]) -> f64 {
        match (self, residuals) {
            (Self::Squared, _) => residuals.iter().map(|column| dot(column, column)).sum(),
            (_, [column]) => column.iter().map(|r| r.abs() + self.tilt() * r).sum(),
            _ => lengths(residuals, 0.0).iter().sum(),
        }
    }

    /// The least loss, for `responses` whose fit is not far from 0.
    pub(super) fn least(
        self,
        basis: &Basis,
        mut responses: Vec<Vec<f64>>,
        tolerance: f64,
        job: &Job,
    ) -> Result<f64> {
        match (self, &mut responses[..]) {
            (Self::Squared, columns) => {
                columns.iter_mut().for_each(|column| drop(basis.remove(column)))
            }
            (_, [column]) => {
                let (tilts, values) = (self.tilts(column.len()), std::mem::take(column));
                *column = Simplex::solve((basis, &tilts), values, tolerance, job)?.residuals
            }
            _ => responses = Spatial::solve(basis, responses, job)?.residuals,
        }
        Ok(self.of(&responses))
    }

    /// About the steps of one fit.
    pub(super) fn work(self, rows: usize, rank: usize, responses: usize) -> f64 {
        let (rows, width) = (rows as f64, (rank * responses) as f64);
        match (self, responses) {
            (Self::Squared, _) => 200.0 + 2.0 * rows * (width + 2.0),
            (_, 1) => (2.0 * width + 2.0) * (300.0 + rows * (width + 10.0) / 2.0),
            _ => 50.0 * (rows * (100.0 + width * width) + width.powi(3)),
        }
    }
}

/// A fit of the first columns of a sorted model, in its units.
pub(super) struct Solution<'a> {
    model: &'a Sorted,
    pub basis: Basis,
    pub kept: Vec<usize>,
    coefficients: Vec<Vec<f64>>,
    pub residuals: Vec<Vec<f64>>,
    /// The size of the rounding error in a residual.
    pub tolerance: f64,
    unique: bool,
}

impl<'a> Solution<'a> {
    pub fn new(model: &'a Sorted, columns: usize, loss: Loss, job: &Job) -> Result<Self> {
        let (basis, kept) = model.basis(columns, job)?;
        let count = model.responses.len();
        job.limits.check_work(Activity::Fit, loss.work(model.order.len(), kept.len(), count))?;
        let coefficients = vec![vec![0.0; kept.len()]; count];
        let mut solution = Self {
            model,
            basis,
            kept,
            coefficients,
            residuals: model.responses.clone(),
            tolerance: 0.0,
            unique: true,
        };
        for response in 0..count {
            let coordinates = solution.basis.remove(&mut solution.residuals[response]);
            solution.residuals[response] = solution.shift(response, coordinates);
            solution.basis.remove(&mut solution.residuals[response]);
        }
        solution.tolerance = solution.rounding();
        match (loss, count) {
            (Loss::Squared, _) => solution.drop_rounding(),
            (_, 1) => solution.descend(loss, job)?,
            (Loss::Quantile(_), _) => return Err(Error::Input(Flaw::SeveralResponses)),
            (Loss::Absolute, _) => solution.centre(job)?,
        }
        Ok(solution)
    }

    /// Adds to the fit, and gives its residuals as if worked out in twice the precision.
    fn shift(&mut self, response: usize, coordinates: Vec<f64>) -> Vec<f64> {
        add_scaled(&mut self.coefficients[response], 1.0, &self.basis.coefficients(coordinates));
        let mut sums: Vec<(f64, f64)> =
            self.model.responses[response].iter().map(|&value| (value, 0.0)).collect();
        for (&column, &coefficient) in self.kept.iter().zip(&self.coefficients[response]) {
            for ((sum, error), &value) in sums.iter_mut().zip(&self.model.columns[column]) {
                let product = value * coefficient;
                let next = *sum - product;
                let taken = *sum - next;
                *error += (*sum - (next + taken)) + (taken - product)
                    - value.mul_add(coefficient, -product);
                *sum = next;
            }
        }
        sums.into_iter().map(|(sum, error)| sum + error).collect()
    }

    fn rounding(&self) -> f64 {
        let pairs = || self.model.responses.iter().flatten().zip(self.residuals.iter().flatten());
        let fitted = pairs().map(|(value, residual)| (value - residual).abs()).fold(0.0, f64::max);
        let least =
            pairs().map(|(value, _)| value.abs()).filter(|&value| value > 0.0).fold(1.0, f64::min);
        let mut sizes: Vec<f64> = pairs().map(|(_, residual)| residual.abs()).collect();
        ROUNDING * (fitted + 10.0 * upper_median(&mut sizes).max(least))
    }

    /// The residuals of a perfect fit are rounding error, and are set to 0 so that they are not
    /// tested.
    fn drop_rounding(&mut self) {
        if self.residuals.iter().all(|column| largest_magnitude(column) <= self.tolerance / 16.0) {
            self.residuals.iter_mut().for_each(|column| column.fill(0.0));
        }
    }

    /// A gross outlier spoils the least-squares start and its tolerance, so the descent is repeated
    /// while the tolerance falls.
    fn descend(&mut self, loss: Loss, job: &Job) -> Result<()> {
        let (basis, tilts) = (self.basis.clone(), loss.tilts(self.model.order.len()));
        self.residuals[0] = self.shift(0, vec![0.0; basis.rank()]);
        loop {
            let simplex =
                Simplex::solve((&basis, &tilts), self.residuals[0].clone(), self.tolerance, job)?;
            let mut residuals = self.shift(0, simplex.fit.clone());
            let rest = simplex.through(&residuals);
            basis.add_to(&mut residuals, -1.0, &rest);
            add_scaled(&mut self.coefficients[0], 1.0, &basis.coefficients(rest));
            self.residuals[0] = residuals;
            let tolerance = self.rounding();
            if tolerance > self.tolerance / 100.0 {
                self.residuals[0]
                    .iter_mut()
                    .filter(|value| value.abs() <= self.tolerance)
                    .for_each(|value| *value = 0.0);
                self.unique = simplex.stands_alone(job)?;
                return Ok(());
            }
            self.residuals[0] = self.shift(0, vec![0.0; basis.rank()]);
            self.tolerance = tolerance;
        }
    }

    fn centre(&mut self, job: &Job) -> Result<()> {
        self.drop_rounding();
        let spatial = Spatial::solve(&self.basis, std::mem::take(&mut self.residuals), job)?;
        for (coefficients, fit) in
            self.coefficients.iter_mut().zip(spatial.fit.chunks(self.kept.len().max(1)))
        {
            add_scaled(coefficients, 1.0, &self.basis.coefficients(fit.to_vec()));
        }
        (self.unique, self.residuals) = (spatial.is_unique(), spatial.residuals);
        Ok(())
    }
}

impl Model<'_> {
    /// The best fit. Where several are as good, which is found does not depend on the order of the
    /// rows. For one response and absolute loss it passes through as many rows as it has
    /// coefficients.
    pub fn fit(&self, loss: Loss, job: &Job) -> Result<Fit> {
        let model = Sorted::new(self, None, job)?;
        let solution = Solution::new(&model, model.columns.len(), loss, job)?;
        let mut coefficients =
            Array2::from_elem((model.columns.len(), model.responses.len()), f64::NAN);
        let mut residuals = Array2::zeros(self.responses.dim());
        for (response, own) in solution.coefficients.iter().enumerate() {
            let mut all = vec![0.0; model.columns.len()];
            for (&column, &value) in solution.kept.iter().zip(own) {
                let size = value.abs() * largest_magnitude(&model.columns[column]);
                all[column] = if size > solution.tolerance / 100.0 { value } else { 0.0 };
            }
            model.moves.iter().rev().for_each(|moved| moved.undo(&mut all));
            for &column in &solution.kept {
                coefficients[[column, response]] =
                    all[column] * model.unit / model.column_units[column];
            }
            for (&row, &value) in model.order.iter().zip(&solution.residuals[response]) {
                residuals[[row, response]] = value * model.unit;
            }
        }
        let unit = if loss == Loss::Squared { model.unit * model.unit } else { model.unit };
        Ok(Fit {
            noise: self.inherited_error(&coefficients),
            coefficients,
            residuals,
            objective: loss.of(&solution.residuals) * unit,
            unique: solution.unique,
        })
    }

    fn inherited_error(&self, coefficients: &Array2<f64>) -> f64 {
        let error = |values: Vec<f64>| {
            let grid = Grid::read(&values);
            grid.error * grid.unit
        };
        let of_column = |(column, own): (ArrayView1<f64>, ArrayView1<f64>)| {
            error(column.to_vec()) * largest_magnitude(&own.to_vec())
        };
        let columns = self.predictors.columns().into_iter().zip(coefficients.rows());
        error(self.responses.iter().copied().collect()) + columns.map(of_column).sum::<f64>()
    }

    /// The number of columns of the model matrix that do not depend on earlier ones.
    pub fn rank(&self, job: &Job) -> Result<usize> {
        let model = Sorted::new(self, None, job)?;
        Ok(model.basis(model.columns.len(), job)?.1.len())
    }
}
