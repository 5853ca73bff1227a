//! Messages in JSON. They need no schema, so their columns show only as they come.

use std::fmt::Write;

use super::cdr::NO_VALUE;
use super::rows::Rows;
use crate::data::{Shape, Span, Tree, Value, literal};
use crate::problem::Problem;
use crate::trace::Cell;

/// Puts the values of a message on `topic` in the latest row.
pub(super) fn decode(message: &[u8], topic: &str, rows: &mut Rows) -> Result<(), Problem> {
    let (text, mut tree) = (String::from_utf8_lossy(message), Tree::default());
    let root = literal::read_all(Span::whole(&text), &mut tree)?;
    put(tree.value(root), &text, &mut topic.into(), rows);
    Ok(())
}

fn put(value: Value, text: &str, heading: &mut String, rows: &mut Rows) {
    let length = heading.len();
    match value.shape() {
        Shape::Map => {
            for (key, value) in value.entries() {
                heading.extend([".", &key.name()]);
                put(value, text, heading, rows);
                heading.truncate(length);
            }
        }
        Shape::List => {
            let index = |wanted: &str| {
                wanted.strip_prefix(&**heading)?.strip_prefix('[')?.split_once(']')?.0.parse().ok()
            };
            let wanted = rows.wanted().filter_map(|it| Some((index(it)?, it.to_owned())));
            let wanted: Vec<(usize, _)> = wanted.collect();
            for (index, member) in value.members().enumerate() {
                if index == 0 || wanted.iter().any(|it| it.0 == index) {
                    let _ = write!(heading, "[{index}]");
                    put(member, text, heading, rows);
                    heading.truncate(length);
                }
            }
            for (_, heading) in wanted.iter().filter(|it| it.0 >= value.members().len()) {
                rows.put_under(heading, NO_VALUE);
            }
        }
        Shape::Null => rows.put_under(heading, Cell::Empty),
        Shape::Scalar => {
            let scalar = value.text().unwrap_or_default();
            let number = scalar.parse().ok().filter(|_| !text[value.range()].starts_with('"'));
            rows.put_under(heading, number.map_or(Cell::Text(scalar), Cell::Number));
        }
    }
}
