//! What the ways of counting need to know about any statistic.

use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::lanes::{Batch, Lanes};
use crate::randomize::arrangement::Arrangement;
use crate::randomize::design::Design;

/// Room for a statistic to work in, so that it allocates nothing for each arrangement.
#[derive(Default)]
pub(crate) struct Scratch {
    pub objects: Vec<u32>,
    pub numbers: Vec<f64>,
    pub narrow: Vec<Lanes<u32>>,
    pub vectors: Vec<Lanes<f32>>,
}

/// A function of an arrangement, scaled to whole numbers.
pub(crate) trait Statistic: Sync {
    /// The reference set.
    fn design(&self) -> &Design;

    /// The value that decides whether an arrangement is counted.
    fn value(&self, arrangement: &Arrangement, scratch: &mut Scratch) -> i128;

    /// The steps that one call of `value` takes.
    fn work(&self) -> f64;

    /// A kernel that estimates the value for a whole batch, if there is one.
    fn screen(&self, _job: &Job) -> Result<Option<Box<dyn Screen + '_>>> {
        Ok(None)
    }

    /// A quick estimate of the value of one arrangement, for draws that are not dealt in batches.
    fn estimator(&self, _job: &Job) -> Result<Option<Box<dyn Estimator + '_>>> {
        Ok(None)
    }

    /// A kernel that estimates the value of many arrangements together, however they were drawn.
    fn list_screen(&self, _job: &Job) -> Result<Option<Box<dyn ListScreen + '_>>> {
        Ok(None)
    }

    /// The statistic in a form that a single swap changes cheaply, if it has one.
    fn guide(&self, _job: &Job) -> Result<Option<Guide>> {
        Ok(None)
    }

    /// The value on the observed arrangement, worked out afresh.
    fn observe(&self) -> i128 {
        self.value(&Arrangement::observed(self.design()), &mut Scratch::default())
    }
}

/// A fast first pass. Any arrangement that it leaves in doubt is settled by [`Statistic::value`],
/// so neither its precision nor the instruction set can change a count.
pub(crate) trait Screen: Sync {
    /// Estimates the statistic in each lane. NaN leaves a lane in doubt.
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

/// A [`Screen`] for one arrangement at a time.
pub(crate) trait Estimator: Sync {
    /// Estimates the statistic. NaN leaves the arrangement in doubt.
    fn estimate(&self, arrangement: &Arrangement, scratch: &mut Scratch, job: &Job) -> f64;

    /// A bound on the error of an estimate.
    fn margin(&self) -> f64;
}

/// A [`Screen`] for a list of arrangements, with any number of groups. It suits a statistic whose
/// work dwarfs that of listing them.
pub(crate) trait ListScreen: Sync {
    /// Estimates the statistic for each, of which there is at most one for each lane.
    fn estimate(
        &self,
        list: &[Arrangement],
        scratch: &mut Scratch,
        job: &Job,
    ) -> Result<Lanes<f64>>;

    /// A bound on the error of an estimate.
    fn margin(&self) -> f64;
}

/// A statistic as a function of sums of whole numbers, to within a `margin`. Such sums can be kept
/// up to date through any number of swaps, and never drift.
pub(crate) enum Guide {
    /// `unit` times the sum of the `scores` in one `group`.
    Sum { scores: Vec<i64>, group: u32, unit: f64, margin: f64 },
    /// The sum, with these `weights`, of the `distances` within each group. Those are a whole
    /// square.
    Pairs { distances: Vec<i32>, weights: Vec<f64>, margin: f64 },
}
