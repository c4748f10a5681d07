//! Removing temporary files when a signal ends the process, and ending in order when an allocation
//! fails.
//!
//! No handler is installed for SIGINT, SIGTERM or SIGHUP, since that would undo an inherited
//! "ignore", as of `nohup`. They are blocked instead, and one thread waits for them. It cleans up,
//! and then lets the signal do whatever it would have done.

use std::sync::OnceLock;

use crate::format::machine;

/// With less memory than this, one block may be enough to have the process killed.
const AMPLE_MEMORY: u64 = 2 << 30;

/// Starts the watch if need be, and says whether it can be trusted to remove a named file. It cannot
/// if there is no thread for it, or if memory may run out, which leaves no time to clean up.
///
/// Only threads that start later leave signals to the watcher, so call this before starting any.
pub fn watch() -> bool {
    static IS_WATCHING: OnceLock<bool> = OnceLock::new();
    *IS_WATCHING.get_or_init(|| {
        let is_tight = machine::allocations_can_fail() || machine::physical_memory() < AMPLE_MEMORY;
        start(is_tight)
    })
}

#[cfg(not(unix))]
fn start(_: bool) -> bool {
    true
}

#[cfg(unix)]
fn start(is_memory_tight: bool) -> bool {
    use nix::sys::signal::SigSet;
    use nix::sys::signal::Signal::{SIGHUP, SIGINT, SIGTERM, SIGXCPU, SIGXFSZ};

    // A write that passes `ulimit -f` then fails as on a full disk.
    let _ = SigSet::from(SIGXFSZ).thread_block();
    if is_memory_tight {
        return false;
    }
    let (ignored, blocked) = (known_as_ignored(), SigSet::thread_get_mask());
    let watched: SigSet = [SIGHUP, SIGINT, SIGTERM, SIGXCPU]
        .into_iter()
        .filter(|&signal| ignored >> (signal as i32 - 1) & 1 == 0)
        .filter(|&signal| !blocked.is_ok_and(|blocked| blocked.contains(signal)))
        .collect();
    let watcher = std::thread::Builder::new();
    let has_started =
        watched.thread_block().is_ok() && watcher.spawn(move || wait(watched)).is_ok();
    if !has_started {
        let _ = watched.thread_unblock();
    }
    has_started
}

#[cfg(unix)]
fn wait(mut watched: nix::sys::signal::SigSet) {
    while let Ok(signal) = watched.wait() {
        super::temporary::without_names(|| {
            let _ = nix::sys::signal::SigSet::from(signal).thread_unblock();
            let _ = nix::sys::signal::raise(signal);
        });
        // The signal is ignored. The files are still open, and get new names when they are whole.
        watched.remove(signal);
    }
}

/// The mask of ignored signals, where `/proc` tells it. Knowing it saves the copy of a file that
/// lost its name for nothing.
#[cfg(unix)]
fn known_as_ignored() -> u64 {
    let status = std::fs::read("/proc/self/status").unwrap_or_default();
    let status = String::from_utf8_lossy(&status);
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    mask.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok())
        .unwrap_or(0)
}

/// Rust reports an allocation that fails, and aborts. This makes status 1 of the abort.
pub fn exit_when_out_of_memory() {
    #[cfg(unix)]
    if machine::allocations_can_fail() {
        let always = std::sync::Arc::new(std::sync::atomic::AtomicBool::new(true));
        let abort = signal_hook::consts::SIGABRT;
        let _ = signal_hook::flag::register_conditional_shutdown(abort, 1, always);
    }
}
