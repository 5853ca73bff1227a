//! Names and paths, between their values and their spelling in a file.

use std::borrow::Cow;

use super::parser::lexer;
use super::tree::SyntaxKind;
use crate::data::NO_BREAK_SPACES;

pub(super) fn starts_identifier(c: char) -> bool {
    c == '_' || unicode_ident::is_xid_start(c)
}

/// Unicode lets `·` continue an identifier, but here `A·B` is a sequence.
pub(super) fn continues_identifier(c: char) -> bool {
    c != '·' && unicode_ident::is_xid_continue(c)
}

pub(super) fn is_curly_quote(c: char) -> bool {
    matches!(c, '“' | '”' | '„')
}

/// Whether `name` can stand without quotes, and so can name a definition.
pub fn is_identifier(name: &str) -> bool {
    let first = lexer::tokenize(name).next();
    first.is_some_and(|token| token.kind == SyntaxKind::Ident && &name[token.range] == name)
}

/// Spells a proposition or state, with quotes only where it needs them.
pub fn write_name(name: &str) -> Cow<'_, str> {
    if is_identifier(name) { name.into() } else { quote(name).into() }
}

/// Spells any text as a quoted name or path.
pub fn quote(text: &str) -> String {
    let mut quoted = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => quoted.extend(['\\', c]),
            _ if c.is_control() || (c.is_whitespace() && c != ' ') => {
                quoted.extend(c.escape_unicode())
            }
            _ => quoted.push(c),
        }
    }
    quoted + "\""
}

/// The text between the quotes of a token, as written.
pub(super) fn between_quotes(kind: SyntaxKind, text: &str) -> &str {
    let mut chars = text.chars();
    if matches!(kind, SyntaxKind::Quoted | SyntaxKind::Unterminated) {
        chars.next();
    }
    if kind == SyntaxKind::Quoted {
        chars.next_back();
    }
    chars.as_str()
}

/// The value of a name or path token. The escapes are `\"`, `\\` and `\u{…}`; any other
/// backslash stands for itself, so Windows paths can be pasted.
pub(super) fn value(kind: SyntaxKind, text: &str) -> Cow<'_, str> {
    let written = between_quotes(kind, text);
    if !written.contains('\\') && !written.contains(NO_BREAK_SPACES) {
        return written.into();
    }
    let spaced = written.replace(NO_BREAK_SPACES, " ");
    let mut rest = spaced.as_str();
    let mut value = String::new();
    while let Some((plain, escape)) = rest.split_once('\\') {
        let (c, after) = unescape(escape).unwrap_or(('\\', escape));
        value.push_str(plain);
        value.push(c);
        rest = after;
    }
    (value + rest).into()
}

fn unescape(escape: &str) -> Option<(char, &str)> {
    if let Some(code) = escape.strip_prefix("u{") {
        let (digits, rest) = code.split_at(code.find(|c: char| !c.is_ascii_hexdigit())?);
        let c = char::from_u32(u32::from_str_radix(digits, 16).ok()?)?;
        return Some((c, rest.strip_prefix('}')?));
    }
    let c = escape.chars().next().filter(|&c| c == '"' || c == '\\' || is_curly_quote(c))?;
    Some((c, &escape[c.len_utf8()..]))
}
