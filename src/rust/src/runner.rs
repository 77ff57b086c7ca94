//! Running a job with R as its host.

use extendr_api::prelude::*;
use pitman_core::{Host, Instructions, Job, Limits, Report, Request, Result, Settings};

use crate::fields::Fields;
use crate::{report, request};

/// The settings of a job, and the R functions that it calls back. They catch their own conditions,
/// so R never jumps over a Rust frame.
pub struct Runner {
    settings: Settings,
    heartbeat: Function,
    seed: Function,
}

impl Runner {
    pub fn new(fields: &Fields) -> Result<Self> {
        let available: Vec<_> =
            Instructions::available().into_iter().map(|set| (set.name(), set)).collect();
        let settings = Settings {
            threads: fields.whole("threads")? as usize,
            instructions: fields.choice("instructions", &available)?,
            limits: Limits {
                memory: fields.number("max_memory")?,
                work: fields.optional("max_work", Fields::number)?,
            },
        };
        Ok(Self {
            settings,
            heartbeat: fields.function("heartbeat")?,
            seed: fields.function("seed")?,
        })
    }

    pub fn run<T: Send>(mut self, work: impl FnOnce(&Job) -> Result<T> + Send) -> Result<T> {
        Job::run(self.settings, &mut self, work)
    }

    /// Runs a test as `problem` asks, and gives its report.
    pub fn test(
        self,
        problem: &Fields,
        test: impl FnOnce(&Request, &Job) -> Result<Report> + Send,
    ) -> Result<List> {
        let request = request::read(problem)?;
        self.run(|job| test(&request, job)).map(report::to_list)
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
