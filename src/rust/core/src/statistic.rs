//! What the ways of counting need to know about a statistic.

use crate::arrangement::Arrangement;
use crate::error::Result;
use crate::job::Job;
use crate::lanes::{Batch, Lanes};

/// Room for a statistic to work in, so that it allocates nothing for each arrangement.
#[derive(Default)]
pub(crate) struct Scratch {
    pub objects: Vec<u32>,
    pub narrow: Vec<Lanes<u32>>,
}

/// A function of an arrangement, scaled to whole numbers.
pub(crate) trait Statistic: Sync {
    /// The value that decides whether an arrangement is counted.
    fn value(&self, arrangement: &Arrangement, scratch: &mut Scratch) -> i128;

    /// The steps that one call of `value` takes.
    fn work(&self) -> f64;

    /// A kernel that estimates the value for a whole batch.
    fn screen(&self, job: &Job) -> Result<Box<dyn Screen + '_>>;
}

/// A fast first pass. Any arrangement that it leaves in doubt is settled by [`Statistic::value`],
/// so neither its precision nor the instruction set can change a count.
pub(crate) trait Screen: Sync {
    /// Estimates the statistic in each lane.
    fn estimate(&self, batch: &Batch, scratch: &mut Scratch, job: &Job) -> Result<Lanes<f64>>;

    /// A bound on the error of an estimate.
    fn margin(&self) -> f64;

    /// The steps for each arrangement.
    fn work(&self) -> f64;

    /// The bytes that the kernel holds.
    fn memory(&self) -> f64 {
        0.0
    }
}
