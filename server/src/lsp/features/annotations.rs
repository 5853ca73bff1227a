//! Inlay hints and code lenses. Parts of both come from the full check, if that is ready.

use rustc_hash::{FxHashMap, FxHashSet};
use tower_lsp::lsp_types::*;
use twtl_analysis::{Definition, HintKind, Mission, Report};
use twtl_syntax::mission::DefinitionKind;

use crate::lsp::commands::task::Task;
use crate::lsp::document::Role;
use crate::lsp::snapshot::Snapshot;

pub(in crate::lsp) fn hints(
    snapshot: &Snapshot,
    report: Option<&Report>,
    within: Range,
) -> Option<Vec<InlayHint>> {
    let (lines, settings) = (&snapshot.document.lines, snapshot.settings);
    let within = lines.text_range(within);
    let mut hints = snapshot.mission()?.inlay_hints();
    hints.extend(report.iter().flat_map(|report| report.example_hints.clone()));
    hints.retain(|hint| {
        let is_on = match hint.kind {
            HintKind::Bound => settings.bound_hints,
            HintKind::Steps => settings.step_hints,
            _ => settings.example_hints,
        };
        is_on && within.contains_inclusive(hint.offset)
    });
    hints.sort_by_key(|hint| hint.offset);
    let hints = hints.into_iter().map(|hint| InlayHint {
        position: lines.position(hint.offset),
        label: hint.label.into(),
        padding_left: Some(true),
        padding_right: None,
        kind: None,
        text_edits: None,
        tooltip: None,
        data: None,
    });
    Some(hints.collect())
}

pub(in crate::lsp) fn lenses(
    snapshot: &Snapshot,
    report: Option<&Report>,
) -> Option<Vec<CodeLens>> {
    if snapshot.role()? == Role::Model {
        let command = Some(Task::ShowMap.file_command(&snapshot.document.uri));
        let lens = CodeLens { range: Range::default(), command, data: None };
        return Some(snapshot.settings.code_lens.then_some(lens).into_iter().collect());
    }
    let mission = snapshot.mission()?;
    let results = report.iter().flat_map(|report| &report.results);
    let results: FxHashMap<_, _> = results.map(|it| (&it.spec, &it.summary)).collect();
    let chances = report.iter().flat_map(|report| &report.probabilities);
    let chances: FxHashMap<_, _> = chances.map(|it| (&it.spec, &it.summary)).collect();
    let with_data = specs_with_data(mission);
    let verdicts = example_verdicts(mission, report);
    let mut lenses = Vec::new();
    for definition in mission.specs().filter(|_| snapshot.settings.code_lens) {
        let start = snapshot.document.lines.position(definition.range.start());
        let lens = |it| CodeLens { range: Range::new(start, start), command: Some(it), data: None };
        for task in tasks(mission, definition, with_data.contains(definition.name.as_str())) {
            let mut command = task.command(&snapshot.document.uri, &definition.name);
            command.title = match (task == main_task(definition), results.get(&definition.name)) {
                _ if task == Task::Probability => match chances.get(&definition.name) {
                    Some(chance) => format!("{} ({chance})", task.short_title()),
                    // Its model never slips.
                    None => continue,
                },
                (true, Some(summary)) => format!("{} ({summary})", task.short_title()),
                (true, None) if report.is_none() => format!("{} (checking…)", task.short_title()),
                _ => task.short_title().into(),
            };
            lenses.push(lens(command));
        }
        let count = verdicts.get(&*definition.name).and_then(|it| example_count(it));
        lenses.extend(count.map(|(title, task)| {
            lens(Command { title, ..task.command(&snapshot.document.uri, &definition.name) })
        }));
    }
    Some(lenses)
}

/// For each spec, whether each of its examples passes, where that was decided.
fn example_verdicts<'a>(
    mission: &'a Mission,
    report: Option<&Report>,
) -> FxHashMap<&'a str, Vec<Option<bool>>> {
    let judged: FxHashMap<_, _> =
        report.iter().flat_map(|report| report.example_verdicts.iter().copied()).collect();
    let mut verdicts = FxHashMap::<_, Vec<_>>::default();
    for example in mission.examples() {
        let verdict = judged.get(&example.range).copied();
        verdicts.entry(example.spec.as_str()).or_default().push(verdict);
    }
    verdicts
}

/// Such as "Examples (3 passing, 1 failing)". It steps through the first that fails.
fn example_count(verdicts: &[Option<bool>]) -> Option<(String, Task)> {
    verdicts.iter().flatten().next()?;
    let kinds = [(Some(true), "passing"), (Some(false), "failing"), (None, "undecided")];
    let counts = kinds.into_iter().filter_map(|(kind, word)| {
        let count = verdicts.iter().filter(|&&it| it == kind).count();
        (count > 0).then(|| format!("{count} {word}"))
    });
    let title = format!("Examples ({})", counts.collect::<Vec<_>>().join(", "));
    let first = verdicts.iter().position(|&it| it == Some(false));
    Some((title, Task::StepExample(first.unwrap_or(0))))
}

pub(super) fn specs_with_data(mission: &Mission) -> FxHashSet<&str> {
    let examples = mission.examples().iter().map(|example| example.spec.as_str());
    examples.chain(mission.traces().iter().map(|traces| traces.spec.as_str())).collect()
}

/// The question that the full check puts to the model.
fn main_task(definition: &Definition) -> Task {
    if definition.kind == DefinitionKind::Assert { Task::Verify } else { Task::Synthesize }
}

/// A lens is always in view, so only those that have something to work on are shown.
fn tasks(mission: &Mission, definition: &Definition, has_data: bool) -> Vec<Task> {
    let mut tasks = Task::SHOWN.to_vec();
    tasks.retain(|task| match task {
        Task::Synthesize | Task::Verify => mission.model().is_some(),
        Task::Learn => has_data,
        // A plan comes with its map.
        Task::ShowMap => false,
        _ => true,
    });
    tasks.sort_by_key(|&task| task != main_task(definition));
    tasks
}
