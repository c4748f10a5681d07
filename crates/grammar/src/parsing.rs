//! The grammar that LR parsers are built from, and the way back from their reductions to the
//! coding grammar's left parse.
//!
//! The coding grammar has its choices in reading order, where one token of lookahead often cannot
//! make them. The parsing grammar is what LALRPOP itself makes of the file: `?`, `*`, groups and
//! `#[inline]` rules are multiplied out, and lists are left-recursive. Each of its productions
//! carries a template that says which coding productions it stands for, and where.

use super::{ProductionId, Span, TerminalId};

/// A grammar in plain BNF, over the coding grammar's terminals.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct ParsingGrammar {
    /// The names of the nonterminals, such as ``Comma<Value>`` or ``Item+``. For messages only.
    pub names: Vec<String>,
    /// Grouped by nonterminal, in order. Each nonterminal has one at least, and derives some text.
    pub reductions: Vec<Reduction>,
    /// The `pub` symbols, in the order of the file. There is one at least.
    pub entries: Vec<Entry>,
}

/// A production of the parsing grammar.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Reduction {
    pub left: u16,
    pub right: Vec<Part>,
    /// Has one [`Step::Child`] for each nonterminal of `right`, in the same order.
    pub template: Vec<Step>,
    /// The alternative that it comes from.
    pub span: Span,
}

/// A symbol of the parsing grammar.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Part {
    Terminal(TerminalId),
    /// An index into [`ParsingGrammar::names`].
    Nonterminal(u16),
}

/// A piece of a left parse.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Step {
    Production(ProductionId),
    /// All that the next nonterminal of the reduction stands for.
    Child,
}

/// A `pub` symbol.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Entry {
    pub name: String,
    /// An index into [`ParsingGrammar::names`].
    pub nonterminal: u16,
    /// With several entries, the coding grammar starts with a choice between them, and this is the
    /// production that picks this one.
    pub choice: Option<ProductionId>,
}

/// The left parse, from the indices of the reductions that an LR parser made, in the order in which
/// it made them. The last one is to the entry whose [`Entry::choice`] is `choice`.
///
/// Read backwards, the reductions are a rightmost derivation. Expanding the templates from the
/// right therefore meets each child just when its reduction is next, and gives the left parse
/// backwards.
pub fn left_parse<'a>(
    choice: Option<ProductionId>,
    reductions: &[u16],
    template: impl Fn(u16) -> &'a [Step],
) -> Vec<ProductionId> {
    let mut parse = Vec::with_capacity(reductions.len() * 2);
    let mut pending = Vec::new();
    for &reduction in reductions.iter().rev() {
        pending.extend_from_slice(template(reduction));
        while let Some(Step::Production(production)) = pending.pop() {
            parse.push(production);
        }
    }
    debug_assert!(
        pending.is_empty(),
        "the reductions are not a whole derivation"
    );
    parse.extend(choice);
    parse.reverse();
    parse
}
