//! Adds `accept` and `reject` lines.

use twtl_syntax::format::format;
use twtl_syntax::mission::tree::Item;
use twtl_syntax::mission::{TextEdit, tree};
use twtl_syntax::word::Word;

use super::insert_below;
use crate::spec::NewExample;

/// Writes `word` as an example that `spec` accepts, below the spec or its last example.
/// `None` if the file has that example already, or no such spec.
pub fn add_example(file: &tree::File, spec: &str, word: &Word) -> Option<TextEdit> {
    let example = NewExample { accept: true, word: word.clone(), comment: String::new() };
    NewExample::edit_adding(&[example], file, spec)
}

impl NewExample {
    /// An example without a comment.
    pub fn new(accept: bool, word: Word) -> Self {
        Self { accept, word, comment: String::new() }
    }

    /// Its item, below its comment.
    pub fn text(&self, spec: &str) -> String {
        let keyword = if self.accept { "accept" } else { "reject" };
        let item = format(&format!("{keyword} {spec}: {}", self.word));
        match self.comment.as_str() {
            "" => item.trim_end().into(),
            comment => format!("// {comment}\n{}", item.trim_end()),
        }
    }

    /// Writes those of the `examples` that the file lacks, below `spec` or its last example.
    /// `None` if it lacks none, or has no such spec.
    pub fn edit_adding(examples: &[Self], file: &tree::File, spec: &str) -> Option<TextEdit> {
        let (mut last, mut lacking) = (None, Vec::from_iter(examples));
        for item in file.items() {
            match &item {
                Item::Definition(definition) if definition.name_text().as_deref() == Some(spec) => {
                }
                Item::Example(example)
                    if example.spec().is_some_and(|name| name.text() == spec) =>
                {
                    let (accept, word) = (example.is_accept(), example.word());
                    lacking.retain(|new| (new.accept, Some(&new.word)) != (accept, word.as_ref()));
                }
                _ => continue,
            }
            last = Some(item);
        }
        let lines: Vec<_> = lacking.iter().map(|example| example.text(spec)).collect();
        Some(insert_below(&last.filter(|_| !lines.is_empty())?, &lines.join("\n")))
    }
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
