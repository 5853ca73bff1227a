//! Writes a `let` out where it is used.

use twtl_syntax::mission::tree::{self, Expr, Item, Operator, SyntaxKind, SyntaxNode, SyntaxToken};
use twtl_syntax::mission::{Fix, TextEdit};
use twtl_syntax::{TextRange, TextSize};

use super::symbols::{Mention, SymbolKind, Symbols};
use super::{rest_of_line, tokens_at};

/// Inlines the use at `offset` or, on the `let`'s own name, every use. The `let` goes when
/// nothing needs it any more.
pub fn inline_let(file: &tree::File, offset: TextSize) -> Option<Fix> {
    let symbols = Symbols::of(file);
    let target = symbols.at(offset).filter(|found| found.kind == SymbolKind::Definition)?;
    let (declarations, uses): (Vec<Mention>, Vec<Mention>) =
        symbols.mentions(target).into_iter().partition(|mention| mention.is_declaration);
    let [declaration] = declarations[..] else { return None };
    let node_of = |mention: &Mention| file.syntax().covering_element(mention.range).parent();
    let item = node_of(&declaration)?.ancestors().find_map(Item::cast)?;
    let is_recursive = uses.iter().any(|mention| item.range().contains_range(mention.range));
    if item.has_errors() || is_recursive {
        return None;
    }

    let chosen = uses.iter().filter(|it| target.mention.is_declaration || **it == target.mention);
    let is_in_formula = |site: &SyntaxNode| site.kind() != SyntaxKind::Name;
    let sites: Vec<_> = chosen.filter_map(node_of).filter(is_in_formula).collect();
    let mut edits: Vec<_> = sites.iter().map(|it| replacement(it, &item)).collect::<Option<_>>()?;
    let label = match edits.len() {
        0 => return None,
        1 => format!("Inline `{}`", target.name),
        count => format!("Inline all {count} uses of `{}`", target.name),
    };
    if edits.len() == uses.len() {
        edits.extend(removal(file, &item));
    }
    edits.extend(carried_allows(file, &item, &sites));
    edits.sort_by_key(|edit| (edit.range.start(), edit.range.end()));
    Some(Fix { label, edits })
}

/// `None` if `item` is no `let` that may stand there.
fn replacement(site: &SyntaxNode, item: &Item) -> Option<TextEdit> {
    let text = match (item, site.kind()) {
        (Item::Definition(it), SyntaxKind::NameExpr) if it.kind() == tree::DefinitionKind::Let => {
            formula_at(site, &it.expr()?)?
        }
        (Item::Number(it), SyntaxKind::NumberName) => {
            let (value, parent) = (it.quantity()?.value()?, site.parent()?);
            let is_braced = parent.children_with_tokens().any(|it| it.kind() == SyntaxKind::LBrace);
            match (parent.kind(), value.time()) {
                (SyntaxKind::Comparison | SyntaxKind::Assumption, Some(_)) => return None,
                (SyntaxKind::Hold, Some(_)) if !is_braced => format!("{{{value}}}"),
                (SyntaxKind::Comparison | SyntaxKind::Assumption, None) | (_, Some(_)) => {
                    value.to_string()
                }
                (_, None) => value.amount().count()?.to_string(),
            }
        }
        _ => return None,
    };
    Some(TextEdit::replace(site.text_range(), text))
}

fn formula_at(site: &SyntaxNode, body: &Expr) -> Option<String> {
    if tree::is_in_condition(site) && body.syntax().descendants().any(|node| is_temporal(&node)) {
        return None;
    }
    let outer = site.parent().and_then(Expr::cast);
    let is_operand = matches!(outer, Some(Expr::Not(_) | Expr::Hold(_) | Expr::Chain(_)));
    let needs_parens = match (body, outer) {
        (Expr::Chain(inner), Some(Expr::Chain(outer))) => {
            outer.operator() != inner.operator() || inner.operator() == Operator::Implies
        }
        (Expr::Chain(_) | Expr::Constrained(_), _) => is_operand,
        (Expr::Comparison(_), outer) => matches!(outer, Some(Expr::Not(_))),
        (Expr::Name(_) | Expr::Constant(_) | Expr::Not(_), _)
        | (Expr::Hold(_) | Expr::Window(_) | Expr::Paren(_), _) => false,
    };
    let text = body.syntax().to_string();
    Some(if needs_parens { format!("({text})") } else { text })
}

fn is_temporal(node: &SyntaxNode) -> bool {
    Expr::cast(node.clone()).is_some_and(|expr| match expr {
        Expr::Chain(chain) => chain.operator() == Operator::Concat,
        Expr::Hold(_) | Expr::Window(_) | Expr::Constrained(_) => true,
        Expr::Name(_) | Expr::Comparison(_) | Expr::Constant(_) | Expr::Not(_) | Expr::Paren(_) => {
            false
        }
    })
}

fn allow_comments(file: &tree::File, item: &Item) -> Vec<SyntaxToken> {
    let comment = |(_, code): (String, TextRange)| tokens_at(file, code.start()).last();
    let mut comments: Vec<_> = item.allowed_codes().into_iter().filter_map(comment).collect();
    comments.dedup();
    comments
}

/// What the `let` allowed goes with its text, to each item that does not say the same already.
fn carried_allows(file: &tree::File, item: &Item, sites: &[SyntaxNode]) -> Vec<TextEdit> {
    let carried = allow_comments(file, item);
    let mut users: Vec<_> =
        sites.iter().filter_map(|it| it.ancestors().find_map(Item::cast)).collect();
    users.dedup();
    let edit = |user: &Item| {
        let own = allow_comments(file, user);
        let lacking = carried.iter().filter(|it| own.iter().all(|own| own.text() != it.text()));
        let lines: String = lacking.map(|comment| format!("{comment}\n")).collect();
        (!lines.is_empty()).then(|| TextEdit::insert(user.range().start(), lines))
    };
    users.iter().filter_map(edit).collect()
}

/// Comments stay, but for `allow` lines, which move with the text.
fn removal(file: &tree::File, item: &Item) -> Vec<TextEdit> {
    let allow_lines = allow_comments(file, item).into_iter().map(|comment| {
        let range = comment.text_range();
        comment.next_token().map_or(range, |line_end| range.cover(line_end.text_range()))
    });
    let blanks = rest_of_line(item).into_iter().take_while(|it| it.kind() != SyntaxKind::Comment);
    let own_line = blanks.map(|token| token.text_range()).fold(item.range(), TextRange::cover);
    let inner_comments =
        item.syntax().children_with_tokens().filter(|it| it.kind() == SyntaxKind::Comment);
    let kept: String = inner_comments.map(|comment| format!("{comment}\n")).collect();
    let edit = |range| TextEdit::replace(range, if range == own_line { kept.as_str() } else { "" });
    allow_lines.chain([own_line]).map(edit).collect()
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
            "// why\n// how\n// what\n// twtl: allow(x, y)\nspec s = A"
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
            "let $0a = A while B\nspec s = C while !a",
            "let $0T = 0.5\nspec s = H^T A",
        ] {
            assert_eq!(check(marked), None, "{marked}");
        }
    }

    #[test]
    fn an_allow_comment_goes_wherever_the_text_does() {
        let allow = "// twtl: allow(not-dfw) for now\n";
        let text = format!("{allow}let $0a = [A | B]^[0, 1]\nspec s = a * a\n{allow}spec t = a");
        let window = "[A | B]^[0, 1]";
        assert_eq!(
            check(&text).unwrap(),
            format!("{allow}spec s = {window} * {window}\n{allow}spec t = {window}")
        );
        assert_eq!(
            check(&format!("$0a * a\n{allow}let a = A")).unwrap(),
            format!("{allow}A * a\n{allow}let a = A")
        );
    }

    #[test]
    fn a_while_keeps_its_reach_and_a_number_becomes_digits() {
        assert_eq!(
            check("let $0a = A while B\nspec s = a * [a]^[0, 1] * (a while C)").unwrap(),
            "spec s = (A while B) * [A while B]^[0, 1] * (A while B while C)"
        );
        assert_eq!(check("let $0N = 2\n[H^N A]^[0, N]").unwrap(), "[H^2 A]^[0, 2]");
    }
}
