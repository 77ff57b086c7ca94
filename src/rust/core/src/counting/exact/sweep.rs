//! Statistics that add up along the sorted values: each value is weighted by its group and by its
//! rank within that group. Delta with v = 1, medians and trimmed means are all of this kind.

use super::network::Stages;
use super::packing::Packing;
use crate::base::count::Count;
use crate::randomize::design::Design;

/// A state says how many objects each group has taken from each stratum.
pub(crate) struct Sweep<F> {
    values: Vec<i64>,
    /// The weight of a value, given its group and the number of the group's values before it.
    weight: F,
    packing: Packing,
    stratum_of: Vec<u32>,
    /// Each stratum's quotas, and the place value and radix of its digit in a summary.
    strata: Vec<(Vec<u32>, u64, u64)>,
    /// The last digit of a summary is the group's total, below this.
    total_radix: u64,
}

impl<F: Fn(usize, u64) -> i64> Sweep<F> {
    /// The objects of `design` must be in increasing order of their `values`.
    pub fn new(design: &Design, twins: &[Vec<usize>], values: Vec<i64>, weight: F) -> Option<Self> {
        let total_radix = design.sizes[design.groups() - 1] as u64 + 1;
        let (mut strata, mut limit) = (Vec::new(), total_radix);
        for stratum in &design.strata {
            let radix = u64::from(stratum.quota.iter().map(|&(_, count)| count).max()?) + 1;
            let (place_value, alone) = (limit, design.strata.len() == 1);
            limit = if alone { limit } else { limit.checked_mul(radix)? };
            strata.push((
                stratum.full_quota(design.groups()),
                if alone { 0 } else { place_value },
                radix,
            ));
        }
        let packing = Packing::new(twins, limit.into())?;
        Some(Self {
            values,
            weight,
            packing,
            stratum_of: design.stratum_of_objects(),
            strata,
            total_radix,
        })
    }
}

impl<F: Fn(usize, u64) -> i64> Stages for Sweep<F> {
    fn stages(&self) -> usize {
        self.values.len()
    }

    fn arcs(&self, stage: usize, state: u128, arc: &mut dyn FnMut(u128, i64, Count)) {
        let (quota, place_value, radix) = &self.strata[self.stratum_of[stage] as usize];
        self.packing.distinct(state, |place, summary, copies| {
            let (group, total) = (self.packing.groups[place], summary % self.total_radix);
            let taken = summary.checked_div(*place_value).map_or(total, |digits| digits % radix);
            if taken < u64::from(quota[group]) {
                let cost = (self.weight)(group, total) * self.values[stage];
                arc(self.packing.add(state, place, place_value + 1), cost, copies.into());
            }
        });
    }
}

/// The sum of the distances between numbers whose signs are changed at will, less its least value.
///
/// Two sizes a >= b are a - b apart with one sign and a + b with two. So, from the largest down,
/// each size adds twice itself for each earlier one of the other sign. A state is the lead of one
/// sign.
pub(crate) struct SignSweep {
    /// In decreasing order.
    pub sizes: Vec<i64>,
}

impl Stages for SignSweep {
    fn stages(&self) -> usize {
        self.sizes.len()
    }

    fn arcs(&self, stage: usize, lead: u128, arc: &mut dyn FnMut(u128, i64, Count)) {
        let (twice_minority, size) = (stage as i64 - lead as i64, self.sizes[stage]);
        arc(lead + 1, size * twice_minority, Count::ONE);
        arc(lead.abs_diff(1), size * (twice_minority + 2 * lead as i64), Count::ONE);
    }
}
