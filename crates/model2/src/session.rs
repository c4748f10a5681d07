//! The adaptive state of one block. Any number of texts, in any languages, pass through it in
//! turn, and each learns from those before.

use synz_coder::{Coder, Corrupt};
use synz_grammar::Tree;
use synz_model::Chooser;

use crate::engine::{Engine, Statistics};
use crate::language::Language;
use crate::model::{Io, Model};
use crate::page::Page;
use crate::recipe::Recipe;
use crate::walk::{Choices, Walk};
use crate::weights::Weights;

pub struct Session<'p> {
    pub model: Model<'p>,
    choices: Choices,
    /// Decoding fails where a tree is so deep that walking it would take more bytes than this.
    pub memory: usize,
}

impl<'p> Session<'p> {
    /// `total` sizes the tables, so the decoder must be given the same.
    pub fn new(recipe: Recipe, total: usize, weights: Weights, shared: Statistics<'p>) -> Self {
        Session {
            model: Model::new(Engine::new(recipe, total, weights, shared), total),
            choices: Choices::new(),
            memory: usize::MAX,
        }
    }

    /// `tree` is a parse of `text` in the language, and within the walk's budget. Without a
    /// `chooser`, `mix` prices the choices.
    pub fn encode(
        &mut self,
        coder: &mut Coder,
        language: &Language<'p>,
        (text, tree): (&[u8], &Tree),
        chooser: Option<&mut dyn Chooser>,
    ) {
        if let Err(cause) = self.walk(coder, language, Page::reading(text, tree), chooser) {
            unreachable!("the tree is no parse of its text: {cause}");
        }
    }

    /// A text of `length` bytes, and its tree if that is wanted.
    pub fn decode(
        &mut self,
        coder: &mut Coder,
        language: &Language<'p>,
        (length, keeps_tree): (usize, bool),
        chooser: Option<&mut dyn Chooser>,
    ) -> Result<(Vec<u8>, Tree), Corrupt> {
        self.walk(coder, language, Page::writing(length, keeps_tree), chooser)
    }

    fn walk(
        &mut self,
        coder: &mut Coder,
        language: &Language<'p>,
        mut page: Page,
        chooser: Option<&mut dyn Chooser>,
    ) -> Result<(Vec<u8>, Tree), Corrupt> {
        let io = Io {
            coder,
            page: &mut page,
            language,
        };
        let chooser = chooser.map(|chooser| chooser as &mut dyn Chooser);
        Walk::new(&mut self.model, &mut self.choices, io, chooser, self.memory).run()?;
        page.finish()
    }
}
