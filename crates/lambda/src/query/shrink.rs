//! The three simplifications of Kobayashi, Matsuda and Shinohara (section 3) in linear time:
//! η, β with an atom as the argument, and β where the variable occurs at most once.

use crate::{Node, NodeId, Term};

/// A pass sees only the redexes that the counts at its start allow. Few terms need more than four.
const MOST_PASSES: usize = 12;

pub fn simplify(mut term: Term) -> Term {
    for _ in 0..MOST_PASSES {
        let smaller = Pass::new(&term).run();
        if smaller.size() == term.size() {
            break;
        }
        term = smaller;
    }
    term
}

#[derive(Clone, Copy)]
enum Binding {
    /// The abstraction stays, with this many others around it.
    Kept(u32),
    Replaced(NodeId),
}

struct Pass<'a> {
    term: &'a Term,
    binders: Vec<NodeId>,
    /// By abstraction: how often its variable occurs outside unused `let`s.
    uses: Vec<u32>,
    /// By abstraction. One will do for each, since nothing but an atom is visited twice.
    bindings: Vec<Binding>,
}

impl<'a> Pass<'a> {
    fn new(term: &'a Term) -> Self {
        let (binders, ends) = (term.binders(), term.ends());
        let mut uses = vec![0; term.size()];
        // For the value of a `let`, its abstraction. The body comes first, so its count is final.
        let mut named_by = vec![None; term.size()];
        let mut at = 0;
        while let Some(&node) = term.nodes().get(at) {
            if named_by[at].is_some_and(|abstraction: NodeId| uses[abstraction as usize] == 0) {
                at = ends[at] as usize;
                continue;
            }
            if let Node::Var(_) = node {
                uses[binders[at] as usize] += 1;
            } else if let Some(value) = term.let_value(at as NodeId) {
                named_by[value as usize] = Some(at as NodeId + 1);
            }
            at += 1;
        }
        let bindings = vec![Binding::Kept(0); term.size()];
        Pass {
            term,
            binders,
            uses,
            bindings,
        }
    }

    /// The subterm itself, unless it is a variable that has been replaced.
    fn resolve(&self, at: NodeId) -> NodeId {
        match (
            self.term.node(at),
            self.bindings[self.binders[at as usize] as usize],
        ) {
            (Node::Var(_), Binding::Replaced(value)) => value,
            _ => at,
        }
    }

    /// Of the row of abstractions that starts here: how many η leaves, and their body.
    fn without_eta(&self, first: NodeId) -> (u32, NodeId) {
        let row = self.term.nodes()[first as usize..].iter();
        let mut kept = row.take_while(|&&node| node == Node::Abs).count() as u32;
        let mut body = first + kept;
        while kept > 0
            && let Node::App { argument } = self.term.node(body)
            && self.binders[argument as usize] == first + kept - 1
            && self.uses[(first + kept - 1) as usize] == 1
        {
            (kept, body) = (kept - 1, body + 1);
        }
        (kept, body)
    }

    fn run(mut self) -> Term {
        let application = Node::App { argument: 0 };
        let mut nodes = Vec::new();
        let mut subterms: Vec<(NodeId, u32)> = vec![(0, 0)];
        let mut arguments: Vec<NodeId> = Vec::new();
        while let Some((mut at, mut depth)) = subterms.pop() {
            let head = loop {
                at = self.resolve(at);
                match self.term.node(at) {
                    Node::App { argument } => {
                        arguments.push(self.resolve(argument));
                        at += 1;
                    }
                    Node::Abs => {
                        let Some(value) = arguments.pop() else {
                            let (kept, body) = self.without_eta(at);
                            for abstraction in at..at + kept {
                                self.bindings[abstraction as usize] = Binding::Kept(depth);
                                nodes.push(Node::Abs);
                                depth += 1;
                            }
                            at = body;
                            continue;
                        };
                        let atomic = matches!(self.term.node(value), Node::Var(_) | Node::Const(_));
                        if atomic || self.uses[at as usize] <= 1 {
                            self.bindings[at as usize] = Binding::Replaced(value);
                        } else {
                            // The remaining arguments move inside the `let`.
                            self.bindings[at as usize] = Binding::Kept(depth);
                            nodes.extend([application, Node::Abs]);
                            subterms.push((value, depth));
                            depth += 1;
                        }
                        at += 1;
                    }
                    Node::Var(_) => match self.bindings[self.binders[at as usize] as usize] {
                        Binding::Kept(level) => break Node::Var(depth - 1 - level),
                        Binding::Replaced(_) => unreachable!("replacements are resolved"),
                    },
                    constant @ Node::Const(_) => break constant,
                }
            };
            nodes.extend(arguments.iter().map(|_| application).chain([head]));
            subterms.extend(arguments.drain(..).map(|argument| (argument, depth)));
        }
        Term::from_preorder(nodes, self.term.constants().clone())
    }
}
