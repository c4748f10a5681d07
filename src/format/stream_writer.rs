//! Writing a block's coded stream: the head, the manifest, the tree stream if there is one, and
//! the texts.

use std::borrow::Cow;

use super::carried::Pruned;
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

/// Up to so much text, each way to prune a table is tried.
const SMALL_TEXT: usize = 32 << 10;

/// The stream, and what its head says. There is none if the trees are too much for `lambda`.
pub fn write(
    block: &Parsed,
    backend: Backend,
    has_binary: bool,
    options: &Options,
) -> Result<Option<(Coder<'static>, Summary)>, Error> {
    let settings = Settings::new(options, backend, block.grammars.len());
    let mut streams = Vec::new();
    for pruned in prunings(block, settings, options) {
        streams.extend(write_with(block, settings, &pruned, has_binary, options)?);
    }
    Ok(streams.into_iter().min_by_key(|(coder, _)| coder.length()))
}

/// The ways to try, each with a place for every language. Only the first table that can be is
/// pruned. A prior fits only the whole table.
fn prunings(block: &Parsed, settings: Settings, options: &Options) -> Vec<Vec<Option<Pruned>>> {
    let none = || Vec::from_iter(block.grammars.iter().map(|_| None));
    let is_small = block.texts.iter().map(|it| it.text.len()).sum::<usize>() <= SMALL_TEXT;
    for (language, grammar) in block.grammars.iter().enumerate() {
        let Reference { table, prior, .. } = Reference::to(grammar, options).0;
        let (true, TableName::Carried(_), PriorName::Usual) = (settings.may_prune(), table, prior)
        else {
            continue;
        };
        let texts = block.texts.iter().filter(|it| it.language == language);
        let trees = Vec::from_iter(texts.map(|it| &it.tree));
        let mut candidates = Pruned::candidates(
            grammar.language().grammar(),
            &trees,
            options.keeps_rule_names,
        );
        candidates.truncate(if is_small { usize::MAX } else { 1 });
        let placed = |pruned| {
            let mut all = none();
            all[language] = Some(pruned);
            all
        };
        if !candidates.is_empty() {
            return candidates.into_iter().map(placed).collect();
        }
    }
    vec![none()]
}

fn write_with(
    block: &Parsed,
    settings: Settings,
    pruned: &[Option<Pruned>],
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
    for (reference, pruned) in references.iter_mut().zip(pruned) {
        if let Some(pruned) = pruned {
            reference.table = TableName::Pruned(pruned.table.to_bytes());
        }
    }
    let settings = settings.code(&mut coder)?;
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
            pruned,
            &mut head.texts,
        )
        .is_some();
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
