//! Writes a place of the map into a mission: as a `label`, or as the start.

use twtl_syntax::mission::tree::{self, Item};
use twtl_syntax::mission::{TextEdit, write_name};

use super::insert_below;
use crate::mission::Mission;

/// Adds `places` to the label `name`, on its line if it has one. The error is for the user.
pub fn add_label(file: &tree::File, name: &str, places: &str) -> Result<TextEdit, String> {
    let line = format!("label {} = {places}", write_name(name));
    if !is_one_item(&line) {
        return Err(format!("`{line}` is not a valid label."));
    }
    let mut last = Item::Model(model_item(file)?);
    for item in file.items() {
        match &item {
            Item::Definition(it) if it.name_text().as_deref() == Some(name) => {
                return Err(format!("`{name}` is the name of a definition. Choose another name."));
            }
            Item::Label(label) if !label.has_errors() => {
                let is_named = label.proposition().is_some_and(|it| it.text() == name);
                match label.places().last() {
                    Some(end) if is_named => {
                        return Ok(TextEdit::insert(end.range().end(), format!(", {places}")));
                    }
                    _ => last = item,
                }
            }
            _ => {}
        }
    }
    Ok(insert_below(&last, &line))
}

/// Puts `place` after the `from` of the `model` item. The error is for the user.
pub fn set_start(file: &tree::File, place: &str) -> Result<TextEdit, String> {
    if !is_one_item(&format!("model \"m\" from {place}")) {
        return Err(format!("`{place}` cannot be the start, which must be one state or cell."));
    }
    let item = model_item(file)?;
    match (item.start(), item.path().filter(|_| !item.has_errors())) {
        (Some((_, old)), Some(_)) => Ok(TextEdit::replace(old, place)),
        (None, Some(path)) => Ok(TextEdit::insert(path.range().end(), format!(" from {place}"))),
        (_, None) => Err("The `model` line has an error; mend it first.".into()),
    }
}

fn model_item(file: &tree::File) -> Result<tree::Model, String> {
    let model = file.items().find_map(|it| if let Item::Model(it) = it { Some(it) } else { None });
    model.ok_or_else(|| "This mission has no `model` line.".into())
}

fn is_one_item(line: &str) -> bool {
    let mission = Mission::parse(line);
    mission.errors().is_empty() && mission.syntax().tree().items().count() == 1
}

#[cfg(test)]
mod tests {
    use super::super::fixture::Fixture;
    use super::*;

    fn edited(text: &str, edit: impl Fn(&tree::File) -> Result<TextEdit, String>) -> String {
        let fixture = Fixture::new(text);
        edit(&fixture.file).map_or_else(|refusal| refusal, |edit| fixture.apply(&[edit]))
    }

    #[test]
    fn a_label_joins_its_own_line_or_follows_the_others() {
        let text = "model \"m\"\nlabel A = a // first\nspec s = A";
        let add = |name: &str, places: &str| edited(text, |file| add_label(file, name, places));
        assert_eq!(add("A", "b, c"), "model \"m\"\nlabel A = a, b, c // first\nspec s = A");
        assert_eq!(
            add("wet floor", "(1, 2) to (3, 4)"),
            "model \"m\"\nlabel A = a // first\nlabel \"wet floor\" = (1, 2) to (3, 4)\nspec s = A"
        );
        assert_eq!(add("s", "b"), "`s` is the name of a definition. Choose another name.");
        assert_eq!(add("B", "(1,"), "`label B = (1,` is not a valid label.");
    }

    #[test]
    fn the_start_is_added_or_replaced() {
        let start = |text: &str| edited(text, |file| set_start(file, "(1, 2)"));
        assert_eq!(start("model \"m\" with waiting"), "model \"m\" from (1, 2) with waiting");
        assert_eq!(start("model \"m\" from hall // c"), "model \"m\" from (1, 2) // c");
        assert_eq!(start("spec s = A"), "This mission has no `model` line.");
    }
}
