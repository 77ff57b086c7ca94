//! Each statistic by itself, and Westfall and Young's step-down max-T.

use super::pass::{Counts, Pass};
use crate::base::error::Result;
use crate::base::instructions::Instructions;
use crate::base::job::Job;
use crate::base::lanes::{lanes_where, Lanes};
use crate::contract::family::Statistics;
use crate::counting::sampled::batches::Prepared;

/// The statistics between two checks for a stop.
pub(super) const STRETCH: usize = 512;
/// The statistics are met out of their order in memory, so each is fetched so many steps early.
const AHEAD: usize = 4;

/// The greatest key so far in each lane of a batch.
struct Maxima {
    estimates: Lanes<f32>,
    /// Of the keys that have been worked out.
    known: Lanes<f64>,
    /// The statistics that may hold the maximum in some lanes, and have not been worked out.
    rivals: Vec<(u32, u64)>,
    /// The lanes that have a rival.
    contested: u64,
}

impl<S: Statistics> Pass<'_, S> {
    /// Adds a `chunk` to the raw counts of the statistics in `order`. If `stepwise`, that is the
    /// rising order, and each is also set against the greatest of itself and those before it.
    pub fn step_down(
        &self,
        (order, stepwise): (&[u32], bool),
        chunk: &[Prepared<S::Batch>],
        counts: &mut Counts,
        job: &Job,
    ) -> Result<()> {
        let start = |_| Maxima {
            estimates: Lanes::all(-2.0),
            known: Lanes::all(-2.0),
            rivals: Vec::new(),
            contested: 0,
        };
        let (mut maxima, mut room, margin) =
            (Vec::from_iter(chunk.iter().map(start)), S::Room::default(), self.margin());
        for stretch in order.chunks(STRETCH) {
            job.check()?;
            job.instructions.run(
                #[inline(always)]
                || {
                    for (at, index) in stretch.iter().map(|&index| index as usize).enumerate() {
                        if let Some(&later) = stretch.get(at + AHEAD) {
                            self.statistics.prefetch(later as usize);
                        }
                        let (mut raw, mut adjusted) = (0, 0);
                        for (own, maxima) in chunk.iter().zip(&mut maxima) {
                            let estimates = self.statistics.estimates(index, &own.batch, &mut room);
                            let estimates = self.turn_estimates(index, &estimates, own.count);
                            raw += self.settle((index, &estimates), own, &mut room, margin);
                            if stepwise {
                                maxima.raise(index, &estimates, margin, self.instructions);
                                adjusted += match self.reaching(index, &maxima.estimates, margin) {
                                    (surely, perhaps) if surely == perhaps => {
                                        surely.count_ones().into()
                                    }
                                    lanes => {
                                        self.settle_maxima(index, lanes, maxima, own, &mut room)
                                    }
                                };
                            }
                        }
                        counts.raw[index] += raw;
                        counts.adjusted[index] += adjusted;
                    }
                },
            );
        }
        Ok(())
    }

    /// Works out the rivals in the lanes whose maximum is near the edge of this statistic.
    #[inline(never)]
    fn settle_maxima(
        &self,
        index: usize,
        (surely, perhaps): (u64, u64),
        maxima: &mut Maxima,
        own: &Prepared<S::Batch>,
        room: &mut S::Room,
    ) -> u64 {
        let (edge, doubtful) = (self.edge(index), perhaps & !surely);
        if doubtful & maxima.contested != 0 {
            maxima.rivals.retain(|&(rival, lanes)| {
                if lanes & doubtful != 0 {
                    let keys = self.keys(rival as usize, own, room);
                    maxima
                        .known
                        .0
                        .iter_mut()
                        .zip(keys.0)
                        .for_each(|(known, key)| *known = known.max(key));
                }
                lanes & doubtful == 0
            });
            maxima.contested &= !doubtful;
        }
        u64::from(
            (surely | doubtful & lanes_where(&maxima.known.0, |key| key >= edge)).count_ones(),
        )
    }
}

impl Maxima {
    #[inline(always)]
    fn raise(&mut self, index: usize, estimates: &Lanes<f32>, margin: f32, set: Instructions) {
        let mut gains = *estimates;
        gains.0.iter_mut().zip(&self.estimates.0).for_each(|(gain, best)| *gain -= best);
        let lanes = set.at_least(&gains, -2.0 * margin);
        if lanes != 0 {
            self.rivals.push((index as u32, lanes));
            self.contested |= lanes;
            for (best, &estimate) in self.estimates.0.iter_mut().zip(&estimates.0) {
                *best = if estimate > *best { estimate } else { *best };
            }
        }
    }
}
