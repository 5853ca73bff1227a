//! The meaning of attributes, which is the same in both forms.

use rowan::TextRange;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Edge, Initial, Label, MAX_DURATION, MAX_STATES, Model, State, StateId};
use crate::data::{Shape, Value};
use crate::problem::{MAX_ERRORS, Problem, cite};

/// A state's name and its place.
pub(super) type Mention<'a> = (&'a str, TextRange);

/// Where something first happened, and how often.
#[derive(Default)]
struct Tally(Option<(TextRange, usize)>);

impl Tally {
    fn add(&mut self, range: TextRange) {
        self.0.get_or_insert((range, 0)).1 += 1;
    }

    fn count(&self) -> usize {
        self.0.map_or(0, |(_, count)| count)
    }

    fn warning(&self, message: &str, noun: &str) -> Option<Problem> {
        let (range, count) = self.0?;
        let others = match count - 1 {
            0 => String::new(),
            1 => format!(" (here and at 1 other {noun})"),
            others => format!(" (here and at {others} other {noun}s)"),
        };
        Some(Problem::warning(range, format!("{message}{others}")))
    }
}

#[derive(Default)]
pub(super) struct Builder {
    pub(super) model: Model,
    state_ids: FxHashMap<Box<str>, StateId>,
    proposition_ids: FxHashMap<Box<str>, u32>,
    zero_durations: Tally,
    probabilities: Tally,
    redeclarations: Tally,
    /// The first state past the limit.
    first_excess: Option<TextRange>,
}

impl Builder {
    pub(super) fn report(&mut self, result: Result<(), Problem>) {
        if let Err(problem) = result
            && self.model.errors.len() < MAX_ERRORS
        {
            self.model.errors.push(problem);
        }
    }

    pub(super) fn mention(&mut self, (name, range): Mention) -> StateId {
        if let Some(&id) = self.state_ids.get(name) {
            return id;
        }
        if self.model.states.len() == MAX_STATES {
            // Any state will do from here on, since a model with an error is not used.
            self.first_excess.get_or_insert(range);
            return 0;
        }
        let id = self.model.states.len() as StateId;
        self.state_ids.insert(name.into(), id);
        let state = State {
            name: name.into(),
            range,
            declaration: None,
            labels: Vec::new(),
            position: None,
        };
        self.model.states.push(state);
        id
    }

    pub(super) fn declare(&mut self, name: Mention, declaration: TextRange) -> StateId {
        let id = self.mention(name);
        let state = &mut self.model.states[id as usize];
        if state.declaration.is_some() {
            self.redeclarations.add(name.1);
        } else {
            (state.range, state.declaration) = (name.1, Some(declaration.cover(name.1)));
        }
        id
    }

    pub(super) fn describe_state(&mut self, id: StateId, attributes: Value) -> Result<(), Problem> {
        check_attributes(attributes, "`{'prop': {'A'}}`")?;
        let place = attributes.get("position").or_else(|| attributes.get("location"));
        if let Some(place) = place {
            self.place_state(id, place);
        }
        let Some(prop) = attributes.get("prop") else { return Ok(()) };
        let mut labels = Vec::new();
        for name in names(prop) {
            let text = name.text().filter(|text| !text.is_empty());
            let text = text.ok_or_else(|| name.expected("the name of a proposition"))?;
            if self.model.propositions.len() == MAX_STATES
                && !self.proposition_ids.contains_key(text)
            {
                let message = "the model has more propositions than the limit of 2,000,000";
                return Err(Problem::limit(name.range(), message));
            }
            labels.push(Label { proposition: self.proposition(text), range: name.range() });
        }
        labels.sort_by_key(|label| label.proposition);
        labels.dedup_by_key(|label| label.proposition);
        labels.shrink_to_fit();
        self.model.states[id as usize].labels = labels;
        Ok(())
    }

    /// A position only serves pictures, so one that is not a list of numbers is passed over.
    pub(super) fn place_state(&mut self, id: StateId, place: Value) {
        let number = |value: Value| value.text()?.parse().ok().filter(|x: &f64| x.is_finite());
        let place = place.get("coords").unwrap_or(place);
        let (x, y) = match place.shape() {
            Shape::Map => (place.get("x"), place.get("y")),
            _ => (place.members().next(), place.members().nth(1)),
        };
        let position = x.and_then(number).zip(y.map_or(Some(0.0), number));
        self.model.states[id as usize].position = position.map(Into::into);
    }

    fn proposition(&mut self, name: &str) -> u32 {
        if let Some(&id) = self.proposition_ids.get(name) {
            return id;
        }
        let id = self.model.propositions.len() as u32;
        self.proposition_ids.insert(name.into(), id);
        self.model.propositions.push(name.into());
        id
    }

    /// The states exist even if the duration is in error, so that `init` is not blamed as well.
    pub(super) fn edge(
        &mut self,
        from: Mention,
        to: Mention,
        duration: Result<u32, Problem>,
    ) -> Result<(), Problem> {
        let (from_range, to_range) = (from.1, to.1);
        // Edges tend to be grouped by where they start.
        let previous = self.model.edges.last().map(|edge| edge.from);
        let same = previous.filter(|&id| self.model.states[id as usize].name == from.0);
        let (from, to) = (same.unwrap_or_else(|| self.mention(from)), self.mention(to));
        self.model.edges.push(Edge { from, to, duration: duration?, from_range, to_range });
        Ok(())
    }

    /// How many attributes of edges have called for a warning.
    pub(super) fn doubts(&self) -> usize {
        self.zero_durations.count() + self.probabilities.count()
    }

    pub(super) fn duration(&mut self, attributes: Value) -> Result<u32, Problem> {
        check_attributes(attributes, "`{'duration': 2}`")?;
        if let Some(probability) = attributes.get("prob") {
            self.probabilities.add(probability.range());
        }
        let Some(value) = attributes.get("duration").or_else(|| attributes.get("weight")) else {
            return Ok(1);
        };
        let steps = whole_steps(value)?;
        if steps == 0 {
            self.zero_durations.add(value.range());
        }
        Ok(steps.max(1))
    }

    /// Call this once every state is known.
    pub(super) fn start_in(&mut self, init: Value) {
        let is_state = |value: Value| self.state_ids.contains_key(&*value.name());
        // `(0, 1)` is either two states or the name of one.
        let is_one_name = init.text().is_none() && !init.members().all(is_state) && is_state(init);
        let names: Vec<_> = if is_one_name { vec![init] } else { names(init).collect() };
        let mut seen = FxHashSet::default();
        for value in names {
            let (name, range) = (value.name(), value.range());
            let exact = self.state_ids.get(&*name).copied();
            match exact.or_else(|| self.state_ids.get(&name.replace(',', ", ")[..]).copied()) {
                Some(state) if seen.insert(state) => {
                    self.model.initial.push(Initial { state, range })
                }
                Some(_) => {}
                None => {
                    let message = format!(
                        "unknown initial state {}: no state or edge has this name",
                        cite(&name)
                    );
                    self.report(Err(Problem::invalid(range, message)));
                }
            }
        }
    }

    /// `start` is the place to blame for an empty model.
    pub(super) fn finish(mut self, start: TextRange) -> Model {
        if let Some(range) = self.first_excess {
            return Model::refused(Problem::limit(
                range,
                "the model has more states than the limit of 2,000,000",
            ));
        }
        if self.model.states.is_empty() && self.model.errors.is_empty() {
            self.model.errors.push(Problem::invalid(start, "this model has no states"));
        }
        if self.redeclarations.0.is_some() {
            self.drop_replaced_propositions();
        }
        let warnings = [
            self.zero_durations.warning("a duration of 0 counts as 1 step", "edge"),
            self.probabilities.warning("`prob` is ignored: every edge can be taken", "edge"),
            self.redeclarations
                .warning("this state is declared again; its later attributes count", "place"),
        ];
        self.model.warnings.extend(warnings.into_iter().flatten());
        self.model.warnings.sort_by_key(|warning| warning.range.start());
        self.model.errors.sort_by_key(|error| error.range.start());
        self.model.edges.shrink_to_fit();
        self.model
    }

    fn drop_replaced_propositions(&mut self) {
        let old_names = std::mem::take(&mut self.model.propositions);
        let mut states = std::mem::take(&mut self.model.states);
        self.proposition_ids.clear();
        for state in &mut states {
            for label in &mut state.labels {
                label.proposition = self.proposition(&old_names[label.proposition as usize]);
            }
            state.labels.sort_by_key(|label| label.proposition);
        }
        self.model.states = states;
    }
}

/// The members of a set, list or mapping, or a single name.
fn names(value: Value<'_>) -> impl Iterator<Item = Value<'_>> {
    let single = (value.shape() == Shape::Scalar && value.text() != Some("")).then_some(value);
    single.into_iter().chain(value.members())
}

fn check_attributes(attributes: Value, example: &str) -> Result<(), Problem> {
    if !matches!(attributes.shape(), Shape::Map | Shape::Null) {
        return Err(attributes.expected(&format!("attributes such as {example}")));
    }
    // YAML reads `{duration:2}` as one key without a value, which would be ignored in silence.
    for (key, _) in attributes.entries().filter(|(_, value)| value.shape() == Shape::Null) {
        let text = key.text().unwrap_or_default();
        let name = text.split([':', '=', ' ']).next().unwrap_or(text);
        if name != text && matches!(name, "duration" | "weight" | "prop") {
            let message = format!("{} is one word in YAML; write `{name}: …`", cite(text));
            return Err(Problem::invalid(key.range(), message));
        }
    }
    Ok(())
}

fn whole_steps(value: Value) -> Result<u32, Problem> {
    let text = value.text().unwrap_or_default();
    if let Ok(steps @ ..=MAX_DURATION) = text.parse() {
        return Ok(steps);
    }
    // Python 2 prints large integers with an `L`, and both languages allow `1_000`.
    let digits = text.trim_end_matches('L').replace('_', "");
    let number =
        digits.parse::<f64>().ok().filter(|_| digits.contains(|c: char| c.is_ascii_digit()));
    let steps = number.ok_or_else(|| value.expected("a duration, a whole number of steps"))?;
    let fault = |cause: &str| format!("the duration {} {cause}", cite(text));
    if steps < 0.0 {
        Err(Problem::invalid(value.range(), fault("is negative")))
    } else if steps > f64::from(MAX_DURATION) {
        Err(Problem::limit(value.range(), fault("is above the limit of 1,000,000,000 steps")))
    } else if steps.fract() != 0.0 {
        let cause = "is not a whole number of steps; scale the model to a finer step";
        Err(Problem::invalid(value.range(), fault(cause)))
    } else {
        Ok(steps as u32)
    }
}
