//! Automata, verdicts, witnesses and plans of formulas with comparisons, against the values.

use std::collections::HashSet;
use std::sync::Arc;

use twtl_analysis::{Automaton, Budget, Cache, DfaKind, Mission, Model, System, Verdict};
use twtl_syntax::word::{Value, parse_word};

use crate::values::{self, Step};
use crate::{for_seeds, spec};

/// The successor of each state on each step, found by evaluating the guards.
fn table(automaton: &Automaton, steps: &[Step]) -> Vec<Vec<Option<usize>>> {
    let mut table = vec![vec![None; steps.len()]; automaton.states.len()];
    let words: Vec<_> = steps.iter().map(|&step| values::word(&[step])).collect();
    let mut known = std::collections::HashMap::new();
    for edge in &automaton.edges {
        let passing: &Vec<_> = known.entry(&edge.guard).or_insert_with(|| {
            let guard = spec(&edge.guard);
            let passes =
                |&it: &usize| guard.evaluate(&words[it], &Budget::default()).unwrap().relaxable;
            (0..steps.len()).filter(passes).collect()
        });
        assert!(!passing.is_empty(), "no step passes {}", edge.guard);
        for &step in passing {
            assert_eq!(table[edge.from][step].replace(edge.to), None, "{}", edge.guard);
        }
    }
    table
}

#[test]
fn automata_are_right_and_minimal_over_the_steps_that_can_occur() {
    let steps = values::all_steps();
    for_seeds(60, |rng| {
        let formula = if rng.bool() { values::formula(rng, 1) } else { values::condition(rng, 4) };
        let automaton = spec(&formula).automaton(DfaKind::Written, &Budget::default()).unwrap();
        let table = table(&automaton, &steps);
        // Without cycles, an automaton is minimal if no two states have the same successors.
        assert_eq!(table.iter().collect::<HashSet<_>>().len(), table.len(), "{formula}");
        for first in 0..steps.len() {
            let (mut word, mut state) = (Vec::new(), (!table.is_empty()).then_some(0));
            for length in 0..8 {
                let next = if length == 0 { first } else { rng.usize(..steps.len()) };
                word.push(steps[next]);
                state = state.and_then(|state| table[state][next]);
                let accepts = state.is_some_and(|state| automaton.states[state].accepting);
                assert_eq!(
                    accepts,
                    formula.run(&word, 0) == Some(Ok(length)),
                    "{formula} on {word:?}"
                );
            }
        }
    });
}

#[test]
fn recorded_and_live_verdicts_follow_the_values() {
    for_seeds(600, |rng| {
        let (formula, length) = (values::formula(rng, 2), rng.usize(..10));
        let steps = values::steps(rng, length);
        let (spec, word, budget) = (spec(&formula), values::word(&steps), Budget::default());
        assert_eq!(parse_word(&word.to_string()).as_ref(), Ok(&word));
        let verdict = spec.evaluate(&word, &budget).unwrap().verdict;
        match formula.run(&steps, 0) {
            Some(Ok(_)) => assert_eq!(verdict, Verdict::Satisfied, "{formula} on {word}"),
            Some(Err(_)) => assert_eq!(verdict, Verdict::Violated, "{formula} on {word}"),
            None => assert_ne!(verdict, Verdict::Satisfied, "{formula} on {word}"),
        }
        let mut monitor = spec.monitor(&budget).unwrap();
        monitor.push_word(&word).unwrap();
        let live = monitor.evaluation().unwrap();
        assert_eq!(live.verdict, verdict, "{formula} on {word}");
        let read = values::word(&steps[..live.steps as usize]);
        assert_eq!(monitor.robustness().margins, spec.robustness(&read, &budget).margins);
    });
}

#[test]
fn a_shortest_word_has_values_that_satisfy_the_formula() {
    for_seeds(400, |rng| {
        let (formula, budget) = (values::formula(rng, 2), Budget::default());
        let mission = Mission::parse(&format!("spec s = H^0 true & {formula}"));
        let about = mission.describe(5.into(), None, &Cache::default(), &budget).unwrap().unwrap();
        let hover = about.text(|phrase| phrase.markdown());
        let shortest = hover.lines().find_map(|it| Some(it.split_once("Shortest word: ")?.1));
        let spec = spec(&formula);
        match parse_word(shortest.unwrap().trim_matches('`')) {
            Ok(word) => {
                let verdict = spec.evaluate(&word, &budget).unwrap().verdict;
                assert_eq!(verdict, Verdict::Satisfied, "{formula} on {word}");
            }
            Err(error) if error.range.start() > 0.into() => {}
            Err(_) => {
                assert_eq!(
                    spec.automaton_size(DfaKind::Written, &budget).unwrap().states,
                    0,
                    "{formula}"
                )
            }
        }
    });
}

/// Every run of `length` steps or more from `state`, with no values in transit.
fn runs(
    states: &[Step],
    edges: &[(usize, usize, usize)],
    state: usize,
    length: usize,
) -> Vec<Vec<Step>> {
    if length <= 1 {
        return vec![vec![states[state]]];
    }
    let onward = edges.iter().filter(|edge| edge.0 == state).flat_map(|&(_, to, duration)| {
        let start = [vec![states[state]], vec![Step(false, [None; 2]); duration - 1]].concat();
        let rests = runs(states, edges, to, length.saturating_sub(duration));
        rests.into_iter().map(move |rest| [start.clone(), rest].concat())
    });
    onward.collect()
}

#[test]
fn plans_and_proofs_read_the_numbers_of_states() {
    for_seeds(300, |rng| {
        let (formula, budget) = (values::formula(rng, 1), Budget::default());
        let mut states = values::steps(rng, 3);
        states
            .iter_mut()
            .for_each(|it| it.1 = it.1.map(|it| it.filter(|it| it.number().is_some())));
        let edges: Vec<_> = (0..6)
            .map(|it| {
                (
                    it / 2,
                    (it / 2 + it % 2 + rng.usize(..2) * (it % 2)) % 3,
                    1 + it % 2 * rng.usize(..2),
                )
            })
            .collect();
        let mut text = String::from("name m\ninit s0\n;\n");
        for (index, Step(a, values)) in states.iter().enumerate() {
            let number =
                |(name, value): (&&str, &Option<Value>)| Some(format!(", '{name}': {}", (*value)?));
            let numbers: String = values::SIGNALS.iter().zip(values).filter_map(number).collect();
            text += &format!("s{index} {{'prop': [{}]{numbers}}}\n", if *a { "'A'" } else { "" });
        }
        text += ";\n";
        text.extend(
            edges.iter().map(|(from, to, it)| format!("s{from} s{to} {{'duration': {it}}}\n")),
        );
        let system = System::new(Arc::new(Model::parse(&text)), None, false).unwrap();
        let spec = spec(&formula);
        let length = spec.info(&Budget::new(0)).bounds[1] as usize + 1;
        let all = runs(&states, &edges, 0, length);
        let satisfying =
            all.iter().filter(|run| matches!(formula.run(run, 0), Some(Ok(_)))).count();

        let plan = spec.synthesize(&system, &budget).unwrap();
        assert_eq!(
            plan.found && plan.relaxation <= Some(0),
            satisfying > 0,
            "{formula} on\n{text}"
        );
        if let Some(word) = &plan.word {
            assert_eq!(
                spec.evaluate(word, &budget).unwrap().relaxation,
                plan.relaxation,
                "{formula}"
            );
        }
        let proof = spec.verify(&system, &budget).unwrap();
        assert_eq!(proof.holds, satisfying == all.len(), "{formula} on\n{text}");
    });
}

#[test]
fn different_signals_are_not_enumerated() {
    let pairs = (0..40).map(|n| format!("(A{n} & x{n} > 1 & x{n} < 3)")).collect::<Vec<_>>();
    let spec = spec(format!("[H^1 ({}) * true]^[0, 4]", pairs.join(" | ")));
    let budget = Budget::new(100_000);
    assert_eq!(spec.automaton(DfaKind::Written, &budget).unwrap().states.len(), 7);
    let step: Vec<_> = (0..40).map(|n| format!("A{n}, x{n}=1.{}", 10 + n)).collect();
    let word = parse_word(&format!("{{{}}}^3", step.join(", "))).unwrap();
    let found = spec.robustness(&word, &Budget::default());
    assert_eq!(found.together.unwrap().unwrap().amount, 0.49);
}
