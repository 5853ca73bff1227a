//! What the examples of a formula should show, each as a variant that differs only there.

use twtl_syntax::mission::tree::Comparator;
use twtl_syntax::word::Value;

use crate::formula::{Comparison, Formula, Node, NodeId, Operator, Pair, Variation};
use crate::spec::Spec;

/// Which word a situation asks for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    /// An accepted word if there is one. If no verdict depends on it, one whose finish does.
    Accepted,
    /// A rejected word if there is one.
    Rejected,
    /// Any word whose verdict depends on it.
    Either,
}

pub(super) struct Situation {
    pub(super) node: NodeId,
    pub(super) variation: Variation,
    pub(super) wanted: Wanted,
    pub(super) comment: String,
}

impl Situation {
    /// The `part` of `formula` that holds the node, and its variant.
    pub(super) fn pair(&self, formula: &Formula, part: NodeId) -> Pair {
        Pair::with_variant(formula, part, self.node, &self.variation)
    }
}

/// Those that a reader looks for, then those that only keep a number in place. By then most of the
/// latter have their word.
pub(super) fn situations(spec: &Spec) -> Vec<Situation> {
    let formula = spec.formula();
    let mut all = Vec::new();
    for node in 0..formula.size() {
        situations_at(spec, node, &mut |node, variation, wanted, comment| {
            all.push(Situation { node, variation, wanted, comment });
        });
    }
    for (value, comment) in [(false, "The fastest way to finish"), (true, "A way to fail")] {
        let (node, variation) = (formula.root(), Variation::Constant(value));
        all.push(Situation { node, variation, wanted: Wanted::Either, comment: comment.into() });
    }
    all.sort_by_key(|situation| situation.wanted == Wanted::Either);
    all
}

fn situations_at(
    spec: &Spec,
    node: NodeId,
    add: &mut impl FnMut(NodeId, Variation, Wanted, String),
) {
    use Variation::{Constant, Deadline, LastStepFree, Opens, Steps};
    use Wanted::{Accepted, Either, Rejected};
    let formula = spec.formula();
    let about = |node, what: &str| format!("`{}` {what}", spec.label(node));
    match formula.node(node) {
        Node::Window(index) | Node::Within(index) => {
            let window = formula.windows()[*index];
            let sooner = window.deadline.checked_sub(1).map_or(Constant(false), Deadline);
            add(node, sooner, Accepted, about(node, "is just in time"));
            add(node, Deadline(window.deadline + 1), Rejected, about(node, "is one step late"));
            if let Some(opens) = window.opens.checked_sub(1) {
                add(node, Opens(opens), Rejected, about(node, "is one step too early"));
            }
            if let Node::Window(_) = formula.node(node) {
                add(
                    node,
                    Opens(window.opens + 1),
                    Either,
                    about(node, "starts as early as it may"),
                );
            }
        }
        &Node::Hold { steps, .. } => {
            add(node, LastStepFree, Rejected, about(node, "is one step short"));
            if let Some(fewer) = steps.checked_sub(1) {
                add(node, Steps(fewer), Either, about(node, "takes no fewer steps"));
            }
            add(node, Steps(steps + 1), Either, about(node, "takes no more steps"));
        }
        Node::Chain(operator @ (Operator::Or | Operator::Implies), operands) => {
            for (position, &operand) in operands.iter().enumerate() {
                let is_premise = *operator == Operator::Implies && position + 1 < operands.len();
                let comment = match formula.node(operand) {
                    Node::Not(premise) if is_premise => about(*premise, "fails, so nothing is due"),
                    _ => about(operand, "is the alternative taken"),
                };
                add(operand, Constant(false), Accepted, comment);
            }
        }
        &Node::While([_, condition]) | &Node::During { operands: [_, condition], .. } => {
            if let &Node::During { from, to, .. } = formula.node(node) {
                let broken = |when: &str| about(condition, &format!("is broken {when} `during`"));
                add(node, Opens(from + 1), Rejected, broken("on the first step of"));
                if let Some(last) = to.checked_sub(1) {
                    add(node, Deadline(last), Rejected, broken("on the last step of"));
                }
                if let Some(first) = from.checked_sub(1) {
                    add(node, Opens(first), Accepted, broken("just before"));
                }
                add(node, Deadline(to + 1), Accepted, broken("just after"));
            }
            let parts = match formula.node(condition) {
                Node::Chain(Operator::And, parts) => parts.to_vec(),
                _ => vec![condition],
            };
            for part in parts {
                add(part, Constant(true), Rejected, about(part, "is broken under `while`"));
            }
        }
        Node::Comparison(index) => {
            for moved in neighbours(&formula.atoms.comparisons[*index]) {
                let comment = about(node, &format!("is not `{moved}`"));
                add(node, Variation::Comparison(moved), Either, comment);
            }
        }
        Node::Proposition(_) | Node::Constant(_) | Node::Not(_) | Node::Chain(..) => {}
    }
}

/// The comparison with its threshold moved each way, in the decimal place after its last.
fn neighbours(comparison: &Comparison) -> Vec<Comparison> {
    let is_ordering = !matches!(comparison.comparator, Comparator::Equal | Comparator::Unequal);
    let Some(threshold) = comparison.operand().number() else { return Vec::new() };
    let places = threshold.to_string().split_once('.').map_or(0, |(_, digits)| digits.len()) + 1;
    let unit = 0.1_f64.powi(places as i32);
    let moved = [threshold - unit, threshold + unit].into_iter().take(1 + usize::from(is_ordering));
    let rounded = moved.filter_map(|number| format!("{number:.places$}").parse().ok());
    rounded
        .map(|it| Comparison::new(comparison.signal(), comparison.comparator, Value::Number(it)))
        .collect()
}
