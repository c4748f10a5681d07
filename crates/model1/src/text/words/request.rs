//! What is known of a token before its text is coded.

use synz_grammar::Class;

use crate::text::forecast::Forecast;
use crate::text::recipe::Guessing;

/// A token whose text is to be coded.
#[derive(Clone, Copy)]
pub struct Request<'t> {
    /// Empty when decoding.
    pub text: &'t [u8],
    pub class: Class,
    /// The words that the matches expect.
    pub forecasts: [Forecast; 2],
    /// Where it starts in the source when encoding, and about which column that is.
    pub offset: u32,
    pub column: u32,
    /// The most bytes that it can have.
    pub room: usize,
    /// The number of tokens before it.
    pub now: u32,
}

impl Request<'_> {
    pub(super) fn is_name(&self) -> bool {
        matches!(self.class, Class::Name | Class::Number)
    }

    /// The first byte that tells texts apart: that after the quote, unless it is a name.
    pub(super) fn initial(&self, text: &[u8]) -> u8 {
        text.get(self.first_offer() - 1).copied().unwrap_or(0)
    }

    /// After how many bytes words are first and last offered.
    pub(super) fn first_offer(&self) -> usize {
        if self.is_name() { 1 } else { 2 }
    }

    pub(super) fn last_offer(&self, guessing: Guessing) -> usize {
        self.first_offer() * guessing.offers
    }

    /// Whether words are offered after this many bytes.
    pub(super) fn offers_at(&self, length: usize, guessing: Guessing) -> bool {
        (self.first_offer()..=self.last_offer(guessing)).contains(&length)
            && (self.is_name() || length <= 4 || length.is_power_of_two())
    }
}
