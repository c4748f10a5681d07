//! `synz query --path`: counting nodes in all the files of an archive.

use std::path::{Path, PathBuf};

use clap::Args;
use num_bigint::BigUint;

use super::Common;
use super::pieces::Pieces;
use crate::backend::lambda::{Constant, Outline};
use crate::cli::failure::{Outcome, name_of, say};
use crate::cli::files::{archive_failure, read_prior};
use crate::cli::input;
use crate::cli::language::GrammarArgs;
use crate::format::{self, Depth, Options, Visit};
use crate::grammar::Grammar;
use crate::lambda::query::{Allowance, LabelPath, QueryError, Subject};
use crate::syntax::{Catalogue, Language, encoding};

/// What it takes to open an archive.
#[derive(Args)]
#[command(next_help_heading = "For --path")]
pub struct ArchiveArgs {
    /// Say whether any text had to be decoded
    #[arg(short, long)]
    verbose: bool,

    #[command(flatten)]
    grammar: GrammarArgs,

    /// The model from `synz train` with which the archive was made
    #[arg(long, value_name = "FILE")]
    prior: Option<PathBuf>,
}

impl ArchiveArgs {
    pub fn is_given(&self) -> bool {
        self.grammar.path().is_some() || self.prior.is_some()
    }

    pub fn count(&self, path: &LabelPath, common: &Common) -> Outcome<BigUint> {
        let file = &common.term.path;
        let mut options = Options::new();
        options.grammar = self.grammar.resolve()?;
        if let Some(prior) = &self.prior {
            options = options.prior(read_prior(prior)?);
        }
        if let Some(limit) = common.memory_limit {
            options = options.memory_limit(limit);
        }
        let archive = input::read(file)?;
        let pass = |depth| -> Outcome<Tally> {
            let given = options.grammar.as_ref().map(format::Grammar::language);
            let mut tally = Tally::new(path, file, given, common.allowance());
            let visited = format::visit(&archive[..], &options, depth, |visit| tally.see(visit));
            visited.map_err(|error| archive_failure(file, &error))?;
            Ok(tally)
        };
        let mut tally = pass(Depth::Outlines)?;
        let obstacle = tally.obstacle;
        if obstacle.is_some() {
            tally = pass(Depth::Texts)?;
        }
        tally.finish_file();
        let total = tally.total.map_err(|error| common.failure(error))?;

        let name = name_of(file);
        if tally.is_approximate {
            say(format_args!(
                "{name}: warning: paths that cross a block's end may be missed in a file that \
                 is longer than a block; to follow them, give its grammar with --grammar"
            ));
        }
        match (self.verbose, obstacle, tally.has_decoded) {
            (false, ..) => {}
            (true, Some(obstacle), _) => {
                say(format_args!("{name}: decoded the text, as {obstacle}"))
            }
            (true, None, true) => say(format_args!(
                "{name}: decoded the text; an archive from --backend lambda is queried without that"
            )),
            (true, None, false) => say(format_args!("{name}: read the trees alone")),
        }
        Ok(total)
    }
}

/// One pass over an archive.
struct Tally<'a> {
    path: &'a LabelPath,
    archive: &'a Path,
    /// From `--grammar`.
    given: Option<&'a Language>,
    allowance: Allowance,
    total: Result<BigUint, QueryError>,
    /// The latest file that was decoded, which the next block may continue.
    file: Option<Pieces<'a>>,
    /// Why the terms alone do not give the answer.
    obstacle: Option<&'static str>,
    has_decoded: bool,
    is_approximate: bool,
}

const IS_CUT: &str = "a file is longer than a block; see --block-size of `synz compress`";

/// Plain text has no structure worth a path, and stands in for any text that could not be parsed.
fn is_plain(grammar: &Grammar) -> bool {
    let catalogues = [Catalogue::Format1, Catalogue::Current];
    catalogues.iter().any(|it| it.plain().grammar() == grammar)
}

impl<'a> Tally<'a> {
    fn new(
        path: &'a LabelPath,
        archive: &'a Path,
        given: Option<&'a Language>,
        allowance: Allowance,
    ) -> Self {
        Tally {
            path,
            archive,
            given,
            allowance,
            total: Ok(BigUint::ZERO),
            file: None,
            obstacle: None,
            has_decoded: false,
            is_approximate: false,
        }
    }

    fn add(&mut self, count: Result<impl Into<BigUint>, QueryError>) {
        if let Ok(total) = &self.total {
            self.total = count.map(|count| total + count.into());
        }
    }

    fn see(&mut self, visit: Visit) {
        match visit {
            Visit::Outlines {
                grammars,
                outlines,
                texts,
            } => {
                self.finish_file();
                for text in texts
                    .iter()
                    .filter(|text| !is_plain(grammars[text.language]))
                {
                    if text.continues {
                        self.obstacle = Some(IS_CUT);
                    } else if outlines[text.language].term.is_none() {
                        self.obstacle = Some("the trees of λ-terms are coded with their text");
                    }
                }
                for (grammar, outline) in grammars.iter().zip(&outlines) {
                    self.see_outline(grammar, outline);
                }
            }
            Visit::Text {
                grammar,
                builtin,
                text,
                tree,
                continues,
            } => {
                self.has_decoded = true;
                if !continues {
                    self.finish_file();
                } else if self.file.is_none() && !is_plain(grammar) {
                    self.obstacle = Some(IS_CUT);
                }
                let languages = self.given.into_iter().chain(builtin);
                let mut parsers = languages.filter(|language| language.grammar() == grammar);
                let (language, count) = match is_plain(grammar) {
                    true => (None, 0),
                    false => (parsers.next(), self.path.count_in_tree(grammar, text, tree)),
                };
                self.is_approximate |= continues && language.is_none() && !is_plain(grammar);
                self.see_piece(language, text, count);
            }
            // The block does not say what its grammar was, so that is guessed as it was then.
            Visit::Stored(bytes) => {
                self.finish_file();
                let (text, name) = (encoding::undo(bytes).0, self.archive.file_stem());
                let language = (self.given)
                    .unwrap_or_else(|| Catalogue::Format1.detect(name.map(Path::new), &text));
                if !is_plain(language.grammar()) {
                    let tree = language.parse(&text).tree;
                    let count = self.path.count_in_tree(language.grammar(), &text, &tree);
                    self.see_piece(Some(language), &text, count);
                }
            }
        }
    }

    fn see_outline(&mut self, grammar: &Grammar, outline: &Outline) {
        let is_wanted = self.obstacle.is_none() && self.total.is_ok() && !is_plain(grammar);
        let Some(term) = outline.term.as_ref().filter(|_| is_wanted) else {
            return;
        };
        let meaning = |constant| match outline.constants.get(constant as usize)? {
            Constant::Node { production, labels } => Some((*production, &labels[..])),
            Constant::More | Constant::Done => None,
        };
        self.add(Subject::new(term, self.allowance).count_path(self.path, grammar, meaning));
    }

    fn see_piece(&mut self, language: Option<&'a Language>, text: &[u8], count: u64) {
        let file = self
            .file
            .get_or_insert_with(|| Pieces::new(self.path, self.allowance));
        if let Err(error) = file.push(language, text, count) {
            (self.total, self.file) = (Err(error), Some(Pieces::new(self.path, self.allowance)));
        }
    }

    fn finish_file(&mut self) {
        if let Some(file) = self.file.take() {
            self.add(Ok(file.count()));
        }
    }
}
