//! Moves part of a formula into a new `let`.

use rustc_hash::FxHashSet;
use twtl_syntax::mission::ast::{self, Expr, Item, Operator};
use twtl_syntax::mission::{Fix, TextEdit};
use twtl_syntax::{TextRange, TextSize};

use super::symbols::Symbols;
use super::{insert_below, source, tokens_at};

/// Extracts the selected sub-formula or run of operands or, with no selection, the window at the cursor.
pub fn extract_let(file: &ast::File, selection: TextRange) -> Option<Fix> {
    let selection = selection.intersect(file.range())?;
    let (expr, range) = selected_part(file, selection)?;
    let item = expr.syntax().ancestors().find_map(Item::cast).filter(|item| !item.has_errors())?;
    let Item::Definition(definition) = &item else { return None };
    if definition.kind() == ast::DefinitionKind::Let && definition.expr()?.range() == range {
        return None;
    }

    let symbols = Symbols::of(file);
    let taken: FxHashSet<&str> = symbols.occurrences.iter().map(|it| it.name.as_str()).collect();
    let numbered = (2..).map(|number| format!("task{number}"));
    let name =
        std::iter::once("task".into()).chain(numbered).find(|it| !taken.contains(it.as_str()))?;

    let text = source(file, range);
    let body = if matches!(expr, Expr::Paren(_)) { text[1..text.len() - 1].trim() } else { &text };
    let codes: Vec<_> = item.allowed_codes().into_iter().map(|(code, _)| code).collect();
    let allow = match codes.as_slice() {
        [] => String::new(),
        _ => format!("// twtl: allow({})\n", codes.join(", ")),
    };
    let new_item = format!("{allow}let {name} = {body}");
    // Below a `let`, a bare formula would be read as text left over from it.
    let insertion = if definition.is_bare() {
        insert_below(&item, &new_item)
    } else {
        TextEdit::insert(item.start_with_comments(), format!("{new_item}\n"))
    };
    let mut edits = vec![TextEdit::replace(range, &name), insertion];
    edits.sort_by_key(|edit| edit.range.start());
    Some(Fix { label: format!("Extract into `let {name}`"), edits })
}

fn selected_part(file: &ast::File, selection: TextRange) -> Option<(Expr, TextRange)> {
    if selection.is_empty() {
        let around = tokens_at(file, selection.start()).flat_map(|token| token.parent_ancestors());
        let window = around.filter_map(ast::Window::cast).min_by_key(|it| it.range().len())?;
        let range = window.range();
        return Some((Expr::Window(window), range));
    }
    let range = without_trivia(file, selection)?;
    let expr = file.syntax().covering_element(range).ancestors().find_map(Expr::cast)?;
    let is_whole = match &expr {
        Expr::Name(_) | Expr::Constant(_) => false,
        Expr::Chain(chain) => {
            // `=>` groups to the right, so only the tail of its chain is a formula.
            let may_end_early = chain.operator() != Operator::Implies;
            let is_end = |end: TextSize| chain.operands().any(|it| it.range().end() == end);
            chain.operands().any(|operand| operand.range().start() == range.start())
                && (range.end() == chain.range().end() || (may_end_early && is_end(range.end())))
        }
        _ => expr.range() == range,
    };
    is_whole.then_some((expr, range))
}

fn without_trivia(file: &ast::File, selection: TextRange) -> Option<TextRange> {
    let first = tokens_at(file, selection.start()).last();
    std::iter::successors(first, |token| token.next_token())
        .take_while(|token| token.text_range().start() < selection.end())
        .filter(|token| !token.kind().is_trivia())
        .map(|token| token.text_range())
        .reduce(TextRange::cover)
}

#[cfg(test)]
mod tests {
    use super::super::fixture::Fixture;
    use super::*;

    fn check(marked: &str) -> Option<String> {
        let fixture = Fixture::new(marked);
        Some(fixture.apply(&extract_let(&fixture.file, fixture.selection)?.edits))
    }

    #[test]
    fn the_new_let_goes_above_the_comments_and_takes_a_free_name() {
        assert_eq!(
            check("// twtl: allow(not-dfw)\nspec s = task *$0 (A | B) $0* C").unwrap(),
            "// twtl: allow(not-dfw)\nlet task2 = A | B\n// twtl: allow(not-dfw)\nspec s = task * task2 * C"
        );
        assert_eq!(
            check("spec s = A * $0B * C$0 * D").unwrap(),
            "let task = B * C\nspec s = A * task * D"
        );
    }

    #[test]
    fn the_new_let_goes_below_a_bare_formula() {
        assert_eq!(
            check("A * [B$0]^[0, 1] // c\n").unwrap(),
            "A * task // c\nlet task = [B]^[0, 1]\n"
        );
    }

    #[test]
    fn only_a_sub_formula_can_be_extracted() {
        for marked in
            ["A * $0B | C$0", "$0A => B$0 => C", "$0A$0 * B", "$0H^1$0 A", "$0H^1 A$0 *", "A $0* B"]
        {
            assert_eq!(check(marked), None, "{marked}");
        }
    }
}
