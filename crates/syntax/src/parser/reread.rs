//! Bounded backtracking. When a token does not fit, an earlier one may have been misread: a soft
//! keyword that was a name, a `<` that opened type arguments, code that conditional compilation
//! leaves out. Each such reading is tried, nearest first. None of them is an error.

use std::ops::Range;

use super::branches::{Branches, LONGEST};
use super::run::{MEMORY, Reading, Run};
use crate::Token;
use crate::lexer::Scanner;

/// How many tokens before the error may be read otherwise.
const WINDOW: usize = 48;
/// A reading that gets so many tokens past the error ends the search.
const HORIZON: usize = 10;
/// After a reading that gets so far, only the [`RIVALS`] tokens before it are still tried. The next
/// token that needs a search of its own may be that near.
const CONVINCING: usize = 2;
const RIVALS: usize = 3;
/// How many branches of conditional compilation are tried.
const BRANCHES: usize = 24;

/// A new reading for some tokens.
struct Candidate {
    tokens: Range<usize>,
    reading: Reading,
}

/// The candidate that got farthest so far.
#[derive(Default)]
struct Best {
    reach: usize,
    candidate: Option<Candidate>,
}

impl Run<'_> {
    /// Adopts a reading that gets past the next token, if there is one.
    pub fn reread(&mut self) -> bool {
        let mut best = Best::default();
        let window = self.floor.max(self.next.saturating_sub(WINDOW))..self.next + 1;
        for index in window.clone().rev() {
            let found = best.candidate.as_ref().map_or(0, |best| best.tokens.start);
            if best.reach >= CONVINCING && index + RIVALS < found {
                break;
            }
            self.consider_token(index, &mut best);
        }
        if best.reach < CONVINCING {
            self.consider_branches(&mut best);
        }
        // What kind of fragment a text is may show only far from its start.
        if best.reach < CONVINCING && self.floor == 0 && window.start > 0 {
            self.consider_token(0, &mut best);
        }
        let Some(Candidate { tokens, reading }) = best.candidate else {
            return self.insist();
        };
        self.rewind(tokens.start);
        self.readings[tokens].fill(reading);
        true
    }

    fn consider_token(&mut self, index: usize, best: &mut Best) {
        if let None | Some(Reading::Inactive | Reading::Skipped) = self.readings.get(index) {
            return;
        }
        let (parser, token) = (self.parser, self.scanner.tokens[index]);
        let choices = (0..self.scanner.choices(index).len() as u8).map(Reading::Lexed);
        let read_as =
            |terminal: Option<_>| terminal.filter(|_| !token.is_missing()).map(Reading::As);
        let soft = read_as(parser.soft[token.terminal.index()]);
        let guesses = parser.readings.guesses.iter().copied().map(Reading::After);
        let wildcard = read_as(parser.readings.wildcard);
        for reading in choices.chain(soft).chain(guesses).chain(wildcard) {
            let tokens = index..index + 1;
            self.consider(Candidate { tokens, reading }, best);
        }
    }

    fn consider_branches(&mut self, best: &mut Best) {
        let Some(conditional) = self.parser.readings.conditional else {
            return;
        };
        let starts = self.floor.max(self.next.saturating_sub(MEMORY - 1))..=self.next;
        if self.scanner.is_lazy() {
            // Tokens can change, so only those nearby are looked at, and afresh each time.
            if !self.can_search() {
                return;
            }
            let nearby = *starts.start()..self.clamp(self.next + LONGEST + 1);
            let (tokens, comments) = (&self.scanner.tokens, self.scanner.comments_around(nearby));
            self.stack.effort += comments.len() as u64 / 4;
            self.branches = Some(Branches::new(conditional, tokens, comments));
        }
        let Scanner {
            tokens, comments, ..
        } = &self.scanner;
        let branches =
            (self.branches).get_or_insert_with(|| Branches::new(conditional, tokens, comments));
        let nearest: Vec<_> = branches.starting_in(starts).take(BRANCHES).collect();
        for tokens in nearest {
            let reading = Reading::Inactive;
            self.consider(Candidate { tokens, reading }, best);
        }
    }

    fn consider(&mut self, candidate: Candidate, best: &mut Best) {
        if best.reach < HORIZON && self.can_search() {
            let reach = self.reach(&candidate);
            if reach > best.reach {
                (best.reach, best.candidate) = (reach, Some(candidate));
            }
        }
    }

    /// Supplies one guess again and again, as if it were implied, until the next token fits.
    fn insist(&mut self) -> bool {
        let (readings, token) = (&self.parser.readings, self.token(self.next));
        let fits = readings.guesses.iter().any(|&guess| {
            let markers = readings.implied.iter().copied().chain([guess]);
            self.can_search() && self.supply_until(markers, |stack| stack.take(token))
        });
        if fits {
            self.next += 1;
            self.floor = self.next;
        }
        fits
    }

    /// How many tokens fit from the error on, up to the horizon. Inactive ones do not count.
    fn reach(&mut self, candidate: &Candidate) -> usize {
        let Candidate { tokens, reading } = candidate;
        let (first, goal) = match reading {
            Reading::Inactive => (tokens.end, self.next.max(tokens.end)),
            _ => (tokens.start, self.next),
        };
        let error = self.token(goal);
        let former = std::mem::replace(&mut self.readings[tokens.start], *reading);
        let (reach, steps) = self.try_from(self.before(tokens.start), |run| {
            let (mut index, mut reach) = (first, 0);
            while run.read(index, true) {
                reach = match run.token(index) {
                    None => HORIZON,
                    // Lexing anew shifts the indices, but not the place in the text.
                    Some(token) if run.has_relexed() => reach + usize::from(passes(token, error)),
                    Some(_) => reach + usize::from(index >= goal),
                };
                if reach == HORIZON {
                    break;
                }
                index += 1;
            }
            (reach, index - first)
        });
        self.readings[tokens.start] = former;
        self.stack.effort += steps as u64;
        reach
    }
}

/// Whether a parser that has read `token` is past the one at which it failed.
fn passes(token: Token, error: Option<Token>) -> bool {
    error.is_some_and(|error| token.end >= error.end.max(error.start + 1))
}
