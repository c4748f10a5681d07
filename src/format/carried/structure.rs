//! The productions of a pruned table, rule by rule and symbol by symbol.
//!
//! Rules and terminals are numbered as they are first mentioned, so a first mention names nothing.
//! Usual punctuation is named by its place in [`MARKS`]. All other spellings are left to `words`.

use super::weights::{KINDS, MARKS};
use super::{LARGEST, TOO_LARGE};
use crate::coder::{AdaptiveBit, Coder, Corrupt};
use crate::grammar::{
    Class, Column, Grammar, Nonterminal, NonterminalId, Production, Role, Shape, Spelling, Symbol,
    Terminal, TerminalId,
};

/// What one step of a right side is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// Of the alternative, or in its first place, of the rule.
    End,
    /// The rule itself.
    Own,
    NewRule,
    OldRule,
    Mark,
    /// The mark that closes the innermost bracket.
    Closer,
    NewWord,
    OldWord,
    NewOpen,
    OldOpen,
}

const ALL_KINDS: [Kind; 10] = {
    use Kind::*;
    [
        End, Own, NewRule, OldRule, Mark, Closer, NewWord, OldWord, NewOpen, OldOpen,
    ]
};
const SHAPES: [Shape; 3] = [Shape::Rule, Shape::Helper, Shape::Loop];
const CLASSES: [Class; 4] = [Class::Name, Class::Number, Class::String, Class::Prose];
const ROLES: [Role; 4] = [Role::Plain, Role::Label, Role::Hint, Role::Echo];
const BRACKETS: [(&str, &str); 4] = [("(", ")"), ("[", "]"), ("{", "}"), ("<", ">")];

/// The rows of [`KINDS`]: first three for each shape, then one for the terminals that no production
/// holds, and then three for each kind of symbol before.
const UNHELD: usize = 9;
const AFTER: usize = 10;
/// What a row of [`KINDS`] or a column of [`MARKS`] gains where it is chosen.
const KIND_STEP: u32 = 12;
const MARK_STEP: u32 = 16;

/// A table without its words and names.
pub struct Outline {
    pub table: Grammar,
    /// The terminals whose spellings are still to come.
    pub words: Vec<TerminalId>,
    /// For each rule, the one that mentioned it first.
    pub parents: Vec<NonterminalId>,
}

pub fn code(coder: &mut Coder, given: Option<&Grammar>) -> Result<Outline, Corrupt> {
    let mut model = Model::new(given);
    while model.table.nonterminals.len() < model.parents.len() {
        model.rule(coder)?;
    }
    let count = given.map_or(0, |given| given.terminals.len());
    let unheld = (model.table.terminals.len()..count).map(|id| TerminalId(id as u16));
    let unheld = Vec::from_iter(unheld.map(Symbol::Terminal));
    model.right(coder, &unheld, UNHELD, &[])?;
    Ok(Outline {
        table: model.table,
        words: Vec::from_iter(model.words.iter().map(|it| TerminalId(it.id))),
        parents: model.parents,
    })
}

/// A rule, word or open terminal that can be mentioned again.
#[derive(Clone, Copy)]
struct Known {
    id: u16,
    mentions: u32,
    /// The rule that mentioned it last.
    user: u16,
}

struct Model<'a> {
    given: Option<&'a Grammar>,
    table: Grammar,
    parents: Vec<NonterminalId>,
    rules: Vec<Known>,
    words: Vec<Known>,
    opens: Vec<Known>,
    marks: [Option<TerminalId>; MARKS.len()],
    kind_weights: [[u32; ALL_KINDS.len()]; KINDS.len()],
    /// At the start, after the rule itself there, and elsewhere.
    mark_weights: [[u32; MARKS.len()]; 3],
    shape_weights: [u32; 3],
    /// For a rule and for a helper.
    has_empty: [AdaptiveBit; 2],
    has_role: AdaptiveBit,
    room: usize,
}

impl<'a> Model<'a> {
    fn new(given: Option<&'a Grammar>) -> Self {
        let start = NonterminalId(0);
        Model {
            given,
            table: Grammar {
                terminals: Vec::new(),
                nonterminals: Vec::new(),
                productions: Vec::new(),
                start,
                has_header: false,
            },
            parents: vec![start],
            rules: vec![Known {
                id: 0,
                mentions: 0,
                user: 0,
            }],
            words: Vec::new(),
            opens: Vec::new(),
            marks: [None; MARKS.len()],
            kind_weights: KINDS.map(|row| row.map(u32::from)),
            mark_weights: [0, 1, 2].map(|place| MARKS.map(|(_, weights)| weights[place].into())),
            shape_weights: [6, 2, 2],
            has_empty: [2_000, 55_000].map(|chance| AdaptiveBit::expecting(chance, 6)),
            has_role: AdaptiveBit::expecting(4_000, 1),
            room: 2 * LARGEST,
        }
    }

    /// The rule that is being coded.
    fn left(&self) -> NonterminalId {
        NonterminalId(self.table.nonterminals.len() as u16)
    }

    fn rule(&mut self, coder: &mut Coder) -> Result<(), Corrupt> {
        let (left, first) = (self.left(), self.table.productions.len());
        let (shape, given) = self.given.map_or((Shape::Rule, &[][..]), |given| {
            let Nonterminal {
                shape, productions, ..
            } = given.nonterminal(left);
            (
                *shape,
                &given.productions[productions.start.into()..productions.end.into()],
            )
        });
        let place = coder.symbol(shape as usize, &self.shape_weights);
        self.shape_weights[place] += 1;
        let (shape, mut given) = (SHAPES[place], given.iter().peekable());
        let has_empty = given.next_if(|it| it.right.is_empty()).is_some();
        if shape == Shape::Loop || self.has_empty[place].code(coder, has_empty) {
            self.table.productions.push(Production {
                left,
                right: Vec::new(),
            });
        }
        // A loop's rounds all end in the loop.
        let tail = (shape == Shape::Loop).then_some(Symbol::Nonterminal(left));
        let mut above = Vec::new();
        for index in 0.. {
            let body = (given.next()).map_or(&[][..], |it| {
                &it.right[..it.right.len() - tail.iter().len()]
            });
            let mut right;
            (right, above) = self.right(coder, body, 3 * place + index.min(2), &above)?;
            if right.is_empty() {
                break;
            }
            right.extend(tail);
            self.table.productions.push(Production { left, right });
        }
        if self.table.productions.len() == first {
            return Err(Corrupt("a rule has no alternative"));
        }
        self.table.nonterminals.push(Nonterminal {
            name: String::new(),
            shape,
            column: Column::None,
            productions: first as u16..self.table.productions.len() as u16,
        });
        Ok(())
    }

    /// Codes a right side, whose first step has the weights of `row`. Returns it with its kinds, which
    /// are `above` for the next alternative.
    fn right(
        &mut self,
        coder: &mut Coder,
        given: &[Symbol],
        mut row: usize,
        above: &[Kind],
    ) -> Result<(Vec<Symbol>, Vec<Kind>), Corrupt> {
        let (mut right, mut kinds, mut closers) = (Vec::new(), Vec::new(), Vec::new());
        let (is_unheld, mut follows_above) = (row == UNHELD, true);
        loop {
            coder.check()?;
            self.room = self.room.checked_sub(1).ok_or(TOO_LARGE)?;
            let (symbol, closer) = (given.get(right.len()).copied(), closers.last().copied());
            let expected = above.get(right.len()).copied().filter(|_| follows_above);
            let kind = self.kind_of(symbol, closer);
            let kind = self.kind(coder, kind, row, expected, closer.is_some());
            follows_above = expected == Some(kind);
            let is_infix = kinds == [Kind::Own];
            let mut opens = false;
            let symbol = match kind {
                Kind::End => {
                    kinds.push(kind);
                    return Ok((right, kinds));
                }
                Kind::Closer => self.marked(closers.pop().unwrap_or_default()),
                Kind::Mark => {
                    let place = if kinds.is_empty() {
                        0
                    } else {
                        2 - usize::from(is_infix)
                    };
                    let mark = self.mark(coder, symbol, place);
                    // As an operator, `<` opens nothing.
                    let closer = closer_of(mark).filter(|_| place == 2 || MARKS[mark].0 != "<");
                    opens = closer.is_some() && !is_unheld;
                    closers.extend(closer.filter(|_| opens));
                    self.marked(mark)
                }
                _ => self.mention(coder, kind, symbol),
            };
            right.push(symbol);
            kinds.push(kind);
            let before = match kind {
                Kind::Mark if opens => 0,
                Kind::NewWord | Kind::OldWord => 6,
                Kind::NewOpen | Kind::OldOpen => 7,
                _ => kind as usize,
            };
            row = match closers[..] {
                _ if is_unheld => UNHELD,
                [] => AFTER + 3 * before + usize::from(right.len() > 1),
                _ => AFTER + 3 * before + 2,
            };
        }
    }

    /// When decoding, this is `End`.
    fn kind_of(&self, symbol: Option<Symbol>, closer: Option<usize>) -> Kind {
        match symbol.zip(self.given) {
            None => Kind::End,
            Some((Symbol::Nonterminal(id), _)) if id == self.left() => Kind::Own,
            Some((Symbol::Nonterminal(id), _)) if id.index() == self.rules.len() => Kind::NewRule,
            Some((Symbol::Nonterminal(_), _)) => Kind::OldRule,
            Some((Symbol::Terminal(id), given)) => {
                let is_open = matches!(given.terminal(id).spelling, Spelling::Open(_));
                match (
                    self.mark_of(symbol),
                    id.index() == self.table.terminals.len(),
                ) {
                    (mark @ Some(_), _) if mark == closer => Kind::Closer,
                    (Some(_), _) => Kind::Mark,
                    (None, true) if is_open => Kind::NewOpen,
                    (None, false) if is_open => Kind::OldOpen,
                    (None, true) => Kind::NewWord,
                    (None, false) => Kind::OldWord,
                }
            }
        }
    }

    fn mark_of(&self, symbol: Option<Symbol>) -> Option<usize> {
        let Symbol::Terminal(id) = symbol? else {
            return None;
        };
        let Spelling::Fixed(text) = &self.given?.terminal(id).spelling else {
            return None;
        };
        MARKS.iter().position(|(mark, _)| mark.as_bytes() == text)
    }

    /// `expected` is the kind at this place in the alternative before, if the two agree so far.
    fn kind(
        &mut self,
        coder: &mut Coder,
        given: Kind,
        row: usize,
        expected: Option<Kind>,
        is_in_bracket: bool,
    ) -> Kind {
        let mut weights = self.kind_weights[row];
        if let Some(expected) = expected {
            let total: u32 = weights.iter().sum();
            weights[expected as usize] += if row < AFTER { total / 4 } else { total };
        }
        let is_held = row != UNHELD;
        for (kind, is_possible) in [
            (Kind::Own, is_held),
            (Kind::NewRule, is_held),
            (Kind::OldRule, is_held && self.rules.len() > 1),
            (Kind::Closer, is_in_bracket),
            (Kind::OldWord, is_held && !self.words.is_empty()),
            (Kind::OldOpen, is_held && !self.opens.is_empty()),
        ] {
            weights[kind as usize] *= u32::from(is_possible);
        }
        let place = coder.symbol(given as usize, &weights);
        self.kind_weights[row][place] += KIND_STEP;
        ALL_KINDS[place]
    }

    fn mark(&mut self, coder: &mut Coder, given: Option<Symbol>, place: usize) -> usize {
        let given = self.mark_of(given).unwrap_or(0);
        let mark = coder.symbol(given, &self.mark_weights[place]);
        // An operator stands in one alternative, but a separator in many.
        if place == 2 {
            self.mark_weights[place][mark] += MARK_STEP;
        }
        mark
    }

    fn marked(&mut self, mark: usize) -> Symbol {
        let spelling = || Spelling::Fixed(MARKS[mark].0.into());
        let id = self.marks[mark].unwrap_or_else(|| self.add(spelling(), Role::Plain));
        self.marks[mark] = Some(id);
        Symbol::Terminal(id)
    }

    fn add(&mut self, spelling: Spelling, role: Role) -> TerminalId {
        let name = String::new();
        self.table.terminals.push(Terminal {
            name,
            spelling,
            role,
        });
        TerminalId(self.table.terminals.len() as u16 - 1)
    }

    /// Codes which rule, word or open terminal of this kind stands here.
    fn mention(&mut self, coder: &mut Coder, kind: Kind, given: Option<Symbol>) -> Symbol {
        let left = self.left();
        let given = given.map_or(
            0,
            |(Symbol::Terminal(TerminalId(id)) | Symbol::Nonterminal(NonterminalId(id)))| id,
        );
        let known = |id| Known {
            id,
            mentions: 1,
            user: left.0,
        };
        let terminal = match kind {
            Kind::Own => {
                self.rules[left.index()].mentions += 1;
                return Symbol::Nonterminal(left);
            }
            Kind::NewRule => {
                let id = self.rules.len() as u16;
                self.rules.push(known(id));
                self.parents.push(left);
                return Symbol::Nonterminal(NonterminalId(id));
            }
            Kind::OldRule => {
                let id = again(coder, &mut self.rules, given, left, Some(left.0));
                return Symbol::Nonterminal(NonterminalId(id));
            }
            Kind::NewWord => {
                let id = self.add(Spelling::Fixed(Vec::new()), Role::Plain);
                self.words.push(known(id.0));
                id
            }
            Kind::NewOpen => {
                let id = self.open(coder, TerminalId(given));
                self.opens.push(known(id.0));
                id
            }
            Kind::OldWord => TerminalId(again(coder, &mut self.words, given, left, None)),
            _ => TerminalId(again(coder, &mut self.opens, given, left, None)),
        };
        Symbol::Terminal(terminal)
    }

    fn open(&mut self, coder: &mut Coder, id: TerminalId) -> TerminalId {
        let (class, role) = match self.given.map(|given| given.terminal(id)) {
            Some(&Terminal {
                spelling: Spelling::Open(class),
                role,
                ..
            }) => (class, role),
            _ => (Class::Name, Role::Plain),
        };
        let class = CLASSES[coder.uniform(class as u64, 4) as usize];
        let role = match self.has_role.code(coder, role != Role::Plain) {
            true => ROLES[coder.symbol(role as usize, &[0, 2, 1, 1])],
            false => Role::Plain,
        };
        self.add(Spelling::Open(class), role)
    }
}

fn closer_of(mark: usize) -> Option<usize> {
    let (_, closer) = BRACKETS.iter().find(|it| it.0 == MARKS[mark].0)?;
    MARKS.iter().position(|(mark, _)| mark == closer)
}

/// Codes one of the `known` other than `but`. It is likelier for each mention, and much likelier if
/// the present rule has mentioned it.
fn again(
    coder: &mut Coder,
    known: &mut [Known],
    given: u16,
    left: NonterminalId,
    but: Option<u16>,
) -> u16 {
    let weight = |it: &Known| match it.id {
        id if Some(id) == but => 0,
        _ => (2 * it.mentions).max(2) - 1 + 12 * u32::from(it.user == left.0),
    };
    let weights = Vec::from_iter(known.iter().map(weight));
    let place = known.partition_point(|it| it.id < given);
    let chosen = &mut known[coder.symbol(place, &weights)];
    (chosen.mentions, chosen.user) = (chosen.mentions + 1, left.0);
    chosen.id
}
