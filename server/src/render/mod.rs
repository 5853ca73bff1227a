//! Answers for people: plain text and pictures, the same in a terminal and in an editor.

mod dot;
mod excerpt;
mod export;
mod printable;
mod reports;
mod svg;
mod table;
mod timeline;
mod timeline_text;
mod waypoints;

use twtl_analysis::{Automaton, Model, WindowReport};

pub use dot::dot;
pub use excerpt::excerpt;
pub use export::Export;
pub(crate) use printable::{printable, steers};
pub use reports::report;
pub use svg::{Picture, stack};
use timeline::Timeline;
pub use waypoints::Waypoints;

mod wording {
    pub(super) use twtl_analysis::wording::{listed, shortened};

    pub(super) use super::timeline::{set, span};
}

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
    Run(Timeline<'a>, &'a Model),
    Automaton(&'a Automaton),
}

impl Report<'_> {
    /// For a page that shows the summary and each title itself. There may be none.
    pub fn pictures(&self) -> Vec<Picture> {
        self.draw("", "")
    }

    /// With headings, and with the summary in place of none.
    pub fn standalone_pictures(&self) -> Vec<Picture> {
        match self.figure {
            Figure::None => {
                let lines = [&self.summary].into_iter().chain(&self.remarks);
                vec![svg::note(&self.title, &lines.map(String::as_str).collect::<Vec<_>>())]
            }
            _ => self.draw(self.text.lines().next().unwrap_or_default(), "Route"),
        }
    }

    fn draw(&self, heading: &str, route_heading: &str) -> Vec<Picture> {
        match &self.figure {
            Figure::None => Vec::new(),
            Figure::Word(timeline) => vec![svg::timeline(heading, timeline)],
            Figure::Run(timeline, model) => {
                let route = svg::route(route_heading, timeline, model.syntax());
                [svg::timeline(heading, timeline)].into_iter().chain(route).collect()
            }
            Figure::Automaton(automaton) => vec![svg::automaton(heading, automaton)],
        }
    }
}

/// A picture without a title, for a hover.
pub(crate) fn small_automaton(automaton: &Automaton) -> Picture {
    svg::automaton("", automaton)
}
