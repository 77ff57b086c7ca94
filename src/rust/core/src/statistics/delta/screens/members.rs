//! Any distance, one arrangement at a time: the pairs within groups are read from a narrow copy of
//! the distance matrix.

use std::mem::size_of;

use crate::base::error::{Activity, Result};
use crate::base::job::Job;
use crate::contract::statistic::{Estimator, Scratch};
use crate::data::distance::Pairwise;
use crate::randomize::arrangement::Arrangement;
use crate::randomize::design::Design;
use crate::statistics::delta::weights::Weights;

/// A larger copy would leave the caches, and take longer to make than the draws would save.
const MOST_OBJECTS: usize = 4096;
/// The rows that are read together, so that each member's number is fetched once for them all.
const ROWS: usize = 4;

/// The distances as whole numbers of type `T`.
pub(super) struct MemberEstimator<T> {
    /// The whole square, so that the members of a group may be in any order.
    narrow: Vec<T>,
    objects: usize,
    /// The pair weight of each group, times the distance that a narrow unit stands for.
    weights: Vec<f64>,
    margin: f64,
}

impl<T: Copy + Default + Into<u64> + TryFrom<u64> + Sync + 'static> MemberEstimator<T> {
    /// `None` if the copy would be too large.
    pub fn boxed(
        pairwise: &Pairwise,
        design: &Design,
        weights: &Weights,
        job: &Job,
    ) -> Result<Option<Box<dyn Estimator>>> {
        let (objects, largest) = (design.objects(), pairwise.largest());
        let bytes = size_of::<T>() as f64 * (objects as f64).powi(2) + pairwise.memory();
        if objects > MOST_OBJECTS || 2.0 * bytes > job.limits.memory {
            return Ok(None);
        }
        let most = u64::MAX >> (64 - 8 * size_of::<T>());
        let unit = (largest / most as f64).max(1.0);
        let mut narrow = job.limits.zeros(Activity::Distances, objects * objects)?;
        let mut row = vec![0.0; objects];
        for object in 1..objects {
            job.check()?;
            pairwise.row(object, 0, &mut row[..object]);
            for (other, distance) in row[..object].iter().enumerate() {
                let units = most.min((distance / unit + 0.5) as u64);
                let units = T::try_from(units).unwrap_or_default();
                narrow[object * objects + other] = units;
                narrow[other * objects + object] = units;
            }
        }
        Ok(Some(Box::new(Self {
            narrow,
            objects,
            weights: (0..design.groups()).map(|group| weights.of_pair(group) * unit).collect(),
            margin: super::margin(weights, largest, unit, design.groups()),
        })))
    }
}

impl<T: Copy + Into<u64>> MemberEstimator<T> {
    #[inline]
    fn within(&self, mut members: &[u32]) -> u64 {
        let row = |member: u32| &self.narrow[member as usize * self.objects..][..self.objects];
        let mut sum = 0;
        while members.len() >= ROWS {
            let last;
            (members, last) = members.split_at(members.len() - ROWS);
            let rows: [&[T]; ROWS] = std::array::from_fn(|at| row(last[at]));
            for (at, row) in rows.iter().enumerate() {
                sum += last[..at].iter().map(|&other| row[other as usize].into()).sum::<u64>();
            }
            for &other in members {
                sum += rows.iter().map(|row| row[other as usize].into()).sum::<u64>();
            }
        }
        for (at, &member) in members.iter().enumerate() {
            for &other in &members[..at] {
                sum += row(member)[other as usize].into();
            }
        }
        sum
    }
}

impl<T: Copy + Into<u64> + Sync> Estimator for MemberEstimator<T> {
    fn estimate(&self, arrangement: &Arrangement, _: &mut Scratch, _: &Job) -> f64 {
        let weighted = |(group, &weight): (usize, &f64)| {
            weight * self.within(arrangement.members(group)) as i64 as f64
        };
        self.weights.iter().enumerate().filter(|(_, &weight)| weight > 0.0).map(weighted).sum()
    }

    fn margin(&self) -> f64 {
        self.margin
    }
}
