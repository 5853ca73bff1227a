//! The questions, and the one dispatch that answers them.

use std::io::BufRead;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use serde_json::json;
use twtl_analysis::{
    Budget, Code, Evaluation, Examples, Learned, LiveStep, Probability, ProbabilityOptions, Spec,
    Synthesis, System, SystemError, TraceFile, Tracking, Undecided, Verification,
};
use twtl_syntax::mission::tree::Item;
use twtl_syntax::word::Stretch;

use super::answer::NoAnswer;
use super::warnings;
use crate::project::error::refuse;
use crate::project::live::stream;
use crate::project::loading::logs::Log;
use crate::project::{
    Answer, Content, Error, Finding, Judgement, ModelInfo, Project, Source, on_large_stack,
};

/// What can be asked of a [`Project`]. There is an answer for each chosen spec.
#[non_exhaustive]
pub enum Question {
    /// Bounds, reading and the sizes of the automata.
    Info,
    /// The model's counts and names. There is one answer, and the mission may be empty.
    ModelInfo,
    /// How this trace file is read, and what its columns hold. There is one answer, and the
    /// mission may be empty.
    LogInfo(Arc<Source>),
    /// The model as each spec sees it. A mission without specs gets one answer, and may be empty.
    Map,
    /// The minimal automaton.
    Automaton {
        /// Without the deadlines, so that it accepts late words too.
        relaxed: bool,
    },
    /// The verdict on each of these words.
    Evaluate(Words),
    /// The run of the model that best meets the deadlines.
    Synthesize,
    /// Whether every run of the model satisfies the spec.
    Verify,
    /// The deadlines that best fit these trace files, or with none the mission's examples and
    /// `traces`. A spec without words has no answer.
    Learn(Vec<Arc<Source>>),
    /// How the specs of this second mission stand to those of the same name. If each mission has
    /// a chosen spec, or is a formula, those two are compared whatever their names.
    Compare(Box<Project>),
    /// The `accept` and `reject` lines that the mission lacks to pin each spec down.
    Examples,
    /// How likely the spec is when moves can go wrong, and which deadlines make it likely enough.
    Probability(ProbabilityOptions),
}

/// What [`Question::Evaluate`] judges.
#[non_exhaustive]
pub enum Words {
    /// One word, as text such as `{} {A}^3`.
    Text(String),
    /// A trace file in any form.
    File(Arc<Source>),
    /// A named stream with a set on each line, or a log in CSV or JSON Lines. Each spec is answered
    /// as soon as it is decided.
    Stream(String, Box<dyn BufRead + Send>),
    /// The same, but the [`Listener`] hears of each step, and a spec is answered only once it has
    /// finished, if need be late, or cannot.
    Followed(String, Box<dyn BufRead + Send>),
}

/// Hears the outcome of a question as it comes.
pub trait Listener: Send {
    /// Something in the input was probably not meant as it is read. None is given twice.
    fn warning(&mut self, warning: Finding);

    /// One answer is ready.
    fn answer(&mut self, answer: Answer);

    /// Of a long search for `spec`, this `share` is done, from 0 to 1.
    fn progress(&mut self, _spec: &str, _share: f64) {}

    /// A followed run has taken a step, on which it `read` these names and values. Returns whether
    /// to follow `spec` further.
    fn step(&mut self, _spec: &Spec, _read: &Stretch, _step: &LiveStep) -> bool {
        true
    }
}

/// The whole outcome of a question.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Reply {
    /// What the user should see beside the answers.
    pub warnings: Vec<Finding>,
    /// In the order of the specs, and for each spec of the words.
    pub answers: Vec<Answer>,
}

impl Listener for Reply {
    fn warning(&mut self, warning: Finding) {
        self.warnings.push(warning);
    }

    fn answer(&mut self, answer: Answer) {
        self.answers.push(answer);
    }
}

impl Question {
    /// The fields of the JSON that are null if the search gives up.
    fn fields(&self) -> Arc<[String]> {
        let blank = match self {
            Self::Info | Self::ModelInfo | Self::LogInfo(_) | Self::Map | Self::Compare(_) => {
                json!({})
            }
            // Its other fields take no search.
            Self::Automaton { .. } => json!({ "states": [], "edges": [] }),
            Self::Evaluate(_) => json!(Judgement::default()),
            Self::Synthesize => json!(Synthesis::default()),
            Self::Verify => json!(Verification::default()),
            Self::Probability(_) => json!(Probability::default()),
            Self::Learn(_) => json!(Learned::default()),
            Self::Examples => json!(Examples::default()),
        };
        let names = blank.as_object().into_iter().flat_map(|fields| fields.keys());
        names.filter(|name| *name != "spec").cloned().collect()
    }
}

impl Project {
    /// Answers `question`. Each search has the whole `budget`.
    pub fn ask(&self, question: Question, budget: &Budget) -> Result<Reply, Error> {
        let mut reply = Reply::default();
        self.ask_with(question, budget, &mut reply)?;
        Ok(reply)
    }

    /// Like [`Project::ask`], but hands over each answer as soon as it is there. Every file is
    /// read first, so only a live stream can fail after an answer.
    pub fn ask_with(
        &self,
        question: Question,
        budget: &Budget,
        listener: &mut dyn Listener,
    ) -> Result<(), Error> {
        on_large_stack(|| {
            let (fields, warned) = (question.fields(), FxHashSet::default());
            Asking { project: self, budget, listener, fields, warned }.dispatch(question)
        })
    }
}

/// One question under way.
pub(crate) struct Asking<'a> {
    pub(crate) project: &'a Project,
    pub(crate) budget: &'a Budget,
    pub(crate) listener: &'a mut dyn Listener,
    fields: Arc<[String]>,
    /// Specs share files and definitions, and so their warnings.
    warned: FxHashSet<(String, String)>,
}

impl Asking<'_> {
    fn dispatch(&mut self, question: Question) -> Result<(), Error> {
        let budget = self.budget;
        match question {
            Question::Info => self.for_each_spec(|spec| Ok(Content::Info(spec.info(budget)))),
            Question::ModelInfo => self.describe_model(),
            Question::LogInfo(log) => self.describe_log(&log),
            Question::Map => self.map(),
            Question::Automaton { relaxed } => {
                self.for_each_spec(|spec| spec.automaton(relaxed, budget).map(Content::Automaton))
            }
            Question::Evaluate(words) => self.evaluate(words),
            Question::Synthesize => {
                let fields = self.fields.clone();
                self.on_model(|spec, system| {
                    Ok(match spec.synthesize_or_approximate(system, budget)? {
                        Ok(plan) => Content::Plan(plan.into()),
                        Err(it) => Content::Undecided(NoAnswer::of_plan(spec, fields.clone(), it)),
                    })
                })
            }
            Question::Verify => self.on_model(|spec, system| {
                Ok(Content::Verification(spec.verify(system, budget)?.into()))
            }),
            Question::Probability(options) => self.probability(options),
            Question::Compare(second) => self.compare(&second),
            Question::Examples => self.generate_examples(),
            Question::Learn(files) => self.learn(&files),
        }
    }

    pub(crate) fn warn(&mut self, warnings: impl IntoIterator<Item = Finding>) {
        for warning in warnings {
            if self.warned.insert((warning.place.to_string(), warning.message.clone())) {
                self.listener.warning(warning);
            }
        }
    }

    pub(crate) fn answer(&mut self, spec: &Spec, found: Result<Content, Undecided>) {
        self.listener.answer(Answer::new(spec, &self.fields, found));
    }

    pub(crate) fn specs(&mut self) -> Result<Vec<Spec>, Error> {
        let specs = self.project.specs()?;
        self.project.refuse_broken_model()?;
        Ok(specs)
    }

    fn for_each_spec(
        &mut self,
        engine: impl Fn(&Spec) -> Result<Content, Undecided>,
    ) -> Result<(), Error> {
        let specs = self.specs()?;
        self.warn(self.project.spec_warnings(&specs, &|_| true));
        specs.iter().for_each(|spec| self.answer(spec, engine(spec)));
        Ok(())
    }

    fn on_model(
        &mut self,
        engine: impl Fn(&Spec, &System) -> Result<Content, Undecided>,
    ) -> Result<(), Error> {
        let specs = self.specs()?;
        let (system, source) = self.project.system()?;
        self.warn(self.project.model_warnings(&specs, system.model(), &source));
        for spec in &specs {
            let answer = Answer::new(spec, &self.fields, engine(spec, &system));
            self.warn(self.project.answer_warnings(&answer));
            self.listener.answer(answer.on(system.model(), Some(&system), self.budget));
        }
        Ok(())
    }

    fn probability(&mut self, options: ProbabilityOptions) -> Result<(), Error> {
        self.project.refuse_errors()?;
        self.project.refuse_broken(|item| matches!(item, Item::Require(_)))?;
        let (mdp, _) = self.project.mdp(options.slips)?;
        let budget = self.budget;
        self.on_model(|spec, _| {
            let found = spec.probability(&mdp, options.required, options.detail, budget)?;
            Ok(Content::Probability(found.into()))
        })
    }

    fn describe_model(&mut self) -> Result<(), Error> {
        let source = self.project.model_source()?;
        refuse(&source, Code::ModelError, source.model().file().errors())?;
        self.warn(warnings::of_model_file(&source));
        let info = Content::Model(ModelInfo::of(source.model()));
        self.listener.answer(Answer::about_file(&source.name, info));
        Ok(())
    }

    fn map(&mut self) -> Result<(), Error> {
        let specs = match self.project.specs() {
            Err(Error::NoSpecs(_)) => Vec::new(),
            specs => specs?,
        };
        let source = self.project.model_source()?;
        let system = match self.project.system() {
            Err(Error::NoStart { cause: SystemError::NoInitialState, .. }) => None,
            Err(error) if self.project.choices.is_half_written => {
                self.warn(self.project.start_warnings(error, &source)?);
                None
            }
            found => Some(found?.0),
        };
        // An error in a `label` has come out above.
        let labelled = || self.project.mission.labelled(source.model()).ok();
        let model = system.as_ref().map(|it| it.model().clone()).or_else(labelled);
        let model = model.unwrap_or_else(|| source.model().clone());
        self.warn(self.project.model_warnings(&specs, &model, &source));
        let content = || Content::Map(ModelInfo::of(&model));
        let answers = specs.iter().map(|spec| Answer::new(spec, &self.fields, Ok(content())));
        let alone = specs.is_empty().then(|| Answer::about_file(&source.name, content()));
        for answer in answers.chain(alone) {
            self.listener.answer(answer.on(&model, system.as_ref(), self.budget));
        }
        Ok(())
    }

    fn evaluate(&mut self, words: Words) -> Result<(), Error> {
        let specs = self.specs()?;
        let is_followed = matches!(words, Words::Followed(..));
        let tracking = if is_followed { Tracking::Windows } else { Tracking::Verdict };
        let logs: Vec<_> = match words {
            Words::Stream(name, input) | Words::Followed(name, input) => {
                self.warn(self.project.spec_warnings(&specs, &|_| false));
                return stream::monitor(self, &specs, &name, input, tracking);
            }
            Words::Text(text) => vec![Log::of_word(&Source::new("<word>", text))?; specs.len()],
            Words::File(source) => {
                self.project
                    .refuse_broken(|item| matches!(item, Item::Column(_) | Item::Step(_)))?;
                let logs = specs
                    .iter()
                    .map(|spec| Log::of_file(&source, self.project, spec, TraceFile::errors));
                logs.collect::<Result<_, _>>()?
            }
        };
        self.warn(self.project.spec_warnings_given(&specs, logs.iter(), std::iter::empty()));
        self.warn(logs.first().and_then(warnings::lone_steps));
        for (spec, log) in specs.iter().zip(&logs) {
            let (on_map, mission) = (self.on_map(spec, log), &self.project.mission);
            // One run that falls into a trap of the formula makes the point.
            let mut looks_for_traps = log.reading().is_some();
            for index in 0..log.len() {
                let judged = Judgement::of(spec, log, index, self.budget);
                let evaluation = judged.as_ref().ok().map(|it| &it.evaluation);
                if index == 0 {
                    let last = evaluation.and_then(Evaluation::last_step_needed);
                    self.warn(log.warnings_up_to(last.unwrap_or(u64::MAX), mission, spec));
                    self.warn(warnings::values_in(log, spec));
                }
                if let Some(evaluation) = evaluation.filter(|_| looks_for_traps) {
                    let traps = mission.run_warnings(spec, log.word(index), evaluation);
                    looks_for_traps = traps.is_empty();
                    self.warn(Finding::all_in(&self.project.source, traps));
                }
                let judged = judged.map(Content::Judgement);
                self.listener.answer(on_map(Answer::new(spec, &self.fields, judged)));
            }
        }
        Ok(())
    }

    fn learn(&mut self, files: &[Arc<Source>]) -> Result<(), Error> {
        let specs = self.specs()?;
        for training in self.project.training_sets(&specs, files)? {
            let (spec, mission) = (training.spec, &self.project.mission);
            let (logs, examples) =
                (training.logs.iter(), training.examples.iter().map(|it| it.word));
            self.warn(self.project.spec_warnings_given(std::slice::from_ref(spec), logs, examples));
            if !training.examples.is_empty() {
                self.warn(Finding::all_in(&self.project.source, mission.misread_examples(spec)));
            }
            self.warn(training.logs.iter().flat_map(|log| log.warnings(mission, spec)));
            self.warn(training.logs.iter().flat_map(|log| warnings::values_in(log, spec)));
            if !training.examples.is_empty() {
                let seen = training.examples.iter().map(|example| example.word).collect();
                self.warn(warnings::mismatches(&seen, spec, &self.project.source));
            }
            let mut progress = |share| self.listener.progress(spec.name(), share);
            let learned = spec.learn(&training.samples(), self.budget, &mut progress);
            self.answer(spec, learned.map(Content::Learned));
        }
        Ok(())
    }
}
