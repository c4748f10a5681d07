//! What has been learned about an archive while it was written or read.

use indexmap::IndexSet;

use super::head::Settings;
use super::language;
use super::reference::Reference;
use super::version::Version;
use crate::coder::CostReport;
use crate::grammar::Grammar;
use crate::syntax::{Language, Parse, Tree};

/// The most places of recovery that are kept. A broken file can have millions.
const MOST_PLACES: usize = 10;
/// The most names of any one kind. A long archive can have another grammar in each block.
const MOST_NAMES: usize = 32;

/// Of one block, or of all so far.
#[derive(Debug, Default)]
pub struct Summary {
    /// Bytes of the archive and of its content.
    pub archive: u64,
    pub content: u64,
    pub blocks: u64,
    /// Bytes of content that are not coded at all.
    pub stored: u64,
    /// Bytes of the archive that carry a loaded grammar. Only an encoder knows.
    pub carried: u64,
    /// Known only of an archive that is read.
    pub versions: IndexSet<Version>,
    /// Back ends, `bytewise`, and `lzma` or `stored` for binary data.
    pub methods: IndexSet<&'static str>,
    pub grammars: IndexSet<String>,
    /// Grammars and priors that the archive names only by fingerprint.
    pub needs: IndexSet<String>,
    pub recovery: Recovery,
    /// One for each coded block of a metered encoder.
    pub block_costs: Vec<CostReport>,
    /// What a metered encoder has parsed.
    pub texts: Vec<MeteredText>,
}

/// Where the parser needed recovery. Only an encoder knows.
#[derive(Debug, Default)]
pub struct Recovery {
    pub tokens: u64,
    pub recovered_tokens: u64,
    /// The first few.
    pub places: Vec<Location>,
    /// As [`Language::advise`] gives it, for one of the texts.
    pub advice: Vec<String>,
    /// The tokens recovered in the latest text for which advice was sought.
    advised: usize,
    /// The line ends seen so far in the latest file.
    lines: u64,
    /// Whether that file began within what this summary covers.
    has_start: bool,
}

#[derive(Debug)]
pub struct Location {
    /// The path in a tar.
    pub member: Option<Vec<u8>>,
    pub line: u64,
    pub column: u64,
    pub message: String,
    /// Whether `line` lacks the lines of earlier blocks.
    is_continued: bool,
}

/// One file or tar member, or as much of it as one block holds.
#[derive(Debug)]
pub struct MeteredText {
    pub grammar: language::Grammar,
    /// Its path in a tar.
    pub member: Option<Vec<u8>>,
    /// Whether the file began in an earlier block.
    pub continues: bool,
    /// With its encoding undone. It is not empty.
    pub text: Vec<u8>,
    pub tree: Tree,
    /// The spans and nonterminals of this text alone. There are none if its block was stored or
    /// left to LZMA.
    pub costs: Option<CostReport>,
}

impl Summary {
    pub(super) fn of_block(length: usize) -> Self {
        Summary {
            content: length as u64,
            blocks: 1,
            ..Summary::default()
        }
    }

    pub(super) fn note_stored(&mut self) {
        self.methods = ["stored"].into();
        (self.stored, self.carried) = (self.content, 0);
        self.block_costs.clear();
        self.texts.iter_mut().for_each(|text| text.costs = None);
        self.grammars.clear();
        self.needs.clear();
    }

    /// Takes the summary of the same block with its texts left to LZMA, which has parsed none.
    pub(super) fn note_recoded(&mut self, other: Summary) {
        self.texts.iter_mut().for_each(|text| text.costs = None);
        *self = Summary {
            recovery: std::mem::take(&mut self.recovery),
            texts: std::mem::take(&mut self.texts),
            ..other
        };
    }

    /// What a block's head says.
    pub(super) fn of_head(settings: Settings, references: &[Reference], has_binary: bool) -> Self {
        let backend = (settings.languages > 0).then(|| match settings.is_bytewise() {
            true => "bytewise",
            false => settings.backend.name(),
        });
        Summary {
            methods: backend
                .into_iter()
                .chain(has_binary.then_some("lzma"))
                .collect(),
            grammars: references.iter().map(Reference::name).collect(),
            needs: references.iter().flat_map(Reference::needs).collect(),
            ..Summary::default()
        }
    }

    /// Takes in the summary of the next block.
    pub(super) fn add(&mut self, block: Summary) {
        self.archive += block.archive;
        self.content += block.content;
        self.blocks += block.blocks;
        self.stored += block.stored;
        self.carried += block.carried;
        self.versions.extend(block.versions);
        self.methods.extend(block.methods);
        for (names, more) in [
            (&mut self.grammars, block.grammars),
            (&mut self.needs, block.needs),
        ] {
            names.extend(more);
            names.truncate(MOST_NAMES);
        }
        self.recovery.add(block.recovery);
        self.block_costs.extend(block.block_costs);
        self.texts.extend(block.texts);
    }
}

impl Recovery {
    pub(super) fn note(
        &mut self,
        member: Option<&[u8]>,
        continues: bool,
        text: &[u8],
        grammar: &Grammar,
        parse: &Parse,
    ) {
        if !continues {
            (self.lines, self.has_start) = (0, true);
        }
        self.tokens += parse.tokens as u64;
        self.recovered_tokens += parse.recovered_tokens as u64;
        for error in parse.errors.iter().take(MOST_PLACES - self.places.len()) {
            let before = &text[..error.offset(text)];
            let line = before
                .rsplit(|&byte| byte == b'\n')
                .next()
                .unwrap_or(before);
            self.places.push(Location {
                member: member.map(<[u8]>::to_vec),
                line: self.lines + line_ends(before) + 1,
                column: String::from_utf8_lossy(line).chars().count() as u64 + 1,
                message: error.message(grammar, text),
                is_continued: !self.has_start,
            });
        }
        self.lines += line_ends(text);
    }

    /// That takes several parses, so it is done only for a text with twice the trouble of the last.
    pub(super) fn seek_advice(&mut self, language: &Language, text: &[u8], parse: &Parse) {
        if self.advice.is_empty() && parse.recovered_tokens > 2 * self.advised {
            (self.advice, self.advised) = (language.advise(text, parse), parse.recovered_tokens);
        }
    }

    fn add(&mut self, block: Recovery) {
        if self.advice.is_empty() {
            self.advice = block.advice;
        }
        self.tokens += block.tokens;
        self.recovered_tokens += block.recovered_tokens;
        let earlier = |is_continued| if is_continued { self.lines } else { 0 };
        for mut place in block
            .places
            .into_iter()
            .take(MOST_PLACES - self.places.len())
        {
            place.line += earlier(place.is_continued);
            self.places.push(place);
        }
        self.lines = block.lines + earlier(!block.has_start);
        self.has_start |= block.has_start;
    }
}

fn line_ends(text: &[u8]) -> u64 {
    text.iter().filter(|&&byte| byte == b'\n').count() as u64
}
