//! The words of a pruned table that are not in the vocabulary, through the version's model.

use super::{MOST_TEXT, TOO_LARGE};
use crate::backend::{BlockSettings, Chooser, Site, TreeModel, Wanted};
use crate::coder::{Coder, Corrupt};
use crate::format::head::Settings;
use crate::grammar::{
    Class, Column, Grammar, Nonterminal, NonterminalId, Production, ProductionId, Role, Shape,
    Spelling, Symbol, Terminal, TerminalId, Token, Tree,
};

/// Codes the new words as one text, with a space between each two. A decoder knows their number.
pub fn code(coder: &mut Coder, words: &mut [Vec<u8>], settings: Settings) -> Result<(), Corrupt> {
    if words.is_empty() {
        return Ok(());
    }
    let text = words.join(&b' ');
    let length = code_length(coder, text.len(), words.len())?;
    let table = list_of_words();
    let block = BlockSettings {
        recipe: settings.recipe,
        tree_model: TreeModel::Lpn,
        total_len: length,
        walk_memory: usize::MAX,
    };
    let mut model = settings.version.start_model(block, &[&table], &[None]);
    let rounds = &mut Rounds(words.len());
    if coder.is_decoding() {
        let (text, tree) = model.decode(coder, 0, length, Wanted::TextAndTree, Some(rounds))?;
        (words.iter_mut().zip(tree.tokens)).for_each(|(word, it)| *word = text[it.range()].into());
        return Ok(());
    }
    let mut tree = Tree::default();
    for word in words {
        let start = tree.tokens.last().map_or(0, |last| last.end + 1);
        let (terminal, end) = (TerminalId(0), start + word.len() as u32);
        tree.tokens.push(Token {
            terminal,
            start,
            end,
        });
        tree.productions.push(ProductionId(1));
    }
    tree.productions.push(ProductionId(0));
    model.encode(coder, 0, &text, &tree, Some(rounds));
    Ok(())
}

/// A Golomb code, for words of about six bytes.
fn code_length(coder: &mut Coder, given: usize, words: usize) -> Result<usize, Corrupt> {
    let (mut least, width) = (2 * words - 1, 2 * words);
    for chance in [62_000, 45_000]
        .into_iter()
        .chain(std::iter::repeat(25_000))
    {
        if !coder.bit(given >= least + width, chance) || least > MOST_TEXT {
            break;
        }
        least += width;
    }
    let length = least + coder.uniform(given.saturating_sub(least) as u64, width as u64) as usize;
    (length <= MOST_TEXT).then_some(length).ok_or(TOO_LARGE)
}

/// The table of `Name*`.
fn list_of_words() -> Grammar {
    let left = NonterminalId(0);
    let round = vec![Symbol::Terminal(TerminalId(0)), Symbol::Nonterminal(left)];
    Grammar {
        terminals: vec![Terminal {
            name: String::new(),
            spelling: Spelling::Open(Class::Name),
            role: Role::Plain,
        }],
        nonterminals: vec![Nonterminal {
            name: String::new(),
            shape: Shape::Loop,
            column: Column::None,
            productions: 0..2,
        }],
        productions: Vec::from([Vec::new(), round].map(|right| Production { left, right })),
        start: left,
        has_header: false,
    }
}

/// Goes round a loop so many times, at no cost.
struct Rounds(usize);

impl Chooser for Rounds {
    fn choose(&mut self, _: &mut Coder, _: &Site, _: usize) -> Result<usize, Corrupt> {
        let goes_on = self.0 > 0;
        self.0 -= usize::from(goes_on);
        Ok(goes_on.into())
    }
}
