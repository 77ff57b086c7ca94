//! Counting the whole reference set.

pub(crate) mod group_sums;
pub(crate) mod halves;
pub(crate) mod independent;
pub(crate) mod inversions;
pub(crate) mod lattice;
pub(crate) mod listing;
pub(crate) mod network;
mod packing;
pub(crate) mod pairings;
pub(crate) mod search;
pub(crate) mod sweep;
pub(crate) mod two_values;

/// One stratum of a sum over one group: `chosen` of the `values` are in the group.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Selection {
    /// In increasing order.
    pub values: Vec<i64>,
    pub chosen: usize,
}

impl Selection {
    /// The selection whose sums are the negatives of this one's.
    pub fn negated(&self) -> Self {
        Self { values: self.values.iter().rev().map(|value| -value).collect(), chosen: self.chosen }
    }

    /// How many can have been chosen from the first `seen` values.
    pub fn counts_after(&self, seen: usize) -> std::ops::RangeInclusive<usize> {
        (self.chosen + seen).saturating_sub(self.values.len())..=self.chosen.min(seen)
    }
}

/// The sums of the first 0, 1, 2, ... of the `values`.
pub(crate) fn running_sums(values: &[i64]) -> Vec<i128> {
    let mut sums = vec![0];
    values.iter().for_each(|&value| sums.push(sums[sums.len() - 1] + i128::from(value)));
    sums
}

/// Sorts sums, and adds up the ways of equal ones. The sort is stable and profits from sorted runs.
pub(crate) fn merge_equal(sums: &mut Vec<(i64, f64)>) {
    sums.sort_by_key(|&(sum, _)| sum);
    sums.dedup_by(|next, kept| {
        kept.1 += if next.0 == kept.0 { next.1 } else { 0.0 };
        next.0 == kept.0
    });
}

/// Every choice of `size` of the `objects`.
pub(crate) fn subsets(objects: &[u32], size: usize) -> Vec<Vec<u32>> {
    let (mut places, mut all) = (Vec::from_iter(0..size), Vec::new());
    loop {
        all.push(places.iter().map(|&place| objects[place]).collect());
        let Some(moved) = (0..size).rev().find(|&at| places[at] + size - at < objects.len()) else {
            return all;
        };
        let start = places[moved] + 1;
        places[moved..].iter_mut().zip(start..).for_each(|(place, next)| *place = next);
    }
}
