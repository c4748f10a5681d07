//! Stretches of text whose closer depends on their opener: raw strings, fences, here-documents.

use std::ops::Range;

use regex_automata::nfa::thompson::pikevm::{Cache, PikeVM};
use regex_automata::util::captures::Captures;

use super::Scanner;
use super::scanner::token;
use crate::Token;
use crate::grammar::{Anchor, Opening, Stretch, TerminalId, tag_matcher};

/// A longer tag opens nothing. This bounds the cost of comparing a closer with the text.
const LONGEST_TAG: usize = 256;

/// Each with the matcher of its tag.
pub(super) struct Openings(Vec<(Opening, PikeVM)>);

impl Openings {
    pub fn new(openings: Vec<Opening>) -> Self {
        let with_matcher = |opening: Opening| {
            let matcher = tag_matcher(&opening.tag).expect("the directive has built it before");
            (opening, matcher)
        };
        Self(openings.into_iter().map(with_matcher).collect())
    }

    /// Whether the terminal's tokens open a stretch, or let one begin.
    pub fn concern(&self, terminal: TerminalId) -> bool {
        (self.0.iter()).any(|(it, _)| it.opener == terminal || it.after.contains(&terminal))
    }
}

/// The working memory of each tag's matcher, made when it is first needed.
#[derive(Default)]
pub(super) struct Searcher(Vec<(Cache, Captures)>);

impl Searcher {
    /// The first opening that applies to the token, and the place of its tag in the text.
    fn tag(&mut self, openings: &Openings, opener: Token, text: &[u8]) -> Option<Opened> {
        if self.0.is_empty() {
            let matchers = openings.0.iter().map(|opening| &opening.1);
            (self.0).extend(matchers.map(|it| (it.create_cache(), it.create_captures())));
        }
        let mut all = openings.0.iter().zip(&mut self.0).zip(0..);
        all.find_map(|(((opening, matcher), (cache, captures)), index)| {
            (opening.opener == opener.terminal).then_some(())?;
            matcher.captures(cache, &text[opener.range()], captures);
            let group = captures.iter().skip(1).flatten().next();
            let tag = group.or(captures.get_group(0))?;
            let [start, end] = [tag.start, tag.end].map(|at| opener.start + at as u32);
            (tag.len() <= LONGEST_TAG).then_some(Opened { index, start, end })
        })
    }
}

/// An opening, and the place of its tag in the text.
#[derive(Clone, Copy)]
struct Opened {
    index: u16,
    start: u32,
    end: u32,
}

/// What earlier openers have left to do.
#[derive(Clone, Copy, Default)]
pub(super) struct Waiting {
    /// The comment that starts on the next line.
    pub heredoc: Option<Token>,
    /// A body that starts after a later token.
    body: Option<Opened>,
    /// The end of the last body's closer. A token that starts before it opens nothing.
    closed: u32,
}

impl<'a> Scanner<'a> {
    /// Acts on the token or comment that was made last.
    pub(super) fn open(&mut self, opener: Token, is_comment: bool) {
        let (openings, waiting) = (&self.lexer.openings, &mut self.state.waiting);
        let of = |opened: Opened| &openings.0[usize::from(opened.index)].0;
        let is_due = |opened: &mut Opened| of(*opened).after.contains(&opener.terminal);
        let opened = match waiting.body.take_if(is_due) {
            Some(opened) => opened,
            None if opener.start < waiting.closed => return,
            None => match self.searcher.tag(openings, opener, self.text) {
                Some(opened) if of(opened).after.is_empty() => opened,
                opened => return waiting.body = opened.or(waiting.body),
            },
        };
        let opening = of(opened);
        let tag = &self.text[opened.start as usize..opened.end as usize];
        let closer = Closer {
            text: opening.closer.join(tag),
            opening,
        };
        match opening.stretch {
            Stretch::Token => self.extend(&closer, is_comment),
            Stretch::Body(terminal) => self.take_body(&closer, terminal),
            Stretch::Heredoc(terminal) => self.find_heredoc(&closer, terminal),
        }
    }

    fn search(&mut self, closer: &Closer, text: &'a [u8]) -> Option<Range<usize>> {
        let window = self.within_budget(text);
        let found = closer.find(window);
        self.spend(if found.is_none() { window.len() } else { 0 });
        found
    }

    fn extend(&mut self, closer: &Closer, is_comment: bool) {
        let Some(found) = self.search(closer, self.rest()) else {
            return;
        };
        self.state.at += found.end;
        let opener = match is_comment {
            true => self.comments.last_mut(),
            false => self.tokens.last_mut(),
        };
        opener.expect("the opener was made last").end = self.state.at as u32;
    }

    fn take_body(&mut self, closer: &Closer, terminal: TerminalId) {
        let (at, end) = (self.state.at, self.state.at + self.rest().len());
        let is_anchored = closer.opening.anchor != Anchor::Anywhere;
        // An opener may end with the line end before its closer's line.
        let from = at - usize::from(is_anchored);
        let Some(found) = self.search(closer, &self.text[from..end]) else {
            return;
        };
        let body = &self.text[at..from + found.start];
        self.state.waiting.closed = (from + found.end) as u32;
        if closer.opening.by_line {
            let blanks = body
                .iter()
                .rev()
                .take_while(|it| is_anchored && is_blank(it));
            for line in body[..body.len() - blanks.count()].split_inclusive(|&it| it == b'\n') {
                let start = self.state.at;
                self.state.at += line.len();
                self.tokens.push(token(terminal, start..self.state.at));
            }
            return;
        }
        self.state.at += body.len();
        let body = body.trim_ascii_end();
        let blanks = body.len() - body.trim_ascii_start().len();
        if !body.is_empty() {
            (self.tokens).push(token(terminal, at + blanks..at + body.len()));
        }
    }

    /// Looks from the line after the opener, or after the here-documents before it on its line.
    fn find_heredoc(&mut self, closer: &Closer, terminal: TerminalId) {
        let earlier = self.state.waiting.heredoc;
        let from = earlier.map_or(self.state.at - 1, |earlier| earlier.end as usize);
        let line = self.within_budget(&self.text[from..]);
        let len = line.iter().position(|&byte| byte == b'\n');
        self.spend(len.unwrap_or(line.len()));
        let Some(line_end) = len.map(|len| from + len) else {
            return;
        };
        if let Some(found) = self.search(closer, &self.text[line_end..]) {
            let start = earlier.map_or(line_end + 1, |earlier| earlier.start as usize);
            let heredoc = token(terminal, start..line_end + found.end);
            self.state.waiting.heredoc = (heredoc.start < heredoc.end).then_some(heredoc);
        }
    }

    pub(super) fn take_heredoc(&mut self) {
        let heredoc = self.state.waiting.heredoc.take();
        let heredoc = heredoc.expect("nothing else ends the rest before the text's end");
        self.comments.push(heredoc);
        self.state.at = heredoc.end as usize;
    }
}

struct Closer<'a> {
    text: Vec<u8>,
    opening: &'a Opening,
}

impl Closer<'_> {
    /// The first place where it counts. The line in which `text` starts does not count as a line.
    fn find(&self, text: &[u8]) -> Option<Range<usize>> {
        let (&first, len) = (self.text.first()?, self.text.len());
        let anywhere = self.opening.anchor == Anchor::Anywhere;
        let mut at = 0;
        loop {
            let mut bytes = text.get(at..)?.iter();
            if anywhere {
                at += bytes.position(|byte| byte.eq_ignore_ascii_case(&first))?;
            } else {
                at += bytes.position(|&byte| byte == b'\n')? + 1;
                at += text[at..].iter().take_while(|it| is_blank(it)).count();
            }
            let (candidate, after) = text[at..].split_at_checked(len)?;
            let is_same = match self.opening.case_blind {
                true => candidate.eq_ignore_ascii_case(&self.text),
                false => candidate == self.text,
            };
            if is_same && let Some(more) = self.ends_before(after) {
                return Some(at..at + len + more);
            }
            at += usize::from(anywhere);
        }
    }

    /// How many bytes of what follows belong to the closer, if it counts there.
    fn ends_before(&self, after: &[u8]) -> Option<usize> {
        let is_in_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
        match self.opening.anchor {
            Anchor::Anywhere => Some(0),
            Anchor::First => (!after.first().is_some_and(is_in_word)).then_some(0),
            Anchor::Line => {
                let last = self.text.last().filter(|it| it.is_ascii_punctuation());
                let more = after.iter().take_while(|&it| Some(it) == last).count();
                let next = after[more..].iter().find(|byte| !is_blank(byte));
                matches!(next, None | Some(b'\n' | b'\r')).then_some(more)
            }
        }
    }
}

fn is_blank(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t')
}
