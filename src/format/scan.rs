//! Deciding where a block ends and what each stretch of it is. A stream that is no tar is treated
//! as one member without end.

use std::path::{Path, PathBuf};

use super::block::{Kind, Span, TextSource};
use super::boundary;
use super::language::Grammar;
use super::sniff::is_binary;
use super::tar::{Header, LARGEST_EXTENSION, Member, RECORD};
use super::token_budget::TokenBudget;
use super::version::Version;
use crate::syntax::encoding::undo_as;

/// How much of a file's start is shown to the grammars' content patterns.
const SAMPLE: usize = 8192;

/// What the user has said about the grammar.
pub struct GrammarChoice {
    pub file_name: Option<PathBuf>,
    pub version: Version,
    /// For every text.
    pub grammar: Option<Grammar>,
    /// For a stream that is no tar: the grammar of the user's prior.
    pub implied: Option<Grammar>,
}

pub struct Scanner {
    choice: GrammarChoice,
    /// The most tokens in a block.
    tokens: TokenBudget,
    /// Where in the stream the next span starts.
    offset: u64,
    /// `None` for a stream that is no tar.
    member: Option<Member>,
    /// How much of the current file has been taken, and how much has not.
    taken: u64,
    left: u64,
    source: Option<TextSource>,
    /// Where the outermost member that is itself a tar ends. Nothing in it can claim to go further.
    inner_end: u64,
}

/// The block that is being filled.
struct OpenBlock {
    spans: Vec<Span>,
    length: usize,
    tokens: TokenBudget,
    is_modelled: bool,
    /// Whether the bytes on offer are to be taken to their end, if memory allows.
    to_the_end: bool,
}

impl Scanner {
    pub fn new(choice: GrammarChoice, block_size: usize) -> Self {
        Scanner {
            choice,
            tokens: TokenBudget(block_size.max(1 << 23) / 3),
            offset: 0,
            member: None,
            taken: 0,
            left: u64::MAX,
            source: None,
            inner_end: 0,
        }
    }

    /// For blocks that will not be parsed, and so can have any number of tokens.
    pub fn for_bytes(choice: GrammarChoice) -> Self {
        Scanner {
            tokens: TokenBudget::UNLIMITED,
            ..Scanner::new(choice, 0)
        }
    }

    /// Whether `window` is binary data from end to end, and no part of a tar.
    pub fn is_all_binary(&self, window: &[u8]) -> bool {
        let is_tar = self.member.is_some() || self.offset == 0 && Header::find(window).is_some();
        let form = match &self.source {
            Some(source) => source.form,
            None => self.choice.version.form_of(window),
        };
        !is_tar && self.choice.grammar.is_none() && is_binary(&form.skeleton(window))
    }

    /// Takes the next block from the start of `window`. It is empty only if the window is.
    pub fn scan(&mut self, window: &[u8], to_the_end: bool) -> Vec<Span> {
        self.spans(window, to_the_end, true)
    }

    /// The same for a part of a block whose texts will not be parsed.
    pub fn scan_for_lzma(&mut self, window: &[u8], to_the_end: bool) -> Vec<Span> {
        self.spans(window, to_the_end, false)
    }

    /// How many bytes at the start of `window` make one of plain text, if it is no part of a tar.
    pub fn bytes_per_character(&self, window: &[u8]) -> usize {
        let start = &window[..window.len().min(SAMPLE)];
        let form = match &self.source {
            _ if self.member.is_some() => return 1,
            Some(source) => source.form,
            None => self.choice.version.form_of(start),
        };
        let plain = undo_as(start, form).0.len().max(1);
        ((start.len() + plain / 2) / plain).clamp(1, form.units.width())
    }

    fn spans(&mut self, window: &[u8], to_the_end: bool, is_modelled: bool) -> Vec<Span> {
        if self.offset == 0 && Header::find(window).is_some() {
            (self.member, self.left) = (Some(Member::default()), 0);
        }
        let mut block = OpenBlock {
            spans: Vec::new(),
            length: 0,
            tokens: if is_modelled {
                self.tokens
            } else {
                TokenBudget::UNLIMITED
            },
            is_modelled,
            to_the_end,
        };
        while block.length < window.len() {
            let rest = &window[block.length..];
            let goes_on = if self.left > 0 {
                self.take_data(&mut block, rest)
            } else {
                self.take_between_members(&mut block, rest)
            };
            if !goes_on {
                break;
            }
        }
        block.spans
    }

    fn push(&mut self, block: &mut OpenBlock, length: usize, kind: Kind) {
        block.length += length;
        self.offset += length as u64;
        let joins = |last: &&mut Span| {
            matches!(
                (&last.kind, &kind),
                (Kind::Zeros, Kind::Zeros) | (Kind::Binary, Kind::Binary)
            )
        };
        match block.spans.last_mut().filter(joins) {
            Some(last) => last.length += length,
            None => block.spans.push(Span { length, kind }),
        }
    }

    fn push_data(&mut self, block: &mut OpenBlock, length: usize, kind: Kind) {
        self.push(block, length, kind);
        self.taken += length as u64;
        self.left -= length as u64;
    }

    /// Takes what fits of the current file, and says whether the block has room for more.
    fn take_data(&mut self, block: &mut OpenBlock, rest: &[u8]) -> bool {
        let data = &rest[..self.left.min(rest.len() as u64) as usize];
        // The headers of a tar within a tar fall on records too, and are taken like any others.
        if self.member.is_some() && self.taken == 0 && Header::find(data).is_some() {
            self.inner_end = self.inner_end.max(self.offset.saturating_add(self.left));
            self.left = 0;
            return true;
        }
        let source = self
            .source
            .take()
            .unwrap_or_else(|| self.choose_source(data));
        self.source = Some(source.clone());
        let width = source.form.units.width();
        // Only a flush leaves part of a unit behind.
        if !self.taken.is_multiple_of(width as u64) {
            self.push_data(block, 1, Kind::Binary);
            return true;
        }
        let skeleton = source.form.skeleton(data);
        let is_forced = self.choice.grammar.is_some() && self.member.is_none();
        if !is_forced && is_binary(&skeleton) {
            self.push_data(block, data.len(), Kind::Binary);
            return true;
        }
        let afforded = block.tokens.spend(&skeleton);
        let ends_here = block.to_the_end || data.len() as u64 == self.left;
        let is_whole = ends_here && afforded == skeleton.len();
        let length = if is_whole {
            data.len()
        } else {
            boundary::find(&skeleton[..afforded], source.grammar.language()) * width
        };
        if length > 0 {
            let continues = self.taken > 0;
            let is_modelled = block.is_modelled;
            self.push_data(
                block,
                length,
                Kind::Text {
                    source,
                    continues,
                    is_modelled,
                },
            );
        }
        is_whole
    }

    fn choose_source(&self, data: &[u8]) -> TextSource {
        let member = self.member.as_ref().map(|member| member.path.clone());
        let form = self.choice.version.form_of(data);
        let detect = |name: Option<&Path>| {
            let (start, _) = undo_as(&data[..data.len().min(SAMPLE)], form);
            // A JSON sequence (RFC 7464) starts with a record separator.
            let start = start.strip_prefix(b"\x1e").unwrap_or(&start);
            Grammar::of_builtin(self.choice.version.catalogue().detect(name, start))
        };
        let choice = &self.choice;
        let grammar = match (&choice.grammar, &member, &choice.implied) {
            (Some(grammar), ..) | (None, None, Some(grammar)) => grammar.clone(),
            (None, Some(path), _) => detect(Some(Path::new(&*String::from_utf8_lossy(path)))),
            (None, None, None) => detect(choice.file_name.as_deref()),
        };
        TextSource {
            grammar,
            is_guess: choice.grammar.is_none() && choice.implied.is_none(),
            form,
            member,
        }
    }

    /// Takes padding, a header, or one record of whatever stands where a header should. In that
    /// way a damaged tar is picked up again at its next sound header.
    fn take_between_members(&mut self, block: &mut OpenBlock, rest: &[u8]) -> bool {
        let to_record = RECORD - (self.offset % RECORD as u64) as usize;
        let may_end = !block.to_the_end && block.length > 0;
        if may_end && rest.len() < to_record {
            return false;
        }
        let header = Header::find(rest).filter(|_| to_record == RECORD);
        let Some(header) = header else {
            let filler = &rest[..to_record.min(rest.len())];
            let is_zeros = filler.iter().all(|&byte| byte == 0);
            self.push(
                block,
                filler.len(),
                if is_zeros { Kind::Zeros } else { Kind::Binary },
            );
            return true;
        };
        let mut member = self.member.clone().unwrap_or_default();
        member.read_header(&header);
        let data = usize::try_from(member.size)
            .ok()
            .and_then(|size| rest[RECORD..].get(..size));
        if block.length > 0 && block.is_better_ended(rest, member.size, data) {
            return false;
        }
        let extension = data.filter(|data| (1..=LARGEST_EXTENSION).contains(&data.len()));
        let extension = extension.filter(|_| header.is_extension());
        self.push(block, RECORD, Kind::Header(Box::new(header)));
        match extension {
            Some(data) => {
                member.read_extension(data);
                self.push(block, data.len(), Kind::Extension);
            }
            None => (self.taken, self.left, self.source) = (0, member.size, None),
        }
        if self.offset <= self.inner_end {
            self.left = self.left.min(self.inner_end - self.offset);
        }
        self.member = Some(member);
        true
    }
}

impl OpenBlock {
    /// Whether a member of `size` bytes should start the next block instead of being cut in this
    /// one. `data` is there if it lies within `rest`.
    fn is_better_ended(&self, rest: &[u8], size: u64, data: Option<&[u8]>) -> bool {
        let fits = match data {
            Some(data) => is_binary(data) || { self.tokens }.spend(data) == data.len(),
            None => self.to_the_end,
        };
        let is_half_full = self.length >= rest.len();
        !fits && (is_half_full || size <= (self.length + rest.len() - RECORD) as u64)
    }
}
