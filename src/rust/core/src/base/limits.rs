//! Limits on memory and work. Work is counted in steps, each about a nanosecond of one core.

use super::error::{Activity, Error, Overrun, Resource, Result};

/// The work allowed to a job when the caller sets no limit.
const DEFAULT_WORK: f64 = 1e12;
/// The work up to which an exact answer counts as cheap.
const CHEAP_WORK: f64 = 2e9;
/// The number of draws that the default limit prices.
const FEW_DRAWS: u64 = 999;

/// What a job may use.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// Bytes of memory.
    pub memory: f64,
    /// Steps of work, if the caller sets a limit.
    pub work: Option<f64>,
}

impl Default for Limits {
    fn default() -> Self {
        Self { memory: 4.0 * f64::from(1 << 30), work: None }
    }
}

impl Limits {
    pub(crate) fn allowed_work(&self) -> f64 {
        self.work.unwrap_or(DEFAULT_WORK)
    }

    pub(crate) fn cheap_work(&self) -> f64 {
        self.allowed_work().min(CHEAP_WORK)
    }

    pub(crate) fn check_memory(&self, activity: Activity, bytes: f64) -> Result<()> {
        check(activity, Resource::Memory, bytes, self.memory)
    }

    pub(crate) fn check_work(&self, activity: Activity, steps: f64) -> Result<()> {
        check(activity, Resource::Work, steps, self.allowed_work())
    }

    /// A caller who asks for many draws knows what they ask, so the default limit refuses only
    /// problems on which even a few draws are too slow.
    pub(crate) fn check_draws(&self, draws: u64, steps_each: f64) -> Result<()> {
        let priced = if self.work.is_some() { draws } else { draws.min(FEW_DRAWS) };
        self.check_work(Activity::Resample, priced as f64 * steps_each)
    }

    /// A vector of zeros. A plain failed allocation would abort the host's process.
    pub(crate) fn zeros<T: Clone + Default>(
        &self,
        activity: Activity,
        length: usize,
    ) -> Result<Vec<T>> {
        let needed = length as f64 * std::mem::size_of::<T>() as f64;
        self.check_memory(activity, needed)?;
        Vec::<T>::new().try_reserve_exact(length).map_err(|_| {
            Error::Limit(Overrun { activity, resource: Resource::Memory, needed, allowed: 0.0 })
        })?;
        // Asking again, for zeroed pages, leaves it to the workers to touch them in parallel.
        Ok(vec![T::default(); length])
    }
}

pub(crate) fn check(
    activity: Activity,
    resource: Resource,
    needed: f64,
    allowed: f64,
) -> Result<()> {
    if needed <= allowed {
        return Ok(());
    }
    Err(Error::Limit(Overrun { activity, resource, needed, allowed }))
}
