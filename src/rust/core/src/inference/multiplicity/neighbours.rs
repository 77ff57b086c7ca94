//! Which responses lie side by side, and the clusters that they form.

use crate::base::error::{Error, Result};
use crate::base::flaw::Flaw;

/// A place with no response yet.
const EMPTY: u32 = u32::MAX;

/// Which responses are neighbours.
#[derive(Clone, Copy, Debug)]
pub enum Neighbours<'a> {
    /// Each and the next.
    Line,
    /// The two of each pair, one pair after another.
    Pairs(&'a [u32]),
}

pub(super) struct Graph {
    /// For each response, where its neighbours start; and then their number.
    starts: Vec<u32>,
    others: Vec<u32>,
}

impl Graph {
    pub fn new(neighbours: Neighbours, count: usize) -> Result<Self> {
        let mut links: Vec<[u32; 2]> = match neighbours {
            Neighbours::Line => (1..count as u32).map(|at| [at - 1, at]).collect(),
            Neighbours::Pairs(pairs) => {
                pairs.chunks_exact(2).map(|pair| [pair[0], pair[1]]).collect()
            }
        };
        if links.iter().flatten().any(|&at| at as usize >= count) {
            return Err(Error::Input(Flaw::BadNeighbours));
        }
        links.extend_from_within(..);
        let half = links.len() / 2;
        links[half..].iter_mut().for_each(|link| link.reverse());
        links.sort_unstable();
        let start = |at: u32| links.partition_point(|link| link[0] < at) as u32;
        Ok(Self {
            starts: (0..=count as u32).map(start).collect(),
            others: links.iter().map(|link| link[1]).collect(),
        })
    }

    fn of(&self, at: u32) -> &[u32] {
        &self.others[self.starts[at as usize] as usize..self.starts[at as usize + 1] as usize]
    }
}

/// Clusters that grow as responses are added. The last one added to a cluster stands for it.
#[derive(Default)]
pub(super) struct Forest {
    /// The place in the list of each response.
    places: Vec<u32>,
    /// For each place, a later one in its cluster, or itself.
    leaders: Vec<u32>,
    /// For each place, the one that next joined its cluster, or itself.
    pub parents: Vec<u32>,
}

impl Forest {
    /// Adds the responses of a `list` in turn, each with its statistic. Neighbours join if their
    /// statistics have one sign.
    pub fn grow(&mut self, graph: &Graph, list: &[(u32, f64)]) {
        self.places.resize(graph.starts.len() - 1, EMPTY);
        self.leaders.clear();
        self.parents.clear();
        for (place, &(response, statistic)) in (0..).zip(list) {
            self.leaders.push(place);
            self.parents.push(place);
            for &other in graph.of(response) {
                let mut at = self.places[other as usize];
                if at != EMPTY && (list[at as usize].1 > 0.0) == (statistic > 0.0) {
                    while self.leaders[at as usize] != at {
                        at = std::mem::replace(&mut self.leaders[at as usize], place);
                    }
                    (self.leaders[at as usize], self.parents[at as usize]) = (place, place);
                }
            }
            self.places[response as usize] = place;
        }
        list.iter().for_each(|own| self.places[own.0 as usize] = EMPTY);
    }

    /// For each place, the sum of the `weight` of those in its cluster when it was added.
    pub fn totals(&self, weight: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut totals = Vec::from_iter((0..self.parents.len()).map(weight));
        for (place, &parent) in self.parents.iter().enumerate() {
            if parent as usize != place {
                totals[parent as usize] += totals[place];
            }
        }
        totals
    }

    /// For each place, the one that stands for its cluster in the end.
    pub fn roots(&self) -> Vec<u32> {
        let mut roots = self.parents.clone();
        (0..roots.len()).rev().for_each(|place| roots[place] = roots[roots[place] as usize]);
        roots
    }
}
