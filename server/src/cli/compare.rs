//! `compare`: two formulas, two specs, two files, or files and a Git revision.

use std::path::PathBuf;

use clap::{Args, ValueEnum, ValueHint};
use twtl_analysis::{Budget, Undecided};

use super::answers::Answers;
use super::args::{Numbers, WordFormat};
use super::console::{Console, print_error};
use super::since::{History, Pair};
use super::{Exit, Failure, inputs};
use crate::project::{Answer, Content, Disk, Error, Finding, Listener, Project, Question};

const USAGE: &str = "twtl-lsp compare [OPTIONS] -e FORMULA -e FORMULA
       twtl-lsp compare [OPTIONS] FILE --spec NAME --spec NAME
       twtl-lsp compare [OPTIONS] OLD NEW
       twtl-lsp compare [OPTIONS] --since REV [PATH]...";

#[derive(Args)]
#[command(override_usage = USAGE)]
pub(super) struct Compare {
    /// Missions; with --since also folders [default: .]
    #[arg(value_name = "PATH", value_hint = ValueHint::AnyPath)]
    paths: Vec<PathBuf>,
    /// A formula; give two
    #[arg(short = 'e', long, value_name = "FORMULA", conflicts_with_all = ["paths", "since", "spec"])]
    formula: Vec<String>,
    /// Once, only this spec; twice, the first and the second
    #[arg(long, value_name = "NAME")]
    spec: Vec<String>,
    /// Compare with the files as they were at this Git revision
    #[arg(long, value_name = "REV", conflicts_with = "set")]
    since: Option<String>,
    /// Give status 0 for these relations too
    #[arg(long, value_name = "RELATION", value_delimiter = ',')]
    allow: Vec<Allowed>,
    #[command(flatten)]
    numbers: Numbers,
    #[arg(long, value_enum, default_value_t)]
    format: WordFormat,
}

/// Named as in the JSON.
#[derive(Clone, Copy, ValueEnum)]
enum Allowed {
    Equivalent,
    Stronger,
    Weaker,
    Incomparable,
    Added,
    Removed,
}

/// Prints the answers, and judges them by `--allow`.
struct Verdicts<'a> {
    answers: Answers<'a>,
    arguments: &'a Compare,
    exit: Exit,
}

impl Listener for Verdicts<'_> {
    fn warning(&mut self, warning: Finding) {
        self.answers.warning(warning);
    }

    fn answer(&mut self, mut answer: Answer) {
        if let Content::Change(change) = &answer.content {
            let allowed = self.arguments.allow.iter().chain([&Allowed::Equivalent]);
            let mut allowed = allowed.filter_map(Allowed::to_possible_value);
            self.exit = self.exit.max(match change.relation() {
                Ok(relation) if allowed.any(|it| it.get_name() == relation.as_str()) => Exit::Yes,
                Ok(_) => Exit::No,
                Err(Undecided::OutOfBudget) => Exit::OutOfBudget,
                Err(_) => Exit::BadInput,
            });
            if let (Some(file), Some(_)) = (&change.file, &self.arguments.since) {
                answer.subject = format!("{file}, {}", answer.subject);
            }
        }
        self.answers.answer(answer);
    }
}

pub(super) fn run(
    arguments: &Compare,
    budget: &Budget,
    console: &mut Console,
) -> Result<Exit, Failure> {
    let answers = Answers::new(arguments.format.into(), None, console);
    let mut verdicts = Verdicts { answers, arguments, exit: Exit::Yes };
    if let Some(revision) = &arguments.since {
        since(revision, budget, &mut verdicts)?;
    } else {
        let [first, second] = arguments.chosen_in(arguments.projects()?);
        first.ask_with(Question::Compare(second.into()), budget, &mut verdicts).map_err(refusal)?;
    }
    verdicts.answers.finish();
    Ok(verdicts.exit)
}

/// For a command that has no `--model` to advise.
pub(super) fn refusal(error: Error) -> Failure {
    if matches!(error, Error::NotAMission(_)) { error.to_string().into() } else { error.into() }
}

impl Compare {
    fn projects(&self) -> Result<[Project; 2], Failure> {
        let open = |path| inputs::source(path).map(|source| Project::new(source, Disk::new()));
        match (&self.formula[..], &self.paths[..], self.spec.len()) {
            ([first, second], ..) => Ok([first, second].map(|it| Project::of_formula(it))),
            ([], [file], 2) => Ok(open(file).map(|project| [project.clone(), project])?),
            ([], [old, new], _) if inputs::is_standard_input(old) && old == new => {
                Err("standard input cannot hold both missions".into())
            }
            ([], [old, new], ..=2) => Ok([open(old)?, open(new)?]),
            _ => Err("give two formulas with `-e`, a file with `--spec` twice, two files, \
                or `--since REV`"
                .into()),
        }
    }

    fn chosen_in(&self, [first, second]: [Project; 2]) -> [Project; 2] {
        [(first, self.spec.first()), (second, self.spec.last())].map(|(project, spec)| {
            spec.into_iter().fold(project.with_numbers(&self.numbers.set), Project::with_spec)
        })
    }
}

/// A file that cannot be compared is reported, and the others still are.
fn since(name: &str, budget: &Budget, verdicts: &mut Verdicts) -> Result<(), Failure> {
    let arguments = verdicts.arguments;
    let paths = if arguments.paths.is_empty() { &[".".into()] } else { &arguments.paths[..] };
    if paths.iter().any(|path| inputs::is_standard_input(path)) {
        return Err("standard input has no history".into());
    }
    if arguments.spec.len() > 1 {
        return Err("with `--since`, give `--spec` only once".into());
    }
    let mut history = History::new(name);
    let mut found = inputs::expand(paths);
    for folder in paths.iter().filter(|path| path.is_dir()) {
        found.paths.extend(history.missions(folder)?);
    }
    verdicts.exit = found.failures.iter().map(print_error).fold(Exit::Yes, Exit::max);
    let mut has_spec = false;
    for pairs in history.pairs(&inputs::distinct(found.paths, paths))? {
        let compare = |Pair { projects, spec }| {
            if spec.as_ref().zip(arguments.spec.first()).is_some_and(|(own, asked)| own != asked) {
                return Ok(());
            }
            let narrowed = projects.map(|it| spec.iter().fold(it, Project::with_spec));
            let [old, new] = arguments.chosen_in(narrowed);
            match old.ask_with(Question::Compare(new.into()), budget, verdicts) {
                Err(Error::NoSpecs(_) | Error::UnknownSpec { .. }) => Ok(()),
                asked => asked.map(|()| has_spec = true).map_err(refusal),
            }
        };
        if let Err(failure) = pairs.and_then(|pairs| pairs.into_iter().try_for_each(compare)) {
            (verdicts.exit, has_spec) = (failure.report(), true);
        }
    }
    match arguments.spec.first() {
        Some(spec) if !has_spec => Err(format!("no mission has or had a spec `{spec}`").into()),
        _ => Ok(()),
    }
}
