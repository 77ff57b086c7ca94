//! The depth-first walk over the bundles, with its bounds and its vectorised last two levels.

use super::bundles::Bundle;
use super::costs::{extremes, Costs, Whole, STRIDE};
use super::states::{Arc, State, States};
use crate::base::count::Count;
use crate::base::instructions::Instructions;

/// Everything that a walk reads.
pub(super) struct Tree<V> {
    pub network: States,
    pub costs: Costs<V>,
    /// The ways of each deal of the last bundle, unless they are all 1.
    last_ways: Option<Vec<f64>>,
}

/// A choice of deals for the bundles before `level`.
#[derive(Clone, Debug)]
pub(super) struct Node<V> {
    pub level: usize,
    state: usize,
    /// What the other bundles may add without passing the cutoff.
    allowance: V,
    /// What each deal of those bundles would add, by itself and with the bundles that are placed.
    pending: Vec<V>,
}

/// Where the arrangements under a node lie.
pub(super) enum Verdict {
    AllCounted(Count),
    NoneCounted,
    Mixed,
}

/// The steps that it takes to look at all the children of a state.
pub(super) fn expansion_work<V: Whole>(
    network: &States,
    starts: &[usize],
    level: usize,
    state: &State,
) -> f64 {
    let later_bundles = network.levels.len() - level - 1;
    let each = |arc: &Arc| match later_bundles {
        1 => {
            12.0 + 0.15 * V::SLOWNESS * network.levels[level + 1][arc.child].last_deals.len() as f64
        }
        _ => {
            let width = starts[starts.len() - 1] - starts[level + 1];
            8.0 * later_bundles as f64 + 0.25 * V::SLOWNESS * width as f64
        }
    };
    state.arcs.iter().map(|arc| 10.0 + arc.moves.len() as f64 * each(arc)).sum()
}

impl<V: Whole> Tree<V> {
    pub fn new(network: States, costs: Costs<V>, last: &Bundle) -> Self {
        let repeats = last.deals.iter().any(|deal| deal.ways != Count::ONE);
        let last_ways = repeats.then(|| last.deals.iter().map(|deal| deal.ways.to_f64()).collect());
        Self { network, costs, last_ways }
    }

    pub fn root(&self, cutoff: i128) -> Node<V> {
        let allowance = V::of(cutoff) - self.costs.constant;
        Node { level: 0, state: 0, allowance, pending: self.costs.own.clone() }
    }

    pub fn state(&self, node: &Node<V>) -> &State {
        &self.network.levels[node.level][node.state]
    }

    pub fn work(&self, node: &Node<V>) -> f64 {
        expansion_work::<V>(&self.network, &self.costs.starts, node.level, self.state(node))
    }

    /// Whether only the last two bundles are left.
    pub fn is_leaf(&self, node: &Node<V>) -> bool {
        node.level + 2 == self.network.levels.len()
    }

    /// Makes `child` from `node` by a `deal` that leads to `state`, and bounds what lies under it.
    pub fn descend(
        &self,
        node: &Node<V>,
        (deal, state): (usize, usize),
        child: &mut Node<V>,
        instructions: Instructions,
    ) -> Verdict {
        let (costs, level) = (&self.costs, node.level + 1);
        let (first, width) = (costs.starts[level], costs.width(level));
        (child.level, child.state) = (level, state);
        child.allowance = node.allowance - node.pending[deal];
        child.pending.resize(width, V::ZERO);
        let (before, row) =
            (&node.pending[node.pending.len() - width..], costs.row(node.level, deal));
        let (least, most) = instructions.run(
            #[inline(always)]
            || {
                for ((pending, &before), &added) in child.pending.iter_mut().zip(before).zip(row) {
                    *pending = before + added;
                }
                let (mut least, mut most) = (V::ZERO, V::ZERO);
                for bundle in costs.starts[level..].windows(2) {
                    let pending = &child.pending[bundle[0] - first..bundle[1] - first];
                    let ahead = costs.least[bundle[0]..].iter().zip(&costs.most[bundle[0]..]);
                    let (mut low, mut high) = (V::BEYOND, V::ZERO - V::BEYOND);
                    for (&pending, (&least, &most)) in pending.iter().zip(ahead) {
                        low = low.min(pending + least);
                        high = high.max(pending + most);
                    }
                    least += low;
                    most += high;
                }
                (least, most)
            },
        );
        if least > child.allowance {
            Verdict::NoneCounted
        } else if most <= child.allowance {
            Verdict::AllCounted(self.state(child).completions)
        } else {
            Verdict::Mixed
        }
    }

    /// Counts the pairs of deals of the last two bundles that stay within a leaf's allowance.
    pub fn count_leaf(
        &self,
        node: &Node<V>,
        padded: &mut Vec<V>,
        instructions: Instructions,
    ) -> Count {
        let (costs, level) = (&self.costs, node.level);
        let (own, last) = node.pending.split_at(costs.starts[level + 1] - costs.starts[level]);
        let (least, most) =
            (&costs.least[costs.starts[level]..], &costs.most[costs.starts[level]..]);
        instructions.run(
            #[inline(always)]
            || {
                let mut total = Count::ZERO;
                for arc in &self.state(node).arcs {
                    let end = &self.network.levels[level + 1][arc.child];
                    let (deals, first) = (end.last_deals.clone(), end.last_deals.start);
                    let (low, high) = extremes(&last[deals.clone()]);
                    padded.clear();
                    padded.extend_from_slice(&last[deals.clone()]);
                    padded.resize((deals.len() + STRIDE - 1) / STRIDE * STRIDE, V::BEYOND);
                    for step in &arc.moves {
                        let allowance = node.allowance - own[step.deal];
                        let row = &costs.row(level, step.deal)[first..];
                        let ways = if low + least[step.deal] > allowance {
                            continue;
                        } else if high + most[step.deal] <= allowance {
                            end.completions
                        } else {
                            match &self.last_ways {
                                None => Count::from(count_within(padded, row, allowance) as f64),
                                Some(_) if deals.len() == 1 && low + row[0] <= allowance => {
                                    end.completions
                                }
                                Some(ways) => {
                                    weigh_within(padded, row, allowance, &ways[deals.clone()])
                                }
                            }
                        };
                        total += step.ways * ways;
                    }
                }
                total
            },
        )
    }
}

#[inline(always)]
fn count_within<V: Whole>(pending: &[V], row: &[V], allowance: V) -> i64 {
    let pairs = pending.iter().zip(&row[..pending.len()]);
    pairs.map(|(&pending, &added)| i64::from(pending + added <= allowance)).sum()
}

#[inline(always)]
fn weigh_within<V: Whole>(pending: &[V], row: &[V], allowance: V, ways: &[f64]) -> Count {
    let mut total = 0.0;
    for ((&pending, &added), &ways) in pending.iter().zip(row).zip(ways) {
        total += if pending + added <= allowance { ways } else { 0.0 };
    }
    total.into()
}
