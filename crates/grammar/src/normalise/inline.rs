//! Writes the parsing grammar, inlining just what LALRPOP inlines.
//!
//! A loop becomes a left-recursive list, which stands for `(more X)+` in the left parse, and the
//! place that uses it adds the `stop`. If the grammar has `X+` too, the two must share the list. It
//! then stands for `X (more X)*`, and a place that uses `X*` adds the first `more` as well.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::lower::Lowered;
use super::nodes::{Choice, Kind, NodeId, Rules};
use crate::read::ast::Repeat;
use crate::read::deeper;
use crate::{
    Entry, Mistake, ParsingGrammar, Part, ProductionId, Reduction, Span, Step, Symbol, limits,
};

/// The choices of a loop.
const STOP: usize = 0;
const MORE: usize = 1;

/// One way to write a symbol, or a sequence of them, in the parsing grammar.
#[derive(Clone, Default)]
struct Form {
    right: Vec<Part>,
    template: Vec<Step>,
}

impl Form {
    fn child(nonterminal: u16) -> Self {
        Self {
            right: vec![Part::Nonterminal(nonterminal)],
            template: vec![Step::Child],
        }
    }

    fn of(production: Option<ProductionId>) -> Self {
        Self {
            right: Vec::new(),
            template: production.map(Step::Production).into_iter().collect(),
        }
    }

    fn then(&self, next: &Self) -> Self {
        Self {
            right: [&self.right[..], &next.right].concat(),
            template: [&self.template[..], &next.template].concat(),
        }
    }
}

struct Inliner<'a> {
    rules: &'a Rules,
    lowered: &'a Lowered,
    /// The node of each nonterminal of the parsing grammar: a rule, or a loop for its list.
    nonterminals: Vec<NodeId>,
    numbers: HashMap<NodeId, u16>,
    shared_loops: HashSet<NodeId>,
    forms: HashMap<NodeId, Rc<[Form]>>,
    /// The nodes that are being inlined, outermost first.
    open: Vec<NodeId>,
    work: usize,
}

pub fn inline(rules: &Rules, lowered: &Lowered) -> Result<ParsingGrammar, Mistake> {
    let mut inliner = Inliner {
        rules,
        lowered,
        nonterminals: Vec::new(),
        numbers: HashMap::new(),
        shared_loops: rules.loops_of_plus(),
        forms: HashMap::new(),
        open: Vec::new(),
        work: 0,
    };
    let mut parsing = ParsingGrammar::default();
    let choices = lowered
        .grammar
        .nonterminal(lowered.grammar.start)
        .productions
        .start..;
    for (&node, choice) in rules.entries.iter().zip(choices) {
        parsing.entries.push(Entry {
            name: rules.nodes[node].name.clone(),
            nonterminal: inliner.number(node),
            choice: (rules.entries.len() > 1).then_some(ProductionId(choice)),
        });
    }
    while let Some(&node) = inliner.nonterminals.get(parsing.names.len()) {
        inliner.write(node, &mut parsing)?;
    }
    Ok(parsing)
}

impl Inliner<'_> {
    fn number(&mut self, node: NodeId) -> u16 {
        *self.numbers.entry(node).or_insert_with(|| {
            self.nonterminals.push(node);
            self.nonterminals.len() as u16 - 1
        })
    }

    fn write(&mut self, id: NodeId, parsing: &mut ParsingGrammar) -> Result<(), Mistake> {
        let node = &self.rules.nodes[id];
        let left = parsing.names.len() as u16;
        let mut add = |forms: Vec<Form>, span| {
            let reduction = |Form { right, template }| Reduction {
                left,
                right,
                template,
                span,
            };
            parsing.reductions.extend(forms.into_iter().map(reduction));
            check_count(parsing.reductions.len(), span)
        };
        if let Kind::Repeat(item, _) = node.kind {
            for (index, Choice { symbols, span }) in node.choices.iter().enumerate().skip(MORE) {
                let more = Form::of(self.lowered.production(id, index));
                let again = Form::child(left).then(&more);
                let first = if self.shared_loops.contains(&id) {
                    Form::default()
                } else {
                    more
                };
                for start in [first, again] {
                    add(
                        self.sequence(start, &symbols[..symbols.len() - 1], *span)?,
                        *span,
                    )?;
                }
            }
            parsing
                .names
                .push(format!("{}+", self.rules.nodes[item].name));
        } else {
            for (index, choice) in node.choices.iter().enumerate() {
                add(self.choice(id, index)?, choice.span)?;
            }
            parsing.names.push(node.name.clone());
        }
        Ok(())
    }

    fn choice(&mut self, node: NodeId, index: usize) -> Result<Vec<Form>, Mistake> {
        let Choice { symbols, span } = &self.rules.nodes[node].choices[index];
        self.sequence(
            Form::of(self.lowered.production(node, index)),
            symbols,
            *span,
        )
    }

    /// Every way to write `symbols` after `start`.
    fn sequence(
        &mut self,
        start: Form,
        symbols: &[NodeId],
        span: Span,
    ) -> Result<Vec<Form>, Mistake> {
        let mut forms = vec![start];
        for &symbol in symbols {
            let endings = self.symbol(symbol)?;
            check_count(forms.len() * endings.len(), span)?;
            if let [only] = &*endings {
                self.spend(forms.len() * (only.right.len() + only.template.len()), span)?;
                for form in &mut forms {
                    form.right.extend(&only.right);
                    form.template.extend(&only.template);
                }
                continue;
            }
            let mut longer = Vec::new();
            for (form, ending) in forms
                .iter()
                .flat_map(|it| endings.iter().map(move |e| (it, e)))
            {
                let form = form.then(ending);
                self.spend(form.right.len() + form.template.len(), span)?;
                longer.push(form);
            }
            forms = longer;
        }
        if forms
            .iter()
            .any(|form| form.right.len() > limits::PRODUCTION_LENGTH)
        {
            return Err(Mistake::beyond_limit(
                span,
                limits::PRODUCTION_LENGTH,
                "symbols in one production",
            ));
        }
        Ok(forms)
    }

    fn spend(&mut self, work: usize, span: Span) -> Result<(), Mistake> {
        self.work += work;
        if self.work > limits::SYMBOLS {
            return Err(Mistake::beyond_limit(span, limits::SYMBOLS, "symbols").note(DOUBLING));
        }
        Ok(())
    }

    fn symbol(&mut self, id: NodeId) -> Result<Rc<[Form]>, Mistake> {
        if let Some(forms) = self.forms.get(&id) {
            return Ok(forms.clone());
        }
        let node = &self.rules.nodes[id];
        let forms = match (&node.kind, self.lowered.symbols[id]) {
            (_, Some(Symbol::Terminal(terminal))) => {
                vec![Form {
                    right: vec![Part::Terminal(terminal)],
                    template: Vec::new(),
                }]
            }
            (Kind::Rule { inline: false, .. }, _) => vec![Form::child(self.number(id))],
            (Kind::Repeat(_, Repeat::Plus), _) => vec![self.list(node.choices[0].symbols[1])],
            (Kind::Repeat(_, Repeat::Star), _) => {
                let none = Form::of(self.lowered.production(id, STOP));
                let more = self.shared_loops.contains(&id).then_some(MORE);
                let more = Form::of(more.and_then(|more| self.lowered.production(id, more)));
                // A loop of `!` has lost its second choice.
                let some = (node.choices.len() > MORE).then(|| more.then(&self.list(id)));
                [none].into_iter().chain(some).collect()
            }
            _ => self.inlined(id)?,
        };
        Ok(self.forms.entry(id).or_insert(forms.into()).clone())
    }

    /// The list of a loop, and the choice that ends it.
    fn list(&mut self, star: NodeId) -> Form {
        Form::child(self.number(star)).then(&Form::of(self.lowered.production(star, STOP)))
    }

    fn inlined(&mut self, id: NodeId) -> Result<Vec<Form>, Mistake> {
        let node = &self.rules.nodes[id];
        if self.open.contains(&id) {
            let message = format!("`{}` is inlined into itself", node.name);
            return Err(
                Mistake::new(node.span, message).note("a recursive rule cannot be `#[inline]`")
            );
        }
        deeper(self.open.len(), node.span)?;
        self.open.push(id);
        let mut forms = Vec::new();
        for index in 0..node.choices.len() {
            forms.extend(self.choice(id, index)?);
            check_count(forms.len(), node.span)?;
        }
        self.open.pop();
        Ok(forms)
    }
}

const DOUBLING: &str =
    "each `?`, `*` and `#[inline]` multiplies an alternative; move some into a rule of their own";

fn check_count(productions: usize, span: Span) -> Result<(), Mistake> {
    if productions > limits::PRODUCTIONS {
        return Err(Mistake::beyond_limit(span, limits::PRODUCTIONS, "productions").note(DOUBLING));
    }
    Ok(())
}
