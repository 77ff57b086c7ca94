//! The vector kernel for the sum of a column over one group.

use crate::base::instructions::Instructions;
use crate::base::lanes::{masked, Batch, Lanes, LANES};

/// The lanes whose running sums are kept in registers together.
const WIDTH: usize = 32;

/// The steps for each object and arrangement.
pub(crate) const STEPS_PER_TERM: f64 = 0.08;

/// In each lane, the sum of the `values` of the objects in `group`.
pub(crate) fn group_sum(
    values: &[f64],
    batch: &Batch,
    group: u8,
    instructions: Instructions,
) -> Lanes<f64> {
    instructions.run(
        #[inline(always)]
        || {
            let mut sums = Lanes::all(0.0);
            for first in (0..LANES).step_by(WIDTH) {
                let mut sum = [0.0; WIDTH];
                for (labels, &value) in batch.iter().zip(values) {
                    for (sum, &label) in sum.iter_mut().zip(&labels.0[first..]) {
                        *sum += masked(label == group, value);
                    }
                }
                sums.0[first..first + WIDTH].copy_from_slice(&sum);
            }
            sums
        },
    )
}
