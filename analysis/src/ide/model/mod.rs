//! Queries inside a model file.

mod completion;
mod form;
mod grid;
mod nesting;
mod rename;

use twtl_syntax::model::{Model, PropositionId, State, StateId};
use twtl_syntax::{TextRange, TextSize};

use super::outline::{Entry, EntryKind};
use super::symbols::Mention;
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

fn all_mentions(model: &Model) -> impl Iterator<Item = (Subject, Mention)> {
    let mention = |subject, range, is_declaration| (subject, Mention { range, is_declaration });
    let states = model.states.iter().zip(0..).flat_map(move |(state, id)| {
        let labels = state.labels.iter();
        let labels = labels.map(move |it| mention(Subject::Label(it.proposition), it.range, true));
        labels.chain([mention(Subject::State(id), state.range, true)])
    });
    let ends = model
        .edges
        .iter()
        .flat_map(|edge| [(edge.from, edge.from_range), (edge.to, edge.to_range)]);
    let uses = model.initial.iter().map(|initial| (initial.state, initial.range)).chain(ends);
    states.chain(uses.map(move |(id, range)| mention(Subject::State(id), range, false)))
}

pub(super) fn subject_at(model: &Model, offset: TextSize) -> Option<(Subject, TextRange)> {
    let touching = all_mentions(model).filter(|(_, it)| it.range.contains_inclusive(offset));
    // A grid's cells touch each other, and a letter there is both a state and its label.
    let (subject, mention) = touching.min_by_key(|(subject, it)| {
        (it.range.end() == offset, it.range.len(), matches!(subject, Subject::Label(_)))
    })?;
    Some((subject, mention.range))
}

pub(super) fn mentions(model: &Model, wanted: Subject) -> Vec<Mention> {
    let of_subject = all_mentions(model).filter(|(subject, _)| *subject == wanted);
    let mut mentions: Vec<_> = of_subject.map(|(_, mention)| mention).collect();
    // An undirected edge or a YAML alias mentions one place several times.
    mentions.sort_by_key(|mention| mention.range.start());
    mentions.dedup_by_key(|mention| mention.range);
    mentions
}

/// Where the state at `offset` is declared.
pub fn model_definition(model: &Model, offset: TextSize) -> Option<TextRange> {
    match subject_at(model, offset)? {
        (Subject::State(id), _) => Some(model.states[id as usize].range),
        (Subject::Label(_), _) => None,
    }
}

/// Every mention of the state or label at `offset`.
pub fn model_references(model: &Model, offset: TextSize) -> Vec<Mention> {
    subject_at(model, offset).map(|(subject, _)| mentions(model, subject)).unwrap_or_default()
}

fn list(entries: impl Iterator<Item = impl Into<String>>) -> Option<String> {
    let mut entries = entries.fuse();
    let shown: Vec<String> = entries.by_ref().take(LONGEST_LIST).map(Into::into).collect();
    match entries.count() {
        0 => (!shown.is_empty()).then(|| shown.join(", ")),
        more => Some(format!("{} and {more} more", shown.join(", "))),
    }
}

fn labels<'a>(model: &'a Model, state: &'a State) -> impl Iterator<Item = &'a str> {
    state.labels.iter().map(|label| model.propositions[label.proposition as usize].as_str())
}

/// Describes the state or label at `offset`.
pub fn model_hover(model: &Model, offset: TextSize) -> Option<ModelHover> {
    let (subject, range) = subject_at(model, offset)?;
    describe(model, subject, range)
}

pub(super) fn describe(model: &Model, subject: Subject, range: TextRange) -> Option<ModelHover> {
    let (heading, facts) = match subject {
        Subject::State(id) => describe_state(model, id),
        Subject::Label(id) => {
            let has_label = |state: &&State| state.labels.iter().any(|it| it.proposition == id);
            let states = list(model.states.iter().filter(has_label).map(|state| &state.name))?;
            let heading = format!("Proposition {}", model.propositions[id as usize]);
            (heading, vec![format!("Holds in: {states}")])
        }
    };
    Some(ModelHover { range, heading, facts })
}

fn describe_state(model: &Model, id: StateId) -> (String, Vec<String>) {
    let state = &model.states[id as usize];
    let is_initial = model.initial.iter().any(|initial| initial.state == id);
    let heading = format!("{} {}", if is_initial { "Initial state" } else { "State" }, state.name);
    let leg = |other: StateId, duration: u32| {
        let unit = if duration == 1 { "step" } else { "steps" };
        format!("{} ({duration} {unit})", model.states[other as usize].name)
    };
    let edges = || model.edges.iter();
    let to = list(edges().filter(|edge| edge.from == id).map(|edge| leg(edge.to, edge.duration)));
    let from = list(edges().filter(|edge| edge.to == id).map(|edge| leg(edge.from, edge.duration)));
    let mut facts = vec![
        list(labels(model, state)).map_or("No labels".into(), |labels| format!("Labels: {labels}")),
        to.map_or("No edge leaves it: a run ends here".into(), |to| format!("To: {to}")),
        from.map_or("No edge leads here".into(), |from| format!("From: {from}")),
    ];
    facts.extend(state.position.map(|[x, y]| format!("Position: {x}, {y}")));
    (heading, facts)
}

/// The states in file order, with their labels.
pub fn model_outline(model: &Model) -> Vec<Entry> {
    let entry = |state: &State| {
        let range = state.declaration.unwrap_or(state.range);
        let detail = list(labels(model, state)).unwrap_or_default();
        Entry::new(EntryKind::State, &state.name, detail, range, state.range)
    };
    model.states.iter().take(LONGEST_OUTLINE).map(entry).collect()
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
        let target = model_definition(&site(), offset("yard {}")).unwrap();
        assert_eq!(target.start(), offset("yard {'prop'"));
        assert_eq!(model_references(&site(), offset("dock {")).len(), 5);
    }

    #[test]
    fn hover_describes_states_and_labels() {
        let hover = |at| {
            let hover = model_hover(&site(), offset(at)).unwrap();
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
        assert_eq!(model_hover(&site(), offset("duration")), None);
    }
}
