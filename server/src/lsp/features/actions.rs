//! Code actions: quick fixes, the commands, and refactorings.

use rustc_hash::FxHashSet;
use tower_lsp::lsp_types::*;
use twtl_analysis::{Code, Definition, Fix, Origin, ide};
use twtl_syntax::TextRange;
use twtl_syntax::mission::DefinitionKind;

use super::annotations::specs_with_data;
use super::diagnostics::convert;
use crate::lsp::checking::Checked;
use crate::lsp::commands::edits;
use crate::lsp::commands::stepping::example_at;
use crate::lsp::commands::task::Task;
use crate::lsp::document::Role;
use crate::lsp::referenced_files::ReferencedFiles;
use crate::lsp::snapshot::Snapshot;

pub(in crate::lsp) fn actions(
    snapshot: &Snapshot,
    checked: Option<&Checked>,
    params: &CodeActionParams,
) -> Option<CodeActionResponse> {
    let document = &snapshot.document;
    let selection = document.lines.text_range(params.range);
    let mut actions = match snapshot.role()? {
        Role::Mission => in_mission(snapshot, checked, selection),
        Role::Model => in_model(snapshot, selection),
    };
    actions
        .retain(|action| params.context.only.as_ref().is_none_or(|only| is_of_kind(action, only)));
    if snapshot.flags.action_literals {
        return Some(actions.into_iter().map(Into::into).collect());
    }
    let as_command = |action: CodeAction| match action.edit {
        Some(edit) => {
            snapshot.flags.apply_edit.then(|| edits::command(document, action.title, edit))
        }
        None => action.command,
    };
    Some(actions.into_iter().filter_map(as_command).map(Into::into).collect())
}

fn in_mission(
    snapshot: &Snapshot,
    checked: Option<&Checked>,
    selection: TextRange,
) -> Vec<CodeAction> {
    let (mission, document) = (snapshot.document.mission(), &snapshot.document);
    let spec = mission.specs().find(|spec| spec.range.intersect(selection).is_some());
    let found = checked.map_or(document.quick_diagnostics(), |checked| &checked.report.diagnostics);
    let no_files = ReferencedFiles::default();
    let files = checked.map_or(&no_files, |checked| &checked.files);

    let (mut actions, mut offered) = (Vec::new(), FxHashSet::default());
    let mut is_new = |fix: &Fix| offered.insert(fix.edits.clone());
    let mut in_reach: Vec<_> = found.iter().filter(|it| is_in_reach(it, selection, spec)).collect();
    in_reach
        .sort_by_key(|it| (rank(it.code), it.range.intersect(selection).is_none(), it.range.len()));
    for diagnostic in in_reach {
        actions.extend(in_used_model(snapshot, diagnostic, files));
        let may_stay = diagnostic.code == Code::ClippedWindow;
        let allow = may_stay.then(|| mission.allow(diagnostic)).flatten();
        for fix in allow.iter().chain(&diagnostic.fix).filter(|&fix| is_new(fix)) {
            actions.push(CodeAction {
                diagnostics: Some(vec![convert(diagnostic, document, document, files)]),
                is_preferred: fix.keeps_meaning.then_some(true),
                ..edit(snapshot, CodeActionKind::QUICKFIX, &fix.label, &fix.edits)
            });
        }
    }
    let closing_time = mission.rewrite_closing_time(selection).filter(is_new);
    let rewrite =
        |fix: Fix| edit(snapshot, CodeActionKind::REFACTOR_REWRITE, &fix.label, &fix.edits);
    actions.extend(closing_time.map(rewrite));
    let run = |task: Task, spec: &str| {
        let command = task.command(&document.uri, spec);
        CodeAction { title: command.title.clone(), command: Some(command), ..Default::default() }
    };
    if let Some(spec) = spec {
        let insert_plan = may_have_timely_plan(spec, found) && mission.model().is_some();
        let has_data = specs_with_data(mission).contains(spec.name.as_str());
        let shown = Task::SHOWN.into_iter().filter(|&task| task != Task::Learn || has_data);
        let others = [Task::CompareWith, Task::GenerateExamples];
        let tasks = shown.chain(insert_plan.then_some(Task::InsertPlan)).chain(others);
        actions.extend(tasks.map(|task| run(task, &spec.name)));
    }
    let example = example_at(mission, selection.start());
    actions.extend(example.map(|(spec, index)| run(Task::StepExample(index), spec)));
    let file = document.file();
    let refactorings = [
        (CodeActionKind::REFACTOR_EXTRACT, ide::mission::extract_let(&file, selection)),
        (CodeActionKind::REFACTOR_INLINE, ide::mission::inline_let(&file, selection.start())),
    ];
    for (kind, fix) in refactorings {
        actions.extend(fix.map(|fix| edit(snapshot, kind, &fix.label, &fix.edits)));
    }
    actions
}

/// Editors preselect the first fix. That of a late plan loosens no more than the plan needs, while
/// widening a clipped window loosens what no plan asked for, so it comes after leaving it alone.
fn rank(code: Code) -> u8 {
    match code {
        Code::DeadlineMissed => 0,
        Code::ClippedWindow => 2,
        _ => 1,
    }
}

fn in_model(snapshot: &Snapshot, selection: TextRange) -> Vec<CodeAction> {
    let (document, no_files) = (&snapshot.document, ReferencedFiles::default());
    let quick_fix = |found: twtl_analysis::Diagnostic| {
        // One warning stands for many places, and its fix is offered at each.
        let fix = found.fix.as_ref()?;
        let mut places = fix.edits.iter().map(|edit| edit.range).chain([found.range]);
        places.any(|place| place.intersect(selection).is_some()).then(|| CodeAction {
            diagnostics: Some(vec![convert(&found, document, document, &no_files)]),
            ..edit(snapshot, CodeActionKind::QUICKFIX, &fix.label, &fix.edits)
        })
    };
    document.model().diagnostics().into_iter().filter_map(quick_fix).collect()
}

/// For the echo of a model's problem at its path in the mission: the fix in the model.
fn in_used_model(
    snapshot: &Snapshot,
    echo: &twtl_analysis::Diagnostic,
    files: &ReferencedFiles,
) -> Option<CodeAction> {
    let note = echo.notes.iter().find(|note| note.origin == Origin::Model)?;
    let model = files.of(Origin::Model)?;
    let file = model.model().file();
    let mut problems = file.errors().iter().chain(file.warnings());
    let repair =
        file.repair(problems.find(|it| it.range == note.range && it.message == note.message)?)?;
    Some(CodeAction {
        title: format!("{} in the model", repair.label),
        kind: Some(CodeActionKind::QUICKFIX),
        diagnostics: Some(vec![convert(echo, &snapshot.document, &snapshot.document, files)]),
        edit: Some(snapshot.edit_of_files([(&**model, &repair.edits[..])].into_iter())),
        ..Default::default()
    })
}

/// New deadlines concern the whole spec, although the diagnostic marks only a part of it.
fn is_in_reach(
    found: &twtl_analysis::Diagnostic,
    selection: TextRange,
    spec: Option<&Definition>,
) -> bool {
    let is_about_spec = matches!(found.code, Code::DeadlineMissed | Code::AssertFailed)
        && spec.is_some_and(|spec| spec.range.contains_range(found.range));
    found.origin == Origin::Mission && (is_about_spec || found.range.intersect(selection).is_some())
}

fn may_have_timely_plan(spec: &Definition, found: &[twtl_analysis::Diagnostic]) -> bool {
    let rules_it_out = |found: &twtl_analysis::Diagnostic| {
        (found.severity == twtl_analysis::Severity::Error || found.code == Code::DeadlineMissed)
            && found.origin == Origin::Mission
            && spec.range.contains_range(found.range)
    };
    spec.kind == DefinitionKind::Spec && !found.iter().any(rules_it_out)
}

fn edit(
    snapshot: &Snapshot,
    kind: CodeActionKind,
    title: &str,
    edits: &[twtl_syntax::mission::TextEdit],
) -> CodeAction {
    let edit = Some(snapshot.workspace_edit(edits));
    CodeAction { title: title.into(), kind: Some(kind), edit, ..Default::default() }
}

/// Kinds form a hierarchy: `refactor` includes `refactor.inline`.
fn is_of_kind(action: &CodeAction, wanted: &[CodeActionKind]) -> bool {
    let kind = format!("{}.", action.kind.as_ref().map_or("", CodeActionKind::as_str));
    wanted.iter().any(|it| it.as_str().is_empty() || kind.starts_with(&format!("{}.", it.as_str())))
}
