//! PyTWTL's `{'positive': […], 'negative': […]}` and the same in JSON, or words without labels.

use super::missing_header::Matrix;
use super::table::is_value;
use super::{Collector, label};
use crate::data::{Shape, Span, Tree, Value, content_lines, is_blank, literal};
use crate::mission::parse_word;
use crate::problem::Problem;
use crate::word::Word;

/// `[`, or `{` and a key, where the first set of a word would have a name without a colon.
pub(super) fn starts(text: &str) -> bool {
    let Some(inside) = text.strip_prefix('{') else {
        let inside = text.strip_prefix('[').map(|inside| inside.trim_start_matches(is_blank));
        return inside.is_some_and(|rest| {
            !rest.starts_with(char::is_alphanumeric) || rest.starts_with("set")
        });
    };
    let key = content_lines(inside).next().map(|line| Span::whole(&inside[line.start..]));
    let after_key = key.and_then(|key| literal::read(key, &mut Tree::default()).ok());
    after_key.is_some_and(|(_, rest)| rest.trim_start().text.starts_with(':'))
}

pub(super) fn read(text: &str, found: &mut Collector) -> Result<(), Problem> {
    let mut tree = Tree::default();
    let root = literal::read_all(Span::whole(text), &mut tree)?;
    let root = tree.value(root);
    if root.shape() == Shape::List {
        let holds_sets = |word: Value| word.members().any(|set| set.text().is_none());
        if root.members().any(holds_sets) {
            return add_words(root, None, found);
        }
        return add_word(root, None, found);
    }
    for (key, words) in root.entries() {
        let result = match label_of(key) {
            Some(label) => add_words(words, Some(label), found),
            // A misspelt key must not drop its words in silence.
            None if words.shape() == Shape::List => Err(key.expected("`positive` or `negative`")),
            None => Ok(()),
        };
        found.report(result);
    }
    Ok(())
}

/// Whether a key such as `positives` stands before positive or before negative words.
pub(super) fn label_of(key: Value) -> Option<bool> {
    label(key.text()?.trim_end_matches('s')).or(label(key.text()?))
}

fn add_words(words: Value, label: Option<bool>, found: &mut Collector) -> Result<(), Problem> {
    if words.shape() != Shape::List {
        return Err(words.expected("a list of words"));
    }
    for word in words.members() {
        let result = add_word(word, label, found);
        found.report(result);
    }
    Ok(())
}

fn add_word(value: Value, label: Option<bool>, found: &mut Collector) -> Result<(), Problem> {
    let word = match value.text() {
        None if value.shape() == Shape::List => {
            refuse_matrix(value, found)?;
            steps(value)?
        }
        text => text
            .and_then(|text| parse_word(text).ok())
            .ok_or_else(|| value.expected("a word, which is a list of sets"))?,
    };
    found.add(word, label, value.range())
}

fn refuse_matrix(word: Value, found: &Collector) -> Result<(), Problem> {
    // Without a spec, numbers are names like any other.
    let Some(request) = found.request else { return Ok(()) };
    let mut matrix = Matrix::new(Some(request));
    let mut rows = word.members().peekable();
    // A program that writes a table as lists may put its header first.
    let is_header = |row: &Value| {
        row.members().len() > 0 && row.members().all(|cell| !cell.text().is_some_and(is_value))
    };
    rows.next_if(is_header);
    let is_whole = rows.all(|row| matrix.add(row.members().filter_map(Value::text)));
    if !is_whole || !matrix.is_table() {
        return Ok(());
    }
    let message = "this is a matrix of values, but a step here lists the names that hold on it, as \
        in `['A', 'B']`; save a matrix as CSV with a header";
    Err(Problem::invalid(word.members().next().unwrap_or(word).range(), message))
}

fn steps(sets: Value) -> Result<Word, Problem> {
    let mut word = Word::new();
    let mut known = rustc_hash::FxHashMap::<Vec<&str>, usize>::default();
    let mut names = Vec::new();
    for set in sets.members() {
        // Python's `{}` is a mapping, but people write it for the empty set.
        if set.text().is_some() || set.entries().next().is_some() {
            return Err(set.expected("a set of propositions such as `['A']`"));
        }
        names.clear();
        for name in set.members() {
            let text = name.text().filter(|_| name.shape() == Shape::Scalar);
            names.push(text.ok_or_else(|| name.expected("the name of a proposition"))?);
        }
        let set = match known.get(&names) {
            Some(&set) => set,
            None => *known.entry(names.clone()).or_insert(word.intern(&names)),
        };
        word.push_set(set, 1);
    }
    Ok(word)
}
