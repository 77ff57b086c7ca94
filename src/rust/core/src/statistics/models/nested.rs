//! A model without a term and with it, and the test that compares the two.

use std::cmp::Ordering;

use super::fit::{Loss, Solution};
use super::quantiles::{centre, Quantiles, Scored};
use super::refit::Refit;
use super::refitted::TermTest;
use super::sandwich::{ByRows, ByStrata, Projector, Sandwich};
use super::signs::{densities, weighted, SignTest};
use super::spatial::lengths;
use super::term::{Permuted, Term, TermError};
use super::{intercepts, Sorted};
use crate::base::checks::check_shape;
use crate::base::error::{Activity, Error, Result};
use crate::base::flaw::Flaw;
use crate::base::job::Job;
use crate::base::runs::runs_by;
use crate::contract::report::Report;
use crate::contract::request::Request;
use crate::data::algebra::{add_scaled, dot, Basis};
use crate::randomize::design::{Design, Stratum};

pub(crate) struct Nested<'a> {
    model: &'a Sorted,
    term: Term<'a>,
    pub(super) loss: Loss,
    /// Rows that agree in every column form a group.
    pub(super) design: Design,
    pub(super) reduced: Basis,
    pub(super) full: Basis,
    /// Those of the reduced model.
    pub(super) residuals: Vec<Vec<f64>>,
    /// The degrees of freedom that the reduced model leaves.
    pub(super) free: usize,
    /// The amount by which pulling in wild responses has lowered the loss of every fit.
    pub(super) spared: f64,
    tolerance: f64,
    job: &'a Job,
}

impl<'a> Nested<'a> {
    pub fn new(model: &'a Sorted, term: &Term<'a>, job: &'a Job) -> Result<Self> {
        let (rows, others) = (model.order.len(), model.columns.len().saturating_sub(term.columns));
        let Solution { basis: reduced, residuals, tolerance, .. } =
            Solution::new(model, others, term.loss, job)?;
        let mut full = reduced.clone();
        let df =
            model.columns[others..].iter().filter(|&column| full.extend(column.clone())).count();
        let free = rows.saturating_sub(model.absorbed + reduced.rank());
        if free <= df {
            return Err(Error::Input(Flaw::SaturatedModel));
        }
        let (design, loss, spared) = (design(model, term)?, term.loss, model.spared);
        let term = *term;
        let mut fits = Self {
            model,
            term,
            loss,
            design,
            reduced,
            full,
            residuals,
            free,
            spared,
            tolerance,
            job,
        };
        if fits.refits_levels() {
            let fit = fits.quantiles().fit(&fits.reduced, fits.residuals[0].clone())?;
            fits.residuals = vec![fit.residuals];
        }
        Ok(fits)
    }

    fn is_quantile(&self) -> bool {
        self.loss != Loss::Squared && self.residuals.len() == 1
    }

    /// Whether the levels of the strata must be fitted anew for each arrangement. Permuting within
    /// strata never changes a least-squares level, but can change a quantile.
    pub(super) fn refits_levels(&self) -> bool {
        self.term.absorbed && self.is_quantile()
    }

    /// The strata that each have a level.
    fn levels(&self) -> &[Stratum] {
        if self.term.absorbed {
            &self.design.strata
        } else {
            &[]
        }
    }

    fn quantiles(&self) -> Quantiles<'_> {
        let Self { loss, tolerance, job, .. } = *self;
        Quantiles { loss, strata: self.levels(), tolerance, job }
    }

    pub(super) fn least(&self, basis: &Basis, mut responses: Vec<Vec<f64>>) -> Result<f64> {
        if self.refits_levels() {
            let values = responses.swap_remove(0);
            intercepts::least((basis, self.loss), self.levels(), values, self.tolerance, self.job)
        } else {
            self.loss.least(basis, responses, self.tolerance, self.job)
        }
    }

    /// How many more rows the reduced model fits exactly than it has coefficients.
    pub fn exact_fits(&self) -> f64 {
        let exact = self.residuals[0].iter().filter(|r| r.abs() <= self.tolerance).count();
        (exact + self.free) as f64 - self.design.objects() as f64
    }

    /// The coefficient of a term of one column, with the residuals of its fit.
    pub fn estimate(&self) -> Result<(f64, Vec<f64>)> {
        let (last, values) = (self.reduced.rank(), &self.residuals[0]);
        if self.full.rank() != last + 1 || self.term.columns != 1 || self.residuals.len() != 1 {
            return Err(Error::Input(Flaw::NoSlope));
        }
        let mut residuals = values.clone();
        if self.loss == Loss::Squared {
            self.full.remove(&mut residuals);
        } else {
            residuals = self.quantiles().midway(&self.full, values)?;
        }
        if self.term.smoothed {
            residuals =
                self.quantiles().smoothed(&self.full, residuals, self.model.step)?.residuals;
        }
        let (mut fitted, direction) = (values.clone(), &self.full.columns[last]);
        add_scaled(&mut fitted, -1.0, &residuals);
        let coordinate = dot(direction, &fitted);
        let rounding = self.tolerance * (values.len() as f64).sqrt();
        let coordinate = if coordinate.abs() > rounding { coordinate } else { 0.0 };
        Ok((coordinate / self.full.coordinates(last)[last], residuals))
    }

    /// Figures: `df` and `df_residual`.
    pub fn test(mut self, request: &Request) -> Result<Report> {
        let df = self.full.rank() - self.reduced.rank();
        let mut df_residual = (self.free - df) as f64;
        let report = match self.term.error {
            TermError::Pooled(permuted) if !self.term.smoothed => {
                if self.term.absorbed && self.loss != Loss::Squared {
                    check_shape(self.residuals.len(), 1)?;
                }
                TermTest::new(&self, permuted).run(request, self.job)?
            }
            TermError::Pooled(_) => {
                (self.residuals, self.loss, self.spared) = (self.scores()?.0, Loss::Squared, 0.0);
                TermTest::new(&self, Permuted::Residuals).run(request, self.job)?
            }
            TermError::Rows | TermError::Strata(_) => {
                let (sandwich, observed) = self.sandwich()?;
                if let Sandwich::Strata(own) = &sandwich {
                    df_residual = own.df;
                }
                let given = self.design.given.is_some().then(|| self.design.clone());
                SignTest::new(sandwich, observed, given)?.run(request, self.job)?
            }
        };
        Ok(report.with([("df", df as f64), ("df_residual", df_residual)]))
    }

    /// What least squares is to test in place of the reduced model's residuals, and the density of
    /// each row.
    fn scores(&self) -> Result<(Vec<Vec<f64>>, Vec<f64>)> {
        let (mut scores, even) = (self.residuals.clone(), vec![1.0; self.design.objects()]);
        if self.loss == Loss::Squared {
            return Ok((scores, even));
        }
        if !self.is_quantile() {
            let lengths = lengths(&self.residuals, self.tolerance);
            for column in &mut scores {
                column.iter_mut().zip(&lengths).for_each(|(value, length)| *value /= length);
                centre(column, self.levels());
                self.reduced.remove(column);
            }
            return Ok((scores, even));
        }
        let quantiles = self.quantiles();
        let fit = quantiles.fit(&self.reduced, scores.swap_remove(0))?;
        let (mut scores, densities) = if self.term.smoothed {
            let scores = quantiles.smoothed(&self.reduced, fit.residuals, self.model.step)?.scores;
            // Only the rows within the width pull on this fit.
            let density = |score: &f64| (1.0 - (score - self.loss.tilt()).powi(2)).max(0.1);
            let densities = scores.iter().map(density).collect();
            (scores, densities)
        } else {
            let densities = densities(&fit.residuals, 2.0 * quantiles.typical(&fit.residuals));
            (self.share_ties(fit).scores, densities)
        };
        if scores.iter().all(|score| score.abs() < 1e-9) {
            scores.fill(0.0);
        }
        Ok((vec![scores], densities))
    }

    /// Rows that are fitted exactly, and that the reduced model cannot tell apart, get one score.
    /// If all are fitted exactly, all score 0.
    fn share_ties(&self, mut fit: Scored) -> Scored {
        let others = &self.model.columns[..self.model.columns.len() - self.term.columns];
        let strata = self.design.stratum_of_objects();
        let key = |row: usize| {
            let level = f64::from(strata[row] * u32::from(self.term.absorbed));
            others.iter().map(move |column| column[row]).chain([level])
        };
        let is_exact = |&row: &usize| fit.residuals[row].abs() <= self.tolerance;
        let mut rows = Vec::from_iter((0..strata.len()).filter(is_exact));
        let some = f64::from(rows.len() < strata.len());
        rows.sort_by(|&a, &b| key(a).partial_cmp(key(b)).unwrap_or(Ordering::Equal));
        for run in runs_by(&rows, |&a, &b| key(a).eq(key(b))) {
            let sum: f64 = rows[run.clone()].iter().map(|&row| fit.scores[row]).sum();
            let mean = some * sum / run.len() as f64;
            rows[run].iter().for_each(|&row| fit.scores[row] = mean);
        }
        fit
    }

    /// Also gives the observed multipliers.
    fn sandwich(&self) -> Result<(Sandwich, Vec<f64>)> {
        let ((mut scores, densities), others) = (self.scores()?, self.reduced.rank());
        let (rows, tested) = (densities.len(), self.full.rank() - others);
        let bytes = 48.0 * (rows * self.full.rank()) as f64 + 512.0 * (tested * tested) as f64;
        self.job.limits.check_memory(Activity::Fit, bytes)?;
        let by_strata = matches!(self.term.error, TermError::Strata(_));
        let fit = if self.is_quantile() {
            weighted((&self.full, others), self.levels(), &densities, by_strata)
        } else {
            let columns = self.full.columns.clone();
            Projector { probes: columns.clone(), columns, tested }
        };
        if fit.tested == 0 {
            return Err(Error::Input(Flaw::SaturatedModel));
        }
        let TermError::Strata(effects) = self.term.error else {
            if scores.len() > 1 {
                return Err(Error::Input(Flaw::SeveralResponses));
            }
            let scores = scores.swap_remove(0);
            let squares = dot(&scores, &scores);
            return Ok((
                Sandwich::Rows(ByRows::new(&fit, self.levels(), &densities, squares)),
                scores,
            ));
        };
        check_shape(effects.len() % rows, 0)?;
        let sorted = |column: &[f64]| self.model.order.iter().map(|&row| column[row]).collect();
        let effects = Vec::from_iter(effects.chunks(rows).map(sorted));
        let sandwich = ByStrata::new((&fit, &self.full), self.levels(), &effects, &scores);
        if sandwich.df < 0.01 || self.design.given.is_some() {
            return Err(Error::Input(Flaw::FewUnits));
        }
        let signs = vec![1.0; sandwich.multipliers()];
        Ok((Sandwich::Strata(sandwich), signs))
    }
}

fn design(model: &Sorted, term: &Term) -> Result<Design> {
    // A moved residual lands on any row of its new group. If its stratum's level is to be fitted
    // again, that row must be in the same stratum.
    let apart = match term.error {
        TermError::Pooled(permuted) => permuted == Permuted::Residuals && term.refits_quantiles(),
        TermError::Rows | TermError::Strata(_) => true,
    };
    let strata = term.scheme.strata.filter(|_| apart && term.absorbed);
    model.design(&model.alike(strata), term.scheme)
}
