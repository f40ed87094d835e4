//! The threads that share a pass.
//!
//! Passes follow each other closely, and waking a sleeping core can take longer than a pass, above
//! all in a virtual machine. So threads poll for a while, yielding to others, before they sleep.

use std::collections::VecDeque;
use std::mem::ManuallyDrop;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use rayon::{ThreadPool, ThreadPoolBuilder, Yield};

use crate::error::{Error, Result};

/// Longer than most waits for the last block of a pass.
const PATIENCE: Duration = Duration::from_millis(5);

pub(super) struct Threads {
    /// The calling thread works too, so this has one thread fewer than were asked for.
    pool: Option<ThreadPool>,
    /// The pool's threads that are polling for work, or are about to.
    polling: Arc<AtomicUsize>,
    /// The process that started the pool. A forked copy of it has none of the threads.
    process: u32,
}

impl Threads {
    pub fn new(count: usize) -> Result<Self> {
        let pool = (count > 1)
            .then(|| ThreadPoolBuilder::new().num_threads(count - 1).build())
            .transpose()
            .map_err(|error| Error::invalid("threads", format!("cannot start them: {error}")))?;
        Ok(Self { pool, polling: Arc::default(), process: std::process::id() })
    }

    /// Lets go of a pool whose threads were left behind in a fork, and tells how many it had. Even
    /// dropping it could wait for a lock that one of them held.
    fn abandon_if_forked(&mut self) -> Option<usize> {
        let pool = self.pool.take_if(|_| self.process != std::process::id())?;
        Some(ManuallyDrop::new(pool).current_num_threads())
    }

    /// Has the workers do all the `items`, which take time in proportion to their `size`.
    ///
    /// A thread starts with the same part of them in every pass, and so finds its data in its own
    /// cache. Only then does it help the others.
    pub fn share_out<W: Send, I: Send>(
        &mut self,
        workers: &mut [W],
        items: Vec<I>,
        size: impl Fn(&I) -> usize,
        work: impl Fn(&mut W, I) + Sync,
    ) {
        if let Some(Ok(threads)) = self.abandon_if_forked().map(|count| Self::new(count + 1)) {
            *self = threads;
        }
        let parts = Mutex::new(even_parts(items, size, workers.len()));
        let next = |thread: usize| {
            let mut parts = parts.lock().unwrap_or_else(PoisonError::into_inner);
            let own = parts[thread].pop_front();
            own.or_else(|| parts.iter_mut().max_by_key(|part| part.len())?.pop_back())
        };
        let pool = self.pool.as_ref();
        let drain = |worker: &mut W| {
            let thread =
                pool.and_then(ThreadPool::current_thread_index).map_or(0, |index| index + 1);
            std::iter::from_fn(|| next(thread)).for_each(|item| work(worker, item))
        };
        let Some((own, others)) = workers.split_first_mut() else { return };
        let Some(pool) = &self.pool else { return drain(own) };

        self.keep_awake(pool);
        let busy = AtomicUsize::new(others.len());
        pool.in_place_scope(|scope| {
            for worker in others {
                scope.spawn(|_| {
                    drain(worker);
                    busy.fetch_sub(1, Relaxed);
                });
            }
            drain(own);
            let finished = Instant::now();
            while busy.load(Relaxed) > 0 && finished.elapsed() < PATIENCE {
                std::thread::yield_now();
            }
        });
    }

    /// Sets the pool's threads polling again, once all of them have given up.
    fn keep_awake(&self, pool: &ThreadPool) {
        if self.polling.compare_exchange(0, pool.current_num_threads(), Relaxed, Relaxed).is_err() {
            return;
        }
        let polling = Arc::clone(&self.polling);
        pool.spawn_broadcast(move |_| {
            let mut last_work = Instant::now();
            while last_work.elapsed() < PATIENCE {
                match rayon::yield_now() {
                    Some(Yield::Executed) => last_work = Instant::now(),
                    _ => std::thread::yield_now(),
                }
            }
            polling.fetch_sub(1, Relaxed);
        });
    }
}

/// Cuts the items, in their order, into `count` parts of about the same total size.
fn even_parts<I>(items: Vec<I>, size: impl Fn(&I) -> usize, count: usize) -> Vec<VecDeque<I>> {
    let mut parts: Vec<_> = (0..count).map(|_| VecDeque::new()).collect();
    let (each, mut before) = (items.iter().map(&size).sum::<usize>() / count + 1, 0);
    for item in items {
        let size = size(&item);
        parts[(before + size / 2) / each].push_back(item);
        before += size;
    }
    parts
}

impl Drop for Threads {
    fn drop(&mut self) {
        self.abandon_if_forked();
    }
}
