//! Forecasts the work of a search, and runs it on all threads.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::costs::Whole;
use super::walk::{Node, Tree, Verdict};
use crate::base::count::Count;
use crate::base::error::{Activity, Resource, Result};
use crate::base::job::Job;
use crate::base::limits::check;

/// The number of nodes that a forecast follows on each level.
const FOLLOWED: usize = 48;
/// The tree is split into at least this many subtrees, if it has them, whatever the threads.
const SUBTREES: usize = 400;
/// The steps between a worker's reports.
const REPORT_EVERY: f64 = 1e6;

/// A deal, and the state to which it leads.
type Step = (usize, usize);

impl<V: Whole> Tree<V> {
    /// Calls `mixed` on each child of `node` that its bounds do not settle, and counts the others.
    fn expand(
        &self,
        node: &Node<V>,
        child: &mut Node<V>,
        job: &Job,
        mut mixed: impl FnMut(Step, Count, &Node<V>) -> Result<Count>,
    ) -> Result<Count> {
        let mut total = Count::ZERO;
        for arc in &self.state(node).arcs {
            for choice in &arc.moves {
                let step = (choice.deal, arc.child);
                total += choice.ways
                    * match self.descend(node, step, child, job.instructions) {
                        Verdict::AllCounted(ways) => ways,
                        Verdict::NoneCounted => continue,
                        Verdict::Mixed => mixed(step, choice.ways, child)?,
                    };
            }
        }
        job.check().map(|()| total)
    }

    fn follow(&self, from: &Node<V>, path: &[Step], job: &Job) -> Node<V> {
        let (mut node, mut child) = (from.clone(), from.clone());
        for &step in path {
            self.descend(&node, step, &mut child, job.instructions);
            std::mem::swap(&mut node, &mut child);
        }
        node
    }

    /// Estimates the work of a search from a sample of the nodes on each level (after Knuth, 1975).
    /// The sample has a fixed seed, so the estimate depends on the problem alone. Stops past
    /// `most`.
    pub fn forecast(&self, cutoff: i128, most: f64, job: &Job) -> Result<f64> {
        let mut random = ChaCha8Rng::seed_from_u64(0);
        let (mut nodes, mut weight, mut work) = (vec![self.root(cutoff)], 1.0, 0.0);
        while !nodes.is_empty() {
            work += weight * nodes.iter().map(|node| self.work(node)).sum::<f64>();
            if work > most || self.is_leaf(&nodes[0]) {
                break;
            }
            let (mut open, mut child) = (Vec::new(), nodes[0].clone());
            for node in &nodes {
                self.expand(node, &mut child, job, |step, _, _| {
                    open.push((node, step));
                    Ok(Count::ZERO)
                })?;
            }
            let kept = open.len().min(FOLLOWED);
            weight *= open.len() as f64 / kept as f64;
            let pick = |part: usize| {
                let range =
                    (part * open.len() / kept) as u64..((part + 1) * open.len() / kept) as u64;
                let (node, step) = open[random.random_range(range) as usize];
                self.follow(node, &[step], job)
            };
            nodes = (0..kept).map(pick).collect();
        }
        Ok(work)
    }

    /// The number of arrangements with a statistic of at most `cutoff`.
    pub fn count(&self, cutoff: i128, most_work: f64, job: &Job) -> Result<Count> {
        let root = self.root(cutoff);
        let (mut total, mut open) = (Count::ZERO, vec![(Vec::new(), Count::ONE)]);
        for _ in 2..self.network.levels.len() {
            if open.len() >= SUBTREES {
                break;
            }
            let mut child = root.clone();
            for (path, ways) in std::mem::take(&mut open) {
                let node = self.follow(&root, &path, job);
                total += ways
                    * self.expand(&node, &mut child, job, |step, more, _| {
                        open.push(([&path[..], &[step]].concat(), ways * more));
                        Ok(Count::ZERO)
                    })?;
            }
        }
        let spent = AtomicU64::new(0);
        let counts = job.map(open.len(), |index| {
            let (path, ways) = &open[index];
            let node = self.follow(&root, path, job);
            let mut children = vec![node.clone(); self.network.levels.len() - node.level - 2];
            let mut worker = Worker {
                tree: self,
                padded: Vec::new(),
                unreported: 0.0,
                spent: &spent,
                most_work,
                job,
            };
            let count = worker.count(&node, &mut children)?;
            worker.report().map(|()| *ways * count)
        })?;
        Ok(total + counts.into_iter().sum())
    }
}

struct Worker<'a, V> {
    tree: &'a Tree<V>,
    padded: Vec<V>,
    unreported: f64,
    /// The work done by all threads together. Whether it ends above `most_work` does not depend on
    /// their number.
    spent: &'a AtomicU64,
    most_work: f64,
    job: &'a Job,
}

impl<V: Whole> Worker<'_, V> {
    /// `children` has a node for each level below `node`, down to the leaves.
    fn count(&mut self, node: &Node<V>, children: &mut [Node<V>]) -> Result<Count> {
        let (tree, job) = (self.tree, self.job);
        self.unreported += tree.work(node);
        if self.unreported > REPORT_EVERY {
            self.report()?;
        }
        match children.split_first_mut() {
            None => Ok(tree.count_leaf(node, &mut self.padded, job.instructions)),
            Some((child, deeper)) => {
                tree.expand(node, child, job, |_, _, child| self.count(child, deeper))
            }
        }
    }

    fn report(&mut self) -> Result<()> {
        let work = std::mem::take(&mut self.unreported) as u64;
        let spent = self.spent.fetch_add(work, Relaxed) + work;
        check(Activity::Exact, Resource::Work, spent as f64, self.most_work).and(self.job.check())
    }
}
