//! Automata, products and monitors that their user steps.

use twtl_analysis::{Budget, DfaKind, Machine, Undecided, Verdict};

use crate::oracle::{self, Formula, INFINITY, LETTERS, Letter};
use crate::runs::Map;
use crate::{for_seeds, generate, spec, values};

fn read(machine: &Machine, state: Option<u32>, word: &[Letter]) -> Option<u32> {
    word.iter().try_fold(state?, |state, &letter| machine.step(state, oracle::names(letter), &[]))
}

fn machine(formula: &Formula, relaxed: bool) -> Machine {
    spec(formula).machine(relaxed, &Budget::default()).unwrap()
}

#[test]
fn a_machine_accepts_what_has_finished_and_stops_at_what_is_hopeless() {
    for_seeds(300, |rng| {
        let (formula, relaxed) = (generate::formula(rng), rng.bool());
        let (machine, word) = (machine(&formula, relaxed), generate::word(rng, 10));
        for word in (0..=word.len()).map(|length| &word[..length]) {
            let state = read(&machine, machine.initial(), word);
            let finish = formula.finish(word, if relaxed { INFINITY } else { 0 });
            assert_eq!(state.is_some() && state == machine.accepting(), finish.is_some());
            if !relaxed {
                let judged = spec(&formula).evaluate(&oracle::word(word), &Budget::default());
                assert_eq!(state.is_none(), judged.unwrap().verdict == Verdict::Violated);
            }
        }
    });
}

#[test]
fn a_task_that_is_the_breach_of_its_own_during_fails_only_where_it_ends() {
    let budget = Budget::default();
    for doomed in ["(!H^2 A) while A during [0, 2]", "(true * !H^1 A) while A during [1, 2]"] {
        let spec = spec(format!("!({doomed}) * B"));
        let machine = spec.machine(DfaKind::Written, &budget).unwrap();
        for number in 0..=u8::MAX {
            let word = [0, 2, 4, 6].map(|shift| (number >> shift) % LETTERS);
            let verdict = spec.evaluate(&oracle::word(&word), &budget).unwrap().verdict;
            let is_accepted = read(&machine, machine.initial(), &word) == machine.accepting();
            assert_eq!(is_accepted, verdict == Verdict::Satisfied, "{doomed} on {word:?}");
        }
    }
}

#[test]
fn a_machine_has_the_states_and_edges_of_the_listing() {
    for_seeds(200, |rng| {
        let (formula, relaxed) = (generate::formula(rng), rng.bool());
        let listed = spec(&formula).automaton(relaxed, &Budget::default()).unwrap();
        let machine = machine(&formula, relaxed);
        let mut edges = Vec::new();
        for from in 0..machine.accepting().unwrap_or(0) {
            let ends = (0..LETTERS).filter_map(|letter| read(&machine, Some(from), &[letter]));
            edges.extend(ends.map(|to| (from as usize, to as usize)));
        }
        edges.sort_unstable();
        edges.dedup();
        assert_eq!(machine.state_count() as usize, listed.states.len());
        assert_eq!(edges, listed.edges.iter().map(|it| (it.from, it.to)).collect::<Vec<_>>());
    });
}

#[test]
fn a_machine_reads_signals() {
    for_seeds(300, |rng| {
        let (formula, steps) = (values::formula(rng, 3), values::steps(rng, 8));
        let machine = spec(&formula).machine(DfaKind::Written, &Budget::default()).unwrap();
        let state = steps.iter().fold(machine.initial(), |state, step| {
            let named = values::SIGNALS.into_iter().zip(step.1);
            let given: Vec<_> = named.filter_map(|(name, value)| Some((name, value?))).collect();
            machine.step(state?, step.0.then_some("A"), &given)
        });
        let has_finished = matches!(formula.run(&steps, 0), Some(Ok(_)));
        assert_eq!(state.is_some() && state == machine.accepting(), has_finished, "{formula}");
    });
}

/// The steps of an edge until the automaton accepts or the edge ends, and the state then.
fn cross(machine: &Machine, mut at: u32, label: Letter, duration: usize) -> Option<(u64, u32)> {
    let mut taken = 0;
    while taken < duration && Some(at) != machine.accepting() {
        taken += 1;
        at = read(machine, Some(at), &[if taken == duration { label } else { 0 }])?;
    }
    Some((taken as u64, at))
}

#[test]
fn a_product_has_the_distances_of_plain_iteration_for_every_pair() {
    for_seeds(400, |rng| {
        let (formula, map) = (generate::formula(rng), Map::random(rng));
        let machine = machine(&formula, rng.bool());
        let product = machine.product(map.system().model(), map.waiting, &Budget::default());
        let (product, states) = (product.unwrap(), 0..machine.state_count());
        let pairs = || (0..map.labels.len()).flat_map(|it| states.clone().map(move |at| (it, at)));
        let finished: Vec<_> =
            states.clone().map(|at| (Some(at) == machine.accepting()).then_some(0)).collect();
        let along = |table: &[Vec<Option<u64>>], at, (to, duration): (usize, usize)| {
            let (taken, next) = cross(&machine, at, map.labels[to], duration)?;
            Some(taken + table[to][next as usize]?)
        };
        let (mut table, mut before) = (vec![finished; map.labels.len()], Vec::new());
        while table != before {
            before = table.clone();
            for (state, at) in pairs() {
                let ways = map.moves(state).into_iter().filter_map(|it| along(&table, at, it));
                table[state][at as usize] = ways.chain(table[state][at as usize]).min();
            }
        }
        for (state, at) in pairs() {
            let (id, case) = (state as u32, format!("{formula} at s{state}, {at} on {map}"));
            assert_eq!(product.steps_to_go(id, at), table[state][at as usize], "{case}");
            assert_eq!(product.start(id), read(&machine, Some(0), &[map.labels[state]]));
            let safe = product.safe_moves(id, at);
            for to in 0..map.labels.len() {
                let mut edges = map.moves(state).into_iter().filter(|edge| edge.0 == to);
                let is_safe = edges.any(|edge| along(&table, at, edge).is_some());
                assert_eq!(safe.iter().filter(|&&it| it == to as u32).count(), is_safe.into());
                let next = product.step(id, at, to as u32);
                assert!(!is_safe || table[to][next.unwrap() as usize].is_some(), "{case}");
            }
        }
    });
}

#[test]
fn a_product_crosses_the_longest_edge_at_once_and_keeps_to_its_budget() {
    let text = "name far\n;\nb {'prop': 'B'}\n;\na b {'duration': 1000000000}\n";
    let model = std::sync::Arc::new(twtl_analysis::Model::parse(text));
    let machine = spec("[B]^[0, 5]").machine(DfaKind::Relaxed, &Budget::default()).unwrap();
    let product = machine.product(&model, false, &Budget::default()).unwrap();
    assert_eq!(product.steps_to_go(model.state_named("a").unwrap(), 0), Some(1_000_000_000));
    assert_eq!((product.steps_to_go(7, 0), product.steps_to_go(1, 7)), (None, None));
    assert_eq!(machine.product(&model, false, &Budget::new(1)).err(), Some(Undecided::OutOfBudget));
}

#[test]
fn copies_of_a_monitor_go_their_own_ways_on_any_thread() {
    for_seeds(200, |rng| {
        let (spec, budget) = (spec(generate::formula(rng)), Budget::default());
        let (mut monitor, shared) = (spec.monitor(&budget).unwrap(), generate::word(rng, 4));
        monitor.push_word(&oracle::word(&shared)).unwrap();
        for rest in [generate::word(rng, 6), generate::word(rng, 6)] {
            let whole = oracle::word(&[&shared[..], &rest].concat());
            let mut copy = monitor.clone();
            let verdict = std::thread::spawn(move || {
                copy.push_word(&oracle::word(&rest)).unwrap();
                copy.verdict()
            });
            assert_eq!(verdict.join().unwrap(), spec.evaluate(&whole, &budget).unwrap().verdict);
        }
    });
}

#[test]
fn hoa_loops_on_acceptance_and_allows_only_steps_that_can_occur() {
    let hoa = |formula| spec(formula).machine(DfaKind::Written, &Budget::default()).unwrap().hoa();
    let body = |formula| hoa(formula).split_once("--BODY--\n").unwrap().1.to_owned();
    assert_eq!(
        body("[A]^[0, 1]"),
        "State: 0\n[!0] 1\n[0] 2\nState: 1\n[0] 2\nState: 2 {0}\n[t] 2\n--END--\n"
    );
    assert_eq!(body("A & !A"), "State: 0\n--END--\n");
    let nested = hoa("x > 1 * x > 2");
    assert!(
        nested.contains("AP: 2 \"x > 1\" \"x > 2\"\nAlias: @a0 (!0 & !1) | (0 & !1) | (0 & 1)\n")
    );
    assert!(nested.ends_with("State: 2 {0}\n[@a0] 2\n--END--\n"));
}
