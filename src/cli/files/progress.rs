//! The progress bar. It shows on a terminal only, and only once the work has taken a while.

use std::io::{self, IsTerminal};
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

const DELAY: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(200);

/// Clones share the bar, which is cleared when the last is dropped.
#[derive(Clone)]
pub struct Progress(Option<Arc<Shown>>);

struct Shown {
    bar: ProgressBar,
    /// Dropping it stops the thread that draws.
    running: Sender<()>,
    drawer: JoinHandle<()>,
}

impl Progress {
    /// `total` is the number of input bytes, if that is known.
    pub fn new(total: Option<u64>, quiet: bool) -> Self {
        Progress(
            (!quiet && io::stderr().is_terminal())
                .then(|| Shown::start(total))
                .flatten()
                .map(Arc::new),
        )
    }

    pub fn advance(&self, bytes: u64) {
        if let Some(shown) = &self.0 {
            shown.bar.inc(bytes);
        }
    }

    /// Clears the bar's line for a message. The next tick draws it again, below.
    pub fn make_way(&self) {
        if self.0.as_ref().is_some_and(|shown| !shown.bar.is_hidden()) {
            let _ = io::Write::write_all(&mut io::stderr(), b"\r\x1b[2K");
        }
    }
}

impl Shown {
    fn start(total: Option<u64>) -> Option<Self> {
        let template = match total {
            Some(_) => "{spinner} {wide_bar} {bytes} of {total_bytes}, {elapsed}",
            None => "{spinner} {bytes}, {elapsed}",
        };
        let bar = ProgressBar::with_draw_target(total, ProgressDrawTarget::hidden())
            .with_style(ProgressStyle::with_template(template).ok()?);
        let (running, stop) = mpsc::channel();
        let drawn = bar.clone();
        let draw = move || {
            let waits = |time| stop.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
            if waits(DELAY) {
                drawn.set_draw_target(ProgressDrawTarget::stderr());
                while waits(TICK) {
                    drawn.tick();
                }
            }
            drawn.finish_and_clear();
        };
        crate::cli::signals::watch();
        let drawer = thread::Builder::new().spawn(draw).ok()?;
        Some(Shown {
            bar,
            running,
            drawer,
        })
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some(Shown {
            running, drawer, ..
        }) = self.0.take().and_then(Arc::into_inner)
        {
            drop(running);
            let _ = drawer.join();
        }
    }
}
