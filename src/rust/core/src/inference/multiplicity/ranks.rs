//! Each statistic's P-value in every arrangement: Westfall and Young's step-down min-P, and
//! Pesarin's nonparametric combination.
//!
//! The arrangements are kept, and the statistics are ranked a few at a time (Ge, Dudoit and Speed,
//! 2003). So the memory does not grow with their number.

use rayon::prelude::*;
use statrs::function::erf::erfc_inv;

use super::pass::{Counts, Pass};
use crate::base::error::{Activity, Result};
use crate::base::job::Job;
use crate::base::lanes::LANES;
use crate::contract::family::{Statistics, TIED};
use crate::counting::sampled::batches::{visit_chunks, Prepared, Visit};

/// The statistics that are ranked side by side.
const TOGETHER: usize = 16;

/// How the P-values of one arrangement become one statistic, whose large values are extreme.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Combination {
    /// Minus twice the sum of their logarithms.
    Fisher,
    /// The sum of their normal quantiles. Each count loses a half, so that all are finite.
    Liptak,
    /// One less the least of them.
    Tippett,
}

impl Combination {
    fn join(self, so_far: f64, count: f64, all: f64) -> f64 {
        match self {
            Self::Fisher => so_far - 2.0 * (count / all).ln(),
            Self::Liptak => so_far + std::f64::consts::SQRT_2 * erfc_inv(2.0 * (count - 0.5) / all),
            Self::Tippett => so_far.max(1.0 - count / all),
        }
    }
}

impl<S: Statistics> Pass<'_, S> {
    /// The counts of min-P; and any `combination` on the data and then on each arrangement.
    pub fn by_ranks(
        &self,
        visit: Visit,
        combination: Option<Combination>,
        job: &Job,
    ) -> Result<(Counts, Vec<f64>)> {
        // Among draws, the observed arrangement is one more.
        let (size, extra) = match visit {
            Visit::Drawn(draws) => (draws.total as usize, 1),
            Visit::Listed(count) => (count as usize, 0),
        };
        let bytes = self.statistics.batch_bytes() / LANES as f64 + 20.0 * TOGETHER as f64;
        job.limits.check_memory(Activity::Resample, size as f64 * bytes)?;
        let keep = |kept: &mut Vec<_>, first, chunk| {
            kept.push((first, chunk));
            Ok(())
        };
        let mut chunks = Vec::from_iter(
            visit_chunks(self.statistics, (visit, 0.0), job, Vec::new, keep)?.into_iter().flatten(),
        );
        chunks.sort_by_key(|chunk: &(u64, Vec<Prepared<S::Batch>>)| chunk.0);
        let batches = Vec::from_iter(chunks.into_iter().flat_map(|chunk| chunk.1));
        let (mut order, mut counts) =
            (self.rising(), Counts::zeros(self.statistics.observed().len()));
        let own_count = |at: usize| {
            let (index, mut room) = (order[at] as usize, S::Room::default());
            let edges = [self.observed(index) - TIED, self.edge(index)];
            let keys = batches.iter().flat_map(|own| self.keys(index, own, &mut room).0);
            Ok(keys
                .fold([0; 2], |sums, key| [0, 1].map(|at| sums[at] + u64::from(key >= edges[at]))))
        };
        let mut observed = vec![0; counts.raw.len()];
        for (&index, [with_ties, raw]) in order.iter().zip(job.map(order.len(), own_count)?) {
            (observed[index as usize], counts.raw[index as usize]) = (with_ties + extra, raw);
        }
        order.sort_by_key(|&index| std::cmp::Reverse(observed[index as usize]));
        let (mut least, mut combined) =
            (vec![u64::MAX; size], vec![0.0; combination.map_or(0, |_| size + 1)]);
        job.begin(order.len() as u64);
        for some in order.chunks(TOGETHER) {
            let ranks = some
                .par_iter()
                .map(|&index| job.advance(1).map(|()| self.ranks(index as usize, &batches, extra)));
            for (&index, ranks) in some.iter().zip(ranks.collect::<Result<Vec<_>>>()?) {
                let own = observed[index as usize];
                least.iter_mut().zip(&ranks).for_each(|(least, &rank)| *least = rank.min(*least));
                let reached = least.iter().filter(|&&least| least + u64::from(self.strict) <= own);
                counts.adjusted[index as usize] = reached.count() as u64;
                if let Some(combination) = combination {
                    for (sum, &rank) in combined.iter_mut().zip([own].iter().chain(&ranks)) {
                        *sum = combination.join(*sum, rank as f64, (size as u64 + extra) as f64);
                    }
                }
            }
        }
        order.windows(2).rev().for_each(|pair| {
            let [lower, higher] = [0, 1].map(|at| counts.adjusted[pair[at] as usize]);
            counts.adjusted[pair[0] as usize] = lower.max(higher);
        });
        Ok((counts, combined))
    }

    /// For each arrangement, how many are at least as extreme, with the observed one `extra` times.
    fn ranks(&self, index: usize, batches: &[Prepared<S::Batch>], extra: u64) -> Vec<u64> {
        let (mut room, mut keys) = (S::Room::default(), Vec::with_capacity(batches.len() * LANES));
        for own in batches {
            // These are positive, so their bits are in their order, from the most extreme.
            let places = self.keys(index, own, &mut room).map(|key| 2.0 - key);
            let first = keys.len();
            keys.extend(
                places.0[..own.count].iter().zip(first..).map(|(place, at)| (place.to_bits(), at)),
            );
        }
        keys.sort_unstable_by_key(|own| own.0);
        let (mut ranks, mut reached, observed) =
            (vec![0; keys.len()], 0, 2.0 - self.observed(index));
        for &(bits, at) in &keys {
            let last = f64::from_bits(bits) + TIED;
            while keys.get(reached).is_some_and(|own| f64::from_bits(own.0) <= last) {
                reached += 1;
            }
            ranks[at] = reached as u64 + extra * u64::from(observed <= last);
        }
        ranks
    }
}
