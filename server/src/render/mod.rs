//! Answers for people: plain text and pictures, the same in a terminal and in an editor.

mod dot;
mod excerpt;
mod export;
mod map;
mod margins;
mod printable;
mod reports;
mod steps;
mod svg;
mod table;
mod timeline;
mod waypoints;

use twtl_analysis::{Automaton, Probability, WindowReport};

use crate::project::Answer;

pub use dot::dot;
pub use excerpt::excerpt;
pub use export::Export;
use map::Scene;
pub(crate) use map::{map_cell, map_line};
pub(crate) use printable::{is_unprintable, printable};
pub use reports::report;
pub(crate) use steps::{Frame, LiveFrame, Playback};
pub(crate) use svg::Selection;
use svg::Viewer;
pub use svg::{Picture, stack};
use timeline::Timeline;
pub use waypoints::Waypoints;

/// Whether an answer is the one that its user hopes for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// It is satisfied, holds, or has a plan that is on time.
    Yes,
    /// It is not, or not yet.
    No,
    /// The search gave up.
    Undecided,
}

impl Status {
    fn of(is_yes: bool) -> Self {
        if is_yes { Self::Yes } else { Self::No }
    }
}

/// An answer as people read it.
pub struct Report<'a> {
    /// Such as "Plan for delivery".
    pub title: String,
    /// One line, without the spec's name.
    pub summary: String,
    /// The summary in a word.
    pub status: Status,
    /// Sentences of `text` that its pictures do not show, such as the cause of a failure.
    pub remarks: Vec<String>,
    /// For a monospaced font. Its first line has the spec's name and the summary.
    pub text: String,
    /// What `data-window` in a picture refers to.
    pub windows: &'a [WindowReport],
    figure: Figure<'a>,
}

enum Figure<'a> {
    None,
    Word(Timeline<'a>),
    /// Each with its title.
    Words(Vec<(String, Timeline<'a>)>),
    Run(Timeline<'a>, &'a Answer),
    Map(&'a Answer),
    /// The map of a spec that has no plan.
    Reachable(&'a Answer),
    Automaton(&'a Automaton),
    /// With its likeliest run, if it has one.
    Probability(&'a Probability, Option<Timeline<'a>>, &'a Answer),
}

impl Report<'_> {
    /// For a page that shows the summary and each title itself. There may be none.
    pub fn pictures(&self) -> Vec<Picture> {
        self.draw(None, Viewer::Fixed)
    }

    /// The same for a panel, which may be narrow and can zoom.
    pub(crate) fn panel_pictures(&self) -> Vec<Picture> {
        if self.why_not_drawn().is_some() { Vec::new() } else { self.draw(None, Viewer::Panel) }
    }

    /// What a panel says in place of a picture that is too large.
    pub(crate) fn why_not_drawn(&self) -> Option<String> {
        let Figure::Automaton(automaton) = self.figure else { return None };
        svg::why_not_drawn(automaton).map(|(reason, remedy)| format!("{reason} {remedy}"))
    }

    /// With headings, and with the summary in place of none.
    pub fn standalone_pictures(&self) -> Vec<Picture> {
        match self.figure {
            Figure::None | Figure::Reachable(_) => {
                let lines = [&self.summary].into_iter().chain(&self.remarks);
                let note = svg::note(&self.title, &lines.map(String::as_str).collect::<Vec<_>>());
                [note].into_iter().chain(self.draw(Some(""), Viewer::Fixed)).collect()
            }
            _ => self.draw(self.text.lines().next().or(Some("")), Viewer::Fixed),
        }
    }

    /// Pictures that stand alone have a `heading`, and each further one has its title as that.
    fn draw(&self, heading: Option<&str>, viewer: Viewer) -> Vec<Picture> {
        let (is_standalone, heading) = (heading.is_some(), heading.unwrap_or_default());
        let map = |heading: &str, title: &str, answer, timeline| {
            Scene::of(answer, timeline).map(|scene| svg::map(heading, title, &scene, viewer))
        };
        let titled = |title, answer, timeline| {
            map(if is_standalone { title } else { "" }, title, answer, timeline)
        };
        match &self.figure {
            Figure::None => Vec::new(),
            Figure::Word(timeline) => vec![svg::timeline(heading, timeline, viewer)],
            Figure::Words(timelines) => {
                let note = is_standalone.then(|| svg::note(heading, &[]));
                let draw = |(title, timeline): &(String, _)| {
                    let mut picture =
                        svg::timeline(if is_standalone { title } else { "" }, timeline, viewer);
                    picture.title.clone_from(title);
                    picture
                };
                note.into_iter().chain(timelines.iter().map(draw)).collect()
            }
            Figure::Map(answer) => map(heading, "Map", answer, None).into_iter().collect(),
            Figure::Reachable(answer) => titled("Reachable", answer, None).into_iter().collect(),
            Figure::Run(timeline, answer) => {
                let route = titled("Route", answer, Some(timeline));
                [svg::timeline(heading, timeline, viewer)].into_iter().chain(route).collect()
            }
            Figure::Probability(found, timeline, answer) => {
                let own = |title| if is_standalone { title } else { "" };
                let heat = map(heading, "Chance from each place", answer, timeline.as_ref());
                let curve = svg::curve(own(svg::CURVE_TITLE), found, answer.clock);
                let run = timeline.iter().map(|it| svg::timeline(own(it.title), it, viewer));
                heat.into_iter().chain(curve).chain(run).collect()
            }
            Figure::Automaton(automaton) => vec![svg::automaton(heading, automaton)],
        }
    }
}

/// A picture without a title, for a hover.
pub(crate) fn small_automaton(automaton: &Automaton) -> Picture {
    svg::automaton("", automaton)
}
