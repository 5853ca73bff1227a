//! Text that has a meaning, but most likely not the one that its author had in mind.

use rowan::{Direction, TextRange, TextSize};
use rustc_hash::FxHashSet;

use super::names::continues_identifier;
use super::tree::SyntaxKind::*;
use super::tree::{self, DefinitionKind, SyntaxToken};

/// A piece of a mission that is likely misread.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Misreading {
    /// How it is read.
    pub kind: MisreadingKind,
    /// Of the text that its kind describes.
    pub range: TextRange,
}

/// How a piece of a mission is read, against how it looks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MisreadingKind {
    /// `arm.ready` is a sequence, and looks like one name.
    DottedName,
    /// The `~` of `H^{2}~A` negates, and in LaTeX is a space.
    Tie,
    /// The name `room#1` ends at the `#`, where a comment starts.
    CutName,
    /// `"[A]^[0, 6]"` is one proposition, and looks like a formula.
    QuotedFormula,
}

/// In source order, in items with errors too. `file` is the tree of `text`.
pub fn misreadings(file: &tree::File, text: &str) -> Vec<Misreading> {
    // Each kind needs one of these characters, in the item or at the start of the comment after it.
    let may_be_misread = |item: &tree::SyntaxNode| {
        let after = text[item.text_range().end().into()..].trim_start();
        text[item.text_range()].contains(['.', '~', '#', '/', '"', '“', '”', '„'])
            || after.starts_with(['#', '/'])
    };
    let items = file.syntax().children().filter(may_be_misread);
    let mut found: Vec<_> = items.flat_map(|item| in_item(&item)).collect();
    if !found.is_empty() {
        drop_known_names(file, text, &mut found);
    }
    found
}

fn in_item(item: &tree::SyntaxNode) -> Vec<Misreading> {
    let own = item.descendants_with_tokens().filter_map(|child| child.into_token());
    let after = item.siblings_with_tokens(Direction::Next).skip(1).map_while(|it| it.into_token());
    let tokens: Vec<_> = own.chain(after.take_while(|token| token.kind() != Newline)).collect();
    let has_braces = tokens.iter().any(|token| token.kind() == LBrace);
    let mut found: Vec<Misreading> = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        let (before, after) = (&tokens[..index], &tokens[index + 1..]);
        let is_covered = |last: &Misreading| last.range.end() > token.text_range().start();
        let (kind, range) = match token.kind() {
            _ if found.last().is_some_and(is_covered) => continue,
            Ident => (MisreadingKind::DottedName, dotted_name(token, after)),
            Bang => (
                MisreadingKind::Tie,
                is_tie(token, [before, after], has_braces).then(|| token.text_range()),
            ),
            Comment => (MisreadingKind::CutName, cut_name(token, before)),
            Quoted => {
                (MisreadingKind::QuotedFormula, is_formula(token).then(|| token.text_range()))
            }
            _ => continue,
        };
        found.extend(range.map(|range| Misreading { kind, range }));
    }
    found
}

/// Names that the file has elsewhere, where they cannot be misread, are meant as names.
fn drop_known_names(file: &tree::File, text: &str, found: &mut Vec<Misreading>) {
    let is_misread = |range: TextRange| {
        let next = found.partition_point(|misreading| misreading.range.end() <= range.start());
        found.get(next).is_some_and(|misreading| misreading.range.contains_range(range))
    };
    let name = |node: tree::SyntaxNode| match tree::Name::cast(node.clone()) {
        Some(name) => (!is_misread(name.range())
            || !name.syntax().first_token().is_some_and(|it| is_signal(&it)))
        .then(|| name.text()),
        None => tree::NameExpr::cast(node).filter(|it| !is_misread(it.range())).map(|it| it.text()),
    };
    let known: FxHashSet<String> = file.syntax().descendants().filter_map(name).collect();
    found.retain(|misreading| {
        let text = &text[misreading.range];
        match misreading.kind {
            MisreadingKind::DottedName => {
                known.contains(text) || !text.split('.').all(|part| known.contains(part))
            }
            MisreadingKind::QuotedFormula => !known.contains(&*super::names::value(Quoted, text)),
            MisreadingKind::Tie | MisreadingKind::CutName => true,
        }
    });
}

fn parent_is(token: &SyntaxToken, kind: tree::SyntaxKind) -> bool {
    token.parent().is_some_and(|parent| parent.kind() == kind)
}

fn is_signal(token: &SyntaxToken) -> bool {
    parent_is(token, Name)
        && token.parent_ancestors().nth(1).is_some_and(|it| it.kind() == Comparison)
}

/// Names joined by dots without spaces. Single capitals, as in `A.B`, are the paper's propositions.
fn dotted_name(first: &SyntaxToken, after: &[SyntaxToken]) -> Option<TextRange> {
    let is_part = |token: &SyntaxToken| {
        token.kind() == Ident && (parent_is(token, NameExpr) || is_signal(token))
    };
    let pairs = after.chunks_exact(2).take_while(|pair| pair[0].text() == "." && is_part(&pair[1]));
    let rest = pairs.map(|pair| &pair[1]);
    let last = rest.clone().last().filter(|_| is_part(first))?;
    let is_capital = |part: &SyntaxToken| matches!(part.text().as_bytes(), [b'A'..=b'Z']);
    (!rest.chain([first]).all(is_capital)).then(|| first.text_range().cover(last.text_range()))
}

/// A `~` that touches the duration of a hold. Among LaTeX's braces, also one that stands loose after
/// a duration, or for the space after an operator (`A *~B`). `H^2 ~A` is how PyTWTL's users negate.
fn is_tie(token: &SyntaxToken, [before, after]: [&[SyntaxToken]; 2], has_braces: bool) -> bool {
    let ends_duration = |last: &SyntaxToken| {
        (matches!(last.kind(), Number | RBrace) && parent_is(last, Hold))
            || parent_is(last, NumberName)
                && last.parent_ancestors().nth(1).is_some_and(|it| it.kind() == Hold)
    };
    token.text() == "~"
        && match before {
            [.., last, space] if space.kind() == Whitespace => {
                let is_loose = after.first().is_some_and(|next| next.kind() == Whitespace);
                is_loose && last.kind() == RBrace && ends_duration(last)
            }
            [.., space, last] if last.kind().operator().is_some() => {
                has_braces && space.kind() == Whitespace
            }
            [.., last] => ends_duration(last),
            [] => false,
        }
}

/// A name and the start of the comment after it, if they look like one name.
fn cut_name(comment: &SyntaxToken, before: &[SyntaxToken]) -> Option<TextRange> {
    let (name, touches) = match before {
        [.., name, space] if space.kind() == Whitespace => (name, false),
        [.., name] => (name, true),
        [] => return None,
    };
    let text = comment.text();
    let body = text.strip_prefix('#').or(text.strip_prefix("//"))?;
    let rest = body.trim_start_matches(|c| continues_identifier(c) || c == '#');
    let suffix = &body[..body.len() - rest.len()];
    let next = rest.trim_start();
    let formula_goes_on = next.starts_with(['*', '·', '&', '∧', '|', '∨', '⇒', ']', ')', '}'])
        || [" . ", " => ", " -> "].iter().any(|operator| rest.starts_with(operator));
    let looks_whole = match (text.starts_with('#'), touches) {
        // `A#1` and `A#east`, but not the comment `A#waits here`.
        (true, true) => {
            formula_goes_on
                || suffix.starts_with(|c: char| c.is_ascii_digit())
                || next.is_empty()
                || next.starts_with([',', '#', '/'])
                || matches!(
                    rest.split_whitespace().next(),
                    Some("while" | "within" | "during" | "with")
                )
        }
        (true, false) => formula_goes_on && suffix.bytes().all(|c| c.is_ascii_digit()),
        (false, touches) => touches && formula_goes_on,
    };
    let is_name = name.kind() == Ident && (parent_is(name, NameExpr) || parent_is(name, Name));
    let end = comment.text_range().end() - TextSize::of(rest);
    (is_name && looks_whole && suffix.starts_with(continues_identifier))
        .then(|| TextRange::new(name.text_range().start(), end))
}

/// A hold or a window is a formula anywhere. Other operators also occur in names, as in
/// `"Pick & Place"`, so they count only where the name would be a whole mission.
fn is_formula(token: &SyntaxToken) -> bool {
    let Some(name) = token.parent().and_then(tree::NameExpr::cast) else { return false };
    let text = name.text();
    let whole = name.syntax().ancestors().skip(1).find(|node| node.kind() != Paren);
    let whole = whole.and_then(tree::Definition::cast);
    let has_operator = match whole.map(|definition| definition.kind()) {
        None => false,
        Some(DefinitionKind::Let) => text.contains(" * "),
        Some(DefinitionKind::Spec | DefinitionKind::Assert) => {
            text.starts_with('!')
                || ["*", "·", " & ", "&&", "|", "=>", " -> ", "∧", "∨", " while !"]
                    .iter()
                    .any(|operator| text.contains(operator))
        }
    };
    has_time(&text) || (has_operator && super::parse_formula(&text).errors().is_empty())
}

/// Whether the text has a hold or a window, even one with a typo in it.
pub(super) fn has_time(text: &str) -> bool {
    let tokens = super::parser::lexer::tokenize(text).filter(|token| !token.kind.is_trivia());
    let texts: Vec<_> = tokens.map(|token| &text[token.range]).collect();
    texts.windows(4).any(|four| match four {
        ["]", "^", "[" | "{", _] => true,
        ["H", "^", _, held] => {
            held.starts_with(|c| continues_identifier(c) || "!~¬(\\".contains(c))
        }
        _ => false,
    })
}
