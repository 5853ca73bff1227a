//! `likely-misread` in formulas: text whose meaning is most likely not the intended one.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};
use twtl_syntax::TextRange;
use twtl_syntax::mission::tree::{self, Misreading, MisreadingKind};
use twtl_syntax::mission::{TextEdit, parse_formula, quote};

use super::{Code, Diagnostic, Fix};
use crate::mission::{Definition, Expr, ExprKind, Mission};
use crate::model::Model;
use crate::wording::{name, shortened};

/// The labels of the model, if there is one, settle some doubts.
pub(super) fn check(mission: &Mission, model: Option<&Model>) -> Vec<Diagnostic> {
    let is_label = |name: &str| model.is_some_and(|it| !it.states_labelled(name).is_empty());
    let misreadings = tree::misreadings(&mission.syntax().tree(), mission.text()).into_iter();
    let mut found: Vec<_> =
        misreadings.filter_map(|it| warning_for(mission, &it, is_label)).collect();
    found.extend(super::misread_times::check(mission));
    // Where `props` or a model lists the names, `unknown-proposition` points at the wrong one.
    if mission.props.is_none() && model.is_none() {
        found.extend(other_cases(mission));
        found.extend(super::signals::other_cases(mission));
    }
    // A syntax error in the same place has said it.
    let errors = mission.errors();
    found.retain(|it| {
        errors.binary_search_by_key(&it.range.start(), |error| error.range.start()).is_err()
    });
    found
}

fn warning_for(
    mission: &Mission,
    misreading: &Misreading,
    is_label: impl Fn(&str) -> bool,
) -> Option<Diagnostic> {
    let (range, text) = (misreading.range, &mission.text()[misreading.range]);
    let shown = shortened(text, 64);
    let rewrite =
        |label: &str, new: String| Fix::suggestion(label, [TextEdit::replace(range, new)]);
    let (message, fix) = match misreading.kind {
        MisreadingKind::DottedName => {
            let is_known = |part| is_label(part) || mission.definition(part).is_some();
            if text.split('.').all(is_known) && !is_label(text) {
                return None;
            }
            let sequence = shown.replace('.', " * ");
            (
                format!(
                    "`{shown}` is read as the sequence `{sequence}`; as one name it needs quotes"
                ),
                rewrite("Put the name in quotes", quote(text)),
            )
        }
        MisreadingKind::Tie => {
            let is_spaced = mission.text()[..range.start().into()].ends_with(char::is_whitespace);
            (
                "this `~` is read as \"not\", though in LaTeX it is a space; to negate, write `!`"
                    .into(),
                rewrite("Replace it with a space", if is_spaced { "" } else { " " }.into()),
            )
        }
        MisreadingKind::CutName => {
            let (kept, rest) = shown.split_at(shown.find(['#', '/']).unwrap_or(shown.len()));
            let (kept, mark) = (kept.trim_end(), if rest.starts_with('/') { "//" } else { "#" });
            (
                format!(
                    "`{shown}` is read as `{kept}`, and the rest of the line from `{mark}` as a comment; as one name it needs quotes"
                ),
                rewrite("Put the name in quotes", quote(text)),
            )
        }
        MisreadingKind::QuotedFormula => {
            let formula = quoted_name(text).filter(|name| !is_label(name))?;
            (
                "this is read as the name of one proposition, because it is in quotes; if it is a formula, remove them".into(),
                rewrite("Remove the quotes", unquoted_formula(mission, range, formula)),
            )
        }
    };
    Some(Diagnostic::new(Code::LikelyMisread, range, message).with_fix(fix))
}

fn quoted_name(text: &str) -> Option<String> {
    let main = parse_formula(text).tree().definitions().next()?;
    Some(tree::NameExpr::cast(main.expr()?.syntax().clone())?.text())
}

/// The quotes grouped the formula, so as an operand it needs parentheses in their place.
fn unquoted_formula(mission: &Mission, range: TextRange, formula: String) -> String {
    let token = mission.syntax().tree().syntax().covering_element(range);
    let around = token.ancestors().filter_map(tree::Expr::cast).find(|it| it.range() != range);
    match around {
        None | Some(tree::Expr::Paren(_) | tree::Expr::Window(_)) => formula,
        Some(_) => format!("({formula})"),
    }
}

/// The uses of each proposition, in the order of their first.
type Uses<'a> = IndexMap<&'a str, Vec<&'a Expr>>;

/// Propositions that differ only in case from another, or from a definition.
fn other_cases(mission: &Mission) -> Vec<Diagnostic> {
    let mut uses = Uses::new();
    for expr in &mission.exprs {
        if let ExprKind::Proposition(proposition) = &expr.kind {
            uses.entry(proposition).or_default().push(expr);
        }
    }
    let words = mission.examples().iter().flat_map(|example| example.word.sets().flatten());
    let labels = mission.labels.iter().map(|label| &label.proposition);
    let attested: FxHashSet<&str> = words.chain(labels).map(String::as_str).collect();
    let weight = |proposition: &str| (attested.contains(proposition), uses[proposition].len());
    let mut usual: FxHashMap<String, &str> = FxHashMap::default();
    for &proposition in uses.keys() {
        let known = usual.entry(proposition.to_lowercase()).or_insert(proposition);
        if weight(proposition) > weight(known) {
            *known = proposition;
        }
    }
    // In the paper, `a` and `A` are a formula and a proposition that have nothing in common.
    let named = mission.definitions.iter().filter(|it| it.name.chars().count() > 1);
    let definitions: FxHashMap<_, _> = named
        .filter(|definition| definition.name_range != definition.range)
        .map(|definition| (definition.name.to_lowercase(), definition))
        .collect();

    let mut found = Vec::new();
    for (&proposition, exprs) in uses.iter().filter(|(name, _)| !attested.contains(*name)) {
        let folded = proposition.to_lowercase();
        let definition = definitions.get(&folded).filter(|it| it.name != proposition);
        if let Some(definition) = definition.filter(|it| !is_about(mission, it, proposition)) {
            let misread = exprs.iter().filter(|expr| could_mean(mission, expr, definition));
            let other = (definition.name.clone(), definition.name_range);
            found.extend(
                misread.map(|expr| other_case(proposition, expr, "the definition", &other)),
            );
        } else if usual[&folded] != proposition {
            let usual = usual[&folded];
            let spelling =
                if mission.definition(usual).is_some() { quote(usual) } else { name(usual) };
            let other = (spelling, uses[usual][0].range);
            found.extend(
                exprs.iter().map(|expr| other_case(proposition, expr, "the proposition", &other)),
            );
        }
    }
    found
}

/// `let dock = [H^1 Dock]^[0, 5]` is named after its proposition on purpose.
fn is_about(mission: &Mission, definition: &Definition, proposition: &str) -> bool {
    let is_it = |expr: &Expr| matches!(&expr.kind, ExprKind::Proposition(it) if it == proposition);
    mission.exprs[definition.exprs.clone()].iter().any(is_it)
        || mission
            .spec(definition)
            .is_none_or(|it| it.propositions().iter().any(|it| it == proposition))
}

/// Quotes ask for a proposition, and no task can stand in a condition.
fn could_mean(mission: &Mission, expr: &Expr, definition: &Definition) -> bool {
    let is_task = definition.root.is_some_and(|root| mission.exprs[root].summary.temporal);
    let is_quoted = mission.text()[expr.range].starts_with(['"', '“', '”', '„']);
    !(is_quoted || is_task && expr.context.in_condition)
}

fn other_case(
    proposition: &str,
    expr: &Expr,
    kind: &str,
    (other, place): &(String, TextRange),
) -> Diagnostic {
    let message = format!(
        "`{}` is read as a proposition of its own, though it differs only in case from {kind} `{other}`",
        name(proposition)
    );
    Diagnostic::new(Code::LikelyMisread, expr.range, message)
        .with_note(*place, "the other spelling")
        .with_fix(Fix::change_to(expr.range, other))
}

#[cfg(test)]
mod tests {
    use crate::diagnostics::fixture::check;

    #[test]
    fn a_dot_in_a_name() {
        insta::assert_snapshot!(check("spec a = [H^1 arm.ready]^[0, 3]\nspec b = !robot.arm.up * B\nspec c = A while x.y"), @r#"
        warning[likely-misread] «arm.ready»: `arm.ready` is read as the sequence `arm * ready`; as one name it needs quotes
          suggestion «Put the name in quotes»: spec a = [H^1 "arm.ready"]^[0, 3]
        warning[likely-misread] «robot.arm.up»: `robot.arm.up` is read as the sequence `robot * arm * up`; as one name it needs quotes
          suggestion «Put the name in quotes»: spec b = !"robot.arm.up" * B
        error[syntax-error] «x.y»: a `.` means `*`, so the name `x.y` needs quotes
          suggestion «Replace with `"x.y"`»: spec c = A while "x.y"
        "#);
    }

    #[test]
    fn a_tie_from_latex() {
        insta::assert_snapshot!(check("spec a = [H^{2}~A]^{[0,6]}\nspec b = H^2~B * H^{1} ~ C"), @r#"
        warning[likely-misread] «~»: this `~` is read as "not", though in LaTeX it is a space; to negate, write `!`
          suggestion «Replace it with a space»: spec a = [H^{2} A]^{[0,6]}
        warning[likely-misread] «~»: this `~` is read as "not", though in LaTeX it is a space; to negate, write `!`
          suggestion «Replace it with a space»: spec b = H^2 B * H^{1} ~ C
        warning[likely-misread] «~»: this `~` is read as "not", though in LaTeX it is a space; to negate, write `!`
          suggestion «Replace it with a space»: spec b = H^2~B * H^{1}  C
        "#);
    }

    #[test]
    fn a_comment_that_cuts_a_name() {
        insta::assert_snapshot!(check(
            "spec a = H^2 room#1 * B\nspec b = bay#east\nspec c = gate #2 | B\nspec d = up//down & B\nspec e = [lab#3]^[0, 2]"
        ), @r#"
        warning[likely-misread] «room#1»: `room#1` is read as `room`, and the rest of the line from `#` as a comment; as one name it needs quotes
          suggestion «Put the name in quotes»: spec a = H^2 "room#1" * B
        warning[likely-misread] «bay#east»: `bay#east` is read as `bay`, and the rest of the line from `#` as a comment; as one name it needs quotes
          suggestion «Put the name in quotes»: spec b = "bay#east"
        warning[likely-misread] «gate #2»: `gate #2` is read as `gate`, and the rest of the line from `#` as a comment; as one name it needs quotes
          suggestion «Put the name in quotes»: spec c = "gate #2" | B
        warning[likely-misread] «up//down»: `up//down` is read as `up`, and the rest of the line from `//` as a comment; as one name it needs quotes
          suggestion «Put the name in quotes»: spec d = "up//down" & B
        error[syntax-error] «[»: expected `]` to close this `[`, found the end of the text
          suggestion «Insert `]`»: spec e = [lab]#3]^[0, 2]
        warning[likely-misread] «lab#3»: `lab#3` is read as `lab`, and the rest of the line from `#` as a comment; as one name it needs quotes
          suggestion «Put the name in quotes»: spec e = ["lab#3"]^[0, 2]
        "#);
    }

    #[test]
    fn a_formula_in_quotes() {
        insta::assert_snapshot!(check("spec a = \"[H^2 A]^[0, 6]\"\nspec b = “A & B”\nspec c = \"H^1 A | B\" * C"), @r#"
        warning[likely-misread] «"[H^2 A]^[0, 6]"»: this is read as the name of one proposition, because it is in quotes; if it is a formula, remove them
          suggestion «Remove the quotes»: spec a = [H^2 A]^[0, 6]
        warning[likely-misread] «“A & B”»: this is read as the name of one proposition, because it is in quotes; if it is a formula, remove them
          suggestion «Remove the quotes»: spec b = A & B
        warning[likely-misread] «"H^1 A | B"»: this is read as the name of one proposition, because it is in quotes; if it is a formula, remove them
          suggestion «Remove the quotes»: spec c = (H^1 A | B) * C
        "#);
    }

    #[test]
    fn names_that_differ_only_in_case() {
        insta::assert_snapshot!(check(
            "let load = [H^2 A]^[0, 6]\nspec a = Load * dock\nspec b = Dock * H^1 Dock * KÜCHE\nspec c = Küche\naccept c: {Küche}"
        ), @r#"
        hint[unused-definition] «load»: `load` is never used
          suggestion «Remove `load`»: "spec a = Load * dock\nspec b = Dock * H^1 Dock * KÜCHE\nspec c = Küche\naccept c: {Küche}"
        warning[likely-misread] «Load»: `Load` is read as a proposition of its own, though it differs only in case from the definition `load`
          note «load»: the other spelling
          suggestion «Change to `load`»: spec a = load * dock
        warning[likely-misread] «dock»: `dock` is read as a proposition of its own, though it differs only in case from the proposition `Dock`
          note «Dock»: the other spelling
          suggestion «Change to `Dock`»: spec a = Load * Dock
        warning[likely-misread] «KÜCHE»: `KÜCHE` is read as a proposition of its own, though it differs only in case from the proposition `Küche`
          note «Küche»: the other spelling
          suggestion «Change to `Küche`»: spec b = Dock * H^1 Dock * Küche
        example → ends at step 0
        "#);
    }

    #[test]
    fn fine_text_is_left_in_peace() {
        for text in [
            "spec s = A.B * go . stop * [C]^[0, 1].[D]^[0, 1] * H^1 E.H^1 F",
            "let load = A\nlet park = B\nspec s = load.park",
            "spec s = pick.place\nspec t = pick & place",
            "props pick, place\nspec s = pick.place",
            "spec s = \"arm.ready\" * \"room#1\" * H^2 ~A *~B",
            "spec s = H^{2} ~A * ~B&~C",
            "spec s = A # 1 * B\nspec t = A# why\nspec u = A #1 priority\nspec v = A//why\nspec w = A#waits here",
            "spec s = \"R&D\"\nlet both = \"Pick & Place\"\nspec t = [both * \"a|b\" * \"room (1)\"]^[0, 5]",
            "props \"A * B\"\nspec s = \"A * B\"",
            "let dock = [H^1 Dock]^[0, 5]\nspec s = dock * Dock",
            "let near = Dock\nlet dock = [near]^[0, 5]\nspec s = dock * Dock",
            "let load = [A]^[0, 5]\nspec s = load * \"Load\" * H^1 Load",
            "let a = B\nspec s = a * A * Main",
            "props on, ON\nspec s = on * ON",
            "spec s = on * ON\naccept s: {on} {ON}",
            "model \"m.ts\"\nspec s = [Home]^[0, 1] * [A.A]^[0, 9] | Home.Home",
            "// twtl: allow(likely-misread)\nspec s = pick.place",
        ] {
            assert!(!check(text).contains("likely-misread"), "{text}\n{}", check(text));
        }
    }

    #[test]
    fn a_model_that_is_not_read_settles_nothing() {
        let mission = crate::Mission::parse("model \"m.ts\"\nspec s = H^2 !Fire & H^2 !fire");
        let codes: Vec<_> = mission.misreadings(None).iter().map(|it| it.code.as_str()).collect();
        assert_eq!(codes, ["likely-misread"]);
        assert_eq!(mission.quick_diagnostics(), []);
    }

    #[test]
    fn other_spellings_of_each_kind() {
        for text in [
            "H^{2} A *~B",
            "room#east # why",
            "room#east . B",
            "room#east => B",
            "(\"A * B\")",
            "\"A|B\"",
            "model \"m.ts\" from a#1",
        ] {
            assert!(check(text).contains("likely-misread"), "{text}");
        }
    }
}
