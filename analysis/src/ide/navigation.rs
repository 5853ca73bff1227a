//! Definition, references and links.

use twtl_syntax::mission::tree::{self, Item};
use twtl_syntax::{TextRange, TextSize};

use super::model::{ModelHover, Subject, describe, mentions};
use super::symbols::{Mention, Occurrence, SymbolKind, Symbols};
use crate::model::Model;

/// Where a query leads.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Target {
    /// In the mission itself.
    Mission(Mention),
    /// In the model that the mission refers to.
    Model(Mention),
    /// The start of a file, by its path as written.
    File(String),
}

/// Where the name or path at `offset` is defined. A proposition leads to the states that it labels.
pub fn definition(file: &tree::File, model: Option<&Model>, offset: TextSize) -> Vec<Target> {
    if let Some(path) = paths(file).find(|path| path.range().contains_inclusive(offset)) {
        return vec![Target::File(path.text())];
    }
    let symbols = Symbols::of(file);
    let Some(occurrence) = symbols.at(offset) else { return Vec::new() };
    let declared = |mention: &Mention| mention.is_declaration;
    let labels = file.items().filter_map(|item| tree::Label::cast(item.syntax().clone()));
    let in_labels = (labels.filter_map(|label| label.proposition()))
        .filter(|name| occurrence.kind == SymbolKind::Proposition && name.text() == occurrence.name)
        .map(|name| Target::Mission(Mention { range: name.range(), is_declaration: true }));
    let in_model = in_model(occurrence, model).into_iter().filter(declared).map(Target::Model);
    let placed: Vec<_> = in_labels.chain(in_model).collect();
    if !placed.is_empty() {
        return placed;
    }
    let bare_formula = file
        .definitions()
        .find(tree::Definition::is_bare)
        .filter(|_| occurrence.kind == SymbolKind::Definition && occurrence.name == tree::MAIN);
    let bare_formula =
        bare_formula.map(|main| Mention { range: main.range(), is_declaration: true });
    let in_file = symbols.mentions(occurrence).into_iter().filter(declared);
    in_file.chain(bare_formula).map(Target::Mission).collect()
}

/// Every mention of the name at `offset`, in the mission and then in its model.
pub fn references(file: &tree::File, model: Option<&Model>, offset: TextSize) -> Vec<Target> {
    let symbols = Symbols::of(file);
    let Some(occurrence) = symbols.at(offset) else { return Vec::new() };
    let in_file = symbols.mentions(occurrence).into_iter().map(Target::Mission);
    in_file.chain(in_model(occurrence, model).into_iter().map(Target::Model)).collect()
}

/// The range and text of the name at `offset`, if it is that of a definition.
pub fn definition_name_at(file: &tree::File, offset: TextSize) -> Option<(TextRange, String)> {
    let symbols = Symbols::of(file);
    let occurrence = symbols.at(offset).filter(|found| found.kind == SymbolKind::Definition)?;
    Some((occurrence.mention.range, occurrence.name.clone()))
}

/// What the model says about the proposition or state at `offset` in the mission.
pub fn hover_from_model(file: &tree::File, model: &Model, offset: TextSize) -> Option<ModelHover> {
    let symbols = Symbols::of(file);
    let occurrence = symbols.at(offset)?;
    describe(model, subject(occurrence, model)?, occurrence.mention.range)
}

fn subject(occurrence: &Occurrence, model: &Model) -> Option<Subject> {
    match occurrence.kind {
        SymbolKind::Definition => None,
        SymbolKind::State => model.state_named(&occurrence.name).ok().map(Subject::State),
        SymbolKind::Proposition => {
            let index =
                model.file().propositions().iter().position(|label| *label == occurrence.name);
            index.map(|index| Subject::Label(index as u32))
        }
    }
}

fn in_model(occurrence: &Occurrence, model: Option<&Model>) -> Vec<Mention> {
    model
        .and_then(|model| Some(mentions(model.file(), subject(occurrence, model)?)))
        .unwrap_or_default()
}

fn paths(file: &tree::File) -> impl Iterator<Item = tree::Path> + use<> {
    file.items().filter_map(|item| match item {
        Item::Model(model) => model.path(),
        Item::Traces(traces) => traces.path(),
        _ => None,
    })
}

/// Each path in the file: its range between the quotes, and its value.
pub fn links(file: &tree::File) -> Vec<(TextRange, String)> {
    let links = paths(file).map(|path| (path.inner_range(), path.text()));
    links.filter(|(_, path)| !path.is_empty()).collect()
}

#[cfg(test)]
mod tests {
    use super::super::fixture::{Fixture, MODEL, mark, site};
    use super::*;

    type Query = fn(&tree::File, Option<&Model>, TextSize) -> Vec<Target>;

    fn check(query: Query, marked: &str) -> String {
        let fixture = Fixture::new(marked);
        let (mut in_file, mut elsewhere) = (Vec::new(), String::new());
        for place in query(&fixture.file, Some(&site()), fixture.cursor) {
            match place {
                Target::Mission(mention) => in_file.push(mention.range),
                Target::Model(mention) => {
                    let line = MODEL[..mention.range.start().into()].matches('\n').count() + 1;
                    elsewhere += &format!(" +{line}");
                }
                Target::File(path) => elsewhere += &format!(" +{path}"),
            }
        }
        mark(&fixture.text, in_file) + &elsewhere
    }

    #[test]
    fn names_lead_to_their_definition_from_a_broken_item() {
        assert_eq!(check(definition, "spec s = ([a$0 AND\nlet a ="), "spec s = ([a AND\nlet <a> =");
        assert_eq!(check(definition, "A * B\naccept m$0ain: {}"), "<A * B>\naccept main: {}");
    }

    #[test]
    fn propositions_states_and_paths_lead_out_of_the_file() {
        assert_eq!(check(definition, "props A\nH^1 $0A"), "props A\nH^1 A +5 +6");
        assert_eq!(check(definition, "props C\nH^1 $0C"), "props <C>\nH^1 C");
        assert_eq!(check(definition, "model \"m\" from $0dock"), "model \"m\" from dock +5");
        assert_eq!(check(definition, "model \"m$0.ts\""), "model \"m.ts\" +m.ts");
    }

    #[test]
    fn a_definition_and_a_proposition_of_one_name_are_kept_apart() {
        assert_eq!(
            check(references, "let $0B = \"B\"\nspec s = B\naccept B: {B}"),
            "let <B> = \"B\"\nspec s = <B>\naccept <B>: {B}"
        );
        assert_eq!(
            check(references, "let B = \"B$0\"\nspec s = B\naccept B: {B}"),
            "let B = <\"B\">\nspec s = B\naccept B: {<B>} +6"
        );
    }

    #[test]
    fn numbers_and_labels_are_names_like_others() {
        assert_eq!(check(definition, "H^$0N A\nlet N = 2"), "H^N A\nlet <N> = 2");
        assert_eq!(
            check(references, "let $0N = 2\nspec s = [H^{N} \"N\"]^[N, N"),
            "let <N> = 2\nspec s = [H^{<N>} \"N\"]^[<N>, <N>"
        );
        assert_eq!(
            check(definition, "props B\nlabel B = base\n$0B"),
            "props B\nlabel <B> = base\nB +6"
        );
        assert_eq!(check(definition, "label B = $0dock"), "label B = dock +5");
    }
}
