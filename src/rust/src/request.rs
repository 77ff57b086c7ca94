//! What R asks of a test.

use pitman_core::{Alternative, Counting, Draws, Method, Request, Result, Rule, Stopping};

use crate::fields::{choices, malformed, records, Fields, Read};

/// The `method` of a call.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Way {
    Auto,
    Exact,
    Resample,
    Unique,
    Sequential,
    Splitting,
    Pearson3,
    Asymptotic,
}

choices! {
    Way {
        "auto" => Self::Auto,
        "exact" => Self::Exact,
        "resample" => Self::Resample,
        "unique" => Self::Unique,
        "sequential" => Self::Sequential,
        "splitting" => Self::Splitting,
        "pearson3" => Self::Pearson3,
        "asymptotic" => Self::Asymptotic,
    }
    Alternative {
        "absolute" => Self::Absolute,
        "doubled" => Self::Doubled,
        "less" => Self::Less,
        "greater" => Self::Greater,
    }
}

records! {
    /// When to stop drawing without repeats.
    struct Settling {
        tolerance: Option<f64>,
        batch: Option<u64>,
    }

    struct Effort {
        method: Way,
        resamples: u64,
        share: Option<u64>,
        shares: Option<u64>,
        exceedances: Option<u64>,
        settling: Settling,
    }
}

impl Settling {
    pub fn stopping(&self) -> Result<Option<Stopping>> {
        let batch = self.batch.ok_or_else(|| malformed("batch"));
        self.tolerance.map(|tolerance| Ok(Stopping { batch: batch?, tolerance })).transpose()
    }
}

impl Effort {
    pub fn counting(&self) -> Result<Counting> {
        let (share, shares) = (self.share.unwrap_or(0), self.shares.unwrap_or(1));
        let draws = Draws { share, shares, ..Draws::all(self.resamples) };
        match self.method {
            Way::Auto => Ok(Counting::Auto(draws)),
            Way::Exact => Ok(Counting::Exact),
            Way::Resample => Ok(Counting::Resample(draws)),
            Way::Unique => Ok(Counting::Unique(draws, self.settling.stopping()?)),
            Way::Sequential => {
                Ok(Counting::Sequential(draws, self.exceedances.unwrap_or(u64::MAX)))
            }
            Way::Splitting => Ok(Counting::Splitting),
            Way::Pearson3 | Way::Asymptotic => Err(malformed("method")),
        }
    }
}

impl Read<'_> for Rule {
    fn read(fields: &Fields, _: &str) -> Result<Self> {
        Ok(Self { alternative: Read::read(fields, "tail")?, mid_p: Read::read(fields, "mid_p")? })
    }
}

impl Read<'_> for Request {
    fn read(fields: &Fields, name: &str) -> Result<Self> {
        let effort = Effort::read(fields, name)?;
        let method = match (effort.method, Option::read(fields, "tabulate")?) {
            (Way::Pearson3, _) => Method::Moments,
            (Way::Asymptotic, _) => Method::Describe,
            (_, Some(true)) => Method::Tabulate(effort.counting()?),
            (_, Some(false) | None) => Method::Count(effort.counting()?),
        };
        let (rule, confidence) = (Rule::read(fields, name)?, Read::read(fields, "conf_level")?);
        Ok(Self { method, rule, confidence })
    }
}
