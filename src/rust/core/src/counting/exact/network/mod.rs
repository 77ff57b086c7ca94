//! Counting the paths through a layered network by their total cost (after Mehta and Patel, 1983).
//!
//! Each node holds a sorted list of the costs of the paths to it. The least and greatest costs from
//! there on settle all but a band of the list. Lists grow from both ends of the network, always
//! from the cheaper one, and meet in the middle.

mod building;
mod forecast;
mod lists;

use crate::base::count::Count;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::contract::collect::Distribution;
use crate::contract::shortlist::{CountPlans, DistributionPlans};
use crate::contract::tail::Region;
use forecast::Forecast;
use lists::{Band, Layer, List};

/// A statistic that is a sum of costs, one for each stage of a choice that fixes an arrangement.
pub(crate) trait Stages {
    fn stages(&self) -> usize;

    /// Gives the state that each choice leads to, its cost, and the number of ways to make it.
    /// The first state is 0, every choice must lead on to the end, and the sum of any costs must
    /// fit in 61 bits.
    fn arcs(&self, stage: usize, state: u128, arc: &mut dyn FnMut(u128, i64, Count));

    /// A lower bound on the cost from `state` to the end. It may be given only if the ways of a
    /// stage's choices have the same sum from every state.
    fn least(&self, _stage: usize, _state: u128) -> Option<i64> {
        None
    }
}

impl Stages for Box<dyn Stages + '_> {
    fn stages(&self) -> usize {
        (**self).stages()
    }

    fn arcs(&self, stage: usize, state: u128, arc: &mut dyn FnMut(u128, i64, Count)) {
        (**self).arcs(stage, state, arc);
    }
}

/// Offers to count the paths in `regions`, if there are `stages`.
pub(crate) fn attempt_counts<'a>(
    stages: Option<impl Stages + 'a>,
    regions: Vec<Region>,
    plans: &mut CountPlans<'a>,
) {
    let job = plans.job;
    if let Some(stages) = stages {
        plans.attempt(move |budget| {
            Network::new(&stages, budget, job)?.count(&regions, budget, job)
        });
    }
}

/// Offers to find the cost of every path, which `restore` turns into a value of the statistic.
pub(crate) fn attempt_distribution<'a>(
    stages: Option<impl Stages + 'a>,
    restore: impl Fn(i128) -> i128 + 'a,
    plans: &mut DistributionPlans<'a>,
) {
    let job = plans.job;
    if let Some(stages) = stages {
        plans.attempt(move |budget| {
            let costs = Network::new(&stages, budget, job)?.distribution(budget, job)?;
            Ok(costs.into_iter().map(|(cost, ways)| (restore(cost), ways)).collect())
        });
    }
}

/// `ends` are its nodes before and after the stage.
#[derive(Clone, Copy, Debug)]
struct Arc {
    ends: [u32; 2],
    cost: i64,
    ways: Count,
}

/// The end of the network from which lists grow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Side {
    Start = 0,
    End = 1,
}

/// The least and the greatest of some costs.
type Span = (i64, i64);

pub(crate) struct Network {
    /// The arcs of each stage.
    arcs: Vec<Vec<Arc>>,
    /// For each side, level and node, the span of the paths between the node and that side.
    spans: [Vec<Vec<Span>>; 2],
    /// The steps and bytes that building took.
    work: f64,
    memory: f64,
}

impl Network {
    /// The number of paths in each of the `regions`. `budget` includes what building took.
    pub fn count(&self, regions: &[Region], budget: f64, job: &Job) -> Result<Vec<Count>> {
        let each = (budget - self.work) / regions.len() as f64;
        let count = |region: &Region| {
            let (sign, cutoff) = region.as_lower_tail();
            let cutoff = cutoff.clamp(-(1 << 61), 1 << 61) as i64;
            let [start, end] = self.meet(sign, Some(cutoff), each, job)?;
            let pairs =
                job.map(start.len(), |node| Ok(start[node].pairs_at_most(&end[node], cutoff)))?;
            Ok(pairs.into_iter().sum())
        };
        regions.iter().map(count).collect()
    }

    pub fn distribution(&self, budget: f64, job: &Job) -> Result<Distribution> {
        let [start, _] = self.meet(1, None, budget - self.work, job)?;
        Ok(start[0].to_distribution())
    }

    /// The lists from both sides at the level where they meet, for costs multiplied by `sign`.
    /// Without a cutoff nothing is settled, and only the start grows.
    fn meet(
        &self,
        sign: i64,
        cutoff: Option<i64>,
        budget: f64,
        job: &Job,
    ) -> Result<[Vec<List>; 2]> {
        let (mut levels, mut lists) =
            ([0, self.arcs.len()], [vec![List::empty_path()], vec![List::empty_path()]]);
        let mut forecast =
            Forecast::new(self, sign, cutoff, budget, job.limits.memory - self.memory);
        let mut prepared: [Option<Layer>; 2] = [None, None];
        job.begin(self.arcs.len() as u64);
        while levels[0] < levels[1] {
            for side in [Side::Start, Side::End] {
                let at = side as usize;
                if prepared[at].is_none() && (side == Side::Start || cutoff.is_some()) {
                    prepared[at] =
                        Some(self.layer(side, levels[at], sign, cutoff).priced(&lists[at]));
                }
            }
            let work =
                |side: usize| prepared[side].as_ref().map_or(f64::INFINITY, |layer| layer.work);
            let side = if work(0) <= work(1) { Side::Start } else { Side::End };
            let Some(layer) = prepared[side as usize].take() else { break };
            forecast.admit(side, levels, &layer, &lists)?;
            lists[side as usize] = layer.advance(&lists[side as usize], job)?;
            levels[side as usize] = side.next(levels[side as usize]);
            job.advance(1)?;
        }
        Ok(lists)
    }

    /// The arcs by which the lists of `side` leave `level`, and the bands of the nodes they reach.
    fn layer(&self, side: Side, level: usize, sign: i64, cutoff: Option<i64>) -> Layer {
        let arcs = self.arcs[side.stage(level)].iter().map(|arc| side.oriented(arc, sign));
        Layer::new(arcs, self.bands(side, side.next(level), sign, cutoff).collect())
    }

    fn bands(
        &self,
        side: Side,
        level: usize,
        sign: i64,
        cutoff: Option<i64>,
    ) -> impl Iterator<Item = Band> + '_ {
        let signed =
            move |&(least, most): &Span| if sign < 0 { (-most, -least) } else { (least, most) };
        let own = self.spans[side as usize][level].iter().map(signed);
        let other = self.spans[1 - side as usize][level].iter().map(signed);
        own.zip(other).map(move |(own, other)| match cutoff {
            Some(cutoff) => Band {
                first: (cutoff - other.1).clamp(own.0, own.1),
                last: (cutoff - other.0).min(own.1),
            },
            None => Band { first: own.0, last: own.1 },
        })
    }
}

impl Side {
    fn next(self, level: usize) -> usize {
        if self == Self::Start {
            level + 1
        } else {
            level - 1
        }
    }

    /// The stage that is crossed on leaving `level`.
    fn stage(self, level: usize) -> usize {
        level.min(self.next(level))
    }

    /// The arc as it is crossed from this side.
    fn oriented(self, arc: &Arc, sign: i64) -> Arc {
        Arc {
            ends: [arc.ends[self as usize], arc.ends[1 - self as usize]],
            cost: sign * arc.cost,
            ways: arc.ways,
        }
    }

    /// The levels that are left in turn, on the way across `stages` stages.
    fn levels(self, stages: usize) -> impl Iterator<Item = usize> {
        (0..stages).map(move |step| if self == Self::Start { step } else { stages - step })
    }
}
