//! One response with v = 1: a single pass over the sorted values.

use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::lanes::{masked, Batch, Lanes, LANES};
use crate::contract::statistic::{Scratch, Screen};
use crate::randomize::design::Design;
use crate::statistics::delta::weights::Weights;

/// The lanes whose running sums are kept in registers together.
const WIDTH: usize = 32;

pub(super) struct LineScreen {
    /// About their median.
    values: Vec<f64>,
    /// The number, the size and the pair weight of each scored group.
    groups: Vec<(u8, f64, f64)>,
    margin: f64,
}

impl LineScreen {
    pub fn new(values: &[i64], design: &Design, weights: &Weights) -> Self {
        let values: Vec<f64> =
            values.iter().map(|value| (value - values[values.len() / 2]) as f64).collect();
        let groups =
            (0..design.groups()).map(|k| (k as u8, design.sizes[k] as f64, weights.of_pair(k)));
        let groups: Vec<_> = groups.filter(|&(_, _, weight)| weight > 0.0).collect();
        // No term passes 3n times the sum of magnitudes, and each meets under 2n + g + 4 roundings.
        let magnitude: f64 = values.iter().map(|value| value.abs()).sum();
        let roundings = |n: f64| 2.0 * n + groups.len() as f64 + 4.0;
        let error = |&(_, n, weight): &(u8, f64, f64)| 1.5 * weight * n * magnitude * roundings(n);
        let margin = f64::EPSILON * groups.iter().map(error).sum::<f64>() + weights.rounding();
        Self { values, groups, margin }
    }
}

impl Screen for LineScreen {
    /// With P the sum of a group's n values, and A the total over its members of the sum of those
    /// before, the distances within the group add up to (n - 1)P - 2A.
    fn estimate(&self, batch: &Batch, _: &mut Scratch, job: &Job) -> Result<Lanes<f64>> {
        let mut estimates = Lanes::all(0.0);
        for &(group, size, weight) in &self.groups {
            job.check()?;
            job.instructions.run(
                #[inline(always)]
                || {
                    for first in (0..LANES).step_by(WIDTH) {
                        let (mut sum, mut before) = ([0.0; WIDTH], [0.0; WIDTH]);
                        for (labels, &value) in batch.iter().zip(&self.values) {
                            for lane in 0..WIDTH {
                                let member = labels.0[first + lane] == group;
                                before[lane] += masked(member, sum[lane]);
                                sum[lane] += masked(member, value);
                            }
                        }
                        for lane in 0..WIDTH {
                            estimates.0[first + lane] +=
                                weight * ((size - 1.0) * sum[lane] - 2.0 * before[lane]);
                        }
                    }
                },
            );
        }
        Ok(estimates)
    }

    fn margin(&self) -> f64 {
        self.margin
    }

    fn work(&self) -> f64 {
        0.15 * (self.values.len() * self.groups.len()) as f64
    }
}
