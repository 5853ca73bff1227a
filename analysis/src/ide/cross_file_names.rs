//! Renaming a state or a label, which a model shares with the missions that use it.

use twtl_syntax::mission::{TextEdit, quote, tree, write_name};
use twtl_syntax::model::{Cell, StateId};
use twtl_syntax::{TextRange, TextSize};

use super::model::{GridView, Subject, rename_edits, subject_at};
use super::rename::{is_defined, unquoted};
use super::symbols::{Occurrence, SymbolKind, Symbols};
use crate::model::Model;

/// A state or a label of a model.
#[derive(Clone, Debug)]
pub struct SharedName {
    /// `None` for a label.
    state: Option<StateId>,
    name: String,
    range: TextRange,
}

impl SharedName {
    /// The one at `offset` in the model's own text. On a grid's cell, that is its only label.
    pub fn in_model(model: &Model, offset: TextSize) -> Option<Self> {
        let label = |name: &str, range| Self { state: None, name: name.into(), range };
        if let Some(view) = GridView::of(model) {
            let cell = || {
                let state = model.file().state_drawn_at(offset)?;
                Some(Self::of_state(model, state, model.file().state_range(state)))
            };
            return view.label_at(offset).map(|(name, range)| label(name, range)).or_else(cell);
        }
        Some(match subject_at(model.file(), offset)? {
            (Subject::State(id), range) => Self::of_state(model, id, range),
            (Subject::Label(id), range) => label(&model.file().propositions()[id as usize], range),
        })
    }

    /// The one that a mission names at `offset`.
    pub fn at_use(file: &tree::File, model: &Model, offset: TextSize) -> Option<Self> {
        let symbols = Symbols::of(file);
        let Occurrence { kind, name, mention, .. } = symbols.at(offset)?;
        let range = mention.range;
        match kind {
            SymbolKind::State => Some(Self::of_state(model, model.state_named(name).ok()?, range)),
            SymbolKind::Proposition if is_label(model, name) => {
                Some(Self { state: None, name: name.clone(), range })
            }
            _ => None,
        }
    }

    fn of_state(model: &Model, state: StateId, range: TextRange) -> Self {
        Self { state: Some(state), name: model.state_name(state).into(), range }
    }

    /// Without quotes.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Where it was found.
    pub fn range(&self) -> TextRange {
        self.range
    }

    /// Why it can be given no other name at all, if so.
    pub fn check(&self, model: &Model) -> Result<(), String> {
        if self.is_state() && model.file().listed_states().is_empty() {
            Err("A cell is named by its place. Give it a label, in the legend or with a `label` item.".into())
        } else if !model.file().errors().is_empty() {
            Err("The model has errors, which may hide uses of this name. Mend them first.".into())
        } else {
            Ok(())
        }
    }

    fn is_state(&self) -> bool {
        self.state.is_some()
    }

    /// The edits of the model's `text`, or why there must be none. `given` may be in quotes.
    pub fn rename_in_model(
        &self,
        text: &str,
        model: &Model,
        given: &str,
    ) -> Result<Vec<TextEdit>, String> {
        self.check(model)?;
        let new = new_name(given);
        let (old_written, written) = (write_name(&self.name), write_name(&new));
        if new == self.name {
            Ok(Vec::new())
        } else if new.is_empty() || new.contains(char::is_control) {
            Err("A name cannot be empty, or hold control characters.".into())
        } else if self.is_state() && model.state_named(&new).is_ok() {
            Err(format!("`{written}` is already a state of the model; the two would become one."))
        } else if !self.is_state() && is_label(model, &new) {
            Err(format!("`{written}` is already a label of the model; the two would become one."))
        } else {
            rename_edits(text, model, self.state, [&self.name, &new]).ok_or_else(|| {
                format!("Writing `{written}` for `{old_written}` would change more of the model than that name.")
            })
        }
    }

    /// The edits of a mission that uses the model, or why there must be none. `traces` are the
    /// path and text of each of its trace files, which are records and so are never edited.
    pub fn rename_uses(
        &self,
        file: &tree::File,
        model: &Model,
        traces: &[(&str, &str)],
        given: &str,
    ) -> Result<Vec<TextEdit>, String> {
        let (new, symbols) = (new_name(given), Symbols::of(file));
        if new == self.name {
            return Ok(Vec::new());
        }
        let kind = if self.is_state() { SymbolKind::State } else { SymbolKind::Proposition };
        let uses = symbols.occurrences.iter().filter(|it| it.kind == kind);
        let is_this = |name: &str| match self.state {
            Some(state) => model.state_named(name) == Ok(state),
            None => name == self.name,
        };
        let uses: Vec<_> = uses.filter(|it| is_this(&it.name)).collect();
        let written = write_name(&new);
        if symbols.named(kind, &new).next().is_some() {
            return Err(format!(
                "`{written}` is already used, and would come to mean `{}`.",
                write_name(&self.name)
            ));
        }
        let is_cell = [&self.name, &new].iter().any(|name| Cell::named(name).is_some());
        let has_box = || file.syntax().descendants().any(|it| tree::Area::cast(it).is_some());
        if self.is_state() && is_cell && has_box() {
            return Err("A `label` item has a box, which picks its states by their names.".into());
        }
        let is_quoted = unquoted(given.trim()).is_some();
        if !is_quoted && is_defined(file, &new) && uses.iter().any(|it| it.is_capturable) {
            return Err(format!(
                "`{written}` is a definition, and would take the proposition's place."
            ));
        }
        for (path, text) in traces.iter().filter(|_| !self.is_state() && !uses.is_empty()) {
            if let Some(name) = [&self.name, &new].into_iter().find(|name| has_word(text, name)) {
                return Err(format!(
                    "The traces in {path:?} say `{}`, and would be judged differently.",
                    write_name(name)
                ));
            }
        }
        let spelling =
            if is_defined(file, &new) && !self.is_state() { quote(&new).into() } else { written };
        Ok(uses.iter().map(|it| TextEdit::replace(it.mention.range, &*spelling)).collect())
    }
}

/// The propositions that a mission reads, other than those that its `label` items place.
pub fn wished_labels(file: &tree::File) -> Vec<String> {
    let labels = file.items().filter_map(|item| tree::Label::cast(item.syntax().clone()));
    let placed: Vec<_> = labels.filter_map(|label| Some(label.proposition()?.text())).collect();
    let occurrences = Symbols::of(file).occurrences.into_iter();
    let read = occurrences
        .filter(|it| it.kind == SymbolKind::Proposition && !it.is_signal)
        .map(|it| it.name);
    read.filter(|name| !placed.contains(name)).collect()
}

/// Also one that only a grid's legend has so far.
fn is_label(model: &Model, name: &str) -> bool {
    let in_legend =
        model.file().legend().iter().flat_map(|entry| &entry.labels).map(|(label, _)| label);
    model.file().propositions().iter().chain(in_legend).any(|label| label == name)
}

fn new_name(given: &str) -> String {
    let given = given.trim();
    let in_single_quotes = || given.strip_prefix('\'')?.strip_suffix('\'').map(String::from);
    unquoted(given).or_else(in_single_quotes).unwrap_or_else(|| given.into())
}

fn has_word(text: &str, word: &str) -> bool {
    let is_inside = |c: char| c.is_alphanumeric() || c == '_';
    let stands_alone = |(at, _): (usize, &str)| {
        !text[..at].ends_with(is_inside) && !text[at + word.len()..].starts_with(is_inside)
    };
    text.match_indices(word).any(stands_alone)
}

#[cfg(test)]
mod tests {
    use super::super::fixture::{Fixture, MODEL};
    use super::*;

    fn in_model(marked: &str, new: &str) -> String {
        let text = marked.replace("$0", "");
        let model = Model::parse(&text);
        let offset = TextSize::new(marked.find("$0").unwrap() as u32);
        let name = SharedName::in_model(&model, offset).unwrap();
        let edits = name.rename_in_model(&text, &model, new);
        edits.map_or_else(|reason| reason, |edits| TextEdit::apply(&edits, &text))
    }

    #[test]
    fn the_text_form_keeps_its_style() {
        let text = "name a\ninit {'a': 1, 1: 1}\n;\na {'prop': {'a', \"a\", u'a'}} # a\n1 {'prop': {2}}\n;\na 1\n1 a\n";
        let renamed = |at: &str, new| in_model(&text.replacen(at, &format!("$0{at}"), 1), new);
        let all =
            [renamed("a 1", "it's"), renamed("1 a", "b"), renamed("'a', ", "A"), renamed("2", "B")];
        insta::assert_snapshot!(all.join("\n"), @r#"
        name a
        init {"it's": 1, 1: 1}
        ;
        "it's" {'prop': {'a', "a", u'a'}} # a
        1 {'prop': {2}}
        ;
        "it's" 1
        1 "it's"

        name a
        init {'a': 1, 'b': 1}
        ;
        a {'prop': {'a', "a", u'a'}} # a
        b {'prop': {2}}
        ;
        a b
        b a

        name a
        init {'a': 1, 1: 1}
        ;
        a {'prop': {'A', "A", 'A'}} # a
        1 {'prop': {2}}
        ;
        a 1
        1 a

        name a
        init {'a': 1, 1: 1}
        ;
        a {'prop': {'a', "a", u'a'}} # a
        1 {'prop': {'B'}}
        ;
        a 1
        1 a
        "#);
    }

    fn in_mission(marked: &str, new: &str) -> String {
        let fixture = Fixture::new(marked);
        let name = SharedName::at_use(&fixture.file, &Model::parse(MODEL), fixture.cursor).unwrap();
        let edits =
            name.rename_uses(&fixture.file, &Model::parse(MODEL), &[("log.csv", "t,B,Bay\n")], new);
        edits.map_or_else(|reason| reason, |edits| fixture.apply(&edits))
    }

    #[test]
    fn yaml_and_json_stay_what_other_programs_read() {
        let yaml = "!Ts\nmulti: false\ninit: a\ngraph:\n  nodes:\n    $0a: {prop: [a]}\n  edges: [[a, a], [a, a], [a, b]]\n";
        let anchors = "!Ts\ninit: [&id001 !!python/tuple [0, 1]]\ngraph:\n  nodes:\n    *id001: {prop: [A]}\n  edges:\n  - [$0*id001, b]\n";
        let json = r#"{"graph": {"init": 1}, "nodes": [{"id": $01, "prop": "A"}], "links": [{"source": 1, "target": 1}]}"#;
        let all = [in_model(yaml, "no"), in_model(anchors, "dock"), in_model(json, "dock")];
        insta::assert_snapshot!(all.join("\n"), @r#"
        !Ts
        multi: false
        init: "no"
        graph:
          nodes:
            "no": {prop: [a]}
          edges: [["no", "no"], ["no", "no"], ["no", b]]

        !Ts
        init: [dock]
        graph:
          nodes:
            dock: {prop: [A]}
          edges:
          - [dock, b]

        {"graph": {"init": "dock"}, "nodes": [{"id": "dock", "prop": "A"}], "links": [{"source": "dock", "target": "dock"}]}
        "#);
    }

    #[test]
    fn a_letter_of_a_grid_is_drawn_anew_or_gets_a_legend() {
        let all = [
            in_model("!Grid\ninit: A\nmap: |\n  $0A.A\n", "B"),
            in_model("!Grid\ninit: A\nmap: |\n  $0A.A\n", "Dock"),
            in_model("!Grid\nlegend:\n   x: [$0A, Wet]\n   B: Bay\nmap: |\n  AxB\n", "B"),
            in_model("!Grid\nlegend: {x: Wet}\nmap: |\n  $0Ax\n", "room 1"),
            in_model("!Grid\nlegend:\n  x: Wet\n  y: [Wet]\n  z: Wet\nmap: |\n  .$0xy\n", "Damp"),
        ];
        insta::assert_snapshot!(all.join("\n"), @r#"
        !Grid
        init: B
        map: |
          B.B

        !Grid
        init: A
        legend:
          A: Dock
        map: |
          A.A

        !Grid
        legend:
           A: B
           x: [B, Wet]
           B: Bay
        map: |
          AxB

        !Grid
        legend: {A: "room 1", x: Wet}
        map: |
          Ax

        !Grid
        legend:
          x: Damp
          y: [Damp]
          z: Damp
        map: |
          .xy
        "#);
    }

    #[test]
    fn a_mission_follows_in_every_item() {
        let text = "model \"m\" from dock\nprops A, B\nlabel A = dock, yard\nlabel dock = base\nspec s = A * \"A\" * dock\naccept s: {A} {A, B}";
        let all = [
            in_mission(&text.replace("props A", "props $0A"), "room 2"),
            in_mission(&text.replace("from dock", "from $0dock"), "s"),
            in_mission("spec s = $0A", "\"s\""),
        ];
        insta::assert_snapshot!(all.join("\n\n"), @r#"
        model "m" from dock
        props "room 2", B
        label "room 2" = dock, yard
        label dock = base
        spec s = "room 2" * "room 2" * dock
        accept s: {"room 2"} {"room 2", B}

        model "m" from s
        props A, B
        label A = s, yard
        label dock = base
        spec s = A * "A" * dock
        accept s: {A} {A, B}

        spec s = "s"
        "#);
    }

    #[test]
    fn what_would_change_a_meaning_is_refused() {
        let text = "name M\n;\na {'prop': {'A'}}\nb {'prop': {'B'}}\n;\n";
        let refusals = [
            in_model(&text.replace("\na", "\n$0a"), "b"),
            in_model(&text.replace("'A", "'$0A"), "'B'"),
            in_model(&text.replace("'A", "'$0A"), " "),
            in_model(&(text.replace("'A", "'$0A") + "a"), "C"),
            in_model("!Grid\nmap: |\n  $0..\n", "dock"),
            in_model("!Ts\ngraph:\n  nodes: {a: {prop: &both [$0a]}}\ninit: *both\n", "b"),
            in_mission("spec s = $0A * Later", "Later"),
            in_mission("label Far = yard\nspec s = $0A", "Far"),
            in_mission("spec s = $0A", "s"),
            in_mission("spec s = $0B", "C"),
            in_mission("spec s = $0A", "Bay"),
        ];
        insta::assert_snapshot!(refusals.join("\n"), @r#"
        `b` is already a state of the model; the two would become one.
        `B` is already a label of the model; the two would become one.
        A name cannot be empty, or hold control characters.
        The model has errors, which may hide uses of this name. Mend them first.
        A cell is named by its place. Give it a label, in the legend or with a `label` item.
        Writing `b` for `a` would change more of the model than that name.
        `Later` is already used, and would come to mean `A`.
        `Far` is already used, and would come to mean `A`.
        `s` is a definition, and would take the proposition's place.
        The traces in "log.csv" say `B`, and would be judged differently.
        The traces in "log.csv" say `Bay`, and would be judged differently.
        "#);
    }

    #[test]
    fn a_state_that_is_named_like_a_cell_does_not_slip_out_of_a_box() {
        let model = Model::parse("name M\n;\n;\n(0, 0) (1, 0)\n(1, 0) (2, 0)\n");
        let renamed = |marked: &str| {
            let fixture = Fixture::new(marked);
            let name = SharedName::at_use(&fixture.file, &model, fixture.cursor).unwrap();
            name.rename_uses(&fixture.file, &model, &[], "hall").map(|it| fixture.apply(&it))
        };
        assert_eq!(renamed("label A = ($01,0), \"(1, 0)\"").unwrap(), "label A = hall, hall");
        assert!(
            renamed("label A = ($01, 0)\nlabel B = (0, 0) to (2, 0)").unwrap_err().contains("box")
        );
    }
}
