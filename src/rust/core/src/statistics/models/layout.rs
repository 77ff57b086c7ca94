//! A term on an orthonormal basis of its model, for responses that are many or are only distances.

use std::ops::Range;

use ndarray::{Array2, ArrayView2};

use super::{Model, Sorted};
use crate::base::checks::check_shape;
use crate::base::error::{Error, Result};
use crate::base::flaw::Flaw;
use crate::base::job::Job;
use crate::base::runs::partition;
use crate::data::algebra::{add_scaled, dot, Basis};
use crate::randomize::design::Design;
use crate::randomize::scheme::Scheme;

/// How the rows of a model are made of the objects, as the means of units are.
#[derive(Clone, Copy, Debug)]
pub struct Mixture<'a> {
    /// Effects that are first taken from the objects: their columns, and the weights of the objects
    /// in their estimates.
    pub removed: Option<[ArrayView2<'a, f64>; 2]>,
    /// The row to which each object is added, from 0.
    pub rows: &'a [u32],
    /// The weight of each object in its row.
    pub weights: &'a [f64],
}

impl Mixture<'_> {
    /// The same for as long as this is borrowed.
    pub(crate) fn view(&self) -> Mixture<'_> {
        let removed = self.removed.as_ref().map(|[a, b]| [a.view(), b.view()]);
        Mixture { removed, rows: self.rows, weights: self.weights }
    }

    /// The number of rows that it makes of so many `objects`.
    pub(crate) fn count(&self, objects: usize) -> Result<usize> {
        let removed = self.removed.iter().flatten().map(ArrayView2::nrows);
        removed
            .chain([self.rows.len(), self.weights.len()])
            .try_for_each(|length| check_shape(length, objects))?;
        Ok(partition(self.rows)?.len())
    }
}

/// The error against which a term of a least-squares model is judged.
#[derive(Clone, Copy, Debug)]
pub enum Against<'a> {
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

/// A term of a least-squares model with an intercept, apart from any response.
#[derive(Clone, Debug)]
pub struct Effect<'a> {
    /// The model matrix.
    pub predictors: ArrayView2<'a, f64>,
    /// The term's columns. It is adjusted for those before, and those after only reduce the error.
    pub tested: Range<usize>,
    /// What it is judged against.
    pub error: Against<'a>,
    /// Which rows may trade places.
    pub scheme: Scheme<'a>,
    /// Whether the model also has an effect for each stratum, about whose means the columns lie.
    pub absorbed: bool,
}

/// A term on an orthonormal basis of its model.
pub(crate) struct Layout<'a> {
    pub(super) error: Against<'a>,
    /// Rows that agree in every column form a group.
    pub design: Design,
    /// Without the intercept.
    pub(super) basis: Vec<Vec<f64>>,
    pub(super) tested: Range<usize>,
    /// The set of rows with whose mean each row is compared.
    pub(super) levels: Vec<u32>,
    pub(super) absorbed: bool,
    /// The length of what the earlier columns leave of the term's last.
    pub(super) length: f64,
    pub df: f64,
    pub df_residual: f64,
}

impl<'a> Layout<'a> {
    pub fn new(term: &Effect<'a>, job: &Job) -> Result<Self> {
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
            length: basis.coordinates(tested.end)[tested.end]
                * model.column_units[term.tested.end - 1],
            basis: basis.columns.split_off(1),
            design,
            tested,
        })
    }

    /// Whether the pseudo-F falls as the sum of squares within the groups rises, and depends on
    /// nothing else.
    pub fn is_one_way(&self) -> bool {
        matches!(self.error, Against::Residuals | Against::Raw)
            && self.has_one_factor()
            && (self.design.strata.len() == 1 || self.absorbed && self.design.is_proportional())
    }

    pub(super) fn has_one_factor(&self) -> bool {
        self.tested == (0..self.basis.len()) && self.design.groups() == self.basis.len() + 1
    }

    /// The columns of the basis that are not the term's.
    pub(super) fn others(&self) -> Vec<Vec<f64>> {
        [&self.basis[..self.tested.start], &self.basis[self.tested.end..]].concat()
    }

    /// The entry that a `column` of the basis has for each group.
    pub(super) fn by_group(&self, column: &[f64]) -> Vec<f64> {
        let mut entries = vec![0.0; self.design.groups()];
        self.design.labels.iter().zip(column).for_each(|(&at, &x)| entries[at as usize] = x);
        entries
    }

    /// Takes from each of the `values` that is `present` the mean of those on its level, and makes
    /// the others 0.
    pub(super) fn centre(&self, values: &mut [f64], present: impl Fn(usize) -> bool) {
        let mut sums = vec![[0.0; 2]; if self.absorbed { self.design.strata.len() } else { 1 }];
        for row in (0..values.len()).filter(|&row| present(row)) {
            add_scaled(&mut sums[self.levels[row] as usize], 1.0, &[values[row], 1.0]);
        }
        sums.iter_mut().for_each(|sum| sum[0] /= sum[1]);
        for (row, (value, &level)) in values.iter_mut().zip(&self.levels).enumerate() {
            *value = if present(row) { *value - sums[level as usize][0] } else { 0.0 };
        }
    }

    /// The squared length of each of some `points`' residuals from the whole model, over what its
    /// leverage leaves.
    pub fn residual_squares_of(&self, points: &[Vec<f64>], job: &Job) -> Result<Vec<f64>> {
        let mut squares = vec![0.0; points.len()];
        for axis in 0..points[0].len() {
            job.check()?;
            let mut column = Vec::from_iter(points.iter().map(|point| point[axis]));
            self.centre(&mut column, |_| true);
            remove(&self.basis, &mut column);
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
    pub(super) fn inflations(&self) -> Vec<f64> {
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
}

/// Takes from some `values` their projection on orthonormal `columns`.
pub(super) fn remove(columns: &[Vec<f64>], values: &mut [f64]) {
    columns.iter().for_each(|column| add_scaled(values, -dot(column, values), column));
}
