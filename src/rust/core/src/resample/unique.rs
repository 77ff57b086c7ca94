//! Drawing without repeats (Odiase, 2012).
//!
//! The arrangements are numbered, and a keyed permutation scrambles the numbers. So no draw need be
//! remembered, and the draws can be shared among threads.

use super::Draws;
use crate::collect::{Counter, Histogram};
use crate::error::Result;
use crate::hashing::mix;
use crate::job::Job;
use crate::plan::ReferenceSet;
use crate::tail::{Region, Tail, Tally};

const ROUNDS: usize = 12;
/// The number of points, besides the observed value, at which the distribution must settle.
const PROBES: u64 = 9;

/// A rule for stopping before all the draws are made.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stopping {
    /// The draws to make at a time.
    pub batch: u64,
    /// Stop once a batch moves no cumulative probability by more than this.
    pub tolerance: f64,
}

/// A random permutation of the numbers below some count: a Feistel network on just enough bits,
/// applied again until the result is in range.
pub(crate) struct Scrambler {
    count: u128,
    half_bits: u32,
    keys: [u64; ROUNDS],
}

impl Scrambler {
    pub fn new(count: u128, seed: u64) -> Self {
        // A network on very few bits mixes poorly.
        let half_bits = ((u128::BITS - count.leading_zeros() + 1) / 2).max(4);
        Self {
            count,
            half_bits,
            keys: std::array::from_fn(|round| mix(mix(seed).wrapping_add(round as u64))),
        }
    }

    pub fn scramble(&self, mut number: u128) -> u128 {
        let mask = u64::MAX >> (u64::BITS - self.half_bits);
        loop {
            let (mut high, mut low) = ((number >> self.half_bits) as u64, number as u64 & mask);
            for key in self.keys {
                (high, low) = (low, high ^ (mix(low ^ key) & mask));
            }
            number = u128::from(high) << self.half_bits | u128::from(low);
            if number < self.count {
                return number;
            }
        }
    }
}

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
    let probes = set.sample(Histogram::default(), batch(0, PROBES), job)?.into_distribution();
    let regions = Stopping::regions(tail, probes.iter().map(|&(value, _)| value));

    let (mut counts, mut made) = (vec![0; regions.len()], 0);
    while made < most {
        let draws = batch(made, stopping.batch.max(1));
        let more = set.sample(Counter::new(&regions), draws, job)?.counts;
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
