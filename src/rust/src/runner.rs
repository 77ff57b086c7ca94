//! Running a job with R as its host.

use extendr_api::prelude::*;
use pitman_core::{Host, Instructions, Job, Limits, Report, Result, Settings};

use crate::fields::{records, Fields, Read};
use crate::report;

impl Read<'_> for Instructions {
    fn read(fields: &Fields, name: &str) -> Result<Self> {
        let named = |text| Self::available().into_iter().find(|set| set.name() == text);
        fields.take(name, |value| named(value.as_str()?))
    }
}

records! {
    /// The settings of a job, and the R functions that it calls back. They catch their own
    /// conditions, so R never jumps over a Rust frame.
    struct Runner {
        threads: u64,
        instructions: Instructions,
        max_memory: f64,
        max_work: Option<f64>,
        heartbeat: Function,
        seed: Function,
        /// Whether the data are so few that the job may well end at once.
        small: bool,
    }
}

impl Runner {
    pub fn run<T: Send>(mut self, work: impl Fn(&Job) -> Result<T> + Sync) -> Result<T> {
        let settings = Settings {
            threads: self.threads as usize,
            instructions: self.instructions,
            limits: Limits { memory: self.max_memory, work: self.max_work },
        };
        let brief = self.small.then(|| Job::try_briefly(settings, &work)).flatten();
        brief.unwrap_or_else(|| Job::run(settings, &mut self, &work))
    }

    /// Runs a test, and gives its report.
    pub fn test(self, test: impl Fn(&Job) -> Result<Report> + Sync) -> Result<List> {
        self.run(test).map(report::to_list)
    }
}

impl Host for Runner {
    fn heartbeat(&mut self, progress: f64) -> bool {
        self.heartbeat.call(pairlist!(progress)).is_ok_and(|answer| answer.as_bool() == Some(true))
    }

    /// R gives two whole numbers below 2^32.
    fn seed(&mut self) -> Option<u64> {
        let halves = self.seed.call(pairlist!()).ok()?.as_real_vector()?;
        Some(halves.iter().fold(0, |seed, &half| seed << 32 | half as u64))
    }
}
