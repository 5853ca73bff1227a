//! What is said about how likely a spec is.

use twtl_analysis::wording::{Clock, percent};
use twtl_analysis::{LikeliestRun, Probability, TaskChance};
use twtl_syntax::model::Slip;

use crate::project::Answer;
use crate::render::table::{more, table};
use crate::render::timeline::Timeline;
use crate::render::{Figure, Report, Status, map};

const MOST_TASKS: usize = 40;

pub(super) fn probability<'a>(found: &'a Probability, answer: &'a Answer) -> Report<'a> {
    let summary = answer.spec.iter().map(|spec| spec.describe_probability(found)).collect();
    let timeline = found.route.as_ref().map(|route| timeline(route, answer));
    let has_chances = answer.model.as_ref().is_some_and(|model| model.file().has_chances());
    let never_slips = "The model has no `slip` and no `prob`, so every move succeeds.";
    let riskiest = found.riskiest_task().filter(|_| found.tasks.len() > 1);
    let status = Status::of(!found.misses_requirement());
    let report = Report::new("Probability of", &found.spec, status, summary)
        .with_remarks((!has_chances).then(|| never_slips.into()))
        .with_remarks(answer.model.as_ref().and_then(|model| model.file().slip()).and_then(slip))
        .with_remarks(riskiest.map(|task| format!("The riskiest task is `{}`.", task.label)))
        .with_blocks((found.tasks.len() > 1).then(|| tasks(found)))
        .with_remarks(route_remark(found, answer.clock))
        .with_blocks(timeline.as_ref().and_then(|it| map::drawing(answer, Some(it))))
        .with_blocks((found.curve.len() > 1).then(|| curve(found, answer.clock)));
    Report {
        windows: timeline.map_or(&[], |timeline| timeline.windows),
        figure: Figure::Probability(found, timeline, answer),
        ..report
    }
}

/// `slip: 0.1` could as well mean 10% to each side, so the report says how it was read.
fn slip(Slip { left, right, stay, .. }: Slip) -> Option<String> {
    let sides = [("left", left), ("right", right)].into_iter().filter(|side| side.1 > 0.0);
    let sides: Vec<_> =
        sides.map(|(side, chance)| format!("{side} with {}", percent(chance))).collect();
    let slips = (!sides.is_empty()).then(|| format!("slips {}", sides.join(" and ")));
    let stays = (stay > 0.0).then(|| format!("stays put with {}", percent(stay)));
    let outcomes: Vec<_> = slips.into_iter().chain(stays).collect();
    (!outcomes.is_empty()).then(|| format!("A move {}.", outcomes.join(", and ")))
}

/// What a plan on a model with chances leaves out.
pub(super) fn no_slip_assumed(answer: &Answer) -> Option<String> {
    let text = "This plan assumes no slip: every move goes where the plan wants it to. \
        Ask for the probability to take the model's chances into account.";
    answer.model.as_ref()?.file().has_chances().then(|| text.into())
}

fn timeline<'a>(route: &'a LikeliestRun, answer: &'a Answer) -> Timeline<'a> {
    let timeline = Timeline::of_word(&route.evaluation, Some(&route.word), answer.clock);
    Timeline {
        title: "Likeliest run",
        run: Some(&route.run),
        model: answer.model.as_deref(),
        ..timeline.plotting(answer.spec.as_ref())
    }
}

fn route_remark(found: &Probability, clock: Clock) -> Option<String> {
    if let Some(cause) = found.route_undecided {
        return Some(format!("The likeliest run is not shown, because {cause}."));
    }
    let last = clock.step(found.route.as_ref()?.run.steps - 1);
    let kind = if found.is_of_assert() { "fails" } else { "succeeds" };
    Some(format!("The likeliest run that {kind} ends at {last}."))
}

fn tasks(found: &Probability) -> String {
    let row = |task: &TaskChance| [task.label.clone(), found.percent(task.chance)];
    let rows: Vec<_> = found.tasks.iter().take(MOST_TASKS).map(row).collect();
    table("<>", ["task", "chance up to here"], &rows) + &more(found.tasks.len() - rows.len())
}

fn curve(found: &Probability, clock: Clock) -> String {
    let row = |&(steps, chance): &(i64, f64)| [clock.moved_by(steps), found.percent(chance)];
    table("<>", ["deadlines", "chance"], &found.curve.iter().map(row).collect::<Vec<_>>())
}
