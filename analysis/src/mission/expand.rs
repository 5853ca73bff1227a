//! Writes an expression out as a formula.

use twtl_syntax::TextRange;

use super::{Expr, ExprId, ExprKind, Mission};
use crate::formula::{AtomsBuilder, Formula, Node, NodeId, Window, WindowKind};
use crate::spec::{NodeRanges, SourceMap, Spec};

struct Expansion<'a> {
    mission: &'a Mission,
    formula: Formula,
    places: SourceMap,
    atoms: AtomsBuilder<'a>,
    /// No `!` or `=>` negates the part at hand.
    relaxable: bool,
}

impl Mission {
    /// `root` is in a definition that has a meaning.
    pub(crate) fn expand(&self, name: &str, root: ExprId) -> Spec {
        let mut expansion = Expansion {
            mission: self,
            formula: Formula::default(),
            places: SourceMap {
                clock: self.clock(),
                usage: self.usage.clone(),
                ..SourceMap::default()
            },
            atoms: AtomsBuilder::default(),
            relaxable: true,
        };
        expansion.node(root, None);
        expansion.formula.atoms = expansion.atoms.finish();
        Spec::new(name, expansion.formula, expansion.places)
    }
}

impl Expansion<'_> {
    /// `via` is the outermost name through which `id` was reached.
    fn node(&mut self, id: ExprId, via: Option<TextRange>) -> NodeId {
        let mission = self.mission;
        let expr = mission.resolved(id);
        let name = matches!(mission.exprs[id].kind, ExprKind::Reference(_))
            .then_some(mission.exprs[id].range);
        let via = via.or(name);
        let node = match &expr.kind {
            ExprKind::Proposition(name) => Node::Proposition(self.atoms.proposition(name)),
            ExprKind::Comparison { comparison, .. } => {
                Node::Comparison(self.atoms.comparison(comparison))
            }
            ExprKind::Constant(value) => Node::Constant(*value),
            // Names that are left over belong to definitions without a meaning, which are never expanded.
            ExprKind::Reference(_) => Node::Constant(false),
            ExprKind::Hold { steps, condition } => {
                Node::Hold { steps: steps.value, condition: self.node(*condition, via) }
            }
            ExprKind::Not(operand) => Node::Not(self.negated(*operand, via)),
            ExprKind::Chain(operator, operands) => {
                let operands = operands.iter().enumerate().map(|(position, &operand)| {
                    if !expr.negates(position) {
                        return self.node(operand, via);
                    }
                    let node = self.negated(operand, via);
                    self.places.nodes.push(self.places.nodes[node]);
                    self.formula.push(Node::Not(node))
                });
                Node::Chain(*operator, operands.collect())
            }
            ExprKind::While([task, condition]) => {
                Node::While([self.node(*task, via), self.node(*condition, via)])
            }
            ExprKind::During { operands: [task, condition], from, to } => {
                let operands = [self.node(*task, via), self.node(*condition, via)];
                Node::During { operands, from: from.value, to: to.value }
            }
            ExprKind::Window { body, deadline, .. } | ExprKind::Within { body, deadline } => {
                let (kind, opens) = match expr.kind {
                    ExprKind::Window { opens, .. } => (WindowKind::Brackets, opens.value),
                    _ => (WindowKind::Within, 0),
                };
                let (body, relaxable) = (self.node(*body, via), self.relaxable);
                self.places.deadlines.push(mission.site_of(*deadline));
                self.place(expr, via, name);
                let window =
                    Window { kind, node: 0, body, opens, deadline: deadline.value, relaxable };
                return self.formula.push_window(window);
            }
        };
        self.place(expr, via, name);
        // A message about a label must name the label, which is what models and logs have.
        if matches!(node, Node::Proposition(_)) {
            self.places.names.definitions.remove(&self.formula.size());
        }
        self.formula.push(node)
    }

    fn negated(&mut self, id: ExprId, via: Option<TextRange>) -> NodeId {
        let outside = std::mem::take(&mut self.relaxable);
        let node = self.node(id, via);
        self.relaxable = outside;
        node
    }

    fn place(&mut self, expr: &Expr, via: Option<TextRange>, name: Option<TextRange>) {
        let (id, written) = (self.formula.size(), expr.range);
        let numbers = match &expr.kind {
            ExprKind::Hold { steps: only, .. } | ExprKind::Within { deadline: only, .. } => {
                vec![only]
            }
            ExprKind::Window { opens: from, deadline: to, .. }
            | ExprKind::During { from, to, .. } => {
                vec![from, to]
            }
            _ => Vec::new(),
        };
        let times =
            numbers.iter().filter_map(|it| Some(((id, it.value), it.time?.to_string().into())));
        self.places.names.times.extend(times);
        let text = name.map(|name| (id, self.mission.text()[name].into()));
        self.places.names.definitions.extend(text);
        self.places.nodes.push(NodeRanges { written, in_spec: via.unwrap_or(written), name });
    }
}
