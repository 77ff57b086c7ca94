//! A number for each arrangement, and the arrangement for each number.

use super::arrangement::{Arrangement, Slots};
use super::design::Design;
use crate::base::error::Result;

/// The digits of a number choose the members of each group of each stratum in turn, by the
/// combinatorial number system.
pub(crate) struct Numbering {
    pub count: u128,
    first: Arrangement,
    strata: Vec<Slots>,
    /// `binomials[k][n]` is the number of ways to choose `k + 1` of `n`, or the largest number.
    binomials: Vec<Vec<u128>>,
}

impl Numbering {
    /// `None` if there are 2^127 arrangements or more.
    pub fn new(design: &Design) -> Option<Self> {
        if design.arrangements().ln() >= 127.0 * std::f64::consts::LN_2 {
            return None;
        }
        let (first, mut strata) = Arrangement::with_slots(design);
        strata.retain(|stratum| stratum.free() > 0);
        let mut binomials: Vec<Vec<u128>> = Vec::new();
        let mut count = 1;
        for (open, size) in strata.iter().flat_map(Slots::choices) {
            binomials.resize(binomials.len().max(size), vec![0]);
            for k in 0..size {
                for n in binomials[k].len()..=open.len() {
                    let with_last = if k == 0 { 1 } else { binomials[k - 1][n - 1] };
                    let ways = binomials[k][n - 1].saturating_add(with_last);
                    binomials[k].push(ways);
                }
            }
            count *= binomials[size - 1][open.len()];
        }
        Some(Self { count, first, strata, binomials })
    }

    pub fn visit(
        &self,
        numbers: impl Iterator<Item = u128>,
        mut visit: impl FnMut(&Arrangement) -> Result<()>,
    ) -> Result<()> {
        let (mut arrangement, mut swaps) = (self.first.clone(), Vec::new());
        for mut number in numbers {
            for (open, size) in self.strata.iter().flat_map(Slots::choices) {
                let subsets = self.binomials[size - 1][open.len()];
                let (mut subset, mut end, start) = (number % subsets, open.len(), swaps.len());
                number /= subsets;
                for k in (0..size).rev() {
                    end = self.binomials[k][..end].partition_point(|&ways| ways <= subset) - 1;
                    subset -= self.binomials[k][end];
                    swaps.push((open[k] as usize, open[end] as usize));
                }
                // In increasing order, no swap disturbs a member that is still to be moved.
                swaps[start..].reverse();
                swaps[start..].iter().for_each(|&(a, b)| arrangement.objects.swap(a, b));
            }
            visit(&arrangement)?;
            swaps.drain(..).rev().for_each(|(a, b)| arrangement.objects.swap(a, b));
        }
        Ok(())
    }
}
