//! Queries inside a model file.

mod completion;
mod form;
mod grid;
mod nesting;
mod rename;

use twtl_syntax::model::{ModelFile, PropositionId, State, StateId};
use twtl_syntax::{TextRange, TextSize};

use super::outline::{Entry, EntryKind};
use super::symbols::Mention;
use crate::model::Model;
pub use completion::{ModelCandidate, ModelCompletion, model_completion};
pub use grid::GridView;
pub(super) use rename::edits as rename_edits;

/// Editors grow slow on longer outlines, and nobody scrolls through one.
const LONGEST_OUTLINE: usize = 5_000;
const LONGEST_LIST: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Subject {
    State(StateId),
    Label(PropositionId),
}

/// Plain text about a state or a label.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ModelHover {
    /// The text that it is about.
    pub range: TextRange,
    /// What that is.
    pub heading: String,
    /// To be shown as a list.
    pub facts: Vec<String>,
}

/// The state or label that a file with listed states names at `offset`.
pub(super) fn subject_at(file: &ModelFile, offset: TextSize) -> Option<(Subject, TextRange)> {
    let states = file.listed_states().iter().zip(0..).flat_map(|(state, id)| {
        let labels = state.labels.iter().map(|it| (Subject::Label(it.proposition), it.range));
        labels.chain([(Subject::State(id), state.range)])
    });
    let edges = file.listed_edges().iter();
    let ends = edges.flat_map(|edge| [(edge.from, edge.from_range), (edge.to, edge.to_range)]);
    let uses = file.initial().iter().map(|initial| (initial.state, initial.range)).chain(ends);
    let all = states.chain(uses.map(|(id, range)| (Subject::State(id), range)));
    all.filter(|(_, range)| range.contains_inclusive(offset)).min_by_key(|(subject, range)| {
        (range.end() == offset, range.len(), matches!(subject, Subject::Label(_)))
    })
}

pub(super) fn mentions(file: &ModelFile, subject: Subject) -> Vec<Mention> {
    let (places, declaration) = match subject {
        Subject::State(id) => (file.state_places(id), Some(file.state_range(id))),
        Subject::Label(id) => (file.label_places(&file.propositions()[id as usize]), None),
    };
    let mention =
        |range| Mention { range, is_declaration: declaration.is_none_or(|it| it == range) };
    places.into_iter().map(mention).collect()
}

/// Where the state at `offset` is declared, or the legend's entry for the cell there.
pub fn definition(model: &Model, offset: TextSize) -> Option<TextRange> {
    if let Some(grid) = GridView::of(model) {
        return grid.definition(offset);
    }
    match subject_at(model.file(), offset)? {
        (Subject::State(id), _) => Some(model.file().state_range(id)),
        (Subject::Label(_), _) => None,
    }
}

/// Every mention of the state or label at `offset`.
pub fn references(model: &Model, offset: TextSize) -> Vec<Mention> {
    if let Some(grid) = GridView::of(model) {
        return grid.references(offset);
    }
    let found = subject_at(model.file(), offset);
    found.map(|(subject, _)| mentions(model.file(), subject)).unwrap_or_default()
}

fn list(entries: impl Iterator<Item = impl Into<String>>) -> Option<String> {
    let mut entries = entries.fuse();
    let shown: Vec<String> = entries.by_ref().take(LONGEST_LIST).map(Into::into).collect();
    match entries.count() {
        0 => (!shown.is_empty()).then(|| shown.join(", ")),
        more => Some(format!("{} and {more} more", shown.join(", "))),
    }
}

/// Describes the state or label at `offset`. `missions` are the name of each mission that uses the
/// model, and the model with that mission's labels.
pub fn hover(model: &Model, offset: TextSize, missions: &[(&str, &Model)]) -> Option<ModelHover> {
    if let Some(grid) = GridView::of(model) {
        return grid.hover(offset, missions);
    }
    let (subject, range) = subject_at(model.file(), offset)?;
    describe(model, subject, range)
}

pub(super) fn describe(model: &Model, subject: Subject, range: TextRange) -> Option<ModelHover> {
    let (heading, facts) = match (subject, GridView::of(model)) {
        (Subject::State(id), Some(grid)) => grid.describe_state(id, &[]),
        (Subject::State(id), None) => describe_state(model, id),
        (Subject::Label(id), _) => {
            let label = &model.file().propositions()[id as usize];
            let states = model.states_labelled(label);
            (format!("Proposition {label}"), vec![format!("Holds in: {}", names(model, states)?)])
        }
    };
    Some(ModelHover { range, heading, facts })
}

/// Names only the states that are shown, since a label may have a million.
fn names(model: &Model, states: &[StateId]) -> Option<String> {
    let name =
        |(index, &state)| if index < LONGEST_LIST { model.state_name(state) } else { "".into() };
    list(states.iter().enumerate().map(name))
}

fn describe_state(model: &Model, id: StateId) -> (String, Vec<String>) {
    let file = model.file();
    let is_initial = file.initial().iter().any(|initial| initial.state == id);
    let kind = if is_initial { "Initial state" } else { "State" };
    let leg = |other: StateId, duration: u32| {
        let unit = if duration == 1 { "step" } else { "steps" };
        format!("{} ({duration} {unit})", model.state_name(other))
    };
    let edges = || file.listed_edges().iter();
    let to = list(edges().filter(|edge| edge.from == id).map(|edge| leg(edge.to, edge.duration)));
    let from = list(edges().filter(|edge| edge.to == id).map(|edge| leg(edge.from, edge.duration)));
    let mut facts = vec![
        list(model.labels(id)).map_or("No labels".into(), |labels| format!("Labels: {labels}")),
        to.map_or("No edge leaves it: a run ends here".into(), |to| format!("To: {to}")),
        from.map_or("No edge leads here".into(), |from| format!("From: {from}")),
    ];
    facts.extend(file.position(id).map(|at| format!("Position: {}, {}", at.x, at.y)));
    (format!("{kind} {}", model.state_name(id)), facts)
}

/// The states in file order, or the symbols of a grid's legend, with their labels.
pub fn outline(model: &Model) -> Vec<Entry> {
    if let Some(grid) = GridView::of(model) {
        return grid.outline();
    }
    let entry = |(state, id): (&State, StateId)| {
        let range = state.declaration.unwrap_or(state.range);
        let detail = list(model.labels(id)).unwrap_or_default();
        Entry::new(EntryKind::State, &state.name, detail, range, state.range)
    };
    model.file().listed_states().iter().zip(0..).take(LONGEST_OUTLINE).map(entry).collect()
}

#[cfg(test)]
mod tests {
    use super::super::fixture::{MODEL, site};
    use super::*;

    fn offset(of: &str) -> TextSize {
        TextSize::new(MODEL.find(of).unwrap() as u32)
    }

    #[test]
    fn an_edge_leads_to_its_state() {
        let target = definition(&site(), offset("yard {}")).unwrap();
        assert_eq!(target.start(), offset("yard {'prop'"));
        assert_eq!(references(&site(), offset("dock {")).len(), 5);
    }

    #[test]
    fn hover_describes_states_and_labels() {
        assert_eq!(hover(&site(), offset("duration"), &[]), None);
        let hover = |at| {
            let hover = hover(&site(), offset(at), &[]).unwrap();
            format!("{}; {}", hover.heading, hover.facts.join("; "))
        };
        assert_eq!(
            hover("base"),
            "Initial state base; No labels; To: dock (2 steps); No edge leads here"
        );
        assert_eq!(
            hover("yard"),
            "State yard; Labels: A, B; No edge leaves it: a run ends here; From: dock (1 step)"
        );
        assert_eq!(hover("A'"), "Proposition A; Holds in: dock, yard");
    }
}
