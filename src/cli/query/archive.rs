//! `synz query --path`: counting nodes in all the files of an archive.

use std::path::{Path, PathBuf};

use clap::Args;
use num_bigint::BigUint;

use super::pieces::Pieces;
use super::stored::{self, Guess};
use super::{Common, labels};
use crate::backend::lambda::{Constant, Outline};
use crate::cli::failure::{Failure, Outcome, name_of, say};
use crate::cli::files::{archive_failure, read_prior};
use crate::cli::input;
use crate::cli::language::GrammarArgs;
use crate::format::{self, Depth, Options, Version, Visit, carried};
use crate::grammar::Grammar;
use crate::lambda::query::{Allowance, LabelPath, QueryError, Subject};
use crate::syntax::{Catalogue, Language, Tree, encoding};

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
        let given = (options.grammar.clone()).or_else(|| options.prior.as_ref()?.grammar());
        let archive = input::read(file)?;
        let pass = |depth| -> Outcome<Tally> {
            let given = given.as_ref().map(format::Grammar::language);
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
        if tally.lacks_grammar {
            return Err(Failure::at(file, LACKS_GRAMMAR));
        }
        let misreading = labels::misreading(path, tally.has_tree && tally.has_only_names);
        if let Some(message) = misreading.filter(|_| total == BigUint::ZERO) {
            return Err(Failure::Usage(message));
        }

        let name = name_of(file);
        if !tally.has_tree {
            say(format_args!(
                "{name}: warning: it has no nodes at all, since its content was coded as plain \
                 text or binary data; compressing with --grammar gives it a tree"
            ));
        }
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
    /// Whether a stored block could not be counted.
    lacks_grammar: bool,
    has_tree: bool,
    /// As [`labels::has_names`], of every tree.
    has_only_names: bool,
    /// Whether the latest text of the frame, if there was one, has a tree.
    latest_has_tree: Option<bool>,
}

const LACKS_GRAMMAR: &str = "a block is stored without its tree or its rules' names, so the query \
    needs --grammar with the grammar that it was compressed with (`text` if it is plain text)";

const IS_CUT: &str = "a file is longer than a block; see --block-size of `synz compress`";

/// Plain text has no structure worth a path, and stands in for any text that could not be parsed.
pub fn is_plain(grammar: &Grammar) -> bool {
    let catalogues = [Catalogue::Format1, Catalogue::Current];
    catalogues.iter().any(|it| it.plain().grammar() == grammar)
}

/// The table that an archive `has` of a grammar lacks the names of its terminals, in format 1 its
/// columns, and in format 2 all that the block does not use.
fn is_same(table: &Grammar, has: &Grammar) -> bool {
    let is_builtin = || Catalogue::Current.with_table(has.fingerprint()).is_some();
    table == has
        || table.without_columns().fingerprint() == has.without_columns().fingerprint()
        || carried::may_be_part_of(has, table) && !is_builtin()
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
            lacks_grammar: false,
            has_tree: false,
            has_only_names: true,
            latest_has_tree: None,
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
                (texts.iter()).for_each(|text| self.note(grammars[text.language]));
                for text in texts
                    .iter()
                    .filter(|text| !is_plain(grammars[text.language]))
                {
                    if text.continues {
                        self.obstacle = Some(IS_CUT);
                    } else if grammars[text.language].has_header {
                        self.obstacle = Some("a table's header is in its text");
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
                self.begin_piece(grammar, continues);
                let languages = self.given.into_iter().chain(builtin);
                let mut parsers = languages.filter(|language| is_same(language.grammar(), grammar));
                let language = parsers.next().filter(|_| !is_plain(grammar));
                if carried::lacks_names(grammar) {
                    return self.see_unparsed(language, text);
                }
                self.is_approximate |= continues && language.is_none() && !is_plain(grammar);
                self.see_piece(language, grammar, text, tree);
            }
            Visit::Unparsed {
                grammar,
                builtin,
                bytes,
                continues,
            } => {
                self.begin_piece(grammar, continues);
                let mut languages = self.given.into_iter().chain(builtin);
                match is_plain(grammar) {
                    true => self.note(grammar),
                    false => self.see_unparsed(
                        languages.find(|language| is_same(language.grammar(), grammar)),
                        &encoding::undo(bytes).0,
                    ),
                }
            }
            Visit::Stored {
                bytes,
                starts_frame,
                version,
            } => {
                self.latest_has_tree.take_if(|_| starts_frame);
                self.see_stored(bytes, starts_frame, version);
            }
        }
    }

    fn note(&mut self, grammar: &Grammar) {
        let has_tree = !is_plain(grammar);
        self.latest_has_tree = Some(has_tree);
        self.has_tree |= has_tree;
        self.has_only_names &= !has_tree || labels::has_names(grammar);
    }

    /// A stored block is parsed here: as the rest of the latest file, or else as a new one.
    fn see_stored(&mut self, bytes: &[u8], starts_frame: bool, version: Version) {
        let text = encoding::undo(bytes).0;
        if starts_frame && format::is_tar(bytes) {
            return self.see_stored_tar(bytes);
        }
        let language = match (self.latest_has_tree, &self.file) {
            _ if !starts_frame && (text.is_empty() || format::is_binary(&text)) => return,
            (Some(false), _) => return,
            (Some(true), None) => return self.obstacle = Some(IS_CUT),
            (Some(true), Some(file)) => file.language,
            (None, _) => {
                self.finish_file();
                let name = self.archive.file_stem().map(Path::new);
                let guess = match self.given {
                    Some(given) => Guess::Language(given),
                    None => stored::guess(bytes, version, name, self.path),
                };
                match guess {
                    Guess::Binary => return,
                    Guess::Language(language) => Some(language),
                    Guess::Unknown => None,
                }
            }
        };
        self.see_unparsed(language, &text);
    }

    /// Headers shrink so much that only a grammar's table can have made a tar too long.
    fn see_stored_tar(&mut self, bytes: &[u8]) {
        for member in stored::members(bytes) {
            self.finish_file();
            let text = encoding::undo(member).0;
            if !text.is_empty() && !format::is_binary(&text) {
                self.see_unparsed(self.given, &text);
            }
        }
    }

    fn see_unparsed(&mut self, language: Option<&'a Language>, text: &[u8]) {
        let Some(language) = language else {
            return self.lacks_grammar = true;
        };
        let (grammar, tree) = (language.grammar(), language.parse(text).tree);
        self.see_piece(
            Some(language).filter(|_| !is_plain(grammar)),
            grammar,
            text,
            &tree,
        );
    }

    fn see_outline(&mut self, grammar: &Grammar, outline: &Outline) {
        let is_wanted = self.obstacle.is_none() && self.total.is_ok() && !is_plain(grammar);
        let Some(term) = outline.term.as_ref().filter(|_| is_wanted) else {
            return;
        };
        if labels::may_be_encoded(self.path, outline) {
            return self.obstacle = Some("its labels may be in another encoding");
        }
        let meaning = |constant| match outline.constants.get(constant as usize)? {
            Constant::Node { production, labels } => Some((*production, &labels[..])),
            Constant::More | Constant::Done => None,
        };
        self.add(Subject::new(term, self.allowance).count_path(self.path, grammar, meaning));
    }

    /// Starts a piece of text, which either `continues` the last file or begins the next.
    fn begin_piece(&mut self, grammar: &Grammar, continues: bool) {
        self.has_decoded = true;
        if !continues {
            self.finish_file();
        } else if self.file.is_none() && !is_plain(grammar) {
            self.obstacle = Some(IS_CUT);
        }
    }

    fn see_piece(
        &mut self,
        language: Option<&'a Language>,
        grammar: &Grammar,
        text: &[u8],
        tree: &Tree,
    ) {
        self.note(grammar);
        let start = || Pieces::new(labels::for_file(self.path, text), self.allowance);
        let file = self.file.get_or_insert_with(start);
        let count = match is_plain(grammar) {
            true => 0,
            false => file.path.count_in_tree(grammar, text, tree),
        };
        if let Err(error) = file.push(language, text, count) {
            (self.total, self.file) = (Err(error), Some(start()));
        }
    }

    fn finish_file(&mut self) {
        if let Some(file) = self.file.take() {
            self.add(Ok(file.count()));
        }
    }
}
