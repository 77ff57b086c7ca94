//! The ways in which a computation can fail.

use std::fmt;

use super::flaw::Flaw;

/// The result of a computation in this crate.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a computation gave no answer.
#[derive(Clone, Debug, PartialEq)]
pub enum Error {
    /// The problem is not well posed.
    Input(Flaw),
    /// The job would pass one of the caller's limits.
    Limit(Overrun),
    /// The host asked for the job to stop.
    Cancelled,
    /// A fault in this crate, or a failure of the operating system.
    Internal(String),
}

/// What a job would need beyond its limits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Overrun {
    /// The part of the job that is too large.
    pub activity: Activity,
    /// What it would use too much of.
    pub resource: Resource,
    /// The amount it would need; infinite if only known to be too much.
    pub needed: f64,
    /// The amount allowed.
    pub allowed: f64,
}

/// A part of a job that is priced before it runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Activity {
    /// Working out the distances between all pairs of objects.
    Distances,
    /// Counting the whole reference set.
    Exact,
    /// Finding the whole distribution of a statistic.
    Tabulate,
    /// Drawing from the reference set.
    Resample,
    /// Working out the moments of the statistic.
    Moments,
    /// Fitting a model.
    Fit,
    /// Finding a confidence interval.
    Interval,
}

/// Something that a job uses up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Resource {
    /// Bytes.
    Memory,
    /// Steps, each about a nanosecond of one core.
    Work,
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input(flaw) => write!(formatter, "{flaw:?}"),
            Self::Internal(message) => formatter.write_str(message),
            Self::Limit(overrun) => write!(formatter, "{overrun:?}"),
            Self::Cancelled => formatter.write_str("The job was stopped."),
        }
    }
}

impl std::error::Error for Error {}
