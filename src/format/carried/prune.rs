//! The part of a table that some trees use, simplified and numbered in the order of first mention.
//!
//! A decoder never parses, so the result may be ambiguous. Each of its productions stands for some of
//! the whole table's, and a tree is renumbered by leaving out the others.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

use super::{MOST_RULES, MOST_STEPS, MOST_TERMINALS, MOST_TEXT, is_queried_by_rules, names};
use crate::coder::CostReport;
use crate::grammar::{
    Column, Grammar, Nonterminal, NonterminalId, Production, ProductionId, Role, Shape, Spelling,
    Symbol, Terminal, TerminalId, Token, Tree, limits,
};

pub struct Pruned {
    pub table: Grammar,
    /// By the whole table's ids. A production that was inlined has none.
    productions: Vec<Option<ProductionId>>,
    terminals: Vec<TerminalId>,
    /// For each nonterminal, the whole table's.
    origins: Vec<NonterminalId>,
}

impl Pruned {
    /// The ways to prune a table, the usual one first. Another has fewer rules, but their choices may
    /// cost more. There is none if the table has columns, or if what the trees use is too large.
    pub fn candidates(whole: &Grammar, trees: &[&Tree], keeps_names: bool) -> Vec<Pruned> {
        let mut draft = Draft::new(whole, trees);
        draft.keeps_names &= keeps_names;
        if whole.has_columns() || draft.size() > MOST_STEPS {
            return Vec::new();
        }
        while draft.simplify() {}
        let mut united = draft.clone();
        while united.unite_twins() {}
        let united = Some(united).filter(|it| it.rules.len() < draft.rules.len());
        let finished = |draft: Draft| {
            let extras = trees.iter().flat_map(|tree| &tree.extras);
            let mut pruned = draft.numbered(extras.map(|extra| extra.terminal));
            // This is the table as a decoder will have it.
            pruned.table = Grammar::from_bytes(&pruned.table.to_bytes()).ok()?;
            can_be_coded(&pruned.table).then_some(pruned)
        };
        [draft]
            .into_iter()
            .chain(united)
            .filter_map(finished)
            .collect()
    }

    /// One of the trees that it was made for, as a derivation in the pruned table.
    pub fn renumbered(&self, tree: &Tree) -> Tree {
        let token = |&token: &Token| Token {
            terminal: self.terminals[token.terminal.index()],
            ..token
        };
        let productions = tree.productions.iter();
        Tree {
            productions: Vec::from_iter(productions.filter_map(|id| self.productions[id.index()])),
            tokens: tree.tokens.iter().map(token).collect(),
            extras: tree.extras.iter().map(token).collect(),
        }
    }

    /// Lists the costs of choices by the whole table's nonterminals.
    pub fn restore_ids(&self, costs: &mut CostReport) {
        let count = self.origins.iter().map(|id| id.index() + 1).max();
        let mut rows = vec![(0, 0.0); count.unwrap_or(0)];
        for (origin, &row) in self.origins.iter().zip(&costs.nonterminals) {
            rows[origin.index()] = row;
        }
        costs.nonterminals = rows;
    }
}

fn can_be_coded(table: &Grammar) -> bool {
    let spellings = table.terminals.iter().map(|it| match &it.spelling {
        Spelling::Fixed(text) | Spelling::CaseBlind(text) => text.len() + 1,
        Spelling::Open(_) => 0,
    });
    let names = || {
        (table.nonterminals.iter())
            .filter(|it| it.shape == Shape::Rule)
            .map(|it| it.name.len())
    };
    let symbols: usize = table.productions.iter().map(|it| it.right.len() + 1).sum();
    let is_empty_round =
        |it: &Production| table.nonterminal(it.left).shape == Shape::Loop && it.right.len() == 1;
    // A name may have as many words as bytes, each with a space after it.
    let (words, rules, terminals) = (
        names().sum::<usize>(),
        table.nonterminals.len(),
        table.terminals.len(),
    );
    spellings.sum::<usize>() + 2 * words <= MOST_TEXT
        && symbols + words + rules + terminals < MOST_STEPS
        && (rules <= MOST_RULES && terminals <= MOST_TERMINALS)
        && names().all(|length| length < names::LONGEST)
        && !table.productions.iter().any(is_empty_round)
}

#[derive(Clone)]
struct Alternative {
    /// `None` if no tree has it.
    origin: Option<ProductionId>,
    right: Vec<Symbol>,
}

#[derive(Clone)]
struct Rule {
    shape: Shape,
    /// In the order of their first use.
    alternatives: Vec<Alternative>,
}

/// A symbol as twins are compared by it.
#[derive(PartialEq, Eq, Hash)]
enum Likeness<'a> {
    Symbol(Symbol),
    /// Its shape and its name.
    Rule(u8, &'a str),
}

/// The rules that are left, under the whole table's ids.
#[derive(Clone)]
struct Draft<'a> {
    whole: &'a Grammar,
    /// Whether a query needs each node of a named rule, with its name.
    keeps_names: bool,
    start: NonterminalId,
    rules: IndexMap<NonterminalId, Rule>,
}

impl<'a> Draft<'a> {
    fn new(whole: &'a Grammar, trees: &[&Tree]) -> Self {
        let mut is_used = vec![false; whole.productions.len()];
        let mut rules = IndexMap::new();
        for &id in trees.iter().flat_map(|tree| &tree.productions) {
            if !std::mem::replace(&mut is_used[id.index()], true) {
                let Production { left, right } = whole.production(id);
                let rule = rules.entry(*left).or_insert_with(|| Rule {
                    shape: whole.nonterminal(*left).shape,
                    alternatives: Vec::new(),
                });
                let (origin, right) = (Some(id), right.clone());
                rule.alternatives.push(Alternative { origin, right });
            }
        }
        rules.entry(whole.start).or_insert_with(|| Rule {
            shape: Shape::Helper,
            alternatives: vec![Alternative {
                origin: None,
                right: Vec::new(),
            }],
        });
        Draft {
            whole,
            keeps_names: is_queried_by_rules(whole),
            start: whole.start,
            rules,
        }
    }

    fn size(&self) -> usize {
        let alternatives = self.rules.values().flat_map(|rule| &rule.alternatives);
        alternatives.map(|it| it.right.len() + 1).sum()
    }

    /// Inlines or merges each rule that allows it, and says whether there was one.
    fn simplify(&mut self) -> bool {
        let before = self.rules.len();
        for id in Vec::from_iter(self.rules.keys().rev().copied()) {
            if !self.is_named(id) {
                let uses = self.uses(id);
                let _ = self.inline(id, &uses) || self.merge(id, &uses);
            }
        }
        self.rules.len() < before
    }

    fn is_named(&self, id: NonterminalId) -> bool {
        self.keeps_names && self.rules[&id].shape == Shape::Rule
    }

    /// Makes one rule of two with the same name that share an alternative, as the instances of a
    /// macro often do, and of helpers that are alike in all. Says whether there were any.
    fn unite_twins(&mut self) -> bool {
        let (mut firsts, before) = (FxHashMap::default(), self.rules.len());
        for id in Vec::from_iter(self.rules.keys().copied()) {
            let keys = self.likenesses(id);
            let Some(&twin) = keys.iter().find_map(|key| firsts.get(key)) else {
                firsts.extend(keys.into_iter().map(|key| (key, id)));
                continue;
            };
            self.replace(id, &[Symbol::Nonterminal(twin)], &self.uses(id));
            let rule = self.rules.shift_remove(&id).expect("it is a rule");
            self.rules[&twin].alternatives.extend(rule.alternatives);
            if id == self.start {
                self.start = twin;
            }
        }
        self.rules.len() < before
    }

    /// Two rules that have one of these in common are twins.
    fn likenesses(&self, id: NonterminalId) -> Vec<Vec<Likeness<'a>>> {
        let (rule, whole) = (&self.rules[&id], self.whole);
        let named = |id| {
            Likeness::Rule(
                self.rules[&id].shape as u8,
                if self.is_named(id) {
                    &whole.nonterminal(id).name
                } else {
                    ""
                },
            )
        };
        let likeness = |&symbol: &Symbol| match symbol {
            Symbol::Nonterminal(other) if other == id || self.is_named(id) => named(other),
            _ => Likeness::Symbol(symbol),
        };
        let rights = rule
            .alternatives
            .iter()
            .map(|it| it.right.iter().map(likeness));
        let rights = rights.map(|right| Vec::from_iter([named(id)].into_iter().chain(right)));
        let rights = IndexSet::<_>::from_iter(rights).into_iter();
        match self.is_named(id) {
            true => rights
                .filter(|it| it.len() > 1 || rule.alternatives.len() == 1)
                .collect(),
            false => vec![rights.flatten().collect()],
        }
    }

    /// The rule and the alternative of each mention of `id`.
    fn uses(&self, id: NonterminalId) -> Vec<(NonterminalId, usize)> {
        let mut uses = Vec::new();
        for (&user, rule) in &self.rules {
            for (index, alternative) in rule.alternatives.iter().enumerate() {
                let mentions =
                    (alternative.right.iter()).filter(|&&it| it == Symbol::Nonterminal(id));
                uses.extend(mentions.map(|_| (user, index)));
            }
        }
        uses
    }

    /// Puts a rule's only alternative in its place, if that makes the table no longer.
    fn inline(&mut self, id: NonterminalId, uses: &[(NonterminalId, usize)]) -> bool {
        let rule = &self.rules[&id];
        let [Alternative { right, .. }] = &rule.alternatives[..] else {
            return false;
        };
        let is_allowed = match (&right[..], uses) {
            // A role holds to the end of its production.
            _ if right.iter().any(|&it| self.has_role(it)) => false,
            (&[Symbol::Nonterminal(inner)], _) if id == self.start => {
                self.start = inner;
                true
            }
            _ if id == self.start => false,
            ([] | [_], _) => true,
            (_, &[(user, index)]) => {
                let around = self.rules[&user].alternatives[index].right.len();
                let is_loop = self.rules[&user].shape == Shape::Loop;
                // Indentation is measured from where a rule begins, and a round is no rule.
                around + right.len() <= limits::PRODUCTION_LENGTH
                    && !(is_loop && rule.shape == Shape::Rule)
            }
            _ => false,
        };
        if is_allowed {
            let right = right.clone();
            self.rules.shift_remove(&id);
            self.replace(id, &right, uses);
        }
        is_allowed
    }

    /// Gives a rule's alternatives to the only other rule that mentions it, if that has an alternative
    /// of nothing else. So the levels of a precedence ladder become one rule.
    fn merge(&mut self, id: NonterminalId, uses: &[(NonterminalId, usize)]) -> bool {
        let is_unit = |&&(user, index): &&(NonterminalId, usize)| {
            user != id && self.rules[&user].alternatives[index].right.len() == 1
        };
        let Some(&(outer, unit)) = uses.iter().find(is_unit) else {
            return false;
        };
        let is_private = uses.iter().all(|&(user, _)| user == id || user == outer);
        // Any other mention would become a node of the outer rule.
        let adds_nodes = self.keeps_names && uses.len() > 1;
        if !is_private || adds_nodes || id == self.start || self.rules[&id].shape == Shape::Loop {
            return false;
        }
        self.replace(id, &[Symbol::Nonterminal(outer)], uses);
        let inner = self.rules.shift_remove(&id).expect("it is a rule");
        let outer = &mut self.rules[&outer];
        outer.alternatives.splice(unit..=unit, inner.alternatives);
        if inner.shape == Shape::Rule {
            outer.shape = Shape::Rule;
        }
        true
    }

    fn replace(&mut self, id: NonterminalId, with: &[Symbol], uses: &[(NonterminalId, usize)]) {
        for &(user, index) in uses {
            let right = &mut self.rules[&user].alternatives[index].right;
            if let Some(at) = right.iter().position(|&it| it == Symbol::Nonterminal(id)) {
                right.splice(at..=at, with.iter().copied());
            }
        }
    }

    fn has_role(&self, symbol: Symbol) -> bool {
        matches!(symbol, Symbol::Terminal(id) if self.whole.terminal(id).role != Role::Plain)
    }

    /// Rules are numbered as those before them mention them. Each has its alternatives by length,
    /// and none twice.
    fn numbered(mut self, extras: impl Iterator<Item = TerminalId>) -> Pruned {
        let whole = self.whole;
        let mut origins = IndexSet::from([self.start]);
        let mut terminals = Terminals::new(whole);
        let mut ids = vec![None; whole.productions.len()];
        let (mut nonterminals, mut productions) = (Vec::new(), Vec::new());
        while let Some(&origin) = origins.get_index(nonterminals.len()) {
            let (rule, first) = (&mut self.rules[&origin], productions.len());
            rule.alternatives.sort_by_key(|it| it.right.len());
            let mut rights = IndexSet::new();
            for alternative in &rule.alternatives {
                let right = alternative.right.iter().map(|&symbol| match symbol {
                    Symbol::Terminal(id) => Symbol::Terminal(terminals.number(id)),
                    Symbol::Nonterminal(id) => {
                        Symbol::Nonterminal(NonterminalId(origins.insert_full(id).0 as u16))
                    }
                });
                let index = first + rights.insert_full(Vec::from_iter(right)).0;
                if let Some(origin) = alternative.origin {
                    ids[origin.index()] = Some(ProductionId(index as u16));
                }
            }
            let left = NonterminalId(nonterminals.len() as u16);
            productions.extend(rights.into_iter().map(|right| Production { left, right }));
            nonterminals.push(Nonterminal {
                name: match self.keeps_names {
                    true => whole.nonterminal(origin).name.clone(),
                    false => String::new(),
                },
                shape: rule.shape,
                column: Column::None,
                productions: first as u16..productions.len() as u16,
            });
        }
        // A query tells by the roles what a path's steps are, even if no token has them.
        let with_role = |role| whole.terminals.iter().position(|it| it.role == role);
        let telling = [Role::Label, Role::Echo].into_iter().filter_map(with_role);
        extras.for_each(|id| _ = terminals.number(id));
        for index in telling {
            let role = whole.terminals[index].role;
            if terminals.kept.iter().all(|it| it.role != role) {
                terminals.number(TerminalId(index as u16));
            }
        }
        Pruned {
            table: Grammar {
                terminals: terminals.kept,
                nonterminals,
                productions,
                start: NonterminalId(0),
                has_header: false,
            },
            productions: ids,
            terminals: Vec::from_iter(terminals.ids.iter().map(|id| id.unwrap_or(TerminalId(0)))),
            origins: origins.into_iter().collect(),
        }
    }
}

/// Numbers terminals as they come. Those with the same fixed spelling become one.
struct Terminals<'a> {
    whole: &'a Grammar,
    ids: Vec<Option<TerminalId>>,
    kept: Vec<Terminal>,
}

impl<'a> Terminals<'a> {
    fn new(whole: &'a Grammar) -> Self {
        Terminals {
            whole,
            ids: vec![None; whole.terminals.len()],
            kept: Vec::new(),
        }
    }

    fn number(&mut self, id: TerminalId) -> TerminalId {
        *self.ids[id.index()].get_or_insert_with(|| {
            let terminal = self.whole.terminal(id);
            let is_fixed = !matches!(terminal.spelling, Spelling::Open(_));
            let twin =
                (self.kept.iter()).position(|it| is_fixed && it.spelling == terminal.spelling);
            self.kept.extend(twin.is_none().then(|| terminal.clone()));
            TerminalId(twin.unwrap_or(self.kept.len() - 1) as u16)
        })
    }
}
