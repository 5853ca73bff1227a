//! Adds an `accept` line.

use twtl_syntax::format::format;
use twtl_syntax::mission::tree::Item;
use twtl_syntax::mission::{TextEdit, ast};
use twtl_syntax::word::Word;

use super::insert_below;

/// Writes `word` as an example that `spec` accepts, below the spec or its last example.
/// `None` if the file has that example already, or no such spec.
pub fn add_example(file: &ast::File, spec: &str, word: &Word) -> Option<TextEdit> {
    let file = &file.tree();
    let mut last = None;
    for item in file.items() {
        match &item {
            Item::Definition(definition) if definition.name_text().as_deref() == Some(spec) => {}
            Item::Example(example) if example.spec().is_some_and(|name| name.text() == spec) => {
                if example.is_accept() && example.word().as_ref() == Some(word) {
                    return None;
                }
            }
            _ => continue,
        }
        last = Some(item);
    }
    Some(insert_below(&last?, format(&format!("accept {spec}: {word}")).trim_end()))
}

#[cfg(test)]
mod tests {
    use twtl_syntax::word::parse_word;

    use super::super::fixture::Fixture;
    use super::*;

    fn check(text: &str) -> Option<String> {
        let fixture = Fixture::new(text);
        Some(fixture.apply(&[add_example(&fixture.file, "s", &parse_word("{} {A}^2").unwrap())?]))
    }

    #[test]
    fn the_line_joins_the_other_examples_once() {
        assert_eq!(
            check("spec s = A // c\nlet t = B").unwrap(),
            "spec s = A // c\naccept s: {} {A}^2\nlet t = B"
        );
        assert_eq!(
            check("spec s = A\n\nreject s: {}\n").unwrap(),
            "spec s = A\n\nreject s: {}\naccept s: {} {A}^2\n"
        );
        assert_eq!(check("spec s = A\naccept s: ε {A} {A}"), None);
    }
}
