//! Writes a `let` out where it is used.

use twtl_syntax::mission::ast::{self, Expr, Item, Operator};
use twtl_syntax::mission::{Fix, SyntaxKind, SyntaxNode, TextEdit};
use twtl_syntax::{TextRange, TextSize};

use super::symbols::{SymbolKind, Symbols};
use super::{rest_of_line, tokens_at};

/// Inlines the use at `offset` or, on the `let`'s own name, every use. The `let` goes when
/// nothing needs it any more.
pub fn inline_let(file: &ast::File, offset: TextSize) -> Option<Fix> {
    let symbols = Symbols::of(file);
    let target = symbols.at(offset).filter(|found| found.kind == SymbolKind::Definition)?;
    let mut definitions =
        file.definitions().filter(|it| it.name_text().as_ref() == Some(&target.name));
    let definition = definitions.next().filter(|it| it.kind() == ast::DefinitionKind::Let)?;
    let mut uses = symbols.mentions(target);
    uses.retain(|mention| !mention.is_declaration);
    let is_recursive = uses.iter().any(|mention| definition.range().contains_range(mention.range));
    if definition.has_errors() || is_recursive || definitions.next().is_some() {
        return None;
    }

    let body = definition.expr()?;
    let chosen = uses.iter().filter(|it| target.mention.is_declaration || **it == target.mention);
    let sites = chosen.filter_map(|mention| {
        ast::NameExpr::cast(file.syntax().covering_element(mention.range).parent()?)
    });
    let mut edits: Vec<_> = sites.map(|site| replacement(&site, &body)).collect::<Option<_>>()?;
    let label = match edits.len() {
        0 => return None,
        1 => format!("Inline `{}`", target.name),
        count => format!("Inline all {count} uses of `{}`", target.name),
    };
    if edits.len() == uses.len() {
        edits.extend(removal(file, &Item::Definition(definition)));
    }
    edits.sort_by_key(|edit| edit.range.start());
    Some(Fix { label, edits })
}

/// `None` if the body may not stand there.
fn replacement(site: &ast::NameExpr, body: &Expr) -> Option<TextEdit> {
    let in_hold = site.syntax().ancestors().any(|node| node.kind() == SyntaxKind::Hold);
    if in_hold && body.syntax().descendants().any(|node| is_temporal(&node)) {
        return None;
    }
    let needs_parens = match (site.syntax().parent().and_then(Expr::cast), body) {
        (Some(Expr::Chain(outer)), Expr::Chain(inner)) => {
            outer.operator() != inner.operator() || inner.operator() == Operator::Implies
        }
        (Some(Expr::Not(_) | Expr::Hold(_)), Expr::Chain(_)) => true,
        _ => false,
    };
    let text = body.syntax().to_string();
    Some(TextEdit::replace(site.range(), if needs_parens { format!("({text})") } else { text }))
}

fn is_temporal(node: &SyntaxNode) -> bool {
    match Expr::cast(node.clone()) {
        Some(Expr::Chain(chain)) => chain.operator() == Operator::Concat,
        expr => matches!(expr, Some(Expr::Hold(_) | Expr::Window(_))),
    }
}

/// Comments stay, but for `allow` lines, which would come to silence the next item.
fn removal(file: &ast::File, item: &Item) -> Vec<TextEdit> {
    let comment = |(_, code): (String, TextRange)| tokens_at(file, code.start()).last();
    let allow_lines = item.allowed_codes().into_iter().filter_map(comment).map(|comment| {
        let range = comment.text_range();
        comment.next_token().map_or(range, |line_end| range.cover(line_end.text_range()))
    });
    let blanks = rest_of_line(item).into_iter().take_while(|it| it.kind() != SyntaxKind::Comment);
    let own_line = blanks.map(|token| token.text_range()).fold(item.range(), TextRange::cover);
    let mut ranges: Vec<_> = allow_lines.chain([own_line]).collect();
    ranges.dedup();
    let inner_comments =
        item.syntax().children_with_tokens().filter(|it| it.kind() == SyntaxKind::Comment);
    let kept: String = inner_comments.map(|comment| format!("{comment}\n")).collect();
    let edit = |range| TextEdit::replace(range, if range == own_line { kept.as_str() } else { "" });
    ranges.into_iter().map(edit).collect()
}

#[cfg(test)]
mod tests {
    use super::super::fixture::Fixture;
    use super::*;

    fn check(marked: &str) -> Option<String> {
        let fixture = Fixture::new(marked);
        Some(fixture.apply(&inline_let(&fixture.file, fixture.cursor)?.edits))
    }

    #[test]
    fn parentheses_are_added_where_they_matter() {
        assert_eq!(
            check("let $0a = A | B\nspec s = a * !a * H^1 a * [a]^[0, 1] | a").unwrap(),
            "spec s = (A | B) * !(A | B) * H^1 (A | B) * [A | B]^[0, 1] | A | B"
        );
        assert_eq!(check("let a = A => B\nspec s = $0a => C").unwrap(), "spec s = (A => B) => C");
    }

    #[test]
    fn the_let_stays_while_it_is_needed() {
        assert_eq!(check("let a = A\nspec s = $0a * a").unwrap(), "let a = A\nspec s = A * a");
        assert_eq!(
            check("let $0a = A\nspec s = a\naccept a: {A}").unwrap(),
            "let a = A\nspec s = A\naccept a: {A}"
        );
    }

    #[test]
    fn comments_outlive_the_let() {
        assert_eq!(
            check("// why\n// twtl: allow(x, y)\nlet $0a = // how\n  A // what\nspec s = a")
                .unwrap(),
            "// why\n// how\n// what\nspec s = A"
        );
    }

    #[test]
    fn nothing_is_offered_that_would_break_the_file() {
        for marked in [
            "let $0a = A * a",
            "let $0a = A *\nspec s = a",
            "let $0a = A * B\nspec s = H^1 (a)",
            "spec a = A\nspec s = $0a",
            "let $0a = A",
        ] {
            assert_eq!(check(marked), None, "{marked}");
        }
    }
}
