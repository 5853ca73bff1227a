//! What is said when the search for a plan runs out of budget.

use twtl_analysis::Synthesis;

use super::{finish, plan};
use crate::project::Answer;
use crate::render::{Report, Status};

/// `given_up` says that a search gave up. If that was one for a plan, there is more to say.
pub(super) fn with_what_is_known<'a>(given_up: Report<'a>, answer: &'a Answer) -> Report<'a> {
    let Some(known) = answer.unproven() else { return given_up };
    let (clock, best) = (answer.clock, known.best_found.as_ref());
    let bound = known.relaxation_bound.map(|bound| match bound {
        _ if best.is_some_and(|best| best.relaxation == Some(bound)) => {
            "It is proven that no run has less relaxation, but one may finish sooner.".to_owned()
        }
        ..0 => format!("It is proven that no run has more than {}.", clock.slack(bound)),
        0 => "It is proven that no run has any slack.".to_owned(),
        _ => format!("It is proven that every run is at least {}.", clock.slack(bound)),
    });
    let cause = format!("What made it expensive: {}.", known.expensive);
    let remarks = bound.into_iter().chain([cause]);
    let Some(best @ Synthesis { end: Some(end), .. }) = best else {
        return given_up.with_remarks(remarks);
    };
    let summary = format!(
        "not proven best: the search ran out of budget, and the best run that it found finishes {}",
        finish(*end, best.relaxation, clock)
    );
    let mut report = Report::new("Best run found for", &best.spec, Status::Undecided, summary)
        .with_remarks(remarks);
    let shown = plan(best, answer);
    report.text += shown.text.split_once('\n').map_or("", |(_, below_heading)| below_heading);
    report.remarks.extend(shown.remarks);
    Report { windows: shown.windows, figure: shown.figure, ..report }
}
