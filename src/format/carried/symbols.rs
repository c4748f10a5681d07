//! The next symbol of a right side: what it can be, and the contexts that foretell it.

use super::mixer::{Candidate, Mixer, Question};
use super::structure::{Outline, Rule, Token};
use super::vocabulary::NUMBERS;
use super::weights::SYMBOLS;
use super::words::{TIERS, Usage, WordId, Words};
use crate::coder::hash;
use crate::grammar::{Class, NonterminalId, Shape, Symbol};

pub const SHAPES: [Shape; 3] = [Shape::Rule, Shape::Helper, Shape::Loop];
const CLASSES: [Class; 4] = [Class::Name, Class::Number, Class::String, Class::Prose];
const BRACKETS: [(&[u8], &[u8]); 5] = [
    (b"(", b")"),
    (b"[", b"]"),
    (b"{", b"}"),
    (b"<", b">"),
    (b"#[", b"]"),
];

/// One step of a right side.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Step {
    /// Of the alternative. In its first place it ends the rule, if that has an alternative.
    End,
    NewRule(Shape),
    Rule(usize),
    NewOpen(Class),
    /// An index into the terminals.
    Open(usize),
    NewWord,
    Word(WordId),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    End,
    NewRule,
    NewHelper,
    NewLoop,
    /// The rule itself.
    Own,
    /// One that it has mentioned already, or for a helper, one that stands beside it.
    Sibling,
    Ancestor,
    OtherRule,
    OtherHelper,
    NewOpen,
    Open,
    NewWord,
    Opener,
    /// Of the innermost bracket.
    Closer,
    Mark,
    /// One with a meaning that is in the rule's name.
    NamedKeyword,
    Keyword,
    UnusedKeyword,
}

/// A right side, as far as it has been coded.
#[derive(Default)]
pub struct Right {
    pub left: usize,
    /// Whether it only lists the terminals that no production holds.
    is_unheld: bool,
    pub symbols: Vec<Symbol>,
    pub steps: Vec<(Step, Kind)>,
    closers: Vec<WordId>,
    pub keyword: Option<WordId>,
    /// The meanings of the first step and of the last two, the later first.
    first: u32,
    pub before: [u32; 2],
    /// Hashes of all the steps' meanings and kinds.
    meanings: u32,
    kinds: u32,
}

impl Right {
    pub fn of(left: usize) -> Self {
        Right {
            left,
            ..Right::default()
        }
    }

    pub fn of_unheld() -> Self {
        Right {
            is_unheld: true,
            ..Right::default()
        }
    }

    /// `step` is the one that would mention the symbol again.
    pub fn push(&mut self, outline: &Outline, symbol: Symbol, step: Step, kind: Kind) {
        match (step, kind) {
            (Step::Word(word), Kind::Opener) => {
                self.closers.extend(closer_of(&outline.words, word))
            }
            (_, Kind::Closer) => _ = self.closers.pop(),
            (Step::Word(word), _) if kind != Kind::Mark => self.keyword = Some(word),
            _ => {}
        }
        let meaning = meaning(outline, Some(step));
        if self.symbols.is_empty() {
            self.first = meaning;
        }
        self.before = [meaning, self.before[0]];
        self.meanings = hash(self.meanings, meaning);
        self.kinds = hash(self.kinds, kind as u32);
        self.symbols.push(symbol);
        self.steps.push((step, kind));
    }
}

fn closer_of(words: &Words, word: WordId) -> Option<WordId> {
    let opens = |it: &&(&[u8], &[u8])| words.all[word].is_mark && it.0 == words.text(word);
    words.find(BRACKETS.iter().find(opens)?.1)
}

/// What a step is to the contexts of those after it. A rule counts by the last word of its name.
fn meaning(outline: &Outline, step: Option<Step>) -> u32 {
    match step {
        Some(Step::Rule(rule)) => match &outline.rules[rule] {
            rule if rule.shape == Shape::Rule => 9 + 2 * outline.names[rule.name].head,
            helper => helper.shape as u32,
        },
        Some(Step::Open(id)) => match outline.tokens[id] {
            Token::Open(class, _) => 4 + class as u32,
            Token::Fixed(..) => 0,
        },
        Some(Step::Word(word)) => 10 + 2 * outline.words.all[word].meaning as u32,
        Some(_) => 3,
        None => 0,
    }
}

/// Codes the next step of `right`. A decoder gives any.
pub fn choose(mixer: &mut Mixer, outline: &Outline, right: &Right, given: Step) -> (Step, Kind) {
    let Outline {
        rules,
        tokens,
        names,
        words,
    } = outline;
    let (rule, place) = (&rules[right.left], right.steps.len());
    let (name, index) = (&names[rule.name], rule.steps.len());
    // The fourth shape is that of the terminals that no production holds.
    let shape = if right.is_unheld {
        3
    } else {
        rule.shape as usize
    };
    let start = (4 * shape + index.min(2) + 1) as u32;
    let kinds = hash(right.kinds, start);
    let [near, far] = right.before;
    // The start of an alternative stands for a symbol before it.
    let near = if place == 0 { hash(start, 0) } else { near };
    let [left, beyond] = rule.beside.map(|it| meaning(outline, it));
    // The steps at this place in the alternative before, and in the parent.
    let above = rule.steps.last().and_then(|it| it.get(place));
    let in_parent = (rules[rule.parent].steps.get(index)).and_then(|it| it.get(place));
    let kind_of = |step: Option<&(Step, Kind)>| step.map_or(0, |it| 1 + it.1 as u32);
    let is_in_bracket = !right.closers.is_empty();
    let row = match right.steps.last() {
        _ if right.is_unheld => 9,
        None => 3 * shape + index.min(2),
        Some(&(_, kind)) if is_in_bracket => 12 + 3 * kind as usize,
        Some(&(_, kind)) => 10 + 3 * kind as usize + usize::from(place > 1),
    };
    let question = Question {
        weights: &SYMBOLS,
        contexts: &[
            0,
            near,
            hash(near, far),
            hash(name.head, near),
            hash(name.first, near),
            name.head,
            hash(hash(name.meanings, shape as u32), right.meanings),
            hash(hash(name.exact, start), right.kinds),
            hash(hash(right.first, place as u32), near),
            hash(meaning(outline, above.map(|it| it.0)), place.min(1) as u32),
            hash(hash(left, beyond), near),
            hash(right.left as u32, place.min(2) as u32),
            right.kinds,
        ],
        kind_contexts: &[
            kinds,
            hash(kinds, kind_of(above)),
            hash(kinds, name.head),
            hash(hash(kinds, index as u32), name.exact),
            hash(kinds, name.first),
            hash(near, is_in_bracket.into()),
            hash(kinds, kind_of(in_parent)),
        ],
        rows: [row, 64 + rules.len().ilog2().min(6) as usize],
    };
    let opens = (0..tokens.len()).filter(|&id| matches!(tokens[id], Token::Open(..)));
    let held = (SHAPES.map(Step::NewRule).into_iter())
        .chain((0..rules.len()).map(Step::Rule))
        .chain(opens.map(Step::Open));
    let steps = [Step::End, Step::NewWord]
        .into_iter()
        .chain(CLASSES.map(Step::NewOpen))
        .chain((0..words.all.len()).map(Step::Word))
        .chain(held.filter(|_| !right.is_unheld));
    let view = View::new(outline, right);
    let step = mixer.choose(&question, given, steps, |step| view.candidate(step));
    (step, view.kind(step))
}

/// The steps as they look from the end of a right side.
struct View<'a> {
    outline: &'a Outline,
    right: &'a Right,
    rule: &'a Rule,
    /// For each rule.
    is_ancestor: Vec<bool>,
    /// The meanings of the words in the rule's name.
    in_name: Vec<WordId>,
    /// `<`, where it would be an operator and so open nothing.
    less: Option<WordId>,
}

impl<'a> View<'a> {
    fn new(outline: &'a Outline, right: &'a Right) -> Self {
        let Outline { rules, words, .. } = outline;
        let (rule, mut is_ancestor) = (&rules[right.left], vec![false; rules.len()]);
        let parent = |&it: &usize| (it > 0).then(|| rules[it].parent);
        std::iter::successors(Some(right.left), parent).for_each(|it| is_ancestor[it] = true);
        let in_name = (outline.names[rule.name].words()).map(|it| words.all[it].meaning);
        let is_infix = matches!(right.steps[..], [(_, Kind::Own | Kind::Sibling)]);
        View {
            outline,
            right,
            rule,
            is_ancestor,
            in_name: in_name.collect(),
            less: is_infix.then(|| words.find(b"<")).flatten(),
        }
    }

    fn kind(&self, step: Step) -> Kind {
        let (Outline { rules, words, .. }, left) = (self.outline, self.right.left);
        let is_beside = self.rule.shape != Shape::Rule && self.rule.beside.contains(&Some(step));
        match step {
            Step::End => Kind::End,
            Step::NewRule(Shape::Rule) => Kind::NewRule,
            Step::NewRule(Shape::Helper) => Kind::NewHelper,
            Step::NewRule(Shape::Loop) => Kind::NewLoop,
            Step::Rule(id) if id == left => Kind::Own,
            Step::Rule(id) if rules[id].user == left || is_beside => Kind::Sibling,
            Step::Rule(id) if self.is_ancestor[id] => Kind::Ancestor,
            Step::Rule(id) if rules[id].shape == Shape::Rule => Kind::OtherRule,
            Step::Rule(_) => Kind::OtherHelper,
            Step::NewOpen(_) => Kind::NewOpen,
            Step::Open(_) => Kind::Open,
            Step::NewWord => Kind::NewWord,
            Step::Word(word) => match &words.all[word] {
                it if !it.is_mark && self.in_name.contains(&it.meaning) => Kind::NamedKeyword,
                it if !it.is_mark && it.is_used[Usage::Terminal as usize] => Kind::Keyword,
                it if !it.is_mark => Kind::UnusedKeyword,
                _ if self.right.closers.last() == Some(&word) => Kind::Closer,
                _ if Some(word) != self.less && closer_of(words, word).is_some() => Kind::Opener,
                _ => Kind::Mark,
            },
        }
    }

    /// Open terminals, words and rules take turns in the numbers from 12.
    fn candidate(&self, step: Step) -> Candidate {
        let Outline {
            rules,
            names,
            words,
            ..
        } = self.outline;
        let (identity, meaning, tier) = match step {
            Step::End => (0, 0, 0),
            Step::NewRule(shape) => (1 + shape as usize, 1 + shape as usize, 0),
            Step::NewOpen(class) => (4 + class as usize, 4 + class as usize, 0),
            Step::NewWord => (8, 8, 0),
            Step::Open(id) => (12 + 3 * id, meaning(self.outline, Some(step)) as usize, 0),
            Step::Word(word) => {
                let is_in_a_name = words.all[word].is_used[Usage::Name as usize];
                let tier = words.tier(word, Usage::Terminal) + TIERS * usize::from(is_in_a_name);
                (13 + 3 * word, 12 + 2 * words.common_meaning(word), 1 + tier)
            }
            Step::Rule(id) => {
                let Rule { shape, name, .. } = rules[id];
                let head = names[name].words().rfind(|&it| it >= NUMBERS);
                let meaning = match head.filter(|_| shape == Shape::Rule) {
                    Some(head) => 13 + 2 * words.common_meaning(head),
                    None => 9 + shape as usize,
                };
                (14 + 3 * id, meaning, 1 + 2 * TIERS + self.tier_of_rule(id))
            }
        };
        let kind = self.kind(step) as usize;
        Candidate {
            identity,
            meaning,
            kind,
            tier,
        }
    }

    /// By what it is known to be, and by whether its name shares a word with that of this rule.
    fn tier_of_rule(&self, id: usize) -> usize {
        let Outline { rules, names, .. } = self.outline;
        let (other, alone) = (&rules[id], [Symbol::Nonterminal(NonterminalId(id as u16))]);
        let is_shared = |word| names[self.rule.name].words().any(|own| own == word);
        let is_akin = other.shape == Shape::Rule && names[other.name].words().any(is_shared);
        let role = match (
            &other.alternatives[..],
            &rules[other.parent].alternatives[..],
        ) {
            ([only], _) if matches!(only[..], [Symbol::Terminal(_)]) => 2,
            // It is a lower step of a ladder.
            (_, [first, ..]) if first[..] == alone => 3,
            ([], _) => 0,
            _ => 1,
        };
        2 * role + usize::from(is_akin)
    }
}
