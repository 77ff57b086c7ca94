//! Testing some columns of a model beside the others, with a new fit for each arrangement.

use ndarray::{aview1, Axis};

use super::fit::{Loss, Solution};
use super::projection::Projection;
use super::refit::{whole, Refit};
use super::{intercepts, Model, Sorted};
use crate::base::checks::check_shape;
use crate::base::error::{Error, Result};
use crate::base::flaw::Flaw;
use crate::base::job::Job;
use crate::base::runs::runs_by;
use crate::contract::report::Report;
use crate::contract::request::Request;
use crate::contract::statistic::{Estimator, Scratch, Screen, Statistic};
use crate::data::algebra::Basis;
use crate::data::wild::{Wild, FAR, VERY_FAR};
use crate::randomize::arrangement::Arrangement;
use crate::randomize::design::Design;
use crate::randomize::scheme::Scheme;

/// A fit that leaves this share of the reduced model's residuals is perfect.
const PERFECT: f64 = 1e-10;

/// What is permuted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Permuted {
    /// The residuals of the model without the term (Freedman and Lane, 1983).
    Residuals,
    /// The rows of the term, less what the other columns explain of it (Smith's scheme, in
    /// O'Gorman, 2005). The reduced fit never changes, so it does not matter which of its optima is
    /// taken.
    Term,
}

/// The last columns of a model, and how to test them.
#[derive(Clone, Copy, Debug)]
pub struct Term<'a> {
    /// How many they are.
    pub columns: usize,
    /// What the fits minimise.
    pub loss: Loss,
    /// What is permuted.
    pub permuted: Permuted,
    /// Which rows may trade places.
    pub scheme: Scheme<'a>,
    /// Whether the model also has an effect for each stratum, which the model matrix leaves out.
    /// The columns must then add up to 0 in each stratum, and absolute loss must have one response.
    pub absorbed: bool,
}

/// Rows that agree in every column form a group.
struct TermTest<'a> {
    term: &'a Term<'a>,
    design: Design,
    observed: Arrangement,
    reduced: Solution<'a>,
    reduced_loss: f64,
    /// The degrees of freedom that the reduced model leaves.
    free: usize,
    full: Basis,
    /// The amount by which pulling in wild responses has lowered the loss of every fit.
    spared: f64,
    job: &'a Job,
}

impl Term<'_> {
    /// Whether the intercepts of the strata must be fitted anew for each arrangement. Permuting
    /// within strata never changes a least-squares intercept, but can change a LAD one.
    fn refits_levels(&self) -> bool {
        self.absorbed && self.loss == Loss::Absolute
    }
}

impl TermTest<'_> {
    fn beside_levels(&self, basis: &Basis, responses: Vec<Vec<f64>>) -> Result<Vec<Vec<f64>>> {
        let (strata, tolerance) = (&self.design.strata, self.reduced.tolerance);
        let fit = |values| intercepts::residuals(basis, strata, values, tolerance, self.job);
        responses.into_iter().map(fit).collect()
    }

    fn least(&self, basis: &Basis, mut responses: Vec<Vec<f64>>) -> Result<f64> {
        let tolerance = self.reduced.tolerance;
        if self.term.refits_levels() {
            let responses = responses.swap_remove(0);
            intercepts::least(basis, &self.design.strata, responses, tolerance, self.job)
        } else {
            self.term.loss.least(basis, responses, tolerance, self.job)
        }
    }

    /// The decrease in the loss per degree of freedom of the term, divided by the remaining loss
    /// per residual degree of freedom. With squared loss this is F.
    fn ratio(&self, arrangement: &Arrangement) -> Result<f64> {
        let (rows, rank, loss) = (self.design.objects(), self.reduced.basis.rank(), self.term.loss);
        let moved = |column: &Vec<f64>, from: &Arrangement, to: &Arrangement| {
            let mut moved = vec![0.0; rows];
            from.objects
                .iter()
                .zip(&to.objects)
                .for_each(|(&from, &to)| moved[to as usize] = column[from as usize]);
            moved
        };
        let least = |basis: &Basis, responses| self.least(basis, responses);
        let (reduced, full, df) = match self.term.permuted {
            Permuted::Residuals => {
                let responses: Vec<_> = self
                    .reduced
                    .residuals
                    .iter()
                    .map(|column| moved(column, arrangement, &self.observed))
                    .collect();
                (
                    least(&self.reduced.basis, responses.clone())?,
                    least(&self.full, responses)?,
                    self.full.rank() - rank,
                )
            }
            Permuted::Term => {
                let mut basis = self.reduced.basis.clone();
                for column in &self.full.columns[rank..] {
                    basis.extend(moved(column, &self.observed, arrangement));
                }
                (
                    self.reduced_loss,
                    least(&basis, self.reduced.residuals.clone())?,
                    basis.rank() - rank,
                )
            }
        };
        let nothing =
            self.reduced_loss * if loss == Loss::Squared { PERFECT * PERFECT } else { PERFECT };
        Ok(if df == 0 || reduced <= nothing || reduced <= full * (1.0 + 1e-14) {
            0.0
        } else if full <= nothing {
            f64::INFINITY
        } else {
            let left = (full + self.spared) / self.magnification();
            (reduced - full) / df as f64 / (left / (self.free - df) as f64)
        })
    }

    fn projection(&self) -> Option<Projection<'_>> {
        let (term, rank) = (self.term, self.reduced.basis.rank());
        let applies = term.loss == Loss::Squared && term.permuted == Permuted::Residuals;
        (applies && self.full.rank() > rank).then(|| {
            let (basis, groups) = ((&self.full, rank, self.free), self.design.groups());
            Projection::new(&self.reduced.residuals, basis, (&self.observed, groups))
        })
    }

    fn with_figures(&self, request: &Request) -> Result<Report> {
        let df = self.full.rank() - self.reduced.basis.rank();
        let figures = [("df", df as f64), ("df_residual", (self.free - df) as f64)];
        Ok(self.run(request, self.job)?.with(figures))
    }

    /// Gives 0 once the job is cancelled, since its result is then discarded.
    fn ratio_or_panic(&self, arrangement: &Arrangement) -> f64 {
        match self.ratio(arrangement) {
            Err(Error::Internal(message)) => panic!("{message}"),
            outcome => outcome.unwrap_or(0.0),
        }
    }
}

impl Statistic for TermTest<'_> {
    fn design(&self) -> &Design {
        &self.design
    }

    fn value(&self, arrangement: &Arrangement, _: &mut Scratch) -> i128 {
        whole(self.ratio_or_panic(arrangement))
    }

    fn screen(&self, _: &Job) -> Result<Option<Box<dyn Screen + '_>>> {
        Ok(self.projection().map(|projection| Box::new(projection) as _))
    }

    fn estimator(&self, _: &Job) -> Result<Option<Box<dyn Estimator + '_>>> {
        Ok(self.projection().map(|projection| Box::new(projection) as _))
    }

    fn work(&self) -> f64 {
        let rounds = if self.term.refits_levels() { intercepts::ROUNDS } else { 1.0 };
        2.0 * rounds
            * self.term.loss.work(
                self.design.objects(),
                self.full.rank(),
                self.reduced.residuals.len(),
            )
    }
}

impl Refit for TermTest<'_> {
    fn statistic(&self) -> f64 {
        self.ratio_or_panic(&self.observed)
    }

    fn rows(&self) -> usize {
        self.design.objects()
    }

    /// A wild response makes every ratio so small that all would tie, so they are scaled up.
    fn magnification(&self) -> f64 {
        1.0 + self.spared / self.reduced_loss.max(f64::MIN_POSITIVE)
    }
}

impl Model<'_> {
    /// Tests whether the `term` adds to the other columns. Figures: `df` and `df_residual`.
    pub fn test_term(&self, term: &Term, request: &Request, job: &Job) -> Result<Report> {
        let responses = Vec::from_iter(self.responses.iter().copied());
        let robust = term.loss == Loss::Absolute && self.responses.ncols() == 1;
        let wild = robust.then(|| Wild::find(&responses, FAR, 0.0)).flatten();
        let Some(wild) = wild else { return self.sorted(term, job)?.test_term(term, request, job) };

        // A LAD fit ignores how far beyond it a response lies. If moving the wild responses further
        // out adds the whole distance to the loss, then so does moving them all the way.
        if let Some((near, far)) = wild.pulled_in(10.0).zip(wild.pulled_in(100.0)) {
            let with = |responses: &[f64]| {
                let responses = aview1(responses).insert_axis(Axis(1));
                Model { predictors: self.predictors.view(), responses }.sorted(term, job)
            };
            let apart =
                |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| (a - b).abs()).sum::<f64>();
            let loss = |model: &Sorted| -> Result<f64> {
                let test = model.term_test(term, job)?;
                Ok(test.least(&test.full, test.reduced.residuals.clone())? * model.unit)
            };
            let model = with(&far)?;
            if loss(&model)? - loss(&with(&near)?)? >= (1.0 - 1e-9) * apart(&near, &far) {
                let spared = apart(&far, &responses) / model.unit;
                return TermTest { spared, ..model.term_test(term, job)? }.with_figures(request);
            }
        }
        let report = self.sorted(term, job)?.test_term(term, request, job)?;
        Ok(report.blurred_if(Wild::find(&responses, VERY_FAR, 0.0).is_some()))
    }

    fn sorted(&self, term: &Term, job: &Job) -> Result<Sorted> {
        let mut model = Sorted::new(self, term.scheme.strata, job)?;
        if term.refits_levels() {
            check_shape(self.responses.ncols(), 1)?;
        }
        if let Some(strata) = term.scheme.strata.filter(|_| term.absorbed) {
            model.absorb(&model.labels(strata));
        }
        Ok(model)
    }
}

impl Sorted {
    /// Takes each stratum's mean from the responses.
    fn absorb(&mut self, strata: &[u32]) {
        let mut order = Vec::from_iter(0..strata.len());
        order.sort_by_key(|&row| strata[row]);
        for run in runs_by(&order, |&a, &b| strata[a] == strata[b]) {
            let rows = &order[run];
            for values in &mut self.responses {
                // A large level of the stratum cancels exactly here, and not in the mean.
                let first = values[rows[0]];
                let mean =
                    rows.iter().map(|&row| values[row] - first).sum::<f64>() / rows.len() as f64;
                rows.iter().for_each(|&row| values[row] = values[row] - first - mean);
            }
            self.absorbed += 1;
        }
    }

    pub(crate) fn test_term(&self, term: &Term, request: &Request, job: &Job) -> Result<Report> {
        self.term_test(term, job)?.with_figures(request)
    }

    fn term_test<'a>(&'a self, term: &'a Term, job: &'a Job) -> Result<TermTest<'a>> {
        let (rows, others) = (self.order.len(), self.columns.len().saturating_sub(term.columns));
        let reduced = Solution::new(self, others, term.loss, job)?;
        let mut full = reduced.basis.clone();
        let df =
            self.columns[others..].iter().filter(|&column| full.extend(column.clone())).count();
        let free = rows.saturating_sub(self.absorbed + reduced.basis.rank());
        if free <= df {
            return Err(Error::Input(Flaw::SaturatedModel));
        }
        let row = |row: usize| self.columns.iter().map(move |column| column[row]);
        let (mut order, mut groups) = (Vec::from_iter(0..rows), vec![0; rows]);
        order.sort_by(|&a, &b| row(a).partial_cmp(row(b)).unwrap_or(std::cmp::Ordering::Equal));
        for (group, run) in (0..).zip(runs_by(&order, |&a, &b| row(a).eq(row(b)))) {
            order[run].iter().for_each(|&row| groups[row] = group);
        }
        let design = self.design(&groups, term.scheme)?;
        let mut test = TermTest {
            term,
            observed: Arrangement::observed(&design),
            design,
            reduced_loss: term.loss.of(&reduced.residuals),
            reduced,
            free,
            full,
            spared: 0.0,
            job,
        };
        if term.refits_levels() {
            let residuals =
                test.beside_levels(&test.reduced.basis, test.reduced.residuals.clone())?;
            (test.reduced_loss, test.reduced.residuals) = (term.loss.of(&residuals), residuals);
        }
        Ok(test)
    }
}
