//! Answers as data. What they serialise to is the JSON of every adapter.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use twtl_analysis::wording::Clock;
use twtl_analysis::{
    Assumption, Automaton, Ban, Budget, Evaluation, Info, Learned, Model, Probability, Reachable,
    Robustness, Spec, Stop, Synthesis, System, Undecided, Unproven, Verification,
};
use twtl_syntax::trace::Track;
use twtl_syntax::word::Word;

use crate::project::loading::logs::Log;
use crate::project::{Change, Generated, LogInfo, LogReading, Remedy};

/// The answer to a question for one spec, or for one spec and one word.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// The name of the spec, or else of the file, that it is about.
    pub subject: String,
    /// The spec, if it is about one.
    pub spec: Option<Spec>,
    /// What was found.
    pub content: Content,
    /// The model that its runs are on.
    pub model: Option<Arc<Model>>,
    pub(crate) system: Option<System>,
    /// For each state of the model, whether the spec keeps runs out of it. Empty without a spec.
    pub(crate) bans: Arc<[Ban]>,
    /// Where there is no plan, how far runs get.
    pub(crate) reachable: Option<Reachable>,
    /// To be drawn beside a log of places.
    pub(crate) plan: Option<Arc<Synthesis>>,
    /// How long its steps are, if the mission says so.
    pub clock: Clock,
}

/// What was found, by the kind of [`Question`](crate::project::Question).
#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Content {
    /// A spec's bounds, reading and sizes.
    Info(Info),
    /// A model's counts and names.
    Model(ModelInfo),
    /// The same, for the map that the answer's model, system and spec make.
    Map(ModelInfo),
    /// How a log is read, and what its columns hold.
    Log(LogInfo),
    /// A spec's minimal automaton.
    Automaton(Automaton),
    /// The verdict on a word.
    Judgement(Judgement),
    /// The best plan, or that there is none.
    Plan(Box<Synthesis>),
    /// Whether every run satisfies the spec.
    Verification(Box<Verification>),
    /// How likely the spec is when moves can go wrong.
    Probability(Box<Probability>),
    /// Deadlines that fit labelled words.
    Learned(Learned),
    /// How one spec stands to another.
    Change(Box<Change>),
    /// The examples that a spec lacks.
    Examples(Generated),
    /// The search gave up.
    Undecided(NoAnswer),
}

/// A model in figures.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ModelInfo {
    /// How many states it has.
    pub states: usize,
    /// How many edges differ in their ends or their duration.
    pub edges: usize,
    /// The names of its initial states.
    pub initial: Vec<String>,
    /// Its labels, sorted.
    pub propositions: Vec<String>,
}

/// An evaluation, with the word that it is about.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Judgement {
    /// The verdict and the lateness.
    #[serde(flatten)]
    pub evaluation: Evaluation,
    /// How near the numbers are to the other verdict.
    #[serde(flatten)]
    pub robustness: Robustness,
    /// How the word was read, if it comes from a table.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub log: Option<LogReading>,
    /// A live stream is not kept.
    #[serde(skip)]
    pub(crate) word: Option<(Log, usize)>,
}

/// A search that gave up. In JSON the fields of its answer are there, but null, beside the cause.
#[derive(Clone, Debug)]
pub struct NoAnswer {
    /// Why.
    pub cause: Undecided,
    /// If it was the search for a plan: what is known without proof.
    pub unproven: Option<Box<Unproven>>,
    spec: String,
    fields: Arc<[String]>,
}

impl Answer {
    pub(crate) fn new(
        spec: &Spec,
        fields: &Arc<[String]>,
        found: Result<Content, Undecided>,
    ) -> Self {
        let subject = spec.name();
        let none = |cause| NoAnswer {
            cause,
            unproven: None,
            spec: subject.into(),
            fields: fields.clone(),
        };
        let content = found.unwrap_or_else(|cause| Content::Undecided(none(cause)));
        Self {
            spec: Some(spec.clone()),
            clock: Clock::new(spec.step()),
            ..Self::about_file(subject, content)
        }
    }

    pub(crate) fn about_file(name: &str, content: Content) -> Self {
        Self {
            subject: name.into(),
            spec: None,
            content,
            model: None,
            system: None,
            bans: Arc::default(),
            reachable: None,
            plan: None,
            clock: Clock::default(),
        }
    }

    /// The same answer with what its map shows. `system` is the model with its start, if it has one.
    pub(crate) fn on(self, model: &Arc<Model>, system: Option<&System>, budget: &Budget) -> Self {
        let spec = self.spec.as_ref();
        let has_no_plan = matches!(&self.content, Content::Plan(plan) if !plan.found);
        let stuck = spec.zip(system).filter(|_| has_no_plan);
        Self {
            bans: spec.map(|spec| spec.forbidden_states(model, budget).into()).unwrap_or_default(),
            reachable: stuck.map(|(spec, system)| spec.reachable_states(system, budget)),
            model: Some(model.clone()),
            system: system.cloned(),
            ..self
        }
    }

    /// Its model with the states that runs start in, if there are any.
    pub fn system(&self) -> Option<&System> {
        self.system.as_ref()
    }

    /// The `assume` items that it relies on. Only an answer about a model's runs has any.
    pub fn assumptions(&self) -> &[Assumption] {
        let is_about_runs = self.system.is_some()
            && !matches!(self.content, Content::Map(_) | Content::Judgement(_));
        self.spec.as_ref().filter(|_| is_about_runs).map_or(&[], Spec::assumptions)
    }

    /// For a plan on an occupancy map with a `step`: the speed of its longest move in metres a
    /// second. It is rounded up to millimetres, so that a robot which is this fast is fast enough.
    pub fn top_speed(&self) -> Option<f64> {
        let Content::Plan(plan) = &self.content else { return None };
        let file = Some(self.model.as_ref()?.file()).filter(|file| file.occupancy().is_some())?;
        let step: f64 = self.clock.time(1)?.seconds().parse().ok()?;
        let length = |pair: &[Stop]| {
            let (from, to) = (file.position(pair[0].state)?, file.position(pair[1].state)?);
            Some((to.x - from.x).hypot(to.y - from.y))
        };
        let longest = plan.run.as_ref()?.stops.windows(2).filter_map(length).fold(0.0, f64::max);
        Some((longest / step * 1e3 - 1e-3).ceil() / 1e3 + 0.0)
    }

    /// The best plan, or else the best run that was found before the budget ran out.
    pub(crate) fn plan(&self) -> Option<&Synthesis> {
        match &self.content {
            Content::Plan(plan) => Some(plan),
            _ => self.unproven()?.best_found.as_ref(),
        }
    }

    /// What is known of the best plan, if its search ran out of budget.
    pub fn unproven(&self) -> Option<&Unproven> {
        match &self.content {
            Content::Undecided(none) => none.unproven.as_deref(),
            _ => None,
        }
    }

    /// Why the answer, or a part of it, is missing.
    pub fn undecided(&self) -> Option<Undecided> {
        match &self.content {
            Content::Undecided(none) => Some(none.cause),
            Content::Judgement(judged) => judged.robustness.undecided(),
            Content::Change(change) => change.undecided(),
            Content::Examples(generated) => generated.found.undecided,
            Content::Probability(found) => found.relaxation_undecided(),
            Content::Info(info) => info.dfa.err().or(info.relaxed_dfa.err()),
            _ => None,
        }
    }

    /// What might bring out the part that is missing.
    pub fn remedy(&self) -> Option<Remedy> {
        Remedy::for_undecided(self.undecided()?)
    }
}

impl NoAnswer {
    pub(crate) fn of_plan(spec: &Spec, fields: Arc<[String]>, unproven: Unproven) -> Self {
        let (spec, unproven) = (spec.name().into(), Some(unproven.into()));
        Self { cause: Undecided::OutOfBudget, unproven, spec, fields }
    }
}

impl ModelInfo {
    pub(crate) fn of(model: &Model) -> Self {
        let initial = model.file().initial().iter().map(|it| model.state_name(it.state).into());
        let mut propositions = model.propositions().to_vec();
        propositions.sort_unstable();
        Self {
            states: model.state_count(),
            edges: model.file().edge_count(),
            initial: initial.collect(),
            propositions,
        }
    }
}

impl Judgement {
    /// On the word of `log` at `index`.
    pub(crate) fn of(
        spec: &Spec,
        log: &Log,
        index: usize,
        budget: &Budget,
    ) -> Result<Self, Undecided> {
        let evaluation = spec.evaluate(log.word(index), budget)?;
        let robustness = spec.robustness(log.word(index), budget);
        Ok(Self { evaluation, robustness, log: log.reading(), word: Some((log.clone(), index)) })
    }

    /// The word, unless it came as a live stream.
    pub fn word(&self) -> Option<&Word> {
        self.word.as_ref().map(|(log, index)| log.word(*index))
    }

    /// Where the robot was on each step, if the labels came from the model.
    pub fn track(&self) -> Option<&Track> {
        self.word.as_ref().and_then(|(log, index)| log.track(*index))
    }

    /// How many words were judged together with this one, itself included.
    pub fn words(&self) -> usize {
        self.word.as_ref().map_or(1, |(log, _)| log.len())
    }

    /// The name of the word in a table's `trace` column.
    pub fn trace(&self) -> Option<&str> {
        let (log, index) = self.word.as_ref()?;
        log.traces().get(*index)?.name.as_deref()
    }

    /// No word of its file comes after it.
    pub(crate) fn is_last(&self) -> bool {
        self.word.as_ref().is_none_or(|(log, index)| index + 1 == log.len())
    }

    /// Which of several words it is, such as "word 2 (line 7, positive)".
    pub fn which(&self) -> Option<String> {
        let (log, index) = self.word.as_ref().filter(|(log, _)| log.len() > 1)?;
        Some(format!("word {} ({})", index + 1, log.name_of(*index)))
    }
}

impl Serialize for Answer {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Row<'a> {
            #[serde(flatten)]
            content: &'a Content,
            #[serde(skip_serializing_if = "BTreeMap::is_empty")]
            assumes: BTreeMap<&'a str, serde_json::Value>,
            #[serde(skip_serializing_if = "Option::is_none")]
            top_speed: Option<f64>,
        }
        let assumes = self.assumptions().iter().map(|it| {
            (it.signal(), it.value().text().map_or_else(|| it.value().number().into(), Into::into))
        });
        Row { content: &self.content, assumes: assumes.collect(), top_speed: self.top_speed() }
            .serialize(serializer)
    }
}

impl Serialize for NoAnswer {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut row = serializer.serialize_map(None)?;
        row.serialize_entry("spec", &self.spec)?;
        self.fields.iter().try_for_each(|field| row.serialize_entry(field, &()))?;
        row.serialize_entry("undecided", &self.cause.to_string())?;
        if let Some(unproven) = &self.unproven {
            row.serialize_entry("best_found", &unproven.best_found)?;
            row.serialize_entry("relaxation_bound", &unproven.relaxation_bound)?;
            row.serialize_entry("expensive", &unproven.expensive)?;
        }
        row.end()
    }
}
