//! A user's grammar with its priors, and texts that follow any grammar.

use std::sync::LazyLock;

use synz::internal::{language_of, train_prior};
use synz::{Grammar, Prior, Version};
use synz_grammar::{Class, ProductionId, Spelling, Symbol};

use crate::samples;
use crate::settings::pick;

pub struct Own {
    pub grammar: Grammar,
    pub text: Vec<u8>,
    priors: [Prior; 2],
}

/// S-expressions, as the golden archives have them.
pub static OWN: LazyLock<Own> = LazyLock::new(|| {
    let source = String::from_utf8(samples::read("corpus/archives/own.lalrpop")).unwrap();
    let grammar = Grammar::from_source(&source, None).unwrap();
    let text = samples::read("examples/queue.lisp");
    let trained = train_prior(&grammar, &Vec::from_iter(text.chunks(300)));
    // Format 1 takes long to train, so its golden prior is given this grammar's fingerprint.
    let mut golden = samples::read("corpus/archives/own.prior");
    golden[9..13].copy_from_slice(&grammar.fingerprint().to_le_bytes());
    seal_prior(&mut golden);
    let priors = [golden, trained].map(|file| Prior::from_bytes(file).unwrap());
    Own {
        grammar,
        text,
        priors,
    }
});

impl Own {
    pub fn prior(&self, version: Version) -> Prior {
        self.priors[usize::from(version != Version::One)].clone()
    }
}

/// Makes the fingerprint of a prior's file right.
pub fn seal_prior(file: &mut [u8]) {
    if let Some((start, checked)) = file.split_at_mut_checked(9) {
        start[5..].copy_from_slice(&crc32fast::hash(checked).to_le_bytes());
    }
}

/// A text of about `longest` bytes at most, in which each of `choices` picks a production or an open
/// token. So a mutation changes the tree, where one of a text would mostly be a syntax error.
pub fn sentence(grammar: &Grammar, choices: &[u8], longest: usize) -> Vec<u8> {
    let table = language_of(grammar).grammar();
    let (smallest, mut choices) = (table.smallest_trees(), choices.iter().copied());
    let (mut pending, mut text) = (vec![Symbol::Nonterminal(table.start)], Vec::new());
    while let Some(symbol) = pending.pop().filter(|_| text.len() < longest) {
        match symbol {
            Symbol::Nonterminal(id) => {
                let all = &table.nonterminal(id).productions;
                let production = match choices.next() {
                    Some(choice) => ProductionId(all.start + u16::from(choice) % all.len() as u16),
                    None => smallest[id.index()].unwrap().1,
                };
                pending.extend(table.production(production).right.iter().rev());
            }
            Symbol::Terminal(id) => {
                let choice = choices.next().unwrap_or_default();
                text.extend(match &table.terminal(id).spelling {
                    Spelling::Fixed(text) | Spelling::CaseBlind(text) => text,
                    &Spelling::Open(class) => pick(tokens_of(class), choice).as_bytes(),
                });
                text.extend(
                    pick(&[" ", " ", " ", " ", " ", "", "\n", "\n  "], choice >> 5).bytes(),
                );
            }
        }
    }
    text
}

fn tokens_of(class: Class) -> &'static [&'static str] {
    match class {
        Class::Name => &["a", "item", "ItemCount", "item_count", "MAX"],
        Class::Number => &["1", "2", "0", "3.25", "0x1f", "18446744073709551616"],
        Class::String => &[
            "\"a\"",
            "'b'",
            "\"2024-02-29T23:59:60Z\"",
            "\"\"",
            "\"é\\n\"",
        ],
        Class::Prose => &["some words", "More words.", "10.0.0.1", "2024-12-31"],
    }
}
