//! Drawing without repeats until the null distribution settles (Odiase, 2012).

use super::reference::ReferenceSet;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::contract::collect::{Counter, Histogram};
use crate::contract::request::Stopping;
use crate::contract::tail::{Region, Tail, Tally};
use crate::randomize::draws::Draws;

/// The number of points, besides the observed value, at which the distribution must settle.
const PROBES: u64 = 9;

/// Draws batches until the distribution settles, or the draws or the arrangements run out.
pub(crate) fn until_stable(
    set: &impl ReferenceSet,
    tail: &Tail,
    draws: Draws,
    stopping: Stopping,
    job: &Job,
) -> Result<Tally> {
    let arrangements = set.arrangements();
    let most = draws.total.min(arrangements.to_f64() as u64);
    let batch = |before: u64, size: u64| Draws {
        before,
        repeats: false,
        ..Draws::all(size.min(most - before))
    };
    let probes = set.draw(Histogram::default(), batch(0, PROBES), job)?.into_distribution();
    let regions = Stopping::regions(tail, probes.iter().map(|&(value, _)| value));

    let (mut counts, mut made) = (vec![0; regions.len()], 0);
    while made < most {
        let draws = batch(made, stopping.batch.max(1));
        let more = set.draw(Counter::new(&regions), draws, job)?.counts;
        let stable = stopping.is_met(&counts, made, &more, draws.total);
        counts.iter_mut().zip(more).for_each(|(count, more)| *count += more);
        made += draws.total;
        if stable {
            break;
        }
    }
    counts.truncate(tail.regions().len());
    Ok(tail.pooling.visited(counts, made, made as f64 == arrangements.to_f64()))
}

impl Stopping {
    /// The regions that must settle: those of the tail, then those below the first few `drawn`
    /// values.
    pub(crate) fn regions(tail: &Tail, drawn: impl Iterator<Item = i128>) -> Vec<Region> {
        tail.regions().into_iter().chain(drawn.take(PROBES as usize).map(Region::AtMost)).collect()
    }

    /// Whether the `more` hits of a batch of `size` leave the shares of the earlier draws as they
    /// were.
    pub(crate) fn is_met(&self, counts: &[u64], made: u64, more: &[u64], size: u64) -> bool {
        let moved = |(&count, &more): (&u64, &u64)| {
            ((count + more) as f64 / (made + size) as f64 - count as f64 / made as f64).abs()
        };
        made > 0 && counts.iter().zip(more).map(moved).all(|moved| moved <= self.tolerance)
    }
}
