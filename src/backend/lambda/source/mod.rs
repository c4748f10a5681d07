//! The `lambda` back end for files that are themselves λ-terms.
//!
//! The term is coded first, without names. What is left of the parse tree is the manner of
//! writing it: spare parentheses, dots, `let` or redex. A name is spelled where it first stands,
//! and foretold from then on.

#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;

use crate::backend::{Chooser, Site};
use crate::coder::{AdaptiveBit, AdaptiveNumber, Coder, Corrupt};
use crate::grammar::{Grammar, TerminalId};
use crate::lambda::{ConstId, Form, Node, NodeId, Term, Written, best, forms, language};
use crate::syntax::Tree;

/// What a nonterminal has to spell.
#[derive(Clone, Copy)]
enum Goal {
    Term(NodeId),
    /// The last so many arguments of this application.
    Arguments(NodeId, u32),
    /// What follows the variable of this abstraction.
    Header(NodeId),
    Definition(NodeId),
    /// What follows a definition, given the body.
    Scope(NodeId),
    /// Nothing that the term knows of: a type, or a sign for λ.
    Free,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Name {
    Bound(NodeId),
    Constant(ConstId),
}

/// Supplies the tree of one text.
pub struct TermChooser {
    /// An encoder's term, until it has been coded.
    given: Option<Term>,
    max_size: usize,
    /// An encoder's [`Written::applied`].
    applied: std::vec::IntoIter<u32>,
    nodes: Vec<Node>,
    binders: Vec<NodeId>,
    /// For each node, how many arguments its head has.
    spines: Vec<u32>,
    goals: Vec<Goal>,
    coming: Option<Name>,
    spellings: FxHashMap<Name, Box<[u8]>>,
    /// By nonterminal, the alternatives that the term allows, and the one asked about.
    counters: FxHashMap<(usize, u8, usize), AdaptiveBit>,
    /// Where a closing parenthesis stands, after a name and after an abstraction.
    splits: [AdaptiveNumber; 2],
}

impl TermChooser {
    /// Whether texts in this grammar are terms.
    pub fn serves(grammar: &Grammar) -> bool {
        // The name is tried first, so that other languages do not pay for loading this one.
        grammar.nonterminal(grammar.start).name == "Term"
            && grammar.to_bytes() == language().grammar().to_bytes()
    }

    /// `tree` may have needed recovery.
    pub fn encoder(text: &[u8], tree: &Tree) -> Self {
        let Written { term, applied, .. } = Written::verbatim(text, tree);
        TermChooser {
            given: Some(term),
            applied: applied.into_iter(),
            ..TermChooser::decoder(text.len())
        }
    }

    pub fn decoder(len: usize) -> Self {
        TermChooser {
            given: None,
            // A term has no more nodes than its tree has productions and tokens.
            max_size: crate::backend::budget(len),
            applied: Vec::new().into_iter(),
            nodes: Vec::new(),
            binders: Vec::new(),
            spines: Vec::new(),
            goals: Vec::new(),
            coming: None,
            spellings: FxHashMap::default(),
            counters: FxHashMap::default(),
            splits: Default::default(),
        }
    }

    fn code_term(&mut self, coder: &mut Coder) -> Result<(), Corrupt> {
        let term = match self.given.take() {
            Some(term) => {
                best::encode(coder, &term, None);
                term
            }
            None => best::decode(coder, None, self.max_size)?,
        };
        (self.nodes, self.binders) = (term.nodes().into(), term.binders());
        self.spines = vec![0; term.size()];
        for (id, node) in term.nodes().iter().enumerate().rev() {
            if let Node::App { .. } = node {
                self.spines[id] = self.spines[id + 1] + 1;
            }
        }
        self.goals.push(Goal::Term(0));
        Ok(())
    }

    fn is_abstraction(&self, id: NodeId) -> bool {
        self.nodes[id as usize] == Node::Abs
    }

    fn is_redex(&self, id: NodeId) -> bool {
        self.spines[id as usize] == 1 && self.is_abstraction(id + 1)
    }

    fn argument(&self, application: NodeId) -> NodeId {
        match self.nodes[application as usize] {
            Node::App { argument } => argument,
            _ => unreachable!("the spine was measured"),
        }
    }

    fn name(&self, id: NodeId) -> Option<Name> {
        match self.nodes[id as usize] {
            Node::Var(_) => Some(Name::Bound(self.binders[id as usize])),
            Node::Const(constant) => Some(Name::Constant(constant)),
            _ => None,
        }
    }

    fn can_be_token(&self, id: NodeId, form: Form) -> bool {
        let quoted = form == Form::Quoted;
        match self.name(id) {
            Some(name @ Name::Constant(_)) => {
                let first = self.spellings.get(&name).and_then(|text| text.first());
                first.is_none_or(|&first| quoted == (first == b'"'))
            }
            name => name.is_some() && !quoted,
        }
    }

    fn allows(&self, goal: Goal, form: Form) -> bool {
        match (goal, form) {
            (Goal::Arguments(_, left), _) if left == 0 || form == Form::Nothing => {
                left == 0 && form == Form::Nothing
            }
            (Goal::Term(id), Form::Name | Form::Quoted) => {
                self.can_be_token(id + self.spines[id as usize], form)
            }
            (Goal::Arguments(id, left), Form::Name | Form::Quoted) => {
                self.can_be_token(self.argument(id + left - 1), form)
            }
            (Goal::Arguments(id, left), Form::Abstraction | Form::Let) => {
                left == 1 && self.allows(Goal::Term(self.argument(id)), form)
            }
            (Goal::Term(id), Form::Abstraction) => self.is_abstraction(id),
            (Goal::Term(id), Form::Let) | (Goal::Scope(id), Form::Semicolon) => self.is_redex(id),
            (Goal::Header(id), Form::Variable) => self.is_abstraction(id + 1),
            _ => true,
        }
    }

    /// Codes how many of an application's arguments follow the parenthesis that it starts with.
    fn outside(&mut self, coder: &mut Coder, id: NodeId) -> Result<u32, Corrupt> {
        let count = self.spines[id as usize];
        let outside = self.applied.next().unwrap_or(0);
        if count == 0 {
            return Ok(0);
        }
        let all_as_a_rule = self.is_abstraction(id + count);
        let flip = |number| {
            if all_as_a_rule {
                count - number
            } else {
                number
            }
        };
        let number = self.splits[usize::from(all_as_a_rule)].code(coder, flip(outside).into());
        (number <= count.into())
            .then(|| flip(number as u32))
            .ok_or(Corrupt("a parenthesis is out of place"))
    }

    /// Sets the goals of a production's nonterminals, the last one first, and the name it holds.
    fn expand(&mut self, coder: &mut Coder, goal: Goal, form: Form) -> Result<(), Corrupt> {
        self.coming = None;
        let operand = match (goal, form) {
            (_, Form::Nothing | Form::Sign) => return Ok(()),
            (Goal::Term(id), Form::Abstraction | Form::Let) => id,
            (Goal::Term(id), _) => {
                let left = if form == Form::Parenthesis {
                    self.outside(coder, id)?
                } else {
                    self.spines[id as usize]
                };
                self.goals.push(Goal::Arguments(id, left));
                id + left
            }
            (Goal::Arguments(id, _), Form::Abstraction | Form::Let) => self.argument(id),
            (Goal::Arguments(id, left), _) => {
                self.goals.push(Goal::Arguments(id, left - 1));
                self.argument(id + left - 1)
            }
            (Goal::Header(id), Form::Annotation) | (Goal::Definition(id) | Goal::Scope(id), _) => {
                id
            }
            (Goal::Header(id), _) => id + 1,
            (Goal::Free, _) => {
                self.goals
                    .extend((form == Form::Parenthesis).then_some(Goal::Free));
                self.goals.push(Goal::Free);
                return Ok(());
            }
        };
        match form {
            Form::Name | Form::Quoted => self.coming = self.name(operand),
            Form::Abstraction | Form::Variable => {
                self.goals.push(Goal::Header(operand));
                self.goals
                    .extend((form == Form::Abstraction).then_some(Goal::Free));
                self.coming = Some(Name::Bound(operand));
            }
            Form::Annotation => self.goals.extend([Goal::Header(operand), Goal::Free]),
            Form::Let | Form::Semicolon => self.goals.push(Goal::Definition(operand)),
            Form::Definition | Form::AnnotatedDefinition => {
                self.goals
                    .extend([Goal::Scope(operand + 2), Goal::Term(self.argument(operand))]);
                self.goals
                    .extend((form == Form::AnnotatedDefinition).then_some(Goal::Free));
                self.coming = Some(Name::Bound(operand + 1));
            }
            _ => self.goals.push(Goal::Term(operand)),
        }
        Ok(())
    }
}

impl Chooser for TermChooser {
    fn choose(
        &mut self,
        coder: &mut Coder,
        site: &Site,
        alternative: usize,
    ) -> Result<usize, Corrupt> {
        if self.nodes.is_empty() {
            self.code_term(coder)?;
        }
        let goal = self
            .goals
            .pop()
            .ok_or(Corrupt("the tree outlasts its term"))?;
        let forms = forms(site.grammar, site.nonterminal);
        let mut allowed: Vec<usize> = (0..forms.len())
            .filter(|&index| self.allows(goal, forms[index]))
            .collect();
        let mask = allowed.iter().map(|index| 1 << index).sum();
        // What is asked about first is expected, so the rare ways come last.
        allowed.sort_by_key(|&index| match (goal, forms[index]) {
            (Goal::Term(_), Form::Parenthesis) | (_, Form::Annotation | Form::SemicolonIn) => 2,
            (_, Form::Dot | Form::In) => 1,
            (_, Form::NoDot) => 2,
            _ => 0,
        });
        let (&last, rivals) = allowed
            .split_last()
            .expect("a parenthesis or a dot is always allowed");
        let chosen = rivals.iter().copied().find(|&index| {
            let counter = self.counters.entry((site.nonterminal.index(), mask, index));
            counter
                .or_insert(AdaptiveBit::expecting(54_000, 0))
                .code(coder, index == alternative)
        });
        let chosen = chosen.unwrap_or(last);
        let name = self.coming;
        self.expand(coder, goal, forms[chosen])?;
        if forms[chosen] == Form::Sign {
            // The variable comes after the sign's own node.
            self.coming = name;
        }
        Ok(chosen)
    }

    fn foretell(&mut self, _: TerminalId) -> Option<&[u8]> {
        self.spellings.get(&self.coming?).map(AsRef::as_ref)
    }

    fn observe(&mut self, _: TerminalId, text: &[u8]) {
        if let Some(name) = self.coming.take() {
            self.spellings.entry(name).or_insert_with(|| text.into());
        }
    }
}
