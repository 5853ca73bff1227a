//! What a map shows, as both the text and the picture see it.

mod legend;
mod route;
mod text;

use twtl_analysis::{Ban, Model, Reachable, Run};
use twtl_syntax::model::StateId;
use twtl_syntax::trace::Track;

use super::timeline::Timeline;
use crate::project::{Answer, Content};
pub(super) use legend::{COLOURS, Key, Legend};
pub(super) use route::Route;
pub(super) use text::{drawing, listing};
pub(crate) use text::{map_cell, map_line};

/// A model, with what an answer says about its states.
pub(super) struct Scene<'a> {
    pub(super) model: &'a Model,
    pub(super) starts: Vec<StateId>,
    pub(super) legend: Legend<'a>,
    bans: &'a [Ban],
    /// Only where there is no plan.
    pub(super) reachable: Option<&'a Reachable>,
    pub(super) route: Option<Route>,
    /// Only for a log of places: its positions, and the plan to compare them with.
    pub(super) track: Option<&'a Track>,
    pub(super) plan: Option<&'a Run>,
    /// For a probability, that of a run from each state. Otherwise empty.
    pub(super) chances: &'a [f64],
}

impl<'a> Scene<'a> {
    /// `None` if the answer is not about a model.
    pub(super) fn of(answer: &'a Answer, timeline: Option<&Timeline<'a>>) -> Option<Self> {
        let (model, spec) = (answer.model.as_deref()?, answer.spec.as_ref());
        let track = match &answer.content {
            Content::Judgement(judged) => judged.track(),
            _ => None,
        };
        let route = timeline.and_then(|timeline| Route::of(timeline, track, model));
        let starts = match &route {
            Some(route) => route.states[..1].to_vec(),
            None => answer.system().map(|system| system.initial()).unwrap_or_default(),
        };
        Some(Self {
            model,
            starts,
            legend: Legend::of(model, spec.map_or(&[], |spec| spec.propositions()), &answer.bans),
            bans: &answer.bans,
            reachable: answer.reachable.as_ref(),
            route,
            track,
            plan: answer.plan.as_ref().and_then(|plan| plan.run.as_ref()),
            chances: match &answer.content {
                Content::Probability(found) => &found.from_states,
                _ => &[],
            },
        })
    }

    pub(super) fn states(&self) -> std::ops::Range<StateId> {
        0..self.model.state_count() as StateId
    }

    pub(super) fn ban(&self, state: StateId) -> Ban {
        self.bans.get(state as usize).copied().unwrap_or(Ban::Never)
    }

    pub(super) fn is_reached(&self, state: StateId) -> bool {
        self.reachable.is_some_and(|it| it.states[state as usize])
    }

    /// The bans that no label of the legend accounts for, such as all but a corridor.
    pub(super) fn other_bans(&self) -> impl Iterator<Item = Ban> {
        [Ban::Throughout, Ban::AtTimes].into_iter().filter(|&ban| {
            let is_explained = |state| self.legend.keys_of(state).any(|key| key.ban == ban);
            self.states().any(|state| self.ban(state) == ban && !is_explained(state))
        })
    }

    /// Such as "reachable after `[A]^[0, 5]` while `!Wet`".
    pub(super) fn reach_caption(&self) -> Option<String> {
        let reachable = self.reachable?;
        let mut text = match &reachable.after {
            Some(task) => format!("reachable after {task}"),
            None => "reachable from the start".into(),
        };
        reachable.conditions.iter().for_each(|it| text.extend([" while ", it]));
        if !reachable.states.contains(&true) {
            text.insert_str(0, "nothing is ");
        }
        Some(text)
    }
}

/// What the legend says of a ban.
pub(super) fn ban_caption(ban: Ban) -> &'static str {
    if ban == Ban::Throughout { "forbidden" } else { "forbidden at times" }
}
