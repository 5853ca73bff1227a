//! From the tree to text, comments and the places where a line may break.

use super::printer::Piece;
use crate::mission::SyntaxKind::*;
use crate::mission::ast::{self, Operator};
use crate::mission::{SyntaxElement, SyntaxNode, SyntaxToken, quote};

pub(super) fn file(root: &SyntaxNode) -> Vec<Piece> {
    let mut pieces = Vec::new();
    let mut line = Vec::new();
    let mut blank = false;
    for child in root.children_with_tokens().map(Some).chain([None]) {
        if let Some(child) = child.filter(|child| child.kind() != Newline) {
            line.push(child);
        } else if line.iter().all(|part| part.kind() == Whitespace) {
            blank = true;
            line.clear();
        } else {
            if !pieces.is_empty() {
                pieces.push(Piece::EndLine { blank });
            }
            top_level_line(&std::mem::take(&mut line), &mut pieces);
            blank = false;
        }
    }
    pieces
}

/// An item with its trailing comment, or a comment alone.
fn top_level_line(parts: &[SyntaxElement], out: &mut Vec<Piece>) {
    if parts.iter().any(|part| part.kind() == Broken) {
        let verbatim: String = parts.iter().map(SyntaxElement::to_string).collect();
        return out.push(text(verbatim.trim_start_matches('\u{feff}')));
    }
    let has_item = parts.iter().any(|part| part.as_node().is_some());
    for part in parts {
        match part {
            SyntaxElement::Node(node) => item(node, out),
            SyntaxElement::Token(token) if has_item => comment(token, out),
            SyntaxElement::Token(token) => out.push(text(token.text().trim_matches(is_blank))),
        }
    }
}

fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{2060}')
}

fn text(text: &str) -> Piece {
    Piece::Text(text.into())
}

fn comment_text(token: &SyntaxToken) -> Option<String> {
    (token.kind() == Comment).then(|| token.text().trim_end_matches(is_blank).into())
}

/// Keeps `token` if it is a comment.
fn comment(token: &SyntaxToken, out: &mut Vec<Piece>) {
    let Some(comment) = comment_text(token) else { return };
    let mut before = std::iter::successors(token.prev_token(), SyntaxToken::prev_token);
    let is_alone =
        before.find(|token| token.kind() != Whitespace).is_none_or(|t| t.kind() == Newline);
    out.push(if is_alone { Piece::CommentAbove(comment) } else { Piece::CommentAfter(comment) });
}

/// Writes `spelling` for a node that is never split; comments inside it go above.
fn atom(node: &SyntaxNode, spelling: String, out: &mut Vec<Piece>) {
    let tokens = node.descendants_with_tokens().filter_map(SyntaxElement::into_token);
    out.extend(tokens.filter_map(|token| comment_text(&token)).map(Piece::CommentAbove));
    out.push(Piece::Text(spelling));
}

/// A name or path. Quotes stay, since they can tell a proposition from a definition.
fn name(node: &SyntaxNode) -> String {
    let written = node.to_string();
    let is_quoted = node.first_token().is_some_and(|token| token.kind() == Quoted);
    if !is_quoted || (written.starts_with('"') && written.ends_with('"')) {
        return written;
    }
    let value = (ast::NameExpr::cast(node.clone()).map(|name| name.text()))
        .or_else(|| ast::Name::cast(node.clone()).map(|name| name.text()))
        .or_else(|| ast::Path::cast(node.clone()).map(|path| path.text()));
    value.map_or(written, |value| quote(&value))
}

fn numbers(node: &SyntaxNode) -> impl Iterator<Item = String> + use<> {
    let tokens = node.children_with_tokens().filter(|child| child.kind() == Number);
    tokens.map(|token| match token.to_string().trim_start_matches('0') {
        "" => "0".into(),
        digits => digits.into(),
    })
}

fn item(node: &SyntaxNode, out: &mut Vec<Piece>) {
    let mut pieces = Vec::new();
    match ast::Definition::cast(node.clone()) {
        Some(bare) if bare.is_bare() => node.children().for_each(|child| body(&child, &mut pieces)),
        Some(_) => definition(node, &mut pieces),
        None => {
            pieces.extend(node.first_token().map(|keyword| text(keyword.text())));
            let mut rest = Vec::new();
            clauses(node.children_with_tokens().skip(1), &mut rest);
            pieces.push(Piece::Indent(rest));
        }
    }
    out.push(Piece::group(pieces));
}

/// What follows the keyword of an item that has no formula.
fn clauses(children: impl Iterator<Item = SyntaxElement>, out: &mut Vec<Piece>) {
    for child in children {
        let node = match child {
            SyntaxElement::Node(node) => node,
            SyntaxElement::Token(token) => {
                match token.kind() {
                    Keyword => out.push(Piece::Text(format!(" {token}"))),
                    _ => comment(&token, out),
                }
                continue;
            }
        };
        let is_last = node.next_sibling().is_none();
        match (node.kind(), node.parent().map(|parent| parent.kind())) {
            (From | Waiting | Word, _) => clauses(node.children_with_tokens(), out),
            (Set, _) => {
                out.push(Piece::Fill);
                atom(&node, set(&node), out);
            }
            (_, Some(Props)) => {
                out.push(if node.prev_sibling().is_some() { Piece::Fill } else { text(" ") });
                out.push(Piece::Text(name(&node) + if is_last { "" } else { "," }));
            }
            (_, Some(Example)) => out.push(Piece::Text(format!(" {node}:"))),
            _ => out.push(Piece::Text(format!(" {}", name(&node)))),
        }
    }
}

fn set(node: &SyntaxNode) -> String {
    let names: Vec<_> = node.children().map(|member| name(&member)).collect();
    let count: String = numbers(node).map(|count| format!("^{count}")).collect();
    format!("{{{}}}{count}", names.join(", "))
}

fn definition(node: &SyntaxNode, out: &mut Vec<Piece>) {
    let mut has_comment = false;
    for child in node.children_with_tokens() {
        match child {
            SyntaxElement::Token(token) if token.kind() == Keyword => out.push(text(token.text())),
            SyntaxElement::Token(token) => {
                has_comment |= token.kind() == Comment;
                comment(&token, out);
            }
            SyntaxElement::Node(name) if name.kind() == Name => {
                out.push(Piece::Text(format!(" {name} =")));
            }
            SyntaxElement::Node(formula) if has_comment || formula.kind() == Chain => {
                let mut indented = vec![Piece::Break(" ")];
                body(&formula, &mut indented);
                out.push(Piece::Indent(indented));
            }
            SyntaxElement::Node(formula) => {
                out.push(text(" "));
                expr(&formula, out);
            }
        }
    }
}

/// A formula that has its lines to itself. A chain breaks together with what encloses it.
fn body(node: &SyntaxNode, out: &mut Vec<Piece>) {
    let Some(chain) = ast::Chain::cast(node.clone()) else { return expr(node, out) };
    let operator: Operator = chain.operator();
    for (index, child) in node.children_with_tokens().enumerate() {
        match child {
            SyntaxElement::Token(token) => comment(&token, out),
            SyntaxElement::Node(operand) => {
                if index > 0 {
                    out.extend([Piece::Break(" "), Piece::Text(format!("{} ", operator.symbol()))]);
                }
                expr(&operand, out);
            }
        }
    }
}

fn expr(node: &SyntaxNode, out: &mut Vec<Piece>) {
    match node.kind() {
        Constant => {
            let value = ast::Constant::cast(node.clone()).is_some_and(|constant| constant.value());
            out.push(Piece::Text(value.to_string()));
        }
        Not => prefixed(node, "!".into(), out),
        Hold => prefixed(node, format!("H^{} ", numbers(node).collect::<String>()), out),
        Paren => bracketed(node, ["(", ")"], out),
        Window => bracketed(node, ["[", "]"], out),
        Chain => {
            let mut pieces = Vec::new();
            body(node, &mut pieces);
            out.push(Piece::group(vec![Piece::Indent(pieces)]));
        }
        _ => out.push(Piece::Text(name(node))),
    }
}

fn prefixed(node: &SyntaxNode, prefix: String, out: &mut Vec<Piece>) {
    out.push(Piece::Text(prefix));
    for child in node.children_with_tokens() {
        match child {
            SyntaxElement::Token(token) => comment(&token, out),
            SyntaxElement::Node(operand) => expr(&operand, out),
        }
    }
}

fn bracketed(node: &SyntaxNode, [open, close]: [&str; 2], out: &mut Vec<Piece>) {
    let mut inside = vec![Piece::Break("")];
    let mut closing = vec![text(close)];
    for child in node.children_with_tokens() {
        match child {
            SyntaxElement::Token(token) => comment(&token, &mut inside),
            SyntaxElement::Node(interval) if interval.kind() == Interval => {
                let bounds: Vec<_> = numbers(&interval).collect();
                atom(&interval, format!("^[{}]", bounds.join(", ")), &mut closing);
            }
            SyntaxElement::Node(inner) => body(&inner, &mut inside),
        }
    }
    let mut pieces = vec![text(open), Piece::Indent(inside), Piece::Break("")];
    pieces.append(&mut closing);
    out.push(Piece::group(pieces));
}
