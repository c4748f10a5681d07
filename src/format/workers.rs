//! Running blocks on several threads, within a count of threads and a sum of memory, and getting
//! their results back in order.

use std::collections::VecDeque;
use std::io;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread::{self, JoinHandle};

use super::machine;

/// The default limit on memory, unless there are so many threads that they need more.
const DEFAULT_MEMORY: u64 = 2 << 30;
const DEFAULT_MEMORY_PER_THREAD: u64 = 512 << 20;
/// A job states the most memory that it may need. The most repetitive text needs about a tenth of
/// that, so a job is tried unless not even this fraction can be had.
const LEAST_FRACTION: u64 = 12;

/// What all the streams of one set of options may use together.
#[derive(Debug)]
pub struct Budget {
    /// 0 stands for the number of cores.
    threads: usize,
    memory: Option<u64>,
    used: Mutex<Use>,
    released: Condvar,
    /// Told how many bytes a job may need, before it is tried with less.
    pub on_shortage: OnceLock<fn(u64)>,
}

#[derive(Debug, Default)]
struct Use {
    threads: usize,
    memory: u64,
}

impl Budget {
    pub fn new(threads: usize, memory: Option<u64>) -> Arc<Self> {
        Arc::new(Budget {
            threads,
            memory,
            used: Mutex::default(),
            released: Condvar::new(),
            on_shortage: OnceLock::new(),
        })
    }

    pub fn with_threads(&self, threads: usize) -> Arc<Self> {
        Budget::new(threads, self.memory)
    }

    pub fn with_memory(&self, memory: u64) -> Arc<Self> {
        Budget::new(self.threads, Some(memory))
    }

    /// Counting the cores reads several files, so a lone small block never asks for this.
    pub fn threads(&self) -> usize {
        static CORES: OnceLock<usize> = OnceLock::new();
        let wanted = match self.threads {
            0 => *CORES.get_or_init(|| thread::available_parallelism().map_or(1, usize::from)),
            threads => threads,
        };
        // A thread's stack and its arena in the allocator count against `ulimit -v`, used or not.
        let room = machine::process_limit().map_or(u64::MAX, |it| it / DEFAULT_MEMORY_PER_THREAD);
        (wanted as u64).min(room.max(1)) as usize
    }

    /// Whether the user has asked for one thread.
    pub fn is_serial(&self) -> bool {
        self.threads == 1
    }

    /// The most that one block may need.
    pub fn memory_limit(&self) -> u64 {
        self.memory.unwrap_or(DEFAULT_MEMORY)
    }

    /// The limit on memory, if the user has set one.
    pub fn given_limit(&self) -> Option<u64> {
        self.memory
    }

    /// The jobs get at most half of what the system has. The rest is for the blocks that wait, and
    /// for other programs.
    fn memory_in_all(&self) -> u64 {
        let for_threads = DEFAULT_MEMORY_PER_THREAD.saturating_mul(self.threads() as u64);
        let of_system = machine::process_limit().unwrap_or(u64::MAX);
        let of_system = of_system.min(machine::physical_memory()) / 2;
        of_system.min(self.memory.unwrap_or(for_threads.max(DEFAULT_MEMORY)))
    }

    /// Fails if the system surely lacks the memory for a job.
    fn check_supply(&self, memory: u64) -> io::Result<()> {
        if machine::can_spare(memory) {
            return Ok(());
        }
        if !machine::can_spare(memory / LEAST_FRACTION) {
            return Err(out_of_memory(memory));
        }
        if let Some(tell) = self.on_shortage.get() {
            tell(memory);
        }
        Ok(())
    }

    fn used(&self) -> MutexGuard<'_, Use> {
        self.used.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits until there is room for a job. One job alone always has room.
    fn admit(self: &Arc<Self>, memory: u64) -> Permit {
        let is_full = |used: &mut Use| {
            used.threads > 0
                && (used.threads >= self.threads() || used.memory + memory > self.memory_in_all())
        };
        let waited = self.released.wait_while(self.used(), is_full);
        let mut used = waited.unwrap_or_else(PoisonError::into_inner);
        used.threads += 1;
        used.memory += memory;
        Permit(Arc::clone(self), memory)
    }
}

/// The error for a block that may need `bytes`, which the system does not give.
pub fn out_of_memory(bytes: u64) -> io::Error {
    let message = format!(
        "out of memory: a block may need {} MiB, which is more than the system allows",
        bytes.div_ceil(1 << 20)
    );
    io::Error::new(io::ErrorKind::OutOfMemory, message)
}

struct Permit(Arc<Budget>, u64);

impl Drop for Permit {
    fn drop(&mut self) {
        let mut used = self.0.used();
        used.threads -= 1;
        used.memory -= self.1;
        self.0.released.notify_all();
    }
}

/// The jobs of one stream. Each gets a thread of its own: a block takes far longer than a spawn.
pub struct Workers<T> {
    budget: Arc<Budget>,
    jobs: VecDeque<Job<T>>,
}

enum Job<T> {
    Started(JoinHandle<T>),
    Done(T),
}

impl<T: Send + 'static> Job<T> {
    fn spawn(work: impl FnOnce() -> T + Send + 'static) -> Self {
        // A spawn that fails drops its closure, so the work is kept where both sides can take it.
        let slot = Arc::new(Mutex::new(Some(work)));
        let run = move || {
            let work = slot.lock().ok().and_then(|mut slot| slot.take());
            work.expect("only one side runs")()
        };
        match thread::Builder::new().spawn(run.clone()) {
            Ok(thread) => Job::Started(thread),
            Err(_) => Job::Done(run()),
        }
    }
}

impl<T: Send + 'static> Workers<T> {
    pub fn new(budget: &Arc<Budget>) -> Self {
        Workers {
            budget: Arc::clone(budget),
            jobs: VecDeque::new(),
        }
    }

    /// Starts a job that needs about `memory` bytes. The `last` one runs on the calling thread,
    /// which has nothing else to do, and so does any for which no thread can be had.
    pub fn start(
        &mut self,
        memory: u64,
        last: bool,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> io::Result<()> {
        let permit = self.budget.admit(memory);
        self.budget.check_supply(memory)?;
        let work = move || {
            let _permit = permit;
            work()
        };
        let job = match last || self.budget.threads() == 1 {
            true => Job::Done(work()),
            false => Job::spawn(work),
        };
        self.jobs.push_back(job);
        Ok(())
    }

    pub fn is_idle(&self) -> bool {
        self.jobs.is_empty()
    }

    /// The oldest result, if it is ready or if so many wait behind it that no more should start.
    pub fn next_due(&mut self) -> Option<T> {
        let is_due = match self.jobs.front()? {
            Job::Started(thread) => {
                thread.is_finished() || self.jobs.len() >= self.budget.threads().saturating_mul(2)
            }
            Job::Done(_) => true,
        };
        if is_due { self.wait_next() } else { None }
    }

    /// The oldest result, however long it takes.
    pub fn wait_next(&mut self) -> Option<T> {
        Some(match self.jobs.pop_front()? {
            Job::Started(thread) => thread
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Job::Done(result) => result,
        })
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use super::*;

    /// Runs jobs that need 10 bytes each. Gives their results, and the most that ran at once.
    fn run(budget: &Arc<Budget>) -> (Vec<usize>, usize) {
        let counts = Arc::new((AtomicUsize::new(0), AtomicUsize::new(0)));
        let (mut workers, mut results) = (Workers::new(budget), Vec::new());
        for index in 0..20 {
            let counts = Arc::clone(&counts);
            let work = move || {
                let running = counts.0.fetch_add(1, Ordering::SeqCst) + 1;
                counts.1.fetch_max(running, Ordering::SeqCst);
                thread::sleep(std::time::Duration::from_millis(index as u64 % 3));
                counts.0.fetch_sub(1, Ordering::SeqCst);
                index
            };
            workers.start(10, index == 19, work).unwrap();
            results.extend(std::iter::from_fn(|| workers.next_due()));
        }
        results.extend(std::iter::from_fn(|| workers.wait_next()));
        (results, counts.1.load(Ordering::SeqCst))
    }

    #[test]
    fn results_keep_their_order_and_jobs_keep_to_the_budget() {
        for (threads, memory, most) in [(1, 100, 1), (3, 100, 3), (8, 25, 2), (8, 5, 1)] {
            let (results, at_once) = run(&Budget::new(threads, Some(memory)));
            assert_eq!(results, Vec::from_iter(0..20));
            assert!(at_once <= most, "{at_once} of {threads} in {memory}");
        }
    }
}
