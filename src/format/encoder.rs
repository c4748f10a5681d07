//! The `Write` side: gathers bytes, has them cut into blocks, and writes the blocks in order.

use std::io::{self, Write};

use super::block::{Block, Kind, Span};
use super::frame::RunningChecksum;
use super::pack::{self, Finished};
use super::scan::{GrammarChoice, Scanner};
use super::summary::{MeteredText, Summary};
use super::workers::{Workers, out_of_memory};
use super::{Error, Options, fit, lookup, memory, reference};

/// Compresses what is written to it, in memory that does not grow with the length.
///
/// Call [`Encoder::finish`] at the end. An encoder that is only dropped leaves an archive that
/// decoders refuse as truncated. [`Write::flush`] ends a block, and each block starts to learn
/// anew, so flush seldom.
///
/// ```
/// use std::io::Write;
///
/// let options = synz::Options::new().file_name("list.xml").threads(2);
/// let mut encoder = synz::Encoder::with_options(Vec::new(), &options)?;
/// for number in 0..100 {
///     writeln!(encoder, "<item n='{number}'/>")?;
/// }
/// let archive = encoder.finish()?;
/// assert!(archive.len() < 300);
/// # Ok::<(), synz::Error>(())
/// ```
pub struct Encoder<W: Write> {
    writer: W,
    options: Options,
    scanner: Scanner,
    pending: Vec<u8>,
    /// The next block is cut when more than this is pending.
    window: usize,
    workers: Workers<Finished>,
    checksum: RunningChecksum,
    summary: Summary,
    /// Set while a block is on its way out. If it stays set, that block was lost.
    is_broken: bool,
}

/// How the bytes on offer end.
#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    Open,
    Flushed,
    Finished,
}

impl<W: Write> Encoder<W> {
    /// An encoder with the default [`Options`].
    pub fn new(writer: W) -> Self {
        Encoder::with_options(writer, &Options::new()).expect("the default has no prior to check")
    }

    /// An encoder with the given options.
    ///
    /// # Errors
    ///
    /// [`Error::BadPrior`] if the options' prior was trained for another grammar or format, and
    /// [`Error::BadGrammar`] if their grammar is too large to travel in an archive.
    pub fn with_options(writer: W, options: &Options) -> Result<Self, Error> {
        let options = &lookup::settled(options)?;
        reference::check_table(options)?;
        let choice = GrammarChoice {
            file_name: options.file_name.clone(),
            version: options.version(),
            grammar: options.grammar.clone(),
            implied: lookup::grammar_of_prior(options)?,
        };
        let options = &fit::fitted(options);
        Ok(Encoder {
            writer,
            options: options.clone(),
            scanner: match options.is_bytewise() {
                true => Scanner::for_bytes(choice),
                false => Scanner::new(choice, fit::block_size(options)),
            },
            pending: Vec::new(),
            window: fit::block_size(options),
            workers: Workers::new(&options.budget),
            checksum: RunningChecksum::default(),
            summary: Summary::default(),
            is_broken: false,
        })
    }

    /// Ends the archive, flushes the writer and returns it.
    ///
    /// # Errors
    ///
    /// If the writer fails now, or failed before.
    pub fn finish(self) -> io::Result<W> {
        Ok(self.finish_with_summary()?.0)
    }

    /// Of the blocks that have been written.
    pub(crate) fn summary(&self) -> &Summary {
        &self.summary
    }

    /// The metered texts of the blocks that have been written since the last call.
    pub(super) fn take_texts(&mut self) -> Vec<MeteredText> {
        std::mem::take(&mut self.summary.texts)
    }

    pub(crate) fn finish_with_summary(mut self) -> io::Result<(W, Summary)> {
        self.drain(End::Finished)?;
        Ok((self.writer, self.summary))
    }

    fn drain(&mut self, end: End) -> io::Result<()> {
        // An empty frame still has a block, which says that it is the last.
        if end == End::Finished && self.pending.is_empty() {
            self.start_block(end)?;
        }
        while !self.pending.is_empty() {
            self.start_block(end)?;
        }
        self.guarded(|encoder| encoder.write_results(Workers::wait_next))?;
        self.writer.flush()
    }

    fn start_block(&mut self, end: End) -> io::Result<()> {
        self.guarded(|encoder| {
            let block = encoder.cut_block(end);
            let is_awaited = end != End::Open && encoder.pending.is_empty();
            let (memory, options) = (
                memory::to_pack(&block, &encoder.options),
                encoder.options.clone(),
            );
            let work = move || pack::pack(block, &options);
            encoder.workers.start(memory, is_awaited, work)?;
            encoder.write_results(Workers::next_due)
        })
    }

    fn cut_block(&mut self, end: End) -> Block {
        let usual = fit::block_size(&self.options);
        let mut window = &self.pending[..self.pending.len().min(self.window)];
        if window.len() > usual && !self.scanner.is_all_binary(window) {
            window = &window[..usual];
        }
        let to_the_end = end != End::Open && window.len() == self.pending.len();
        let spans = match window.len() {
            length @ 1.. if !fit::codes_text(&self.options) => {
                let kind = Kind::Binary;
                vec![Span { length, kind }]
            }
            _ => self.scanner.scan(window, to_the_end),
        };
        let rest = self
            .pending
            .split_off(spans.iter().map(|span| span.length).sum());
        self.window = usual;
        Block {
            spans,
            last: end == End::Finished && rest.is_empty(),
            bytes: std::mem::replace(&mut self.pending, rest),
        }
    }

    fn write_results(
        &mut self,
        next: fn(&mut Workers<Finished>) -> Option<Finished>,
    ) -> io::Result<()> {
        while let Some(done) = next(&mut self.workers) {
            self.summary.archive +=
                self.checksum
                    .write(&mut self.writer, &done.block, done.checksum)?;
            self.summary.add(done.summary);
        }
        Ok(())
    }

    /// After a failed write the archive has a gap, and must never be finished as if it were whole.
    fn guarded(&mut self, work: impl FnOnce(&mut Self) -> io::Result<()>) -> io::Result<()> {
        if std::mem::replace(&mut self.is_broken, true) {
            return Err(io::Error::other("an earlier write to the archive failed"));
        }
        work(self)?;
        self.is_broken = false;
        Ok(())
    }

    fn widen_for_binary(&mut self) -> bool {
        let usual = fit::block_size(&self.options);
        let wider = fit::binary_block_size(&self.options);
        let widens = wider > usual
            && self.window == usual
            && self.scanner.is_all_binary(&self.pending[..usual]);
        if widens {
            self.window = wider;
        }
        widens
    }
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // Blocks are cut at the same fill however the bytes arrive, so the archive is the same.
        while self.pending.len() > self.window {
            if !self.widen_for_binary() {
                self.start_block(End::Open)?;
            }
        }
        let taken = &bytes[..bytes.len().min(self.window + 1 - self.pending.len())];
        if self.pending.len() + taken.len() > self.pending.capacity().max(1 << 20) {
            let more = self.window + 1 - self.pending.len();
            let reserved = self.pending.try_reserve_exact(more);
            reserved.map_err(|_| out_of_memory(self.window as u64))?;
        }
        self.pending.extend_from_slice(taken);
        Ok(taken.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.drain(End::Flushed)
    }
}

impl<W: Write> std::fmt::Debug for Encoder<W> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = formatter.debug_struct("Encoder");
        fields
            .field("options", &self.options)
            .finish_non_exhaustive()
    }
}
