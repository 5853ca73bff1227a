//! `examples`: writes into missions the `accept` and `reject` lines that they lack.

use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use twtl_analysis::Budget;
use twtl_syntax::mission::TextEdit;

use super::answers::Answers;
use super::args::Format;
use super::console::{Console, print_error, remark};
use super::{Exit, Failure, fix, inputs};
use crate::files;
use crate::project::{Content, Disk, Error, Listener, Project, Question, Reply, Unreadable};

#[derive(Args)]
pub(super) struct Examples {
    /// Missions, or folders to search for `.twtl` files; for `-` the lines are only printed
    #[arg(value_name = "PATH", value_hint = ValueHint::AnyPath, required_unless_present = "formula")]
    paths: Vec<PathBuf>,
    /// A formula, in place of files
    #[arg(short = 'e', long, value_name = "FORMULA", conflicts_with = "paths")]
    formula: Option<String>,
    /// Only this spec or assertion
    #[arg(long, value_name = "NAME")]
    spec: Option<String>,
    /// Change nothing, and fail if an example is lacking
    #[arg(long)]
    check: bool,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub(super) fn run(
    arguments: &Examples,
    budget: &Budget,
    console: &mut Console,
) -> Result<Exit, Failure> {
    let mut answers = Answers::new(arguments.format.into(), None, console);
    let found = inputs::expand(&arguments.paths);
    let mut exit = found.failures.iter().map(print_error).fold(Exit::Yes, Exit::max);
    let mut show = |reply: Reply| {
        let is_lacking = arguments.check && !edits(&reply).is_empty();
        reply.warnings.into_iter().for_each(|warning| answers.warning(warning));
        reply.answers.into_iter().for_each(|answer| answers.answer(answer));
        if is_lacking { Exit::No } else { Exit::Yes }
    };
    if let Some(formula) = &arguments.formula {
        exit = show(arguments.ask(Project::of_formula(formula), budget)?);
    }
    for path in &found.paths {
        let reply = arguments.complete(path, budget);
        exit = exit.max(reply.map_or_else(Failure::report, &mut show));
    }
    Ok(exit.max(answers.finish()))
}

impl Examples {
    fn ask(&self, project: Project, budget: &Budget) -> Result<Reply, Error> {
        self.spec.iter().fold(project, Project::with_spec).ask(Question::Examples, budget)
    }

    fn complete(&self, path: &Path, budget: &Budget) -> Result<Reply, Failure> {
        let unreadable = |cause| Error::from(Unreadable::new(inputs::name(path), cause));
        let file = inputs::read(path).map_err(unreadable)?;
        let project = Project::new(inputs::source_of(path, file.text.clone()), Disk::new());
        let is_named = self.paths.iter().any(|named| named == path);
        let reply = match self.ask(project, budget) {
            Err(Error::NoSpecs(_)) if !is_named => Reply::default(),
            reply => reply.map_err(super::compare::refusal)?,
        };
        let edits = edits(&reply);
        if !edits.is_empty() && !self.check && !inputs::is_standard_input(path) {
            files::rewrite(path, &file, &fix::apply(&edits, &file.text))
                .map_err(|cause| inputs::cannot("rewrite", path, &cause))?;
            remark(crate::render::printable(&format!("Added examples to {}", inputs::name(path))));
        }
        Ok(reply)
    }
}

fn edits(reply: &Reply) -> Vec<TextEdit> {
    let edits = reply.answers.iter().filter_map(|answer| match &answer.content {
        Content::Examples(generated) => generated.edit.clone(),
        _ => None,
    });
    edits.collect()
}
