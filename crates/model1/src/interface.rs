//! Model 1 as the archive format sees it.

use synz_coder::{Coder, Corrupt};
use synz_grammar::Tree;
use synz_model::{BlockLanguage, BlockSettings, Chooser, Model, TextCoder, Wanted};

use crate::session::{LanguageId, Session};
use crate::text::{Prior, Recipe};

pub struct Model1;

impl Model for Model1 {
    type Prior = Prior;

    const RECIPES: u8 = Recipe::ALL.len() as u8;

    fn recipe_of_level(level: u8) -> u8 {
        Recipe::of_level(level).number()
    }

    fn memory(recipe: u8, total_len: usize) -> usize {
        numbered(recipe).memory(total_len)
    }

    fn start<'a>(
        settings: BlockSettings,
        languages: &[BlockLanguage<'a, Prior>],
    ) -> Box<dyn TextCoder + 'a> {
        let recipe = numbered(settings.recipe);
        let mut session = Session::new(recipe, settings.tree_model, settings.total_len);
        session.limit_memory(settings.walk_memory);
        let ids = (languages.iter())
            .map(|language| session.add_language(language.grammar, language.prior))
            .collect();
        Box::new(Block { session, ids })
    }
}

fn numbered(recipe: u8) -> Recipe {
    Recipe::from_number(recipe).expect("the format checks a recipe's number")
}

struct Block<'a> {
    session: Session<'a>,
    ids: Vec<LanguageId>,
}

impl TextCoder for Block<'_> {
    fn encode(
        &mut self,
        coder: &mut Coder,
        language: usize,
        text: &[u8],
        tree: &Tree,
        chooser: Option<&mut dyn Chooser>,
    ) {
        let id = self.ids[language];
        match chooser {
            Some(chooser) => self.session.encode_with(coder, id, text, tree, chooser),
            None => self.session.encode(coder, id, text, tree),
        }
    }

    fn decode(
        &mut self,
        coder: &mut Coder,
        language: usize,
        len: usize,
        wanted: Wanted,
        chooser: Option<&mut dyn Chooser>,
    ) -> Result<(Vec<u8>, Tree), Corrupt> {
        let id = self.ids[language];
        match (wanted, chooser) {
            (Wanted::Text, chooser) => {
                let text = self.session.decode_text(coder, id, len, chooser)?;
                Ok((text, Tree::default()))
            }
            (Wanted::TextAndTree, Some(chooser)) => {
                self.session.decode_with(coder, id, len, chooser)
            }
            (Wanted::TextAndTree, None) => self.session.decode(coder, id, len),
        }
    }
}
