//! Testing some columns of a model beside the others, with a new fit for each arrangement.

use super::fit::Loss;
use super::intercepts;
use super::nested::Nested;
use super::projection::Projection;
use super::refit::{whole, Refit};
use super::term::Permuted;
use crate::base::error::{Error, Result};
use crate::base::job::Job;
use crate::contract::statistic::{Estimator, Scratch, Screen, Statistic};
use crate::data::algebra::Basis;
use crate::randomize::arrangement::Arrangement;
use crate::randomize::design::Design;

/// A fit that leaves this share of the reduced model's residuals is perfect.
const PERFECT: f64 = 1e-10;

pub(super) struct TermTest<'a> {
    fits: &'a Nested<'a>,
    permuted: Permuted,
    observed: Arrangement,
    reduced_loss: f64,
}

impl<'a> TermTest<'a> {
    pub fn new(fits: &'a Nested<'a>, permuted: Permuted) -> Self {
        let (observed, reduced_loss) =
            (Arrangement::observed(&fits.design), fits.loss.of(&fits.residuals));
        Self { fits, permuted, observed, reduced_loss }
    }

    /// The decrease in the loss per degree of freedom of the term, divided by the remaining loss
    /// per residual degree of freedom. With squared loss this is F.
    fn ratio(&self, arrangement: &Arrangement) -> Result<f64> {
        let (rows, rank, loss) =
            (self.fits.design.objects(), self.fits.reduced.rank(), self.fits.loss);
        let moved = |column: &Vec<f64>, from: &Arrangement, to: &Arrangement| {
            let mut moved = vec![0.0; rows];
            from.objects
                .iter()
                .zip(&to.objects)
                .for_each(|(&from, &to)| moved[to as usize] = column[from as usize]);
            moved
        };
        let least = |basis: &Basis, responses| self.fits.least(basis, responses);
        let (reduced, full, df) = match self.permuted {
            Permuted::Residuals => {
                let responses: Vec<_> = self
                    .fits
                    .residuals
                    .iter()
                    .map(|column| moved(column, arrangement, &self.observed))
                    .collect();
                (
                    least(&self.fits.reduced, responses.clone())?,
                    least(&self.fits.full, responses)?,
                    self.fits.full.rank() - rank,
                )
            }
            Permuted::Term => {
                let mut basis = self.fits.reduced.clone();
                for column in &self.fits.full.columns[rank..] {
                    basis.extend(moved(column, &self.observed, arrangement));
                }
                (
                    self.reduced_loss,
                    least(&basis, self.fits.residuals.clone())?,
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
            let left = (full + self.fits.spared) / self.magnification();
            (reduced - full) / df as f64 / (left / (self.fits.free - df) as f64)
        })
    }

    fn projection(&self) -> Option<Projection<'_>> {
        let rank = self.fits.reduced.rank();
        let applies = self.fits.loss == Loss::Squared && self.permuted == Permuted::Residuals;
        (applies && self.fits.full.rank() > rank).then(|| {
            let (basis, groups) =
                ((&self.fits.full, rank, self.fits.free), self.fits.design.groups());
            Projection::new(&self.fits.residuals, basis, (&self.observed, groups))
        })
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
        &self.fits.design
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
        let rounds = if self.fits.refits_levels() { intercepts::ROUNDS } else { 1.0 };
        2.0 * rounds
            * self.fits.loss.work(
                self.fits.design.objects(),
                self.fits.full.rank(),
                self.fits.residuals.len(),
            )
    }
}

impl Refit for TermTest<'_> {
    fn statistic(&self) -> f64 {
        self.ratio_or_panic(&self.observed)
    }

    fn rows(&self) -> usize {
        self.fits.design.objects()
    }

    /// A wild response makes every ratio so small that all would tie, so they are scaled up.
    fn magnification(&self) -> f64 {
        1.0 + self.fits.spared / self.reduced_loss.max(f64::MIN_POSITIVE)
    }
}
