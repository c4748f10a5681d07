//! A run of bytes inside a long match. Each takes one adaptive decision, and the predictors see only
//! the last few.

use synz_coder::Coder;
use synz_grammar::Class;

use super::{Request, Speller};
use crate::engine::{Engine, Spec};

/// The predictors are moved over so many bytes at the end of a run.
const REPLAYED: u32 = 16;

/// How a run stops.
pub enum Run {
    /// With the token.
    Ended,
    /// The next byte is not this one, which the match expected.
    Broken(u8),
    /// Matches have lately failed in the next byte's context.
    Paused,
}

impl Speller {
    /// Codes bytes into the history for as long as the match is sure and right.
    #[inline(never)]
    pub(super) fn run<S: Spec>(
        &mut self,
        engine: &mut Engine,
        coder: &mut Coder,
        request: &Request,
    ) -> Run {
        let (start, before) = (self.history.len(), self.words.length);
        let (mut tail, mut length) = (self.words.tail, before as usize);
        let run = loop {
            let expected = self.history.byte(self.matches.longest.at);
            // In the history, 0 is the end.
            let is_right = (expected != 0).then_some(expected) == request.text.get(length).copied();
            if !self
                .matches
                .confirm(engine, coder, [tail as u8, expected], is_right)
            {
                break Run::Broken(expected);
            }
            if expected == 0 {
                break Run::Ended;
            }
            self.history.push(expected);
            self.matches.hit();
            (tail, length) = (tail << 8 | u64::from(expected), length + 1);
            if !self.matches.is_sure(tail) || length > request.room {
                break Run::Paused;
            }
        };
        self.matches.end_run();
        self.parts.begin();
        let end = self.history.len();
        if end == start || matches!(run, Run::Ended) && self.class != Class::Prose {
            return run;
        }

        let skipped = &self.history.since(start)[..(end - start).saturating_sub(REPLAYED) as usize];
        self.words.skip(skipped);
        self.record.skip(skipped.len() as u32);
        self.column = match skipped.iter().rev().position(|&byte| byte == b'\n') {
            Some(column) => column as u32,
            None => self.column + skipped.len() as u32,
        };
        for at in start + skipped.len() as u32..end {
            self.advance::<S>(self.history.byte(at), at + 1);
        }
        self.candidates.skip(&self.history, before, start);
        (self.candidate, self.refused) = Default::default();
        run
    }
}
