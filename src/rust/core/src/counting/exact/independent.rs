//! A sum of independent parts whose distributions are known, as a network with a stage for each.

use super::lattice::Lattice;
use super::network::Stages;
use super::Selection;
use crate::base::count::Count;
use crate::base::error::{Activity, Resource, Result};
use crate::base::job::Job;
use crate::base::limits::check;
use crate::contract::collect::Distribution;

pub(crate) struct Independent(pub Vec<Distribution>);

impl Independent {
    /// Kendall's S between ordered groups of these `sizes` and a variable with no ties. It adds up
    /// the comparisons of each group with all those before it, which are independent (Terpstra,
    /// 1952). The paths are the ways to deal the objects into the groups.
    pub fn of_rank_sums(sizes: &[u64], budget: f64, job: &Job) -> Result<Self> {
        let (mut before, mut work, mut lattices) = (sizes[0] as usize, 0.0, Vec::new());
        for size in sizes[1..].iter().map(|&size| size as usize) {
            let (chosen, values) = (size.min(before), (0..(before + size) as i64).collect());
            let lattice = Lattice::whole(vec![Selection { values, chosen }]);
            let (steps, bytes) = lattice.price(budget - work).unwrap_or((f64::INFINITY, 0.0));
            work += steps;
            check(Activity::Exact, Resource::Work, work, budget / 2.0)?;
            job.limits.check_memory(Activity::Exact, bytes)?;
            lattices.push((lattice, (chosen * (before + size - 1)) as i128));
            before += size;
        }
        let about_mean = |(lattice, twice_mean): &(Lattice, i128)| {
            let sums = lattice.distribution(job)?;
            Ok(sums.into_iter().map(|(sum, ways)| (2 * sum - twice_mean, ways)).collect())
        };
        Lattice::begin(work, job);
        lattices.iter().map(about_mean).collect::<Result<_>>().map(Self)
    }

    /// What the ways of all paths add up to.
    pub fn paths(&self) -> Count {
        self.0.iter().map(|part| part.iter().map(|value| value.1).sum::<Count>()).product()
    }
}

impl Stages for Independent {
    fn stages(&self) -> usize {
        self.0.len()
    }

    fn arcs(&self, stage: usize, _: u128, arc: &mut dyn FnMut(u128, i64, Count)) {
        self.0[stage].iter().for_each(|&(value, ways)| arc(0, value as i64, ways));
    }
}
