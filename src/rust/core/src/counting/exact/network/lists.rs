//! The costs of the paths to a node, and the step from one level of nodes to the next.

use std::ops::Range;

use rayon::prelude::*;

use super::Arc;
use crate::base::count::Count;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::contract::collect::Distribution;
use crate::counting::exact::merge_equal;

pub(super) const BYTES_PER_ENTRY: f64 = 24.0;
const STEPS_PER_ARC: f64 = 40.0;
const STEPS_PER_DENSE_ENTRY: f64 = 2.0;
const STEPS_PER_SORTED_ENTRY: f64 = 20.0;

/// The costs that a node must tell apart. A path with a lower cost is sure to end in the tail, so
/// it is counted with the first of them. One with a higher cost never can, so it is dropped.
#[derive(Clone, Copy, Debug)]
pub(super) struct Band {
    pub first: i64,
    pub last: i64,
}

impl Band {
    pub fn width(self) -> f64 {
        (self.last - self.first + 1).max(0) as f64
    }

    /// Whether an array over the band beats sorting so many entries.
    fn is_dense(self, entries: f64) -> bool {
        self.width() <= 8.0 * entries
    }
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    cost: i64,
    ways: f64,
    /// The ways of this entry and all before it.
    ways_so_far: f64,
}

/// In increasing order of cost. All ways are to be multiplied by `scale`.
#[derive(Clone, Debug)]
pub(super) struct List {
    entries: Vec<Entry>,
    scale: Count,
}

impl List {
    pub fn empty_path() -> Self {
        Self::new([(0, 1.0)].into_iter(), Count::ONE)
    }

    fn new(costs: impl Iterator<Item = (i64, f64)>, scale: Count) -> Self {
        let mut ways_so_far = 0.0;
        let entry = |(cost, ways): (i64, f64)| {
            ways_so_far += ways;
            Entry { cost, ways, ways_so_far }
        };
        let mut entries: Vec<Entry> = costs.map(entry).collect();
        entries.shrink_to_fit();
        Self { entries, scale }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// The entries that fall after the first cost of `band`, and within it, once `cost` is added.
    fn within(&self, band: Band, cost: i64) -> Range<usize> {
        let up_to = |last: i64| self.entries.partition_point(|entry| entry.cost + cost <= last);
        up_to(band.first.min(band.last))..up_to(band.last)
    }

    fn ways_before(&self, end: usize) -> f64 {
        end.checked_sub(1).map_or(0.0, |last| self.entries[last].ways_so_far)
    }

    pub fn pairs_at_most(&self, other: &Self, cutoff: i64) -> Count {
        let (mut partners, mut total) = (other.len(), Count::ZERO);
        for entry in &self.entries {
            while partners > 0 && entry.cost + other.entries[partners - 1].cost > cutoff {
                partners -= 1;
            }
            total += Count::from(entry.ways) * other.ways_before(partners);
        }
        total * self.scale * other.scale
    }

    pub fn to_distribution(&self) -> Distribution {
        self.entries.iter().map(|entry| (entry.cost.into(), self.scale * entry.ways)).collect()
    }
}

/// The arcs of one stage, gathered by the node that they reach.
pub(super) struct Layer {
    arcs: Vec<Arc>,
    starts: Vec<usize>,
    bands: Vec<Band>,
    pub work: f64,
    /// The entries that cross the arcs, and the most that the new lists can hold.
    pub crossing: f64,
    pub kept: f64,
}

impl Layer {
    pub fn new(arcs: impl Iterator<Item = Arc> + Clone, bands: Vec<Band>) -> Self {
        let mut starts = vec![0; bands.len() + 1];
        arcs.clone().for_each(|arc| starts[arc.ends[1] as usize + 1] += 1);
        (0..bands.len()).for_each(|node| starts[node + 1] += starts[node]);
        let blank = Arc { ends: [0, 0], cost: 0, ways: Count::ZERO };
        let (mut gathered, mut cursors) = (vec![blank; starts[bands.len()]], starts.clone());
        for arc in arcs {
            gathered[cursors[arc.ends[1] as usize]] = arc;
            cursors[arc.ends[1] as usize] += 1;
        }
        Self { arcs: gathered, starts, bands, work: 0.0, crossing: 0.0, kept: 0.0 }
    }

    fn arcs_to(&self, node: usize) -> &[Arc] {
        &self.arcs[self.starts[node]..self.starts[node + 1]]
    }

    pub fn priced(mut self, lists: &[List]) -> Self {
        let crossing = |(node, &band): (usize, &Band)| {
            let across =
                |arc: &Arc| lists[arc.ends[0] as usize].within(band, arc.cost).len() as f64;
            self.arcs_to(node).iter().map(across).sum::<f64>() + 1.0
        };
        let entries: Vec<f64> =
            self.bands.par_iter().enumerate().with_min_len(64).map(crossing).collect();
        self.work = STEPS_PER_ARC * self.arcs.len() as f64;
        for (entries, band) in entries.into_iter().zip(&self.bands) {
            self.work += entries
                * if band.is_dense(entries) {
                    STEPS_PER_DENSE_ENTRY
                } else {
                    STEPS_PER_SORTED_ENTRY
                };
            self.crossing += entries;
            self.kept += entries.min(band.width());
        }
        self
    }

    pub fn advance(&self, lists: &[List], job: &Job) -> Result<Vec<List>> {
        let at_least = (2e4 * self.bands.len() as f64 / self.work) as usize;
        let nodes = (0..self.bands.len()).into_par_iter().with_min_len(at_least.max(1));
        nodes.map(|node| self.gather(node, lists, job)).collect()
    }

    fn gather(&self, node: usize, lists: &[List], job: &Job) -> Result<List> {
        let band = self.bands[node];
        let source = |arc: &Arc| {
            let list = &lists[arc.ends[0] as usize];
            (list, list.within(band, arc.cost), arc.cost, list.scale * arc.ways)
        };
        let sources: Vec<_> =
            self.arcs_to(node).iter().map(source).filter(|source| source.1.end > 0).collect();
        let total: Count = sources
            .iter()
            .map(|(list, within, _, ways)| *ways * list.ways_before(within.end))
            .sum();
        let (scale, entries) =
            (total.scale_for_doubles(), sources.iter().map(|source| source.1.len()).sum::<usize>());

        let dense = band.is_dense(entries as f64);
        let mut array = vec![0.0; if dense { band.width() as usize } else { 0 }];
        let (mut settled, mut sorted) = (0.0, Vec::with_capacity(if dense { 0 } else { entries }));
        for (list, within, cost, ways) in sources {
            let factor = ways.ratio(scale);
            settled += factor * list.ways_before(within.start);
            let moved =
                list.entries[within].iter().map(|entry| (entry.cost + cost, factor * entry.ways));
            if dense {
                moved.for_each(|(cost, ways)| array[(cost - band.first) as usize] += ways);
            } else {
                sorted.extend(moved);
            }
            job.check()?;
        }
        merge_equal(&mut sorted);
        let costs =
            [(band.first, settled)].into_iter().chain((band.first..).zip(array)).chain(sorted);
        Ok(List::new(costs.filter(|&(_, ways)| ways > 0.0), scale))
    }
}
