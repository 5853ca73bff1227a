//! Tiny sources with `$0` for the cursor, or two of them around a selection.

use twtl_syntax::mission::{TextEdit, parse, tree};
use twtl_syntax::{TextRange, TextSize};

use crate::model::Model;

pub(super) const MODEL: &str = "name Site\ninit {'base': 1}\n;\nbase {'prop': set()}\n\
    dock {'prop': {'A', 'room 1'}}\nyard {'prop': {'A', 'B'}}\n;\n\
    base dock {'duration': 2}\ndock dock {}\ndock yard {}\n";

pub(super) fn site() -> Model {
    Model::parse(MODEL)
}

pub(super) struct Fixture {
    pub(super) text: String,
    pub(super) file: tree::File,
    pub(super) selection: TextRange,
    pub(super) cursor: TextSize,
}

impl Fixture {
    pub(super) fn new(marked: &str) -> Self {
        let text = marked.replace("$0", "");
        let start = marked.find("$0").unwrap_or(0);
        let end = marked.replacen("$0", "", 1).find("$0").unwrap_or(start);
        let selection = TextRange::new((start as u32).into(), (end as u32).into());
        Self { file: parse(&text).tree(), text, selection, cursor: selection.start() }
    }

    pub(super) fn apply(&self, edits: &[TextEdit]) -> String {
        TextEdit::apply(edits, &self.text)
    }
}

/// `text` with each range between `<` and `>`.
pub(super) fn mark(text: &str, ranges: impl IntoIterator<Item = TextRange>) -> String {
    let wrap = |range: TextRange| TextEdit::replace(range, format!("<{}>", &text[range]));
    TextEdit::apply(&ranges.into_iter().map(wrap).collect::<Vec<_>>(), text)
}
