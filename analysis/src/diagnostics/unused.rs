//! `unused-definition`.

use twtl_syntax::mission::TextEdit;
use twtl_syntax::mission::ast::DefinitionKind;
use twtl_syntax::{TextRange, TextSize};

use super::{Code, Diagnostic, Fix};
use crate::mission::{Definition, Mission};
use crate::wording::name;

pub(super) fn check(mission: &Mission) -> impl Iterator<Item = Diagnostic> {
    let unused = |definition: &&Definition| {
        definition.kind == DefinitionKind::Let && !definition.used && definition.root.is_some()
    };
    mission
        .definitions
        .iter()
        .filter(unused)
        .filter(|definition| is_first(mission, definition))
        .map(|definition| {
            let shown = name(&definition.name);
            let rest = &mission.text()[definition.range.end().into()..];
            let rest_of_line = rest.split_inclusive('\n').next().unwrap_or_default();
            let alone = rest_of_line.trim().is_empty();
            let line = TextRange::at(
                definition.range.start(),
                definition.range.len() + TextSize::of(if alone { rest_of_line } else { "" }),
            );
            // A broken item may be its user, and a comment beside it would be left to describe another.
            let certain = mission.errors().is_empty()
                && alone
                && !definition.commented
                && !mission.has_comment(definition.range);
            let remove =
                Fix::new(format!("Remove `{shown}`"), [TextEdit::replace(line, "")], certain);
            Diagnostic::new(
                Code::UnusedDefinition,
                definition.name_range,
                format!("`{shown}` is never used"),
            )
            .with_fix(remove)
        })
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
}
