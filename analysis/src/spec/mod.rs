//! A named formula, and the questions that can be asked about it.

mod answers;
mod assumptions;
mod closing_times;
mod comparing;
mod dependents;
mod english;
mod evaluation;
mod learning;
mod machine;
mod margins;
mod monitor;
mod number_site;
mod observed_names;
mod plan_explanations;
mod policy;
mod probability;
mod replay;
mod solving;
mod test_generation;

use std::sync::Arc;

use rustc_hash::FxHashMap;
use twtl_syntax::TextRange;
use twtl_syntax::mission::{MAX_NUMBER, TextEdit, Time};
use twtl_syntax::word::Word;

use crate::automata::{AutomatonSize, Deadlines, Dfa};
use crate::budget::{Budget, Undecided};
use crate::formula::{Assumption, Formula, Node, NodeId, Operator, PartNames};
use crate::learn::{self, Sample};
use crate::model::System;
use crate::solve;
use crate::wording::Clock;
use crate::words::{self, Span};
pub use answers::{
    Automaton, Counterexample, Evaluation, Greedy, Info, Learned, Run, Stop, Synthesis, Tau,
    Verification, Violation, WindowReport,
};
pub use closing_times::ClosingTime;
pub use comparing::{Difference, Relation, Witness};
pub use dependents::Shared;
pub(crate) use dependents::Usage;
pub use machine::{DfaKind, Machine, Product};
pub use margins::{Margin, Robustness};
pub use monitor::{LiveStep, Monitor};
pub(crate) use number_site::NumberSite;
pub use observed_names::{Mismatch, ObservedNames};
pub(crate) use plan_explanations::{expiring_hold, finer_cell_clause, reason};
pub use policy::Policy;
pub(crate) use probability::Figures;
pub use probability::{Detail, LikeliestRun, Probability, ProbabilityOptions, TaskChance};
pub use replay::{Countdown, Moment, Part, Replay};
pub use solving::Unproven;
pub(crate) use solving::{synthesis_report, verification_report};
pub use test_generation::{Examples, NewExample};

/// A formula without errors, with its definitions written out. Cheap to clone.
#[derive(Clone, Debug)]
pub struct Spec {
    name: Arc<str>,
    formula: Arc<Formula>,
    places: Arc<SourceMap>,
    assumptions: Arc<[Assumption]>,
}

/// What a spec knows of its mission: where the parts of its formula stand, and what stands around.
#[derive(Debug, Default)]
pub(crate) struct SourceMap {
    pub(crate) nodes: Vec<NodeRanges>,
    pub(crate) names: PartNames,
    pub(crate) deadlines: Vec<NumberSite>,
    pub(crate) clock: Clock,
    /// Of each definition, in source order.
    pub(crate) usage: Arc<[Usage]>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct NodeRanges {
    pub(crate) written: TextRange,
    /// The same, or the name in the spec itself that stands for it.
    pub(crate) in_spec: TextRange,
    /// If it is the whole of a definition, the name that stands for it here.
    pub(crate) name: Option<TextRange>,
}

impl Spec {
    pub(crate) fn new(name: &str, formula: Formula, places: SourceMap) -> Self {
        Self {
            name: name.into(),
            formula: Arc::new(formula),
            places: Arc::new(places),
            assumptions: Arc::default(),
        }
    }

    /// The name of its definition; `main` for a bare formula.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its formula with the definitions written out, and with times as steps.
    pub fn formula_text(&self) -> String {
        let deadlines = self.formula.windows().iter().map(|window| window.deadline);
        self.formula.text_with(&deadlines.collect::<Vec<_>>())
    }

    /// The propositions that it reads, in order of first appearance.
    pub fn propositions(&self) -> &[String] {
        &self.formula.atoms.propositions
    }

    /// Whether its structure shows that later deadlines never spoil a word. Only then does a
    /// failure without deadlines prove a failure under every relaxation.
    pub fn is_monotone(&self) -> bool {
        self.formula.facts(self.formula.root()).monotone
    }

    /// How long a step is, if its mission says so.
    pub fn step(&self) -> Option<Time> {
        self.places.clock.0
    }

    pub(crate) fn clock(&self) -> Clock {
        self.places.clock
    }

    /// Bounds, reading and sizes. Each automaton has the whole budget.
    pub fn info(&self, budget: &Budget) -> Info {
        let bounds = self.formula.facts(self.formula.root()).bounds;
        let mut propositions = self.propositions().to_vec();
        propositions.sort_unstable();
        let mut signals: Vec<_> = self.signals().map(String::from).collect();
        signals.sort_unstable();
        Info {
            spec: self.name().to_owned(),
            bounds: [bounds.done, bounds.bound],
            propositions,
            signals,
            dfa: self.automaton_size(DfaKind::Written, budget),
            relaxed_dfa: self.automaton_size(DfaKind::Relaxed, budget),
            reading: self.reading().written_with(str::to_owned),
        }
    }

    /// The size of [`Spec::automaton`], without writing its guards.
    pub fn automaton_size(
        &self,
        kind: impl Into<DfaKind>,
        budget: &Budget,
    ) -> Result<AutomatonSize, Undecided> {
        let relaxed = kind.into() == DfaKind::Relaxed;
        let deadlines = if relaxed { Deadlines::Removed } else { Deadlines::WRITTEN };
        Ok(Dfa::build(&self.formula, deadlines, budget)?.size())
    }

    /// The minimal DFA of the formula, or of the formula without its relaxable deadlines.
    pub fn automaton(
        &self,
        kind: impl Into<DfaKind>,
        budget: &Budget,
    ) -> Result<Automaton, Undecided> {
        let windows =
            self.formula.windows().iter().map(|window| self.formula.label(window.node)).collect();
        let kind = kind.into();
        let (dfa, relaxed) = (self.dfa(kind, budget)?, kind == DfaKind::Relaxed);
        let (states, edges) = dfa.listing(&self.formula)?;
        let machine = Machine::of(self, &dfa, budget);
        Ok(Automaton { spec: self.name().to_owned(), relaxed, windows, states, edges, machine })
    }

    /// The verdict on a word, and the least relaxation under which it would satisfy the formula.
    pub fn evaluate(&self, word: &Word, budget: &Budget) -> Result<Evaluation, Undecided> {
        Ok(evaluation::evaluation(self, words::evaluate(&self.formula, word, budget)?))
    }

    /// The run of least relaxation, then earliest end, then least travel; or why there is none.
    pub fn synthesize(&self, system: &System, budget: &Budget) -> Result<Synthesis, Undecided> {
        let spec = self.on_runs();
        synthesis_report(&spec, system, &solve::plan(&spec.formula, system, budget)?, budget)
    }

    /// Whether every run satisfies the formula.
    pub fn verify(&self, system: &System, budget: &Budget) -> Result<Verification, Undecided> {
        let spec = self.on_runs();
        verification_report(&spec, system, &solve::verify(&spec.formula, system, budget)?, budget)
    }

    /// The deadlines that misclassify the fewest samples. Out of budget, it gives the best so far,
    /// not marked optimal. `progress` is told the share of the search that is done, from 0 to 1.
    pub fn learn(
        &self,
        samples: &[Sample],
        budget: &Budget,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Learned, Undecided> {
        let fits = learn::learn(&self.formula, &learning::groups(self), samples, budget, progress)?;
        Ok(learning::learned(self, &fits, samples.len()))
    }

    pub(crate) fn formula(&self) -> &Arc<Formula> {
        &self.formula
    }

    /// One part as its mission calls it, such as `fetch * deliver`, cut short if it is long.
    pub(crate) fn label(&self, node: NodeId) -> String {
        self.formula.label_with(node, &self.places.names)
    }

    /// The `while` clause whose condition is the node `condition`.
    pub(crate) fn clause_of(&self, condition: NodeId) -> String {
        self.formula.clause_of(condition, &self.places.names)
    }

    pub(crate) fn place_of(&self, node: NodeId) -> NodeRanges {
        self.places.nodes[node]
    }

    pub(crate) fn range_of(&self, node: NodeId) -> TextRange {
        self.place_of(node).written
    }

    pub(crate) fn windows(&self, spans: &[Option<Span>]) -> Vec<WindowReport> {
        let surroundings = self.surroundings();
        let windows = self.formula.windows().iter().enumerate();
        let report = windows.map(|(index, window)| {
            let span = spans.get(index).copied().flatten();
            WindowReport {
                label: self.label(window.node),
                range: self.range_of(window.node),
                opens: window.opens,
                deadline: window.deadline,
                relaxable: window.relaxable,
                start: span.map(|span| span.start),
                finish: span.and_then(|span| span.finish),
                within: surroundings[window.node].0,
                in_choice: surroundings[window.node].1,
            }
        });
        report.collect()
    }

    /// For each node, the nearest window around it and whether any choice is around it.
    fn surroundings(&self) -> Vec<(Option<usize>, bool)> {
        let mut around = vec![(None, false); self.formula.size()];
        for id in (0..self.formula.size()).rev() {
            let (mut window, mut in_choice) = around[id];
            if let Node::Window(index) = *self.formula.node(id) {
                window = Some(index);
            }
            in_choice |=
                matches!(self.formula.node(id), Node::Chain(Operator::Or | Operator::Implies, _));
            self.formula.operands(id).iter().for_each(|&inner| around[inner] = (window, in_choice));
        }
        around
    }

    /// The deadlines that the text has if each window needs `wanted`: the uses of a `let` share the
    /// greatest. `None` if that would change a use that is not relaxable, or a number is too large.
    pub(crate) fn shared_deadlines(&self, wanted: &[u64]) -> Option<Vec<u64>> {
        let mut greatest = FxHashMap::default();
        for (site, &deadline) in self.places.deadlines.iter().zip(wanted) {
            greatest
                .entry(site.used)
                .and_modify(|known| *known = deadline.max(*known))
                .or_insert(deadline);
        }
        let shared = self
            .places
            .deadlines
            .iter()
            .map(|site| greatest[&site.used])
            .zip(self.formula.windows());
        shared
            .map(|(new, window)| {
                (new == window.deadline || window.relaxable && new <= MAX_NUMBER).then_some(new)
            })
            .collect()
    }

    pub(crate) fn deadline_edits(&self, deadlines: &[u64]) -> Vec<TextEdit> {
        let all = self.formula.windows().iter().zip(&self.places.deadlines).zip(deadlines);
        let changed = all.filter(|((window, _), new)| window.deadline != **new);
        let mut edits: Vec<_> = changed.map(|((_, site), &new)| site.edit(new)).collect();
        edits.sort_by_key(|edit| edit.range.start());
        edits.dedup();
        edits
    }
}
