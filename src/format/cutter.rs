//! Gathering an encoder's input, and cutting it into blocks. They are cut at the same fill however
//! the bytes arrive, so the archive is the same.
//!
//! Blocks share nothing, so a copy of what the block before holds would be paid for again. In format
//! 2 a full block therefore grows, step by step, for as long as what follows is largely a copy. That
//! part is left to LZMA, so it takes no memory for trees. The texts of a carried grammar need theirs,
//! and then no block grows.

use std::io;

use super::block::{Block, Kind, Overlap, Span};
use super::repeats::{REACH, Repeats};
use super::scan::{GrammarChoice, Scanner};
use super::workers::out_of_memory;
use super::{Options, Version, fit, reference};

/// How the bytes on offer end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum End {
    Open,
    Flushed,
    Finished,
}

pub struct Cutter {
    options: Options,
    scanner: Scanner,
    pending: Vec<u8>,
    /// The next step is taken when more than this is pending.
    window: usize,
    /// Those of a block that may yet grow.
    spans: Vec<Span>,
    repeats: Option<Repeats>,
}

impl Cutter {
    pub fn new(choice: GrammarChoice, options: &Options) -> Self {
        Cutter {
            options: options.clone(),
            scanner: match options.is_bytewise() {
                true => Scanner::for_bytes(choice),
                false => Scanner::new(choice, fit::block_size(options)),
            },
            pending: Vec::new(),
            window: fit::block_size(options),
            spans: Vec::new(),
            repeats: (options.version() != Version::One).then(Repeats::default),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.pending.is_empty()
    }

    /// Takes what there is room for. There is some after [`Cutter::next`] has given nothing.
    pub fn take(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let room = self.window + 1 - self.pending.len();
        let taken = &bytes[..bytes.len().min(room)];
        if self.pending.len() + taken.len() > self.pending.capacity().max(1 << 20) {
            let reserved = self.pending.try_reserve_exact(room);
            reserved.map_err(|_| out_of_memory(self.window as u64))?;
        }
        self.pending.extend_from_slice(taken);
        Ok(taken.len())
    }

    /// The next block, unless it waits for more bytes.
    pub fn next(&mut self, end: End) -> Option<Block> {
        while end != End::Open || self.pending.len() > self.window {
            let has_grown = match self.spans.is_empty() {
                true if (end == End::Open || self.repeats.is_some()) && self.widen() => continue,
                true => self.begin(end),
                false => self.grow(end),
            };
            let length = self.length();
            let has_room = length + REACH <= fit::grown_block_size(&self.options)
                && !reference::carries_grammar(&self.options);
            if !has_grown || !has_room || length == self.pending.len() {
                return Some(self.finish(end));
            }
            self.window = length + REACH;
        }
        None
    }

    fn length(&self) -> usize {
        self.spans.iter().map(|span| span.length).sum()
    }

    /// The most bytes in a block with text. Wide characters get room for as many as narrow ones do.
    fn text_window(&self) -> usize {
        let usual = fit::block_size(&self.options);
        let wide = usual * self.scanner.bytes_per_character(&self.pending);
        wide.min(fit::grown_block_size(&self.options)).max(usual)
    }

    fn widen(&mut self) -> bool {
        let usual = fit::block_size(&self.options);
        if self.window > usual || self.pending.len() <= usual {
            return false;
        }
        let binary = fit::binary_block_size(&self.options);
        self.window = match binary > usual && self.scanner.is_all_binary(&self.pending[..usual]) {
            true => binary,
            false => self.text_window(),
        };
        self.window > usual
    }

    /// Says whether the block has anything that could be copied.
    fn begin(&mut self, end: End) -> bool {
        let mut window = &self.pending[..self.pending.len().min(self.window)];
        if window.len() > self.text_window() && !self.scanner.is_all_binary(window) {
            window = &window[..self.text_window()];
        }
        let to_the_end = end != End::Open && window.len() == self.pending.len();
        self.spans = match window.len() {
            length @ 1.. if !fit::codes_text(&self.options) => {
                let kind = Kind::Binary;
                vec![Span { length, kind }]
            }
            _ => self.scanner.scan(window, to_the_end),
        };
        !self.spans.is_empty()
    }

    /// Adds the rest of the window to the block, if starting anew would cost more than the text model
    /// gains over LZMA.
    fn grow(&mut self, end: End) -> bool {
        let step = self.length()..self.pending.len().min(self.window);
        let Some(repeats) = &mut self.repeats else {
            return false;
        };
        repeats.see(&self.pending[..step.end]);
        let novelty = repeats.novelty(step.clone());
        let percent = if self.options.level <= 3 { 25 } else { 60 };
        if novelty.copied <= novelty.new_text / 100 * percent + novelty.new_binary / 12 {
            return false;
        }
        let to_the_end = end != End::Open && step.end == self.pending.len();
        let spans = self.scanner.scan_for_lzma(&self.pending[step], to_the_end);
        self.spans.extend(spans);
        true
    }

    fn finish(&mut self, end: End) -> Block {
        let length = self.length();
        let rest = self.pending.split_off(length);
        let mut block = Block {
            spans: std::mem::take(&mut self.spans),
            last: end == End::Finished && rest.is_empty(),
            bytes: std::mem::replace(&mut self.pending, rest),
            overlap: None,
        };
        block.bytes.shrink_to_fit();
        if let Some(repeats) = &mut self.repeats {
            repeats.see(&block.bytes);
            block.overlap = Some(overlap(&block, repeats));
            repeats.forget(block.bytes.len());
        }
        self.window = fit::block_size(&self.options);
        block
    }
}

fn overlap(block: &Block, repeats: &Repeats) -> Overlap {
    let (places, mut overlap) = (Vec::from_iter(block.places()), Overlap::default());
    for (kind, range) in &places {
        for (length, source) in repeats.sources(range.clone()) {
            let source = source.map(|at| places[places.partition_point(|it| it.1.end <= at)].0);
            match source {
                Some(source) if kind.is_modelled() && source.is_modelled() => {
                    overlap.within_texts += length
                }
                Some(source)
                    if kind.is_modelled() && source.is_for_lzma()
                        || kind.is_for_lzma() && source.is_modelled() =>
                {
                    overlap.with_lzma += length
                }
                _ => {}
            }
        }
    }
    overlap
}
