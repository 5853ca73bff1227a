//! Rename, refused wherever it would change what the file means.

use twtl_syntax::mission::{TextEdit, is_identifier, parse_formula, quote, tree, write_name};
use twtl_syntax::trace::{self, Column};
use twtl_syntax::{TextRange, TextSize};

use super::symbols::{Mention, Occurrence, SymbolKind, Symbols};
use crate::model::Model;

/// The name that a rename at `offset` would change, or why there is none.
pub fn prepare_rename(
    file: &tree::File,
    model: Option<&Model>,
    offset: TextSize,
) -> Result<TextRange, String> {
    Ok(target(file, &Symbols::of(file), model, offset)?.mention.range)
}

/// The edits that rename the name at `offset`, or why it must not be renamed so.
pub fn rename(
    file: &tree::File,
    model: Option<&Model>,
    offset: TextSize,
    new_name: &str,
) -> Result<Vec<TextEdit>, String> {
    let symbols = Symbols::of(file);
    let target = target(file, &symbols, model, offset)?;
    let new_name = new_name.trim();
    let spelling = match target.kind {
        _ if new_name == target.name => return Ok(Vec::new()),
        SymbolKind::Definition => definition_spelling(file, &symbols, new_name)?,
        _ => {
            refuse_merging_labels(file, &symbols, model, target, new_name)?;
            proposition_spelling(file, &symbols, target, new_name)?
        }
    };
    let mentions = symbols.mentions(target).into_iter();
    Ok(mentions.map(|mention| TextEdit::replace(mention.range, &spelling)).collect())
}

fn target<'a>(
    file: &tree::File,
    symbols: &'a Symbols,
    model: Option<&Model>,
    offset: TextSize,
) -> Result<&'a Occurrence, String> {
    let target = symbols.at(offset).ok_or("There is no name here to rename.")?;
    let name = write_name(&target.name);
    let declarations = symbols.mentions(target).iter().filter(|it| it.is_declaration).count();
    let has_traces = || file.items().any(|item| matches!(item, tree::Item::Traces(_)));
    let is_label = || model.is_some_and(|model| model.file().propositions().contains(&target.name));
    Err(match target.kind {
        SymbolKind::State => format!("`{name}` is a state of the model; rename it there."),
        SymbolKind::Definition if declarations == 0 => {
            format!("No `let`, `spec` or `assert` is named `{name}`.")
        }
        SymbolKind::Definition if declarations > 1 => {
            format!("`{name}` is defined more than once, so its uses cannot be told apart.")
        }
        SymbolKind::Proposition if is_label() => {
            format!(
                "`{name}` is a label of the model, which other missions may share; rename it there first."
            )
        }
        SymbolKind::Proposition
            if column_of(file, &target.name).is_some_and(|it| it.has_role()) =>
        {
            format!("The name `{name}` says what this column is for.")
        }
        SymbolKind::Proposition if has_traces() && column_of(file, &target.name).is_none() => {
            format!("The trace files of this mission would still say `{name}`.")
        }
        _ => return Ok(target),
    })
}

fn column_of(file: &tree::File, name: &str) -> Option<Column> {
    let items = file.items().filter_map(|item| tree::Column::cast(item.syntax().clone()));
    items.filter_map(|item| item.value()).find(|column| column.name() == name)
}

/// Refuses to rename the name of a `column` if one of these trace files has the name itself in
/// place of the heading.
pub fn refuse_traced_name(
    file: &tree::File,
    traces: &[&str],
    offset: TextSize,
) -> Result<(), String> {
    let symbols = Symbols::of(file);
    let target = symbols.at(offset).filter(|it| it.kind == SymbolKind::Proposition);
    let Some(column) = target.and_then(|it| column_of(file, &it.name)) else { return Ok(()) };
    let has_heading = |text| trace::columns(text).iter().any(|it| Some(&*it.0) == column.heading());
    if traces.iter().any(|text| text.contains(column.name()) && !has_heading(text)) {
        return Err(format!(
            "A trace file of this mission would still say `{}`.",
            write_name(column.name())
        ));
    }
    Ok(())
}

pub(super) fn is_defined(file: &tree::File, name: &str) -> bool {
    file.definitions().any(|definition| definition.name_text().as_deref() == Some(name))
        || file.numbers().filter_map(|number| number.name()).any(|known| known.text() == name)
}

fn definition_spelling(file: &tree::File, symbols: &Symbols, name: &str) -> Result<String, String> {
    if !is_identifier(name) {
        Err("A definition's name is made of letters, digits and `_`, starts with no digit, and is not `true` or `false`.".into())
    } else if is_defined(file, name) {
        Err(format!("`{name}` is already defined."))
    } else if symbols.named(SymbolKind::Definition, name).next().is_some() {
        Err(format!("`{name}` is used here already, and would come to mean this definition."))
    } else if symbols.named(SymbolKind::Proposition, name).any(|found| found.is_capturable) {
        Err(format!(
            "`{name}` is a proposition here, and its uses would come to mean the definition."
        ))
    } else {
        Ok(name.into())
    }
}

/// A misspelt proposition may become a label of the model, but not one that the mission itself places.
fn refuse_merging_labels(
    file: &tree::File,
    symbols: &Symbols,
    model: Option<&Model>,
    target: &Occurrence,
    given: &str,
) -> Result<(), String> {
    let name = unquoted(given).unwrap_or_else(|| given.into());
    let is_in_label_item = |mention: &Mention| {
        let holds_it = |item: &tree::Item| item.range().contains_range(mention.range);
        mention.is_declaration && !matches!(file.items().find(holds_it), Some(tree::Item::Props(_)))
    };
    let is_label = model.is_some_and(|model| model.file().propositions().contains(&name));
    if is_label && symbols.mentions(target).iter().any(is_in_label_item) {
        return Err(format!(
            "`{}` is already a label of the model; the two would become one.",
            write_name(&name)
        ));
    }
    Ok(())
}

/// The name that `given` spells, if it is one name in quotes.
pub(super) fn unquoted(given: &str) -> Option<String> {
    let parse = parse_formula(given);
    match parse.tree().definitions().next()?.expr()? {
        tree::Expr::Name(name) if name.is_quoted() && parse.errors().is_empty() => {
            Some(name.text())
        }
        _ => None,
    }
}

/// The new name may be given with its quotes or without.
fn proposition_spelling(
    file: &tree::File,
    symbols: &Symbols,
    target: &Occurrence,
    given: &str,
) -> Result<String, String> {
    let quoted = unquoted(given);
    let name = quoted.as_deref().unwrap_or(given);
    if name.is_empty() {
        Err("A name cannot be empty.".into())
    } else if name != target.name && symbols.named(SymbolKind::Proposition, name).next().is_some() {
        Err(format!("`{}` is already a proposition here.", write_name(name)))
    } else if column_of(file, &target.name).is_some()
        && Column::new(name, "1").is_ok_and(|it| it.has_role())
    {
        Err(format!("A column called `{name}` has a meaning of its own in a log."))
    } else if quoted.is_some() {
        Ok(quote(name))
    } else if is_defined(file, name) {
        Err(format!("`{name}` is a definition, and would take the proposition's place."))
    } else {
        Ok(write_name(name).into())
    }
}

#[cfg(test)]
mod tests {
    use super::super::fixture::{Fixture, site};
    use super::*;

    fn check(marked: &str, new_name: &str) -> String {
        let fixture = Fixture::new(marked);
        let result = rename(&fixture.file, Some(&site()), fixture.cursor, new_name);
        result.map_or_else(|reason| reason, |edits| fixture.apply(&edits))
    }

    #[test]
    fn every_use_follows_even_in_broken_items() {
        assert_eq!(
            check("let a = \"a\" * \"b\"\nspec s = [$0a AND a\ntraces a \"a\"", "b"),
            "let b = \"a\" * \"b\"\nspec s = [b AND b\ntraces b \"a\""
        );
        assert_eq!(
            check("props P\nspec s = $0P\naccept s: {P}", "room 2"),
            "props \"room 2\"\nspec s = \"room 2\"\naccept s: {\"room 2\"}"
        );
        assert_eq!(check("spec s = $0P", "\"s\""), "spec s = \"s\"");
    }

    #[test]
    fn the_name_of_a_column_changes_and_its_heading_stays() {
        let marked = "column v = \"v\"\nspec s = $0v > 1\ntraces s \"t\"";
        assert_eq!(check(marked, "w"), "column w = \"v\"\nspec s = w > 1\ntraces s \"t\"");
        assert!(check(marked, "time").contains("meaning of its own"));
        assert!(check("column $0time = 1", "t").contains("what this column is for"));
        let Fixture { file, cursor, .. } = Fixture::new("column $0volts = \"volts_raw\"");
        let is_refused = |text| refuse_traced_name(&file, &[text], cursor).is_err();
        assert_eq!(["time,volts_raw\n0,2", "time,volts\n0,2"].map(is_refused), [false, true]);
    }

    #[test]
    fn collisions_and_captures_are_refused() {
        let refusals = [
            check("let $0a = P\nlet b = a", "b"),
            check("P * a\nlet $0a = Q", "main"),
            check("let $0a = P", "P"),
            check("let $0a = P", "true"),
            check("let a = $0P * Q", "Q"),
            check("let a = $0P", "a"),
            check("let a = $0A", "Z"),
            check("let a = $0P\ntraces a \"t\"", "Z"),
            check("let $0a = P\nlet a = Q", "b"),
            check("P\naccept $0main: {}", "b"),
            check("let a = P $0* Q", "b"),
        ];
        insta::assert_snapshot!(refusals.join("\n"), @r"
        `b` is already defined.
        `main` is already defined.
        `P` is a proposition here, and its uses would come to mean the definition.
        A definition's name is made of letters, digits and `_`, starts with no digit, and is not `true` or `false`.
        `Q` is already a proposition here.
        `a` is a definition, and would take the proposition's place.
        `A` is a label of the model, which other missions may share; rename it there first.
        The trace files of this mission would still say `P`.
        `a` is defined more than once, so its uses cannot be told apart.
        No `let`, `spec` or `assert` is named `main`.
        There is no name here to rename.
        ");
    }

    #[test]
    fn numbers_and_the_missions_own_labels() {
        assert_eq!(check("let N = 2\n[H^$0N A]^[0, N]", "M"), "let M = 2\n[H^M A]^[0, M]");
        assert_eq!(check("label P = dock\nA while !$0P", "Q"), "label Q = dock\nA while !Q");
        assert_eq!(check("let N = 2\nlet $0a = P", "N"), "`N` is already defined.");
    }
}
