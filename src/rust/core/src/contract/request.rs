//! What a test is asked for.

use super::tail::Rule;
use crate::randomize::draws::Draws;

/// What to find out about the null distribution.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    /// The P-value, by counting the extreme arrangements.
    Count(Counting),
    /// The whole distribution of the statistic.
    Tabulate(Counting),
    /// The exact moments of delta, for a Pearson type III curve.
    Moments,
    /// Nothing: only the figures from which a large-sample P-value follows.
    Describe,
}

/// What is asked of a test.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Request {
    /// What to find out about the null distribution.
    pub method: Method,
    /// What counts as extreme.
    pub rule: Rule,
    /// The level of a confidence interval, if one is wanted and the test has one.
    pub confidence: Option<f64>,
}

impl From<Method> for Request {
    fn from(method: Method) -> Self {
        Self { method, rule: Rule::default(), confidence: None }
    }
}

/// How to count the arrangements.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Counting {
    /// Count them all if that is cheap, and otherwise draw.
    Auto(Draws),
    /// Count them all.
    Exact,
    /// Count them all, unless that takes more than so many steps.
    ExactWithin(f64),
    /// Draw arrangements at random.
    Resample(Draws),
    /// Draw no arrangement twice, and perhaps stop early. If the draws exhaust the reference set,
    /// the count is exact.
    Unique(Draws, Option<Stopping>),
    /// Draw in rounds, and stop after the first that leaves so many draws in the tail.
    Sequential(Draws, u64),
    /// Estimate a very small P-value by multilevel splitting.
    Splitting,
}

/// A rule for stopping before all the draws are made.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stopping {
    /// The draws to make at a time.
    pub batch: u64,
    /// Stop once a batch moves no cumulative probability by more than this.
    pub tolerance: f64,
}
