//! Renaming a state or a label, which a model shares with the missions that use it.

use twtl_syntax::mission::{TextEdit, ast, quote, write_name};
use twtl_syntax::model::Model;
use twtl_syntax::{TextRange, TextSize};

use super::model::{Form, Subject, rename_edits, subject_at};
use super::navigation::subject;
use super::rename::{is_defined, unquoted};
use super::symbols::{SymbolKind, Symbols};

/// A state or a label of a model.
#[derive(Clone, Debug)]
pub struct SharedName {
    subject: Subject,
    name: String,
    range: TextRange,
}

impl SharedName {
    /// The one at `offset` in the model's own `text`. On a grid's cell, that is its only label.
    pub fn in_model(text: &str, model: &Model, offset: TextSize) -> Option<Self> {
        let (mut subject, range) = subject_at(model, offset)?;
        if let Subject::State(id) = subject
            && Form::of(text).has_cells()
            && let [label] = model.states[id as usize].labels[..]
        {
            subject = Subject::Label(label.proposition);
        }
        Some(Self::new(model, subject, range))
    }

    /// The one that a mission names at `offset`.
    pub fn in_mission(file: &ast::File, model: &Model, offset: TextSize) -> Option<Self> {
        let file = &file.tree();
        let symbols = Symbols::of(file);
        let occurrence = symbols.at(offset)?;
        Some(Self::new(model, subject(occurrence, model)?, occurrence.mention.range))
    }

    fn new(model: &Model, subject: Subject, range: TextRange) -> Self {
        let name = match subject {
            Subject::State(id) => &model.states[id as usize].name,
            Subject::Label(id) => &model.propositions[id as usize],
        };
        Self { subject, name: name.clone(), range }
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
    pub fn check(&self, text: &str, model: &Model) -> Result<(), String> {
        if self.is_state() && Form::of(text).has_cells() {
            Err("A cell is named by its place. Give it a label, in the legend or with a `label` item.".into())
        } else if !model.errors.is_empty() {
            Err("The model has errors, which may hide uses of this name. Mend them first.".into())
        } else {
            Ok(())
        }
    }

    fn is_state(&self) -> bool {
        matches!(self.subject, Subject::State(_))
    }

    /// The edits of the model's `text`, or why there must be none. `given` may be in quotes.
    pub fn rename_in_model(
        &self,
        text: &str,
        model: &Model,
        given: &str,
    ) -> Result<Vec<TextEdit>, String> {
        self.check(text, model)?;
        let new = new_name(given);
        let (old_written, written) = (write_name(&self.name), write_name(&new));
        if new == self.name {
            Ok(Vec::new())
        } else if new.is_empty() || new.contains(char::is_control) {
            Err("A name cannot be empty, or hold control characters.".into())
        } else if self.is_state() && model.state_named(&new).is_some() {
            Err(format!("`{written}` is already a state of the model; the two would become one."))
        } else if !self.is_state() && model.propositions.contains(&new) {
            Err(format!("`{written}` is already a label of the model; the two would become one."))
        } else {
            rename_edits(text, model, self.subject, [&self.name, &new]).ok_or_else(|| {
                format!("Writing `{written}` for `{old_written}` would change more of the model than that name.")
            })
        }
    }

    /// The edits of a mission that uses the model, or why there must be none. `traces` are the
    /// path and text of each of its trace files, which are records and so are never edited.
    pub fn rename_in_mission(
        &self,
        file: &ast::File,
        model: &Model,
        traces: &[(&str, &str)],
        given: &str,
    ) -> Result<Vec<TextEdit>, String> {
        let file = &file.tree();
        let (new, symbols) = (new_name(given), Symbols::of(file));
        if new == self.name {
            return Ok(Vec::new());
        }
        let kind = if self.is_state() { SymbolKind::State } else { SymbolKind::Proposition };
        let uses = symbols.occurrences.iter().filter(|it| it.kind == kind);
        let uses: Vec<_> = uses.filter(|it| subject(it, model) == Some(self.subject)).collect();
        let written = write_name(&new);
        if symbols.named(kind, &new).next().is_some() {
            return Err(format!(
                "`{written}` is already used, and would come to mean `{}`.",
                write_name(&self.name)
            ));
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

/// The propositions that a mission reads but does not define by a `label` item.
pub fn wished_labels(file: &ast::File) -> Vec<String> {
    let file = &file.tree();
    let occurrences = Symbols::of(file).occurrences.into_iter();
    occurrences.filter(|it| it.kind == SymbolKind::Proposition).map(|it| it.name).collect()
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
    use super::*;

    fn in_model(marked: &str, new: &str) -> String {
        let text = marked.replace("$0", "");
        let model = twtl_syntax::model::parse(&text);
        let offset = TextSize::new(marked.find("$0").unwrap() as u32);
        let name = SharedName::in_model(&text, &model, offset).unwrap();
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
}
