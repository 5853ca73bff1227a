//! Two formulas over the same atoms, so that they read the same letters.
//!
//! Both are put in a form in which parts that mean the same more often look the same. Each rule
//! keeps the step on which a part finishes or fails:
//! - A chain inside a chain of the same operator is spliced in, since all three are associative.
//! - `&` and `|` with the operands of an earlier one, in any order, are that earlier one.
//! - A `while` moves onto the operands of a chain, since on each of its steps one of them runs.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::{AtomsBuilder, Comparison, Formula, Node, NodeId, Operator, Window, slot_of};

/// The most slots that a [`Proposition`](super::Proposition) has room for.
const MOST_SLOTS: usize = 1 << 16;

/// Its nodes may have several parents, and none of its windows is relaxable.
pub(crate) struct Pair {
    pub(crate) formula: Formula,
    pub(crate) roots: [NodeId; 2],
}

/// What one node becomes in a variant of a formula.
#[derive(Clone, Debug)]
pub(crate) enum Variation {
    /// The first step of a window or a `during`.
    Opens(u64),
    /// The last step of a window, a `within` or a `during`.
    Deadline(u64),
    Steps(u64),
    /// The hold is as long as before, but takes anything on its last step.
    LastStepFree,
    Constant(bool),
    Comparison(Comparison),
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Node(Node),
    Window(Window),
}

#[derive(Default)]
struct Builder<'a> {
    formula: Formula,
    atoms: AtomsBuilder<'a>,
    known: FxHashMap<Key, NodeId>,
    varied: Option<(NodeId, &'a Variation)>,
}

impl Pair {
    /// `None` if together they have too many atoms.
    pub(crate) fn of(first: &Formula, second: &Formula) -> Option<Self> {
        let atoms = [first, second].into_iter().flat_map(|formula| {
            let labels = formula.atoms.labels().map(|(name, _)| (name, false));
            labels.chain(formula.atoms.signals().map(|(_, name, _)| (name, true)))
        });
        let fits = atoms.collect::<rustc_hash::FxHashSet<_>>().len() < MOST_SLOTS;
        fits.then(|| Self::build([(first, first.root()), (second, second.root())], None, None))
    }

    /// A `part` of `formula`, and its variant that differs in `node`.
    pub(crate) fn with_variant(
        formula: &Formula,
        part: NodeId,
        node: NodeId,
        variation: &Variation,
    ) -> Self {
        Self::build([(formula, part); 2], Some((node, variation)), None)
    }

    /// The whole of `formula` and its variant, each of which also fails on a step where the labels
    /// that are true among `names` are none of the `sets`.
    pub(crate) fn with_variant_over(
        formula: &Formula,
        (node, variation): (NodeId, &Variation),
        names: &[&str],
        sets: &BTreeSet<Vec<usize>>,
    ) -> Self {
        Self::build([(formula, formula.root()); 2], Some((node, variation)), Some((names, sets)))
    }

    fn build<'a>(
        [first, second]: [(&'a Formula, NodeId); 2],
        varied: Option<(NodeId, &'a Variation)>,
        allowed: Option<(&[&'a str], &BTreeSet<Vec<usize>>)>,
    ) -> Self {
        let mut builder = Builder::default();
        let first = builder.copy(first.0, first.1);
        builder.varied = varied;
        let mut roots = [first, builder.copy(second.0, second.1)];
        if let Some((names, sets)) = allowed {
            let sets = sets.iter().map(|set| builder.exactly(names, set)).collect();
            let condition = builder.chain(Operator::Or, sets);
            roots = roots.map(|root| builder.guarded(root, condition));
        }
        builder.formula.atoms = builder.atoms.finish();
        Self { formula: builder.formula, roots }
    }
}

fn varied(first: u64, last: u64, variation: Option<&Variation>) -> (u64, u64) {
    match variation {
        Some(&Variation::Opens(first)) => (first, last),
        Some(&Variation::Deadline(last)) => (first, last),
        _ => (first, last),
    }
}

impl<'a> Builder<'a> {
    fn copy(&mut self, from: &'a Formula, id: NodeId) -> NodeId {
        let variation = self.varied.filter(|varied| varied.0 == id).map(|varied| varied.1);
        let node = match (from.node(id), variation) {
            (_, Some(&Variation::Constant(value))) | (&Node::Constant(value), _) => {
                Node::Constant(value)
            }
            (_, Some(Variation::Comparison(comparison))) => {
                Node::Comparison(self.atoms.comparison(comparison))
            }
            (Node::Comparison(index), _) => {
                Node::Comparison(self.atoms.comparison(&from.atoms.comparisons[*index]))
            }
            (Node::Proposition(own), _) => {
                Node::Proposition(self.atoms.proposition(from.atoms.name(slot_of(*own))))
            }
            (&Node::Hold { steps, condition }, _) => {
                let condition = self.copy(from, condition);
                return self.hold(steps, condition, variation);
            }
            (Node::Not(operand), _) => Node::Not(self.copy(from, *operand)),
            (Node::Chain(operator, operands), _) => {
                let operands = operands.iter().map(|&operand| self.copy(from, operand)).collect();
                return self.chain(*operator, operands);
            }
            (Node::While(operands), _) => {
                let [task, condition] = operands.map(|operand| self.copy(from, operand));
                return self.guarded(task, condition);
            }
            (&Node::During { operands, from: first, to: last }, _) => {
                let operands = operands.map(|operand| self.copy(from, operand));
                let (from, to) = varied(first, last, variation);
                Node::During { operands, from, to }
            }
            (Node::Window(index) | Node::Within(index), _) => {
                let Window { kind, body, opens, deadline, .. } = from.windows[*index];
                let body = self.copy(from, body);
                let (opens, deadline) = varied(opens, deadline, variation);
                let window = Window { kind, body, opens, deadline, ..Window::default() };
                let known = self.known.entry(Key::Window(window));
                return *known.or_insert_with(|| self.formula.push_window(window));
            }
        };
        self.intern(node)
    }

    /// The condition that of `names` only those at the places in `set` are true.
    fn exactly(&mut self, names: &[&'a str], set: &[usize]) -> NodeId {
        let literals = names.iter().enumerate().map(|(index, name)| {
            let atom = Node::Proposition(self.atoms.proposition(name));
            let atom = self.intern(atom);
            if set.contains(&index) { atom } else { self.intern(Node::Not(atom)) }
        });
        let literals = literals.collect();
        self.chain(Operator::And, literals)
    }

    fn intern(&mut self, node: Node) -> NodeId {
        let mut key = node.clone();
        if let Node::Chain(Operator::And | Operator::Or, operands) = &mut key {
            operands.sort_unstable();
        }
        *self.known.entry(Key::Node(key)).or_insert_with(|| self.formula.push(node))
    }

    fn hold(&mut self, steps: u64, condition: NodeId, variation: Option<&Variation>) -> NodeId {
        match (steps, variation) {
            (_, Some(&Variation::Steps(steps))) => self.hold(steps, condition, None),
            (0, Some(Variation::LastStepFree)) => self.intern(Node::Constant(true)),
            (_, Some(Variation::LastStepFree)) => {
                let short = self.hold(steps - 1, condition, None);
                let free = self.intern(Node::Constant(true));
                self.chain(Operator::Then, vec![short, free])
            }
            (0, _) => condition,
            _ => self.intern(Node::Hold { steps, condition }),
        }
    }

    fn chain(&mut self, operator: Operator, operands: Vec<NodeId>) -> NodeId {
        let operator = if operator == Operator::Implies { Operator::Or } else { operator };
        let mut spliced = Vec::with_capacity(operands.len());
        for operand in operands {
            match self.formula.node(operand) {
                Node::Chain(inner, parts) if *inner == operator => spliced.extend(parts),
                _ => spliced.push(operand),
            }
        }
        self.intern(Node::Chain(operator, spliced.into()))
    }

    fn guarded(&mut self, task: NodeId, condition: NodeId) -> NodeId {
        match self.formula.node(task).clone() {
            Node::Chain(operator, parts) if !self.formula.facts(task).boolean => {
                let parts = parts.iter().map(|&part| self.guarded(part, condition)).collect();
                self.chain(operator, parts)
            }
            _ => self.intern(Node::While([task, condition])),
        }
    }
}
