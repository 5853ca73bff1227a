//! The planners against the plain search, on maps too large to enumerate.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::sync::Arc;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::plan::{Searched, best, search};
use super::product::{Graph, Product};
use super::search::Goal;
use super::zones::Planner;
use super::{Found, Optimality, Travel};
use crate::automata::{Deadlines, Term};
use crate::budget::Decided;
use crate::formula::{Formula, NO_WINDOW};
use crate::model::Move;
use crate::{Budget, Mission, Model, Spec, System};

const SITES: [&str; 5] = ["A", "B", "C", "D", "E"];

/// A floor whose edges may be one-way, long or costly, and whose states may not all let a run wait.
fn floor(rng: &mut Rng) -> String {
    let (width, height) = (rng.usize(3..8), rng.usize(3..7));
    let mut labels = vec![Vec::new(); width * height];
    for site in SITES {
        let (corner, spread) = (rng.usize(..labels.len()), rng.u8(..8));
        let cells = match spread {
            0 => vec![corner, corner + 1, corner + width, corner + width + 1, corner + 2],
            1 => (0..4).map(|_| rng.usize(..labels.len())).collect(),
            _ => vec![corner],
        };
        cells.into_iter().for_each(|cell| labels[cell % (width * height)].push(site));
    }
    let (hazards, one_way, long, costly) = (rng.u8(..4), rng.u8(..3), rng.u8(..3), rng.bool());
    let (restless, stay_costs) = ([0, 0, 0, 3, 10][rng.usize(..5)], rng.u8(..8) == 0);
    let (mut states, mut edges) = (String::new(), String::new());
    for (cell, mut labels) in labels.into_iter().enumerate() {
        let is_start = cell == 0;
        labels.extend(["Fire", "Wet"].into_iter().filter(|_| !is_start && rng.u8(..16) < hazards));
        labels.extend((is_start || rng.u8(..8) > 0).then_some("Lit"));
        writeln!(states, "s{cell} {{'prop': {labels:?}}}").unwrap();
        if rng.u8(..10) >= restless {
            writeln!(edges, "s{cell} s{cell} {{'cost': {}}}", u8::from(stay_costs) * rng.u8(..3))
                .unwrap();
        }
        let (x, y) = (cell % width, cell / width);
        for (x, y) in [(x + 1, y), (x, y + 1), (x.wrapping_sub(1), y), (x, y.wrapping_sub(1))] {
            if x < width && y < height && rng.u8(..10) >= one_way {
                let duration = if rng.u8(..10) < long { rng.u8(2..5) } else { 1 };
                let cost = if costly { rng.u8(..6) } else { duration };
                writeln!(
                    edges,
                    "s{cell} s{} {{'duration': {duration}, 'cost': {cost}}}",
                    y * width + x
                )
                .unwrap();
            }
        }
    }
    let initial = if rng.u8(..6) == 0 { "['s0', 's5']" } else { "['s0']" };
    format!("name floor\ninit {initial}\n;\n{states};\n{edges}")
}

fn hold(rng: &mut Rng) -> String {
    format!("H^{} {}", [0, 0, 1, 2, 3, 5][rng.usize(..6)], SITES[rng.usize(..5)])
}

fn interval(rng: &mut Rng) -> String {
    let opens = if rng.u8(..4) == 0 { rng.u8(..20) } else { 0 };
    format!("[{opens}, {}]", opens + 5 + rng.u8(..20))
}

/// Out of 24, `oddity` says how often a part is more than an itinerary can take.
fn tasks(rng: &mut Rng, count: usize, oddity: u8) -> String {
    let text = match count {
        1 if rng.u8(..20) == 0 => hold(rng),
        1 => {
            let body = match rng.u8(..20) {
                0 | 1 => format!("{} | {}", hold(rng), hold(rng)),
                2 => format!("{} while !Wet", hold(rng)),
                _ => hold(rng),
            };
            format!("[{body}]^{}", interval(rng))
        }
        _ => {
            let (left, operator) =
                (rng.usize(1..count), ["*", "*", "&", "&", "&", "|"][rng.usize(..6)]);
            format!(
                "({} {operator} {})",
                tasks(rng, left, oddity),
                tasks(rng, count - left, oddity)
            )
        }
    };
    let (place, steps) = (["Fire", "Wet", "A", "B"][rng.usize(..4)], rng.u8(..25));
    match (rng.u8(..24), rng.u8(..10)) {
        (22, _) => format!("({text} while !Fire)"),
        (23, 0..5) => format!("({text} while !Wet)"),
        (23, _) => format!("({text} while Lit)"),
        (roll, _) if roll >= oddity => text,
        (_, 0) => format!("({text} within {})", steps + 10),
        (_, 1 | 2) => format!("({text} while !{place} during [{steps}, {}])", steps + rng.u8(..15)),
        (_, 3) => format!("({text} & H^{steps} !{place})"),
        (_, 4) => format!("({text} & ![{place}]^{})", interval(rng)),
        (_, 5) => format!("([{}]^{} => {text})", hold(rng), interval(rng)),
        (_, 6) => format!("[{} * {text}]^[0, {}]", hold(rng), steps + 20),
        (_, 7) => format!("[{text}]^[0, {}]", steps + 20),
        (_, 8) => format!("({text} * H^{} !{place})", steps / 3),
        _ => format!("({text} * [H^{} !{place}]^{})", steps / 5, interval(rng)),
    }
}

fn cases(oddity: u8, count: u64, mut check: impl FnMut(&Spec, &System, &str)) -> u64 {
    let rounds: u64 = std::env::var("TWTL_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    for seed in 0..count * rounds {
        let rng = &mut Rng::with_seed(seed);
        let (map, count) = (floor(rng), rng.usize(1..5));
        let text = tasks(rng, count, oddity);
        let case = format!("seed {seed}: {text} on\n{map}");
        let system = System::new(Arc::new(Model::parse(&map)), None, rng.u8(..8) == 0).unwrap();
        let mission = Mission::parse_formula(&text);
        check(&mission.spec(mission.specs().next().unwrap()).expect(&case), &system, &case);
    }
    rounds
}

/// The least travel of the runs that finish on step `end`, and not late, by trying every move on
/// every step.
fn least_travel(
    (product, graph): (&mut Product, &Graph),
    deadlines: Deadlines,
    end: u64,
) -> Decided<Option<Travel>> {
    let (mut by_length, mut least) = (BTreeMap::new(), None::<Travel>);
    by_length.insert(0, FxHashMap::from_iter([((None, product.start(deadlines)?), 0)]));
    while let Some((length, runs)) = by_length.pop_first().filter(|(length, _)| *length <= end) {
        for ((state, term), travel) in runs {
            let edges: Vec<Move> =
                state.map_or_else(|| graph.entries().collect(), |it| graph.moves(it).collect());
            for edge in edges {
                let (steps, term) = product.follow(graph, term, edge)?;
                let travel = travel + Travel::from(edge.cost);
                if term == Term::DONE && length + steps == end + 1 {
                    least = Some(least.map_or(travel, |least| least.min(travel)));
                } else if !term.has_ended() && !product.terms.is_surely_late(term) {
                    let runs = by_length.entry(length + steps).or_default();
                    let known = runs.entry((Some(edge.to), term)).or_insert(travel);
                    *known = travel.min(*known);
                }
            }
        }
    }
    Ok(least)
}

/// Checks `found` against the definition of the best plan.
fn confirm(formula: &Formula, system: &System, found: Option<&Found>, case: &str) -> Decided<()> {
    let (mut product, graph) = Product::new(formula, system, Budget::new(60_000).meter());
    let mut end = |deadlines| -> Decided<_> {
        Ok(product.earliest(&graph, deadlines, Goal::Finish)?.map(|path| path.last_step))
    };
    let Some(Found { path, finish, travel, travel_optimality, .. }) = found else {
        assert_eq!([end(Deadlines::WRITTEN)?, end(Deadlines::Removed)?], [None; 2], "{case}");
        return Ok(());
    };
    assert!(path.stops[0].0 == 0 && graph.initial.contains(&path.stops[0].1), "{case}");
    for pair in path.stops.windows(2) {
        assert!(graph.cheapest(pair[0].1, pair[1].1, pair[1].0 - pair[0].0).is_some(), "{case}");
    }
    let relaxation = finish.relaxation;
    assert_eq!(end(Deadlines::at_most(relaxation))?, Some(finish.end), "{case}");
    if relaxation > 0 {
        assert!(end(Deadlines::Removed)?.is_some(), "{case}");
    }
    if relaxation != NO_WINDOW {
        for limit in (relaxation - 1).min(0)..relaxation {
            assert_eq!(end(Deadlines::at_most(limit))?, None, "{case}");
        }
    }
    let least = least_travel((&mut product, &graph), Deadlines::at_most(relaxation), finish.end)?;
    assert_eq!((Some(*travel), *travel_optimality), (least, Optimality::Proven), "{case}");
    Ok(())
}

/// How many plans, and how many proofs that there is none, the plain search confirms in a round.
fn confirmed(oddity: u8, count: u64, solve: fn(&Formula, &System) -> Searched) -> [u64; 2] {
    let mut counts = [0; 2];
    let rounds = cases(oddity, count, |spec, system, case| {
        let found = match solve(spec.formula(), system) {
            Searched::Optimum(found) => Some(found),
            Searched::NoPlan => None,
            Searched::GaveUp(_) => return,
        };
        let is_confirmed = confirm(spec.formula(), system, found.as_ref(), case).is_ok();
        counts[usize::from(found.is_none())] += u64::from(is_confirmed);
    });
    counts.map(|count| count / rounds)
}

#[test]
fn itineraries_are_what_the_plain_search_finds() {
    let counts =
        confirmed(0, 200, |formula, system| best(formula, system, &Budget::new(200_000)).unwrap());
    assert!(counts[0] > 100 && counts[1] > 15, "plans, refusals: {counts:?}");
}

#[test]
fn the_search_over_zones_finds_what_the_plain_one_does() {
    let counts = confirmed(8, 300, |formula, system| {
        let (product, graph) = Product::new(formula, system, Budget::new(200_000).meter());
        search(&mut Planner::new(product, &graph).unwrap(), None).unwrap()
    });
    assert!(counts[0] > 130 && counts[1] > 25, "plans, refusals: {counts:?}");
}

/// Waiting for `C` to open seems less late than the detour, until the two windows have to share the
/// wait. Then both ways are one step late, and the detour ends sooner.
#[test]
fn a_detour_that_is_as_late_as_waiting_wins_if_it_ends_sooner() {
    let map = "name door\ninit ['s']\n;\n\
               s {'prop': []}\na {'prop': ['A']}\nc {'prop': ['C']}\nb {'prop': ['B']}\n;\n\
               s a {'duration': 1}\na c {'duration': 1}\nc b {'duration': 1}\na b {'duration': 12}\n\
               s s {'duration': 1}\na a {'duration': 1}\n";
    let system = System::new(Arc::new(Model::parse(map)), None, false).unwrap();
    let mission = Mission::parse_formula("[A]^[0, 10] * [B]^[0, 10] while !C during [0, 20]");
    let spec = mission.spec(mission.specs().next().unwrap()).unwrap();
    let Ok(Searched::Optimum(found)) = best(spec.formula(), &system, &Budget::default()) else {
        panic!("there is a plan");
    };
    assert_eq!((found.finish.relaxation, found.finish.end), (1, 13));
}

#[test]
fn a_search_that_gives_up_has_the_optimum_between_its_bound_and_its_run() {
    let mut runs = 0;
    let rounds = cases(8, 150, |spec, system, case| {
        let solve = |states| best(spec.formula(), system, &Budget::new(states));
        if let Ok(Searched::GaveUp(unproven)) = solve(600)
            && let Ok(Searched::Optimum(Found { finish, .. })) = solve(200_000)
        {
            assert!(unproven.least_relaxation <= finish.relaxation, "{case}");
            let Some(best) = unproven.best else { return };
            let word = best.path.word(system.model(), spec.formula());
            let judged = spec.evaluate(&word, &Budget::default()).unwrap();
            assert_eq!(judged.end, Some(best.path.last_step), "{case}");
            assert!((best.finish.relaxation, best.finish.end) >= (finish.relaxation, finish.end));
            runs += 1;
        }
    });
    assert!(runs / rounds > 10, "{runs} runs");
}
