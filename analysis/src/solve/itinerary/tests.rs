//! The search over legs against the plain one, on maps too large to enumerate.

use std::fmt::Write;
use std::sync::Arc;

use fastrand::Rng;

use super::{Best, Proven};
use crate::solve::product::Product;
use crate::solve::{synthesis, travel};
use crate::{Budget, Mission, Model, System};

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

fn errands(rng: &mut Rng, tasks: usize) -> String {
    let hold =
        |rng: &mut Rng| format!("H^{} {}", [0, 0, 1, 2, 3][rng.usize(..5)], SITES[rng.usize(..5)]);
    let text = match tasks {
        1 if rng.u8(..20) == 0 => hold(rng),
        1 => {
            let body = match rng.u8(..20) {
                0 | 1 => format!("{} | {}", hold(rng), hold(rng)),
                2 => format!("{} while !Wet", hold(rng)),
                _ => hold(rng),
            };
            let opens = if rng.u8(..4) == 0 { rng.u8(..20) } else { 0 };
            format!("[{body}]^[{opens}, {}]", opens + 3 + rng.u8(..20))
        }
        _ => {
            let (left, operator) =
                (rng.usize(1..tasks), ["*", "*", "&", "&", "&", "|"][rng.usize(..6)]);
            format!("({} {operator} {})", errands(rng, left), errands(rng, tasks - left))
        }
    };
    match rng.u8(..24) {
        0 | 1 => format!("({text} while !Fire)"),
        2 => format!("({text} while Lit)"),
        _ => text,
    }
}

fn mission(rng: &mut Rng) -> String {
    let tasks = rng.usize(1..5);
    let text = errands(rng, tasks);
    match rng.u8(..8) {
        0 => format!("{text} & H^{} !Fire", rng.u8(..30)),
        1 => format!("{text} & H^{} !Fire & H^{} Lit while !Wet", rng.u8(..20), rng.u8(..8)),
        _ => text,
    }
}

#[test]
fn what_it_proves_is_what_the_plain_search_finds() {
    let rounds: u64 = std::env::var("TWTL_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    let (mut plans, mut least_travels, mut refusals) = (0, 0, 0);
    for seed in 0..600 * rounds {
        let rng = &mut Rng::with_seed(seed);
        let (map, text, budget) = (floor(rng), mission(rng), Budget::new(100_000));
        let case = format!("seed {seed}: {text} on\n{map}");
        let system = System::new(Arc::new(Model::parse(&map)), None, rng.u8(..8) == 0).unwrap();
        let mission = Mission::parse_formula(&text);
        let spec = mission.spec(mission.specs().next().unwrap()).expect(&case);
        let (mut product, graph) = Product::new(spec.formula(), &system, budget.meter());
        let fast = match super::best(&product, &graph, &budget.meter()).expect(&case) {
            Proven::Plan(best) => Some(best),
            Proven::NoPlan => None,
            Proven::Nothing => continue,
        };
        product.terms.meter.refill();
        let Ok(plain) = synthesis::best(&mut product, &graph) else { continue };
        let result = |finish: &crate::words::Finish| (finish.relaxation, finish.end);
        assert_eq!(
            fast.as_ref().map(|best| result(&best.finish)),
            plain.as_ref().map(|(_, finish)| result(finish)),
            "{case}"
        );
        let (Some(fast), Some((path, finish))) = (fast, plain) else {
            refusals += 1;
            continue;
        };
        plans += 1;
        let plain = travel::lessen(
            Best { path, finish, least_travel: None },
            spec.formula(),
            &system,
            &budget,
        )
        .unwrap();
        if [fast.least_travel, plain.least_travel] == [Some(true); 2] {
            least_travels += 1;
            assert_eq!(fast.path.travel(&graph), plain.path.travel(&graph), "{case}");
        }
    }
    let counts = [plans, least_travels, refusals].map(|count| count / rounds);
    assert!(
        counts[0] > 250 && counts[1] > 220 && counts[2] > 50,
        "plans, least travels, refusals: {counts:?}"
    );
}
