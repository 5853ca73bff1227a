use std::collections::HashSet;

use twtl_analysis::{Automaton, Budget, DfaKind, Verdict};

use crate::oracle::{self, INFINITY, LETTERS};
use crate::{for_seeds, generate, spec};

/// The successor of each state on each letter, found by evaluating the guards.
fn table(automaton: &Automaton) -> Vec<Vec<Option<usize>>> {
    let mut table = vec![vec![None; LETTERS as usize]; automaton.states.len()];
    for edge in &automaton.edges {
        let guard = spec(&edge.guard);
        let passes = |&letter: &u8| {
            guard.evaluate(&oracle::word(&[letter]), &Budget::default()).unwrap().verdict
                == Verdict::Satisfied
        };
        assert!(
            (0..LETTERS).any(|letter| passes(&letter)),
            "the guard {} is never true",
            edge.guard
        );
        for letter in (0..LETTERS).filter(passes) {
            assert_eq!(
                table[edge.from][letter as usize].replace(edge.to),
                None,
                "two edges share a letter"
            );
        }
    }
    table
}

fn distinguishable_states(automaton: &Automaton, table: &[Vec<Option<usize>>]) -> usize {
    let mut classes: Vec<_> =
        automaton.states.iter().map(|state| usize::from(state.accepting)).collect();
    for _ in 0..classes.len() {
        let signature = |state: usize| {
            (
                classes[state],
                table[state].iter().map(|next| next.map(|next| classes[next])).collect::<Vec<_>>(),
            )
        };
        let signatures: Vec<_> = (0..classes.len()).map(signature).collect();
        let refined: Vec<_> = signatures
            .iter()
            .map(|own| signatures.iter().position(|other| other == own).unwrap())
            .collect();
        if std::mem::replace(&mut classes, refined) == classes {
            break;
        }
    }
    classes.iter().collect::<HashSet<_>>().len()
}

#[test]
fn automata_accept_what_the_oracle_finishes_and_are_minimal() {
    for_seeds(250, |rng| {
        let formula = generate::formula(rng);
        let (spec, budget) = (spec(&formula), Budget::default());
        let [done, _, bound] = formula.bounds();
        let info = spec.info(&budget);
        assert_eq!(info.bounds, [done as u64, bound as u64], "{formula}");
        for (relaxed, k, size) in
            [(false, 0, info.dfa.unwrap()), (true, INFINITY, info.relaxed_dfa.unwrap())]
        {
            let automaton = spec.automaton(relaxed, &budget).unwrap();
            assert_eq!(
                (automaton.states.len(), automaton.edges.len()),
                (size.states, size.edges),
                "{formula}"
            );
            let table = table(&automaton);
            assert_eq!(distinguishable_states(&automaton, &table), size.states, "{formula}");
            for word in (0..60).map(|_| generate::word(rng, 14)) {
                let mut states =
                    word.iter().scan((size.states > 0).then_some(0), |state, &letter| {
                        *state = table[(*state)?][letter as usize];
                        *state
                    });
                let accepted = states.position(|state| automaton.states[state].accepting);
                assert_eq!(
                    accepted,
                    formula.finish(&word, k),
                    "{formula} with k = {k} on {word:?}"
                );
            }
        }
    });
}

#[test]
fn many_propositions_are_not_enumerated() {
    let chain = |operator: &str, part: &dyn Fn(usize) -> String| {
        (0..40).map(part).collect::<Vec<_>>().join(operator)
    };
    let budget = Budget::new(100_000);
    let clauses = chain(" & ", &|index| format!("(a{index} | b{index})"));
    let automaton =
        spec(format!("[H^1 ({clauses})]^[0, 9]")).automaton(DfaKind::Relaxed, &budget).unwrap();
    assert!(automaton.edges.iter().any(|edge| edge.guard == clauses), "{:?}", automaton.edges);
    for (formula, states) in [
        (chain(" | ", &|index| format!("[p{index}]^[0, 5]")), 7),
        (chain(" & ", &|index| format!("(p{index} => H^1 X)")), 3),
    ] {
        assert_eq!(spec(formula).automaton_size(DfaKind::Written, &budget).unwrap().states, states);
    }
}

#[test]
fn the_relaxed_automaton_ignores_deadlines_and_names_its_windows() {
    let automaton = spec("[H^1 A]^[0, 1000000000] * ([B]^[0, 999999999] | [C]^[1, 5])")
        .automaton(DfaKind::Relaxed, &Budget::new(200))
        .unwrap();
    let windows: Vec<_> = automaton.states.iter().map(|state| state.windows.as_slice()).collect();
    assert_eq!(windows, [&[0][..], &[0], &[1, 2], &[1, 2], &[]]);
}
