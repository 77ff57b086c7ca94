//! The exact variance and skewness of delta, in closed form.

mod blocks;
mod dense;
mod groups;
mod invariants;

use super::Delta;
use crate::base::count::Count;
use crate::base::error::{Error, Result};
use crate::base::flaw::Flaw;
use crate::base::job::Job;
use crate::contract::report::Moments;
use crate::randomize::scheme::FreeExchange;

/// A standard deviation below this part of the mean is the rounding error of a constant.
const CONSTANT: f64 = 1e-14;

impl Delta<'_> {
    /// `mean` is in whole distances.
    pub(super) fn moments(&self, _: FreeExchange, mean: f64, job: &Job) -> Result<Moments> {
        let twins = self.twins();
        let scale = mean.max(1.0);
        let (variance, third) = if self.design.strata.len() == 1 {
            groups::moments(self, scale, job)?
        } else if twins.len() == 1 && self.design.is_in_blocks() {
            blocks::moments(self, scale, job)?
        } else {
            return Err(Error::Input(Flaw::StratifiedMoments));
        };
        let deviation = variance.sqrt();
        let varies = deviation > CONSTANT + self.tie_window() / scale;
        let renamings: Count = twins.iter().map(|set| Count::factorial(set.len() as u64)).product();
        Ok(Moments {
            variance: if varies {
                self.distances.precision.in_data_units(deviation * scale).powi(2)
            } else {
                0.0
            },
            skewness: if varies { third / deviation.powi(3) } else { 0.0 },
            standardized: varies.then(|| (self.observed_delta() - mean) / scale / deviation),
            log_smallest_p: renamings.ln_ratio(self.design.arrangements()),
        })
    }
}
