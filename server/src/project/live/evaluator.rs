//! Many short words put to one spec, as the episodes of a learning agent are.

use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;
use twtl_analysis::Budget;
use twtl_syntax::word::Word;

use crate::project::asking::warnings;
use crate::project::loading::logs::Log;
use crate::project::{
    Answer, Content, Finding, Judgement, Project, Source, StepReader, WithWarnings,
};

/// A program may bring new names for ever.
const MOST_KEPT_NAMES: usize = 100;
const MOST_KEPT_SETS: usize = 1_000;

/// Answers as [`Question::Evaluate`](crate::project::Question::Evaluate) does for one word, but
/// prepares its spec only once.
///
/// It needs [a large stack](crate::project::on_large_stack) for the deepest formulas.
pub struct WordEvaluator {
    project: Project,
    step_reader: StepReader,
    origin: Arc<Source>,
    /// The warnings about a word's propositions depend only on which ones occur in it.
    name_warnings: Mutex<FxHashMap<Vec<String>, Vec<Finding>>>,
}

impl WordEvaluator {
    pub(super) fn new(project: &Project, step_reader: StepReader) -> Self {
        let (project, origin) = (project.clone(), Source::new("<word>", ""));
        Self { project, step_reader, origin, name_warnings: Mutex::default() }
    }

    /// For making words of a program's steps.
    pub fn step_reader(&self) -> &StepReader {
        &self.step_reader
    }

    /// The verdict on `word`.
    pub fn evaluate(&self, word: Arc<Word>, budget: &Budget) -> WithWarnings<Answer> {
        let (spec, log) = (&self.step_reader.spec, Log::One(self.origin.clone(), word));
        let mut warnings = self.name_warnings(&log);
        warnings.extend(warnings::values_in(&log, spec));
        let judged = Judgement::of(spec, &log, 0, budget).map(Content::Judgement);
        let found = judged.map(|it| Answer::new(spec, &Default::default(), Ok(it)));
        WithWarnings { warnings, found }
    }

    fn name_warnings(&self, log: &Log) -> Vec<Finding> {
        let mut names: Vec<_> = log.names().cloned().collect();
        names.sort_unstable();
        names.dedup();
        let kept = || self.name_warnings.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = kept().get(&names) {
            return known.clone();
        }
        let (project, spec) = (&self.project, &self.step_reader.spec);
        let specs = std::slice::from_ref(spec);
        let mut found = project.spec_warnings_given(specs, [log].into_iter(), std::iter::empty());
        found.extend(log.warnings(&project.mission, spec));
        if names.len() <= MOST_KEPT_NAMES && kept().len() < MOST_KEPT_SETS {
            kept().insert(names, found.clone());
        }
        found
    }
}
