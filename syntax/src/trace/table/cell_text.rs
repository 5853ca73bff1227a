//! What the text of one cell stands for.

use crate::data::is_blank;
use crate::trace::timestamp::Timestamp;

/// Without blanks, and without the quotes that the CSV reader does not take for such.
#[inline]
pub(super) fn tidy(cell: &str) -> &str {
    match cell.as_bytes() {
        [b'0'..=b'9'] | [b'-'..=b'9', .., b'0'..=b'9'] => cell,
        _ => match cell.trim_matches(is_blank) {
            cell if cell.starts_with(is_quote) => cell.trim_matches(|c| is_blank(c) || is_quote(c)),
            cell => cell,
        },
    }
}

fn is_quote(c: char) -> bool {
    matches!(c, '"' | '\'' | '“' | '”' | '‘' | '’')
}

/// A heading without the emphasis that Markdown may give it.
pub(super) fn heading(cell: &str) -> &str {
    let inside = |mark| cell.strip_prefix(mark)?.strip_suffix(mark);
    ["**", "`"].into_iter().find_map(inside).unwrap_or(cell)
}

/// Spreadsheets write their Booleans in the user's language.
#[inline]
pub(in crate::trace) fn truth(cell: &str) -> Option<bool> {
    const TRUE: [&str; 8] = ["true", "t", "yes", "wahr", "vrai", "verdadero", "vero", "waar"];
    const FALSE: [&str; 7] = ["false", "f", "no", "falsch", "faux", "falso", "onwaar"];
    let is_one_of = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(cell));
    match cell {
        "1" => Some(true),
        "0" => Some(false),
        _ if is_one_of(&TRUE) => Some(true),
        _ if is_one_of(&FALSE) => Some(false),
        // It may be a thousand. And `01` is likelier a name or a code.
        _ if cell == "1,000" || !cell.contains(['.', ',', 'e', 'E']) => None,
        _ => number(cell).filter(|&x| x == 0.0 || x == 1.0).map(|x| x == 1.0),
    }
}

/// Lone letters are as likely headings, or names such as those of the regions `A` to `F`.
pub(in crate::trace) fn is_clear_truth(cell: &str) -> bool {
    truth(cell).is_some() && !matches!(cell, "T" | "F" | "t" | "f")
}

/// With a decimal point or comma; not `inf` or `nan`.
pub(super) fn number(cell: &str) -> Option<f64> {
    let number = cell.parse().or_else(|_| cell.replacen(',', ".", 1).parse()).ok();
    number.filter(|number: &f64| number.is_finite())
}

pub(in crate::trace) fn is_number(cell: &str) -> bool {
    number(cell).is_some()
}

/// It is how programs and spreadsheets say that a number is missing.
pub(in crate::trace) fn is_no_number(cell: &str) -> bool {
    const SPELLINGS: [&str; 9] =
        ["nan", "-nan", "+nan", "-nan(ind)", "na", "n/a", "#n/a", "null", "none"];
    SPELLINGS.iter().any(|spelling| spelling.eq_ignore_ascii_case(cell))
}

/// It is data, and no heading.
pub(in crate::trace) fn is_value(cell: &str) -> bool {
    is_number(cell) || truth(cell).is_some()
}

/// The same, or a date or a time of day.
pub(super) fn is_value_or_time(cell: &str) -> bool {
    is_value(cell)
        || cell.starts_with(|c: char| c.is_ascii_digit()) && Timestamp::parse(cell).is_some()
}

/// The line of dashes below the header of a Markdown table.
pub(super) fn is_rule(line: &str) -> bool {
    line.contains('|')
        && line.contains('-')
        && line.chars().all(|c| matches!(c, '|' | '-' | ':' | '+') || is_blank(c))
}
