//! Counting among random arrangements.

pub(crate) mod batches;
mod judge;
#[cfg(test)]
mod tests;

use crate::base::error::{Activity, Error, Result};
use crate::base::flaw::Flaw;
use crate::base::job::Job;
use crate::base::lanes::{marked, Lanes, LANES};
use crate::contract::collect::Collector;
use crate::contract::statistic::{Scratch, Statistic};
use crate::randomize::arrangement::Arrangement;
use crate::randomize::dealer::Dealer;
use crate::randomize::design::Design;
use crate::randomize::draws::{Chunks, Draws};
use crate::randomize::generator::Generator;
use crate::randomize::scheme::Exchange;
use crate::randomize::source::Source;
use judge::{Judge, Passes};

const PLACINGS_PER_CHUNK: usize = 1 << 18;

/// Whether resampling this design uses the statistic's vector kernel.
pub(crate) fn uses_screen(design: &Design) -> bool {
    design.free_exchange().is_some() && Dealer::suits(design)
}

/// Gives the `collector` the value of `statistic` on each draw. The statistic is `dyn` so that these
/// loops are compiled once, and not for each of some fifty statistics.
pub(crate) fn resample<C: Collector>(
    statistic: &dyn Statistic,
    collector: C,
    draws: Draws,
    job: &Job,
) -> Result<C> {
    let design = statistic.design();
    let source = Source::new(design, draws.repeats, job)?;
    let parts = match source {
        Source::Shuffled(_) if uses_screen(design) => {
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
    price: (f64, f64),
    job: &Job,
    draw: impl Fn(&mut W, &mut Generator) -> i128 + Sync,
) -> Result<C> {
    let record = |collector: &mut C, workspace: &mut W, generator: &mut Generator, _| {
        collector.record(draw(workspace, generator), job)
    };
    record_draws(collector, (draws, Exchange::under(None)), price, job, record)
}

/// The same where `record` is also given the number of the draw, and tells the collector itself.
pub(crate) fn record_draws<C: Collector, W: Default>(
    collector: C,
    (draws, exchange): (Draws, Exchange),
    (steps, bytes): (f64, f64),
    job: &Job,
    record: impl Fn(&mut C, &mut W, &mut Generator, u64) -> Result<()> + Sync,
) -> Result<C> {
    if !draws.repeats {
        return Err(Error::Input(Flaw::RepeatsNeeded));
    }
    job.limits.check_draws(draws.total, steps)?;
    let size = (PLACINGS_PER_CHUNK as f64 / steps) as usize + 1;
    let chunks = Chunks::new(draws, size, exchange, job)?;
    let parts = job.on_workers(job.limits.memory, bytes, || {
        let mut collector = collector.clone();
        while let Some((mut generator, numbers)) = chunks.next() {
            // What one chunk leaves must not reach the next, which any worker may take.
            let mut workspace = W::default();
            for number in numbers.clone() {
                record(&mut collector, &mut workspace, &mut generator, number)?;
            }
            job.advance(numbers.end - numbers.start)?;
        }
        Ok(collector)
    })?;
    Ok(collector.merged(parts))
}

/// Gives the collector of each worker.
fn one_by_one<C: Collector>(
    statistic: &dyn Statistic,
    source: &Source,
    collector: &C,
    draws: Draws,
    job: &Job,
) -> Result<Vec<C>> {
    let design = statistic.design();
    job.limits.check_draws(draws.total, 2.0 * design.free() as f64 + statistic.work())?;
    let passes = Passes::of::<C>(statistic, job)?;
    let size = Chunks::size_for(PLACINGS_PER_CHUNK.max(design.objects()) / 4, design.free());
    let chunks = Chunks::new(draws, size, design.exchange(), job)?;
    job.on_workers(job.limits.memory, 16.0 * design.objects() as f64, || {
        let (mut judge, mut scratch) = (Judge::new(&passes, collector.clone()), Scratch::default());
        while let Some(chunk) = chunks.next() {
            let size = chunk.1.end - chunk.1.start;
            source.visit(chunk, job, |drawn| {
                judge.take(drawn, &mut scratch, job)?;
                job.check()
            })?;
            job.advance(size)?;
        }
        judge.close(&mut scratch, job)
    })
}

/// The same for draws that are dealt a batch at a time.
fn in_batches<C: Collector>(
    statistic: &dyn Statistic,
    collector: &C,
    draws: Draws,
    job: &Job,
) -> Result<Vec<C>> {
    let design = statistic.design();
    let screen = if C::SCREENED { statistic.screen(job)? } else { None };
    let dealer = Dealer::new(design);
    let work = dealer.work() + screen.as_ref().map_or(statistic.work(), |screen| screen.work());
    let held = screen.as_ref().map_or(0.0, |screen| screen.memory());
    let bytes_each = ((LANES + 8) * design.objects()) as f64;
    job.limits.check_draws(draws.total, work)?;
    job.limits.check_memory(Activity::Resample, held + bytes_each)?;
    let passes = Passes::of::<C>(statistic, job)?;
    let size = Chunks::size_for(PLACINGS_PER_CHUNK, design.objects());
    let chunks = Chunks::new(draws, size, design.exchange(), job)?;
    job.on_workers(job.limits.memory - held, bytes_each, || {
        let (mut judge, mut scratch) = (Judge::new(&passes, collector.clone()), Scratch::default());
        let (mut batch, mut room) = (vec![Lanes::all(0); design.objects()], dealer.room());
        let mut arrangement = Arrangement::observed(design);
        while let Some((mut generator, numbers)) = chunks.next() {
            for drawn in numbers.clone().step_by(LANES) {
                dealer.deal(&mut batch, &mut room, &mut generator, job.instructions);
                let mut doubtful = u64::MAX >> (LANES as u64).saturating_sub(numbers.end - drawn);
                if let Some(screen) = &screen {
                    let estimates = screen.estimate(&batch, &mut scratch, job)?;
                    doubtful = judge.collector.settle(&estimates, screen.margin(), doubtful, job);
                }
                for lane in marked(doubtful) {
                    arrangement.assign(batch.iter().map(|groups| usize::from(groups.0[lane])));
                    judge.take(&arrangement, &mut scratch, job)?;
                }
            }
            job.advance(numbers.end - numbers.start)?;
        }
        judge.close(&mut scratch, job)
    })
}
