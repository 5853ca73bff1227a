//! Collects a model's errors and warnings, with their repairs.

use indexmap::IndexMap;
use rowan::{TextRange, TextSize};
use rustc_hash::FxBuildHasher;

use super::{Model, ModelFile};
use crate::mission::TextEdit;
use crate::problem::{MAX_ERRORS, Problem, Repair, cite};

pub(super) struct Findings<'t> {
    /// The whole file. Empty for a model that is built from values.
    pub(super) text: &'t str,
    errors: Vec<Problem>,
    /// Some error is not about where runs start.
    is_broken: bool,
    /// By message, so that a typo made on every line is one warning with one repair.
    warnings: IndexMap<String, Warning, FxBuildHasher>,
    warning_count: usize,
    repairs: Vec<(Problem, Repair)>,
    wall_labels: Vec<(TextRange, String)>,
}

struct Warning {
    first: TextRange,
    others: usize,
    /// What the other places are, such as "edge".
    noun: &'static str,
    repair: Option<Repair>,
}

impl<'t> Findings<'t> {
    pub(super) fn new(text: &'t str) -> Self {
        let (errors, warnings, repairs, wall_labels) = Default::default();
        Self { text, errors, is_broken: false, warnings, warning_count: 0, repairs, wall_labels }
    }

    pub(super) fn report(&mut self, result: Result<(), Problem>) {
        result.unwrap_or_else(|problem| self.error(problem));
    }

    pub(super) fn error(&mut self, problem: Problem) {
        self.is_broken = true;
        self.start_error(problem);
    }

    /// An error that does no harm to a run that is told where to start.
    pub(super) fn start_error(&mut self, problem: Problem) {
        if self.errors.len() < MAX_ERRORS && !self.errors.contains(&problem) {
            self.errors.push(problem);
        }
    }

    /// What was read around a syntax error serves the outline, but its faults may be echoes.
    pub(super) fn replace_errors(&mut self, syntax_errors: Vec<Problem>) {
        if !syntax_errors.is_empty() {
            (self.errors, self.is_broken) = (syntax_errors, true);
        }
    }

    pub(super) fn is_broken(&self) -> bool {
        self.is_broken
    }

    /// Notes how to mend an error.
    pub(super) fn offer(&mut self, error: &Problem, repair: Option<Repair>) {
        if self.repairs.len() < MAX_ERRORS {
            self.repairs.extend(repair.map(|repair| (error.clone(), repair)));
        }
    }

    pub(super) fn warn(
        &mut self,
        range: TextRange,
        noun: &'static str,
        message: &str,
        repair: Option<Repair>,
    ) {
        self.warning_count += 1;
        if let Some(warning) = self.warnings.get_mut(message) {
            warning.others += 1;
            if let Some((all, one)) = warning.repair.as_mut().zip(repair) {
                all.edits.extend(one.edits);
            }
        } else if self.warnings.len() < MAX_ERRORS {
            self.warnings.insert(message.into(), Warning { first: range, others: 0, noun, repair });
        }
    }

    /// The warning at `range` is void for a mission that reads `label`, and so knows what it is.
    pub(super) fn unless_read(&mut self, range: TextRange, label: &str) {
        self.wall_labels.push((range, label.into()));
    }

    pub(super) fn warning_count(&self) -> usize {
        self.warning_count
    }

    /// The text at `range`, if the model has a text.
    pub(super) fn written(&self, range: TextRange) -> &'t str {
        self.text.get(std::ops::Range::from(range)).unwrap_or_default()
    }

    /// Replaces the name `old`, which stands at `range` perhaps in quotes, by `new`.
    pub(super) fn respell(&self, range: TextRange, old: &str, new: &str) -> Option<Repair> {
        let written = self.written(range);
        let is_quoted = written.starts_with(['\'', '"']) && written.len() == old.len() + 2;
        let is_bare = |c: char| c.is_alphanumeric() || "_-.".contains(c);
        let edit = if is_quoted && !new.contains(['\'', '"', '\\', '\n']) {
            let inside = TextRange::at(range.start() + TextSize::new(1), TextSize::of(old));
            TextEdit::replace(inside, new)
        } else if written == old && new.chars().all(is_bare) {
            TextEdit::replace(range, new)
        } else if written.starts_with('*') {
            // An alias is mended where its anchor stands.
            return None;
        } else {
            TextEdit::replace(range, quoted(new)?)
        };
        Some(Repair::new(format!("Change to {}", cite(new)), [edit]))
    }

    pub(super) fn finish(mut self, mut model: Model) -> ModelFile {
        for (message, Warning { first, others, noun, repair }) in self.warnings {
            let others = match others {
                0 => String::new(),
                1 => format!(" (here and at 1 other {noun})"),
                _ => format!(" (here and at {others} other {noun}s)"),
            };
            // A closing question stays at the end.
            let (fact, question) =
                message.split_at(message.rfind("; did you mean").unwrap_or(message.len()));
            let warning = Problem::warning(first, format!("{fact}{others}{question}"));
            if let Some(mut repair) = repair {
                repair.edits.sort_by_key(|edit| edit.range.start());
                repair.edits.dedup_by(|next, kept| {
                    next.range == kept.range || next.range.start() < kept.range.end()
                });
                self.repairs.push((warning.clone(), repair));
            }
            model.warnings.push(warning);
        }
        model.errors = self.errors;
        model.warnings.sort_by_key(|warning| warning.range.start());
        model.errors.sort_by_key(|error| error.range.start());
        ModelFile {
            model,
            is_broken: self.is_broken,
            repairs: self.repairs,
            wall_labels: self.wall_labels,
            ..ModelFile::default()
        }
    }
}

/// A name in the quotes that Python, JSON and YAML share, if it needs no escape.
pub(super) fn quoted(name: &str) -> Option<String> {
    let needs_escape = |c: char| c.is_control() || matches!(c, '"' | '\\');
    (!name.contains(needs_escape)).then(|| format!("\"{name}\""))
}
