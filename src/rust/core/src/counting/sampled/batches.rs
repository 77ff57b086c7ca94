//! Arrangements a batch at a time, from any source, for statistics that share them.

use super::uses_screen;
use crate::base::error::{Activity, Error, Result};
use crate::base::flaw::Flaw;
use crate::base::job::Job;
use crate::base::lanes::{Lanes, LANES};
use crate::contract::family::Statistics;
use crate::randomize::dealer::Dealer;
use crate::randomize::draws::{Chunks, Draws};
use crate::randomize::scheme::Exchange;
use crate::randomize::source::Source;

/// The batches of a chunk. Each statistic is fetched once for them all.
pub(crate) const BATCHES: usize = 4;

/// Some arrangements of a reference set.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Visit {
    Drawn(Draws),
    /// All of them, which are so many.
    Listed(u64),
}

/// A batch whose first `count` lanes are wanted.
pub(crate) struct Prepared<B> {
    pub batch: B,
    pub count: usize,
}

/// Gives each chunk, with the number of its first arrangement, to `visit` on one of the workers,
/// and returns their states. A worker needs so many `bytes` of its own.
pub(crate) fn visit_chunks<S: Statistics, W: Send>(
    statistics: &S,
    (which, bytes): (Visit, f64),
    job: &Job,
    start: impl Fn() -> W + Sync,
    visit: impl Fn(&mut W, u64, Vec<Prepared<S::Batch>>) -> Result<()> + Sync,
) -> Result<Vec<W>> {
    let design = statistics.design();
    let (source, draws, exchange) = match which {
        Visit::Drawn(draws) => (Source::new(design, draws.repeats, job)?, draws, design.exchange()),
        // A list needs no seed, as given permutations need none.
        Visit::Listed(count) => {
            let source = Source::in_order(design).ok_or(Error::Input(Flaw::Unlistable))?;
            (source, Draws::all(count), Exchange::Given(count))
        }
    };
    let dealer =
        (matches!(source, Source::Shuffled(_)) && uses_screen(design)).then(|| Dealer::new(design));
    let chunks = Chunks::new(draws, BATCHES * LANES, exchange, job)?;
    let bytes =
        bytes + BATCHES as f64 * statistics.batch_bytes() + (5 * LANES * design.objects()) as f64;
    job.limits.check_memory(Activity::Resample, bytes)?;
    job.on_workers(job.limits.memory, bytes, || {
        let (mut state, mut groups) = (start(), vec![Lanes::all(0); design.objects()]);
        let mut labels = vec![Lanes::all(0); design.objects()];
        while let Some((mut generator, numbers)) = chunks.next() {
            let (first, size) =
                (numbers.start - draws.before, (numbers.end - numbers.start) as usize);
            let mut prepared = Vec::new();
            if let Some(dealer) = &dealer {
                for done in (0..size).step_by(LANES) {
                    dealer.deal(&mut labels, &mut dealer.room(), &mut generator, job.instructions);
                    groups.iter_mut().zip(&labels).for_each(|(to, from)| *to = from.map(u32::from));
                    prepared.push(Prepared {
                        batch: statistics.prepare(&groups),
                        count: LANES.min(size - done),
                    });
                }
            } else {
                let mut done = 0;
                source.visit((generator, numbers), job, |drawn| {
                    let lane = done % LANES;
                    for group in 0..design.groups() {
                        drawn
                            .members(group)
                            .iter()
                            .for_each(|&at| groups[at as usize].0[lane] = group as u32);
                    }
                    done += 1;
                    if lane + 1 == LANES || done == size {
                        // The spare lanes must hold arrangements too.
                        groups.iter_mut().for_each(|own| {
                            let last = own.0[lane];
                            own.0[lane..].fill(last);
                        });
                        prepared
                            .push(Prepared { batch: statistics.prepare(&groups), count: lane + 1 });
                    }
                    job.check()
                })?;
            }
            visit(&mut state, first, prepared)?;
            job.advance(size as u64)?;
        }
        Ok(state)
    })
}
