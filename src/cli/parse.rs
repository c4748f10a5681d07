//! `synz parse`: how a file is read, and where it needed recovery.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::json;

use super::failure::{Failure, Outcome, for_each, name_of, printable, say};
use super::input;
use super::language::GrammarArgs;
use crate::grammar::{Grammar, Shape, Spelling, Symbol};
use crate::syntax::{self, Language, Token, Tree, encoding};

/// The most errors of one file that are shown as messages.
const SHOWN: usize = 20;
/// Deeper nodes show their depth as a number, so that the output stays linear.
const DEEPEST_INDENT: usize = 60;

#[derive(Args)]
#[command(after_help = "\
The exit status is 1 if any file needed recovery. Such a file still compresses, and comes back.

Examples:
  synz parse *.pas                  count tokens and show syntax errors
  synz parse --tree page.xml        show how the file is read
  synz parse --json --grammar my.lalrpop a.my b.my")]
pub struct Parse {
    #[command(flatten)]
    grammar: GrammarArgs,

    /// Print one line of JSON for each file
    #[arg(long)]
    json: bool,

    /// Print the parse tree
    #[arg(long, conflicts_with = "json")]
    tree: bool,

    /// The files to parse; - or none is standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
}

/// An error, with its line and its column in characters, both from 1.
struct LocatedError {
    line: usize,
    column: usize,
    message: String,
}

pub fn run(arguments: &Parse) -> Outcome {
    let chosen = arguments.grammar.resolve()?;
    let chosen = chosen.as_ref().map(|grammar| grammar.language());
    for_each(input::or_standard(&arguments.files), |path| {
        let bytes = input::read(&path)?;
        let (text, _) = encoding::undo(&bytes);
        let language = chosen.unwrap_or_else(|| syntax::detect(input::file_name(&path), &text));
        report(arguments, &path, language, &text)
    })
}

fn report(arguments: &Parse, path: &Path, language: &Language, text: &[u8]) -> Outcome {
    let parse = language.parse(text);
    let errors = place(&parse.errors, language.grammar(), text);
    let advice = language.advise(text, &parse);
    let mut out = BufWriter::new(io::stdout().lock());
    if arguments.json {
        writeln!(out, "{}", as_json(path, language, &parse, &errors, &advice))?;
    } else if arguments.tree {
        if arguments.files.len() > 1 {
            writeln!(out, "{}:", name_of(path))?;
        }
        let grammar = language.grammar();
        TreePrinter {
            grammar,
            text,
            out: &mut out,
        }
        .write(&parse.tree)?;
    } else {
        let (name, grammar) = (name_of(path), printable(language.name()));
        let (tokens, recovered) = (parse.tokens, parse.recovered_tokens);
        writeln!(
            out,
            "{name}: {grammar}, {tokens} tokens, {recovered} recovered"
        )?;
    }
    out.flush()?;

    if !arguments.json {
        for LocatedError {
            line,
            column,
            message,
        } in errors.iter().take(SHOWN)
        {
            say(format_args!("{}:{line}:{column}: {message}", name_of(path)));
        }
        if errors.len() > SHOWN {
            say(format_args!("{}: --json lists more errors", name_of(path)));
        }
        for line in &advice {
            say(format_args!("{}: {line}", name_of(path)));
        }
    }
    errors.is_empty().then_some(()).ok_or(Failure::Reported)
}

/// The line that `--json` prints.
pub fn json_line(path: &Path, language: &Language, text: &[u8]) -> String {
    let parse = language.parse(text);
    let errors = place(&parse.errors, language.grammar(), text);
    as_json(
        path,
        language,
        &parse,
        &errors,
        &language.advise(text, &parse),
    )
}

fn as_json(
    path: &Path,
    language: &Language,
    parse: &syntax::Parse,
    errors: &[LocatedError],
    advice: &[String],
) -> String {
    let errors = errors
        .iter()
        .map(|error| json!({"line": error.line, "column": error.column, "message": error.message}));
    let mut line = json!({
        "file": path.to_string_lossy(),
        "grammar": language.name(),
        "tokens": parse.tokens,
        "recovered_tokens": parse.recovered_tokens,
        "inactive_tokens": parse.inactive_tokens,
        "errors": errors.collect::<Vec<_>>(),
    });
    if !advice.is_empty() {
        line["advice"] = json!(advice);
    }
    line.to_string()
}

/// Reads the text once, since the errors are in its order.
fn place(errors: &[syntax::SyntaxError], grammar: &Grammar, text: &[u8]) -> Vec<LocatedError> {
    let (mut at, mut line, mut column) = (0, 1, 1);
    let placed = errors.iter().map(|error| {
        let offset = error.offset(text).max(at);
        for chunk in text[at..offset].utf8_chunks() {
            for letter in chunk.valid().chars() {
                (line, column) = if letter == '\n' {
                    (line + 1, 1)
                } else {
                    (line, column + 1)
                };
            }
            column += chunk.invalid().len();
        }
        at = offset;
        let message = error.message(grammar, text);
        LocatedError {
            line,
            column,
            message,
        }
    });
    placed.collect()
}

/// Writes a tree with a line for each token and each node that the grammar's author named.
struct TreePrinter<'a, W> {
    grammar: &'a Grammar,
    text: &'a [u8],
    out: W,
}

impl<W: Write> TreePrinter<'_, W> {
    fn write(mut self, tree: &Tree) -> io::Result<()> {
        let (mut productions, mut tokens) = (tree.productions.iter(), tree.tokens.iter());
        let mut extras = tree.extras.iter().peekable();
        let mut pending = vec![(Symbol::Nonterminal(self.grammar.start), 0)];
        while let Some((symbol, mut depth)) = pending.pop() {
            match symbol {
                Symbol::Terminal(_) => {
                    let token = *tokens.next().expect("a tree has a token for each terminal");
                    while let Some(&extra) = extras.next_if(|extra| extra.start < token.start) {
                        self.token(depth, "(extra) ", extra)?;
                    }
                    self.token(
                        depth,
                        if token.is_missing() { "(missing) " } else { "" },
                        token,
                    )?;
                }
                Symbol::Nonterminal(id) => {
                    let nonterminal = self.grammar.nonterminal(id);
                    if nonterminal.shape == Shape::Rule {
                        self.line(depth, &printable(&nonterminal.name))?;
                        depth += 1;
                    }
                    let production = *productions.next().expect("a tree is a whole derivation");
                    let right = self.grammar.production(production).right.iter();
                    pending.extend(right.rev().map(|&symbol| (symbol, depth)));
                }
            }
        }
        extras.try_for_each(|&extra| self.token(1, "(extra) ", extra))
    }

    fn token(&mut self, depth: usize, note: &str, token: Token) -> io::Result<()> {
        let terminal = self.grammar.terminal(token.terminal);
        let (name, text) = (
            printable(&terminal.name),
            printable(&self.text[token.range()]),
        );
        match terminal.spelling {
            _ if token.is_missing() => self.line(depth, &format!("{note}{name}")),
            Spelling::Open(_) => self.line(depth, &format!("{note}{name} `{text}`")),
            _ => self.line(depth, &format!("{note}`{text}`")),
        }
    }

    fn line(&mut self, depth: usize, line: &str) -> io::Result<()> {
        write!(self.out, "{:1$}", "", 2 * depth.min(DEEPEST_INDENT))?;
        if depth > DEEPEST_INDENT {
            write!(self.out, "[{depth}] ")?;
        }
        writeln!(self.out, "{line}")
    }
}
