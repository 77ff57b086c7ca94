//! The exact conditional interval of an odds ratio that some fourfold tables share (Cornfield, 1956).

use super::Inversion;
use crate::base::error::{Activity, Result};
use crate::base::job::Job;
use crate::base::roots::crossing;
use crate::statistics::tables::fourfolds::{Fourfolds, FARTHEST};

/// The conditional maximum-likelihood estimate, and the odds ratios that neither one-sided test
/// rejects.
pub(crate) fn conditional(
    tables: &Fourfolds,
    inversion: Inversion,
    job: &Job,
) -> Result<(f64, [f64; 2])> {
    let ((least, most), sum) = (tables.range(), tables.observed());
    let tilted = tables.around(sum, Activity::Interval, job)?;
    let (tails, tied) = (inversion.tails(), if inversion.rule.mid_p { 0.5 } else { 1.0 });
    let stride = (tables.moments().1 + 1.0).sqrt().recip();
    // The lower end is where the upper tail has risen to its share, and the reverse.
    let end = |side: usize, sign: f64| {
        if tails[side] == 0.0 || sum == [least, most][side] {
            return Ok((-sign * f64::INFINITY).exp());
        }
        let excess = |tilt: f64| {
            let parts = tilted.about(sum, tilt);
            let chance = (parts[2 - 2 * side] + tied * parts[1]) / parts.iter().sum::<f64>();
            job.check().map(|()| sign * (chance - tails[side]))
        };
        crossing((-FARTHEST, FARTHEST), (tilted.tilt, stride), excess).map(f64::exp)
    };
    let estimate = match (sum == least, sum == most) {
        (true, true) => f64::NAN,
        (true, false) => 0.0,
        (false, true) => f64::INFINITY,
        (false, false) => tilted.tilt.exp(),
    };
    Ok((estimate, [end(0, 1.0)?, end(1, -1.0)?]))
}
