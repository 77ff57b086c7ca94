//! What a test gives.

use super::request::{Method, Request};
use super::tail::Tally;
use crate::base::count::Count;
use crate::base::error::Result;
use crate::data::wild::Wild;

/// The second and third moments of delta over the reference set.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Moments {
    /// The variance, in the data's units.
    pub variance: f64,
    /// The skewness; 0 if delta does not vary.
    pub skewness: f64,
    /// The observed delta in standard deviations from its mean; `None` if delta does not vary.
    pub standardized: Option<f64>,
    /// The logarithm of the share of arrangements that only rename the observed groups. No exact
    /// P-value can be smaller.
    pub log_smallest_p: f64,
}

/// What was learnt of the null distribution.
#[derive(Clone, Debug, PartialEq)]
pub enum Evidence {
    /// The extreme arrangements were counted.
    Tally(Tally),
    /// The values that the statistic takes.
    Distribution(Vec<Outcome>),
    /// The moments of delta.
    Moments(Moments),
    /// Nothing was asked.
    None,
}

/// One value of a statistic.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Outcome {
    /// On the scale of the reported statistic.
    pub value: f64,
    /// Its share of the arrangements or draws.
    pub probability: f64,
    /// Whether it counts toward the P-value.
    pub extreme: bool,
}

/// Delta and its relatives, for a test that is a case of MRPP or MRBP.
#[derive(Clone, Debug, PartialEq)]
pub struct Agreement {
    /// The observed delta.
    pub delta: f64,
    /// Its mean over the reference set.
    pub mean_delta: f64,
    /// One minus their ratio; NaN if all distances are 0.
    pub agreement: f64,
    /// The average distance within each group; NaN for one that is not scored or has no pairs.
    /// Empty where each object is a treatment of its own.
    pub xi: Vec<f64>,
}

impl Agreement {
    pub(crate) fn new(delta: f64, mean_delta: f64, xi: Vec<f64>) -> Self {
        Self { delta, mean_delta, agreement: 1.0 - delta / mean_delta, xi }
    }
}

/// The result of a test. A figure that is 0/0 is NaN.
#[derive(Clone, Debug, PartialEq)]
pub struct Report {
    /// The conventional statistic.
    pub statistic: f64,
    /// Further figures, which each procedure lists: estimates, degrees of freedom and the like.
    pub figures: Vec<(&'static str, f64)>,
    /// The size of the reference set.
    pub arrangements: Count,
    /// What was learnt of the null distribution.
    pub evidence: Evidence,
    /// The confidence interval, if one was asked for.
    pub interval: Option<[f64; 2]>,
    /// Delta, if the test is a case of MRPP or MRBP.
    pub agreement: Option<Agreement>,
    /// Whether rounding error is so large beside the spread of the data that P may be too high.
    pub blurred: bool,
}

impl Report {
    /// The figure with this name.
    pub fn figure(&self, name: &str) -> Option<f64> {
        self.figures.iter().find(|(key, _)| *key == name).map(|&(_, figure)| figure)
    }

    /// The tally, if the extreme arrangements were counted.
    pub fn tally(&self) -> Option<&Tally> {
        match &self.evidence {
            Evidence::Tally(tally) => Some(tally),
            _ => None,
        }
    }

    /// The counted P-value, for a test that is being inverted.
    pub(crate) fn p_value(&self) -> f64 {
        self.tally().map_or(1.0, |tally| tally.p_value)
    }

    pub(crate) fn with(mut self, figures: impl IntoIterator<Item = (&'static str, f64)>) -> Self {
        self.figures.extend(figures);
        self
    }

    /// For the test of a sum: counts again with any `wild` value pulled in, which changes no
    /// comparison between two arrangements but keeps the digits of the other values.
    pub(crate) fn recounted(
        self,
        wild: Option<&Wild>,
        request: &Request,
        test: impl FnOnce(&[f64], &Request) -> Result<Self>,
    ) -> Result<Self> {
        let counts = matches!(request.method, Method::Count(_) | Method::Tabulate(_));
        let Some(values) = wild.filter(|_| counts).and_then(Wild::pulled_in_for_sums) else {
            return Ok(self);
        };
        let Self { evidence, blurred, .. } =
            test(&values, &Request { confidence: None, ..*request })?;
        Ok(Self { evidence, blurred, ..self })
    }

    pub(crate) fn blurred_if(mut self, blurred: bool) -> Self {
        self.blurred |= blurred;
        self
    }
}
