//! What a plan asks of the robot, besides its timing.

use twtl_analysis::wording::shortened;
use twtl_analysis::{Run, Synthesis};

use crate::project::Answer;

/// Its start if there was a choice, its travel, and on an occupancy map its top speed.
pub(super) fn remarks(plan: &Synthesis, run: &Run, answer: &Answer) -> Vec<String> {
    let is_in_metres = answer.model.as_ref().is_some_and(|it| it.file().occupancy().is_some());
    let travel = plan.travel.map(|travel| {
        let travel =
            if is_in_metres { format!("{} m", rounded(travel)) } else { travel.to_string() };
        match plan.travel_optimal {
            Some(true) => format!("Travel: {travel}, the least among equally good plans."),
            _ => format!("Travel: {travel}. The search for less ran out of budget."),
        }
    });
    let speed = answer
        .top_speed()
        .filter(|&speed| speed > 0.0)
        .map(|speed| format!("The plan needs a top speed of {speed} m/s."));
    let starts = answer.system().map_or(0, |system| system.initial().len());
    let start = run.stops.first().filter(|_| starts > 1).map(|first| {
        format!(
            "The model has {starts} starts. This plan is for one robot, which takes the best of them, `{}`.",
            shortened(&first.name, 40)
        )
    });
    [travel, speed, start].into_iter().flatten().collect()
}

fn rounded(metres: f64) -> f64 {
    (metres * 1e3).round() / 1e3
}
