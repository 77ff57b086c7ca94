//! A P-value far below one over any number of draws, by adaptive multilevel splitting (Cerou and
//! Guyader, 2007).
//!
//! A population of arrangements loses its less extreme half. The rest are copied, and the copies
//! are mixed by swaps that keep them beyond the level just passed. Each round halves the
//! probability, so the work grows only with the logarithm of P. Independent runs give the
//! uncertainty.

mod climb;
mod proposals;
mod walks;

use std::f64::consts::LN_2;

use crate::base::count::Count;
use crate::base::error::{Activity, Error, Result};
use crate::base::flaw::Flaw;
use crate::base::job::Job;
use crate::contract::statistic::{Guide, Statistic};
use crate::contract::tail::{Tail, Tally, Uncertainty};
use crate::randomize::generator::Generator;
use climb::Climb;
use walks::{Afresh, PairWalk, SumWalk, Walk};

const RUNS: usize = 16;
/// The 99.5% point of Student's t, with one degree of freedom fewer than there are runs.
const QUANTILE: f64 = 2.947;
/// The population of a run: the size of the pilot and the least, and the greatest.
const SIZES: [usize; 2] = [32, 1200];
/// The steps that all the runs for one region should take.
const EFFORT: f64 = 8e9;

pub(super) fn estimate(
    statistic: &dyn Statistic,
    tail: &Tail,
    observed: i128,
    job: &Job,
) -> Result<Tally> {
    if tail.pooling.mid_p {
        return Err(Error::Input(Flaw::NoSplitting));
    }
    let (objects, groups) = (statistic.design().objects(), statistic.design().groups());
    let problem = (statistic, tail, observed);
    match statistic.guide(job)? {
        Some(Guide::Sum { scores, group, unit, margin }) => {
            with_walk(problem, (&SumWalk { scores, group, unit }, margin), 4 * objects, job)
        }
        Some(Guide::Pairs { distances, weights, margin }) => {
            let walk = PairWalk { distances, weights, objects };
            with_walk(problem, (&walk, margin), (4 + 8 * groups) * objects, job)
        }
        None => {
            let walk = Afresh(statistic.work() + 2.0 * objects as f64);
            with_walk(problem, (&walk, 0.0), 4 * objects, job)
        }
    }
}

/// A member of a population takes so many `bytes`.
fn with_walk<W: Walk>(
    (statistic, tail, observed): (&dyn Statistic, &Tail, i128),
    (walk, margin): (&W, f64),
    bytes: usize,
    job: &Job,
) -> Result<Tally> {
    let (arrangements, mut regions, seed) =
        (statistic.design().arrangements(), tail.regions(), job.seed()?);
    let room = job.limits.memory / (RUNS * bytes) as f64;
    job.limits.check_memory(Activity::Resample, (RUNS * bytes * SIZES[0]) as f64)?;
    regions.sort_by_key(|region| !region.contains(observed));
    let (mut sides, mut floor) = (Vec::new(), -arrangements.ln() - 7.0);
    for (side, &region) in (0..).zip(&regions) {
        let climb = Climb { statistic, walk, margin, region, floor };
        let generator = |run: usize| Generator::new(seed, (side * (RUNS + 1) + run) as u64);
        let (_, steps) = climb.run(SIZES[0], &mut generator(RUNS), job)?;
        let for_each = (RUNS as f64 * steps / SIZES[0] as f64).max(1.0);
        job.limits.check_work(Activity::Resample, for_each * SIZES[0] as f64)?;
        let size = (EFFORT.min(job.limits.allowed_work() / 2.0) / for_each).min(room) as usize;
        let size = size.clamp(SIZES[0], SIZES[1]) / 2 * 2;
        let logs = job.map(RUNS, |run| Ok(climb.run(size, &mut generator(run), job)?.0))?;
        if !tail.pooling.doubled {
            // The other side matters only if it is not far smaller.
            floor = floor.max(log_mean(&logs) - 9.0);
        }
        sides.push((logs, size));
    }
    let (mut logs, size) = sides.remove(0);
    if let Some((others, _)) = sides.pop() {
        let smaller = if log_mean(&others) < log_mean(&logs) { &others } else { &logs };
        logs = if tail.pooling.doubled {
            smaller.iter().map(|log| log + LN_2).collect()
        } else {
            logs.iter().zip(&others).map(|(&a, &b)| log_mean(&[a, b]) + LN_2).collect()
        };
    }
    Ok(summarize(&logs, size, arrangements))
}

/// The logarithm of the mean of the numbers with these `logs`.
fn log_mean(logs: &[f64]) -> f64 {
    let largest = logs.iter().copied().fold(f64::MIN, f64::max);
    largest + (logs.iter().map(|log| (log - largest).exp()).sum::<f64>() / logs.len() as f64).ln()
}

/// The error is that which the runs show, or that of perfect mixing if this is greater.
fn summarize(logs: &[f64], size: usize, arrangements: Count) -> Tally {
    /// Runs that differ by more than this, relative to their mean, may all have missed something.
    const WIDEST_SPREAD: f64 = 1.8;
    let (mean, least) = (log_mean(logs), -arrangements.ln());
    let log_p = mean.clamp(least, 0.0);
    let squares: f64 = logs.iter().map(|log| (log - mean.max(least)).exp_m1().powi(2)).sum();
    let spread = (squares / (RUNS - 1) as f64).sqrt();
    let ideal = ((1.0 - log_p / LN_2) / size as f64).exp_m1().sqrt();
    let reach = QUANTILE * spread.max(ideal) / (RUNS as f64).sqrt();
    let uncertainty = Uncertainty {
        log_interval: [(log_p - reach).max(least), (log_p + reach).min(0.0)],
        trusted: spread.max(ideal) <= WIDEST_SPREAD && logs.iter().all(|log| log.is_finite()),
    };
    Tally {
        count: Count::from_ln(log_p - least),
        drawn: None,
        uncertainty: Some(uncertainty),
        p_value: log_p.exp(),
        log_p,
    }
}
