//! `check`: the editor's diagnostics for many files at once.

use std::sync::Arc;

use rayon::prelude::*;

use twtl_analysis::wording::counted;
use twtl_analysis::{Budget, Cache, Code, Setting, Severity};
use twtl_syntax::{Problem, ProblemKind, TextRange};

use super::advice::advised;
use super::args::{Check, CheckFormat};
use super::console::{Console, print_error, remark};
use super::selection::{MissionFile, Selection};
use super::{Exit, Failure, findings, fix, inputs};
use crate::files::{self, FileError};
use crate::project::{self, Entry, Finding, Project, Source};

#[derive(Default)]
struct Checked {
    findings: Vec<Finding>,
    fixed: usize,
    failure: Option<String>,
}

pub(super) fn run(
    arguments: &Check,
    budget: &Budget,
    console: &mut Console,
) -> Result<Exit, Failure> {
    if arguments.fix && arguments.paths.iter().any(|path| inputs::is_standard_input(path)) {
        return Err("`--fix` needs files; it cannot rewrite standard input".into());
    }
    let Selection { missions, models, unreadable, mut failures, .. } =
        Selection::of(&arguments.paths, arguments.skip_unrelated);
    let files = missions.len() + models.len() + unreadable.len();
    let numbers = &arguments.numbers.set;
    let is_taken = |name| missions.iter().any(|file| file.project.mission().takes_number(name));
    if let Some(name) = numbers.iter().map(Setting::name).find(|name| !is_taken(name)) {
        failures.push(project::Error::UnknownNumber(name.into()).to_string());
    }
    let cache = Cache::default();
    let check_model = |model| check_model(model, &missions).unwrap_or_default();
    let mut findings: Vec<_> =
        models.par_iter().map(Arc::as_ref).flat_map_iter(check_model).collect();
    findings.extend(
        unreadable.iter().map(|(path, error)| unreadable_mission(&inputs::name(path), error)),
    );
    let mut fixed = 0;
    let checked: Vec<_> = missions
        .into_par_iter()
        .map(|file| MissionFile { project: file.project.with_numbers(numbers), ..file })
        .map(|file| check_mission(file, arguments.fix, &cache, budget))
        .collect();
    for checked in checked {
        findings.extend(checked.findings);
        failures.extend(checked.failure);
        fixed += checked.fixed;
    }
    findings::drop_repeats(&mut findings);

    findings::print(&findings, &failures, arguments.format, console);
    if files > 0 && arguments.format == CheckFormat::Human {
        console.line(summary(&findings, files, fixed));
    } else if files == 0 && failures.is_empty() && arguments.paths.iter().any(|path| path.is_dir())
    {
        remark("no `.twtl` files found");
    }
    console.flush();
    let fails_from = if arguments.deny_warnings { Severity::Warning } else { Severity::Error };
    let fails = findings.iter().any(|finding| finding.severity <= fails_from);
    let exit = if fails { Exit::No } else { Exit::Yes };
    Ok(failures.iter().map(print_error).fold(exit, Exit::max))
}

fn check_model(entry: &Entry, missions: &[MissionFile]) -> Result<Vec<Finding>, FileError> {
    let source = entry.source()?;
    let file = source.model().file();
    let identity = files::identity(&entry.path);
    let users = missions.iter().filter_map(|user| {
        let (mission, item) = (user.project.mission(), user.project.mission().model()?);
        let is_it = files::identity(&files::resolve(&user.path, &item.path)) == identity;
        is_it.then_some((mission, item))
    });
    // If it is always given a start, its own `init` does no harm, and those missions report its warnings.
    let is_given_a_start =
        || users.clone().map(|(_, item)| item.from.is_some()).min() == Some(true);
    if !file.errors().is_empty() && !file.is_broken() && is_given_a_start() {
        return Ok(Vec::new());
    }
    let mut found = source.model().diagnostics();
    found.retain(|it| {
        !users.clone().any(|(mission, _)| mission.reads_wall_label(source.model(), it.range))
    });
    Ok(Finding::all_in(&source, found))
}

fn unreadable_mission(name: &str, error: &FileError) -> Finding {
    let kind = if error.is_limit() { ProblemKind::Limit } else { ProblemKind::Invalid };
    let message = format!("cannot read this file: {error}");
    let problem = Problem { kind, range: TextRange::default(), message };
    Finding::of_problem(&Source::new(name, ""), Code::SyntaxError, &problem)
}

fn check_mission(
    target: MissionFile,
    wants_fixes: bool,
    cache: &Cache,
    budget: &Budget,
) -> Checked {
    let MissionFile { path, file, project, .. } = target;
    // Only cancelling makes a check fail, and nothing here cancels.
    let check = |project: &Project| project.check(cache, budget).unwrap_or_default();
    let mut checked = Checked { findings: check(&project), ..Checked::default() };
    if wants_fixes && let Some(fixed) = fix::to_fixed_point(&project, &checked.findings, check) {
        match files::rewrite(&path, &file, &fixed.text) {
            Ok(()) => (checked.findings, checked.fixed) = (fixed.findings, fixed.count),
            Err(error) => checked.failure = Some(inputs::cannot("rewrite", &path, &error)),
        }
    }
    for finding in &mut checked.findings {
        finding.message = advised(&finding.message, finding.remedy);
    }
    checked
}

fn summary(findings: &[Finding], files: usize, fixed: usize) -> String {
    let count = |wanted: &[Severity]| {
        findings.iter().filter(|finding| wanted.contains(&finding.severity)).count()
    };
    let counts = [
        (count(&[Severity::Error]), "error"),
        (count(&[Severity::Warning]), "warning"),
        (count(&[Severity::Info, Severity::Hint]), "remark"),
    ];
    let counts: Vec<_> = counts
        .iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, noun)| counted(count, noun))
        .collect();
    let found = if counts.is_empty() { "no problems".into() } else { counts.join(", ") };
    let mut summary = format!("Checked {}: {found}.", counted(files, "file"));
    if fixed > 0 {
        summary += &format!(" Fixed {}.", counted(fixed, "problem"));
    }
    if let Some(gravest) = findings.iter().min_by_key(|finding| finding.severity) {
        summary += &format!(" For more, run `twtl-lsp explain {}`.", gravest.code);
    }
    summary
}
