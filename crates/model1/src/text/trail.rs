//! The trail of earlier tokens, each with the choices and layout that led to it, and two matches
//! that follow it. The longest match jumps to whatever fits best. The steady one stays in step
//! through a changed name, as when a line is repeated with other operands.

use synz_coder::prefetch;
use synz_grammar::TerminalId;

use super::facts::magnitude;
use super::finder::{Finder, Match};
use super::forecast::Forecast;
use super::lexicon::WordId;

/// The trail starts afresh when it has this many events or tokens, which bounds its memory.
const MAX_EVENTS: usize = 1 << 23;
const MAX_TOKENS: usize = 1 << 21;
/// How far ahead a forecast is looked for, in events or in tokens.
const REACH: usize = 12;

#[derive(Clone, Copy)]
struct Visit {
    /// Where its events end; they start where those of the token before end.
    events_end: u32,
    word: WordId,
    terminal: TerminalId,
}

#[derive(Clone, Copy, Default)]
struct Follower {
    place: Match,
    /// The expected token's events that have not been used yet.
    next_event: usize,
    events_end: usize,
    /// One bit for each recent token, set if it was not the expected one.
    misses: u32,
    /// The strength of its forecasts, and what that becomes when an event goes against it.
    strength: u32,
    strayed: u32,
    expected: u32,
}

pub struct Trail {
    /// A hash of each token.
    symbols: Vec<u32>,
    visits: Vec<Visit>,
    /// Each is a key in the upper half, and a value in the lower.
    events: Vec<u32>,
    finder: Finder,
    longest: Follower,
    steady: Follower,
    has_steady: bool,
    now: u32,
}

impl Trail {
    pub fn new(finder: Finder, has_steady: bool, total_len: usize) -> Trail {
        Trail {
            symbols: Vec::with_capacity((total_len / 3).min(MAX_TOKENS)),
            visits: Vec::with_capacity((total_len / 3).min(MAX_TOKENS)),
            events: Vec::with_capacity(total_len.min(MAX_EVENTS)),
            finder,
            longest: Follower::default(),
            steady: Follower::default(),
            has_steady,
            now: 0,
        }
    }

    /// Whether the recipe has a use for it.
    #[inline(always)]
    pub fn is_kept(&self) -> bool {
        self.finder.is_on()
    }

    /// The number of tokens so far.
    pub fn now(&self) -> u32 {
        self.now
    }

    /// How far the longest match is to be trusted, 0 to 3.
    #[inline(always)]
    pub fn trust(&self) -> u32 {
        match self.longest.strength {
            3..7 => 1,
            7..10 => 2,
            10..16 => 3,
            _ => 0,
        }
    }

    /// The values that the matches had for the next event with this key.
    #[inline(always)]
    pub fn expect(&mut self, key: u16) -> [Forecast; 2] {
        if self.visits.is_empty() {
            return [Forecast::NONE; 2];
        }
        let steady = if self.has_steady {
            self.steady.expect(&self.events, key)
        } else {
            Forecast::NONE
        };
        [self.longest.expect(&self.events, key), steady]
    }

    /// Records the event that [`Trail::expect`] was last asked about.
    #[inline(always)]
    pub fn record(&mut self, key: u16, value: u32) {
        if !self.is_kept() {
            return;
        }
        for follower in [&mut self.longest, &mut self.steady] {
            follower.strength = if follower.expected == value {
                follower.strength
            } else {
                follower.strayed
            };
        }
        if self.events.len() < MAX_EVENTS {
            self.events.push(u32::from(key) << 16 | value);
        }
    }

    /// The words that the matches expect for a token of this terminal.
    #[inline(always)]
    pub fn expect_word(&self, terminal: TerminalId) -> [Forecast; 2] {
        let expect = |follower: &Follower| {
            let value = match self.visits.get(follower.place.at) {
                Some(visit) if follower.place.at > 0 && visit.terminal == terminal => visit.word.0,
                _ => WordId::NONE.0,
            };
            Forecast {
                value,
                strength: follower.strength,
            }
        };
        [expect(&self.longest), expect(&self.steady)]
    }

    /// The words that the matches expect after the next token. They have that long to be fetched.
    #[inline(always)]
    pub fn words_ahead(&self) -> impl Iterator<Item = WordId> {
        let ahead = |follower: &Follower| {
            self.visits
                .get(follower.place.at + 1)
                .map(|visit| visit.word)
        };
        [ahead(&self.longest), ahead(&self.steady)]
            .into_iter()
            .flatten()
    }

    /// Announces the token that [`Trail::push`] will bring.
    #[inline(always)]
    pub fn foresee(&mut self, symbol: u32) {
        self.finder.push(symbol);
    }

    /// Ends a token. `after_last_use` is the token after the same word's previous use, or 0.
    pub fn push(&mut self, symbol: u32, terminal: TerminalId, word: WordId, after_last_use: u32) {
        self.now += 1;
        if !self.is_kept() {
            return;
        }
        if self.events.len() >= MAX_EVENTS || self.visits.len() >= MAX_TOKENS {
            self.now = 1;
            self.symbols.clear();
            self.visits.clear();
            self.events.clear();
            (self.longest, self.steady) = Default::default();
        }
        self.symbols.push(symbol);
        self.visits.push(Visit {
            events_end: self.events.len() as u32,
            word,
            terminal,
        });

        let (longest, steady) = (&mut self.longest, &mut self.steady);
        longest.advance(&self.symbols, &self.visits, symbol, terminal);
        if longest.place.length <= 1 && after_last_use > 0 {
            longest
                .place
                .challenge(&self.symbols, after_last_use as usize);
        }
        self.finder.improve(&self.symbols, 0, &mut longest.place);
        let length = longest.place.length;
        longest.aim(
            &self.visits,
            &self.events,
            magnitude(length).min(15),
            16 + magnitude(length / 4).min(4),
        );
        if !self.has_steady {
            return;
        }

        steady.advance(&self.symbols, &self.visits, symbol, terminal);
        let is_lost = steady.place.at == 0 || (steady.misses & 0xff).count_ones() >= 4;
        if length > steady.place.length + if is_lost { 0 } else { 12 } {
            (steady.place, steady.misses) = (longest.place, 1 << length.min(31));
        }
        let misses = steady.misses;
        let strength = match steady.place.at == longest.place.at {
            true => 18 + (misses & 0xffff).count_ones().min(2),
            false => (misses & 3) + 4 * (misses & 0x3fc).count_ones().min(3),
        };
        steady.aim(
            &self.visits,
            &self.events,
            strength,
            16 + u32::from(misses & 1 == 0),
        );
    }
}

impl Follower {
    /// Readies the forecasts for the next token.
    #[inline(always)]
    fn aim(&mut self, visits: &[Visit], events: &[u32], strength: u32, strayed: u32) {
        (self.next_event, self.events_end) = match self.place.at {
            0 => (0, 0),
            at => (
                visits[at - 1].events_end as usize,
                visits[at].events_end as usize,
            ),
        };
        self.events_end = self.events_end.min(self.next_event + 2 * REACH);
        prefetch(events, self.next_event + 8);
        prefetch(events, self.next_event);
        prefetch(visits, self.place.at + 4);
        (self.strength, self.strayed) = (strength, strayed);
    }

    #[inline(always)]
    fn expect(&mut self, events: &[u32], key: u16) -> Forecast {
        let mut ahead = self.next_event..self.events_end;
        self.expected = ahead
            .find(|&index| events[index] >> 16 == u32::from(key))
            .map_or(Forecast::NONE.value, |index| {
                self.next_event = index + 1;
                events[index] & 0xffff
            });
        Forecast {
            value: self.expected,
            strength: self.strength,
        }
    }

    /// Steps over the newest token. The place stays before the end of the trail.
    #[inline(always)]
    fn advance(&mut self, symbols: &[u32], visits: &[Visit], symbol: u32, terminal: TerminalId) {
        let Match { at, length } = &mut self.place;
        if *at == 0 {
            return;
        }
        let is_hit = symbols[*at] == symbol;
        self.misses = self.misses << 1 | u32::from(!is_hit);
        *length = if is_hit { length.saturating_add(1) } else { 0 };
        if visits[*at].terminal == terminal {
            *at += 1;
        } else {
            // Tokens were left out if this one comes soon; otherwise it was put in.
            let ahead = symbols[*at..symbols.len() - 1].iter().take(REACH);
            *at += ahead
                .into_iter()
                .position(|&later| later == symbol)
                .map_or(0, |found| found + 1);
        }
    }
}
