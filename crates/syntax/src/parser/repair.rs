//! Error recovery, by the repair that lets most of what follows parse at the least cost.
//!
//! A repair invents the beginning of the way out (see [`super::route`]) and perhaps one more token,
//! and skips a few tokens. Or it reads a reserved word as a name.

use super::route::Route;
use super::run::{Reading, Run};
use crate::grammar::TerminalId;
use crate::{SyntaxError, Token};

/// The tokens after a repair by which it is judged.
const HORIZON: usize = 12;
const MOST_SKIPPED: usize = 6;
/// The most terminals that are taken from the way out, markers included.
const LONGEST_ROUTE: usize = 24;
/// How many tokens before the error a reserved word may have been meant as a name.
const LOOK_BACK: usize = 2;

// A repair's score is the gain of the tokens that fit after it, less its costs.
const FITTING: i32 = 8;
const SKIPPING: i32 = 5;
const CLOSING: i32 = 2;
const INVENTING: i32 = 4;
const RENAMING: i32 = 3;
const PERFECT: i32 = HORIZON as i32 * FITTING;

#[derive(Clone, Default)]
struct Repair {
    score: i32,
    invented: Vec<TerminalId>,
    skipped: usize,
    /// The index of the reserved word that is a name.
    renamed: Option<usize>,
}

impl<'a> Run<'a> {
    /// Gets past the next token, which does not fit.
    pub fn repair(&mut self) {
        let found = self.token(self.next);
        let repair = match found {
            Some(_) if self.can_search() => self.search(),
            Some(_) => None,
            None => return self.complete(),
        };
        let repair = repair.unwrap_or(Repair {
            skipped: 1,
            ..Repair::default()
        });
        let missing = repair.invented.iter().copied();
        let mut missing = missing.filter(|&terminal| !self.parser.is_marker(terminal));
        let renamed = repair.renamed.map(|index| self.scanner.tokens[index]);
        self.report(renamed.or(found), missing.next());

        self.repaired += usize::from(repair.skipped == 0);
        if let Some(index) = repair.renamed {
            self.rewind(index);
            self.readings[index] = self
                .as_name(index)
                .map_or(Reading::Plain, |name| Reading::As(name.terminal));
        }
        for terminal in repair.invented {
            self.offer_invented(terminal);
        }
        let resume = self.next + repair.skipped;
        while self.next < resume || (self.is_overdrawn() && self.token(self.next).is_some()) {
            self.readings[self.next] = Reading::Skipped;
            self.next += 1;
        }
        self.floor = self.next + usize::from(repair.renamed.is_some());
    }

    /// A run of skipped tokens is one error.
    fn report(&mut self, found: Option<Token>, missing: Option<TerminalId>) {
        let goes_on = self.next > 0 && self.readings[self.next - 1] == Reading::Skipped;
        if !goes_on && self.errors.len() < SyntaxError::LISTED {
            self.errors.push(SyntaxError { found, missing });
        }
    }

    fn route(&self) -> Route<'a> {
        Route::new(
            self.parser,
            &self.stack,
            self.start.nonterminal,
            self.start.state,
        )
    }

    /// Invents all that the text lacks at its end.
    fn complete(&mut self) {
        let (mut route, mut missing) = (self.route(), None);
        while let Some(terminal) = route.next(&mut self.stack) {
            assert!(
                self.stack.invent(terminal),
                "the way out is a sentence's end"
            );
            missing = missing.or((!self.parser.is_marker(terminal)).then_some(terminal));
        }
        assert!(self.stack.step(None), "the way out leads to the end");
        self.report(None, missing);
        self.repaired += 1;
        self.next += 1;
    }

    fn search(&mut self) -> Option<Repair> {
        let mut best = Repair::default();
        for index in (self.floor.max(self.next.saturating_sub(LOOK_BACK))..=self.next).rev() {
            self.consider_renaming(index, &mut best);
        }
        self.try_from(self.stack.mark(), |run| {
            let (mut route, mut invented, mut cost) = (run.route(), Vec::new(), 0);
            while invented.len() <= LONGEST_ROUTE && PERFECT - cost > best.score {
                run.consider_inventing(&mut invented, cost, &mut best);
                // Markers alone make no new place to try: reading a token supplies them anyway.
                let Some(terminal) = run.follow(&mut route, &mut invented) else {
                    break;
                };
                invented.push(terminal);
                cost += CLOSING;
            }
        });
        (best.score > 0).then_some(best)
    }

    /// Takes the way out up to its next terminal that is no marker, and gives that.
    fn follow(&mut self, route: &mut Route, markers: &mut Vec<TerminalId>) -> Option<TerminalId> {
        while markers.len() <= LONGEST_ROUTE {
            let terminal = route.next(&mut self.stack)?;
            self.stack.invent(terminal).then_some(())?;
            if !self.parser.is_marker(terminal) {
                return Some(terminal);
            }
            markers.push(terminal);
        }
        None
    }

    fn consider_renaming(&mut self, index: usize, best: &mut Repair) {
        let (Some(name), Reading::Plain) = (self.as_name(index), self.readings[index]) else {
            return;
        };
        let score = self.try_from(self.before(index), |run| {
            let first = run.next.max(index + 1);
            let fits = run.offer(Some(name)) && (index + 1..first).all(|at| run.read(at, false));
            fits.then(|| run.gain(first, HORIZON) - RENAMING)
        });
        if let Some(score) = score.filter(|&score| score > best.score) {
            *best = Repair {
                score,
                renamed: Some(index),
                ..Repair::default()
            };
        }
    }

    /// Tries to go on after `invented`, which is on the stack, and after any one terminal more.
    fn consider_inventing(&mut self, invented: &mut Vec<TerminalId>, cost: i32, best: &mut Repair) {
        self.consider_skipping(invented, cost, best);
        let wildcard = self.parser.readings.wildcard;
        for terminal in (0..self.parser.tables.terminals).map(TerminalId) {
            if PERFECT - cost - INVENTING <= best.score || !self.can_search() {
                break;
            }
            self.try_from(self.stack.mark(), |run| {
                // Where the wildcard fits everything does, and the error would only be hidden.
                if !run.parser.is_marker(terminal)
                    && run.offer_invented(terminal)
                    && !wildcard.is_some_and(|wildcard| run.stack.step(Some(wildcard)))
                {
                    invented.push(terminal);
                    run.consider_skipping(invented, cost + INVENTING, best);
                    invented.pop();
                }
            });
        }
    }

    fn consider_skipping(&mut self, invented: &[TerminalId], cost: i32, best: &mut Repair) {
        let most = self.clamp(self.next + MOST_SKIPPED) - self.next;
        for skipped in usize::from(invented.is_empty())..=most {
            let cost = cost + skipped as i32 * SKIPPING;
            if PERFECT - cost <= best.score {
                break;
            }
            let gain = self.try_from(self.stack.mark(), |run| {
                run.gain(run.next + skipped, HORIZON)
            });
            if gain - cost > best.score {
                *best = Repair {
                    score: gain - cost,
                    invented: invented.to_vec(),
                    skipped,
                    renamed: None,
                };
            }
        }
    }

    /// What up to `count` tokens are worth that fit from `first` on.
    fn gain(&mut self, first: usize, count: usize) -> i32 {
        let mut gain = 0;
        for (index, left) in (first..).zip((1..=count as i32).rev()) {
            self.stack.effort += 1;
            if self.token(index).is_none() {
                return gain + FITTING * left * i32::from(self.read(index, false));
            } else if self.read(index, false) {
                gain += FITTING;
            } else if index == first
                || !self
                    .as_name(index)
                    .is_some_and(|name| self.offer(Some(name)))
            {
                // A word that needs renaming once tends to need it again, so that does not end this.
                break;
            }
        }
        gain
    }

    /// The token at `index` as a name, if it is a keyword.
    fn as_name(&self, index: usize) -> Option<Token> {
        let token = *self.scanner.tokens.get(index)?;
        let terminal = self.parser.names[token.terminal.index()]?;
        Some(Token { terminal, ..token })
    }
}
