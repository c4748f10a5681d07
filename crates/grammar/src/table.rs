//! The production table: all that a decoder needs to know of a language.

use std::ops::Range;

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(pub u16);

        impl $name {
            #[inline]
            pub fn index(self) -> usize {
                usize::from(self.0)
            }
        }
    };
}

id! {
    /// An index into [`Grammar::terminals`].
    TerminalId
}
id! {
    /// An index into [`Grammar::nonterminals`].
    NonterminalId
}
id! {
    /// An index into [`Grammar::productions`]: Tarhio's global production number, less one.
    ProductionId
}

/// A context-free grammar with no lexer and no parser.
///
/// Every id in it is in range, and every nonterminal has at least one production.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Grammar {
    /// Comments and the token of unmatched bytes are here too, though no production holds them.
    pub terminals: Vec<Terminal>,
    pub nonterminals: Vec<Nonterminal>,
    /// Grouped by nonterminal, in the order of `nonterminals`.
    pub productions: Vec<Production>,
    pub start: NonterminalId,
    /// Whether the first row of a text labels the columns. If so, some rule is a [`Column::Row`].
    pub has_header: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Terminal {
    /// For messages and reports only.
    pub name: String,
    pub spelling: Spelling,
    pub role: Role,
}

/// What the text of a terminal's tokens can be.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Spelling {
    /// Exactly these bytes, of which there is at least one.
    Fixed(Vec<u8>),
    /// These lower-case bytes, with each ASCII letter in either case.
    CaseBlind(Vec<u8>),
    /// Any bytes. The class only picks their model.
    Open(Class),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Name,
    Number,
    String,
    Prose,
}

/// What a token's text says about the node whose production holds it. Only open terminals have a
/// role, and it holds from the token to the end of that production.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Plain,
    /// Names the node, as a step in a path: an XML element's name, a JSON key.
    Label,
    /// Predicts what follows as a label does, but is no step in a path: an XML attribute's name.
    Hint,
    /// Usually repeats the innermost label: the name in an end tag.
    Echo,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Nonterminal {
    pub name: String,
    pub shape: Shape,
    /// [`Column::None`] for all but some of [`Shape::Rule`].
    pub column: Column,
    /// Its alternatives, as indices into [`Grammar::productions`].
    pub productions: Range<u16>,
}

/// What a node does to the count of a table's columns.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Column {
    None,
    /// Starts a count at 0, which holds to the end of the node, but for rows inside it.
    Row,
    /// Takes the next position of the innermost row, even if it is empty.
    Field,
}

/// Where a nonterminal comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// A rule that the grammar's author named.
    Rule,
    /// Made for `X?`, a group or the like.
    Helper,
    /// Made for `X*`: alternative 0 is empty, and each other one ends with the loop itself. All
    /// rounds of a loop count as children of the node above it. `X+` is `X X*`.
    Loop,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Production {
    pub left: NonterminalId,
    pub right: Vec<Symbol>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Symbol {
    Terminal(TerminalId),
    Nonterminal(NonterminalId),
}

impl Grammar {
    #[inline]
    pub fn terminal(&self, id: TerminalId) -> &Terminal {
        &self.terminals[id.index()]
    }

    #[inline]
    pub fn nonterminal(&self, id: NonterminalId) -> &Nonterminal {
        &self.nonterminals[id.index()]
    }

    #[inline]
    pub fn production(&self, id: ProductionId) -> &Production {
        &self.productions[id.index()]
    }

    /// Whether any rule is a row or a field. Format 1 cannot carry such a table.
    pub fn has_columns(&self) -> bool {
        (self.nonterminals.iter()).any(|nonterminal| nonterminal.column != Column::None)
    }

    /// The same table with no rows, fields or header, as format 1 knows it.
    pub fn without_columns(&self) -> Self {
        let mut table = self.clone();
        table.has_header = false;
        for nonterminal in &mut table.nonterminals {
            nonterminal.column = Column::None;
        }
        table
    }

    /// The production's place among its nonterminal's alternatives: Tarhio's local production
    /// number, less one.
    #[inline]
    pub fn alternative(&self, id: ProductionId) -> usize {
        let left = self.nonterminal(self.production(id).left);
        usize::from(id.0 - left.productions.start)
    }

    /// Whether the production has a rival, so that choosing it carries information.
    #[inline]
    pub fn is_significant(&self, id: ProductionId) -> bool {
        self.nonterminal(self.production(id).left).productions.len() > 1
    }
}
