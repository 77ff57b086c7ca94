//! Finds the nodes and arcs of a network, stage by stage.

use super::{Arc, Network, Side, Span, Stages};
use crate::base::count::Count;
use crate::base::error::{Activity, Resource, Result};
use crate::base::hashing::Table;
use crate::base::job::Job;
use crate::base::limits::check;

const STEPS_PER_ARC: f64 = 80.0;
const BYTES_PER_ARC: f64 = 80.0;
/// The part of a budget that may go on building a network.
const BUILDING_SHARE: f64 = 0.5;

/// The nodes between two stages.
#[derive(Default)]
struct Inversion {
    /// Each node's state, and the least cost of reaching it. The sink, which takes the paths that
    /// are sure to pass the ceiling, has no state.
    nodes: Vec<(Option<u128>, i64)>,
    /// For each state met, a bound on the cost still to come, and its node once it has one.
    known: Table<u128, (Option<i64>, Option<u32>)>,
}

impl Network {
    pub fn new(stages: &impl Stages, budget: f64, job: &Job) -> Result<Self> {
        Self::up_to(stages, None, budget, job)
    }

    /// A network that need not tell apart the costs from `ceiling` up. Some path must cost less.
    pub fn up_to(
        stages: &impl Stages,
        ceiling: Option<i64>,
        budget: f64,
        job: &Job,
    ) -> Result<Self> {
        let (count, mut nodes) = (stages.stages(), vec![(Some(0), 0)]);
        let (mut arcs, mut sizes) = (Vec::<Vec<Arc>>::new(), vec![1]);
        let (mut all_tried, mut all_kept, mut tried_before) = (0.0, 0.0, f64::INFINITY);
        job.begin(count as u64);
        for stage in 0..count {
            let (mut next, mut own, mut sunk, mut tried) =
                (Inversion::default(), Vec::new(), Vec::new(), 0.0);
            let (last, mut stage_ways) = (stage + 1 == count, Count::ZERO);
            let admit = |stages: f64, tried: f64, kept: usize| {
                check(
                    Activity::Exact,
                    Resource::Work,
                    STEPS_PER_ARC * (all_tried + stages * tried),
                    BUILDING_SHARE * budget,
                )?;
                job.limits.check_memory(
                    Activity::Exact,
                    BYTES_PER_ARC * (all_kept + stages * kept as f64),
                )
            };
            // A network widens from its start and narrows toward its end at about the same rate, so
            // the stages in between are forecast to cost as much as this one.
            let alike = count.saturating_sub(2 * stage).max(1) as f64;
            for (from, &(state, before)) in (0..).zip(&nodes) {
                let Some(state) = state else {
                    sunk.push((from, 0, stage_ways));
                    continue;
                };
                let (first, mut passing) = (own.len(), Count::ZERO);
                stages.arcs(stage, state, &mut |state, cost, ways| {
                    tried += 1.0;
                    let state = if last { 0 } else { state };
                    let bound = || {
                        (
                            ceiling.filter(|_| !last).and_then(|_| stages.least(stage + 1, state)),
                            None,
                        )
                    };
                    let (rest, node) = next.known.entry(state).or_insert_with(bound);
                    if rest
                        .zip(ceiling)
                        .is_some_and(|(rest, ceiling)| before + cost + rest >= ceiling)
                    {
                        return passing += ways;
                    }
                    let to = *node.get_or_insert_with(|| {
                        next.nodes.push((Some(state), i64::MAX));
                        next.nodes.len() as u32 - 1
                    });
                    let least = &mut next.nodes[to as usize].1;
                    *least = (before + cost).min(*least);
                    own.push(Arc { ends: [from, to], cost, ways });
                });
                if from == 0 {
                    stage_ways = passing + own[first..].iter().map(|arc| arc.ways).sum::<Count>();
                }
                sunk.extend(
                    ceiling
                        .filter(|_| passing > Count::ZERO)
                        .map(|ceiling| (from, ceiling - before, passing)),
                );
                admit(alike, tried, own.len())?;
                job.check()?;
            }
            if !sunk.is_empty() && !last {
                next.nodes.push((None, 0));
            }
            let sink = next.nodes.len() as u32 - 1;
            own.extend(sunk.into_iter().map(|(from, cost, ways)| Arc {
                ends: [from, sink],
                cost,
                ways,
            }));
            let growth = (tried / tried_before).max(1.0).powf((alike / 8.0).min(4.0));
            admit(1.0 + growth * (alike - 1.0), tried, own.len())?;
            (all_tried, all_kept, tried_before) =
                (all_tried + tried, all_kept + own.len() as f64, tried);
            own.shrink_to_fit();
            arcs.push(own);
            sizes.push(next.nodes.len());
            nodes = next.nodes;
            job.advance(1)?;
        }
        let spans = [Side::Start, Side::End].map(|side| spans(&arcs, &sizes, side));
        Ok(Self { arcs, spans, work: STEPS_PER_ARC * all_tried, memory: BYTES_PER_ARC * all_kept })
    }
}

fn spans(arcs: &[Vec<Arc>], sizes: &[usize], side: Side) -> Vec<Vec<Span>> {
    let mut spans = vec![vec![(0, 0)]; sizes.len()];
    for level in side.levels(arcs.len()) {
        let mut reached = vec![(i64::MAX, i64::MIN); sizes[side.next(level)]];
        for Arc { ends: [from, to], cost, .. } in
            arcs[side.stage(level)].iter().map(|arc| side.oriented(arc, 1))
        {
            let (before, span) = (spans[level][from as usize], &mut reached[to as usize]);
            *span = (span.0.min(before.0 + cost), span.1.max(before.1 + cost));
        }
        spans[side.next(level)] = reached;
    }
    spans
}
