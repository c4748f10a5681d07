//! Encoding, decoding, and single blocks.

use std::io::{self, BufRead, Seek, SeekFrom, Write};
use std::sync::mpsc::{Receiver, Sender, channel};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use synz::BlockInfo;

use crate::errors::raised;
use crate::job::{self, Job, RemoteFile};
use crate::settings::Options;

/// Lets an encoder's output be collected while the encoder lives.
struct Outlet(Sender<Vec<u8>>);

impl Write for Outlet {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.send(bytes.to_vec()).map_err(io::Error::other)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

struct Encoding {
    encoder: Option<synz::Encoder<Outlet>>,
    output: Receiver<Vec<u8>>,
}

impl Encoding {
    fn write(&mut self, data: &[u8], is_last: bool) -> io::Result<Vec<u8>> {
        let taken = self.encoder.take();
        let mut encoder = taken.ok_or_else(|| io::Error::other("an earlier write failed"))?;
        encoder.write_all(data)?;
        if is_last {
            encoder.finish()?;
        } else {
            self.encoder = Some(encoder);
        }
        Ok(Vec::from_iter(self.output.try_iter()).concat())
    }
}

#[pyclass(frozen, module = "synz._native")]
pub struct Encoder(Job<Encoding>);

#[pymethods]
impl Encoder {
    #[new]
    fn new(py: Python, options: &Options) -> PyResult<Self> {
        let ((sender, output), options) = (channel(), options.0.clone());
        let encoder = job::run(py, move || {
            synz::Encoder::with_options(Outlet(sender), &options)
        })?;
        let encoder = Some(encoder.map_err(raised)?);
        Ok(Encoder(Job::new(|_| Encoding { encoder, output })))
    }

    fn write(&self, py: Python, data: &[u8], is_last: bool) -> PyResult<Vec<u8>> {
        let data = data.to_vec();
        let written = self.0.run(py, None, move |it| it.write(&data, is_last))?;
        written.map_err(raised)
    }
}

/// The file comes with each call, so that no reference to it is hidden from the garbage collector.
#[pyclass(frozen, module = "synz._native")]
pub struct Decoder(Job<synz::Decoder<RemoteFile>>);

#[pymethods]
impl Decoder {
    #[new]
    fn new(options: &Options) -> Self {
        Decoder(Job::new(|file| {
            synz::Decoder::with_options(file, &options.0)
        }))
    }

    fn read(&self, file: &Bound<PyAny>, most: usize) -> PyResult<Vec<u8>> {
        let read = self.0.run(file.py(), Some(file), move |decoder| {
            let ready = decoder.fill_buf()?;
            let taken = ready[..most.min(ready.len())].to_vec();
            decoder.consume(taken.len());
            io::Result::Ok(taken)
        })?;
        read.map_err(raised)
    }

    /// Goes to a position, or with `None` to the end.
    fn seek(&self, file: &Bound<PyAny>, position: Option<u64>) -> PyResult<u64> {
        let to = position.map_or(SeekFrom::End(0), SeekFrom::Start);
        let sought = self.0.run(file.py(), Some(file), move |it| it.seek(to))?;
        sought.map_err(raised)
    }
}

/// The fields of `synz.Block`.
type Block = (u64, u64, u64, u64, Vec<u8>);

fn fields(it: &BlockInfo) -> Block {
    (
        it.offset,
        it.length,
        it.content_offset,
        it.content_length,
        it.to_bytes(),
    )
}

#[pyclass(module = "synz._native")]
pub struct Splitter(synz::internal::Splitter);

#[pymethods]
impl Splitter {
    #[new]
    fn new() -> Self {
        Splitter(Default::default())
    }

    fn next_block(&mut self, data: &[u8]) -> PyResult<Option<(Block, bool)>> {
        let found = self.0.next_block(data).map_err(raised)?;
        Ok(found.map(|(block, is_last)| (fields(&block), is_last)))
    }
}

#[pyfunction]
pub fn blocks(file: &Bound<PyAny>) -> PyResult<Vec<Block>> {
    let found = job::run_on(file, |file| synz::blocks(file))?.map_err(raised)?;
    Ok(found.iter().map(fields).collect())
}

#[pyfunction]
pub fn decompress_block(
    py: Python,
    ticket: &[u8],
    data: &[u8],
    options: &Options,
) -> PyResult<Vec<u8>> {
    let block = BlockInfo::from_bytes(ticket);
    let block = block.ok_or_else(|| PyValueError::new_err("not a block that synz has listed"))?;
    let (data, options) = (data.to_vec(), options.0.clone());
    job::run(py, move || options.decompress_block(&block, &data))?.map_err(raised)
}
