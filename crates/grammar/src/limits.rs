//! The limits on a grammar, as docs/grammars.md states them. They keep a runaway file from taking
//! much time or memory, and they keep every id within 16 bits.

/// Bytes in a grammar file.
pub const SOURCE_BYTES: usize = 1 << 20;
/// Levels of groups, repetitions, macro calls and `#[inline]` rules, one inside the other.
pub const NESTING: usize = 200;
/// Lexical rules, and so terminals.
pub const TOKENS: usize = 2_000;
/// Rules, counting each distinct macro call, group and repetition as one.
pub const RULES: usize = 10_000;
/// Productions, of the coding grammar and of the parsing grammar alike.
pub const PRODUCTIONS: usize = 30_000;
/// Symbols in one production.
pub const PRODUCTION_LENGTH: usize = 250;
/// Symbols that one step of normalising may write.
pub const SYMBOLS: usize = 1_000_000;
/// Bytes in a name or a literal.
pub const TEXT_BYTES: usize = 1_000;
/// Bytes in all regular expressions together.
pub const REGEX_BYTES: usize = 1 << 16;
/// Classes such as `\w` and `\pL` in them, each counting many times where letter case is ignored.
pub const LARGE_CLASSES: usize = 2_000;
/// Terminals that are matched only where the parser can accept them.
pub const CONTEXTUAL: usize = u16::BITS as usize;
/// Directives for an end tag that a start tag implies, with one bit for each.
pub const OMISSIONS: usize = u32::BITS as usize;
/// Directives for a closer that depends on its opener.
pub const OPENINGS: usize = 64;
/// Bytes in the automaton that finds such an opener's tag.
pub const TAG_MATCHER_BYTES: usize = 1 << 14;
/// Errors that are reported at a time.
pub const MISTAKES: usize = 20;
/// The tokens, and the terminal of unmatched bytes, and room for those that directives add.
pub const TERMINALS: usize = 2 * TOKENS;
/// The rules, and the choice between several `pub` symbols.
pub const NONTERMINALS: usize = RULES + 2;
/// Symbols in the smallest tree of any rule.
pub const SMALLEST_TREE: usize = 10_000;
/// States of the parser.
pub const STATES: usize = 20_000;
/// Entries in the parser's tables: states times symbols.
pub const TABLE_CELLS: usize = 16_000_000;
/// Steps of work in building those tables.
pub const TABLE_STEPS: usize = 200_000_000;
/// Bytes in the automata of the lexer.
pub const LEXER_BYTES: usize = 16 << 20;
/// Steps of work in building those automata.
pub const LEXER_STEPS: usize = 400_000_000;
