//! Statistics that compare groups within each stratum, and then combine the strata.
//!
//! They serve where strata hold the groups in different proportions. A statistic of the pooled
//! data would there mix the differences between strata with those between groups. The
//! studentized ones serve any strata, or none.

mod contrasts;
mod order;
mod placements;
pub(crate) mod responses;
mod spreads;

pub(crate) use contrasts::{whitening, Wald};
pub(crate) use order::{StratifiedGap, StratifiedTrimmed};
pub(crate) use placements::Placements;
pub(crate) use responses::{Criterion, Pillai, Roots};
pub(crate) use spreads::StudentizedTrimmed;

use crate::randomize::design::Stratum;

/// The weight of a stratum's difference between two groups of m and n: mn / (m + n).
fn weight(stratum: &Stratum) -> f64 {
    stratum.quota_of(0) as f64 * stratum.quota_of(1) as f64 / stratum.objects.len() as f64
}
