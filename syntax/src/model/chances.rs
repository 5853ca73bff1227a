//! What can be done in each state, and the chance of each outcome.
//!
//! A fault in the chances is only a warning, since plans and verification do without them. The
//! first one is kept as an error for the questions that do not.

use std::borrow::Cow;
use std::sync::OnceLock;

use indexmap::{IndexMap, IndexSet};
use rowan::TextRange;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::findings::Findings;
use super::grid::Slip;
use super::{Initial, Model, ModelFile, StateId};
use crate::data::{Shape, Value};
use crate::mission::fraction;
use crate::problem::{Problem, cite};

/// Chances may add up to this much more or less than 1. They are then scaled to it.
pub(super) const SUM_TOLERANCE: f64 = 1e-6;

/// The name of the action that stays in its state.
pub(super) const STAY: &str = "stay";

/// The name of the action whose edges have `prob` and no `control`.
const UNNAMED: &str = "move";

/// One thing that can be done in a state.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Action {
    /// No other action of the state has it. It is the `control` of its edges, or else the state
    /// that its one edge leads to; on a grid it is a direction, such as `north`.
    pub name: Cow<'static, str>,
    /// The intended one is first. No two have the same end and duration.
    pub outcomes: Vec<ActionOutcome>,
}

/// One way in which an action can turn out.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ActionOutcome {
    /// The state that it ends in.
    pub to: StateId,
    /// The steps that it takes.
    pub duration: u32,
    /// Those of an action add up to 1, unless the model has an error in its chances.
    pub chance: f64,
}

/// What the attributes of an edge say about its action.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct EdgeChance {
    /// NaN if it is given, but is no number.
    chance: Option<f64>,
    /// An index into [`Chances::controls`].
    control: Option<u32>,
}

#[derive(Debug, Default)]
pub(super) struct Chances {
    /// For each edge, up to the last that has `prob` or `control`.
    edges: Vec<EdgeChance>,
    controls: IndexSet<String, FxBuildHasher>,
    /// For each state of a graph.
    actions: OnceLock<Vec<Vec<Action>>>,
    pub(super) slip: Option<Slip>,
    /// For each initial state of a `!Markov` model.
    starts: Option<Vec<f64>>,
    pub(super) action_error: Option<Problem>,
    pub(super) start_error: Option<Problem>,
}

/// `0.25`, `25%` or `1/4`.
pub(super) fn chance_in(value: Value) -> Option<f64> {
    let quotient = || {
        let (above, below) = value.text()?.split_once('/')?;
        Some(fraction(above)? / fraction(below)?)
    };
    let chance = value.number().or_else(|| fraction(value.text()?)).or_else(quotient);
    chance.filter(|chance| chance.is_finite() && *chance >= 0.0)
}

/// A sum without the noise of its rounding.
pub(super) fn rounded(sum: f64) -> f64 {
    (sum * 1e9).round() / 1e9
}

fn is_one(sum: f64) -> bool {
    rounded((sum - 1.0).abs()) <= SUM_TOLERANCE
}

/// Warns of a fault, and keeps it in `first` if it is the first.
pub(super) fn report(
    findings: &mut Findings,
    first: &mut Option<Problem>,
    range: TextRange,
    message: &str,
) {
    findings.warn(range, "place", message, None);
    first.get_or_insert_with(|| Problem::invalid(range, message));
}

/// Outside a `!Markov` model, `init` only lists the states that a run may start in.
pub(super) fn check_no_start_chances(findings: &mut Findings, init: Value) {
    let is_chance = |value: &Value| value.number().is_some_and(|it| it > 0.0 && it < 1.0);
    if let Some(chance) = init.entries().map(|(_, value)| value).find(is_chance) {
        let message = "this chance is ignored: only a `!Markov` model starts by chance";
        findings.warn(chance.range(), "place", message, None);
    }
}

impl EdgeChance {
    pub(super) fn or(self, old: Self) -> Self {
        Self { chance: self.chance.or(old.chance), control: self.control.or(old.control) }
    }
}

impl Action {
    /// The action that stays in `state` for one step, unless it is among its `others` already.
    pub fn waiting(state: StateId, others: &[Self]) -> Option<Self> {
        let outcomes = vec![ActionOutcome { to: state, duration: 1, chance: 1.0 }];
        let mut names = (1..).map(|count| numbered(STAY, count));
        let name = names.find(|name| others.iter().all(|other| other.name != **name))?.into();
        others.iter().all(|other| other.outcomes != outcomes).then_some(Self { name, outcomes })
    }
}

fn numbered(name: &str, count: usize) -> String {
    if count == 1 { name.into() } else { format!("{name} #{count}") }
}

/// The edges of one action.
struct Edges<'a> {
    name: &'a str,
    first: TextRange,
    /// By end and duration, since parallel edges add up.
    chances: IndexMap<(StateId, u32), f64, FxBuildHasher>,
}

impl Edges<'_> {
    fn sum(&self) -> f64 {
        self.chances.values().sum()
    }

    fn outcomes(&self) -> Vec<ActionOutcome> {
        let sum = Some(self.sum()).filter(|&sum| is_one(sum)).unwrap_or(1.0);
        let outcome = |(&(to, duration), chance): (&(StateId, u32), &f64)| ActionOutcome {
            to,
            duration,
            chance: chance / sum,
        };
        let mut outcomes: Vec<_> = self.chances.iter().map(outcome).collect();
        let greatest = outcomes.iter().map(|it| it.chance).fold(0.0, f64::max);
        let intended = outcomes.iter().position(|it| it.chance > greatest - 1e-12);
        outcomes[..=intended.unwrap_or(0)].rotate_right(1);
        outcomes
    }
}

impl Chances {
    pub(super) fn read_edge(&mut self, attributes: Value) -> EdgeChance {
        let given = |key| attributes.get(key).filter(|value| value.shape() != Shape::Null);
        let control = given("control").or_else(|| given("action"));
        EdgeChance {
            chance: given("prob").map(|value| chance_in(value).unwrap_or(f64::NAN)),
            control: control.map(|it| self.controls.insert_full(it.name().into()).0 as u32),
        }
    }

    /// Gives `chance` to the edges with these indexes.
    pub(super) fn set_edges(&mut self, edges: std::ops::Range<usize>, chance: EdgeChance) {
        if chance != EdgeChance::default() {
            self.edges.resize(edges.start, EdgeChance::default());
            self.edges.resize(edges.end, chance);
        }
    }

    fn has_edge_chances(&self) -> bool {
        self.edges.iter().any(|edge| edge.chance.is_some())
    }

    /// Calls `visit` with each state that has edges, and its actions in file order.
    fn group<'a>(&'a self, model: &'a Model, mut visit: impl FnMut(StateId, &[Edges<'a>])) {
        let mut order: Vec<_> = (0..model.edges.len()).collect();
        order.sort_by_key(|&index| model.edges[index].from);
        for leaving in order.chunk_by(|&a, &b| model.edges[a].from == model.edges[b].from) {
            let (mut actions, mut by_control) = (Vec::new(), FxHashMap::default());
            for &index in leaving {
                let edge = model.edges[index];
                let EdgeChance { chance, control } =
                    self.edges.get(index).copied().unwrap_or_default();
                let action = match chance {
                    Some(_) => *by_control.entry(control).or_insert(actions.len()),
                    None => actions.len(),
                };
                if action == actions.len() {
                    let name = match (control, chance) {
                        (Some(control), _) => &self.controls[control as usize],
                        (None, Some(_)) => UNNAMED,
                        (None, None) => &model.states[edge.to as usize].name,
                    };
                    actions.push(Edges {
                        name,
                        first: edge.from_range,
                        chances: IndexMap::default(),
                    });
                }
                *actions[action].chances.entry((edge.to, edge.duration)).or_default() +=
                    chance.unwrap_or(1.0);
            }
            visit(model.edges[leaving[0]].from, &actions);
        }
    }

    pub(super) fn check_edges(&mut self, model: &Model, findings: &mut Findings) {
        if !self.has_edge_chances() {
            return;
        }
        let mut first = None;
        self.group(model, |state, actions| {
            for action in actions {
                let fault = match action.sum() {
                    sum if sum.is_nan() => "must be numbers from 0 to 1".into(),
                    sum if !is_one(sum) => {
                        format!("add up to {}, and not to 1", rounded(sum))
                    }
                    _ => continue,
                };
                let which = match action.name {
                    UNNAMED if !self.controls.contains(UNNAMED) => {
                        "the edges without a `control`".into()
                    }
                    name => format!("the action {}", cite(name)),
                };
                let state = cite(&model.states[state as usize].name);
                let message = format!("the chances of {which} in the state {state} {fault}");
                report(findings, &mut first, action.first, &message);
            }
        });
        self.action_error = first;
    }

    /// For a model that has no text.
    pub(super) fn forget_places(&mut self) {
        for error in self.action_error.iter_mut().chain(&mut self.start_error) {
            error.range = TextRange::default();
        }
    }

    /// Reads the `init` of a `!Markov` model, which names `initial`. Those without any chance are
    /// taken out.
    pub(super) fn read_starts(
        &mut self,
        init: Value,
        initial: &mut Vec<Initial>,
        findings: &mut Findings,
    ) {
        let given: FxHashMap<_, _> =
            init.entries().map(|(key, value)| (key.range(), value)).collect();
        let chances = initial.iter().map(|start| match given.get(&start.range) {
            Some(value) if value.shape() != Shape::Null => chance_in(*value),
            _ => (initial.len() == 1).then_some(1.0),
        });
        let chances: Option<Vec<_>> = chances.collect();
        let message = match chances.as_ref().map(|all| all.iter().sum::<f64>()) {
            _ if initial.is_empty() => return,
            None => "each initial state needs its chance, as in `init: {a: 0.9, b: 0.1}`".into(),
            Some(sum) if !is_one(sum) => {
                format!(
                    "the chances of the initial states add up to {}, and not to 1",
                    rounded(sum)
                )
            }
            Some(sum) => {
                let starts = initial.iter().zip(chances.unwrap_or_default());
                let possible =
                    starts.filter(|it| it.1 > 0.0).map(|(&start, chance)| (start, chance / sum));
                let (possible, chances) = possible.unzip();
                (*initial, self.starts) = (possible, Some(chances));
                return;
            }
        };
        report(findings, &mut self.start_error, init.range(), &message);
    }

    fn graph_actions(&self, model: &Model) -> Vec<Vec<Action>> {
        let mut all = vec![Vec::new(); model.states.len()];
        self.group(model, |state, actions| {
            let mut counts = FxHashMap::<_, usize>::default();
            let action = |edges: &Edges| {
                let count = counts.entry(edges.name.to_owned()).or_default();
                *count += 1;
                Action { name: numbered(edges.name, *count).into(), outcomes: edges.outcomes() }
            };
            all[state as usize] = actions.iter().map(action).collect();
        });
        all
    }
}

impl ModelFile {
    /// That of a grid which has one.
    pub fn slip(&self) -> Option<Slip> {
        self.details.chances.slip
    }

    /// Whether it gives any chance: by `slip`, by `prob`, or to its initial states.
    pub fn has_chances(&self) -> bool {
        let chances = &self.details.chances;
        chances.slip.is_some()
            || chances.has_edge_chances()
            || chances.action_error.is_some()
            || chances.starts.as_ref().is_some_and(|starts| starts.len() > 1)
    }

    /// What can be done in a state. Without chances, each edge or move is an action.
    pub fn actions(&self, state: StateId) -> Cow<'_, [Action]> {
        let chances = &self.details.chances;
        match self.grid() {
            Some(grid) => grid.actions(state, chances.slip.unwrap_or_default()).into(),
            None => {
                let all = chances.actions.get_or_init(|| chances.graph_actions(&self.model));
                all[state as usize].as_slice().into()
            }
        }
    }

    /// In a `!Markov` model, the chance of each of [`ModelFile::initial`].
    pub fn start_chances(&self) -> Option<&[f64]> {
        self.details.chances.starts.as_deref()
    }

    /// The first fault in the chances of an action. It is among the warnings too.
    pub fn action_chance_error(&self) -> Option<&Problem> {
        self.details.chances.action_error.as_ref()
    }

    /// The same for the chances of the initial states.
    pub fn start_chance_error(&self) -> Option<&Problem> {
        self.details.chances.start_error.as_ref()
    }
}

#[cfg(test)]
mod tests {
    use crate::model::read;

    /// The actions of the first state, then the warnings.
    fn described(text: &str) -> String {
        let file = read(text);
        assert_eq!(file.errors(), []);
        let error = file.action_chance_error().or(file.start_chance_error());
        assert!(error.is_none_or(|error| file.warnings().iter().any(|it| it.range == error.range)));
        let actions = file.actions(file.initial()[0].state);
        let actions = actions.iter().map(|action| {
            let outcomes = action.outcomes.iter().map(|it| {
                format!(" {}/{} {}", file.state_name(it.to), it.duration, super::rounded(it.chance))
            });
            format!("{}:{}\n", action.name, outcomes.collect::<String>())
        });
        actions.chain(file.warnings().iter().map(|warning| format!("{warning}\n"))).collect()
    }

    #[test]
    fn edges_with_one_control_are_one_action_whose_likeliest_outcome_is_first() {
        insta::assert_snapshot!(described("!Markov\ninit: {a: 1}\ngraph:\n  edges:
    - [a, b, {control: go, prob: 0.4}]
    - [a, c, {action: go, prob: 0.25}]
    - [a, c, {control: go, prob: 25%}]
    - [a, c, {control: go, prob: 0.1, duration: 3}]
    - [a, b, {prob: 1/2}]
    - [a, a, {prob: 0.5}]
    - [a, b, {control: go}]
    - [a, c]
    - [a, c, {duration: 2}]"), @"
        go: c/1 0.5 b/1 0.4 c/3 0.1
        move: b/1 0.5 a/1 0.5
        go #2: b/1 1
        c: c/1 1
        c #2: c/2 1
        ");
    }

    #[test]
    fn the_other_forms_have_chances_too() {
        let text = "name n\ninit ['a']\n;\n;\na b {'control': 0, 'prob': 0.333333}\na a {'control': 0, 'prob': 0.666666}";
        let json = r#"{"directed": true, "init": ["a"], "nodes": [{"id": "a"}, {"id": "b"}], "edges": [
            {"source": "a", "target": "b", "action": 0, "prob": 0.333333},
            {"source": "a", "target": "a", "action": 0, "prob": 0.666666}]}"#;
        assert_eq!([text, json].map(described), ["0: a/1 0.666666667 b/1 0.333333333\n"; 2]);
    }

    #[test]
    fn chances_that_do_not_add_up_are_warnings_that_name_their_place() {
        insta::assert_snapshot!(described("!Markov\ninit: {a: 0.5, b: 0.25}\ngraph:\n  edges:
    - [a, b, {control: go, prob: 0.7}]
    - [a, a, {control: go, prob: 0.2}]
    - [b, b, {prob: 2}]
    - [b, a, {control: back, prob: high}]
    - [b, a, {duration: 1, probability: 1}]"), @"
        go: b/1 0.7 a/1 0.2
        the chances of the initial states add up to 0.75, and not to 1
        the chances of the action `go` in the state `a` add up to 0.9, and not to 1
        the chances of the edges without a `control` in the state `b` add up to 2, and not to 1
        the chances of the action `back` in the state `b` must be numbers from 0 to 1
        the key `probability` is ignored; did you mean `prob`?
        ");
    }

    #[test]
    fn only_a_markov_model_starts_by_chance() {
        let starts = |tag: &str, init: &str| {
            let file =
                read(&format!("{tag}\ninit: {init}\ngraph:\n  edges: [[a, b, {{prob: 1}}]]"));
            (file.start_chances().map(Vec::from), file.warnings().len())
        };
        assert_eq!(starts("!Markov", "{b: 0.75, a: 0.25}"), (Some(vec![0.75, 0.25]), 0));
        assert_eq!(starts("!Markov", "{a: 0, b: 1}"), (Some(vec![1.0]), 0));
        assert_eq!(starts("!Markov", "a"), (Some(vec![1.0]), 0));
        assert_eq!(starts("!Markov", "[a, b]"), (None, 1));
        assert_eq!(starts("!Ts", "{a: 1, b: 1}"), (None, 0));
        assert_eq!(starts("!Ts", "{a: 0.5, b: 0.5}"), (None, 1));
    }

    #[test]
    fn a_grid_slips_to_the_side_as_drawn_and_stays_where_it_cannot() {
        let slip = "!Grid\ninit: S\nslip: {left: 0.1, right: 0.2, stay: 0.05}\n";
        insta::assert_snapshot!(described(&format!("{slip}map: |\n  ...\n  .S.\n  .#.\n")), @"
        stay: (1, 1)/1 1
        east: (2, 1)/1 0.65 (1, 0)/1 0.1 (1, 1)/1 0.25
        west: (0, 1)/1 0.65 (1, 1)/1 0.15 (1, 0)/1 0.2
        north: (1, 0)/1 0.65 (0, 1)/1 0.1 (2, 1)/1 0.2 (1, 1)/1 0.05
        ");
        insta::assert_snapshot!(described(&format!("{slip}diagonal: true\nmap: |\n  ..\n  S.\n")), @"
        stay: (0, 1)/1 1
        east: (1, 1)/1 0.65 (1, 0)/1 0.1 (0, 1)/1 0.25
        north: (0, 0)/1 0.65 (0, 1)/1 0.15 (1, 0)/1 0.2
        north-east: (1, 0)/1 0.65 (0, 0)/1 0.1 (1, 1)/1 0.2 (0, 1)/1 0.05
        ");
        insta::assert_snapshot!(described(&format!("{slip}levels: [['S'], ['.']]")), @"
        stay: (0, 0, 0)/1 1
        up: (0, 0, 1)/1 0.95 (0, 0, 0)/1 0.05
        ");
    }

    #[test]
    fn a_slip_that_cannot_be_read_is_not_taken_for_none() {
        let error = |slip: &str| {
            let file = read(&format!("!Grid\nslip: {slip}\nmap: |\n  ..\n"));
            assert_eq!(file.errors(), []);
            format!("{}\n", file.action_chance_error().map_or("fine", |it| &it.message))
        };
        let slips = [
            "5%",
            "5",
            "-0.1",
            "[0.1]",
            "{left: 0.6, right: 0.6}",
            "{back: 0.1}",
            "{left:0.1}",
            "{stay: x}",
        ];
        insta::assert_snapshot!(slips.map(error).concat(), @"
        fine
        the chances of a slip add up to 5, which is more than 1
        expected a chance such as `0.1`, or `{left: 0.1, right: 0.1, stay: 0.05}`, found `-0.1`
        expected a chance such as `0.1`, or `{left: 0.1, right: 0.1, stay: 0.05}`, found a list
        the chances of a slip add up to 1.2, which is more than 1
        a slip has `left: …`, `right: …` and `stay: …`, but no `back`
        a slip has `left: …`, `right: …` and `stay: …`, but no `left:0.1`
        expected a chance from 0 to 1, found `x`
        ");
    }
}
