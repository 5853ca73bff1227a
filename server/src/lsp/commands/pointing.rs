//! The request `twtl/place`, which says what lies at a point of a map, and the command that writes
//! such a place into the mission.

use indexmap::IndexSet;
use serde::Serialize;
use twtl_analysis::{Spec, ide};
use twtl_syntax::mission::{TextEdit, write_name};

use crate::lsp::snapshot::Snapshot;
use crate::project::Answer;
use crate::render::{Picture, Selection};

/// A graph has no boxes, so a label lists its states. More than this would be no line to read.
const MOST_STATES: usize = 200;
const MOST_LABELS: usize = 8;

#[derive(Serialize)]
pub(super) struct Place {
    /// As a mission writes it.
    text: String,
    /// Left, top, width and height, in the units of the picture's `viewBox`.
    area: [f64; 4],
    /// How many states it has. A wall has none.
    states: usize,
    /// It is one state, and so can be the start.
    single: bool,
    /// The first few that its states have.
    labels: Vec<String>,
    /// Labels that it might be given, first those that the spec reads and no state has.
    suggestions: Vec<String>,
}

impl Place {
    pub(super) fn between(
        picture: &Picture,
        answer: &Answer,
        points: [[f64; 2]; 2],
    ) -> Option<Self> {
        let model = answer.model.as_deref()?;
        let (selection, area) = picture.select(model, points)?;
        let (text, states, is_box) = match selection {
            Selection::Cells([first, last]) => {
                let grid = model.grid()?;
                let mut corners = vec![grid.place_text(first), grid.place_text(last)];
                corners.dedup();
                (corners.join(" to "), grid.states_between(first, last)?, first != last)
            }
            Selection::States(states) if states.len() > MOST_STATES => return None,
            Selection::States(states) => {
                let names = states.iter().map(|&it| write_name(&model.state_name(it)).into_owned());
                (names.collect::<Vec<_>>().join(", "), states, false)
            }
        };
        let labels: IndexSet<_> = states.iter().flat_map(|&state| model.labels(state)).collect();
        let read = answer.spec.as_ref().map_or(&[][..], Spec::propositions);
        let missing = read.iter().filter(|name| model.states_labelled(name).is_empty());
        let names: IndexSet<_> = missing.chain(read).chain(model.propositions()).collect();
        let suggestions = names.into_iter().take(MOST_LABELS).cloned().collect();
        let labels = labels.into_iter().take(MOST_LABELS).map(String::from).collect();
        Some(Self {
            text,
            area,
            states: states.len(),
            single: states.len() == 1 && !is_box,
            labels,
            suggestions,
        })
    }
}

/// Gives `place` the `label`, or without one makes it the start. The error is for the user.
pub(super) fn insertion(
    snapshot: &Snapshot,
    place: Option<&str>,
    label: Option<&str>,
) -> Result<TextEdit, String> {
    let place = place.ok_or("No place was given.")?;
    snapshot
        .mission()
        .ok_or("Places are written into a mission, and this is not a mission file.")?;
    let file = snapshot.document.file();
    match label {
        Some(label) => ide::mission::add_label(&file, label, place),
        None => ide::mission::set_start(&file, place),
    }
}
