//! Work on a background thread, so that R stays free to draw a progress bar
//! and to take an interrupt.

use rayon::prelude::*;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{channel, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use std::time::Duration;

/// Why a job gave no result.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Failure {
    Cancelled,
    Memory,
    Threads,
    Bug,
}

pub type Outcome<T> = Result<T, Failure>;

/// How far a job is, and whether it should stop.
#[derive(Default)]
pub struct Progress {
    done: AtomicU64,
    total: AtomicU64,
    cancelled: AtomicBool,
}

impl Progress {
    /// Steps are counted in millionths, so that long ones can show their parts.
    const STEP: f64 = 1e6;

    pub fn expect(&self, steps: usize) {
        self.total
            .store((steps as f64 * Self::STEP) as u64, Relaxed);
    }

    pub fn advance(&self, steps: f64) -> Outcome<()> {
        self.done.fetch_add((steps * Self::STEP) as u64, Relaxed);
        self.check()
    }

    pub fn check(&self) -> Outcome<()> {
        if self.cancelled.load(Relaxed) {
            return Err(Failure::Cancelled);
        }
        Ok(())
    }

    /// Like [`filled`], but it stops when cancelled: gigabytes take seconds.
    pub fn filled<T: Clone>(&self, value: T, len: usize) -> Outcome<Vec<T>> {
        let mut vector = Vec::new();
        vector.try_reserve_exact(len).or(Err(Failure::Memory))?;
        while vector.len() < len {
            self.check()?;
            vector.resize(len.min(vector.len() + (1 << 16)), value.clone());
        }
        Ok(vector)
    }

    pub fn share(&self) -> f64 {
        self.done.load(Relaxed) as f64 / self.total.load(Relaxed).max(1) as f64
    }
}

/// A running computation. Dropping it stops the threads and waits for them.
pub struct Running<T> {
    pub progress: Arc<Progress>,
    result: Receiver<Outcome<T>>,
    thread: Option<JoinHandle<()>>,
}

impl<T: Send + 'static> Running<T> {
    pub fn start(
        threads: usize,
        work: impl FnOnce(&Progress) -> Outcome<T> + Send + 'static,
    ) -> Self {
        let progress = Arc::new(Progress::default());
        let shared = Arc::clone(&progress);
        let (sender, result) = channel();
        let refusal = sender.clone();
        let thread = std::thread::Builder::new().spawn(move || {
            // A pool for each job: rayon's global one hangs in a forked child.
            let outcome = rayon::ThreadPoolBuilder::new()
                .num_threads(threads.max(1))
                .build_scoped(|thread| thread.run(), |pool| pool.install(|| work(&shared)));
            sender.send(outcome.unwrap_or(Err(Failure::Threads))).ok();
        });
        if thread.is_err() {
            refusal.send(Err(Failure::Threads)).ok();
        }
        Self {
            progress,
            result,
            thread: thread.ok(),
        }
    }

    /// The outcome, or `None` if the job is still running after `patience`.
    pub fn wait(&self, patience: Duration) -> Option<Outcome<T>> {
        match self.result.recv_timeout(patience) {
            Ok(outcome) => Some(outcome),
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => Some(Err(Failure::Bug)),
        }
    }
}

impl<T> Drop for Running<T> {
    fn drop(&mut self) {
        self.progress.cancelled.store(true, Relaxed);
        if let Some(thread) = self.thread.take() {
            thread.join().ok();
        }
    }
}

/// A vector whose allocation may fail without aborting the process.
pub fn filled<T: Clone>(value: T, len: usize) -> Outcome<Vec<T>> {
    Progress::default().filled(value, len)
}

/// Hands `items` one at a time to the pool's threads. Unlike rayon's
/// `for_each_init`, it makes just one (large) workspace for each thread.
pub fn share_out<Item, Workspace>(
    items: impl Iterator<Item = Item> + Send,
    workspace: impl Fn() -> Outcome<Workspace> + Sync,
    work: impl Fn(&mut Workspace, Item) -> Outcome<()> + Sync,
) -> Outcome<()> {
    let items = Mutex::new(items);
    let next = || items.lock().ok()?.next();
    let turns = (0..rayon::current_num_threads()).into_par_iter();
    turns.with_max_len(1).try_for_each(|_| {
        let Some(first) = next() else { return Ok(()) };
        let mut workspace = workspace()?;
        work(&mut workspace, first)?;
        std::iter::from_fn(next).try_for_each(|item| work(&mut workspace, item))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const LONG: Duration = Duration::from_secs(60);

    #[test]
    fn a_panic_becomes_a_failure() {
        let job = Running::<()>::start(2, |_| panic!("on purpose"));
        assert_eq!(job.wait(LONG), Some(Err(Failure::Bug)));
    }

    #[test]
    fn dropping_stops_endless_work() {
        let job = Running::<()>::start(1, |progress| loop {
            progress.advance(1.0)?;
        });
        assert_eq!(job.wait(Duration::from_millis(5)), None);
        let progress = Arc::clone(&job.progress);
        drop(job);
        assert_eq!(Arc::strong_count(&progress), 1);
    }

    #[test]
    fn an_absurd_allocation_is_a_failure() {
        assert_eq!(filled(0u8, usize::MAX / 2), Err(Failure::Memory));
    }
}
