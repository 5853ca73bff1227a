//! `unused-definition`.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};
use twtl_syntax::mission::DefinitionKind;
use twtl_syntax::mission::TextEdit;
use twtl_syntax::{TextRange, TextSize};

use super::{Code, Diagnostic, Fix};
use crate::mission::{Definition, Mission};
use crate::wording::name;

pub(super) fn check(mission: &Mission) -> Vec<Diagnostic> {
    let formulas = mission.definitions.iter().filter(|definition| {
        definition.kind == DefinitionKind::Let
            && !definition.used
            && definition.root.is_some()
            && is_first(mission, definition)
    });
    let formulas = formulas.map(|it| (&it.name, it.name_range, it.range, it.commented));
    let numbers = mission.numbers.iter().filter(|(_, it)| it.uses.is_empty() && it.value.is_some());
    let numbers = numbers.map(|(name, it)| (name, it.name_range, it.range, it.commented));
    let propositions = OnceCell::new();
    let unused = formulas.chain(numbers).map(|(text, name_range, item, commented)| {
        let shown = name(text);
        let rest = &mission.text()[item.end().into()..];
        let rest_of_line = rest.split_inclusive('\n').next().unwrap_or_default();
        let alone = rest_of_line.trim().is_empty();
        let line_end = item.end() + TextSize::of(if alone { rest_of_line } else { "" });
        // A broken item, or its name in another case, may be meant as a use. A comment beside it
        // would be left to describe another item.
        let keeps_meaning = mission.errors().is_empty()
            && alone
            && !commented
            && !mission.has_comment(item)
            && (propositions
                .get_or_init(|| folded_propositions(mission))
                .get(&text.to_lowercase()))
            .is_none_or(|&uses| item.contains_range(uses));
        let removal = TextEdit::replace(TextRange::new(item.start(), line_end), "");
        Diagnostic::new(Code::UnusedDefinition, name_range, format!("`{shown}` is never used"))
            .with_fix(Fix {
                keeps_meaning,
                ..Fix::suggestion(format!("Remove `{shown}`"), [removal])
            })
    });
    unused.chain(unread_assumptions(mission)).collect()
}

fn unread_assumptions(mission: &Mission) -> impl Iterator<Item = Diagnostic> {
    let compared: FxHashSet<_> = super::signals::uses(mission).map(|(signal, _)| signal).collect();
    let items = mission.assumptions.iter().filter(|_| mission.errors().is_empty());
    items.filter(move |(signal, _)| !compared.contains(signal.as_str())).map(|(signal, item)| {
        let message = format!("no formula compares `{}`", name(signal));
        Diagnostic::new(Code::UnusedDefinition, item.name_range, message)
    })
}

/// For each proposition in lower case, the text from its first use to its last.
fn folded_propositions(mission: &Mission) -> FxHashMap<String, TextRange> {
    let mut spans: FxHashMap<String, TextRange> = FxHashMap::default();
    for (proposition, range) in super::propositions::uses(mission) {
        let span = spans.entry(proposition.to_lowercase()).or_insert(range);
        *span = span.cover(range);
    }
    spans
}

/// A second definition of a name is an error already.
fn is_first(mission: &Mission, definition: &Definition) -> bool {
    mission.definition(&definition.name).is_some_and(|first| first.range == definition.range)
}

#[cfg(test)]
mod tests {
    use crate::diagnostics::fixture::check;

    #[test]
    fn its_line_is_removed() {
        insta::assert_snapshot!(check("let spare = A\r\nlet used = B\r\nspec s = used"), @r#"
        hint[unused-definition] «spare»: `spare` is never used
          fix «Remove `spare`»: "let used = B\r\nspec s = used"
        "#);
    }

    #[test]
    fn one_with_a_comment_is_not_removed_unasked() {
        insta::assert_snapshot!(check("// For later.\nlet spare = A\nlet other = B // Why not?\nspec s = C"), @r#"
        hint[unused-definition] «spare»: `spare` is never used
          suggestion «Remove `spare`»: "// For later.\nlet other = B // Why not?\nspec s = C"
        hint[unused-definition] «other»: `other` is never used
          suggestion «Remove `other`»:  // Why not?
        "#);
    }

    #[test]
    fn numbers_too() {
        insta::assert_snapshot!(check("let Spare = -0.5\nlet T = 3\nspec s = H^T A"), @r#"
        hint[unused-definition] «Spare»: `Spare` is never used
          fix «Remove `Spare`»: "let T = 3\nspec s = H^T A"
        "#);
    }
}
