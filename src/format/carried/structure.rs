//! The productions of a pruned table, rule by rule and symbol by symbol.
//!
//! Rules and terminals are numbered as they are first mentioned. That mention has a rule's name, so
//! the name foretells the rule's `symbols`, and the symbols before it foretell the name.

use rustc_hash::FxHashMap;

use super::mixer::Mixer;
use super::names::{self, Name, Site};
use super::symbols::{self, Kind, Right, SHAPES, Step};
use super::words::{Case, Usage, WordId, Words};
use super::{MOST_RULES, MOST_STEPS, MOST_TERMINALS, TOO_LARGE};
use crate::coder::{AdaptiveBit, Corrupt};
use crate::grammar::{Class, Grammar, NonterminalId, Role, Shape, Spelling, Symbol, TerminalId};

const ROLES: [Role; 4] = [Role::Plain, Role::Label, Role::Hint, Role::Echo];

pub struct Rule {
    pub shape: Shape,
    /// A loop's are without its empty one, and without the loop at their ends.
    pub alternatives: Vec<Vec<Symbol>>,
    /// An index into the names. A helper has that of the nearest rule above it.
    pub name: usize,
    given: NonterminalId,
    /// The rule that mentioned it first, and the steps before and after it there.
    pub parent: usize,
    pub beside: [Option<Step>; 2],
    /// The rule that mentioned it last.
    pub user: usize,
    /// For each alternative, and for the end of the rule.
    pub steps: Vec<Vec<(Step, Kind)>>,
}

#[derive(Clone, Copy)]
pub enum Token {
    Open(Class, Role),
    Fixed(Case, WordId),
}

/// A table whose new words are yet to be spelled.
pub struct Outline {
    pub rules: Vec<Rule>,
    pub tokens: Vec<Token>,
    /// The first is empty.
    pub names: Vec<Name>,
    pub words: Words,
}

/// `has_names` is known to a decoder, which gives no table.
pub fn code(
    mixer: &mut Mixer,
    given: Option<&Grammar>,
    has_names: bool,
) -> Result<Outline, Corrupt> {
    let mut model = Model {
        given,
        has_names,
        outline: Outline {
            rules: Vec::new(),
            tokens: Vec::new(),
            names: vec![Name::default()],
            words: Words::new(),
        },
        steps: FxHashMap::default(),
        terminals: FxHashMap::default(),
        name_uses: FxHashMap::default(),
        has_role: AdaptiveBit::expecting(if has_names { 600 } else { 20_000 }, 2),
        room: MOST_STEPS,
    };
    let start = given.map_or(NonterminalId(0), |it| it.start);
    let shape = given.map_or(0, |it| it.nonterminal(start).shape as usize);
    let shape = (mixer.coder()).map_or(shape, |coder| coder.symbol(shape, &[30, 1, 1]));
    model.add_rule(mixer, SHAPES[shape], start, &Right::default())?;
    let mut left = 0;
    while left < model.outline.rules.len() {
        model.rule(mixer, left)?;
        left += 1;
    }
    let count = given.map_or(0, |given| given.terminals.len() as u16);
    let all = (0..count).map(|id| Symbol::Terminal(TerminalId(id)));
    let unheld = Vec::from_iter(all.filter(|it| !model.steps.contains_key(it)));
    if mixer.coder().is_some() {
        model.right(mixer, &unheld, Right::of_unheld())?;
    }
    Ok(model.outline)
}

struct Model<'a> {
    given: Option<&'a Grammar>,
    has_names: bool,
    outline: Outline,
    /// How each symbol of the given table is mentioned again.
    steps: FxHashMap<Symbol, Step>,
    /// Those that are words.
    terminals: FxHashMap<WordId, TerminalId>,
    /// By [`Name::exact`].
    name_uses: FxHashMap<u32, usize>,
    has_role: AdaptiveBit,
    room: usize,
}

impl Model<'_> {
    fn rule(&mut self, mixer: &mut Mixer, left: usize) -> Result<(), Corrupt> {
        let Rule {
            shape, given: id, ..
        } = self.outline.rules[left];
        let given = self.given.map_or(&[][..], |given| {
            let range = &given.nonterminal(id).productions;
            &given.productions[range.start.into()..range.end.into()]
        });
        let tail = usize::from(shape == Shape::Loop);
        let mut given = given.iter().skip(tail);
        loop {
            let body = (given.next()).map_or(&[][..], |it| &it.right[..it.right.len() - tail]);
            let right = self.right(mixer, body, Right::of(left))?;
            let rule = &mut self.outline.rules[left];
            rule.steps.push(right.steps);
            if right.symbols.is_empty() && rule.alternatives.len() + tail > 0 {
                return Ok(());
            }
            rule.alternatives.push(right.symbols);
        }
    }

    fn right(
        &mut self,
        mixer: &mut Mixer,
        given: &[Symbol],
        mut right: Right,
    ) -> Result<Right, Corrupt> {
        let mut newest: Option<usize> = None;
        loop {
            mixer.coder().map_or(Ok(()), |coder| coder.check())?;
            self.room = self.room.checked_sub(1).ok_or(TOO_LARGE)?;
            let given = given.get(right.symbols.len()).copied();
            let (step, kind) = symbols::choose(mixer, &self.outline, &right, self.step_of(given));
            let Some((symbol, step)) = self.take(mixer, step, given, &right)? else {
                right.steps.push((step, kind));
                return Ok(right);
            };
            self.steps.extend(given.map(|given| (given, step)));
            if let Some(rule) = newest.take() {
                self.outline.rules[rule].beside[1] = Some(step);
            }
            if let (Step::Rule(rule), Kind::NewRule | Kind::NewHelper | Kind::NewLoop) =
                (step, kind)
            {
                newest = Some(rule);
            }
            right.push(&self.outline, symbol, step, kind);
        }
    }

    /// When decoding, this is `End`.
    fn step_of(&self, symbol: Option<Symbol>) -> Step {
        let Some((symbol, given)) = symbol.zip(self.given) else {
            return Step::End;
        };
        match (self.steps.get(&symbol), symbol) {
            (Some(&step), _) => step,
            (None, Symbol::Nonterminal(id)) => Step::NewRule(given.nonterminal(id).shape),
            (None, Symbol::Terminal(id)) => match given.terminal(id).spelling {
                Spelling::Open(class) => Step::NewOpen(class),
                _ => {
                    let (words, (case, text)) =
                        (&self.outline.words, self.spelling_of(Some(symbol)));
                    let fits = |word: &WordId| words.all[*word].has_case || case == Case::AsItIs;
                    let free = words
                        .find(&text)
                        .filter(|it| !self.terminals.contains_key(it));
                    free.filter(fits).map_or(Step::NewWord, Step::Word)
                }
            },
        }
    }

    fn spelling_of(&self, symbol: Option<Symbol>) -> (Case, Vec<u8>) {
        match symbol.zip(self.given) {
            Some((Symbol::Terminal(id), given)) => match &given.terminal(id).spelling {
                Spelling::Fixed(text) => Case::of(text),
                Spelling::CaseBlind(text) => (Case::Blind, text.clone()),
                Spelling::Open(_) => (Case::AsItIs, Vec::new()),
            },
            _ => (Case::AsItIs, Vec::new()),
        }
    }

    /// Codes what a new symbol needs. Returns the symbol, and the step that mentions it again.
    fn take(
        &mut self,
        mixer: &mut Mixer,
        step: Step,
        given: Option<Symbol>,
        right: &Right,
    ) -> Result<Option<(Symbol, Step)>, Corrupt> {
        let next = TerminalId(self.outline.tokens.len() as u16);
        let word = match step {
            _ if next.index() > MOST_TERMINALS => return Err(TOO_LARGE),
            Step::End => return Ok(None),
            Step::NewRule(shape) => {
                let given = match given {
                    Some(Symbol::Nonterminal(id)) => id,
                    _ => NonterminalId(0),
                };
                let rule = self.add_rule(mixer, shape, given, right)?;
                return self.take(mixer, Step::Rule(rule), None, right);
            }
            Step::Rule(rule) => {
                self.outline.rules[rule].user = right.left;
                return Ok(Some((
                    Symbol::Nonterminal(NonterminalId(rule as u16)),
                    step,
                )));
            }
            Step::NewOpen(class) => {
                let role = self.role(mixer, given);
                self.outline.tokens.push(Token::Open(class, role));
                return Ok(Some((Symbol::Terminal(next), Step::Open(next.index()))));
            }
            Step::Open(id) => return Ok(Some((Symbol::Terminal(TerminalId(id as u16)), step))),
            Step::NewWord => self.outline.words.add(self.spelling_of(given).1),
            Step::Word(word) => word,
        };
        let id = *self.terminals.entry(word).or_insert(next);
        if id == next {
            let case = Some(self.spelling_of(given).0);
            let case = names::code_case(mixer, &self.outline.words, word, case, 0);
            self.outline.tokens.push(Token::Fixed(case, word));
            self.outline.words.note(word, Usage::Terminal);
        }
        Ok(Some((Symbol::Terminal(id), Step::Word(word))))
    }

    fn role(&mut self, mixer: &mut Mixer, given: Option<Symbol>) -> Role {
        let role = match given.zip(self.given) {
            Some((Symbol::Terminal(id), given)) => given.terminal(id).role,
            _ => Role::Plain,
        };
        match mixer.coder() {
            Some(coder) => match self.has_role.code(coder, role != Role::Plain) {
                true => ROLES[coder.symbol(role as usize, &[0, 2, 1, 1])],
                false => Role::Plain,
            },
            None => role,
        }
    }

    fn add_rule(
        &mut self,
        mixer: &mut Mixer,
        shape: Shape,
        given: NonterminalId,
        right: &Right,
    ) -> Result<usize, Corrupt> {
        let Outline {
            rules,
            names,
            words,
            ..
        } = &mut self.outline;
        let parent = rules.get(right.left);
        let mut name = parent.map_or(0, |it| it.name);
        if shape == Shape::Rule && self.has_names {
            let before = match parent {
                // A helper goes on from where it stands.
                Some(it) if it.shape != Shape::Rule && right.symbols.is_empty() => {
                    [it.shape as u32, 0]
                }
                _ => right.before,
            };
            let site = Site {
                owner: &names[name],
                latest: &names[names.len() - 1],
                before,
                keyword: right.keyword,
                is_in_first_alternative: parent.is_none_or(|it| it.alternatives.is_empty()),
                is_first_symbol: right.symbols.is_empty(),
            };
            let text = (self.given).map_or("", |it| &it.nonterminal(given).name);
            let uses = |exact| self.name_uses.get(&exact).copied().unwrap_or(0);
            let new = names::code(mixer, words, text.as_bytes(), &site, uses);
            self.room = self.room.checked_sub(new.parts.len()).ok_or(TOO_LARGE)?;
            *self.name_uses.entry(new.exact).or_default() += 1;
            name = names.len();
            names.push(new);
        }
        self.steps
            .insert(Symbol::Nonterminal(given), Step::Rule(rules.len()));
        rules.push(Rule {
            shape,
            alternatives: Vec::new(),
            name,
            given,
            parent: right.left,
            beside: [right.steps.last().map(|it| it.0), None],
            user: right.left,
            steps: Vec::new(),
        });
        (rules.len() <= MOST_RULES)
            .then_some(rules.len() - 1)
            .ok_or(TOO_LARGE)
    }
}
