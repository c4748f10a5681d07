//! A rule's name, word by word, from the name of the rule that mentions it and the symbols before.

use super::mixer::{Candidate, Mixer, Question};
use super::vocabulary::NUMBERS;
use super::weights::{CASES, PARTS};
use super::words::{Case, TIERS, Usage, WordId, Words};
use crate::coder::hash;

/// A name of so many words ends with no sign.
pub const LONGEST: usize = 64;

#[derive(Clone, Default)]
pub struct Name {
    pub parts: Vec<(Case, WordId)>,
    /// The meanings of its first word, and of its last that is no number.
    pub first: u32,
    pub head: u32,
    /// Hashes of all its words, of their meanings, and of their kinds.
    pub exact: u32,
    pub meanings: u32,
    kinds: u32,
    /// The latest number in it, or else in the names above it.
    number: Option<WordId>,
}

impl Name {
    pub fn words(&self) -> impl DoubleEndedIterator<Item = WordId> {
        self.parts.iter().map(|&(_, word)| word)
    }
}

/// Where a rule is first mentioned.
pub struct Site<'a> {
    /// That of the nearest named rule around it.
    pub owner: &'a Name,
    /// The latest that was coded.
    pub latest: &'a Name,
    /// The meanings of the two symbols before it, the nearer first.
    pub before: [u32; 2],
    /// The latest keyword of its alternative.
    pub keyword: Option<WordId>,
    pub is_in_first_alternative: bool,
    pub is_first_symbol: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Step {
    End,
    NewWord,
    Word(WordId),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    End,
    NewWord,
    /// The word with which the owner's name starts, or goes on.
    Aligned,
    NextNumber,
    PreviousNumber,
    LastOfOwner,
    InOwner,
    Keyword,
    LastOfLatest,
    InAName,
    Terminal,
    Unused,
}

/// A decoder gives an empty name. `uses` counts the earlier names with this [`Name::exact`].
pub fn code(
    mixer: &mut Mixer,
    words: &mut Words,
    mut given: &[u8],
    site: &Site,
    uses: impl Fn(u32) -> usize,
) -> Name {
    let Site { owner, latest, .. } = *site;
    let mut name = Name {
        number: owner.number,
        ..Name::default()
    };
    let (mut before, mut kind_before, mut aligned) = (0, Kind::End as usize, 0);
    while name.parts.len() < LONGEST {
        let (case, text) = words.take_part(&mut given).unzip();
        let step = text.as_ref().map_or(Step::End, |text| {
            words.find(text).map_or(Step::NewWord, Step::Word)
        });
        let expected = owner.words().nth(aligned);
        let kind_of = |word: WordId| match Some(word) {
            it if it == expected => Kind::Aligned,
            _ if word < NUMBERS && name.number == Some(word + 1) => Kind::PreviousNumber,
            _ if word < NUMBERS && name.number == word.checked_sub(1) && word > 0 => {
                Kind::NextNumber
            }
            it if it == site.keyword => Kind::Keyword,
            _ if !words.all[word].is_used[Usage::Name as usize] => {
                match words.all[word].is_used[Usage::Terminal as usize] && words.all[word].has_case
                {
                    true => Kind::Terminal,
                    false => Kind::Unused,
                }
            }
            it if it == owner.words().next_back() => Kind::LastOfOwner,
            _ if owner.words().any(|it| it == word) => Kind::InOwner,
            it if it == latest.words().next_back() => Kind::LastOfLatest,
            _ => Kind::InAName,
        };
        let describe = |step| {
            let (identity, meaning, kind, tier) = match step {
                Step::End => (0, 0, Kind::End, TIERS),
                Step::NewWord => (1, 1, Kind::NewWord, TIERS),
                Step::Word(word) => {
                    let is_again = name.words().any(|it| it == word);
                    let tier = if is_again {
                        TIERS + 1
                    } else {
                        words.tier(word, Usage::Name)
                    };
                    (
                        2 + word,
                        2 + words.common_meaning(word),
                        kind_of(word),
                        tier,
                    )
                }
            };
            Candidate {
                identity,
                meaning,
                kind: kind as usize,
                tier,
            }
        };
        let (place, [near, far]) = (name.parts.len().min(3), site.before);
        let expectation = expected.map_or(0, |word| 1 + usize::from(word < NUMBERS));
        let position =
            u32::from(site.is_first_symbol) + 2 * u32::from(site.is_in_first_alternative);
        let question = Question {
            weights: &PARTS,
            contexts: &[
                0,
                before,
                name.meanings,
                name.exact,
                hash(owner.head, before),
                hash(owner.first, before),
                hash(owner.meanings, name.meanings),
                hash(near, before),
                hash(hash(near, far), name.meanings),
                hash(hash(near, owner.head), name.meanings),
                hash(latest.meanings, name.meanings),
                hash(latest.head, place as u32),
            ],
            kind_contexts: &[
                name.kinds,
                hash(name.kinds, position + 4 * expectation as u32),
                hash(name.kinds, owner.kinds),
                hash(hash(name.kinds, latest.kinds), position),
                hash(name.kinds, owner.head),
                before,
            ],
            rows: [
                3 * kind_before + expectation,
                36 + 3 * place + uses(name.exact).min(2),
            ],
        };
        let steps = [Step::End, Step::NewWord].into_iter();
        let steps = steps.chain((0..words.all.len()).map(Step::Word));
        let step = mixer.choose(&question, step, steps, describe);
        kind_before = describe(step).kind;
        name.kinds = hash(name.kinds, 1 + kind_before as u32);
        let word = match step {
            Step::End => break,
            Step::NewWord => words.add(text.unwrap_or_default()),
            Step::Word(word) => word,
        };
        let case_before = name.parts.last().map_or(4, |it| it.0 as u32);
        let case = code_case(mixer, words, word, case, 1 + case_before);
        words.note(word, Usage::Name);
        before = 1 + words.all[word].meaning as u32;
        if word < NUMBERS {
            (name.number, before) = (Some(word), 1);
        } else {
            name.head = before;
        }
        if name.parts.is_empty() {
            name.first = before;
        }
        name.exact = hash(name.exact, 1 + word as u32);
        name.meanings = hash(name.meanings, before);
        name.parts.push((case, word));
        aligned = owner.words().position(|it| it == word).unwrap_or(aligned) + 1;
    }
    name
}

/// `place` is 0 for a keyword. In a name it tells the case of the word before.
pub fn code_case(
    mixer: &mut Mixer,
    words: &Words,
    word: WordId,
    given: Option<Case>,
    place: u32,
) -> Case {
    if !words.all[word].has_case {
        return Case::AsItIs;
    }
    let question = Question {
        weights: &CASES,
        contexts: &[],
        kind_contexts: &[place, hash(place.min(1), word as u32)],
        rows: [
            place as usize,
            6 + usize::from(words.find(b"s") == Some(word)),
        ],
    };
    let cases = Case::ALL.into_iter().take(if place == 0 { 4 } else { 3 });
    mixer.choose(&question, given.unwrap_or(Case::AsItIs), cases, |case| {
        Candidate {
            identity: 0,
            meaning: 0,
            kind: case as usize,
            tier: 0,
        }
    })
}
