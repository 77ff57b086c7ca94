//! What multiple testing needs to know about many statistics that share their arrangements.

use crate::base::lanes::Lanes;
use crate::randomize::design::Design;

/// Keys that differ by no more than this tie.
pub(crate) const TIED: f64 = 1e-10;

/// Statistics on one scale. Each is held as its *key*, from -1 to 1: the correlation that would
/// give that t, or the multiple correlation that would give that F.
pub(crate) trait Statistics: Sync {
    /// What all of them need to know of a batch of arrangements.
    type Batch: Send + Sync;
    /// Room for a worker.
    type Room: Default;

    fn design(&self) -> &Design;

    /// The observed keys; NaN for a statistic that cannot be tested.
    fn observed(&self) -> &[f64];

    fn scale(&self) -> Scale;

    /// `groups` has the group of each object in each lane.
    fn prepare(&self, groups: &[Lanes<u32>]) -> Self::Batch;

    /// The keys of one statistic. They do not depend on the instructions.
    fn keys(&self, index: usize, batch: &Self::Batch, room: &mut Self::Room) -> Lanes<f64>;

    /// The same to within the `margin`. It is compiled for the caller's instructions.
    #[inline(always)]
    fn estimates(&self, index: usize, batch: &Self::Batch, room: &mut Self::Room) -> Lanes<f32> {
        self.keys(index, batch, room).map(|key| key as f32)
    }

    /// A hint that the estimates of this statistic will soon be wanted.
    #[inline(always)]
    fn prefetch(&self, _index: usize) {}

    fn margin(&self) -> f64 {
        0.0
    }

    /// The steps of an estimate and of a key, for one statistic on one arrangement.
    fn work(&self) -> [f64; 2];

    /// The bytes of a batch.
    fn batch_bytes(&self) -> f64;
}

/// The degrees of freedom that turn keys into statistics: t if the first is 1, and otherwise F.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Scale {
    pub df: f64,
    pub df_residual: f64,
}

impl Scale {
    /// The key of the F that is `effect` over `error`. It has the sign of `direction`.
    #[inline(always)]
    pub fn key(self, effect: f64, error: f64, direction: f64) -> f64 {
        let whole = self.df * effect + self.df_residual * error.max(0.0);
        let key = if whole > 0.0 { (self.df * effect / whole).sqrt() } else { 0.0 };
        if self.df == 1.0 {
            key.copysign(direction)
        } else {
            key
        }
    }

    #[inline(always)]
    pub fn statistic(self, key: f64) -> f64 {
        let left = 1.0 - key * key;
        let square = self.df_residual / self.df * key * key / if left > 1e-13 { left } else { 0.0 };
        if self.df == 1.0 {
            square.sqrt().copysign(key)
        } else {
            square
        }
    }

    /// The key of a positive `statistic`.
    pub fn key_of(self, statistic: f64) -> f64 {
        self.key(if self.df == 1.0 { statistic * statistic } else { statistic }, 1.0, 1.0)
    }
}
