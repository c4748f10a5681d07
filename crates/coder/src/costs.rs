//! Where the bits go: costs added up by part, by stretch of source text and by nonterminal.

use std::ops::Range;

/// What a stretch of coded bits describes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Part {
    /// Choices of production.
    Tree,
    /// Names, and the letter case of keywords.
    Names,
    /// Numbers and strings.
    Literals,
    /// Comments and running text.
    Prose,
    /// White space.
    Layout,
    /// Framing, tables and all else that is not the content.
    Header,
}

impl Part {
    pub const ALL: [Part; 6] = [
        Part::Tree,
        Part::Names,
        Part::Literals,
        Part::Prose,
        Part::Layout,
        Part::Header,
    ];

    /// The part's key in reports.
    pub fn name(self) -> &'static str {
        match self {
            Part::Tree => "tree",
            Part::Names => "names",
            Part::Literals => "literals",
            Part::Prose => "prose",
            Part::Layout => "layout",
            Part::Header => "header",
        }
    }
}

/// The costs of one encoding, in bits. It is a report only, and never steers the coder.
#[derive(Debug, Clone, Default)]
pub struct CostReport {
    /// Indexed by `Part as usize`.
    pub parts: [f64; Part::ALL.len()],
    /// Disjoint ranges of each walked text, with all that was spent on them. The choices that lead
    /// to a token count towards that token. Ranges start again from 0 with each text.
    pub spans: Vec<(Range<u32>, f32)>,
    /// For each nonterminal, the number of significant choices and their cost.
    pub nonterminals: Vec<(u64, f64)>,
}
