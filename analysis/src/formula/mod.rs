//! One formula with its definitions written out. It holds no source positions, so equal formulas
//! are equal cache keys wherever they stand.

mod assumption;
mod atoms;
mod bounds;
mod comparison;
mod pair;
mod print;
mod scale;
mod weakening;

pub use assumption::Assumption;
pub(crate) use atoms::{
    Atoms, AtomsBuilder, PRESENT, Proposition, Slot, passes, rank_in, rank_of, ranked, slot_of,
};
pub(crate) use bounds::{Bounds, after};
pub use comparison::Comparison;
pub(crate) use pair::{Pair, Variation};
pub(crate) use print::PartNames;
pub(crate) use scale::{Cut, Rank, Scale};
pub(crate) use weakening::Change;

pub(crate) type NodeId = usize;

/// Steps past a deadline; negative for slack.
pub(crate) type Lateness = i64;

/// The lateness of a finish in which no relaxable window took part: less than any other.
pub(crate) const NO_WINDOW: Lateness = Lateness::MIN;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    Then,
    And,
    Or,
    /// `|` whose operands, all but the last, are negations that were written as `=>`.
    Implies,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Proposition(Proposition),
    /// An index into [`Atoms::comparisons`].
    Comparison(usize),
    Constant(bool),
    Hold {
        steps: u64,
        condition: NodeId,
    },
    Not(NodeId),
    Chain(Operator, Box<[NodeId]>),
    /// An index into [`Formula::windows`].
    Window(usize),
    /// A task, and the Boolean condition that must hold on each of its steps.
    While([NodeId; 2]),
    /// The same, on those of its steps that are `from` to `to` after its start.
    During {
        operands: [NodeId; 2],
        from: u64,
        to: u64,
    },
    /// An index into [`Formula::windows`]. Its task is started once, and not again on each step.
    Within(usize),
}

/// A `while`, with or without `during`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Guard {
    pub(crate) task: NodeId,
    pub(crate) condition: NodeId,
    /// The first and the last step after its start on which the condition counts.
    pub(crate) from: u64,
    pub(crate) to: u64,
}

impl Guard {
    /// The `to` of a plain `while`. No word reaches it, and it can still be added to.
    pub(crate) const ENDLESS: u64 = u64::MAX / 4;
}

/// A deadline with its task: `[f]^[a, b]`, or `f within b`, which opens at 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Window {
    pub(crate) kind: WindowKind,
    pub(crate) node: NodeId,
    pub(crate) body: NodeId,
    pub(crate) opens: u64,
    pub(crate) deadline: u64,
    pub(crate) relaxable: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum WindowKind {
    #[default]
    Brackets,
    Within,
}

/// What the structure of a node tells about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Facts {
    pub(crate) bounds: Bounds,
    /// Only propositions, comparisons and Boolean operators.
    pub(crate) boolean: bool,
    /// It contains a relaxable window.
    pub(crate) relaxable: bool,
    /// Deadlines decide whether it finishes, never when.
    pub(crate) rigid: bool,
    /// Later deadlines never make it finish later, or fail.
    pub(crate) monotone: bool,
}

/// Nodes stand after their operands, so the root is last and windows are in source order.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Formula {
    nodes: Vec<Node>,
    facts: Vec<Facts>,
    windows: Vec<Window>,
    pub(crate) atoms: Atoms,
}

impl Formula {
    pub(crate) fn root(&self) -> NodeId {
        self.nodes.len() - 1
    }

    pub(crate) fn size(&self) -> usize {
        self.nodes.len()
    }

    /// About how much memory it takes.
    pub(crate) fn bytes(&self) -> usize {
        self.nodes.capacity() * (size_of::<Node>() + size_of::<Facts>() + size_of::<NodeId>())
            + self.windows.capacity() * size_of::<Window>()
            + self.atoms.bytes()
    }

    pub(crate) fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id]
    }

    pub(crate) fn facts(&self, id: NodeId) -> Facts {
        self.facts[id]
    }

    pub(crate) fn windows(&self) -> &[Window] {
        &self.windows
    }

    pub(crate) fn operands(&self, id: NodeId) -> &[NodeId] {
        match &self.nodes[id] {
            Node::Proposition(_) | Node::Comparison(_) | Node::Constant(_) => &[],
            Node::Hold { condition: operand, .. } | Node::Not(operand) => {
                std::slice::from_ref(operand)
            }
            Node::Chain(_, operands) => operands,
            Node::While(operands) | Node::During { operands, .. } => operands,
            Node::Window(index) | Node::Within(index) => {
                std::slice::from_ref(&self.windows[*index].body)
            }
        }
    }

    /// The place in [`Formula::windows`] of a window or a `within`.
    pub(crate) fn window_at(&self, id: NodeId) -> Option<usize> {
        match self.nodes[id] {
            Node::Window(index) | Node::Within(index) => Some(index),
            _ => None,
        }
    }

    pub(crate) fn as_guard(&self, id: NodeId) -> Option<Guard> {
        match self.nodes[id] {
            Node::While([task, condition]) => {
                Some(Guard { task, condition, from: 0, to: Guard::ENDLESS })
            }
            Node::During { operands: [task, condition], from, to } => {
                Some(Guard { task, condition, from, to })
            }
            _ => None,
        }
    }

    /// The `while`s and `within`s around all of the formula's tasks, from the outside in.
    pub(crate) fn outer_clauses(&self) -> impl Iterator<Item = NodeId> {
        let is_clause = |&id: &NodeId| {
            matches!(self.nodes[id], Node::While(_) | Node::During { .. } | Node::Within(_))
        };
        let task = |&id: &NodeId| self.operands(id).first().copied();
        std::iter::successors(Some(self.root()), task).take_while(is_clause)
    }

    /// The conditions of the `while`s that last as long as the whole formula.
    pub(crate) fn outer_conditions(&self) -> Vec<NodeId> {
        let condition =
            |id: NodeId| if let Node::While([_, it]) = self.nodes[id] { Some(it) } else { None };
        self.outer_clauses().filter_map(condition).collect()
    }

    /// The `d` and `p` of `H^d p`. A condition by itself is `H^0 p`.
    pub(crate) fn as_hold(&self, id: NodeId) -> Option<(u64, NodeId)> {
        match self.nodes[id] {
            Node::Hold { steps, condition } => Some((steps, condition)),
            _ => self.facts[id].boolean.then_some((0, id)),
        }
    }

    /// This fills in the `node` of `window`.
    pub(crate) fn push_window(&mut self, window: Window) -> NodeId {
        let index = self.windows.len();
        self.windows.push(Window { node: self.nodes.len(), ..window });
        self.push(match window.kind {
            WindowKind::Brackets => Node::Window(index),
            WindowKind::Within => Node::Within(index),
        })
    }

    pub(crate) fn push(&mut self, node: Node) -> NodeId {
        self.facts.push(self.facts_of(&node));
        self.nodes.push(node);
        self.root()
    }

    fn facts_of(&self, node: &Node) -> Facts {
        let plain = Facts {
            bounds: Bounds::default(),
            boolean: true,
            relaxable: false,
            rigid: true,
            monotone: true,
        };
        match node {
            Node::Proposition(_) | Node::Comparison(_) | Node::Constant(_) => plain,
            Node::Hold { steps, .. } => {
                Facts { bounds: Bounds::hold(*steps), boolean: *steps == 0, ..plain }
            }
            Node::Not(operand) => {
                Facts { bounds: self.facts[*operand].bounds.negated(), ..self.facts[*operand] }
            }
            Node::Chain(operator, operands) => operands
                .iter()
                .map(|&operand| self.facts[operand])
                .reduce(|left, right| left.chained(*operator, right))
                .unwrap_or(plain),
            Node::Window(index) => {
                let window = self.windows[*index];
                let body = self.facts[window.body];
                Facts {
                    bounds: body.bounds.in_window(window.opens, window.deadline),
                    boolean: false,
                    relaxable: window.relaxable,
                    rigid: !body.relaxable,
                    monotone: body.monotone,
                }
            }
            // The condition moves no finish, and holds up to an earlier one if up to a later.
            Node::While([task, _]) => {
                let task = self.facts[*task];
                Facts { bounds: task.bounds.guarded(0), boolean: false, ..task }
            }
            Node::During { operands: [task, _], from, .. } => {
                let task = self.facts[*task];
                Facts { bounds: task.bounds.guarded(*from), boolean: false, ..task }
            }
            // With a single attempt, its deadline moves no finish either.
            Node::Within(index) => {
                let Window { body, deadline, relaxable, .. } = self.windows[*index];
                let task = self.facts[body];
                Facts { bounds: task.bounds.within(deadline), boolean: false, relaxable, ..task }
            }
        }
    }

    /// Whether the Boolean node `id` is true on a step.
    pub(crate) fn holds(&self, id: NodeId, set: &[Proposition]) -> bool {
        let has = |proposition| set.binary_search(&proposition).is_ok();
        self.truth(id, &has, &|index| self.atoms.holds(index, set))
    }

    /// The truth of the Boolean node `id`, from those of its propositions and comparisons.
    pub(crate) fn truth(
        &self,
        id: NodeId,
        proposition: &impl Fn(Proposition) -> bool,
        comparison: &impl Fn(usize) -> bool,
    ) -> bool {
        let truth = |operand: &NodeId| self.truth(*operand, proposition, comparison);
        match &self.nodes[id] {
            Node::Proposition(own) => proposition(*own),
            Node::Comparison(index) => comparison(*index),
            Node::Constant(value) => *value,
            Node::Not(operand) => !truth(operand),
            Node::Chain(Operator::Or | Operator::Implies, operands) => operands.iter().any(truth),
            Node::Chain(Operator::And, operands) => operands.iter().all(truth),
            // A Boolean hold is `H^0 p`.
            Node::Hold { condition, .. } => truth(condition),
            Node::Chain(Operator::Then, _)
            | Node::Window(_)
            | Node::While(_)
            | Node::During { .. }
            | Node::Within(_) => {
                unreachable!("a mission with a task in place of a condition has no formula")
            }
        }
    }

    /// No finish is less late than this.
    pub(crate) fn least_lateness(&self, id: NodeId) -> Lateness {
        let operands = self.operands(id).iter().map(|&operand| self.least_lateness(operand));
        match &self.nodes[id] {
            _ if !self.facts[id].relaxable => NO_WINDOW,
            Node::Proposition(_)
            | Node::Comparison(_)
            | Node::Constant(_)
            | Node::Hold { .. }
            | Node::Not(_) => NO_WINDOW,
            Node::Chain(Operator::Or | Operator::Implies, _) => operands.min().unwrap_or(NO_WINDOW),
            Node::Window(index) | Node::Within(index) => {
                operands.fold(self.least_window_lateness(&self.windows[*index]), Lateness::max)
            }
            Node::Chain(Operator::And | Operator::Then, _)
            | Node::While(_)
            | Node::During { .. } => operands.max().unwrap_or(NO_WINDOW),
        }
    }

    pub(crate) fn least_window_lateness(&self, window: &Window) -> Lateness {
        self.facts[window.node].bounds.done as Lateness - window.deadline as Lateness
    }
}

impl Window {
    pub(crate) fn relaxed_by(&self, k: u64) -> u64 {
        self.deadline + if self.relaxable { k } else { 0 }
    }
}

impl Operator {
    pub(crate) fn bounds(self, left: Bounds, right: Bounds) -> Bounds {
        match self {
            Self::Then => left.then(right),
            Self::And => left.and(right),
            Self::Or | Self::Implies => left.or(right),
        }
    }

    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Self::Then => "*",
            Self::And => "&",
            Self::Or => "|",
            Self::Implies => "=>",
        }
    }
}

impl Facts {
    fn chained(self, operator: Operator, right: Self) -> Self {
        let relaxable = self.relaxable || right.relaxable;
        let chooses = matches!(operator, Operator::Or | Operator::Implies);
        Self {
            bounds: operator.bounds(self.bounds, right.bounds),
            boolean: self.boolean && right.boolean && operator != Operator::Then,
            relaxable,
            rigid: if chooses { !relaxable } else { self.rigid && right.rigid },
            monotone: right.monotone
                && if operator == Operator::Then { self.rigid } else { self.monotone },
        }
    }
}
