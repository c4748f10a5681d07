//! The keywords of a pruned table, and its rules' names.
//!
//! A name is cut into words. Each word is one of the `vocabulary` or one that came before, or else
//! it is new. The new ones follow at the end, as one text through the version's model.

use super::structure::Outline;
use super::vocabulary::{KEYWORDS, NAME_PARTS};
use super::{LARGEST, TOO_LARGE, rule_names};
use crate::backend::{BlockSettings, Chooser, Site, TreeModel, Wanted};
use crate::coder::{AdaptiveBit, Coder, Corrupt};
use crate::format::head::Settings;
use crate::grammar::{
    Class, Column, Grammar, Nonterminal, NonterminalId, Production, ProductionId, Role, Shape,
    Spelling, Symbol, Terminal, TerminalId, Token, Tree,
};

/// How a word stands in a name.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Case {
    Capitalised,
    Upper,
    AsItIs,
}

const CASES: [Case; 3] = [Case::Capitalised, Case::Upper, Case::AsItIs];
/// What a word gains as a part of names: for being a keyword, and for each use in a name.
const AS_KEYWORD: u32 = 30;
const AS_PART: u32 = 120;
/// What it gains in one rule's name: for being its keyword, and for being in its parent's name.
const AS_OWN_KEYWORD: u32 = 1500;
const IN_PARENT: u32 = 1500;

/// An index into [`Pool::words`].
type WordId = usize;
type Name = Vec<(Case, WordId)>;

/// Fills in the spellings and names that `outline` lacks.
pub fn code(
    coder: &mut Coder,
    outline: &mut Outline,
    given: Option<&Grammar>,
    settings: Settings,
) -> Result<(), Corrupt> {
    let mut pool = Pool::new();
    let keywords = pool.keywords(coder, outline, given)?;
    let has_names = given.is_some_and(|given| rule_names(given).next().is_some());
    let names = match coder.bit(has_names, 1 << 15) {
        true => pool.names(coder, outline, &keywords, given)?,
        false => Vec::new(),
    };
    spell(coder, &mut pool.words[pool.built_in..], settings)?;

    let mut room = LARGEST;
    let mut text = |word: WordId| {
        room = room.checked_sub(pool.words[word].len()).ok_or(TOO_LARGE)?;
        Ok(pool.words[word].clone())
    };
    for (id, (is_case_blind, word)) in outline.words.iter().zip(keywords) {
        outline.table.terminals[id.index()].spelling = match is_case_blind {
            true => Spelling::CaseBlind(text(word)?),
            false => Spelling::Fixed(text(word)?),
        };
    }
    for (nonterminal, parts) in outline.table.nonterminals.iter_mut().zip(names) {
        let mut name = Vec::new();
        for (case, word) in parts {
            let mut part = text(word)?;
            let capitals = [1, part.len(), 0][case as usize].min(part.len());
            part[..capitals].make_ascii_uppercase();
            name.extend(part);
        }
        let name = String::from_utf8(name);
        nonterminal.name = name.map_err(|_| Corrupt("a rule's name is not UTF-8"))?;
    }
    Ok(())
}

struct Pool {
    /// The vocabulary, and then the new words. A decoder has those empty until they are spelled.
    words: Vec<Vec<u8>>,
    built_in: usize,
    /// For each word, its weight as a keyword and as a part of a name.
    as_keyword: Vec<u32>,
    as_part: Vec<u32>,
    room: usize,
}

impl Pool {
    fn new() -> Self {
        let (mut words, mut weights) = (Vec::<Vec<u8>>::new(), Vec::new());
        for (list, usage) in [(KEYWORDS, 0), (NAME_PARTS, 1)] {
            for (rank, word) in (0..).zip(list.split_ascii_whitespace()) {
                let id = words.iter().position(|it| it == word.as_bytes());
                words.extend(id.is_none().then(|| word.into()));
                weights.resize(words.len(), [2, 2]);
                // Zipf's law, flattened at the top.
                weights[id.unwrap_or(words.len() - 1)][usage] = 4000 / (rank + 16);
            }
        }
        Pool {
            built_in: words.len(),
            words,
            as_keyword: weights.iter().map(|it| it[0]).collect(),
            as_part: weights.iter().map(|it| it[1]).collect(),
            room: LARGEST / 2,
        }
    }

    /// Codes one of the words that have a weight, or adds a new one.
    fn word(
        &mut self,
        coder: &mut Coder,
        given: &[u8],
        weights: &[u32],
        is_new: &mut AdaptiveBit,
    ) -> Result<WordId, Corrupt> {
        coder.check()?;
        self.room = self.room.checked_sub(1).ok_or(TOO_LARGE)?;
        let mut known = self.words.iter().zip(weights);
        let id = known.position(|(word, &weight)| word == given && weight > 0);
        if weights.iter().any(|&it| it > 0) && !is_new.code(coder, id.is_none()) {
            return Ok(coder.symbol(id.unwrap_or(0), weights));
        }
        self.words.push(given.into());
        self.as_keyword.push(0);
        self.as_part.push(0);
        Ok(self.words.len() - 1)
    }

    /// For each of the outline's words, whether it is case-blind, and its text.
    fn keywords(
        &mut self,
        coder: &mut Coder,
        outline: &Outline,
        given: Option<&Grammar>,
    ) -> Result<Vec<(bool, WordId)>, Corrupt> {
        // By whether the keyword before was.
        let mut is_case_blind = [1_000, 58_000].map(|chance| AdaptiveBit::expecting(chance, 8));
        let mut is_new = AdaptiveBit::expecting(20_000, 4);
        let mut keywords = Vec::new();
        for &id in &outline.words {
            let (is_blind, text) = match given.map(|given| &given.terminal(id).spelling) {
                Some(Spelling::Fixed(text)) => (false, &text[..]),
                Some(Spelling::CaseBlind(text)) => (true, &text[..]),
                _ => (false, &[][..]),
            };
            let was_blind = keywords.last().is_some_and(|&(was_blind, _)| was_blind);
            let is_blind = is_case_blind[usize::from(was_blind)].code(coder, is_blind);
            let word = self.word(coder, text, &self.as_keyword.clone(), &mut is_new)?;
            self.as_keyword[word] = 0;
            self.as_part[word] += AS_KEYWORD;
            keywords.push((is_blind, word));
        }
        Ok(keywords)
    }

    /// For each nonterminal. Only a rule's has any parts.
    fn names(
        &mut self,
        coder: &mut Coder,
        outline: &Outline,
        keywords: &[(bool, WordId)],
        given: Option<&Grammar>,
    ) -> Result<Vec<Name>, Corrupt> {
        // The cases and then the end, by the number of parts so far.
        let mut steps = [[24, 1, 1, 1], [8, 1, 2, 8], [4, 1, 2, 12]];
        let mut is_new = AdaptiveBit::expecting(10_000, 8);
        let mut names: Vec<Name> = Vec::new();
        // For each nonterminal, the nearest rule above it.
        let mut above = Vec::new();
        for (index, rule) in outline.table.nonterminals.iter().enumerate() {
            let mut name = Name::new();
            let parent = outline.parents[index].index();
            above.push(match outline.table.nonterminals[parent].shape {
                Shape::Rule => parent,
                _ => above.get(parent).copied().unwrap_or(parent),
            });
            if rule.shape != Shape::Rule {
                names.push(name);
                continue;
            }
            let mut favoured = vec![0; self.words.len()];
            let alternatives = rule.productions.start.into()..rule.productions.end.into();
            for symbol in outline.table.productions[alternatives]
                .iter()
                .flat_map(|it| &it.right)
            {
                if let Symbol::Terminal(id) = symbol
                    && let Ok(place) = outline.words.binary_search(id)
                {
                    favoured[keywords[place].1] = AS_OWN_KEYWORD / rule.productions.len() as u32;
                }
            }
            for &(_, word) in names.get(above[index]).into_iter().flatten() {
                favoured[word] = IN_PARENT;
            }
            let mut rest = given.map_or(&[][..], |it| it.nonterminals[index].name.as_bytes());
            loop {
                let (part, steps) = (take_part(&mut rest), &mut steps[name.len().min(2)]);
                let step = coder.symbol(part.as_ref().map_or(3, |it| it.0 as usize), steps);
                steps[step] += 1;
                let Some(&case) = CASES.get(step) else { break };
                let mut weights = self.as_part.clone();
                (weights.iter_mut().zip(&favoured)).for_each(|(weight, more)| *weight += more);
                let text = part.map(|it| it.1).unwrap_or_default();
                let word = self.word(coder, &text, &weights, &mut is_new)?;
                self.as_part[word] += AS_PART;
                favoured
                    .get_mut(word)
                    .into_iter()
                    .for_each(|more| *more = 0);
                name.push((case, word));
            }
            names.push(name);
        }
        Ok(names)
    }
}

/// Takes a name's first word, in lower case: `XMLList2` has `xml`, `list` and `2`.
fn take_part(name: &mut &[u8]) -> Option<(Case, Vec<u8>)> {
    let run = |from: usize, test: fn(&u8) -> bool| {
        from + name[from..].iter().take_while(|it| test(it)).count()
    };
    let is_lower = |byte: &u8| byte.is_ascii_lowercase() || !byte.is_ascii();
    let (case, length) = match run(0, u8::is_ascii_uppercase) {
        _ if name.is_empty() => return None,
        0 => (Case::AsItIs, run(0, is_lower).max(1)),
        1 => (Case::Capitalised, run(1, is_lower)),
        end => (Case::Upper, end - usize::from(run(end, is_lower) > end)),
    };
    Some((case, name.split_off(..length)?.to_ascii_lowercase()))
}

/// Codes the new words as one text, with a space between each two. A decoder knows their number.
fn spell(coder: &mut Coder, words: &mut [Vec<u8>], settings: Settings) -> Result<(), Corrupt> {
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
        if !coder.bit(given >= least + width, chance) || least > LARGEST {
            break;
        }
        least += width;
    }
    let length = least + coder.uniform(given.saturating_sub(least) as u64, width as u64) as usize;
    (length <= LARGEST).then_some(length).ok_or(TOO_LARGE)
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
