//! Counting among random arrangements.

#[cfg(test)]
mod tests;

use crate::base::error::{Activity, Error, Result};
use crate::base::job::Job;
use crate::base::lanes::{marked, Lanes, LANES};
use crate::contract::collect::Collector;
use crate::contract::statistic::{Scratch, Statistic};
use crate::randomize::arrangement::Arrangement;
use crate::randomize::dealer::Dealer;
use crate::randomize::design::Design;
use crate::randomize::draws::{Chunks, Draws};
use crate::randomize::generator::Generator;
use crate::randomize::source::Source;

const PLACINGS_PER_CHUNK: usize = 1 << 18;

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
        return Err(Error::input("This test cannot draw without repeats."));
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
    job.limits.check_memory(Activity::Resample, held + bytes_each)?;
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
