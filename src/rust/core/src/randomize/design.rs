//! The reference set of a test of groups: the observed grouping under a scheme of randomisation.
//!
//! A block design is the case in which each stratum gives one object to each group.

use std::collections::HashMap;

use crate::base::checks::check_shape;
use crate::base::count::Count;
use crate::base::error::{Error, Result};
use crate::base::flaw::Flaw;
use crate::base::runs::{partition, runs};
use crate::data::grid::Grid;
use crate::data::permutations::Permutations;
use crate::randomize::scheme::{Exchange, FreeExchange, Moves, Scheme};

/// Objects that may trade places.
#[derive(Clone, Debug)]
pub(crate) struct Stratum {
    /// In increasing order.
    pub objects: Vec<u32>,
    /// The groups that the stratum supplies, in increasing order, and how many objects each gets.
    pub quota: Vec<(usize, u32)>,
}

impl Stratum {
    /// The quota of each of `groups` groups, zeros included.
    pub fn full_quota(&self, groups: usize) -> Vec<u32> {
        let mut quota = vec![0; groups];
        self.quota.iter().for_each(|&(group, count)| quota[group] = count);
        quota
    }

    pub fn arrangements(&self) -> Count {
        Count::multinomial(self.quota.iter().map(|&(_, count)| u64::from(count)))
    }

    /// The number of its objects in `group`.
    pub fn quota_of(&self, group: usize) -> usize {
        self.quota.iter().find(|quota| quota.0 == group).map_or(0, |quota| quota.1 as usize)
    }

    /// The number of objects outside the stratum's largest group.
    pub fn free(&self) -> usize {
        self.objects.len() - self.quota.iter().map(|&(_, count)| count as usize).max().unwrap_or(0)
    }
}

/// The observed arrangement and the rule that generates all the others.
///
/// Groups are renumbered by increasing size, so that draws do not depend on how they were named.
#[derive(Clone, Debug)]
pub(crate) struct Design {
    pub strata: Vec<Stratum>,
    pub sizes: Vec<usize>,
    /// The observed group of each object.
    pub labels: Vec<u32>,
    /// The new number of each of the caller's groups.
    pub renumbered: Vec<usize>,
    /// The only permutations that are allowed, unless exchange within the strata is free.
    pub given: Option<Given>,
}

/// The caller's permutations, and the object that each of the caller's rows has become.
#[derive(Clone, Debug)]
pub(crate) struct Given {
    pub permutations: Permutations,
    pub objects: Vec<u32>,
}

impl Design {
    /// The design in which the rows are moved by the `scheme`. Whole units must first have been
    /// reduced to single objects.
    pub fn under(groups: &[u32], scheme: Scheme) -> Result<Self> {
        let design = Self::new(groups, scheme.strata)?;
        match scheme.moves {
            Moves::Observations => Ok(design),
            Moves::Units(_) => Err(Error::Input(Flaw::UnsuitedScheme)),
            Moves::Given(permutations) => {
                check_shape(permutations.rows(), groups.len())?;
                if !scheme.strata.map_or(true, |strata| permutations.stay_within(strata)) {
                    return Err(Error::Input(Flaw::LeavesStratum));
                }
                let (permutations, objects) =
                    (permutations.clone(), (0..groups.len() as u32).collect());
                Ok(Self { given: Some(Given { permutations, objects }), ..design })
            }
        }
    }

    /// Free exchange. Groups and strata are numbered from 0, with no number left unused.
    pub fn new(groups: &[u32], strata: Option<&[u32]>) -> Result<Self> {
        let members = partition(groups)?;
        let mut by_size: Vec<usize> = (0..members.len()).collect();
        by_size.sort_by_key(|&group| members[group].len());
        let mut renumbered = vec![0; members.len()];
        by_size.iter().enumerate().for_each(|(new, &old)| renumbered[old] = new);
        let labels: Vec<u32> = groups.iter().map(|&old| renumbered[old as usize] as u32).collect();

        let strata = match strata {
            Some(strata) if strata.len() != groups.len() => {
                return Err(Error::Input(Flaw::UnequalLengths))
            }
            Some(strata) => partition(strata)?,
            None => vec![(0..groups.len() as u32).collect()],
        };
        let with_quota = |objects: Vec<u32>| {
            let mut held: Vec<u32> = objects.iter().map(|&at| labels[at as usize]).collect();
            held.sort_unstable();
            let quota = runs(&held).map(|run| (held[run.start] as usize, run.len() as u32));
            Stratum { objects, quota: quota.collect() }
        };
        let strata = strata.into_iter().map(with_quota).collect();
        let sizes = by_size.iter().map(|&old| members[old].len()).collect();
        Ok(Self { strata, sizes, labels, renumbered, given: None })
    }

    /// A design in which each of at least two blocks holds each treatment once.
    pub fn of_blocks(treatments: &[u32], blocks: Scheme) -> Result<Self> {
        let design = Self::under(treatments, blocks)?;
        if design.strata.len() < 2 || !design.is_in_blocks() {
            return Err(Error::Input(Flaw::NotInBlocks));
        }
        Ok(design)
    }

    /// So many pairs, the first of each being in group 0 if it has a `plus` sign.
    pub fn of_pairs(count: usize, plus: impl Fn(usize) -> bool) -> Result<Self> {
        let groups: Vec<u32> =
            (0..count).flat_map(|pair| [!plus(pair), plus(pair)].map(u32::from)).collect();
        Self::new(&groups, Some(&Vec::from_iter((0..2 * count as u32).map(|object| object / 2))))
    }

    /// The same scheme with each object in a group of its own, which stands for its place.
    pub fn of_places(mut self) -> Self {
        for stratum in &mut self.strata {
            stratum.quota = stratum.objects.iter().map(|&object| (object as usize, 1)).collect();
        }
        let count = self.objects();
        Self {
            labels: (0..count as u32).collect(),
            sizes: vec![1; count],
            renumbered: (0..count).collect(),
            ..self
        }
    }

    /// Whether every stratum holds the groups in the same proportions.
    pub fn is_proportional(&self) -> bool {
        let fair = |stratum: &Stratum| {
            let share = |&(group, count): &(usize, u32)| {
                count as usize * self.objects() == self.sizes[group] * stratum.objects.len()
            };
            stratum.quota.iter().all(share)
        };
        self.strata.iter().all(fair)
    }

    /// The `values` of those `objects` that are in the caller's group 0, and those of the others.
    pub fn split(&self, values: &[i64], objects: impl Iterator<Item = u32>) -> [Vec<i64>; 2] {
        let mut sides = [Vec::new(), Vec::new()];
        objects.for_each(|at| {
            sides[usize::from(self.labels[at as usize] as usize != self.renumbered[0])]
                .push(values[at as usize])
        });
        sides
    }

    /// Puts the objects in the order of their values, so that draws do not depend on the rows'
    /// order.
    pub fn sorted_by_values(self, grid: Grid) -> (Grid, Self) {
        self.sorted(grid, false)
    }

    /// The same for several responses.
    pub fn sorted_by_rows(self, grids: Vec<Grid>) -> (Vec<Grid>, Self) {
        let row = |at: u32| grids.iter().map(move |grid| grid.whole[at as usize]);
        let mut order = Vec::from_iter(0..self.objects() as u32);
        order.sort_by(|&a, &b| row(a).cmp(row(b)));
        let sorted = |grid: &Grid| Grid {
            whole: order.iter().map(|&at| grid.whole[at as usize]).collect(),
            ..*grid
        };
        (grids.iter().map(sorted).collect(), self.reordered(&order))
    }

    /// The same within each observed group in turn.
    pub fn sorted_by_groups(self, grid: Grid) -> (Grid, Self) {
        self.sorted(grid, true)
    }

    fn sorted(self, grid: Grid, by_groups: bool) -> (Grid, Self) {
        let strata = self.stratum_of_objects();
        let key = |at: usize| {
            (if by_groups { self.labels[at] } else { 0 }, grid.whole[at], strata[at], at as u32)
        };
        let mut keys: Vec<_> = (0..self.objects()).map(key).collect();
        keys.sort_unstable();
        let (whole, order): (Vec<i64>, Vec<u32>) =
            keys.into_iter().map(|key| (key.1, key.3)).unzip();
        (Grid { whole, ..grid }, self.reordered(&order))
    }

    /// Whether each stratum gives one object to each group.
    pub fn is_in_blocks(&self) -> bool {
        let complete =
            |s: &Stratum| s.objects.len() == self.groups() && s.quota.len() == self.groups();
        self.strata.iter().all(complete)
    }

    /// The same design with object `order[i]` called `i`.
    pub fn reordered(mut self, order: &[u32]) -> Self {
        let stratum_of = self.stratum_of_objects();
        self.strata.iter_mut().for_each(|stratum| stratum.objects.clear());
        for (new, &old) in order.iter().enumerate() {
            self.strata[stratum_of[old as usize] as usize].objects.push(new as u32);
        }
        self.labels = order.iter().map(|&old| self.labels[old as usize]).collect();
        if let Some(given) = &mut self.given {
            let mut renamed = vec![0; order.len()];
            (0..).zip(order).for_each(|(new, &old)| renamed[old as usize] = new);
            given.objects.iter_mut().for_each(|object| *object = renamed[*object as usize]);
        }
        self
    }

    pub fn exchange(&self) -> Exchange {
        Exchange::under(self.given.as_ref().map(|given| &given.permutations))
    }

    pub fn free_exchange(&self) -> Option<FreeExchange> {
        self.exchange().if_free()
    }

    pub fn objects(&self) -> usize {
        self.labels.len()
    }

    pub fn groups(&self) -> usize {
        self.sizes.len()
    }

    /// The number of objects whose placing fixes an arrangement.
    pub fn free(&self) -> usize {
        self.strata.iter().map(Stratum::free).sum()
    }

    /// Whether the last group holds so nearly all objects that it pays to work on the others only.
    pub fn is_sparse(&self) -> bool {
        const SHARE: usize = 24;
        (self.objects() - self.sizes[self.groups() - 1]) * SHARE < self.objects()
    }

    pub fn stratum_of_objects(&self) -> Vec<u32> {
        let mut stratum_of = vec![0; self.objects()];
        for (index, stratum) in self.strata.iter().enumerate() {
            stratum.objects.iter().for_each(|&object| stratum_of[object as usize] = index as u32);
        }
        stratum_of
    }

    /// The number of arrangements under free exchange.
    pub fn arrangements(&self) -> Count {
        self.strata.iter().map(Stratum::arrangements).product()
    }

    /// For each group, the strata that supply it and how many objects each gives.
    pub fn supplies(&self) -> Vec<Vec<(usize, u32)>> {
        let mut supplies = vec![Vec::new(); self.groups()];
        for (index, stratum) in self.strata.iter().enumerate() {
            stratum.quota.iter().for_each(|&(group, count)| supplies[group].push((index, count)));
        }
        supplies
    }

    /// Sets of groups that can be exchanged whole: they have the same quotas and the same `role`.
    pub fn twins<R: Eq + std::hash::Hash>(&self, role: impl Fn(usize) -> R) -> Vec<Vec<usize>> {
        let mut sets: Vec<Vec<usize>> = Vec::new();
        let mut known = HashMap::new();
        for (group, supply) in self.supplies().into_iter().enumerate() {
            let set = *known.entry((supply, role(group))).or_insert(sets.len());
            sets.resize_with(sets.len().max(set + 1), Vec::new);
            sets[set].push(group);
        }
        sets
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn strata_multiply_their_arrangements() {
        let design =
            Design::new(&[1, 1, 0, 0, 0, 1, 2, 0], Some(&[0, 0, 0, 0, 0, 1, 1, 1])).unwrap();
        assert_eq!(design.arrangements().to_f64(), 10.0 * 6.0);
        assert_eq!((design.sizes, design.renumbered), (vec![1, 3, 4], vec![2, 1, 0]));
    }

    #[test]
    fn groups_of_one_size_are_twins_only_with_equal_quotas() {
        let design = Design::new(&[0, 1, 2, 2, 0, 1], Some(&[0, 0, 0, 0, 1, 1])).unwrap();
        assert_eq!(design.twins(|_| ()), [vec![0, 1], vec![2]]);
        assert_eq!(design.twins(|group| group == 0).len(), 3);
    }

    #[test]
    fn unused_numbers_are_refused() {
        for labels in [&[][..], &[0, 2, 2], &[0, u32::MAX]] {
            assert!(matches!(Design::new(labels, None), Err(Error::Input(_))));
        }
    }
}
