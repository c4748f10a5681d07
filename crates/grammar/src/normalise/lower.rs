//! Writes the coding grammar. Groups and `X+` offer no choice, so they are spliced into the
//! productions that use them; every other node becomes a nonterminal.

use super::lexicon::Lexicon;
use super::nodes::{Kind, Node, NodeId, Rules};
use crate::read::ast::Repeat;
use crate::{
    Column, Grammar, Mistake, Nonterminal, NonterminalId, Production, ProductionId, Shape, Span,
    Symbol, limits,
};

pub struct Lowered {
    pub grammar: Grammar,
    /// What each node has become, unless it is spliced or unused.
    pub symbols: Vec<Option<Symbol>>,
}

impl Lowered {
    /// The production for one of a node's choices, unless the node is spliced.
    pub fn production(&self, node: NodeId, choice: usize) -> Option<ProductionId> {
        let Some(Symbol::Nonterminal(id)) = self.symbols[node] else {
            return None;
        };
        Some(ProductionId(
            self.grammar.nonterminal(id).productions.start + choice as u16,
        ))
    }
}

pub fn lower(rules: &Rules, lexicon: &Lexicon) -> Result<Lowered, Mistake> {
    let mut count = 0;
    let mut number = |node: &Node| match &node.kind {
        Kind::Terminal(atom) => lexicon.named.get(atom).copied().map(Symbol::Terminal),
        _ => shape(node).map(|_| {
            count += 1;
            Symbol::Nonterminal(NonterminalId(count - 1))
        }),
    };
    let symbols = rules.nodes.iter().map(&mut number).collect();
    let grammar = Grammar {
        terminals: lexicon.terminals.clone(),
        nonterminals: Vec::new(),
        productions: Vec::new(),
        start: NonterminalId(count),
        has_header: false,
    };
    let mut writer = Writer {
        rules,
        lowered: Lowered { grammar, symbols },
        work: 0,
    };

    for node in &rules.nodes {
        let Some(shape) = shape(node) else { continue };
        // Every instance of a macro goes by the macro's name.
        let name = match &node.kind {
            Kind::Rule { arguments, .. } if !arguments.is_empty() => node.name.split('<').next(),
            _ => None,
        };
        let choices = node
            .choices
            .iter()
            .map(|choice| (&choice.symbols[..], choice.span));
        writer.nonterminal(name.unwrap_or(&node.name), shape, choices)?;
    }
    if let [only] = rules.entries[..]
        && let Some(Symbol::Nonterminal(start)) = writer.lowered.symbols[only]
    {
        writer.lowered.grammar.start = start;
    } else {
        let choices = rules
            .entries
            .chunks(1)
            .map(|entry| (entry, rules.nodes[entry[0]].span));
        writer.nonterminal("pub", Shape::Helper, choices)?;
    }
    check_smallest_trees(rules, &writer.lowered)?;
    Ok(writer.lowered)
}

/// Recovery may have to invent a whole tree for any rule, and a few rules can make that enormous.
fn check_smallest_trees(rules: &Rules, lowered: &Lowered) -> Result<(), Mistake> {
    let smallest = lowered.grammar.smallest_trees();
    for (node, symbol) in rules.nodes.iter().zip(&lowered.symbols) {
        if let Some(Symbol::Nonterminal(id)) = symbol
            && smallest[id.index()].is_some_and(|(size, _)| size > limits::SMALLEST_TREE as u64)
        {
            return Err(Mistake::beyond_limit(
                node.span,
                limits::SMALLEST_TREE,
                "symbols in a rule's smallest tree",
            ));
        }
    }
    Ok(())
}

/// The shape of the node's nonterminal, if it gets one.
fn shape(node: &Node) -> Option<Shape> {
    match node.kind {
        _ if node.choices.is_empty() => None,
        Kind::Rule {
            is_level: false, ..
        } => Some(Shape::Rule),
        Kind::Rule { .. } | Kind::Repeat(_, Repeat::Optional) => Some(Shape::Helper),
        Kind::Repeat(_, Repeat::Star) => Some(Shape::Loop),
        Kind::Repeat(_, Repeat::Plus) | Kind::Group(_) | Kind::Terminal(_) | Kind::Recovery => None,
    }
}

struct Writer<'a> {
    rules: &'a Rules,
    lowered: Lowered,
    work: usize,
}

impl Writer<'_> {
    fn nonterminal<'a>(
        &mut self,
        name: &str,
        shape: Shape,
        choices: impl Iterator<Item = (&'a [NodeId], Span)>,
    ) -> Result<(), Mistake> {
        let left = NonterminalId(self.lowered.grammar.nonterminals.len() as u16);
        let first = self.lowered.grammar.productions.len() as u16;
        for (nodes, span) in choices {
            if self.lowered.grammar.productions.len() == limits::PRODUCTIONS {
                return Err(Mistake::beyond_limit(
                    span,
                    limits::PRODUCTIONS,
                    "productions",
                ));
            }
            let right = self.splice(nodes, span)?;
            self.lowered
                .grammar
                .productions
                .push(Production { left, right });
        }
        let productions = first..self.lowered.grammar.productions.len() as u16;
        let name = name.to_owned();
        self.lowered.grammar.nonterminals.push(Nonterminal {
            name,
            shape,
            column: Column::None,
            productions,
        });
        Ok(())
    }

    fn splice(&mut self, nodes: &[NodeId], span: Span) -> Result<Vec<Symbol>, Mistake> {
        let mut right = Vec::new();
        let mut pending: Vec<NodeId> = nodes.iter().rev().copied().collect();
        while let Some(node) = pending.pop() {
            match self.lowered.symbols[node] {
                Some(symbol) => right.push(symbol),
                None => pending.extend(self.rules.nodes[node].choices[0].symbols.iter().rev()),
            }
            self.work += 1;
            if right.len() > limits::PRODUCTION_LENGTH {
                return Err(Mistake::beyond_limit(
                    span,
                    limits::PRODUCTION_LENGTH,
                    "symbols in one production",
                ));
            } else if self.work > limits::SYMBOLS {
                return Err(Mistake::beyond_limit(span, limits::SYMBOLS, "symbols"));
            }
        }
        Ok(right)
    }
}
