//! A term of a linear model whose responses are known only by their distances: PERMANOVA.
//!
//! Every sum of squares is a quadratic form of Gower's matrix (McArdle and Anderson, 2001), so
//! nothing is refitted. Negative eigenvalues stay in the sums.

mod forms;
mod ratios;
#[cfg(test)]
mod tests;
mod traces;

use super::layout::{Against, Layout};
use super::refit::Refit;
use crate::base::checks::check_shape;
use crate::base::error::{Error, Result};
use crate::base::flaw::Flaw;
use crate::base::job::Job;
use crate::contract::report::Report;
use crate::contract::request::Request;
use crate::data::algebra::{dot, Basis};
use crate::data::packed::Packed;
use crate::randomize::design::Design;
use ratios::{Ratio, Scale};
use traces::Traces;

impl Layout<'_> {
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
        let others = self.others();
        let removed = if matches!(self.error, Against::Raw) { &[] } else { &others[..] };
        self.remove(&mut products, removed, job)?;
        match self.error {
            Against::Residuals | Against::Raw => {
                Ok((self.pooled(products, total, job), self.df_residual))
            }
            Against::Groups => Ok((self.welch(products, job)?, self.df_residual)),
            Against::Rows | Against::Strata(_) => self.signs(products, total, job),
        }
    }

    fn pooled(&self, products: Packed, total: f64, job: &Job) -> Traces {
        let scale = Scale { df_ratio: self.df_residual / self.df, total };
        Traces {
            design: self.design.clone(),
            vectors: self.basis.iter().map(|column| self.by_group(column)).collect(),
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
        if let Against::Strata(effects) = self.error {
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
        let df = df.filter(|_| matches!(self.error, Against::Strata(_)));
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
