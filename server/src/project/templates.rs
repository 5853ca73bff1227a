//! The texts that new files start from. Each works as it is.

use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use twtl_analysis::Budget;
use twtl_syntax::mission::{quote, write_name};
use twtl_syntax::model::is_unmistakable;

use super::{Content, Disk, Project, Question, Source};
use crate::files;

pub(crate) const GRID: &str = "\
!Grid
# On the map, # is a wall and . is free. A letter that the legend lacks is its own label.
name: Floor
init: S
legend:
  S: Dock
  A: Shelf
  B: Packing
map: |
  S...#..A
  .##.#...
  ......#.
  .#..B.#.
";

pub(crate) const GRAPH: &str = "\
name Site
init {'dock': 1}
;
# The states, with their labels and a position for pictures.
dock {'prop': {'Dock'}, 'position': (0, 0)}
shelf {'prop': {'Shelf'}, 'position': (2, 1)}
packing {'prop': {'Packing'}, 'position': (3, 0)}
;
# The edges go one way. One that returns to its state lets the robot wait there.
dock dock {'duration': 1}
dock shelf {'duration': 3}
shelf shelf {'duration': 1}
shelf packing {'duration': 2}
packing packing {'duration': 1}
packing dock {'duration': 3}
";

const WITHOUT_MODEL: &str = "\
// To plan, name a model in a line such as: model \"floor.ts\"

// Stay at Shelf for 2 steps within 10, and then reach Dock within 5.
spec errand = [H^1 Shelf]^[0, 10] * [Dock]^[0, 5]

// Runs that should satisfy it, and should not.
accept errand: {}^3 {Shelf}^2 {} {Dock}
reject errand: {}^3 {Shelf} {}^8 {Dock}
";

/// How many labels, or else states, are tried as places to go to.
const MOST_TRIED: usize = 6;

/// The model in the folder of `mission` that was changed last.
pub(crate) fn model_beside(mission: &Path) -> Option<PathBuf> {
    let is_usual = |path: &PathBuf| {
        let extension = path.extension().and_then(|it| it.to_str());
        matches!(extension, Some("ts" | "yaml" | "yml" | "txt" | "json" | "map"))
    };
    let entries = files::resolve(mission, ".").read_dir().ok()?;
    let mut paths: Vec<_> =
        entries.filter_map(|it| Some(it.ok()?.path())).filter(is_usual).collect();
    paths.sort_by_cached_key(|path| {
        (path.metadata().and_then(|it| it.modified()).ok(), path.clone())
    });
    paths.into_iter().rfind(|path| files::read(path).is_ok_and(|file| is_unmistakable(&file.text)))
}

/// A mission for the file `path` that has a timely plan on `model`. Without a model it has examples.
pub(crate) fn mission(path: &Path, model: Option<(&Path, Arc<Source>)>) -> Result<String, String> {
    let Some((file, model)) = model else { return Ok(WITHOUT_MODEL.into()) };
    let reference = reference(path, file);
    on_model(&reference, &model).ok_or_else(|| {
        format!("nothing can be planned on the model {reference:?}; mend its errors first")
    })
}

fn on_model(reference: &str, source: &Arc<Source>) -> Option<String> {
    let model = source.model().file();
    let last_state = u32::try_from(model.state_count().checked_sub(1)?).ok()?;
    let state = |id| model.place_text(id);
    let start = model.initial().first().map(|initial| initial.state);
    let from = start.map_or_else(|| format!(" from {}", state(0)), |_| String::new());
    let head = format!("model {}{from}\n", quote(reference));

    let mut labels: Vec<_> = model.propositions().iter().zip(0..).take(MOST_TRIED).collect();
    // What holds at the start makes a better second task.
    labels.sort_by_key(|(_, id)| model.labels(start.unwrap_or(0)).any(|label| label == *id));
    let labels: Vec<_> =
        labels.into_iter().map(|(name, _)| write_name(name).into_owned()).collect();
    visiting_spec(&head, &labels, source).or_else(|| {
        let mut goals = (0..MOST_TRIED).map(|halvings| last_state >> halvings).chain([0]);
        goals.find_map(|goal| {
            visiting_spec(
                &format!("{head}label Goal = {}\n", state(goal)),
                &["Goal".into()],
                source,
            )
        })
    })
}

/// Visits the first two of `labels` that can be visited in turn.
fn visiting_spec(head: &str, labels: &[String], model: &Arc<Source>) -> Option<String> {
    let text = |tasks: &[String], deadline: u64| {
        let tasks: Vec<_> = tasks.iter().map(|task| format!("[{task}]^[0, {deadline}]")).collect();
        let meaning = "[H^1 A]^[0, 5] is a stay of 2 steps in A, done within 5. After it, * starts the next task.";
        format!("{head}\n// {meaning}\nspec errand = {}\n", tasks.join(" * "))
    };
    let end = |tasks: &[String]| {
        let project =
            Project::new(Source::new("", text(tasks, 1)), Disk::new()).with_model(model.clone());
        match project.ask(Question::Synthesize, &Budget::default()).ok()?.answers.pop()?.content {
            Content::Plan(plan) => plan.end,
            _ => None,
        }
    };
    let (mut tasks, mut steps) = (Vec::new(), None);
    for task in labels.iter().map(|label| [format!("H^1 {label}"), label.clone()]) {
        let longer = task.into_iter().map(|task| [&tasks[..], &[task]].concat());
        if let Some((longer, end)) =
            longer.filter(|it| it.len() <= 2).find_map(|it| end(&it).map(|end| (it, end)))
        {
            (tasks, steps) = (longer, Some(end));
        }
    }
    Some(text(&tasks, (steps? + 1).next_multiple_of(5)))
}

/// The path of `file` as the mission at `mission` writes it.
fn reference(mission: &Path, file: &Path) -> String {
    let folder = files::identity(&files::resolve(mission, "."));
    let file =
        files::identity(&files::resolve(file, ".")).join(file.file_name().unwrap_or_default());
    let shared = folder.components().zip(file.components()).take_while(|(a, b)| a == b).count();
    if shared == 0 {
        return file.to_string_lossy().into();
    }
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    let parts = up.chain(file.components().skip(shared));
    parts.map(|part| part.as_os_str().to_string_lossy()).collect::<Vec<_>>().join("/")
}
