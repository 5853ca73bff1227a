//! One answer as a file, the same as the command line prints it.

use serde::{Deserialize, Serialize};

use super::waypoints::{Waypoints, run_of};
use super::{dot, report, stack};
use crate::project::{Answer, Content};

/// A kind of file. It serialises to its extension.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Export {
    /// The waypoints of a run.
    Csv,
    /// The answer's fields.
    Json,
    /// Its pictures.
    Svg,
    /// An automaton for Graphviz.
    Dot,
    /// An automaton for Spot and its relatives.
    Hoa,
}

impl Export {
    /// The kinds that have something to hold of `answer`.
    pub fn all_for(answer: &Answer) -> &'static [Self] {
        match answer.content {
            _ if run_of(answer).is_some() => &[Self::Csv, Self::Json, Self::Svg],
            Content::Automaton(_) => &[Self::Json, Self::Svg, Self::Dot, Self::Hoa],
            Content::Map(_) => &[Self::Svg, Self::Json],
            Content::Judgement(_)
            | Content::Plan(_)
            | Content::Probability(_)
            | Content::Change(_) => &[Self::Json, Self::Svg],
            Content::Undecided(_) => &[],
            _ => &[Self::Json],
        }
    }

    /// The file's text, if this kind is among [`Export::all_for`] `answer`.
    pub fn text(self, answer: &Answer) -> Option<String> {
        match (self, &answer.content) {
            _ if !Self::all_for(answer).contains(&self) => None,
            (Self::Csv, _) => {
                let (table, mut bytes) = (Waypoints::new(answer), Vec::new());
                table.header(&mut bytes).and_then(|()| table.rows(answer, &mut bytes)).ok()?;
                String::from_utf8(bytes).ok()
            }
            (Self::Json, _) => Some(serde_json::to_string(answer).ok()? + "\n"),
            (Self::Svg, _) => Some(stack(&report(answer).standalone_pictures())),
            (Self::Dot, Content::Automaton(automaton)) => Some(dot(automaton)),
            (Self::Hoa, Content::Automaton(automaton)) => Some(automaton.hoa()),
            (Self::Dot | Self::Hoa, _) => None,
        }
    }
}
