//! The white space before a token, coded once the token's terminal is known. A gap is a series of
//! steps, and nearly all gaps have one.

mod blank;
mod case;
mod indentation;

pub use blank::Blank;
pub use case::LetterCase;
use indentation::Indentation;
use synz_coder::{Coder, Corrupt, reduce};
use synz_grammar::Token;

use crate::engine::Forecast;
use crate::fact::{Context, Fact};
use crate::page::Page;
use crate::symbols::{Detail, Number, Symbols};

/// After so many bytes, any blank line ends a paragraph, so that the methods of a class have one each.
const LONGEST_PARAGRAPH: u32 = 2000;
const COLUMNS: usize = 1 << 11;

/// The construct that a token's indentation is measured from.
#[derive(Debug, Clone, Copy, Default)]
pub struct Anchor {
    /// The indentation of the line on which it began.
    pub indent: Blank,
    /// The column after the innermost open bracket.
    pub bracket: u8,
    /// How far it has come.
    pub site: u32,
}

/// What a gap leads to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Token,
    /// A comment, or a token that recovery skipped.
    Extra,
    /// The token is not there: recovery invented it.
    Missing,
}

/// The steps. Those below [`EXTRA`] lead to the token, and the same plus `EXTRA` to an extra.
const NOTHING: u32 = 0;
const SPACE: u32 = 1;
/// One line end or two, then indentation.
const LINE: u32 = 2;
const TWO_LINES: u32 = 3;
/// Spaces up to the column that this site last had.
const ALIGNED: u32 = 4;
const BLANKS: u32 = 5;
/// The gap goes on after a line end, after blanks, or after any one byte.
const MORE_LINES: u32 = 6;
const MORE_BLANKS: u32 = 7;
const EXTRA: u32 = 8;
const ODD_BYTE: u32 = 14;
const MISSING: u32 = 15;

/// The last column of a site, and whether blanks were added to reach it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
struct Column {
    at: u8,
    is_padded: bool,
}

pub struct Layout {
    indentation: Indentation,
    /// The first is for comments at the ends of lines.
    columns: Box<[Column; COLUMNS]>,
    /// The last four gaps, a byte each.
    gaps: u32,
    /// The indentation of the line that began the paragraph.
    margin: usize,
}

impl Layout {
    pub fn new() -> Layout {
        Layout {
            indentation: Indentation::new(),
            columns: Box::new([Column::default(); COLUMNS]),
            gaps: 0,
            margin: 0,
        }
    }

    pub fn begin_text(&mut self) {
        self.indentation.begin_text();
    }

    /// The indentation of the present line.
    #[inline(always)]
    pub fn indent(&self) -> Blank {
        self.indentation.present
    }

    /// Codes the steps up to `token`, or up to an extra before it. [`Fact::Gap`] has the gap's
    /// earlier steps.
    #[inline(always)]
    pub fn code(
        &mut self,
        symbols: &mut Symbols,
        coder: &mut Coder,
        page: &mut Page,
        (token, is_missing): (Token, bool),
        anchor: Anchor,
    ) -> Result<Ending, Corrupt> {
        let facts = &symbols.engine.facts;
        let own = reduce(
            const { Context::of(&[Fact::Site, Fact::Key]) }.hash(facts, 0),
            COLUMNS,
        );
        let start = page.at();
        loop {
            let (ahead, extra) = page.gap_before(token);
            let column = page.column();
            let padding =
                |slot: usize| u32::from(self.columns[slot].at).saturating_sub(column) as u8;
            let value = match ahead {
                _ if is_missing => MISSING,
                [] => NOTHING + EXTRA * u32::from(extra.is_some()),
                b" " => SPACE + EXTRA * u32::from(extra.is_some()),
                _ => step_for(
                    ahead,
                    extra.is_some(),
                    padding(if extra.is_some() { 0 } else { own }),
                ),
            };
            let facts = &mut symbols.engine.facts;
            facts[Fact::Column] = (column / 4).min(31);
            facts[Fact::Alignment] = u32::from(padding(own).min(2))
                + 4 * u32::from(self.columns[own].is_padded)
                + 8 * u32::from(padding(0) > 1 && self.columns[0].is_padded);
            let step = symbols.step(coder, value);
            let facts = &mut symbols.engine.facts;
            facts[Fact::Gap] = (facts[Fact::Gap] << 5 | 16 | step) & 0x7fff;

            let slot = if step < EXTRA { own } else { 0 };
            match step {
                NOTHING | EXTRA => {}
                MISSING => return Ok(Ending::Missing),
                _ if step % EXTRA == SPACE => page.put_in_line(b" ")?,
                _ if step % EXTRA == ALIGNED => Blank::spaces(padding(slot)).put(page)?,
                _ => self.put_rest(symbols, coder, page, (step, ahead), anchor, own)?,
            }
            if step % EXTRA > BLANKS {
                coder.check()?;
                continue;
            }
            let (at, last) = (page.column().min(255) as u8, &mut self.columns[slot]);
            let is_padded = step % EXTRA >= ALIGNED || last.is_padded && last.at == at;
            if step < EXTRA || !matches!(step % EXTRA, LINE | TWO_LINES) {
                *last = Column { at, is_padded };
            }
            coder.charge_span(start..page.at());
            return Ok(if step < EXTRA {
                Ending::Token
            } else {
                Ending::Extra
            });
        }
    }

    /// Codes what else a step needs, and moves over its bytes. `ahead` starts with them.
    #[inline(never)]
    fn put_rest(
        &mut self,
        symbols: &mut Symbols,
        coder: &mut Coder,
        page: &mut Page,
        (step, ahead): (u32, &[u8]),
        anchor: Anchor,
        own: usize,
    ) -> Result<(), Corrupt> {
        let mut number = |detail, value: u8, usual: u8| {
            let number = Number {
                value: value.into(),
                count: 256,
            };
            symbols.detail(
                coder,
                detail,
                number,
                [Forecast::new(usual, 22), Forecast::NONE],
            ) as u8
        };
        match step {
            ODD_BYTE => page.put(&[number(
                Detail::OddByte,
                ahead.first().copied().unwrap_or(0),
                b'\r',
            )]),
            MORE_LINES => page.put(b"\n"),
            _ if matches!(step % EXTRA, BLANKS | MORE_BLANKS) => {
                let (actual, usual) = (Blank::leading(ahead), self.indent());
                let tabs = number(Detail::Tabs, actual.tabs, usual.tabs);
                let spaces = number(Detail::Spaces, actual.spaces, usual.spaces);
                match (Blank { tabs, spaces }) {
                    Blank::NONE => Err(Corrupt("a run of blanks is empty")),
                    blank => blank.put(page),
                }
            }
            _ => {
                let lines = (step % EXTRA - SPACE) as usize;
                page.put(&b"\n\n"[..lines])?;
                let actual = Blank::leading(ahead.get(lines..).unwrap_or_default());
                let blank =
                    (self.indentation).code(symbols, coder, actual, anchor, self.columns[own].at);
                let facts = &mut symbols.engine.facts;
                facts.begin_line();
                let is_overdue = page.at().wrapping_sub(facts[Fact::Paragraph]) > LONGEST_PARAGRAPH;
                if lines == 2 && (blank.len() <= self.margin || is_overdue) {
                    (facts[Fact::Paragraph], self.margin) = (page.at(), blank.len());
                }
                blank.put(page)
            }
        }
    }

    /// Publishes the gap that has just ended, extras and all.
    #[inline(always)]
    pub fn end_gap(&mut self, symbols: &mut Symbols) {
        let facts = &mut symbols.engine.facts;
        let gap = std::mem::take(&mut facts[Fact::Gap]);
        self.gaps = self.gaps << 8 | gap & 0xff;
        (facts[Fact::Gap1], facts[Fact::Gaps3]) = (gap, self.gaps & 0xff_ffff);
    }
}

/// The first step of the gap `ahead`, which is not empty. `padding` would align what follows it.
#[inline(always)]
fn step_for(ahead: &[u8], has_extra: bool, padding: u8) -> u32 {
    let lines = ahead
        .iter()
        .take(2)
        .take_while(|&&byte| byte == b'\n')
        .count();
    let blank = Blank::leading(&ahead[lines..]);
    let is_whole = lines + blank.len() == ahead.len();
    let last = match (lines, blank) {
        (0, Blank::NONE) => return ODD_BYTE,
        (0, _) if !is_whole => return MORE_BLANKS,
        _ if !is_whole => return MORE_LINES,
        (1, _) => LINE,
        (2, _) => TWO_LINES,
        _ if blank == Blank::spaces(1) => SPACE,
        _ if blank == Blank::spaces(padding) => ALIGNED,
        _ => BLANKS,
    };
    last + EXTRA * u32::from(has_extra)
}
