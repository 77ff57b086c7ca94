//! Running a computation on worker threads while the calling thread stays responsive.

use std::panic::{catch_unwind, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{channel, RecvTimeoutError, Sender};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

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

/// A job that has not ended after this long is worth its threads.
const BRIEF_JOB: Duration = Duration::from_micros(400);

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
    link: Link,
}

enum Link {
    /// The host waits on its own thread for messages.
    Messages(Mutex<Sender<Message>>),
    /// The job has borrowed the host's thread until then.
    Deadline(Instant),
}

impl Job {
    fn new(Settings { threads, instructions, limits }: Settings, link: Link) -> Self {
        Self {
            threads: threads.max(1),
            instructions,
            limits,
            cancelled: AtomicBool::new(false),
            done: AtomicU64::new(0),
            total: AtomicU64::new(1),
            seed: OnceLock::new(),
            link,
        }
    }

    /// Tries `work` on the calling thread, since starting another takes longer than a small test.
    /// Gives `None` if it needs a seed or more than a moment: it must then be given to
    /// [`Self::run`].
    pub fn try_briefly<T>(
        settings: Settings,
        work: impl FnOnce(&Self) -> Result<T>,
    ) -> Option<Result<T>> {
        // Parallel loops must not start rayon's global pool, so this thread becomes a pool of one.
        // That pool has no thread of its own, and so may last.
        if rayon::current_thread_index().is_none() {
            let alone = rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread();
            std::mem::forget(alone.build().ok()?);
        }
        let job = Self::new(settings, Link::Deadline(Instant::now() + BRIEF_JOB));
        let outcome = catch_panics(|| work(&job));
        (!job.cancelled.into_inner()).then_some(outcome)
    }

    /// Runs `work` on a pool of its own. A pool that outlived the call would hang forked processes.
    pub fn run<T: Send>(
        settings: Settings,
        host: &mut dyn Host,
        work: impl FnOnce(&Self) -> Result<T> + Send,
    ) -> Result<T> {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(settings.threads.max(1))
            .build()
            .map_err(|_| Error::Input(Flaw::NoThreads))?;
        let (sender, receiver) = channel();
        let job = Self::new(settings, Link::Messages(Mutex::new(sender)));
        let mut outcome = Err(Error::Cancelled);
        pool.in_place_scope(|scope| {
            scope.spawn(|_| {
                outcome = catch_panics(|| work(&job));
                job.tell(Message::Finished);
            });
            loop {
                match receiver.recv_timeout(HEARTBEAT) {
                    Ok(Message::SeedWanted(reply)) => drop(reply.send(host.seed())),
                    Err(RecvTimeoutError::Timeout) if job.check().is_ok() => {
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
        match &self.link {
            Link::Messages(host) => drop(host.lock().map(|host| host.send(message))),
            Link::Deadline(_) => self.cancelled.store(true, Relaxed),
        }
    }

    fn progress(&self) -> f64 {
        (self.done.load(Relaxed) as f64 / self.total.load(Relaxed) as f64).min(1.0)
    }

    /// Fails once the host has asked for a stop. Long loops call this many times a second.
    #[inline]
    pub(crate) fn check(&self) -> Result<()> {
        if matches!(self.link, Link::Deadline(deadline) if Instant::now() > deadline) {
            self.cancelled.store(true, Relaxed);
        }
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

    #[test]
    fn a_brief_try_gives_up_on_a_seed_or_a_long_job() {
        let settings = Settings::default();
        let threads = |_: &Job| Ok(rayon::current_num_threads());
        assert_eq!(Job::try_briefly(settings, threads), Some(Ok(1)));
        assert_eq!(Job::run(Settings { threads: 3, ..settings }, &mut Seeded(1), threads), Ok(3));
        assert_eq!(Job::try_briefly(settings, |job| Ok(job.seed().is_ok())), None);
        let endless = |job: &Job| std::iter::repeat(()).try_for_each(|()| job.check());
        assert_eq!(Job::try_briefly(settings, endless), None);
    }
}
