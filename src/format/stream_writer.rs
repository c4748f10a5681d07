//! Writing a block's coded stream: the head, the manifest, the tree stream if there is one, and
//! the texts.

use std::borrow::Cow;

use super::carried::{Pruned, RuleNames};
use super::head::{self, Settings, TreeCoding};
use super::manifest::{self, DataKinds, Piece};
use super::parsed::{Parsed, ParsedText};
use super::reference::{PriorName, Reference, TableName};
use super::summary::{MeteredText, Summary};
use super::version::ModelPrior;
use super::{Backend, Error, Options};
use crate::backend::Chooser;
use crate::backend::lambda::{self, TermChooser};
use crate::coder::{Coder, Part};
use crate::syntax::Tree;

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
    let (mut references, priors): (Vec<_>, Vec<_>) = named.unzip();
    let settings = Settings::new(options, backend, languages).code(&mut coder)?;
    let pruned = prune_one(block, &mut references, settings);
    let before = coder.length();
    head::code_references(&mut coder, &references, settings)?;
    let references_length = (coder.length() - before) as u64;
    // The text model has spelled a carried grammar's words, and charged them as names.
    coder.charge_all(Part::Header);

    let length = block.pieces.iter().map(Piece::length).sum();
    let data_kinds = DataKinds {
        languages,
        has_binary,
        version: settings.version,
    };
    manifest::code(&mut coder, &block.pieces, length, data_kinds)?;

    let mut head = Summary::of_head(settings, &references, has_binary);
    let carries = |it: &Reference| matches!(it.table, TableName::Carried(_) | TableName::Pruned(_));
    if references.iter().any(carries) {
        head.carried = references_length;
    }
    let is_coded = block.texts.is_empty()
        || write_texts(
            &mut coder,
            block,
            settings,
            &priors,
            &pruned,
            &mut head.texts,
        )
        .is_some();
    // An archive knows a grammar file only by its fingerprint, and the user by its name.
    head.grammars = (block.grammars.iter())
        .map(|it| it.language().name().into())
        .collect();
    Ok(is_coded.then_some((coder, head)))
}

/// Prunes the first table that can be, and returns it in its language's place. A prior fits only
/// the whole table.
fn prune_one(
    block: &Parsed,
    references: &mut [Reference],
    settings: Settings,
) -> Vec<Option<Pruned>> {
    let mut all = Vec::from_iter(references.iter().map(|_| None));
    for (language, reference) in references.iter_mut().enumerate() {
        let (true, TableName::Carried(_), PriorName::Usual) =
            (settings.may_prune(), &reference.table, reference.prior)
        else {
            continue;
        };
        let texts = block.texts.iter().filter(|it| it.language == language);
        let trees = Vec::from_iter(texts.map(|it| &it.tree));
        all[language] = Pruned::new(
            block.grammars[language].language().grammar(),
            &trees,
            RuleNames::Kept,
        );
        if let Some(pruned) = &all[language] {
            reference.table = TableName::Pruned(pruned.table.to_bytes());
            break;
        }
    }
    all
}

fn write_texts(
    coder: &mut Coder,
    block: &Parsed,
    settings: Settings,
    priors: &[Option<ModelPrior>],
    pruned: &[Option<Pruned>],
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
    let tables: Vec<_> = (tables.iter().zip(pruned))
        .map(|(whole, pruned)| pruned.as_ref().map_or(&**whole, |it| &it.table))
        .collect();
    let trees = block.texts.iter().map(|it| match &pruned[it.language] {
        Some(pruned) => Cow::Owned(pruned.renumbered(&it.tree)),
        None => Cow::Borrowed(&it.tree),
    });
    let texts = Vec::from_iter(block.texts.iter().zip(trees));
    let total = block.texts.iter().map(|parsed| parsed.text.len()).sum();
    let tree_codings = settings.tree_codings(&tables);
    let sources: Vec<_> = (texts.iter())
        .filter(|(text, _)| tree_codings[text.language] == TreeCoding::BlockTerm)
        .map(|(text, tree)| source(text, tree))
        .collect();
    let mut script = match sources[..] {
        [] => None,
        _ => Some(lambda::encode_trees(coder, &tables, &sources, total)?),
    };
    let for_model = settings.for_model(total, usize::MAX);
    let mut model = settings.version.start_model(for_model, &tables, priors);
    // The head and the tree stream belong to no one text.
    coder.take_details();
    for (parsed, tree) in &texts {
        let (language, text) = (parsed.language, &parsed.text);
        let chooser: Option<&mut dyn Chooser> = match tree_codings[language] {
            TreeCoding::PerChoice => None,
            TreeCoding::BlockTerm => script.as_mut().map(|script| script.chooser(language)),
            TreeCoding::OwnTerm => Some(&mut TermChooser::encoder(text, tree)),
        };
        model.encode(coder, language, text, tree, chooser);
        let mut costs = coder.take_details();
        if let (Some(pruned), true) = (&pruned[language], coder.is_metered()) {
            pruned.restore_ids(&mut costs);
        }
        metered.extend(coder.is_metered().then(|| MeteredText {
            grammar: block.grammars[language].clone(),
            member: parsed.member.map(<[u8]>::to_vec),
            continues: parsed.continues,
            text: text.to_vec(),
            tree: parsed.tree.clone(),
            costs: Some(costs),
        }));
    }
    Some(())
}

fn source<'a>(parsed: &'a ParsedText, tree: &'a Tree) -> lambda::Source<'a> {
    lambda::Source {
        language: parsed.language,
        text: &parsed.text,
        tree,
    }
}
