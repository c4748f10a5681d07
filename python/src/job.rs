//! Running work on a thread of its own, while the caller waits without the interpreter lock.
//!
//! A block takes seconds and cannot be stopped, so it is the waiting that Ctrl-C ends. The work is
//! then abandoned. Its thread never calls Python, and so is harmless even while the interpreter
//! shuts down: what it wants of a file, it asks the caller to do.

use std::io::{self, Read, Seek, SeekFrom};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::errors::SynzError;

const BETWEEN_SIGNAL_CHECKS: Duration = Duration::from_millis(50);
/// As much as the command's main thread usually has.
const STACK: usize = 8 << 20;

enum Request {
    Read(usize, Sender<Vec<u8>>),
    Seek(SeekFrom, Sender<u64>),
    Done,
}

/// The caller's file, as the work sees it.
pub struct RemoteFile(Sender<Request>);

impl RemoteFile {
    fn ask<T>(&self, request: impl FnOnce(Sender<T>) -> Request) -> io::Result<T> {
        let (reply, answer) = channel();
        let _ = self.0.send(request(reply));
        answer.recv().map_err(io::Error::other)
    }
}

impl Read for RemoteFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let bytes = self.ask(|reply| Request::Read(buffer.len(), reply))?;
        bytes.as_slice().read(buffer)
    }
}

impl Seek for RemoteFile {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.ask(|reply| Request::Seek(to, reply))
    }
}

/// The caller's end of a [`RemoteFile`].
struct Host {
    sender: Sender<Request>,
    requests: Receiver<Request>,
}

impl Host {
    fn wait(&mut self, py: Python, file: Option<&Bound<PyAny>>) -> PyResult<()> {
        loop {
            let requests = &mut self.requests;
            let request = py.detach(move || requests.recv_timeout(BETWEEN_SIGNAL_CHECKS));
            match (request, file) {
                (Ok(Request::Done), _) => return Ok(()),
                (Ok(Request::Read(most, reply)), Some(file)) => {
                    let _ = reply.send(read(file, most)?);
                }
                (Ok(Request::Seek(to, reply)), Some(file)) => {
                    let _ = reply.send(seek(file, to)?);
                }
                _ => {}
            }
            py.check_signals()?;
        }
    }
}

fn read(file: &Bound<PyAny>, most: usize) -> PyResult<Vec<u8>> {
    let bytes: PyBackedBytes = file.call_method1("read", (most,))?.extract()?;
    if bytes.len() > most {
        return Err(PyOSError::new_err(
            "read() gave more bytes than were asked for",
        ));
    }
    Ok(bytes.to_vec())
}

fn seek(file: &Bound<PyAny>, to: SeekFrom) -> PyResult<u64> {
    match to {
        SeekFrom::Start(position) => file.call_method1("seek", (position, 0)),
        SeekFrom::Current(distance) => file.call_method1("seek", (distance, 1)),
        SeekFrom::End(distance) => file.call_method1("seek", (distance, 2)),
    }?;
    file.call_method0("tell")?.extract()
}

/// A state that is lent to one piece of work after another. Work that is abandoned takes it along.
pub struct Job<S>(Mutex<Option<(Host, S)>>);

impl<S: Send + 'static> Job<S> {
    pub fn new(state: impl FnOnce(RemoteFile) -> S) -> Self {
        let (sender, requests) = channel();
        let state = state(RemoteFile(sender.clone()));
        Job(Mutex::new(Some((Host { sender, requests }, state))))
    }

    fn slot(&self) -> MutexGuard<'_, Option<(Host, S)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn run<T: Send + 'static>(
        &self,
        py: Python,
        file: Option<&Bound<PyAny>>,
        work: impl FnOnce(&mut S) -> T + Send + 'static,
    ) -> PyResult<T> {
        let taken = self.slot().take();
        let (mut host, mut state) =
            taken.ok_or_else(|| SynzError::new_err("an earlier call was interrupted"))?;
        let sender = host.sender.clone();
        let thread = std::thread::Builder::new()
            .stack_size(STACK)
            .spawn(move || {
                let result = catch_unwind(AssertUnwindSafe(|| work(&mut state)));
                let _ = sender.send(Request::Done);
                Some((state, result.ok()?))
            })?;
        host.wait(py, file)?;
        let finished = py.detach(move || thread.join().ok().flatten());
        let (state, result) = finished
            .ok_or_else(|| SynzError::new_err("a bug in synz: standard error has its message"))?;
        *self.slot() = Some((host, state));
        Ok(result)
    }
}

/// Work that needs no file.
pub fn run<T: Send + 'static>(
    py: Python,
    work: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    Job::new(drop).run(py, None, |()| work())
}

pub fn run_on<T: Send + 'static>(
    file: &Bound<PyAny>,
    work: impl FnOnce(&mut RemoteFile) -> T + Send + 'static,
) -> PyResult<T> {
    Job::new(|remote| remote).run(file.py(), Some(file), work)
}
