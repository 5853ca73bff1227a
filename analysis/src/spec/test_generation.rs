//! Examples that pin a spec down.
//!
//! Each situation, such as a window that is one step late, is a variant of the formula that
//! behaves differently only there. So a word that tells the two apart shows that situation.

use twtl_syntax::mission::tree::Comparator;
use twtl_syntax::word::{Value, Word};

use super::Spec;
use crate::automata::{LanguageDifference, WitnessKind};
use crate::budget::{Budget, Decided, Undecided, unless_cancelled};
use crate::formula::{Comparison, Formula, Node, NodeId, Operator, Pair, Variation};
use crate::learn::Sample;
use crate::words::Verdict;

/// Each situation has this share of the budget, and after so many have used it up, all stops.
const SHARES: u64 = 8;

/// An `accept` or `reject` line that is yet to be written.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct NewExample {
    /// `accept`, as opposed to `reject`.
    pub accept: bool,
    /// The evaluator has confirmed its verdict.
    #[serde(serialize_with = "super::answers::text")]
    pub word: Word,
    /// What it shows, on one line.
    pub comment: String,
}

/// What [`Spec::examples`] finds.
#[derive(Clone, Debug, Default, serde::Serialize)]
#[non_exhaustive]
pub struct Examples {
    /// The spec's name.
    pub spec: String,
    /// Those that the known ones lack.
    pub examples: Vec<NewExample>,
    /// The comments of the situations for which the search gave up.
    pub missing: Vec<String>,
    /// Why it did.
    #[serde(serialize_with = "cause", skip_serializing_if = "Option::is_none")]
    pub undecided: Option<Undecided>,
}

fn cause<S: serde::Serializer>(cause: &Option<Undecided>, to: S) -> Result<S::Ok, S::Error> {
    serde::Serialize::serialize(&cause.map(|cause| cause.to_string()), to)
}

/// Which word a situation asks for.
#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    /// An accepted word if there is one. If no verdict depends on it, one whose finish does.
    Accepted,
    /// A rejected word if there is one.
    Rejected,
    /// Any word whose verdict depends on it.
    Either,
}

struct Situation {
    node: NodeId,
    variation: Variation,
    wanted: Wanted,
    comment: String,
}

impl Spec {
    /// A few examples which, with the `known` ones, show each alternative, each side of each
    /// window, each hold and each `while`, and fail if any one number moves by a step.
    pub fn examples(&self, known: &[Sample], budget: &Budget) -> Result<Examples, Undecided> {
        let share = budget.capped(budget.max_states().div_ceil(SHARES));
        let (mut examples, mut missing, mut undecided) =
            (Vec::<NewExample>::new(), Vec::new(), None);
        for situation in situations(&self.formula) {
            if missing.len() as u64 >= SHARES {
                missing.push(situation.comment);
                continue;
            }
            let added = examples.iter().map(|it| Sample { word: &it.word, positive: it.accept });
            let given = known.iter().map(|it| Sample { word: it.word, positive: it.positive });
            let found = self.example_of(&situation, added.rev().chain(given), [&share, budget]);
            match unless_cancelled(found)? {
                Ok(example) => examples.extend(example),
                Err(cause) => {
                    undecided.get_or_insert(cause);
                    missing.push(situation.comment);
                }
            }
        }
        Ok(Examples { spec: self.name().into(), examples, missing, undecided })
    }

    /// `None` if a `known` word shows the situation, or no word does.
    fn example_of<'a>(
        &self,
        situation: &Situation,
        known: impl Iterator<Item = Sample<'a>>,
        [share, budget]: [&Budget; 2],
    ) -> Decided<Option<NewExample>> {
        let pair = Pair::with_variant(&self.formula, situation.node, &situation.variation);
        let mut gaps = LanguageDifference::new(pair, share)?;
        let searches: &[_] = match situation.wanted {
            Wanted::Accepted => {
                &[(0, WitnessKind::Only), (1, WitnessKind::Only), (0, WitnessKind::Sooner)]
            }
            Wanted::Rejected => &[(1, WitnessKind::Only), (0, WitnessKind::Only)],
            Wanted::Either => &[(0, WitnessKind::Only), (1, WitnessKind::Only)],
        };
        let mut shown = Vec::new();
        for sample in known {
            let search = match gaps.finishes(sample.word)? {
                [own, _] if own.is_some() != sample.positive => continue,
                [Some(_), None] => (0, WitnessKind::Only),
                [None, Some(_)] => (1, WitnessKind::Only),
                [own, variant] if own < variant => (0, WitnessKind::Sooner),
                _ => continue,
            };
            let suffices = situation.wanted == Wanted::Either && search.1 == WitnessKind::Only;
            if suffices || search == searches[0] {
                return Ok(None);
            }
            shown.push(search);
        }
        for &(side, gap) in searches.iter().take_while(|search| !shown.contains(search)) {
            let Some(word) = gaps.find(side, gap)? else { continue };
            let (evaluation, accept) = (self.evaluate(&word, budget)?, side == 0);
            let word = match (evaluation.verdict, evaluation.end) {
                (Verdict::Satisfied, Some(end)) if accept => first_steps(&word, end + 1),
                (Verdict::Violated, _) if !accept => word,
                _ => return Err(Undecided::Unconfirmed),
            };
            return Ok(Some(NewExample { accept, word, comment: situation.comment.clone() }));
        }
        Ok(None)
    }
}

fn first_steps(word: &Word, length: u64) -> Word {
    let mut start = Word::new();
    for stretch in word.stretches() {
        start.push_with(stretch.names, stretch.values, stretch.count.min(length - start.len()));
    }
    start
}

/// Those that a reader looks for, then those that only keep a number in place. By then most of the
/// latter have their word.
fn situations(formula: &Formula) -> Vec<Situation> {
    let mut all = Vec::new();
    for node in 0..formula.size() {
        situations_at(formula, node, &mut |node, variation, wanted, comment| {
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
    formula: &Formula,
    node: NodeId,
    add: &mut impl FnMut(NodeId, Variation, Wanted, String),
) {
    use Variation::{Constant, Deadline, LastStepFree, Opens, Steps};
    use Wanted::{Accepted, Either, Rejected};
    let about = |node, what: &str| format!("`{}` {what}", formula.label(node));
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
