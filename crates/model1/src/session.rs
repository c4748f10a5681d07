//! The adaptive state of one block. Any number of texts, in any languages, pass through it in
//! turn, and each learns from those before.

use synz_coder::{Coder, Corrupt};
use synz_grammar::Tree;
use synz_grammar::{Grammar, ProductionId};
use synz_model::{Chooser, Lpn, Ppm, TreeModel};

use super::mix::TreeFacts;
use super::walk::Walk;
use crate::text::{Dialect, Model, Page, Prior, Recipe};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct LanguageId(usize);

pub struct Session<'a> {
    recipe: Recipe,
    tree_model: TreeModel,
    pub(super) model: Model<'a>,
    tree_facts: TreeFacts,
    walk_memory: usize,
    is_large: bool,
    pub(super) languages: Vec<(Dialect<'a>, Option<Box<dyn Chooser>>)>,
}

impl<'a> Session<'a> {
    /// `total_len` sizes the tables, so the decoder must be given the same.
    pub fn new(recipe: Recipe, tree_model: TreeModel, total_len: usize) -> Session<'a> {
        let model = Model::new(recipe, total_len);
        Session {
            recipe,
            tree_model,
            model,
            tree_facts: TreeFacts::new(),
            walk_memory: usize::MAX,
            is_large: total_len >= 1 << 18,
            languages: Vec::new(),
        }
    }

    /// Makes decoding fail where a tree is so deep that walking it would take more than `bytes`.
    pub fn limit_memory(&mut self, bytes: usize) {
        self.walk_memory = bytes;
    }

    pub fn add_language(&mut self, grammar: &'a Grammar, prior: Option<&'a Prior>) -> LanguageId {
        let (mut knowledge, vocabulary) = Prior::start(prior, self.recipe);
        if self.is_large {
            knowledge.move_statistics();
        }
        self.add_dialect(Dialect::new(grammar, knowledge, vocabulary))
    }

    pub(super) fn add_dialect(&mut self, dialect: Dialect<'a>) -> LanguageId {
        let chooser: Option<Box<dyn Chooser>> = match self.tree_model {
            TreeModel::Lpn => Some(Box::new(Lpn::new(dialect.grammar))),
            TreeModel::Ppm(settings) => Some(Box::new(Ppm::new(dialect.grammar, settings))),
            TreeModel::Mix => None,
        };
        self.languages.push((dialect, chooser));
        LanguageId(self.languages.len() - 1)
    }

    /// `tree` is a parse of `text` in the language, and [`fits`](synz_model::fits).
    pub fn encode(&mut self, coder: &mut Coder, language: LanguageId, text: &[u8], tree: &Tree) {
        self.encode_by(coder, language, text, tree, None);
    }

    /// As [`Session::encode`], with the choices left to `chooser`.
    pub fn encode_with(
        &mut self,
        coder: &mut Coder,
        language: LanguageId,
        text: &[u8],
        tree: &Tree,
        chooser: &mut dyn Chooser,
    ) {
        self.encode_by(coder, language, text, tree, Some(chooser));
    }

    fn encode_by(
        &mut self,
        coder: &mut Coder,
        language: LanguageId,
        text: &[u8],
        tree: &Tree,
        chooser: Option<&mut dyn Chooser>,
    ) {
        let mut page = Page::reading(text, tree);
        let walked = self.walk(coder, language, &mut page, &tree.productions, chooser);
        if let Err(cause) = walked.and_then(|()| page.finish()) {
            unreachable!("the tree is no parse of its text: {cause}");
        }
    }

    /// A text of `len` bytes, with its tree.
    pub fn decode(
        &mut self,
        coder: &mut Coder,
        language: LanguageId,
        len: usize,
    ) -> Result<(Vec<u8>, Tree), Corrupt> {
        self.decode_into(coder, language, Page::writing(len, true), None)
    }

    /// As [`Session::decode`], with the choices left to `chooser`.
    pub fn decode_with(
        &mut self,
        coder: &mut Coder,
        language: LanguageId,
        len: usize,
        chooser: &mut dyn Chooser,
    ) -> Result<(Vec<u8>, Tree), Corrupt> {
        self.decode_into(coder, language, Page::writing(len, true), Some(chooser))
    }

    /// As [`Session::decode`] or [`Session::decode_with`], without the memory for the tree.
    pub fn decode_text(
        &mut self,
        coder: &mut Coder,
        language: LanguageId,
        len: usize,
        chooser: Option<&mut dyn Chooser>,
    ) -> Result<Vec<u8>, Corrupt> {
        Ok(self
            .decode_into(coder, language, Page::writing(len, false), chooser)?
            .0)
    }

    fn decode_into(
        &mut self,
        coder: &mut Coder,
        language: LanguageId,
        mut page: Page,
        chooser: Option<&mut dyn Chooser>,
    ) -> Result<(Vec<u8>, Tree), Corrupt> {
        self.walk(coder, language, &mut page, &[], chooser)?;
        page.finish()
    }

    fn walk<'t>(
        &mut self,
        coder: &mut Coder,
        language: LanguageId,
        page: &mut Page<'t>,
        productions: &'t [ProductionId],
        chooser: Option<&mut dyn Chooser>,
    ) -> Result<(), Corrupt> {
        let (dialect, own) = &mut self.languages[language.0];
        let chooser: Option<&mut dyn Chooser> = match (chooser, own) {
            (Some(chooser), _) => Some(chooser),
            (None, Some(own)) => Some(own.as_mut()),
            (None, None) => None,
        };
        let (model, tree_facts) = (&mut self.model, &mut self.tree_facts);
        model.exchange(dialect);
        let walked = Walk {
            model,
            tree_facts,
            dialect,
            chooser,
            coder,
            page,
            productions,
            memory: self.walk_memory,
        }
        .run();
        model.exchange(dialect);
        walked
    }
}
