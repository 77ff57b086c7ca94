//! Counting among random arrangements.
//!
//! Draws are numbered in chunks whose size follows from the design, each chunk has its own
//! generator, and tallies are integers. So neither threads, instruction sets nor a division of the
//! chunks among processes can change a count.

mod dealer;
mod generator;
mod shuffler;
pub(crate) mod sums;
#[cfg(test)]
mod tests;

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::arrangement::Arrangement;
use crate::design::Design;
use crate::error::{Result, Task};
use crate::job::Job;
use crate::lanes::{lanes_where, marked, Lanes, LANES};
use crate::statistic::{Scratch, Screen, Statistic};
use crate::tail::Region;
use dealer::Dealer;
use generator::Generator;
use shuffler::Shuffler;

/// Which random arrangements to draw.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Draws {
    /// The number of draws in the whole test.
    pub total: u64,
    /// The share of them that this job makes, from 0. The counts of all shares add up to the count
    /// of the whole, and a share past the last is empty.
    pub share: u64,
    /// The number of shares.
    pub shares: u64,
}

impl Draws {
    /// All of `total` draws.
    pub fn all(total: u64) -> Self {
        Self { total, share: 0, shares: 1 }
    }
}

/// Hands out the chunks of one share of the draws.
struct Chunks {
    draws: Draws,
    size: u64,
    seed: u64,
    taken: AtomicU64,
}

impl Chunks {
    /// Makes chunks of whole batches that place about `placings` objects, `each` for a draw.
    fn new(draws: Draws, placings: usize, each: usize, job: &Job) -> Result<Self> {
        let size = ((placings / each.max(1) / LANES).max(1) * LANES) as u64;
        job.begin(draws.total / draws.shares.max(1));
        Ok(Self { draws, size, seed: job.seed()?, taken: AtomicU64::new(0) })
    }

    /// The generator and the number of draws of the next chunk.
    fn next(&self) -> Option<(Generator, u64)> {
        let Draws { total, share, shares } = self.draws;
        let chunk = self.taken.fetch_add(1, Relaxed) * shares + share;
        let left =
            total.checked_sub(chunk * self.size).filter(|&left| left > 0 && share < shares)?;
        Some((Generator::new(self.seed, chunk), left.min(self.size)))
    }
}

/// Whether resampling this design uses the statistic's vector kernel.
pub(crate) fn uses_screen(design: &Design) -> bool {
    Dealer::suits(design)
}

/// The number of draws on which `statistic` falls in each of the `regions`.
pub(crate) fn resample(
    design: &Design,
    statistic: &impl Statistic,
    regions: &[Region],
    draws: Draws,
    job: &Job,
) -> Result<Vec<u64>> {
    let tallies = if uses_screen(design) {
        in_batches(design, statistic, regions, draws, job)?
    } else {
        one_by_one(design, statistic, regions, draws, job)?
    };
    Ok((0..regions.len()).map(|region| tallies.iter().map(|tally| tally[region]).sum()).collect())
}

/// Adds one to the count of each region that holds `value`.
#[inline]
pub(crate) fn record(value: i128, regions: &[Region], counts: &mut [u64]) {
    for (count, region) in counts.iter_mut().zip(regions) {
        *count += u64::from(region.contains(value));
    }
}

const PLACINGS_PER_CHUNK: usize = 1 << 18;

fn one_by_one(
    design: &Design,
    statistic: &impl Statistic,
    regions: &[Region],
    draws: Draws,
    job: &Job,
) -> Result<Vec<Vec<u64>>> {
    job.limits.check_draws(draws.total, 2.0 * design.free() as f64 + statistic.work())?;
    let shuffler = Shuffler::new(design);
    let placings = PLACINGS_PER_CHUNK.max(design.objects()) / 4;
    let chunks = Chunks::new(draws, placings, design.free(), job)?;
    job.on_workers(job.limits.memory, 8.0 * design.objects() as f64, || {
        let (mut counts, mut scratch) = (vec![0; regions.len()], Scratch::default());
        while let Some((mut generator, size)) = chunks.next() {
            let mut arrangement = shuffler.first.clone();
            for _ in 0..size {
                shuffler.shuffle(&mut arrangement, &mut generator, job.instructions);
                record(statistic.value(&arrangement, &mut scratch), regions, &mut counts);
                job.check()?;
            }
            job.advance(size)?;
        }
        Ok(counts)
    })
}

fn in_batches(
    design: &Design,
    statistic: &impl Statistic,
    regions: &[Region],
    draws: Draws,
    job: &Job,
) -> Result<Vec<Vec<u64>>> {
    let (dealer, screen) = (Dealer::new(design), statistic.screen(job)?);
    let bytes_each = ((LANES + 8) * design.objects()) as f64;
    job.limits.check_draws(draws.total, dealer.work() + screen.work())?;
    job.limits.check_memory(Task::Resample, screen.memory() + bytes_each)?;
    let gates: Vec<Gate> = regions.iter().map(|&region| Gate::new(region, &*screen)).collect();
    let chunks = Chunks::new(draws, PLACINGS_PER_CHUNK, design.objects(), job)?;
    job.on_workers(job.limits.memory - screen.memory(), bytes_each, || {
        let (mut counts, mut scratch) = (vec![0; regions.len()], Scratch::default());
        let (mut batch, mut room) = (vec![Lanes::all(0); design.objects()], dealer.room());
        let mut arrangement = Arrangement::observed(design);
        while let Some((mut generator, size)) = chunks.next() {
            for drawn in (0..size).step_by(LANES) {
                dealer.deal(&mut batch, &mut room, &mut generator, job.instructions);
                let estimates = screen.estimate(&batch, &mut scratch, job)?;
                let wanted = u64::MAX >> (LANES as u64).saturating_sub(size - drawn);
                for lane in marked(Gate::pass(&gates, &estimates, wanted, &mut counts, job)) {
                    arrangement.assign(batch.iter().map(|groups| usize::from(groups.0[lane])));
                    record(statistic.value(&arrangement, &mut scratch), regions, &mut counts);
                    job.check()?;
                }
            }
            job.advance(size)?;
        }
        Ok(counts)
    })
}

/// The estimates that settle on which side of a region's edge the whole-numbered value lies.
struct Gate {
    surely_below: f64,
    surely_above: f64,
}

impl Gate {
    fn new(region: Region, screen: &dyn Screen) -> Self {
        let Region::AtMost(last) = region;
        let margin = screen.margin() + 4.0 * f64::EPSILON * (last as f64).abs();
        Self { surely_below: (last + 1) as f64 - margin, surely_above: last as f64 + margin }
    }

    /// Counts the `wanted` lanes that every gate settles, and returns the others, one bit a lane.
    fn pass(
        gates: &[Self],
        estimates: &Lanes<f64>,
        wanted: u64,
        counts: &mut [u64],
        job: &Job,
    ) -> u64 {
        job.instructions.run(
            #[inline(always)]
            || {
                let mut settled = wanted;
                for gate in gates {
                    settled &= lanes_where(&estimates.0, |x| {
                        x < gate.surely_below || x > gate.surely_above
                    });
                }
                for (gate, count) in gates.iter().zip(counts) {
                    let below = lanes_where(&estimates.0, |x| x < gate.surely_below);
                    *count += u64::from((settled & below).count_ones());
                }
                wanted & !settled
            },
        )
    }
}
