//! The LR driver, for generated tables and those made at run time alike.
//!
//! Where a token does not fit, the driver first looks for a reading that the grammar's directives
//! allow ([`reread`]). Only if there is none is it an error, which [`repair`] mends. Both search by
//! trial, which the [`stack`] makes cheap.

mod branches;
mod relex;
mod repair;
mod reread;
mod route;
mod run;
mod stack;

use std::sync::OnceLock;

use super::Parse;
use super::compiled::{Reduction, Start, Tables};
use super::lexer::Scanner;
use crate::grammar::{Lexing, Outcome, Readings, TerminalId};
use route::Routes;
use run::Run;

pub struct Parser {
    tables: Tables,
    reductions: Vec<Reduction>,
    /// Each reduction's nonterminal and length, close together for the inner loop.
    shapes: Vec<(u16, u16)>,
    starts: Vec<Start>,
    readings: Readings,
    /// By terminal: what a directive lets its tokens be read as.
    soft: Vec<Option<TerminalId>>,
    /// By terminal: for a keyword, the terminal of names. Reading it so is a repair.
    names: Vec<Option<TerminalId>>,
    /// By terminal: whether it is a marker of any kind, and so has no place in a tree.
    traceless: Vec<bool>,
    /// Made at the first error.
    routes: OnceLock<Routes>,
}

impl Parser {
    pub fn new(
        tables: Tables,
        reductions: Vec<Reduction>,
        starts: Vec<Start>,
        readings: Readings,
        lexing: &Lexing,
    ) -> Self {
        let mut soft = vec![None; usize::from(tables.terminals)];
        let mut names = soft.clone();
        for &(terminal, target) in &readings.soft {
            soft[terminal.index()] = Some(target);
        }
        for keyword in &lexing.keywords {
            if let Outcome::Token(terminal) = lexing.rules[usize::from(keyword.rule)].outcome {
                names[terminal.index()] = lexing.word;
            }
        }
        let mut traceless = vec![false; soft.len()];
        let lines = lexing.indentation.iter().flat_map(|it| {
            let levels = it
                .levels
                .iter()
                .flat_map(|(indent, dedent)| [indent, dedent]);
            levels.chain([&it.newline])
        });
        let tags = (lexing.tags.iter()).flat_map(|it| [&it.unclosed, &it.stray]);
        let supplied = readings.implied.iter().chain(&readings.guesses);
        for marker in lines.chain(tags).chain(supplied) {
            traceless[marker.index()] = true;
        }
        let shape = |reduction: &Reduction| (reduction.left, reduction.right.len() as u16);
        Self {
            tables,
            shapes: reductions.iter().map(shape).collect(),
            reductions,
            starts,
            readings,
            soft,
            names,
            traceless,
            routes: OnceLock::new(),
        }
    }

    /// Of several `pub` symbols, takes the first that needs the least recovery. `scan` starts
    /// on the text.
    pub fn parse<'a>(&'a self, scan: impl Fn() -> Scanner<'a>) -> Parse {
        let faults = |parse: &Parse| (parse.recovered_tokens, parse.errors.len());
        let mut best = Run::new(self, self.starts[0], scan()).finish();
        for &start in &self.starts[1..] {
            if best.errors.is_empty() {
                break;
            }
            let parse = Run::new(self, start, scan()).finish();
            best = std::cmp::min_by_key(best, parse, faults);
        }
        best
    }

    fn routes(&self) -> &Routes {
        self.routes.get_or_init(|| Routes::new(self))
    }

    /// Whether the parser supplies it. The markers of indentation and tags come from the lexer.
    fn is_marker(&self, terminal: TerminalId) -> bool {
        self.readings.implied.contains(&terminal) || self.readings.guesses.contains(&terminal)
    }
}
