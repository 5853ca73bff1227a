//! Puts a model together from named states and edges, whichever form gives them.

use rowan::TextRange;
use rustc_hash::{FxHashMap, FxHashSet};

use super::edge_weights::{AttributesId, Edges};
use super::file::Details;
use super::findings::Findings;
use super::name_lists::{check_switched_off, check_twins, labels, names};
use super::unknown_keys::{self, Keys};
use super::{Edge, Initial, Label, MAX_STATES, Model, ModelFile, State, StateId, chances};
use crate::data::{Shape, Value};
use crate::problem::{MAX_ERRORS, Problem, cite};
use crate::spelling::{is_near, near_pairs};

/// A state's name and its place.
pub(super) type Mention<'a> = (&'a str, TextRange);

pub(super) struct Builder<'t> {
    pub(super) name: Option<String>,
    pub(super) findings: Findings<'t>,
    pub(super) edges: Edges,
    model: Model,
    details: Details,
    proposition_ids: FxHashMap<Box<str>, u32>,
    has_redeclarations: bool,
    /// The `label` keys of states without `prop`: each place, spelling and value.
    captions: Vec<(TextRange, String, String)>,
    /// The first state past the limit.
    first_excess: Option<TextRange>,
}

impl<'t> Builder<'t> {
    pub(super) fn new(text: &'t str) -> Self {
        Self {
            name: None,
            findings: Findings::new(text),
            edges: Edges::new(),
            model: Model::default(),
            details: Details::default(),
            proposition_ids: FxHashMap::default(),
            has_redeclarations: false,
            captions: Vec::new(),
            first_excess: None,
        }
    }

    pub(super) fn has_state(&self, name: &str) -> bool {
        self.details.state_ids.contains_key(name)
    }

    pub(super) fn mention(&mut self, (name, range): Mention) -> StateId {
        if let Some(&id) = self.details.state_ids.get(name) {
            return id;
        }
        if self.model.states.len() == MAX_STATES {
            // Any state will do from here on, since a model with an error is not used.
            self.first_excess.get_or_insert(range);
            return 0;
        }
        let id = self.model.states.len() as StateId;
        self.details.state_ids.insert(name.into(), id);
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
            let message = "this state is declared again; its later attributes count";
            self.findings.warn(name.1, "place", message, None);
            self.details.repeated_states.push((id, name.1));
            self.has_redeclarations = true;
        } else {
            (state.range, state.declaration) = (name.1, Some(declaration.cover(name.1)));
        }
        id
    }

    pub(super) fn describe_state(
        &mut self,
        id: StateId,
        attributes: Value,
        keys: &Keys,
    ) -> Result<(), Problem> {
        check_attributes(attributes, "`{'prop': {'A'}}`")?;
        let prop = attributes.get("prop");
        // The entries of merged mappings come last, and count least.
        for (key, value) in
            unknown_keys::check(&mut self.findings, attributes, keys)?.into_iter().rev()
        {
            let name = key.text().unwrap_or_default();
            if let Some(number) = finite(value) {
                self.details.numbers.entry(name.into()).or_default().insert(id, number);
            }
            if name.eq_ignore_ascii_case("label") && prop.is_none() {
                let first = names(value).next();
                self.captions.extend(first.map(|it| (key.range(), name.into(), it.name().into())));
            }
        }
        match ["position", "location", "pos"].iter().find_map(|key| attributes.get(key)) {
            Some(place) => self.place_state(id, place),
            None if attributes.get("y").is_some() => self.place_state(id, attributes),
            None => {}
        }
        prop.map_or(Ok(()), |prop| self.label_state(id, prop))
    }

    fn label_state(&mut self, id: StateId, prop: Value) -> Result<(), Problem> {
        let mut found = Vec::new();
        for (name, range) in labels(&mut self.findings, prop)? {
            if self.model.propositions.len() == MAX_STATES
                && !self.proposition_ids.contains_key(name)
            {
                let message = "the model has more propositions than the limit of 2,000,000";
                return Err(Problem::limit(range, message));
            }
            found.push(Label { proposition: self.proposition(name), range });
        }
        found.sort_by_key(|label| label.proposition);
        let mut repeats = std::mem::take(&mut self.model.states[id as usize].labels);
        found.dedup_by(|next, kept| {
            repeats.extend((next.proposition == kept.proposition).then_some(*next));
            next.proposition == kept.proposition
        });
        found.shrink_to_fit();
        self.model.states[id as usize].labels = found;
        for Label { proposition, range } in repeats {
            let name = self.model.propositions[proposition as usize].as_str();
            self.details.repeated_labels.push((name.into(), range));
        }
        Ok(())
    }

    /// A position that is not made of numbers is passed over.
    pub(super) fn place_state(&mut self, id: StateId, place: Value) {
        let place = place.get("coords").unwrap_or(place);
        let [x, y, z] = match (place.shape(), place.text()) {
            (Shape::Map, _) => ["x", "y", "z"].map(|axis| place.get(axis).map(finite)),
            // To YAML, `(1, 2)` is a text.
            (_, Some(text)) if text.starts_with('(') => {
                let mut parts = text.trim_matches(['(', ')']).split(',');
                let number = |part: &str| part.trim().parse().ok().filter(|x: &f64| x.is_finite());
                [(); 3].map(|()| parts.next().map(number))
            }
            _ => [0, 1, 2].map(|axis| place.members().nth(axis).map(finite)),
        };
        let position = x.flatten().zip(y.unwrap_or(Some(0.0)));
        self.model.states[id as usize].position = position.map(Into::into);
        match z.flatten() {
            Some(z) => self.details.heights.insert(id, z),
            None => self.details.heights.remove(&id),
        };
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

    /// The states exist even if the terms are in error, so that `init` is not blamed as well.
    pub(super) fn edge(
        &mut self,
        from: Mention,
        to: Mention,
        key: Option<Value>,
        terms: Result<AttributesId, Problem>,
    ) -> Result<(), Problem> {
        let (from_range, to_range) = (from.1, to.1);
        // Edges tend to be grouped by where they start.
        let previous = self.edges.list.last().map(|edge| edge.from);
        let same = previous.filter(|&id| self.model.states[id as usize].name == from.0);
        let (from, to) = (same.unwrap_or_else(|| self.mention(from)), self.mention(to));
        self.edges.add(Edge { from, to, duration: 1, from_range, to_range }, key, terms?);
        Ok(())
    }

    /// Call this once every state is known.
    pub(super) fn start_in(&mut self, init: Value) {
        check_switched_off(&mut self.findings, init, "an initial state");
        chances::check_no_start_chances(&mut self.findings, init);
        self.add_initial(init);
    }

    /// The same for a `!Markov` model, whose `init` gives each state its chance.
    pub(super) fn start_by_chance(&mut self, init: Value) {
        self.add_initial(init);
        self.edges.chances.read_starts(init, &mut self.model.initial, &mut self.findings);
    }

    fn add_initial(&mut self, init: Value) {
        let is_state = |value: Value| self.has_state(&value.name());
        // `(0, 1)` is either two states or the name of one.
        let is_one_name = init.text().is_none() && !init.members().all(is_state) && is_state(init);
        let names: Vec<_> = if is_one_name { vec![init] } else { names(init).collect() };
        let (mut seen, mut unknown) = (FxHashSet::default(), Vec::new());
        for value in names {
            let (name, range, ids) = (value.name(), value.range(), &self.details.state_ids);
            match ids.get(&*name).or_else(|| ids.get(&name.replace(',', ", ")[..])).copied() {
                Some(state) if seen.insert(state) => {
                    self.model.initial.push(Initial { state, range })
                }
                Some(state) => self.details.repeated_states.push((state, range)),
                None => unknown.push((name, range)),
            }
        }
        for (index, (name, range)) in unknown.into_iter().take(MAX_ERRORS).enumerate() {
            let states = self.model.states.iter().map(|state| state.name.as_str());
            // One search is enough, however many names are wrong.
            let meant = states.take_while(|_| index == 0).find(|state| is_near(&name, state));
            let hint = meant.map(|meant| format!("; did you mean {}?", cite(meant)));
            let (cited, hint) = (cite(&name), hint.unwrap_or_default());
            let message =
                format!("unknown initial state {cited}: no state or edge has this name{hint}");
            let problem = Problem::invalid(range, message);
            let repair = meant.and_then(|meant| self.findings.respell(range, &name, meant));
            self.findings.offer(&problem, repair);
            self.findings.start_error(problem);
        }
    }

    /// `start` is the place to blame for an empty model.
    pub(super) fn finish(mut self, start: TextRange) -> ModelFile {
        if let Some(range) = self.first_excess {
            return ModelFile::refused(too_many_states(range));
        }
        if self.has_redeclarations {
            self.drop_replaced_propositions();
        }
        self.check_captions();
        check_twins(&mut self.findings, &self.model);
        self.check_undeclared();
        let Self { name, mut findings, edges, model, mut details, .. } = self;
        let edges = edges.settle(&mut findings, &mut details);
        if model.states.is_empty() && !findings.is_broken() {
            findings.error(Problem::invalid(start, "this model has no states"));
        }
        let model = Model { name, edges, ..model };
        details.chances.check_edges(&model, &mut findings);
        ModelFile { details, ..findings.finish(model) }
    }

    /// Drawing programs use `label` for a caption, so it is doubted only where it reads as a
    /// proposition: no state has any, or another state has this one.
    fn check_captions(&mut self) {
        for (range, key, caption) in &self.captions {
            if self.proposition_ids.is_empty() || self.proposition_ids.contains_key(&**caption) {
                let repair = self.findings.respell(*range, key, "prop");
                let message = unknown_keys::did_you_mean(key, "prop");
                self.findings.warn(*range, "state", &message, repair);
            }
        }
    }

    /// A misspelt name in an edge makes a new state, without the labels of the one that was meant.
    fn check_undeclared(&mut self) {
        let states = self.model.states.iter();
        let (declared, undeclared): (Vec<_>, Vec<_>) =
            states.partition(|state| state.declaration.is_some());
        let [declared, undeclared] = [declared, undeclared]
            .map(|states| states.iter().map(|state| state.name.as_str()).collect::<Vec<_>>());
        let typos = near_pairs(&undeclared, &declared).into_iter().take(MAX_ERRORS);
        let typos: FxHashMap<_, _> = typos
            .map(|(typo, meant)| (self.details.state_ids[undeclared[typo]], declared[meant]))
            .collect();
        if typos.is_empty() {
            return;
        }
        let ends = self.edges.list.iter();
        let ends = ends.flat_map(|edge| [(edge.from, edge.from_range), (edge.to, edge.to_range)]);
        let initial = self.model.initial.iter().map(|initial| (initial.state, initial.range));
        for (state, range) in ends.chain(initial) {
            let Some(meant) = typos.get(&state) else { continue };
            let name = &self.model.states[state as usize].name;
            let message = format!(
                "{} is not declared, so it is a new state without labels; did you mean {}?",
                cite(name),
                cite(meant)
            );
            let repair = self.findings.respell(range, name, meant);
            self.findings.warn(range, "place", &message, repair);
        }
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

fn finite(value: Value) -> Option<f64> {
    value.number().filter(|number| number.is_finite())
}

pub(super) fn too_many_states(range: TextRange) -> Problem {
    Problem::limit(range, "the model has more states than the limit of 2,000,000")
}

pub(super) fn check_attributes(attributes: Value, example: &str) -> Result<(), Problem> {
    match attributes.shape() {
        Shape::Map | Shape::Null => Ok(()),
        _ => Err(attributes.expected(&format!("attributes such as {example}"))),
    }
}
