//! Indented text in columns.

use unicode_width::UnicodeWidthStr;

use super::printable;

/// The line below a table from which so many rows were left out, if any were.
pub(super) fn more(left_out: usize) -> String {
    if left_out == 0 { String::new() } else { format!("  and {left_out} more\n") }
}

/// `alignments` has `<` or `>` for each column. A column that is empty below its heading is left out.
pub(super) fn table<const N: usize>(
    alignments: &str,
    headings: [&str; N],
    rows: &[[String; N]],
) -> String {
    let has_headings = headings.iter().any(|heading| !heading.is_empty());
    let headings = has_headings.then(|| headings.map(String::from));
    let lines: Vec<_> =
        headings.iter().chain(rows).map(|row| row.each_ref().map(|cell| printable(cell))).collect();
    let columns = alignments
        .chars()
        .enumerate()
        .filter(|&(column, _)| rows.iter().any(|row| !row[column].is_empty()));
    let width = |column: usize| lines.iter().map(|line| line[column].width()).max().unwrap_or(0);
    let columns: Vec<_> =
        columns.map(|(column, alignment)| (column, alignment, width(column))).collect();
    let mut text = String::new();
    for line in &lines {
        for &(column, alignment, width) in &columns {
            let (cell, padding) = (&*line[column], " ".repeat(width - line[column].width()));
            text.extend(if alignment == '>' {
                ["  ", &padding, cell]
            } else {
                ["  ", cell, &padding]
            });
        }
        text.truncate(text.trim_end_matches(' ').len());
        text.push('\n');
    }
    text
}
