//! The costliest rules, kinds of token and tokens under one back end, for a grammar's author.

use indexmap::IndexMap;

use super::html_table;
use crate::cli::compare::table::{Table, grouped};
use crate::cli::failure::printable;
use crate::format::{Grammar, MeteredText};
use crate::syntax::Token;

const ROWS: usize = 15;
/// Tokens are told apart, and shown, by this many bytes.
const LONGEST_TOKEN: usize = 48;
/// Tokens that first occur after so many others are not ranked.
const MOST_TOKENS: usize = 1 << 18;

#[derive(Default, Clone, Copy)]
struct Cost {
    uses: u64,
    bits: f64,
}

impl Cost {
    fn add(&mut self, uses: u64, bits: f64) {
        self.uses += uses;
        self.bits += bits;
    }
}

struct Costs {
    grammar: Grammar,
    nonterminals: Vec<Cost>,
    terminals: Vec<Cost>,
}

#[derive(Default)]
pub struct Ranking {
    grammars: Vec<Costs>,
    tokens: IndexMap<Vec<u8>, Cost>,
}

impl Ranking {
    pub fn add(&mut self, text: &MeteredText) {
        let Some(report) = &text.costs else { return };
        let known = self
            .grammars
            .iter()
            .position(|it| it.grammar.is(&text.grammar));
        let index = known.unwrap_or_else(|| {
            let table = text.grammar.language().grammar();
            self.grammars.push(Costs {
                grammar: text.grammar.clone(),
                nonterminals: vec![Cost::default(); table.nonterminals.len()],
                terminals: vec![Cost::default(); table.terminals.len()],
            });
            self.grammars.len() - 1
        });
        let costs = &mut self.grammars[index];
        for (cost, &(uses, bits)) in costs.nonterminals.iter_mut().zip(&report.nonterminals) {
            cost.add(uses, bits);
        }
        let all = text.tree.tokens.iter().chain(&text.tree.extras).copied();
        let mut tokens: Vec<(Token, f64)> = all
            .filter(|it| !it.is_missing())
            .map(|it| (it, 0.0))
            .collect();
        tokens.sort_by_key(|(token, _)| token.start);
        for (span, bits) in &report.spans {
            let index = tokens.partition_point(|(token, _)| token.end <= span.start);
            if let Some((_, sum)) = tokens
                .get_mut(index)
                .filter(|(it, _)| it.start <= span.start)
            {
                *sum += f64::from(*bits);
            }
        }
        for (token, bits) in tokens {
            costs.terminals[token.terminal.index()].add(1, bits);
            let spelling = &text.text[token.range()];
            // One byte more is kept, as a sign that there is more.
            let spelling = &spelling[..spelling.len().min(LONGEST_TOKEN + 1)];
            if let Some(cost) = self.tokens.get_mut(spelling) {
                cost.add(1, bits);
            } else if self.tokens.len() < MOST_TOKENS {
                self.tokens
                    .insert(spelling.to_vec(), Cost { uses: 1, bits });
            }
        }
    }

    pub fn html(&self) -> String {
        let (mut rules, mut kinds) = (Vec::new(), Vec::new());
        for costs in &self.grammars {
            let language = costs.grammar.language();
            let shown = |name: &str| match self.grammars.len() {
                1 => printable(name),
                _ => printable(format!("{}: {name}", language.name())),
            };
            let table = language.grammar();
            let nonterminals = table.nonterminals.iter().map(|it| shown(&it.name));
            rules.extend(nonterminals.zip(&costs.nonterminals));
            kinds.extend(
                table
                    .terminals
                    .iter()
                    .map(|it| shown(&it.name))
                    .zip(&costs.terminals),
            );
        }
        let tokens = self
            .tokens
            .iter()
            .map(|(text, cost)| (abridged(text), cost));
        [
            ranked(["rule", "choices"], rules),
            ranked(["kind of token", "uses"], kinds),
            ranked(["token", "uses"], tokens.collect()),
        ]
        .concat()
    }
}

fn abridged(text: &[u8]) -> String {
    if text.len() <= LONGEST_TOKEN {
        return printable(text);
    }
    let starts_letter = |&end: &usize| !super::source::continues_letter(text[end]);
    let end = (LONGEST_TOKEN - 3..=LONGEST_TOKEN).rfind(starts_letter);
    printable(&text[..end.unwrap_or(LONGEST_TOKEN)]) + "…"
}

/// A table of the costliest, or nothing if none cost a bit.
fn ranked(headings: [&str; 2], mut rows: Vec<(String, &Cost)>) -> String {
    rows.retain(|(_, cost)| cost.bits >= 1.0);
    if rows.is_empty() {
        return String::new();
    }
    rows.sort_by(|(_, first), (_, second)| second.bits.total_cmp(&first.bits));
    let mut table = Table::new(headings.into_iter().chain(["bytes", "bits each"]));
    table.0.extend(
        rows.into_iter()
            .take(ROWS)
            .map(|(name, &Cost { uses, bits })| {
                let (bytes, each) = (bits / 8.0, bits / uses as f64);
                vec![
                    name,
                    grouped(uses),
                    format!("{bytes:.1}"),
                    format!("{each:.2}"),
                ]
            }),
    );
    html_table(&table)
}
