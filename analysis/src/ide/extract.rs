//! Moves a part or a number of a formula into a new `let`.

use rustc_hash::FxHashSet;
use twtl_syntax::mission::tree::{self, Expr, Item, Operator, Steps, SyntaxKind};
use twtl_syntax::mission::{Fix, Quantity, TextEdit};
use twtl_syntax::{TextRange, TextSize};

use super::symbols::Symbols;
use super::{insert_below, source, tokens_at};

/// Extracts the selected sub-formula, run of operands or number or, with no selection, the number or
/// else the window at the cursor.
pub fn extract_let(file: &tree::File, selection: TextRange) -> Option<Fix> {
    let selection = selection.intersect(file.range())?;
    if let Some(fix) = extract_number(file, selection) {
        return Some(fix);
    }
    let (expr, range) = selected_part(file, selection)?;
    let item = expr.syntax().ancestors().find_map(Item::cast).filter(|item| !item.has_errors())?;
    let Item::Definition(definition) = &item else { return None };
    if definition.kind() == tree::DefinitionKind::Let && definition.expr()?.range() == range {
        return None;
    }

    let name = free_name(file, "task")?;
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

fn extract_number(file: &tree::File, selection: TextRange) -> Option<Fix> {
    let is_amount =
        |kind| matches!(kind, SyntaxKind::Number | SyntaxKind::Decimal | SyntaxKind::Unit);
    let token = match selection.is_empty() {
        true => tokens_at(file, selection.start()).find(|token| is_amount(token.kind()))?,
        false => tokens_at(file, without_trivia(file, selection)?.start()).last()?,
    };
    let time = token.parent().filter(|parent| parent.kind() == SyntaxKind::Quantity);
    let range = time.as_ref().map_or(token.text_range(), |time| time.text_range());
    let is_selected = without_trivia(file, selection).is_none_or(|it| range.contains_range(it));
    let owner = time
        .map_or(token.parent(), |time| time.parent())
        .filter(|_| is_amount(token.kind()) && is_selected)?;
    let item = owner.ancestors().find_map(Item::cast).filter(|item| !item.has_errors())?;
    let is_first = |first: Option<Steps>| first.is_some_and(|it| it.range() == range);
    let stem = match owner.kind() {
        SyntaxKind::Hold => "Dwell",
        SyntaxKind::Interval if is_first(tree::Window::cast(owner.parent()?)?.lower()) => {
            "Earliest"
        }
        SyntaxKind::Interval | SyntaxKind::Within => "Deadline",
        SyntaxKind::During if is_first(tree::During::cast(owner.clone())?.lower()) => "From",
        SyntaxKind::During => "Until",
        SyntaxKind::Comparison if token.text().parse::<Quantity>().is_ok() => "Threshold",
        _ => return None,
    };
    let (name, value) = (free_name(file, stem)?, source(file, range));
    let definition =
        TextEdit::insert(item.start_with_comments(), format!("let {name} = {value}\n"));
    // In `H^4A`, the name would run into the one that follows.
    let next =
        tokens_at(file, range.end()).last().filter(|it| it.text_range().start() == range.end());
    let gap = if next
        .is_some_and(|it| it.text().starts_with(|c: char| c.is_alphanumeric() || c == '_'))
    {
        " "
    } else {
        ""
    };
    let edits = vec![definition, TextEdit::replace(range, format!("{name}{gap}"))];
    Some(Fix { label: format!("Extract into `let {name}`"), edits })
}

/// One that differs from every name of the file by more than its case.
fn free_name(file: &tree::File, stem: &str) -> Option<String> {
    let names = Symbols::of(file).occurrences.into_iter();
    let taken: FxHashSet<String> = names.map(|it| it.name.to_lowercase()).collect();
    let numbered = (2..).map(|number| format!("{stem}{number}"));
    std::iter::once(stem.into()).chain(numbered).find(|it| !taken.contains(&it.to_lowercase()))
}

fn selected_part(file: &tree::File, selection: TextRange) -> Option<(Expr, TextRange)> {
    if selection.is_empty() {
        let around = tokens_at(file, selection.start()).flat_map(|token| token.parent_ancestors());
        let window = around.filter_map(tree::Window::cast).min_by_key(|it| it.range().len())?;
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
        Expr::Constrained(constrained) => {
            range.start() == constrained.range().start()
                && constrained.clauses().any(|clause| clause.end() == range.end())
        }
        Expr::Comparison(_) | Expr::Not(_) | Expr::Hold(_) | Expr::Window(_) | Expr::Paren(_) => {
            expr.range() == range
        }
    };
    is_whole.then_some((expr, range))
}

fn without_trivia(file: &tree::File, selection: TextRange) -> Option<TextRange> {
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

    #[test]
    fn a_while_goes_with_its_task() {
        assert_eq!(
            check("spec s = $0A * B while C$0 while D").unwrap(),
            "let task = A * B while C\nspec s = task while D"
        );
        assert_eq!(check("A * $0B while C$0"), None);
    }

    #[test]
    fn a_number_gets_a_name() {
        assert_eq!(
            check("[H^1 A]^[0, $012$0]").unwrap(),
            "let Deadline = 12\n[H^1 A]^[0, Deadline]"
        );
        assert_eq!(check("H^$02$0 dwell").unwrap(), "let Dwell2 = 2\nH^Dwell2 dwell");
    }
}
