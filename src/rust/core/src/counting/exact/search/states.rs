//! The network of quotas: which deals of a bundle can follow which, and in how many ways.

use std::collections::HashMap;
use std::ops::Range;

use super::bundles::{Bundle, Deal};
use crate::base::count::Count;
use crate::base::runs::runs;

/// The steps that it takes to consider one deal in one state.
pub(super) const STEPS_PER_MOVE: f64 = 100.0;

/// A deal of a bundle, and the number of labelled arrangements that it stands for.
#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    pub deal: usize,
    pub ways: Count,
}

/// The moves that lead to one state of the next level.
#[derive(Debug)]
pub(super) struct Arc {
    pub child: usize,
    pub moves: Vec<Move>,
}

/// What is left to be dealt when the bundles before have been placed.
#[derive(Debug, Default)]
pub(super) struct State {
    pub arcs: Vec<Arc>,
    /// At the last level, the deals that use up the quota.
    pub last_deals: Range<usize>,
    /// The number of labelled ways to finish.
    pub completions: Count,
}

/// The quota left in the open stratum, and a bit for each group that has been given an object.
type Key = (Vec<u32>, u64);

/// The states before each bundle. The first level has one state.
pub(super) struct States {
    pub levels: Vec<Vec<State>>,
    pub moves: usize,
}

impl States {
    /// Gives up once it has considered `most_moves`.
    pub fn new(
        bundles: &[Bundle],
        twins: &[Vec<usize>],
        groups: usize,
        most_moves: usize,
    ) -> Option<Self> {
        let twinned = |set: &&Vec<usize>| set.len() > 1;
        let watched =
            twins.iter().filter(twinned).flatten().fold(0, |bits, group| bits | 1 << group);
        let mut keys: Vec<Key> = vec![(vec![0; groups], 0)];
        let (mut levels, mut moves) = (Vec::new(), 0);
        for (level, bundle) in bundles.iter().enumerate() {
            let slices: Vec<_> = bundle.slices().collect();
            let mut children: HashMap<Key, usize> = HashMap::new();
            let mut states = Vec::new();
            for (left, touched) in &keys {
                let (left, mut state) = (bundle.opens.as_ref().unwrap_or(left), State::default());
                let unused = untouched(twins, *touched);
                for slice in &slices {
                    let Some(rest) = subtract(left, &bundle.deals[slice.start].uses) else {
                        continue;
                    };
                    moves += slice.len() + groups / 4;
                    if level + 1 == bundles.len() {
                        state.last_deals = slice.clone();
                        continue;
                    }
                    for index in slice.clone() {
                        let deal = &bundle.deals[index];
                        let Some(copies) = copies(deal, &unused) else { continue };
                        let now = deal.parts.iter().fold(*touched, |bits, p| bits | 1 << p.group);
                        let fresh = children.len();
                        let child = *children.entry((rest.clone(), now & watched)).or_insert(fresh);
                        state.add(child, Move { deal: index, ways: deal.ways * copies });
                    }
                }
                moves += slices.len() / 4;
                if moves > most_moves {
                    return None;
                }
                states.push(state);
            }
            keys = vec![Key::default(); children.len()];
            children.into_iter().for_each(|(key, child)| keys[child] = key);
            levels.push(states);
        }
        let mut network = Self { levels, moves };
        network.count_completions(&bundles[bundles.len() - 1]);
        Some(network)
    }

    fn count_completions(&mut self, last: &Bundle) {
        let mut below: Vec<Count> = Vec::new();
        for states in self.levels.iter_mut().rev() {
            for state in states.iter_mut() {
                let through =
                    |arc: &Arc| arc.moves.iter().map(|m| m.ways).sum::<Count>() * below[arc.child];
                let last = last.deals[state.last_deals.clone()].iter().map(|deal| deal.ways);
                state.completions = state.arcs.iter().map(through).chain(last).sum();
            }
            below = states.iter().map(|state| state.completions).collect();
        }
    }

    /// The work of a search that prunes nothing, given the work of expanding each state.
    pub fn unpruned(&self, expansion: impl Fn(usize, &State) -> f64) -> f64 {
        let mut below = vec![0.0; self.levels[self.levels.len() - 1].len()];
        for (level, states) in self.levels.iter().enumerate().rev().skip(1) {
            let under = |arc: &Arc| arc.moves.len() as f64 * below[arc.child];
            let total = |state| expansion(level, state) + state.arcs.iter().map(under).sum::<f64>();
            below = states.iter().map(total).collect();
        }
        below[0]
    }
}

impl State {
    fn add(&mut self, child: usize, step: Move) {
        match self.arcs.last_mut() {
            Some(arc) if arc.child == child => arc.moves.push(step),
            _ => self.arcs.push(Arc { child, moves: vec![step] }),
        }
    }
}

fn subtract(left: &[u32], uses: &[u32]) -> Option<Vec<u32>> {
    let fits = left.iter().zip(uses).all(|(left, used)| used <= left);
    fits.then(|| left.iter().zip(uses).map(|(left, used)| left - used).collect())
}

/// The sets of twin groups that are still empty, and so can still be exchanged.
fn untouched(twins: &[Vec<usize>], touched: u64) -> Vec<Vec<usize>> {
    let empty = |set: &Vec<usize>| set.iter().copied().filter(|g| touched >> g & 1 == 0).collect();
    twins.iter().map(empty).filter(|set: &Vec<usize>| set.len() > 1).collect()
}

/// Deals that differ only by exchanging empty twin groups are searched once. Gives their number for
/// the deal that is searched, and nothing for the others.
fn copies(deal: &Deal, unused: &[Vec<usize>]) -> Option<Count> {
    let share = |&group: &usize| -> Vec<(usize, u32)> {
        deal.parts.iter().filter(|p| p.group == group).map(|p| (p.class, p.count)).collect()
    };
    let within = |set: &Vec<usize>| {
        let shares: Vec<_> = set.iter().map(share).collect();
        let in_order = shares.windows(2).all(|pair| pair[0] >= pair[1]);
        in_order.then(|| Count::multinomial(runs(&shares).map(|run| run.len() as u64)))
    };
    unused.iter().map(within).product()
}
