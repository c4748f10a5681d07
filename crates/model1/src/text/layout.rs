//! The white space before a token, coded once the token is known.
//!
//! A gap is a series of steps. Indentation is measured from
//! the line on which the enclosing construct began, and blanks within a line are compared with the
//! column that the same token had last time.

use synz_coder::{Coder, Corrupt, hash, reduce};
use synz_grammar::Token;

use super::facts::Fact;
use super::forecast::Forecast;
use super::page::Page;
use super::step::{Blank, Ending, Run, STEPS};
use super::symbols::{Detail, Symbols};

/// The construct that a token's indentation is measured from.
#[derive(Debug, Clone, Copy, Default)]
pub struct Anchor {
    /// The indentation of the line on which it began.
    pub indent: Blank,
    /// How far it has come.
    pub site: u32,
}

const PLACES: usize = 1 << 11;

struct Memory<T>([T; PLACES]);

impl<T> Memory<T> {
    #[inline(always)]
    fn at(&mut self, key: u32) -> &mut T {
        &mut self.0[reduce(key, PLACES)]
    }
}

pub struct Layout {
    pub column: u32,
    /// The indentation of the present line.
    pub indent: Blank,
    /// Whether nothing stands on the present line yet.
    is_line_start: bool,
    /// The steps of the present gap: how many, a hash of them, and whether one ended a line.
    steps: u16,
    gap: u32,
    pub has_broken: bool,
    gaps: [u32; 3],
    /// For a site and token: a check, and the last indentation less the anchor's.
    indents: Box<Memory<[u8; 4]>>,
    /// For a site and token: its last column, and whether blanks were added to reach it.
    columns: Box<Memory<[u8; 2]>>,
}

impl Layout {
    pub fn new() -> Layout {
        Layout {
            column: 0,
            indent: Blank::default(),
            is_line_start: true,
            steps: 0,
            gap: 0,
            has_broken: false,
            gaps: [0; 3],
            indents: Box::new(Memory([[0; 4]; PLACES])),
            columns: Box::new(Memory([[0; 2]; PLACES])),
        }
    }

    pub fn begin_text(&mut self) {
        (self.column, self.indent, self.is_line_start) = (0, Blank::default(), true);
    }

    #[inline(always)]
    pub fn begin_gap(&mut self) {
        (self.steps, self.gap, self.has_broken) = (0, 0, false);
    }

    #[inline(always)]
    pub fn end_gap(&mut self, symbols: &mut Symbols) {
        self.gaps = [self.gap, self.gaps[0], self.gaps[1]];
        symbols.engine.facts[Fact::Gap1] = self.gap;
        symbols.engine.facts[Fact::Gaps3] =
            hash(self.gap ^ self.gaps[2].rotate_left(16), self.gaps[1]);
    }

    /// Moves over the text of a token or an extra.
    #[inline(always)]
    pub fn pass(&mut self, text: &[u8]) {
        self.is_line_start = false;
        self.column = match text.iter().rev().position(|&byte| byte == b'\n') {
            Some(after) => after as u32,
            None => self.column + text.len() as u32,
        };
    }

    /// Codes steps up to `token`, which is about `width` wide, or up to an extra before it.
    /// Returns [`Ending::Token`], [`Ending::Extra`] or [`Ending::Missing`].
    #[inline]
    pub fn code(
        &mut self,
        symbols: &mut Symbols,
        coder: &mut Coder,
        page: &mut Page,
        (token, is_missing): (Token, bool),
        width: usize,
        anchor: Anchor,
    ) -> Result<Ending, Corrupt> {
        let (mut ahead, extra) = page.layout_before(token);
        let start = page.at();
        loop {
            let blank = Blank::leading(ahead);
            ahead = &ahead[blank.len()..];
            let ending = match ahead {
                _ if is_missing => Ending::Missing,
                [] if extra.is_some() => Ending::Extra,
                [] => Ending::Token,
                [b'\n', ..] => Ending::Newline,
                [b'\r', b'\n', ..] => Ending::CrLf,
                _ => Ending::Odd,
            };
            symbols.engine.facts[Fact::Gap] = self.gap;
            symbols.engine.facts[Fact::Column] = ((self.column + width as u32) / 4).min(31);
            let (blank, ending) = match self.is_line_start {
                true => self.indentation(symbols, coder, (blank, ending), anchor),
                false => self.spacing(symbols, coder, (blank, ending)),
            };
            if blank.len() > 0 {
                page.put(&[b'\t'; 255][..blank.tabs.into()])?;
                page.put(&[b' '; 255][..blank.spaces.into()])?;
                self.column += blank.len() as u32;
            }

            let odd;
            let closing: &[u8] =
                match ending {
                    Ending::Token | Ending::Extra | Ending::Missing => {
                        coder.charge_span(start..page.at());
                        return Ok(ending);
                    }
                    Ending::Newline => b"\n",
                    Ending::CrLf => b"\r\n",
                    Ending::Odd => {
                        let byte = ahead.first().copied().unwrap_or(0);
                        odd = [symbols.detail(
                            coder,
                            Detail::OddByte,
                            (byte.into(), 256),
                            Forecast::NONE,
                        ) as u8];
                        &odd
                    }
                };
            page.put(closing)?;
            ahead = ahead.get(closing.len()..).unwrap_or_default();
            self.pass(closing);
            self.is_line_start = ending != Ending::Odd;
            self.has_broken |= self.is_line_start;
            coder.check()?;
        }
    }

    #[inline(always)]
    fn step(
        &mut self,
        symbols: &mut Symbols,
        coder: &mut Coder,
        (blank, ending): (Blank, Ending),
        usual: Blank,
    ) -> (Run, Ending) {
        let is_indented = self.is_line_start && matches!(ending, Ending::Token | Ending::Extra);
        let run = match blank.len() {
            0 if !is_indented => Run::Empty,
            _ if blank == usual => Run::Usual,
            0 => Run::Empty,
            _ => Run::Other,
        };
        let steps = &STEPS[usize::from(self.is_line_start)];
        let step = steps
            .iter()
            .position(|&step| step == (run, ending))
            .unwrap_or(0);
        let step = symbols.step(
            coder,
            self.is_line_start,
            self.steps,
            (step as u32, steps.len() as u32),
        );
        self.steps = self.steps.saturating_add(1);
        self.gap = (self.gap << 5 | 16 | step) & 0xf_ffff;
        steps[step as usize]
    }

    /// A step at the start of a line.
    fn indentation(
        &mut self,
        symbols: &mut Symbols,
        coder: &mut Coder,
        actual: (Blank, Ending),
        anchor: Anchor,
    ) -> (Blank, Ending) {
        let facts = &mut symbols.engine.facts;
        let general = hash(anchor.site, facts[Fact::Key]);
        // The last resort is what any token did at this site.
        let keys = [
            hash(general, facts[Fact::Label]),
            general,
            hash(anchor.site, u32::MAX),
        ];
        let known = keys
            .iter()
            .enumerate()
            .find_map(|(index, &key)| match *self.indents.at(key) {
                [low, high, tabs, spaces] if [low, high] == (key as u16).to_le_bytes() => {
                    Some((index, tabs, spaces))
                }
                _ => None,
            });
        let (source, tabs, spaces) = known.unwrap_or((keys.len(), 0, 0));
        let base = anchor.indent;
        let usual = Blank {
            tabs: base.tabs.wrapping_add(tabs),
            spaces: base.spaces.wrapping_add(spaces),
        };
        let slope = usual.len().cmp(&self.indent.len()) as i32 + 1;
        facts[Fact::Alignment] =
            8 + source as u32 + 4 * slope as u32 + 12 * u32::from(usual.len() == 0);

        let (run, ending) = self.step(symbols, coder, actual, usual);
        let blank = match run {
            Run::Empty => Blank::default(),
            Run::Usual => usual,
            Run::Other => {
                let mut relative = |detail, of: fn(Blank) -> u8| {
                    let offset = |blank| zigzag(of(blank).wrapping_sub(of(base)));
                    let above = Forecast {
                        value: offset(self.indent),
                        strength: 0,
                    };
                    of(base).wrapping_add(unzigzag(symbols.detail(
                        coder,
                        detail,
                        (offset(actual.0), 256),
                        above,
                    )))
                };
                let tabs = relative(Detail::IndentTabs, |blank| blank.tabs);
                Blank {
                    tabs,
                    spaces: relative(Detail::IndentSpaces, |blank| blank.spaces),
                }
            }
        };
        if matches!(ending, Ending::Token | Ending::Extra) {
            self.indent = blank;
            if blank.len() == 0 && self.steps > 2 {
                symbols.engine.facts[Fact::Paragraph] = symbols.trail.now();
            }
        }
        if ending == Ending::Token {
            let [tabs, spaces] = [
                blank.tabs.wrapping_sub(base.tabs),
                blank.spaces.wrapping_sub(base.spaces),
            ];
            for key in keys {
                *self.indents.at(key) = [key as u8, (key >> 8) as u8, tabs, spaces];
            }
        }
        (blank, ending)
    }

    /// A step within a line.
    #[inline(always)]
    fn spacing(
        &mut self,
        symbols: &mut Symbols,
        coder: &mut Coder,
        actual: (Blank, Ending),
    ) -> (Blank, Ending) {
        let facts = &mut symbols.engine.facts;
        let key = hash(facts[Fact::Site], facts[Fact::Key]);
        let [column, was_padded] = *self.columns.at(key);
        let distance = |column: u8| i64::from(column) - i64::from(self.column);
        facts[Fact::Alignment] =
            (distance(column) + 1).clamp(0, 3) as u32 + 4 * u32::from(was_padded);
        // Comments at the ends of lines are aligned with one another.
        let key_of = |ending| if ending == Ending::Token { key } else { 0 };
        let aligned = [distance(column), distance(self.columns.at(0)[0])];

        let (run, ending) = self.step(symbols, coder, actual, Blank::SPACE);
        let blank = match run {
            Run::Empty => Blank::default(),
            Run::Usual => Blank::SPACE,
            Run::Other => {
                let tabs = symbols.detail(
                    coder,
                    Detail::Tabs,
                    (actual.0.tabs.into(), 256),
                    Forecast::NONE,
                );
                // The width that aligns trades places with 0, which makes it the cheapest.
                let aligned =
                    u8::try_from(aligned[usize::from(ending != Ending::Token)]).unwrap_or(0);
                let aligned = if tabs == 0 { aligned } else { 0 };
                let trade = |spaces| {
                    if spaces == aligned {
                        0
                    } else if spaces == 0 {
                        aligned
                    } else {
                        spaces
                    }
                };
                let spaces = (trade(actual.0.spaces).into(), 256);
                let forecast = Forecast {
                    value: 0,
                    strength: aligned.min(3).into(),
                };
                Blank {
                    tabs: tabs as u8,
                    spaces: trade(symbols.detail(coder, Detail::Spaces, spaces, forecast) as u8),
                }
            }
        };
        if matches!(ending, Ending::Token | Ending::Extra) {
            let reached = (self.column + blank.len() as u32).min(255) as u8;
            let entry = self.columns.at(key_of(ending));
            *entry = [
                reached,
                u8::from(run == Run::Other || *entry == [reached, 1]),
            ];
        }
        (blank, ending)
    }
}

/// Numbers a wrapping difference 0, -1, 1, -2, ...
fn zigzag(difference: u8) -> u32 {
    u32::from(difference << 1 ^ (difference as i8 >> 7) as u8)
}

fn unzigzag(number: u32) -> u8 {
    (number >> 1) as u8 ^ (number as u8 & 1).wrapping_neg()
}
