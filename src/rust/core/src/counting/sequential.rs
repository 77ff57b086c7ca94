//! Drawing until enough draws are as extreme as the data (Besag and Clifford, 1991).
//!
//! The draws are made in rounds that end at fixed totals, and P is `(count + 1) / (draws + 1)` as
//! usual. That is valid. Take the first total at which a count just short of the goal would give a
//! P of at most alpha. A test that stops sooner has a greater P, and one that gets there can end at
//! or below alpha only if the ordinary test of that many draws would.

use super::reference::ReferenceSet;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::contract::collect::Counter;
use crate::contract::tail::{Tail, Tally};
use crate::randomize::draws::Draws;

/// Each round doubles the total, until there are as many as `most`.
pub(crate) fn rounds(most: u64) -> impl Iterator<Item = Draws> {
    const FIRST: u64 = 128;
    let round =
        move |before: u64| Draws { before, ..Draws::all(before.max(FIRST).min(most - before)) };
    std::iter::successors(Some(round(0)), move |last| {
        (last.before + last.total < most).then(|| round(last.before + last.total))
    })
}

impl Tally {
    /// Whether so many of the draws were extreme that no more are needed.
    pub(crate) fn has_reached(&self, exceedances: u64) -> bool {
        self.drawn.as_ref().map_or(true, |drawn| drawn.hits >= exceedances as f64)
    }
}

pub(crate) fn until_exceeded(
    set: &impl ReferenceSet,
    tail: &Tail,
    (most, exceedances): (u64, u64),
    job: &Job,
) -> Result<Tally> {
    let regions = tail.regions();
    let mut counts = vec![0; regions.len()];
    for draws in rounds(most) {
        let more = set.draw(Counter::new(&regions), draws, job)?.counts;
        counts.iter_mut().zip(more).for_each(|(count, more)| *count += more);
        let tally = tail.pooling.sampled(counts.clone(), draws.before + draws.total);
        if tally.has_reached(exceedances) {
            return Ok(tally);
        }
    }
    Ok(tail.pooling.sampled(counts, most))
}
