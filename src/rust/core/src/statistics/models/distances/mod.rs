//! A term of a linear model whose responses are known only by their distances: PERMANOVA.
//!
//! Every sum of squares is a quadratic form of Gower's matrix (McArdle and Anderson, 2001), so
//! nothing is refitted. Negative eigenvalues stay in the sums.

mod forms;
mod ratios;
#[cfg(test)]
mod tests;
mod traces;

use std::ops::Range;

use ndarray::{Array2, ArrayView2};

use super::refit::Refit;
use super::{Model, Sorted};
use crate::base::checks::check_shape;
use crate::base::error::{Error, Result};
use crate::base::flaw::Flaw;
use crate::base::job::Job;
use crate::contract::report::Report;
use crate::contract::request::Request;
use crate::data::algebra::{add_scaled, dot, Basis};
use crate::data::packed::Packed;
use crate::randomize::design::Design;
use crate::randomize::scheme::Scheme;
use ratios::{Ratio, Scale};
use traces::Traces;

/// The error against which a term of a model of distances is judged.
#[derive(Clone, Copy, Debug)]
pub enum DistanceError<'a> {
    /// The pooled residuals. Those of the model without the term trade places.
    Residuals,
    /// The same, but the objects themselves trade places.
    Raw,
    /// Each group's own spread, in a model of one factor. The objects trade places.
    Groups,
    /// Each row's own residual. Their signs are changed.
    Rows,
    /// How the term's effect differs between the strata, as for that of any other term.
    Strata(&'a [f64]),
}

/// The columns of a model of distances, which always has an intercept.
#[derive(Clone, Debug)]
pub struct DistanceTerm<'a> {
    /// The model matrix.
    pub predictors: ArrayView2<'a, f64>,
    /// The term's columns. It is adjusted for those before, and those after only reduce the error.
    pub tested: Range<usize>,
    /// What it is judged against.
    pub error: DistanceError<'a>,
    /// Which rows may trade places.
    pub scheme: Scheme<'a>,
    /// Whether the model also has an effect for each stratum, about whose means the columns lie.
    pub absorbed: bool,
}

/// A term on an orthonormal basis of its model.
pub(crate) struct Layout<'a> {
    error: DistanceError<'a>,
    /// Rows that agree in every column form a group.
    pub design: Design,
    /// Without the intercept.
    basis: Vec<Vec<f64>>,
    tested: Range<usize>,
    /// The set of rows with whose mean each row is compared.
    levels: Vec<u32>,
    absorbed: bool,
    pub df: f64,
    pub df_residual: f64,
}

impl<'a> Layout<'a> {
    pub fn new(term: &DistanceTerm<'a>, job: &Job) -> Result<Self> {
        let rows = term.predictors.nrows();
        let in_order = Array2::from_shape_fn((rows, 1), |(row, _)| row as f64);
        let model = Model { predictors: term.predictors.view(), responses: in_order.view() };
        let model = Sorted::new(&model, term.scheme.strata, job)?;
        let (mut basis, mut ranks) = (Basis::default(), vec![0]);
        basis.extend(vec![1.0; rows]);
        for column in &model.columns {
            job.check()?;
            basis.extend(column.clone());
            ranks.push(basis.rank() - 1);
        }
        let rank = |at: usize| ranks.get(at).copied().ok_or(Error::Input(Flaw::UnequalLengths));
        let tested = rank(term.tested.start)?..rank(term.tested.end)?;
        let design = model.design(&model.alike(None), term.scheme)?;
        let count = if term.absorbed { design.strata.len() } else { 1 };
        if tested.is_empty() || rows < count + basis.rank() {
            return Err(Error::Input(Flaw::SaturatedModel));
        }
        Ok(Self {
            error: term.error,
            levels: if term.absorbed { design.stratum_of_objects() } else { vec![0; rows] },
            absorbed: term.absorbed,
            df: tested.len() as f64,
            df_residual: (rows + 1 - count - basis.rank()) as f64,
            basis: basis.columns.split_off(1),
            design,
            tested,
        })
    }

    /// Whether the pseudo-F falls as the sum of squares within the groups rises, and depends on
    /// nothing else.
    pub fn is_one_way(&self) -> bool {
        matches!(self.error, DistanceError::Residuals | DistanceError::Raw)
            && self.has_one_factor()
            && (self.design.strata.len() == 1 || self.absorbed && self.design.is_proportional())
    }

    fn has_one_factor(&self) -> bool {
        self.tested == (0..self.basis.len()) && self.design.groups() == self.basis.len() + 1
    }

    /// Takes the levels and some `columns` of the basis from the points whose `products` these are.
    fn remove(&self, products: &mut Packed, columns: &[Vec<f64>], job: &Job) -> Result<()> {
        products.centre(&self.levels, job)?;
        products.remove(columns, columns, job)
    }

    /// The squared length of each row's residual from the whole model, over what its leverage
    /// leaves.
    pub fn residual_squares(&self, mut products: Packed, job: &Job) -> Result<Vec<f64>> {
        self.remove(&mut products, &self.basis, job)?;
        Ok(products.diagonal().iter().zip(self.inflations()).map(|(x, by)| x * by).collect())
    }

    /// The same from each row's coordinates.
    pub fn residual_squares_of(&self, points: &[Vec<f64>], job: &Job) -> Result<Vec<f64>> {
        let (mut squares, sizes) = (vec![0.0; points.len()], self.level_sizes());
        for axis in 0..points[0].len() {
            job.check()?;
            let (mut column, mut sums) =
                (Vec::from_iter(points.iter().map(|point| point[axis])), vec![0.0; points.len()]);
            self.levels.iter().zip(&column).for_each(|(&level, x)| sums[level as usize] += x);
            for ((x, &level), size) in column.iter_mut().zip(&self.levels).zip(&sizes) {
                *x -= sums[level as usize] / size;
            }
            for direction in &self.basis {
                let along = dot(direction, &column);
                add_scaled(&mut column, -along, direction);
            }
            squares.iter_mut().zip(column).for_each(|(square, x)| *square += x * x);
        }
        Ok(squares.iter().zip(self.inflations()).map(|(x, by)| x * by).collect())
    }

    /// The number of rows that share each row's level.
    fn level_sizes(&self) -> Vec<f64> {
        let mut sizes = vec![0.0; self.levels.len()];
        self.levels.iter().for_each(|&level| sizes[level as usize] += 1.0);
        self.levels.iter().map(|&level| sizes[level as usize]).collect()
    }

    /// One over what each row's leverage leaves; 0 for a row that is fitted exactly.
    fn inflations(&self) -> Vec<f64> {
        let inflation = |(row, size): (usize, f64)| {
            let left = 1.0 - size.recip() - self.basis.iter().map(|x| x[row] * x[row]).sum::<f64>();
            if left > 1e-9 {
                left.recip()
            } else {
                0.0
            }
        };
        self.level_sizes().into_iter().enumerate().map(inflation).collect()
    }

    /// Gives the report, with `df` and `df_residual`, and the term's sum of squares. `total` is the
    /// sum of squares beside which rounding error is judged.
    pub fn test(
        &self,
        products: Packed,
        total: f64,
        request: &Request,
        job: &Job,
    ) -> Result<(Report, f64)> {
        check_shape(products.size, self.levels.len())?;
        let term = &self.basis[self.tested.clone()];
        let sum_squares =
            term.iter().zip(products.times(term, job)?).map(|(a, b)| dot(a, &b)).sum();
        let (traces, df_residual) = self.traces(products, total, job)?;
        let report = traces.run(request, job)?;
        Ok((report.with([("df", self.df), ("df_residual", df_residual)]), sum_squares))
    }

    /// Also gives the degrees of freedom of the error.
    fn traces(&self, mut products: Packed, total: f64, job: &Job) -> Result<(Traces, f64)> {
        let others = [&self.basis[..self.tested.start], &self.basis[self.tested.end..]].concat();
        let removed = if matches!(self.error, DistanceError::Raw) { &[] } else { &others[..] };
        self.remove(&mut products, removed, job)?;
        match self.error {
            DistanceError::Residuals | DistanceError::Raw => {
                Ok((self.pooled(products, total, job), self.df_residual))
            }
            DistanceError::Groups => Ok((self.welch(products, job)?, self.df_residual)),
            DistanceError::Rows | DistanceError::Strata(_) => self.signs(products, total, job),
        }
    }

    fn pooled(&self, products: Packed, total: f64, job: &Job) -> Traces {
        let by_group = |column: &Vec<f64>| {
            let mut entries = vec![0.0; self.design.groups()];
            self.design.labels.iter().zip(column).for_each(|(&at, &x)| entries[at as usize] = x);
            entries
        };
        let scale = Scale { df_ratio: self.df_residual / self.df, total };
        Traces {
            design: self.design.clone(),
            vectors: self.basis.iter().map(by_group).collect(),
            ratio: Ratio::Pooled { tested: self.tested.clone(), left: products.trace(), scale },
            matrices: vec![products],
            instructions: job.instructions,
        }
    }

    fn welch(&self, mut products: Packed, job: &Job) -> Result<Traces> {
        if !self.has_one_factor() || self.design.sizes[0] < 2 {
            return Err(Error::Input(Flaw::LoneValue));
        }
        let (own, level) =
            (products.diagonal(), 2.0 * products.trace() / (products.size - 1) as f64);
        products
            .update(job, |a, b, x| if a == b { 0.0 } else { own[a] + own[b] - 2.0 * x - level })?;
        let sizes = Vec::from_iter(self.design.sizes.iter().map(|&size| size as f64));
        let indicator = |group: usize| {
            (0..sizes.len()).map(|at| f64::from(at == group) / sizes[at].sqrt()).collect()
        };
        Ok(Traces {
            design: self.design.clone(),
            matrices: vec![products],
            vectors: (0..sizes.len()).map(indicator).collect(),
            ratio: Ratio::Welch { sizes, level },
            instructions: job.instructions,
        })
    }

    /// Changing the signs of some points changes the signs of their products. So the term's sum of
    /// squares and its error's are each one quadratic form in the signs.
    fn signs(&self, mut products: Packed, total: f64, job: &Job) -> Result<(Traces, f64)> {
        if self.design.given.is_some() {
            return Err(Error::Input(Flaw::NoSigns));
        }
        Packed::admit(products.size, 3.5, job)?;
        let term = &self.basis[self.tested.clone()];
        let projection = |a: usize, b: usize| term.iter().map(|x| x[a] * x[b]).sum::<f64>();
        let mut error = Packed::zeros(products.size, job)?;
        if let DistanceError::Strata(effects) = self.error {
            self.project_on_effects(&mut error, effects)?;
        } else {
            for (row, inflation) in self.inflations().into_iter().enumerate() {
                error.row_mut(row)[0] = projection(row, row) * inflation * inflation;
            }
        }
        self.remove(&mut error, &self.basis, job)?;
        let df =
            Some(error.trace())
                .map(|df| if (df - df.round()).abs() < 1e-7 { df.round() } else { df });
        let df = df.filter(|_| matches!(self.error, DistanceError::Strata(_)));
        if df.is_some_and(|df| df < 0.01) {
            return Err(Error::Input(Flaw::FewUnits));
        }
        error.update(job, |a, b, weight| weight * products.at(a, b))?;
        products.update(job, |a, b, product| product * projection(a, b))?;
        let mut matrices = vec![products, error];
        if df.is_some() {
            let ones = vec![1.0; self.levels.len()];
            matrices.iter_mut().for_each(|matrix| *matrix = matrix.pooled(&self.levels, &ones));
        }
        let count = matrices[0].size as f64;
        let traces = Traces {
            design: Design::of_pairs(matrices[0].size, |_| true)?,
            matrices,
            vectors: vec![vec![count.sqrt().recip(), -count.sqrt().recip()]],
            ratio: Ratio::Signs(Scale {
                df_ratio: df.map_or(1.0, |df| df / self.df),
                total: total / (count * self.levels.len() as f64),
            }),
            instructions: job.instructions,
        };
        Ok((traces, df.unwrap_or(self.df_residual)))
    }

    /// Writes the projection on the `effects` that each stratum has for itself.
    fn project_on_effects(&self, projection: &mut Packed, effects: &[f64]) -> Result<()> {
        check_shape(effects.len() % projection.size, 0)?;
        for rows in self.design.strata.iter().map(|stratum| &stratum.objects) {
            let mut basis = Basis::default();
            for effect in effects.chunks(projection.size) {
                basis.extend(rows.iter().map(|&row| effect[row as usize]).collect());
            }
            for (a, b) in (0..rows.len()).flat_map(|a| (a..rows.len()).map(move |b| (a, b))) {
                projection.row_mut(rows[a] as usize)[(rows[b] - rows[a]) as usize] =
                    basis.columns.iter().map(|x| x[a] * x[b]).sum();
            }
        }
        Ok(())
    }
}
