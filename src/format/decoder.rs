//! The `Read` side: reads blocks ahead, and hands out each one's content once it has been checked.

use std::io::{self, BufRead, Read, Seek, SeekFrom};
use std::ops::Range;

use super::locate::{Blocks, Unpacked};
use super::summary::Summary;
use super::workers::Workers;
use super::{BlockInfo, Error, Options, memory};

/// Decompresses an archive, or several in a row, as it is read.
///
/// No byte is handed out before its block has passed the checksum. An [`io::Error`] that does not
/// come from the underlying reader holds an [`Error`]. After any error, all reads fail until
/// a seek.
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
///
/// # Seeking
///
/// If the reader can seek, so can the decoder, in the content. It decodes only the blocks that are
/// read, and finds them by the headers of those before, which it reads once. So a read after a seek
/// costs about a block: see [`Options::block_size`]. Damage to a block that is passed over goes
/// unseen. If it is to the length in its header, a later read fails; but in format 1, or after a whole
/// archive of under 4 KiB, that read has the wrong position.
///
/// ```
/// use std::io::{Cursor, Read, Seek, SeekFrom};
///
/// let content: String = (0..3000).map(|number| format!("{number:04}\n")).collect();
/// let archive = synz::Options::new().level(1).block_size(4096).compress(content.as_bytes())?;
/// let (mut decoder, mut line) = (synz::Decoder::new(Cursor::new(archive)), [0; 4]);
/// decoder.seek(SeekFrom::Start(5 * 2024))?;
/// decoder.read_exact(&mut line)?;
/// assert_eq!(&line, b"2024");
/// # Ok::<(), synz::Error>(())
/// ```
pub struct Decoder<R: Read> {
    blocks: Blocks<R>,
    options: Options,
    workers: Workers<(BlockInfo, Result<Unpacked, Error>)>,
    state: State,
    /// The latest block, and where it starts in the whole content.
    content: Vec<u8>,
    content_offset: u64,
    /// The next byte to hand out. It is never before `content_offset`.
    position: u64,
    ahead: Ahead,
    summary: Summary,
}

/// Which blocks are started before they are asked for.
#[derive(Clone, Copy)]
enum Ahead {
    /// Those that start before this position.
    Until(u64),
    /// As much as has been read since a seek to this position. So a short read costs one block, and
    /// a long one soon has all the threads.
    Growing(u64),
}

enum State {
    Reading,
    /// The input has ended, in this way. The blocks before that are still handed out.
    Ended(Result<(), Error>),
    Failed,
}

impl<R: Read> Decoder<R> {
    /// A decoder with the default [`Options`].
    pub fn new(reader: R) -> Self {
        Decoder::with_options(reader, &Options::new())
    }

    /// A decoder that uses the options' grammar, prior, threads and memory limit.
    pub fn with_options(reader: R, options: &Options) -> Self {
        Decoder {
            blocks: Blocks::new(reader),
            options: options.clone(),
            workers: Workers::new(&options.budget),
            state: State::Reading,
            content: Vec::new(),
            content_offset: 0,
            position: 0,
            ahead: Ahead::Until(u64::MAX),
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

    /// Moves on to the start of `range`, if that lies ahead, and starts no block beyond it unasked.
    pub(crate) fn expect(&mut self, range: Range<u64>) {
        self.position = self.position.max(range.start);
        self.ahead = Ahead::Until(range.end);
    }

    fn is_next_expected(&self) -> bool {
        let horizon = match self.ahead {
            Ahead::Until(end) => end,
            Ahead::Growing(start) => self.position.saturating_add(self.position - start),
        };
        self.blocks.content_offset() < horizon
    }

    /// Says whether there was a block to start.
    fn start_block(&mut self) -> Result<bool, Error> {
        let Some(found) = self.blocks.next_from(self.position)? else {
            return Ok(false);
        };
        let memory = memory::to_unpack(&found.packed, &self.options)?;
        // Looking ahead could wait on a reader that has nothing more to say yet.
        let is_awaited = self.options.budget.is_serial()
            || self.workers.is_idle() && !self.is_next_expected()
            || self.blocks.is_at_end();
        let options = self.options.clone();
        let work = move || (found.info, found.unpack(&options));
        self.workers.start(memory, is_awaited, work)?;
        Ok(true)
    }

    /// Says whether there was another block.
    fn next_content(&mut self) -> Result<bool, Error> {
        let (info, done) = loop {
            let is_wanted = self.workers.is_idle() || self.is_next_expected();
            let done = match &mut self.state {
                State::Reading if !is_wanted => self.workers.wait_next(),
                State::Reading => self.workers.next_due().or_else(|| {
                    match self.start_block() {
                        Ok(true) => {}
                        end => self.state = State::Ended(end.map(drop)),
                    }
                    None
                }),
                State::Ended(end) if self.workers.is_idle() => {
                    return std::mem::replace(end, Ok(())).map(|()| false);
                }
                State::Ended(_) => self.workers.wait_next(),
                State::Failed => return Err(io::Error::other("an earlier read failed").into()),
            };
            if let Some(done) = done.filter(|(info, _)| !info.is_before(self.position)) {
                break done;
            }
        };
        let (content, summary) = done?;
        (self.content, self.content_offset) = (content, info.content_offset);
        self.summary.add(summary);
        Ok(true)
    }

    fn unread(&self) -> &[u8] {
        let start = (self.position - self.content_offset).min(self.content.len() as u64);
        &self.content[start as usize..]
    }
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.unread().is_empty() {
            (self.content, self.content_offset) = (Vec::new(), self.position);
            let goes_on = self.next_content();
            if !goes_on.inspect_err(|_| self.state = State::Failed)? {
                break;
            }
        }
        Ok(self.unread())
    }

    fn consume(&mut self, amount: usize) {
        self.position += amount.min(self.unread().len()) as u64;
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.fill_buf()?.read(buffer)?;
        self.consume(length);
        Ok(length)
    }
}

impl<R: Read + Seek> Decoder<R> {
    /// Forgets all blocks, read or started. Until the caller says otherwise, reads fail.
    fn forget(&mut self) {
        self.workers = Workers::new(&self.options.budget);
        (self.content, self.state) = (Vec::new(), State::Failed);
    }

    fn content_length(&mut self) -> Result<u64, Error> {
        self.forget();
        self.blocks.all()?;
        Ok(self.blocks.content_offset())
    }
}

/// A seek past the end is allowed, and reads there give nothing.
impl<R: Read + Seek> Seek for Decoder<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let target = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(distance) => self.position.checked_add_signed(distance),
            SeekFrom::End(distance) => self.content_length()?.checked_add_signed(distance),
        };
        let position = target.unwrap_or(self.position);
        let is_at_hand = (self.content_offset..self.blocks.content_offset()).contains(&position)
            && matches!(self.state, State::Reading | State::Ended(Ok(())));
        if !is_at_hand {
            self.forget();
            self.blocks.go_to(position)?;
            (self.content_offset, self.state) = (position, State::Reading);
        }
        if position != self.position || !is_at_hand {
            self.ahead = Ahead::Growing(position);
        }
        self.position = position;
        target.ok_or_else(|| io::Error::new(io::ErrorKind::InvalidInput, "a seek before the start"))
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        Ok(self.position)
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
