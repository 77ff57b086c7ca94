//! Tests of a term that give each row, or each stratum, an error of its own.
//!
//! The residuals of the reduced model stay in their places and have their signs changed, so they
//! keep their own spreads, and their correlations within a stratum. A quantile fit gives its scores
//! in place of residuals.

use super::quantiles::centre;
use super::refit::{whole, Refit};
use super::sandwich::{Projector, Sandwich};
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::lanes::{Batch, Lanes};
use crate::contract::statistic::{Scratch, Screen, Statistic};
use crate::data::algebra::Basis;
use crate::randomize::arrangement::Arrangement;
use crate::randomize::design::{Design, Stratum};

pub(super) struct SignTest {
    sandwich: Sandwich,
    /// Each multiplier, as observed.
    observed: Vec<f64>,
    /// Pairs, one for each multiplier; or else the rows, which given permutations move.
    design: Design,
    first: Arrangement,
}

impl SignTest {
    /// `given` is the design of the rows, if they are to be moved by given permutations.
    pub fn new(sandwich: Sandwich, observed: Vec<f64>, given: Option<Design>) -> Result<Self> {
        let design = given.map_or_else(|| Design::of_pairs(observed.len(), |_| true), Ok)?;
        Ok(Self { sandwich, observed, first: Arrangement::observed(&design), design })
    }

    fn ratio(&self, arrangement: &Arrangement, multipliers: &mut Vec<f64>) -> f64 {
        multipliers.clone_from(&self.observed);
        if self.design.given.is_some() {
            for (&from, &to) in arrangement.objects.iter().zip(&self.first.objects) {
                multipliers[to as usize] = self.observed[from as usize];
            }
        } else {
            for &object in arrangement.members(0) {
                multipliers[object as usize / 2] *= 1.0 - 2.0 * f64::from(object % 2);
            }
        }
        self.sandwich.statistic(|at| [multipliers[at]])[0]
    }
}

impl Statistic for SignTest {
    fn design(&self) -> &Design {
        &self.design
    }

    fn value(&self, arrangement: &Arrangement, scratch: &mut Scratch) -> i128 {
        whole(self.ratio(arrangement, &mut scratch.numbers))
    }

    fn work(&self) -> f64 {
        100.0 + 1.5 * self.sandwich.work()
    }

    fn screen(&self, _: &Job) -> Result<Option<Box<dyn Screen + '_>>> {
        Ok(Some(Box::new(self)))
    }
}

impl Screen for &SignTest {
    fn estimate(&self, batch: &Batch, _: &mut Scratch, job: &Job) -> Result<Lanes<f64>> {
        let ratios = job.instructions.run(
            #[inline(always)]
            || {
                self.sandwich.statistic(
                    #[inline(always)]
                    |at| {
                        let bits = self.observed[at].to_bits();
                        batch[2 * at].map(|group| f64::from_bits(bits ^ u64::from(group) << 63)).0
                    },
                )
            },
        );
        job.check().map(|()| Lanes(ratios.map(|ratio| whole(ratio) as f64)))
    }

    /// The arithmetic is that of the value itself, but for its last rounding to a double.
    fn margin(&self) -> f64 {
        256.0
    }

    fn work(&self) -> f64 {
        20.0 + 0.1 * self.sandwich.work()
    }
}

impl Refit for SignTest {
    fn statistic(&self) -> f64 {
        self.ratio(&self.first, &mut Vec::new())
    }

    fn rows(&self) -> usize {
        self.observed.len()
    }
}

/// For each of a quantile fit's `residuals`, how dense the errors seem to be at the fit, up to a
/// factor. This is a kernel estimate from one value (Powell, 1991).
pub(super) fn densities(residuals: &[f64], width: f64) -> Vec<f64> {
    let density = |r: &f64| (1.0 + (r / width.max(f64::MIN_POSITIVE)).powi(2)).powi(-2).max(1e-4);
    residuals.iter().map(density).collect()
}

/// How the scores of a quantile fit answer to its columns, of which the first `others` are not
/// tested. A row pulls on the fit in proportion to its density, so the term is made orthogonal to
/// the other columns with those weights. If `whole_strata`, it is then centred in each again.
pub(super) fn weighted(
    (basis, others): (&Basis, usize),
    strata: &[Stratum],
    densities: &[f64],
    whole_strata: bool,
) -> Projector {
    let scaled = |column: &[f64], power: i32| {
        Vec::from_iter(column.iter().zip(densities).map(|(x, f)| x * f.sqrt().powi(power)))
    };
    let prepared = |column: &Vec<f64>| {
        let mut column = column.clone();
        for Stratum { objects, .. } in strata {
            let rows = objects.iter().map(|&at| at as usize);
            let mean = rows.clone().map(|at| densities[at] * column[at]).sum::<f64>()
                / rows.clone().map(|at| densities[at]).sum::<f64>();
            rows.for_each(|at| column[at] -= mean);
        }
        scaled(&column, 1)
    };
    let (mut nuisance, mut term) = (Basis::default(), Basis::default());
    for column in &basis.columns[..others] {
        nuisance.extend(prepared(column));
    }
    for column in &basis.columns[others..] {
        let mut column = prepared(column);
        nuisance.remove(&mut column);
        column = scaled(&column, -1);
        centre(&mut column, if whole_strata { strata } else { &[] });
        term.extend(column);
    }
    let side = |power: i32| {
        let nuisance = nuisance.columns.iter().map(|column| scaled(column, power));
        nuisance.chain(term.columns.iter().cloned()).collect()
    };
    Projector { probes: side(-1), columns: side(1), tested: term.rank() }
}
