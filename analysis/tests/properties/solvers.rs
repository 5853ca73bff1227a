use std::sync::Arc;

use twtl_analysis::{Budget, Counterexample, Model, System, Undecided};
use twtl_syntax::mission::TextEdit;

use crate::oracle::{self, Formula, INFINITY, Outcome, Relaxed};
use crate::runs::Map;
use crate::{for_seeds, generate, spec};

#[test]
fn a_plan_is_a_real_run_and_no_run_is_better() {
    let mut late_plans = 0;
    for_seeds(1500, |rng| {
        let (formula, map) = (generate::formula(rng), Map::random(rng));
        let (case, budget) = (format!("{formula} on\n{map}"), Budget::default());
        let plan = spec(&formula).synthesize(&map.system(), &budget).unwrap();
        let words =
            (1..=14).rev().find_map(|horizon| map.words(|word| word.len() > horizon)).unwrap();
        let Some(run) = &plan.run else {
            assert!(
                words.iter().all(|word| formula
                    .finish(word, 0)
                    .or(formula.finish(word, INFINITY))
                    .is_none()),
                "{case}"
            );
            return assert!(plan.reason.is_some(), "{case}");
        };
        let (word, _) = map.replay(run, None);
        assert_eq!(oracle::letters(plan.word.as_ref().unwrap()), word, "{case}");
        let stated = Relaxed {
            relaxation: plan.relaxation,
            end: plan.end.unwrap() as usize,
            tau: plan.tau.unwrap(),
        };
        assert_eq!(stated.end + 1, word.len(), "{case}");
        for other in words.iter().filter_map(|word| formula.relaxed(word)) {
            assert!(
                (stated.relaxation, stated.end) <= (other.relaxation, other.end),
                "{other:?} beats {stated:?}: {case}"
            );
        }
        if word.len() <= 9 {
            let is_plan = |word: &[u8]| {
                formula
                    .relaxed(word)
                    .is_some_and(|it| (it.relaxation, it.end) == (stated.relaxation, stated.end))
            };
            let travels = map.travels(word.len()).into_iter().filter(|(word, _)| is_plan(word));
            let least = travels.map(|(_, quarters)| quarters as f64 / 4.0).reduce(f64::min);
            assert_eq!((plan.travel, plan.travel_optimal), (least, Some(true)), "{case}");
        }
        assert_eq!(formula.relaxed(&word), Some(stated), "{case}");
        if plan.relaxation > Some(0) && plan.warnings.is_empty() {
            late_plans += 1;
            let mended = spec(TextEdit::apply(&plan.edits, &formula.to_string()))
                .synthesize(&map.system(), &budget)
                .unwrap();
            assert!(mended.found && mended.relaxation <= Some(0), "{case}");
        }
    });
    assert!(late_plans > 50, "only {late_plans} late plans were tried");
}

fn all_finish(outcomes: &[Outcome]) -> bool {
    outcomes.iter().all(|outcome| matches!(outcome, Outcome::Finishes(..)))
}

/// Whether the run, with its loop unrolled, fails φ(k) or stays open for good.
fn refutes(map: &Map, formula: &Formula, counterexample: &Counterexample, k: usize) -> bool {
    let (mut word, dead_end) = map.replay(&counterexample.run, counterexample.loop_start);
    assert_eq!(oracle::letters(&counterexample.word), word);
    if let Some(start) = counterexample.loop_start {
        let round = word[start as usize..].to_vec();
        word.extend(round.iter().cycle().take(formula.bounds()[2] + 2 * round.len()));
    }
    match formula.run(&word, 0, k) {
        Outcome::Open => dead_end || counterexample.loop_start.is_some(),
        outcome => matches!(outcome, Outcome::Fails(_)),
    }
}

#[test]
fn verification_agrees_with_enumerating_runs() {
    let mut kinds = [0; 3];
    for_seeds(1500, |rng| {
        let (formula, map) = (generate::formula(rng), Map::random(rng));
        let case = format!("{formula} on\n{map}");
        let found = spec(&formula).verify(&map.system(), &Budget::default()).unwrap();
        let Some(written) = map.outcomes(&formula, 0) else { return };
        assert_eq!(found.holds, all_finish(&written), "{case}");
        kinds[usize::from(found.holds) + usize::from(found.relaxable)] += 1;
        let Some(counterexample) = &found.counterexample else {
            let latest = written
                .into_iter()
                .flat_map(
                    |outcome| if let Outcome::Finishes(_, tau) = outcome { tau } else { vec![] },
                )
                .max();
            return assert_eq!(
                (found.relaxable, found.relaxation),
                (true, latest.flatten()),
                "{case}"
            );
        };
        assert!(refutes(&map, &formula, counterexample, 0), "{counterexample:?}: {case}");
        if let Some(unbounded) = map.outcomes(&formula, INFINITY) {
            assert_eq!(found.relaxable, all_finish(&unbounded), "{case}");
        }
        assert_eq!(found.relaxable, found.relaxation.is_some(), "{case}");
        for k in 1..=found.relaxation.unwrap_or(0) {
            let holds = map.outcomes(&formula, k as usize).map(|outcomes| all_finish(&outcomes));
            assert_ne!(holds, Some(Some(k) != found.relaxation), "k = {k}: {case}");
        }
        if !found.relaxable && !refutes(&map, &formula, counterexample, INFINITY) {
            // Then no one run can refute both.
            let finishes =
                |word: &[u8]| formula.finish(word, 0).or(formula.finish(word, INFINITY)).is_some();
            assert!(
                map.words(finishes).into_iter().flatten().all(|word| finishes(&word)),
                "{case}"
            );
        }
    });
    assert!(
        kinds.iter().all(|&count| count > 50),
        "unrelaxable, relaxable and holding cases: {kinds:?}"
    );
}

fn system(states: &str, edges: &str) -> System {
    System::new(
        Arc::new(Model::parse(&format!("name m\ninit ['s']\n;\n{states}\n;\n{edges}"))),
        None,
        false,
    )
    .unwrap()
}

#[test]
fn a_plan_may_wait_for_a_rival_alternative_to_expire() {
    let system = system(
        "a {'prop': 'A'}\nb {'prop': 'B'}\nc {'prop': 'C'}",
        "s s {}\ns a {}\na b {}\nb c {}",
    );
    let plan =
        spec("([A]^[0, 4] | [B]^[0, 9]) * C").synthesize(&system, &Budget::default()).unwrap();
    assert_eq!(
        (plan.relaxation, plan.end, plan.tau),
        (Some(-3), Some(7), Some(vec![None, Some(-3)]))
    );
}

#[test]
fn distant_deadlines_and_long_edges_cost_no_states() {
    let system = system(
        "a {'prop': 'A'}\nb {'prop': 'B'}",
        "s a {'duration': 50000}\na b {'duration': 70000}\nb b {}",
    );
    let (spec, budget) =
        (spec("[A]^[0, 999999999] * ([H^1 B]^[0, 60000] | [H^2 A]^[0, 9])"), Budget::new(10_000));
    let plan = spec.synthesize(&system, &budget).unwrap();
    assert_eq!((plan.relaxation, plan.end), (Some(10_000), Some(120_001)));
    assert_eq!(spec.verify(&system, &budget).unwrap().relaxation, Some(10_000));
}

#[test]
fn giving_up_is_never_an_answer() {
    let system = system("a {'prop': 'A'}", "s a {'duration': 1000000000}");
    let spec = spec("[A]^[0, 5]");
    assert_eq!(spec.synthesize(&system, &Budget::default()).unwrap_err(), Undecided::TooManySteps);
    assert_eq!(spec.synthesize(&system, &Budget::new(1)).unwrap_err(), Undecided::OutOfBudget);
    let cancelled = Budget::default();
    cancelled.clone().cancel();
    assert_eq!(spec.verify(&system, &cancelled).unwrap_err(), Undecided::Cancelled);
}

#[test]
fn a_plan_stands_when_its_travel_is_too_much_for_the_budget() {
    let sites: String = (0..16).map(|site| format!("p{site} {{'prop': 'p{site}'}}\n")).collect();
    let roads: String = (0..256).map(|pair| format!("p{} p{}\n", pair / 16, pair % 16)).collect();
    let tasks: Vec<_> = (0..16).map(|site| format!("[p{site}]^[0, 99]")).collect();
    let system = system(&sites, &format!("s p0\n{roads}"));
    let plan = spec(tasks.join(" & ")).synthesize(&system, &Budget::new(60_000)).unwrap();
    assert_eq!((plan.relaxation, plan.end), (Some(-83), Some(16)));
    assert_eq!((plan.travel, plan.travel_optimal), (Some(16.0), Some(false)));
}

#[test]
fn a_plan_moves_first_and_waits_afterwards() {
    let system = system("b {'prop': 'B'}", "s s\ns a\na s\na a\na b\nb a\nb b");
    // The first is an itinerary; the second takes the general search.
    for formula in ["[B]^[5, 9]", "[B * B]^[4, 9]"] {
        let plan = spec(formula).synthesize(&system, &Budget::default()).unwrap();
        let states: Vec<_> = plan.run.unwrap().stops.into_iter().map(|stop| stop.name).collect();
        assert_eq!((states.concat(), plan.travel), ("sabbbb".to_owned(), Some(2.0)), "{formula}");
    }
}
