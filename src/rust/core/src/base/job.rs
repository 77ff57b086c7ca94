//! Running a computation on worker threads while the calling thread stays responsive.

use std::panic::{catch_unwind, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{channel, RecvTimeoutError, Sender};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::Duration;

use rayon::prelude::*;

use super::error::{Error, Result};
use super::instructions::Instructions;
use super::limits::Limits;
use crate::base::flaw::Flaw;

const HEARTBEAT: Duration = Duration::from_millis(50);

/// The program on whose behalf a job runs. Its methods are called on the calling thread only.
pub trait Host {
    /// Told the fraction of the present stage that is done; answers whether to go on.
    fn heartbeat(&mut self, progress: f64) -> bool;

    /// Gives a seed, or `None` to stop the job. Called at most once, and only if the job draws.
    fn seed(&mut self) -> Option<u64>;
}

/// A host with a fixed seed that never stops a job.
#[derive(Clone, Copy, Debug)]
pub struct Seeded(pub u64);

impl Host for Seeded {
    fn heartbeat(&mut self, _progress: f64) -> bool {
        true
    }

    fn seed(&mut self) -> Option<u64> {
        Some(self.0)
    }
}

/// How a job runs. Only the limits can change what it returns.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// The number of worker threads.
    pub threads: usize,
    /// The vector instructions to use.
    pub instructions: Instructions,
    /// What the job may use.
    pub limits: Limits,
}

impl Default for Settings {
    fn default() -> Self {
        Self { threads: 1, instructions: Instructions::widest(), limits: Limits::default() }
    }
}

/// The number of cores that this process may use.
pub fn available_cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// Starting a thread takes as long as a small test. So only one is started at first, and the others
/// once the job has run for this long or begins to draw.
const BRIEF_JOB: Duration = Duration::from_micros(250);

fn start(worker: rayon::ThreadBuilder) -> std::io::Result<()> {
    std::thread::Builder::new().spawn(|| worker.run()).map(drop)
}

enum Message {
    SeedWanted(Sender<Option<u64>>),
    Finished,
}

/// A running computation's link to its host.
pub struct Job {
    threads: usize,
    pub(crate) instructions: Instructions,
    pub(crate) limits: Limits,
    cancelled: AtomicBool,
    done: AtomicU64,
    total: AtomicU64,
    seed: OnceLock<Option<u64>>,
    host: Mutex<Sender<Message>>,
}

impl Job {
    /// Runs `work` on a pool of its own. A pool that outlived the call would hang forked processes.
    pub fn run<T: Send>(
        settings: Settings,
        host: &mut dyn Host,
        work: impl FnOnce(&Self) -> Result<T> + Send,
    ) -> Result<T> {
        let Settings { threads, instructions, limits } = settings;
        let mut unstarted = Vec::new();
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads.max(1))
            .spawn_handler(|worker| {
                if worker.index() == 0 {
                    return start(worker);
                }
                unstarted.push(worker);
                Ok(())
            })
            .build()
            .map_err(|_| Error::Input(Flaw::NoThreads))?;
        let (sender, receiver) = channel();
        let job = Self {
            threads: threads.max(1),
            instructions,
            limits,
            cancelled: AtomicBool::new(false),
            done: AtomicU64::new(0),
            total: AtomicU64::new(1),
            seed: OnceLock::new(),
            host: Mutex::new(sender),
        };
        let mut outcome = Err(Error::Cancelled);
        pool.in_place_scope(|scope| {
            scope.spawn(|_| {
                outcome = catch_panics(|| work(&job));
                job.tell(Message::Finished);
            });
            loop {
                let waited = !unstarted.is_empty();
                let message = receiver.recv_timeout(if waited { BRIEF_JOB } else { HEARTBEAT });
                if !matches!(message, Ok(Message::Finished)) {
                    // A worker that the system will not start leaves its work to the others.
                    unstarted.drain(..).for_each(|worker| drop(start(worker)));
                }
                match message {
                    Ok(Message::SeedWanted(reply)) => drop(reply.send(host.seed())),
                    Err(RecvTimeoutError::Timeout) if !waited && job.check().is_ok() => {
                        job.cancelled.store(!host.heartbeat(job.progress()), Relaxed);
                    }
                    Err(RecvTimeoutError::Timeout) => {}
                    Ok(Message::Finished) | Err(RecvTimeoutError::Disconnected) => break,
                }
            }
        });
        job.check().and(outcome)
    }

    fn tell(&self, message: Message) {
        if let Ok(host) = self.host.lock() {
            drop(host.send(message));
        }
    }

    fn progress(&self) -> f64 {
        (self.done.load(Relaxed) as f64 / self.total.load(Relaxed) as f64).min(1.0)
    }

    /// Fails once the host has asked for a stop. Long loops call this many times a second.
    #[inline]
    pub(crate) fn check(&self) -> Result<()> {
        if self.cancelled.load(Relaxed) {
            return Err(Error::Cancelled);
        }
        Ok(())
    }

    /// Starts a stage of `total` units, for the progress report.
    pub(crate) fn begin(&self, total: u64) {
        self.done.store(0, Relaxed);
        self.total.store(total.max(1), Relaxed);
    }

    /// Reports `units` more of the stage as done, and checks for a stop.
    pub(crate) fn advance(&self, units: u64) -> Result<()> {
        self.done.fetch_add(units, Relaxed);
        self.check()
    }

    pub(crate) fn seed(&self) -> Result<u64> {
        let ask = || {
            let (reply, answer) = channel();
            self.tell(Message::SeedWanted(reply));
            answer.recv().ok().flatten()
        };
        self.seed.get_or_init(ask).ok_or(Error::Cancelled)
    }

    /// Runs `worker` once on each thread, or on as many as `spare_bytes` can give `bytes_each`.
    pub(crate) fn on_workers<T: Send>(
        &self,
        spare_bytes: f64,
        bytes_each: f64,
        worker: impl Fn() -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let workers = ((spare_bytes / bytes_each) as usize).clamp(1, self.threads);
        in_parallel(workers, |_| worker())
    }

    /// Maps `0..count` through `work` as one stage. The results keep their order, so that sums of
    /// them do not depend on the number of threads.
    pub(crate) fn map<T: Send>(
        &self,
        count: usize,
        work: impl Fn(usize) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        self.begin(count as u64);
        in_parallel(count, |index| self.advance(1).and_then(|()| work(index)))
    }
}

fn in_parallel<T: Send>(count: usize, work: impl Fn(usize) -> Result<T> + Sync) -> Result<Vec<T>> {
    /// Rayon's machinery is large, so it is compiled once and not for every work.
    fn for_each(count: usize, work: &(dyn Fn(usize) -> Result<()> + Sync)) -> Result<()> {
        (0..count).into_par_iter().with_max_len(count / 256 + 1).try_for_each(work)
    }

    let slots = Vec::from_iter((0..count).map(|_| Mutex::new(None)));
    for_each(count, &|index| {
        let result = work(index)?;
        *slots[index].lock().unwrap_or_else(PoisonError::into_inner) = Some(result);
        Ok(())
    })?;
    Ok(slots.into_iter().filter_map(|slot| slot.into_inner().ok().flatten()).collect())
}

/// Turns a panic in `work` into an error.
pub fn catch_panics<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        let text = payload.downcast_ref::<&str>().map(|text| (*text).to_owned());
        let text = text.or_else(|| payload.downcast_ref::<String>().cloned());
        Err(Error::Internal(text.unwrap_or_default()))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Impatient {
        seeds_given: u64,
    }

    impl Host for Impatient {
        fn heartbeat(&mut self, _progress: f64) -> bool {
            false
        }

        fn seed(&mut self) -> Option<u64> {
            self.seeds_given += 1;
            Some(7)
        }
    }

    #[test]
    fn the_host_can_stop_an_endless_job_and_is_asked_for_one_seed() {
        let mut host = Impatient { seeds_given: 0 };
        let outcome: Result<()> = Job::run(Settings::default(), &mut host, |job| loop {
            assert_eq!(job.seed(), Ok(7));
            job.check()?;
        });
        assert_eq!(outcome, Err(Error::Cancelled));
        assert_eq!(host.seeds_given, 1);
    }

    #[test]
    fn a_panic_on_a_worker_becomes_an_error() {
        let outcome =
            Job::run(Settings { threads: 2, ..Settings::default() }, &mut Seeded(1), |job| {
                job.map(10, |index| if index == 5 { panic!("100% broken") } else { Ok(()) })
            });
        assert_eq!(outcome, Err(Error::Internal("100% broken".into())));
    }
}
