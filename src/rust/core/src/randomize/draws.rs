//! Which draws to make, and their division into chunks.
//!
//! Draws are numbered in chunks whose size follows from the design, each chunk has its own
//! generator, and tallies are integers. So neither threads, instruction sets nor a division of the
//! chunks among processes can change a count.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::generator::Generator;
use crate::base::error::Result;
use crate::base::hashing::mix;
use crate::base::job::Job;
use crate::base::lanes::LANES;
use crate::randomize::scheme::Exchange;

/// Which random arrangements to draw.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Draws {
    /// The number of draws.
    pub total: u64,
    /// The number that were made before them, in earlier batches of the same test.
    pub before: u64,
    /// Whether an arrangement may come up twice.
    pub repeats: bool,
    /// The share of the draws that this job makes, from 0. The counts of all shares add up to the
    /// count of the whole, and a share past the last is empty.
    pub share: u64,
    /// The number of shares.
    pub shares: u64,
}

impl Draws {
    /// All of `total` independent draws.
    pub fn all(total: u64) -> Self {
        Self { total, before: 0, repeats: true, share: 0, shares: 1 }
    }
}

/// Hands out the chunks of one share of the draws.
pub(crate) struct Chunks {
    draws: Draws,
    size: u64,
    seed: u64,
    taken: AtomicU64,
}

impl Chunks {
    /// Given permutations need no random numbers, so the host is not asked for a seed.
    pub fn new(draws: Draws, size: usize, exchange: Exchange, job: &Job) -> Result<Self> {
        job.begin(draws.total / draws.shares.max(1));
        let seed = exchange.if_free().map_or(Ok(0), |_| job.seed())?;
        Ok(Self { draws, size: size as u64, seed, taken: AtomicU64::new(0) })
    }

    /// The size of a chunk of whole batches that place about `placings` objects, `each` for a draw.
    pub fn size_for(placings: usize, each: usize) -> usize {
        (placings / each.max(1) / LANES).max(1) * LANES
    }

    /// The generator of the next chunk, and the numbers of its draws.
    pub fn next(&self) -> Option<(Generator, Range<u64>)> {
        let Draws { total, before, share, shares, .. } = self.draws;
        let chunk = self.taken.fetch_add(1, Relaxed) * shares + share;
        let numbers = before + chunk * self.size..before + total.min((chunk + 1) * self.size);
        (share < shares && !numbers.is_empty())
            .then(|| (Generator::new(self.seed ^ mix(before), chunk), numbers))
    }
}
