//! The `Write` side: gathers bytes, has them cut into blocks, and writes the blocks in order.

use std::io::{self, Write};

use super::block::Block;
use super::cutter::{Cutter, End};
use super::frame::BlockWriter;
use super::pack::{self, Finished};
use super::scan::GrammarChoice;
use super::summary::{MeteredText, Summary};
use super::tar::{Budget, Lister, Run};
use super::workers::Workers;
use super::{Error, Options, Version, fit, lookup, memory, reference};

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
    cutter: Cutter,
    workers: Workers<(Run, Finished)>,
    blocks: BlockWriter,
    /// For the member filters of a tar.
    lister: Lister,
    budget: Budget,
    summary: Summary,
    /// Set while a block is on its way out. If it stays set, that block was lost.
    is_broken: bool,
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
            cutter: Cutter::new(choice, options),
            workers: Workers::new(&options.budget),
            blocks: BlockWriter::default(),
            lister: Lister::default(),
            budget: Budget::default(),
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
        let mut is_due = end == End::Finished || !self.cutter.is_empty();
        while is_due && let Some(block) = self.cutter.next(end) {
            is_due = !self.cutter.is_empty();
            self.start_block(block, !is_due)?;
        }
        self.guarded(|encoder| encoder.write_results(Workers::wait_next))?;
        self.writer.flush()
    }

    fn start_block(&mut self, block: Block, is_awaited: bool) -> io::Result<()> {
        self.guarded(|encoder| {
            let (memory, options) = (
                memory::to_pack(&block, &encoder.options),
                encoder.options.clone(),
            );
            let members = match options.version() {
                Version::One => Run::default(),
                Version::Two => encoder.lister.list(&block),
            };
            let work = move || (members, pack::pack(block, &options));
            encoder.workers.start(memory, is_awaited, work)?;
            encoder.write_results(Workers::next_due)
        })
    }

    fn write_results(
        &mut self,
        next: impl Fn(&mut Workers<(Run, Finished)>) -> Option<(Run, Finished)>,
    ) -> io::Result<()> {
        while let Some((members, done)) = next(&mut self.workers) {
            let length = self.summary.archive + done.block.payload.len() as u64;
            let note = self.budget.note(&members, self.summary.blocks, length);
            self.summary.archive += (self.blocks).write(
                &mut self.writer,
                note.as_deref(),
                &done.block,
                done.checksum,
            )?;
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
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        while let Some(block) = self.cutter.next(End::Open) {
            self.start_block(block, false)?;
        }
        self.cutter.take(bytes)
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
