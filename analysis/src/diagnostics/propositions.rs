//! `unknown-proposition` and `unreachable-proposition`.

use rustc_hash::FxHashMap;
use twtl_syntax::mission::TextEdit;
use twtl_syntax::mission::tree::{DefinitionKind, Item};
use twtl_syntax::{TextRange, TextSize};

use super::{Checker, Code, Diagnostic, Fix};
use crate::mission::{ExprKind, Mission};
use crate::model::{Model, Reach};
use crate::wording::{listed, name, nearest};

/// Looking for the nearest name costs as much as there are names, so only the first few get one.
const MOST_SUGGESTIONS: usize = 32;

pub(super) fn uses(mission: &Mission) -> impl Iterator<Item = (&str, TextRange)> {
    mission.exprs.iter().filter_map(|expr| match &expr.kind {
        ExprKind::Proposition(proposition) => Some((proposition.as_str(), expr.range)),
        _ => None,
    })
}

fn unknown<'a>(
    mission: &'a Mission,
    uses: impl Iterator<Item = (&'a str, TextRange)>,
    known: impl IntoIterator<Item = &'a String> + Copy,
    is_not: &str,
) -> Vec<Diagnostic> {
    let mut suggestions = FxHashMap::default();
    let lets = || {
        mission
            .definitions
            .iter()
            .filter(|definition| definition.kind == DefinitionKind::Let)
            .map(|definition| &definition.name)
    };
    let diagnostics = uses.map(|(proposition, range)| {
        let worthwhile = suggestions.len() < MOST_SUGGESTIONS;
        let suggestion = suggestions.entry(proposition).or_insert_with(|| {
            let candidates = known
                .into_iter()
                .chain(lets())
                .map(String::as_str)
                .filter(|&other| other != proposition);
            worthwhile.then(|| nearest(proposition, candidates).map(name)).flatten()
        });
        Diagnostic::new(
            Code::UnknownProposition,
            range,
            format!("`{}` {is_not}", name(proposition)),
        )
        .with_suggestion(suggestion.clone())
    });
    diagnostics.collect()
}

pub(super) fn check_declared(mission: &Mission) -> Vec<Diagnostic> {
    let Some(props) = &mission.props else { return Vec::new() };
    let all = uses(mission).chain(super::signals::uses(mission));
    let undeclared = all.filter(|(proposition, _)| !mission.declares(proposition));
    unknown(mission, undeclared, props, "is not declared in `props`")
        .iter()
        .map(Diagnostic::as_error)
        .collect()
}

/// If a state has the proposition's name, the `label` that makes it hold there.
fn label_state(mission: &Mission, model: &Model, proposition: &str) -> Option<Fix> {
    let place = model.file().place_text(model.state_named(proposition).ok()?);
    add_below_model(mission, &format!("label {} = {place}", name(proposition)))
}

/// Adds `item` below the `model` item and the labels.
pub(super) fn add_below_model(mission: &Mission, item: &str) -> Option<Fix> {
    let file = mission.syntax().tree();
    let above = file.items().filter(|it| matches!(it, Item::Model(_) | Item::Label(_))).last()?;
    let rest = &mission.text()[above.range().end().into()..];
    let line_end = above.range().end() + TextSize::of(rest.split(['\r', '\n']).next()?);
    Some(Fix::suggestion(
        format!("Add `{item}`"),
        [TextEdit::insert(line_end, format!("\n{item}"))],
    ))
}

/// The declared propositions that label no state, but for those that are known to be real.
pub(super) fn check_labelled(
    mission: &Mission,
    model: &Model,
    is_real: &dyn Fn(&str) -> bool,
) -> Vec<Diagnostic> {
    let is_absent =
        |name| mission.declares(name) && model.states_labelled(name).is_empty() && !is_real(name);
    let absent: Vec<_> = uses(mission).filter(|&(name, _)| is_absent(name)).collect();
    let is_not = "labels no state of the model, so it is never true";
    let mut found = unknown(mission, absent.iter().copied(), model.propositions(), is_not);
    let mut fixes = FxHashMap::default();
    for (diagnostic, (proposition, _)) in found.iter_mut().zip(absent) {
        let worthwhile = fixes.len() < MOST_SUGGESTIONS;
        let label = || label_state(mission, model, proposition);
        if let Some(fix) = fixes.entry(proposition).or_insert_with(|| worthwhile.then(label)?) {
            let guess = diagnostic.message.split_once(is_not).map_or("", |(_, guess)| guess);
            diagnostic.message = format!(
                "`{}` is the name of a state, not a label, so it is never true{guess}",
                name(proposition)
            );
            diagnostic.fix = Some(fix.clone());
        }
    }
    found
}

impl Checker<'_> {
    pub(super) fn check_labels(&mut self, model: &Model, reach: Option<&Reach>) {
        self.report.diagnostics.extend(check_labelled(self.mission, model, &|_| false));
        self.check_signals(model);
        let Some(reach) = reach else { return };
        for (proposition, range) in uses(self.mission).filter(|it| self.mission.declares(it.0)) {
            let states = model.states_labelled(proposition);
            if !states.is_empty() && !states.iter().any(|&state| reach.states[state as usize]) {
                let states =
                    listed(states.iter().map(|&state| format!("`{}`", model.place_name(state))), 3);
                let message =
                    format!("`{}` labels only {states}, which no run reaches", name(proposition));
                self.add(Diagnostic::new(Code::UnreachableProposition, range, message));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::diagnostics::fixture::check;

    #[test]
    fn undeclared_is_an_error_and_the_only_one() {
        insta::assert_snapshot!(check("model \"m.ts\"\nprops A, B\nspec s = [H^1 Bb]^[0, 9]"), @"
        error[unknown-proposition] «Bb»: `Bb` is not declared in `props`; did you mean `B`?
          suggestion «Change to `B`»: spec s = [H^1 B]^[0, 9]
        ");
    }

    #[test]
    fn the_model_knows_its_labels() {
        insta::assert_snapshot!(check("model \"m.ts\"\nspec s = H^2 !Hoem & H^2 !Vault & H^2 !Fire"), @"
        warning[unknown-proposition] «Hoem»: `Hoem` labels no state of the model, so it is never true; did you mean `Home`?
          suggestion «Change to `Home`»: spec s = H^2 !Home & H^2 !Vault & H^2 !Fire
        warning[unreachable-proposition] «Vault»: `Vault` labels only `vault`, which no run reaches
        warning[unknown-proposition] «Fire»: `Fire` labels no state of the model, so it is never true
        s -> plan: ends at step 2
        ");
    }

    #[test]
    fn the_name_of_a_state_can_be_made_a_label() {
        let text =
            "model \"m.ts\" // site\nspec s = H^1 !vault\nlabel Far = b\nspec t = H^1 !Far & !a";
        insta::assert_snapshot!(check(text), @"
        warning[unknown-proposition] «vault»: `vault` is the name of a state, not a label, so it is never true; did you mean `Vault`?
          suggestion «Add `label vault = vault`»: label vault = vault
        warning[unknown-proposition] «a»: `a` is the name of a state, not a label, so it is never true; did you mean `A`?
          suggestion «Add `label a = a`»: label a = a
        s -> plan: ends at step 1
        t -> plan: ends at step 1
        ");
        assert_eq!(
            check("model \"m.ts\"\nlabel b = b\nspec s = [b]^[0, 5]"),
            "s -> plan: just in time\n"
        );
    }
}
