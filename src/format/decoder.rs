//! The `Read` side: reads blocks ahead, and hands out each one's content once it has been checked.

use std::io::{self, BufRead, BufReader, Read};

use crc32fast::Hasher;

use super::frame::{self, BlockReader, RunningChecksum};
use super::summary::Summary;
use super::workers::Workers;
use super::{Error, Options, memory, unpack};

/// Decompresses an archive, or several in a row, as it is read.
///
/// No byte is handed out before its block has passed the checksum. An [`io::Error`] that does not
/// come from the underlying reader holds an [`Error`]. After any error, all reads fail.
///
/// ```
/// use std::io::Read;
///
/// let archive = [synz::compress(b"one, "), synz::compress(b"two")].concat();
/// let mut text = String::new();
/// synz::Decoder::new(&archive[..]).read_to_string(&mut text)?;
/// assert_eq!(text, "one, two");
///
/// let failure = synz::Decoder::new(&archive[..5]).read_to_string(&mut text).unwrap_err();
/// assert!(matches!(synz::Error::from(failure), synz::Error::Truncated));
/// # Ok::<(), synz::Error>(())
/// ```
pub struct Decoder<R: Read> {
    blocks: BlockReader<BufReader<R>>,
    options: Options,
    workers: Workers<Result<Unpacked, Error>>,
    state: State,
    checksum: RunningChecksum,
    content: io::Cursor<Vec<u8>>,
    summary: Summary,
}

enum State {
    Reading,
    /// The input has ended, in this way. The blocks before that are still handed out.
    Ended(Result<(), Error>),
    Failed,
}

struct Unpacked {
    content: Vec<u8>,
    summary: Summary,
    checksum: Hasher,
    stated: u32,
    last: bool,
}

impl<R: Read> Decoder<R> {
    /// A decoder with the default [`Options`].
    pub fn new(reader: R) -> Self {
        Decoder::with_options(reader, &Options::new())
    }

    /// A decoder that uses the options' grammar, prior, threads and memory limit.
    pub fn with_options(reader: R, options: &Options) -> Self {
        Decoder {
            blocks: BlockReader::new(BufReader::new(reader)),
            options: options.clone(),
            workers: Workers::new(&options.budget),
            state: State::Reading,
            checksum: RunningChecksum::default(),
            content: io::Cursor::default(),
            summary: Summary::default(),
        }
    }

    /// Of the blocks that have been handed out.
    pub(crate) fn summary(&self) -> &Summary {
        &self.summary
    }

    pub(crate) fn into_summary(mut self) -> Summary {
        self.summary.archive = self.blocks.offset();
        self.summary
    }

    /// Says whether there was a block to start.
    fn start_block(&mut self) -> Result<bool, Error> {
        let Some((block, stated)) = self.blocks.next_block()? else {
            return Ok(false);
        };
        let memory = memory::to_unpack(&block, &self.options)?;
        // Looking ahead could wait on a reader that has nothing more to say yet.
        let is_awaited = self.options.budget.is_serial() || self.blocks.is_at_end();
        let options = self.options.clone();
        self.workers.start(memory, is_awaited, move || {
            let last = block.last;
            let (content, summary) = unpack::unpack(block, &options)?;
            Ok(Unpacked {
                checksum: frame::checksum(&content),
                content,
                summary,
                stated,
                last,
            })
        })?;
        Ok(true)
    }

    fn next_content(&mut self) -> Result<Option<Vec<u8>>, Error> {
        let done = loop {
            match &mut self.state {
                State::Reading => match self.workers.next_due() {
                    Some(done) => break done?,
                    None => match self.start_block() {
                        Ok(true) => {}
                        end => self.state = State::Ended(end.map(drop)),
                    },
                },
                State::Ended(end) => match self.workers.wait_next() {
                    Some(done) => break done?,
                    None => return std::mem::replace(end, Ok(())).map(|()| None),
                },
                State::Failed => return Err(io::Error::other("an earlier read failed").into()),
            }
        };
        self.checksum
            .verify(done.checksum, done.stated, done.last)?;
        self.summary.add(done.summary);
        Ok(Some(done.content))
    }
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.content.fill_buf()?.is_empty() {
            self.content = io::Cursor::default();
            match self
                .next_content()
                .inspect_err(|_| self.state = State::Failed)?
            {
                Some(content) => self.content = io::Cursor::new(content),
                None => break,
            }
        }
        self.content.fill_buf()
    }

    fn consume(&mut self, amount: usize) {
        self.content.consume(amount);
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?;
        self.content.read(buffer)
    }
}

impl<R: Read> std::fmt::Debug for Decoder<R> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = formatter.debug_struct("Decoder");
        fields
            .field("options", &self.options)
            .finish_non_exhaustive()
    }
}
