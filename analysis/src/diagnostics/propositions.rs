//! `unknown-proposition` and `unreachable-proposition`.

use rustc_hash::FxHashMap;
use twtl_syntax::TextRange;
use twtl_syntax::mission::ast::DefinitionKind;

use super::{Checker, Code, Diagnostic};
use crate::mission::{ExprKind, Mission};
use crate::model::{Model, Reach};
use crate::wording::{listed, name, nearest};

/// Looking for the nearest name costs as much as there are names, so only the first few get one.
const MOST_SUGGESTIONS: usize = 32;

fn uses(mission: &Mission) -> impl Iterator<Item = (&str, TextRange)> {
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
    let undeclared = uses(mission).filter(|(proposition, _)| !mission.declares(proposition));
    unknown(mission, undeclared, props, "is not declared in `props`")
        .iter()
        .map(Diagnostic::as_error)
        .collect()
}

impl Checker<'_> {
    pub(super) fn check_labels(&mut self, model: &Model, reach: Option<&Reach>) {
        let (absent, labels): (Vec<_>, Vec<_>) = uses(self.mission)
            .filter(|(proposition, _)| self.mission.declares(proposition))
            .partition(|(proposition, _)| model.states_labelled(proposition).is_empty());
        let is_not = "labels no state of the model, so it is never true";
        self.report.diagnostics.extend(unknown(
            self.mission,
            absent.into_iter(),
            model.propositions(),
            is_not,
        ));
        let Some(reach) = reach else { return };
        for (proposition, range) in labels {
            let states = model.states_labelled(proposition);
            if !states.iter().any(|&state| reach.states[state as usize]) {
                let states = listed(
                    states.iter().map(|&state| format!("`{}`", name(&model.state_name(state)))),
                    3,
                );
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
}
