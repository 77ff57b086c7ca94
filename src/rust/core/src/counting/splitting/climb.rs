//! One run of multilevel splitting.

use std::f64::consts::LN_2;

use super::proposals::Movable;
use super::walks::{Room, Walk};
use crate::base::error::{Activity, Result};
use crate::base::job::Job;
use crate::contract::statistic::Statistic;
use crate::contract::tail::Region;
use crate::randomize::generator::Generator;

/// The swaps that each copy should make before the next level, unless there are fewer kinds of
/// object.
const SWAPS: f64 = 32.0;
/// What a swap counts for if it leaves the statistic as it was: the two may be equal objects.
const WORTH_OF_A_TIE: f64 = 0.125;
/// The steps that it takes to propose a swap.
const STEPS_PER_PROPOSAL: f64 = 9.0;

/// The way to one region.
pub(super) struct Climb<'a, W> {
    pub statistic: &'a dyn Statistic,
    pub walk: &'a W,
    /// How far the walk's value may be from the statistic's.
    pub margin: f64,
    pub region: Region,
    /// The logarithm of a share so small that it may as well be 0.
    pub floor: f64,
}

/// The least rank is the most extreme. Arrangements of one depth are ordered by a random mark, so a
/// level can cut through any number of ties.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Rank {
    depth: f64,
    mark: f64,
}

#[derive(Clone)]
struct Particle<S> {
    labels: Vec<u32>,
    sums: S,
    rank: Rank,
}

impl<W: Walk> Climb<'_, W> {
    /// The logarithm of an unbiased estimate of the region's share, from an even `size` of
    /// population; and the steps that were taken.
    pub fn run(&self, size: usize, generator: &mut Generator, job: &Job) -> Result<(f64, f64)> {
        let (sign, cutoff) = self.region.as_lower_tail();
        let (sign, near) =
            (sign as f64, cutoff as f64 + self.margin + 4.0 * f64::EPSILON * cutoff.abs() as f64);
        let movable = Movable::new(self.statistic.design(), |pair| self.walk.are_twins(pair));
        let mut room = Room::new(self.statistic);
        let mut population = Vec::with_capacity(size);
        for _ in 0..size {
            job.check()?;
            population.push(self.draw(sign, generator, &mut room));
        }
        let swaps = SWAPS.min(movable.kinds as f64);
        let (mut log_share, mut steps, mut proposals) = (0.0, 0.0, 2.0 * swaps);
        loop {
            population
                .sort_by(|a, b| a.rank.partial_cmp(&b.rank).unwrap_or(std::cmp::Ordering::Equal));
            let level = population[size / 2].rank;
            if level.depth <= near || log_share < self.floor || movable.count() == 0 {
                let is_inside = |own: &&Particle<_>| {
                    self.region.contains(room.value(own.labels.iter().copied()))
                };
                let inside = population.iter().filter(is_inside).count();
                return Ok((log_share + (inside as f64 / size as f64).ln(), steps));
            }
            log_share -= LN_2;
            let ((kept, copies), mut counts) = (population.split_at_mut(size / 2), [0.0; 3]);
            for (copy, kept) in copies.iter_mut().zip(kept) {
                job.check()?;
                copy.labels.copy_from_slice(&kept.labels);
                copy.sums.clone_from(&kept.sums);
                copy.rank = kept.rank;
                let made = job.instructions.run(
                    #[inline(always)]
                    || {
                        self.mix(
                            copy,
                            (sign, level),
                            (&movable, proposals as usize),
                            generator,
                            &mut room,
                        )
                    },
                );
                counts = [0, 1, 2].map(|at| counts[at] + made[at]);
            }
            let (proposed, [to_try, to_swap]) = (proposals * (size / 2) as f64, self.walk.work());
            steps += STEPS_PER_PROPOSAL * proposed + to_try * counts[0] + to_swap * counts[1];
            job.limits.check_work(Activity::Resample, steps)?;
            let most = SWAPS * (2.0 + movable.count() as f64 / 2.0);
            let mixed = counts[1] - (1.0 - WORTH_OF_A_TIE) * counts[2];
            proposals = (swaps * proposed / mixed.max(1.0)).min(most).ceil();
        }
    }

    fn draw(&self, sign: f64, generator: &mut Generator, room: &mut Room) -> Particle<W::Sums> {
        let design = self.statistic.design();
        let mut labels = vec![0; design.objects()];
        for stratum in &design.strata {
            let copies = |&(group, count): &(usize, u32)| {
                std::iter::repeat(group as u32).take(count as usize)
            };
            let mut own = Vec::from_iter(stratum.quota.iter().flat_map(copies));
            generator.shuffle(&mut own);
            stratum.objects.iter().zip(own).for_each(|(&at, label)| labels[at as usize] = label);
        }
        let (sums, value) = self.walk.start(&labels, room);
        Particle { labels, sums, rank: Rank { depth: sign * value, mark: generator.uniform() } }
    }

    /// Makes those of some proposed swaps that stay beyond the `level`, which leaves the uniform
    /// distribution there as it is. Gives the numbers that were tried, made, and made with no
    /// change in the value.
    #[inline(always)]
    fn mix(
        &self,
        Particle { labels, sums, rank }: &mut Particle<W::Sums>,
        (sign, level): (f64, Rank),
        (movable, proposals): (&Movable, usize),
        generator: &mut Generator,
        room: &mut Room,
    ) -> [f64; 3] {
        let remark = |rank: &mut Rank, uniform: f64| {
            rank.mark = uniform * if rank.depth < level.depth { 1.0 } else { level.mark };
        };
        remark(rank, generator.uniform());
        let (mut tried, mut made, mut tied) = (0, 0, 0);
        for _ in 0..proposals {
            let pair = movable.propose(generator);
            if labels[pair[0]] != labels[pair[1]] {
                tried += 1;
                let next =
                    Rank { depth: sign * self.walk.after(sums, labels, pair, room), ..*rank };
                if next < level {
                    self.walk.swap(sums, labels, pair);
                    labels.swap(pair[0], pair[1]);
                    tied += u32::from(next.depth == rank.depth);
                    (*rank, made) = (next, made + 1);
                }
            }
        }
        remark(rank, generator.uniform());
        [tried, made, tied].map(f64::from)
    }
}
