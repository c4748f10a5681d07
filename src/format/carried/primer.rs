//! The grammars from which the model knows how rules are usually named and built. They are part of
//! format 2, were written for this purpose, and have about as much of a language as one file uses.
//!
//! In `primer.txt` an empty line ends a grammar, and each other line is a rule.
//!
//! | Symbol | Meaning |
//! |---|---|
//! | `Expr`, `Comma:e` | A rule. What follows a colon only tells rules of one name apart |
//! | `_1` | A helper |
//! | `Expr*`, `Expr',*`, `else'Block?` | A loop or an option, of the symbols between the `'` |
//! | `$name`, `$name2` | An open terminal of that class |
//! | Any other, and `\|` for a bar | A fixed terminal |

use indexmap::IndexSet;

use crate::grammar::{
    Class, Column, Grammar, Nonterminal, NonterminalId, Production, Role, Shape, Spelling, Symbol,
    Terminal, TerminalId,
};

pub fn grammars() -> impl Iterator<Item = Grammar> {
    include_str!("primer.txt").split("\n\n").map(read)
}

fn read(text: &str) -> Grammar {
    let lines = Vec::from_iter(text.lines().filter_map(|line| line.split_once(" = ")));
    let mut rules = IndexSet::<&str>::from_iter(lines.iter().map(|line| line.0));
    let (mut terminals, mut nonterminals, mut productions) =
        (IndexSet::new(), Vec::new(), Vec::new());
    while let Some(&rule) = rules.get_index(nonterminals.len()) {
        let (left, first) = (NonterminalId(nonterminals.len() as u16), productions.len());
        let (shape, rights) = match lines.get(left.index()) {
            Some((_, body)) => {
                let words = Vec::from_iter(body.split(' '));
                let rights = words.split(|&word| word == "|").map(Vec::from).collect();
                let is_helper = rule.starts_with('_');
                (
                    if is_helper {
                        Shape::Helper
                    } else {
                        Shape::Rule
                    },
                    rights,
                )
            }
            None => {
                let (body, sign) = rule.split_at(rule.len() - 1);
                let shape = if sign == "*" {
                    Shape::Loop
                } else {
                    Shape::Helper
                };
                let tail = (shape == Shape::Loop).then_some(rule);
                (
                    shape,
                    vec![Vec::new(), body.split('\'').chain(tail).collect()],
                )
            }
        };
        for right in rights {
            let right = Vec::from_iter(right.into_iter().map(|word| {
                match rules.contains(word) || word.contains(char::is_uppercase) {
                    true => Symbol::Nonterminal(NonterminalId(rules.insert_full(word).0 as u16)),
                    false => Symbol::Terminal(TerminalId(terminals.insert_full(word).0 as u16)),
                }
            }));
            productions.push(Production { left, right });
        }
        nonterminals.push(Nonterminal {
            name: rule.split(':').next().unwrap_or(rule).into(),
            shape,
            column: Column::None,
            productions: first as u16..productions.len() as u16,
        });
    }
    Grammar {
        terminals: terminals.into_iter().map(terminal).collect(),
        nonterminals,
        productions,
        start: NonterminalId(0),
        has_header: false,
    }
}

fn terminal(word: &str) -> Terminal {
    let spelling = match word.trim_end_matches(char::is_numeric) {
        "$name" => Spelling::Open(Class::Name),
        "$number" => Spelling::Open(Class::Number),
        "$string" => Spelling::Open(Class::String),
        "$prose" => Spelling::Open(Class::Prose),
        r"\|" => Spelling::Fixed(b"|".into()),
        _ => Spelling::Fixed(word.into()),
    };
    Terminal {
        name: String::new(),
        spelling,
        role: Role::Plain,
    }
}
