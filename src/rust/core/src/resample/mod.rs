//! Counting among random arrangements.
//!
//! Draws are numbered in chunks whose size follows from the design, each chunk has its own
//! generator, and tallies are integers. So neither threads, instruction sets nor a division of the
//! chunks among processes can change a count.

mod dealer;
mod generator;
mod numbering;
mod shuffler;
pub(crate) mod sums;
#[cfg(test)]
mod tests;
pub(crate) mod unique;

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

pub use unique::Stopping;

use crate::arrangement::Arrangement;
use crate::collect::Collector;
use crate::design::Design;
use crate::error::{Result, Task};
use crate::hashing::mix;
use crate::job::Job;
use crate::lanes::{marked, Lanes, LANES};
use crate::statistics::{Scratch, Statistic};
use dealer::Dealer;
pub(crate) use generator::{Generator, NARROW_BOUND};
use numbering::Numbering;
use shuffler::Shuffler;
use unique::Scrambler;

const PLACINGS_PER_CHUNK: usize = 1 << 18;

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
    pub fn new(draws: Draws, size: usize, job: &Job) -> Result<Self> {
        job.begin(draws.total / draws.shares.max(1));
        Ok(Self { draws, size: size as u64, seed: job.seed()?, taken: AtomicU64::new(0) })
    }

    /// Chunks of whole batches that place about `placings` objects, `each` for a draw.
    fn placing(draws: Draws, placings: usize, each: usize, job: &Job) -> Result<Self> {
        Self::new(draws, (placings / each.max(1) / LANES).max(1) * LANES, job)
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

/// Whether resampling this design uses the statistic's vector kernel.
pub(crate) fn uses_screen(design: &Design) -> bool {
    Dealer::suits(design)
}

/// Gives the `collector` the value of `statistic` on each draw.
pub(crate) fn resample<C: Collector>(
    statistic: &impl Statistic,
    collector: C,
    draws: Draws,
    job: &Job,
) -> Result<C> {
    let source = Source::new(statistic.design(), draws.repeats, job)?;
    let parts = match source {
        Source::Shuffled(_) if uses_screen(statistic.design()) => {
            in_batches(statistic, &collector, draws, job)?
        }
        _ => one_by_one(statistic, &source, &collector, draws, job)?,
    };
    Ok(collector.merged(parts))
}

/// Gives the `collector` each value that `draw` makes in a workspace of its own. `price` is the
/// steps of a draw and the bytes of a workspace.
pub(crate) fn each_draw<C: Collector, W: Default>(
    collector: C,
    draws: Draws,
    (steps, bytes): (f64, f64),
    job: &Job,
    draw: impl Fn(&mut W, &mut Generator) -> i128 + Sync,
) -> Result<C> {
    if !draws.repeats {
        return Err(crate::Error::input("This test cannot draw without repeats."));
    }
    job.limits.check_draws(draws.total, steps)?;
    let chunks = Chunks::new(draws, (PLACINGS_PER_CHUNK as f64 / steps) as usize + 1, job)?;
    let parts = job.on_workers(job.limits.memory, bytes, || {
        let mut collector = collector.clone();
        while let Some((mut generator, numbers)) = chunks.next() {
            // What one chunk leaves must not reach the next, which any worker may take.
            let mut workspace = W::default();
            numbers
                .clone()
                .try_for_each(|_| collector.record(draw(&mut workspace, &mut generator), job))?;
            job.advance(numbers.end - numbers.start)?;
        }
        Ok(collector)
    })?;
    Ok(collector.merged(parts))
}

/// Gives arrangements one at a time.
pub(crate) enum Source {
    /// Independent draws.
    Shuffled(Shuffler),
    /// All arrangements, in a fixed order or a scrambled one.
    Numbered(Numbering, Option<Scrambler>),
}

impl Source {
    /// Past 2^127 arrangements, draws without `repeats` are independent ones: the chance that 1e12
    /// of them hold a repeat is below 1e-14.
    pub fn new(design: &Design, repeats: bool, job: &Job) -> Result<Self> {
        let Some(numbering) = (!repeats).then(|| Numbering::new(design)).flatten() else {
            return Ok(Self::Shuffled(Shuffler::new(design)));
        };
        let scrambler = Scrambler::new(numbering.count, job.seed()?);
        Ok(Self::Numbered(numbering, Some(scrambler)))
    }

    /// Every arrangement, if there are few enough to number.
    pub fn in_order(design: &Design) -> Option<Self> {
        Numbering::new(design).map(|numbering| Self::Numbered(numbering, None))
    }

    /// Calls `visit` on the arrangements of one chunk.
    pub fn visit(
        &self,
        (mut generator, numbers): (Generator, Range<u64>),
        job: &Job,
        mut visit: impl FnMut(&Arrangement) -> Result<()>,
    ) -> Result<()> {
        match self {
            Self::Shuffled(shuffler) => {
                let mut arrangement = shuffler.first.clone();
                numbers.into_iter().try_for_each(|_| {
                    shuffler.shuffle(&mut arrangement, &mut generator, job.instructions);
                    visit(&arrangement)
                })
            }
            Self::Numbered(numbering, scrambler) => {
                let number =
                    |draw: u64| scrambler.as_ref().map_or(draw.into(), |s| s.scramble(draw.into()));
                numbering.visit(numbers.map(number), visit)
            }
        }
    }
}

fn one_by_one<C: Collector>(
    statistic: &impl Statistic,
    source: &Source,
    collector: &C,
    draws: Draws,
    job: &Job,
) -> Result<Vec<C>> {
    let design = statistic.design();
    job.limits.check_draws(draws.total, 2.0 * design.free() as f64 + statistic.work())?;
    let placings = PLACINGS_PER_CHUNK.max(design.objects()) / 4;
    let chunks = Chunks::placing(draws, placings, design.free(), job)?;
    job.on_workers(job.limits.memory, 8.0 * design.objects() as f64, || {
        let (mut collector, mut scratch) = (collector.clone(), Scratch::default());
        while let Some(chunk) = chunks.next() {
            let size = chunk.1.end - chunk.1.start;
            source.visit(chunk, job, |drawn| {
                collector.record(statistic.value(drawn, &mut scratch), job)
            })?;
            job.advance(size)?;
        }
        Ok(collector)
    })
}

fn in_batches<C: Collector>(
    statistic: &impl Statistic,
    collector: &C,
    draws: Draws,
    job: &Job,
) -> Result<Vec<C>> {
    let design = statistic.design();
    let (dealer, screen) =
        (Dealer::new(design), if C::SCREENED { statistic.screen(job)? } else { None });
    let (work, held) =
        screen.as_ref().map_or((statistic.work(), 0.0), |screen| (screen.work(), screen.memory()));
    let bytes_each = ((LANES + 8) * design.objects()) as f64;
    job.limits.check_draws(draws.total, dealer.work() + work)?;
    job.limits.check_memory(Task::Resample, held + bytes_each)?;
    let chunks = Chunks::placing(draws, PLACINGS_PER_CHUNK, design.objects(), job)?;
    job.on_workers(job.limits.memory - held, bytes_each, || {
        let (mut collector, mut scratch) = (collector.clone(), Scratch::default());
        let (mut batch, mut room) = (vec![Lanes::all(0); design.objects()], dealer.room());
        let mut arrangement = Arrangement::observed(design);
        while let Some((mut generator, numbers)) = chunks.next() {
            for drawn in numbers.clone().step_by(LANES) {
                dealer.deal(&mut batch, &mut room, &mut generator, job.instructions);
                let mut doubtful = u64::MAX >> (LANES as u64).saturating_sub(numbers.end - drawn);
                if let Some(screen) = &screen {
                    let estimates = screen.estimate(&batch, &mut scratch, job)?;
                    doubtful = collector.settle(&estimates, screen.margin(), doubtful, job);
                }
                for lane in marked(doubtful) {
                    arrangement.assign(batch.iter().map(|groups| usize::from(groups.0[lane])));
                    collector.record(statistic.value(&arrangement, &mut scratch), job)?;
                }
            }
            job.advance(numbers.end - numbers.start)?;
        }
        Ok(collector)
    })
}
