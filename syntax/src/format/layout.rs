//! From the tree to text, comments and the places where a line may break.

use super::printer::Piece;
use crate::mission::quote;
use crate::mission::tree::SyntaxKind::*;
use crate::mission::tree::{
    self, Expr, Misreading, MisreadingKind, SyntaxElement, SyntaxNode, SyntaxToken,
};

pub(super) fn file(file: &tree::File, source: &str) -> Vec<Piece> {
    let mut misreadings = tree::misreadings(file, source);
    // Quoted text is never rewritten anyway.
    misreadings.retain(|misreading| misreading.kind != MisreadingKind::QuotedFormula);
    let mut pieces = Vec::new();
    let mut line = Vec::new();
    let mut blank = false;
    for child in file.syntax().children_with_tokens().map(Some).chain([None]) {
        if let Some(child) = child.filter(|child| child.kind() != Newline) {
            line.push(child);
        } else if line.iter().all(|part| part.kind() == Whitespace) {
            blank = true;
            line.clear();
        } else {
            if !pieces.is_empty() {
                pieces.push(Piece::EndLine { blank });
            }
            top_level_line(&std::mem::take(&mut line), &misreadings, &mut pieces);
            blank = false;
        }
    }
    pieces
}

/// An item with its trailing comment, or a comment alone.
fn top_level_line(parts: &[SyntaxElement], misreadings: &[Misreading], out: &mut Vec<Piece>) {
    // The standard spelling of text that is likely misread would hide the mistake.
    let is_misread = |part: &SyntaxElement| {
        let range = part.text_range();
        let next =
            misreadings.partition_point(|misreading| misreading.range.start() < range.start());
        misreadings.get(next).is_some_and(|misreading| range.contains(misreading.range.start()))
    };
    if parts.iter().any(|part| part.kind() == Broken || is_misread(part)) {
        let verbatim: String = parts.iter().map(SyntaxElement::to_string).collect();
        return out.push(text(verbatim.trim_start_matches('\u{feff}')));
    }
    let has_item = parts.iter().any(|part| part.as_node().is_some());
    for part in parts {
        match part {
            SyntaxElement::Node(node) => item(node, out),
            SyntaxElement::Token(token) if has_item => comment(token, out),
            SyntaxElement::Token(token) => out.extend(comment_text(token).map(Piece::Text)),
        }
    }
}

fn text(text: &str) -> Piece {
    Piece::Text(text.into())
}

/// Only ASCII blanks are trimmed: in a file of another encoding, a no-break space may be a letter.
fn comment_text(token: &SyntaxToken) -> Option<String> {
    (token.kind() == Comment).then(|| token.text().trim_end_matches([' ', '\t']).into())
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
    if !is_quoted || is_straight(&written) {
        return written;
    }
    let value = (tree::NameExpr::cast(node.clone()).map(|name| name.text()))
        .or_else(|| tree::Name::cast(node.clone()).map(|name| name.text()))
        .or_else(|| tree::Path::cast(node.clone()).map(|path| path.text()));
    value.map_or(written, |value| quote(&value))
}

fn numbers(node: &SyntaxNode) -> impl Iterator<Item = String> + use<> {
    node.children_with_tokens().filter_map(|number| match (number.kind(), number.as_node()) {
        (Quantity, Some(time)) => Some(quantity(time)),
        (Number | NumberName, _) => Some(match number.to_string().trim_start_matches('0') {
            "" => "0".into(),
            digits => digits.into(),
        }),
        _ => None,
    })
}

/// The `a, b` of a window or a `during`.
fn bounds(node: &SyntaxNode) -> String {
    numbers(node).collect::<Vec<_>>().join(", ")
}

fn item(node: &SyntaxNode, out: &mut Vec<Piece>) {
    let mut pieces = Vec::new();
    match tree::Definition::cast(node.clone()) {
        Some(bare) if bare.is_bare() => node.children().for_each(|child| body(&child, &mut pieces)),
        Some(_) => definition(node, &mut pieces),
        None if matches!(node.kind(), Assumption | Column) => {
            atom(node, terms(node, " "), &mut pieces)
        }
        None if node.kind() == NumberDefinition => definition(node, &mut pieces),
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
            (_, Some(Label)) if node.prev_sibling().is_none() => {
                out.push(Piece::Text(format!(" {} =", name(&node))));
            }
            (_, Some(Label)) => {
                out.push(Piece::Fill);
                atom(&node, place(&node) + if is_last { "" } else { "," }, out);
            }
            (Cell, _) => atom(&node, format!(" {}", place(&node)), out),
            (Quantity, _) => out.push(Piece::Text(format!(" {}", quantity(&node)))),
            (_, Some(Props)) => {
                out.push(if node.prev_sibling().is_some() { Piece::Fill } else { text(" ") });
                out.push(Piece::Text(name(&node) + if is_last { "" } else { "," }));
            }
            (Chance, _) => out.push(Piece::Text(format!(" {}", terms(&node, "")))),
            (_, Some(Example | Require)) => out.push(Piece::Text(format!(" {node}:"))),
            _ => out.push(Piece::Text(format!(" {}", name(&node)))),
        }
    }
}

fn place(node: &SyntaxNode) -> String {
    match tree::Cell::cast(node.clone()) {
        Some(cell) => cell.text(),
        None if node.kind() == Area => {
            node.children().map(|corner| place(&corner)).collect::<Vec<_>>().join(" to ")
        }
        None => name(node),
    }
}

/// The digits stay as they are: the zero of `0.50` may say how exact it is.
fn quantity(node: &SyntaxNode) -> String {
    let parts = node.children_with_tokens().filter(|part| !part.kind().is_trivia());
    parts.map(|part| part.to_string()).collect::<Vec<_>>().join(" ")
}

/// A signal, a sign and a value. Digits stay as they are, as in a quantity.
fn terms(node: &SyntaxNode, space: &str) -> String {
    let parts = node.children_with_tokens().filter(|part| !part.kind().is_trivia());
    let spelled = parts.map(|part| match part {
        SyntaxElement::Node(node) => name(&node),
        SyntaxElement::Token(token) => match tree::text_of(&token) {
            Some(text) if !is_straight(token.text()) => quote(&text),
            _ => tree::Comparator::spelled(token.text())
                .map_or(token.text(), |it| it.symbol())
                .into(),
        },
    });
    spelled.collect::<Vec<_>>().join(space)
}

fn is_straight(quoted: &str) -> bool {
    quoted.starts_with('"') && quoted.ends_with('"')
}

fn set(node: &SyntaxNode) -> String {
    let member = |it: SyntaxNode| if it.kind() == Reading { terms(&it, "") } else { name(&it) };
    let names: Vec<_> = node.children().map(member).collect();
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
            SyntaxElement::Node(formula)
                if has_comment || matches!(formula.kind(), Chain | Constrained) =>
            {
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
    let operator = match tree::Chain::cast(node.clone()) {
        Some(chain) => chain.operator().symbol(),
        None if node.kind() == Constrained => "while",
        None => return expr(node, out),
    };
    for (index, child) in node.children_with_tokens().enumerate() {
        match child {
            SyntaxElement::Token(token) => comment(&token, out),
            // The tasks line up with the clauses that apply to them all.
            SyntaxElement::Node(task) if index == 0 && node.kind() == Constrained => {
                let mut pieces = Vec::new();
                body(&task, &mut pieces);
                out.push(Piece::group(pieces));
            }
            SyntaxElement::Node(during) if during.kind() == During => {
                atom(&during, format!(" during [{}]", bounds(&during)), out);
            }
            SyntaxElement::Node(within) if within.kind() == Within => {
                out.push(Piece::Break(" "));
                atom(&within, format!("within {}", bounds(&within)), out);
            }
            SyntaxElement::Node(operand) => {
                if index > 0 {
                    out.extend([Piece::Break(" "), Piece::Text(format!("{operator} "))]);
                }
                expr(&operand, out);
            }
        }
    }
}

fn expr(node: &SyntaxNode, out: &mut Vec<Piece>) {
    // A `let` of a number has its quantity in the place of a formula.
    let Some(formula) = Expr::cast(node.clone()) else {
        return out.push(Piece::Text(quantity(node)));
    };
    match formula {
        Expr::Name(_) => out.push(Piece::Text(name(node))),
        Expr::Comparison(_) => atom(node, terms(node, " "), out),
        Expr::Constant(constant) => out.push(Piece::Text(constant.value().to_string())),
        Expr::Not(_) => prefixed(node, "!".into(), out),
        Expr::Hold(hold) => {
            let steps: String = numbers(node).collect();
            let is_time = matches!(hold.duration(), Some(tree::Steps::Time(_)));
            prefixed(
                node,
                if is_time { format!("H^{{{steps}}} ") } else { format!("H^{steps} ") },
                out,
            );
        }
        Expr::Paren(_) => bracketed(node, ["(", ")"], out),
        Expr::Window(_) => bracketed(node, ["[", "]"], out),
        Expr::Chain(_) | Expr::Constrained(_) => {
            let mut pieces = Vec::new();
            body(node, &mut pieces);
            out.push(Piece::group(vec![Piece::Indent(pieces)]));
        }
    }
}

fn prefixed(node: &SyntaxNode, prefix: String, out: &mut Vec<Piece>) {
    out.push(Piece::Text(prefix));
    for child in node.children_with_tokens() {
        match child {
            SyntaxElement::Token(token) => comment(&token, out),
            SyntaxElement::Node(steps) if matches!(steps.kind(), NumberName | Quantity) => {}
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
                atom(&interval, format!("^[{}]", bounds(&interval)), &mut closing);
            }
            SyntaxElement::Node(inner) => body(&inner, &mut inside),
        }
    }
    let mut pieces = vec![text(open), Piece::Indent(inside), Piece::Break("")];
    pieces.append(&mut closing);
    out.push(Piece::group(pieces));
}
