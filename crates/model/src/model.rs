//! The interface between the archive format and a model of trees and texts.

use synz_coder::{Coder, Corrupt};
use synz_grammar::{Grammar, Tree};

use crate::{Chooser, PpmSettings};

/// The model of one format version. A *recipe* is one of its configurations, which trade speed for
/// size; a block names its recipe by number.
pub trait Model {
    /// What the model knows of a language before it has seen any text.
    type Prior;

    /// The recipes are numbered from 0 up to this, which is excluded.
    const RECIPES: u8;

    /// The recipe for a level from 1 to 9.
    fn recipe_of_level(level: u8) -> u8;

    /// About the most bytes that coding `total_len` bytes of text takes, without the trees.
    fn memory(recipe: u8, total_len: usize) -> usize;

    /// Is called once for each block that has text.
    fn start<'a>(
        settings: BlockSettings,
        languages: &[BlockLanguage<'a, Self::Prior>],
    ) -> Box<dyn TextCoder + 'a>;
}

/// What a model is told of a block. But for `walk_memory`, a decoder is told the same as the encoder.
#[derive(Debug, Clone, Copy)]
pub struct BlockSettings {
    /// Below [`Model::RECIPES`].
    pub recipe: u8,
    pub tree_model: TreeModel,
    /// The sum of the lengths of the block's texts. It sizes the tables.
    pub total_len: usize,
    /// Decoding fails with [`TOO_DEEP`](crate::TOO_DEEP) where the walk's stacks would take more
    /// bytes than this.
    pub walk_memory: usize,
}

/// The back ends that price each choice during the walk.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TreeModel {
    Lpn,
    Ppm(PpmSettings),
    Mix,
}

pub struct BlockLanguage<'a, Prior> {
    pub grammar: &'a Grammar,
    pub prior: Option<&'a Prior>,
}

/// Whether a decoder builds the tree of a text, which takes memory.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    Text,
    TextAndTree,
}

/// The adaptive state of one block. Its texts pass through in order, and each learns from those
/// before.
///
/// `language` is an index into the block's languages. A `chooser` takes the place of the block's
/// [`TreeModel`] for that one text.
pub trait TextCoder {
    /// `text` is not empty. `tree` is a parse of it, and [`fits`](crate::fits).
    fn encode(
        &mut self,
        coder: &mut Coder,
        language: usize,
        text: &[u8],
        tree: &Tree,
        chooser: Option<&mut dyn Chooser>,
    );

    /// A text of `len` bytes. The tree is empty unless it is wanted.
    fn decode(
        &mut self,
        coder: &mut Coder,
        language: usize,
        len: usize,
        wanted: Wanted,
        chooser: Option<&mut dyn Chooser>,
    ) -> Result<(Vec<u8>, Tree), Corrupt>;
}
