//! Writing a block's coded stream: the head, the manifest, the tree stream if there is one, and
//! the texts.

use super::head::{self, Settings, TreeCoding};
use super::manifest::{self, DataKinds, Piece};
use super::parsed::{Parsed, ParsedText};
use super::reference::Reference;
use super::summary::{MeteredText, Summary};
use super::version::ModelPrior;
use super::{Backend, Error, Options};
use crate::backend::Chooser;
use crate::backend::lambda::{self, TermChooser};
use crate::coder::{Coder, Part};

/// The stream, and what its head says. There is none if the trees are too much for `lambda`.
pub fn write(
    block: &Parsed,
    backend: Backend,
    has_binary: bool,
    options: &Options,
) -> Result<Option<(Coder<'static>, Summary)>, Error> {
    let mut coder = if options.is_metered {
        Coder::metered()
    } else {
        Coder::encoder()
    };
    let languages = block.grammars.len();
    let named = (block.grammars.iter()).map(|grammar| Reference::to(grammar, options));
    let (references, priors): (Vec<_>, Vec<_>) = named.unzip();
    let settings = Settings::new(options, backend, languages).code(&mut coder)?;
    head::code_references(&mut coder, &references, settings)?;

    let length = block.pieces.iter().map(Piece::length).sum();
    let data_kinds = DataKinds {
        languages,
        has_binary,
        version: settings.version,
    };
    manifest::code(&mut coder, &block.pieces, length, data_kinds)?;

    let mut head = Summary::of_head(settings, &references, has_binary);
    let is_coded = block.texts.is_empty()
        || write_texts(&mut coder, block, settings, &priors, &mut head.texts).is_some();
    // An archive knows a grammar file only by its fingerprint, and the user by its name.
    head.grammars = (block.grammars.iter())
        .map(|it| it.language().name().into())
        .collect();
    Ok(is_coded.then_some((coder, head)))
}

fn write_texts(
    coder: &mut Coder,
    block: &Parsed,
    settings: Settings,
    priors: &[Option<ModelPrior>],
    metered: &mut Vec<MeteredText>,
) -> Option<()> {
    if settings.is_bytewise() {
        coder.charge(Part::Literals);
        synz_bytewise::encode(
            coder,
            &Vec::from_iter(block.texts.iter().map(|it| &*it.text)),
        );
        return Some(());
    }
    let tables: Vec<_> = (block.grammars.iter())
        .map(|grammar| settings.version.table(grammar.language().grammar()))
        .collect();
    let tables: Vec<_> = tables.iter().map(|table| &**table).collect();
    let total = block.texts.iter().map(|parsed| parsed.text.len()).sum();
    let tree_codings = settings.tree_codings(&tables);
    let in_tree_stream = |text: &&ParsedText| tree_codings[text.language] == TreeCoding::BlockTerm;
    let sources: Vec<_> = block
        .texts
        .iter()
        .filter(in_tree_stream)
        .map(source)
        .collect();
    let mut script = match sources[..] {
        [] => None,
        _ => Some(lambda::encode_trees(coder, &tables, &sources, total)?),
    };
    let for_model = settings.for_model(total, usize::MAX);
    let mut model = settings.version.start_model(for_model, &tables, priors);
    // The head and the tree stream belong to no one text.
    coder.take_details();
    for parsed in &block.texts {
        let (language, text, tree) = (parsed.language, &parsed.text, &parsed.tree);
        let chooser: Option<&mut dyn Chooser> = match tree_codings[language] {
            TreeCoding::PerChoice => None,
            TreeCoding::BlockTerm => script.as_mut().map(|script| script.chooser(language)),
            TreeCoding::OwnTerm => Some(&mut TermChooser::encoder(text, tree)),
        };
        model.encode(coder, language, text, tree, chooser);
        metered.extend(coder.is_metered().then(|| MeteredText {
            grammar: block.grammars[language].clone(),
            member: parsed.member.map(<[u8]>::to_vec),
            continues: parsed.continues,
            text: text.to_vec(),
            tree: tree.clone(),
            costs: Some(coder.take_details()),
        }));
    }
    Some(())
}

fn source<'a>(parsed: &'a ParsedText) -> lambda::Source<'a> {
    lambda::Source {
        language: parsed.language,
        text: &parsed.text,
        tree: &parsed.tree,
    }
}
