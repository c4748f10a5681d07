//! The production table as bytes, for archives and for fingerprints.
//!
//! Numbers are LEB128. Like things stand together, which helps whoever compresses the bytes:
//!
//! | Part | Content |
//! |---|---|
//! | counts | terminals, nonterminals, the start symbol |
//! | terminals | for each, a tag: 0 fixed, 1 case-blind, else 2 + class + 4 × role |
//! | nonterminals | for each, shape + 3 × (alternatives − 1) |
//! | productions | the symbols of each, then 0; see [`Numbering`] |
//! | texts | each spelling, then each rule's name: the bytes, then 0; a 0 or 1 is preceded by 1 |
//! | columns | only if a rule is marked: 1 if there is a header, else 0; then for each rule 0, 1 for a row or 2 for a field |

use super::{
    Atom, Class, Column, Grammar, Nonterminal, NonterminalId, Production, Role, Shape, Spelling,
    Symbol, Terminal, TerminalId, limits,
};

const CLASSES: [Class; 4] = [Class::Name, Class::Number, Class::String, Class::Prose];
const ROLES: [Role; 4] = [Role::Plain, Role::Label, Role::Hint, Role::Echo];
const SHAPES: [Shape; 3] = [Shape::Rule, Shape::Helper, Shape::Loop];
const COLUMNS: [Column; 3] = [Column::None, Column::Row, Column::Field];
const ESCAPE: u8 = 1;

/// Bytes that are not a production table. The text says why.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct BadTable(pub &'static str);

impl Grammar {
    /// All that a decoder needs. Of the names, only those of [`Shape::Rule`] are kept.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut numbers = vec![
            self.terminals.len(),
            self.nonterminals.len(),
            self.start.index(),
        ];
        let mut texts = Vec::new();
        for terminal in &self.terminals {
            numbers.push(match &terminal.spelling {
                Spelling::Open(class) => {
                    2 + place(CLASSES, *class) + 4 * place(ROLES, terminal.role)
                }
                Spelling::Fixed(text) | Spelling::CaseBlind(text) => {
                    texts.push(&text[..]);
                    usize::from(matches!(terminal.spelling, Spelling::CaseBlind(_)))
                }
            });
        }
        for Nonterminal {
            name,
            shape,
            productions,
            ..
        } in &self.nonterminals
        {
            numbers.push(place(SHAPES, *shape) + 3 * (productions.len() - 1));
            texts.extend((*shape == Shape::Rule).then_some(name.as_bytes()));
        }
        let mut numbering = Numbering::default();
        for production in &self.productions {
            numbers.extend(
                production
                    .right
                    .iter()
                    .map(|&it| numbering.number(it, production.left)),
            );
            numbers.push(0);
        }

        let mut bytes = Vec::new();
        for mut number in numbers {
            while number >= 0x80 {
                bytes.push(number as u8 | 0x80);
                number >>= 7;
            }
            bytes.push(number as u8);
        }
        for text in texts {
            for &byte in text {
                bytes.extend((byte <= ESCAPE).then_some(ESCAPE));
                bytes.push(byte);
            }
            bytes.push(0);
        }
        if self.has_columns() {
            bytes.push(u8::from(self.has_header));
            let rules = (self.nonterminals.iter()).filter(|it| it.shape == Shape::Rule);
            bytes.extend(rules.map(|rule| place(COLUMNS, rule.column) as u8));
        }
        bytes
    }

    /// Reads what [`Self::to_bytes`] wrote, and checks all that the table's types promise. Every
    /// nonterminal of the result derives some text.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, BadTable> {
        let mut reader = Reader(bytes);
        let terminals = reader.below(limits::TERMINALS + 1)?;
        let nonterminals = reader.below(limits::NONTERMINALS + 1)?;
        let start = NonterminalId(reader.below(nonterminals)? as u16);
        let tags: Vec<_> = (0..terminals)
            .map(|_| reader.below(18))
            .collect::<Result<_, _>>()?;
        let mut grammar = Self {
            terminals: Vec::new(),
            nonterminals: reader.nonterminals(nonterminals)?,
            productions: Vec::new(),
            start,
            has_header: false,
        };
        grammar.productions = reader.productions(&grammar.nonterminals, terminals)?;
        grammar.terminals = tags
            .into_iter()
            .map(|tag| reader.terminal(tag))
            .collect::<Result<_, _>>()?;
        for nonterminal in grammar
            .nonterminals
            .iter_mut()
            .filter(|it| it.shape == Shape::Rule)
        {
            let name = String::from_utf8(reader.text()?);
            nonterminal.name = name.map_err(|_| BadTable("a rule's name is not UTF-8"))?;
        }
        if !reader.0.is_empty() {
            reader.columns(&mut grammar)?;
        }
        if !reader.0.is_empty() {
            return Err(BadTable("bytes follow the table"));
        }
        grammar.check()?;
        Ok(grammar)
    }

    /// The CRC-32 of [`Self::to_bytes`]. Comments and actions have no part in it.
    pub fn fingerprint(&self) -> u32 {
        crc32fast::hash(&self.to_bytes())
    }

    fn check(&self) -> Result<(), BadTable> {
        for (index, production) in self.productions.iter().enumerate() {
            let left = self.nonterminal(production.left);
            let is_first = index == usize::from(left.productions.start);
            let last = (!is_first).then_some(Symbol::Nonterminal(production.left));
            if left.shape == Shape::Loop && production.right.last().copied() != last {
                return Err(BadTable("a loop is malformed"));
            }
        }
        if self.smallest_trees().contains(&None) {
            return Err(BadTable("a rule derives no text"));
        }
        Ok(())
    }
}

fn place<T: PartialEq, const N: usize>(all: [T; N], one: T) -> usize {
    all.iter().take_while(|&other| *other != one).count()
}

/// Numbers the symbols of the productions. 1 is the production's own nonterminal. 2 and 3 are the
/// terminal and the nonterminal after the last one that was new, since both are mostly met in
/// order. Otherwise terminal `t` is `4 + 2t`, and nonterminal `n` is `5 + 2n`.
#[derive(Default)]
struct Numbering {
    /// For terminals and for nonterminals: one more than the highest so far.
    fresh: [usize; 2],
}

impl Numbering {
    fn number(&mut self, symbol: Symbol, left: NonterminalId) -> usize {
        let (kind, index) = match symbol {
            Symbol::Nonterminal(id) if id == left => return 1,
            Symbol::Terminal(id) => (0, id.index()),
            Symbol::Nonterminal(id) => (1, id.index()),
        };
        let number = if index == self.fresh[kind] {
            2 + kind
        } else {
            4 + kind + 2 * index
        };
        self.fresh[kind] = self.fresh[kind].max(index + 1);
        number
    }

    /// `counts` are those of the terminals and the nonterminals.
    fn symbol(&mut self, number: usize, left: NonterminalId, counts: [usize; 2]) -> Option<Symbol> {
        let kind = number % 2;
        let index = match number {
            1 => return Some(Symbol::Nonterminal(left)),
            2 | 3 => self.fresh[kind],
            _ => number / 2 - 2,
        };
        self.fresh[kind] = self.fresh[kind].max(index + 1);
        (index < counts[kind]).then_some(match kind {
            0 => Symbol::Terminal(TerminalId(index as u16)),
            _ => Symbol::Nonterminal(NonterminalId(index as u16)),
        })
    }
}

struct Reader<'a>(&'a [u8]);

impl Reader<'_> {
    const TOO_LARGE: BadTable = BadTable("a number in the table is beyond its limit");

    fn byte(&mut self) -> Result<u8, BadTable> {
        self.0
            .split_off_first()
            .copied()
            .ok_or(BadTable("the table is cut short"))
    }

    fn below(&mut self, bound: usize) -> Result<usize, BadTable> {
        let mut number = 0;
        for shift in [0, 7, 14] {
            let byte = self.byte()?;
            number |= usize::from(byte & 0x7f) << shift;
            if byte < 0x80 && number < bound {
                return Ok(number);
            } else if byte < 0x80 {
                break;
            }
        }
        Err(Self::TOO_LARGE)
    }

    fn text(&mut self) -> Result<Vec<u8>, BadTable> {
        let mut text = Vec::new();
        while text.len() <= limits::TEXT_BYTES {
            text.push(match self.byte()? {
                0 => return Ok(text),
                ESCAPE => self.byte()?,
                byte => byte,
            });
        }
        Err(BadTable("a name or a spelling is too long"))
    }

    fn nonterminals(&mut self, count: usize) -> Result<Vec<Nonterminal>, BadTable> {
        let mut first = 0;
        let mut nonterminal = |index| {
            let number = self.below(3 * (limits::PRODUCTIONS - usize::from(first)))?;
            let productions = first..first + (number / 3 + 1) as u16;
            first = productions.end;
            Ok(Nonterminal {
                name: format!("#{index}"),
                shape: SHAPES[number % 3],
                column: Column::None,
                productions,
            })
        };
        (0..count).map(&mut nonterminal).collect()
    }

    fn productions(
        &mut self,
        nonterminals: &[Nonterminal],
        terminals: usize,
    ) -> Result<Vec<Production>, BadTable> {
        let mut numbering = Numbering::default();
        let (mut productions, mut total) = (Vec::new(), 0);
        for (nonterminal, left) in nonterminals.iter().zip((0..).map(NonterminalId)) {
            for _ in nonterminal.productions.clone() {
                let mut right = Vec::new();
                while let number @ 1.. = self.below(usize::MAX)? {
                    let symbol = numbering.symbol(number, left, [terminals, nonterminals.len()]);
                    right.push(symbol.ok_or(BadTable("a production has an unknown symbol"))?);
                    total += 1;
                    if right.len() > limits::PRODUCTION_LENGTH || total > limits::SYMBOLS {
                        return Err(BadTable("the productions are too long"));
                    }
                }
                productions.push(Production { left, right });
            }
        }
        Ok(productions)
    }

    fn columns(&mut self, grammar: &mut Grammar) -> Result<(), BadTable> {
        grammar.has_header = self.below(2)? == 1;
        for rule in (grammar.nonterminals.iter_mut()).filter(|it| it.shape == Shape::Rule) {
            rule.column = COLUMNS[self.below(COLUMNS.len())?];
        }
        let has_row = (grammar.nonterminals.iter()).any(|it| it.column == Column::Row);
        has_row
            .then_some(())
            .ok_or(BadTable("the table has columns, but no row"))
    }

    fn terminal(&mut self, tag: usize) -> Result<Terminal, BadTable> {
        if let Some(tag) = tag.checked_sub(2) {
            let (class, role) = (CLASSES[tag % 4], ROLES[tag / 4]);
            let name = format!("{class:?}").to_uppercase();
            return Ok(Terminal {
                name,
                spelling: Spelling::Open(class),
                role,
            });
        }
        let text = self.text()?;
        if text.is_empty() || tag == 1 && text.iter().any(u8::is_ascii_uppercase) {
            return Err(BadTable(
                "a spelling is empty, or case-blind and not in lower case",
            ));
        }
        let name = Atom::Literal(String::from_utf8_lossy(&text).into_owned()).to_string();
        let spelling = if tag == 0 {
            Spelling::Fixed(text)
        } else {
            Spelling::CaseBlind(text)
        };
        Ok(Terminal {
            name,
            spelling,
            role: Role::Plain,
        })
    }
}
