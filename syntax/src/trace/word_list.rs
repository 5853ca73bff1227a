//! Words that a program has built from values, in the place of a trace file.

use rowan::TextRange;

use super::collector::check_room;
use super::{Recording, Request, Table, Trace, near_miss};
use crate::word::Word;

/// Several words, which get the checks that the words of one file do. Each is named by its index.
#[derive(Clone, Debug, Default)]
pub struct WordList(Vec<Trace>);

impl WordList {
    /// Each word may have a [`Trace::label`].
    pub fn new(words: impl IntoIterator<Item = (Word, Option<bool>)>) -> Self {
        let trace = |(index, (word, label))| Trace {
            word,
            label,
            name: Some(format!("index {index}")),
            range: TextRange::default(),
        };
        Self(words.into_iter().enumerate().map(trace).collect())
    }
}

impl Table for WordList {
    fn read(&self, request: &Request) -> Recording {
        let Some(last) = self.0.len().checked_sub(1) else {
            return Recording::refused("this list has no words");
        };
        let mut recording = Recording::default();
        recording.traces.errors.extend(check_room(last, TextRange::default()).err());
        recording.traces.words.clone_from(&self.0);
        recording.warnings = near_miss::in_file("", &self.0, request);
        recording
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trace::read;
    use crate::word::parse_word;

    #[test]
    fn it_warns_as_a_file_of_the_same_words_does() {
        let (lines, request) = (["{Pick, Fire}", "{Pack, fire}"], Request::new(["Pick", "Fire"]));
        let list = WordList::new(lines.map(|line| (parse_word(line).unwrap(), None)));
        let [given, read] = [list.read(&request), read(&lines.join("\n"), &request)]
            .map(|it| it.warnings.into_iter().map(|it| it.message).collect::<Vec<_>>());
        assert_eq!((given.len(), &given), (1, &read));
    }
}
