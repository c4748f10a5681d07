//! Model 2 as the archive format sees it.

use synz_coder::{Coder, Corrupt};
use synz_grammar::Tree;
use synz_model::{
    BlockLanguage, BlockSettings, Chooser, Lpn, Model, Ppm, TextCoder, TreeModel, Wanted,
};

use crate::language::Language;
use crate::prior::{Prior, shared_statistics, shared_weights};
use crate::recipe::Recipe;
use crate::session::Session;

pub struct Model2;

impl Model for Model2 {
    type Prior = Prior;

    const RECIPES: u8 = Recipe::NUMBERED;

    fn recipe_of_level(level: u8) -> u8 {
        (match level {
            ..=3 => Recipe::Fast,
            4..=6 => Recipe::Default,
            7.. => Recipe::Best,
        }) as u8
    }

    fn memory(recipe: u8, total_len: usize) -> usize {
        let memory = |has_users_prior| {
            Recipe::of(recipe, total_len, has_users_prior)
                .settings()
                .memory(total_len)
        };
        memory(false).max(memory(true))
    }

    fn start<'a>(
        settings: BlockSettings,
        languages: &[BlockLanguage<'a, Prior>],
    ) -> Box<dyn TextCoder + 'a> {
        let has_users_prior = languages
            .iter()
            .any(|it| it.prior.is_some_and(Prior::is_a_users));
        let recipe = Recipe::of(settings.recipe, settings.total_len, has_users_prior);
        let mut session = Session::new(
            recipe,
            settings.total_len,
            shared_weights(recipe),
            shared_statistics(settings.total_len),
        );
        session.memory = settings.walk_memory;
        let languages = languages.iter().map(|&BlockLanguage { grammar, prior }| {
            let chooser: Option<Box<dyn Chooser>> = match settings.tree_model {
                TreeModel::Lpn => Some(Box::new(Lpn::new(grammar))),
                TreeModel::Ppm(settings) => Some(Box::new(Ppm::new(grammar, settings))),
                TreeModel::Mix => None,
            };
            (
                Language::new(grammar, prior.map(Prior::statistics).unwrap_or_default()),
                chooser,
            )
        });
        Box::new(Block {
            session,
            languages: languages.collect(),
        })
    }
}

struct Block<'a> {
    session: Session<'a>,
    /// Each with its back end, unless that is `mix`.
    languages: Vec<(Language<'a>, Option<Box<dyn Chooser>>)>,
}

fn either<'c>(
    given: Option<&'c mut (dyn Chooser + '_)>,
    own: &'c mut Option<Box<dyn Chooser>>,
) -> Option<&'c mut dyn Chooser> {
    match (given, own) {
        (Some(chooser), _) => Some(chooser),
        (None, Some(own)) => Some(own.as_mut()),
        (None, None) => None,
    }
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
        let (language, own) = &mut self.languages[language];
        self.session
            .encode(coder, language, (text, tree), either(chooser, own));
    }

    fn decode(
        &mut self,
        coder: &mut Coder,
        language: usize,
        len: usize,
        wanted: Wanted,
        chooser: Option<&mut dyn Chooser>,
    ) -> Result<(Vec<u8>, Tree), Corrupt> {
        let (language, own) = &mut self.languages[language];
        self.session.decode(
            coder,
            language,
            (len, wanted == Wanted::TextAndTree),
            either(chooser, own),
        )
    }
}
