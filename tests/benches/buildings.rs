//! Mixed missions on floors of rooms, planned by the binary with reading included.

use std::fs;

use fastrand::Rng;

use crate::commands::run;
use crate::timing::{median, row};

/// Rooms of 9×9 with a door in each wall. S is the start, a to l are single cells, capitals whole
/// rooms, X is a hazard, and K marks the doors of the middle wall.
fn building(side: usize) -> String {
    let cell = |x: usize, y: usize| match (x % 10, y % 10) {
        (9, 0..3 | 5..) | (0..5 | 7.., 9) => '#',
        _ if x == side / 20 * 10 - 1 => 'K',
        _ => '.',
    };
    let mut cells: Vec<Vec<_>> =
        (0..side).map(|y| (0..side).map(|x| cell(x, y)).collect()).collect();
    let corners = || (0..side).step_by(10);
    let mut rooms: Vec<_> =
        corners().flat_map(|x| corners().map(move |y| (x, y))).skip(1).collect();
    Rng::with_seed(1).shuffle(&mut rooms);
    let hazards = std::iter::repeat_n(('X', 2..7), rooms.len() / 10);
    let sites = ('a'..='l').map(|it| (it, 4..5)).chain("ABCDEFGI".chars().map(|it| (it, 0..9)));
    for ((x, y), (symbol, span)) in rooms.into_iter().zip(sites.chain(hazards)) {
        for offset in span.clone() {
            cells[y + offset][x + span.start..x + span.end].fill(symbol);
        }
    }
    cells[0][0] = 'S';
    let rows: Vec<String> = cells.into_iter().map(String::from_iter).collect();
    format!("!Grid\ninit: S\nmap: |\n  {}\n", rows.join("\n  "))
}

/// Each with its name and its target in seconds. Times grow with the floor, by `scale`.
fn missions(scale: usize) -> Vec<(&'static str, String, [f64; 2])> {
    let task = |site: char, deadline: usize| format!("[H^2 {site}]^[0, {deadline}]");
    let joined = |parts: Vec<String>, operator| parts.join(operator);
    let any_order = |sites: &str, deadline| {
        let tasks = sites.chars().zip(0..).map(|(site, at)| task(site, deadline * scale + 3 * at));
        joined(tasks.collect(), " & ")
    };
    let sequence =
        |sites: &str| joined(sites.chars().map(|it| task(it, 200 * scale)).collect(), " * ");
    let closed =
        |place, from, to| format!("while !{place} during [{}, {}]", from * scale, to * scale);
    let (doors, short, long) = (closed('K', 25, 125), 200 * scale, 400 * scale);
    let timetables = format!("{doors} {} {}", closed('b', 100, 200), closed('A', 0, 200));
    let held = "abc".chars().map(|site| format!("({} & H^{short} !X)", task(site, short)));
    let deliveries = [('a', 'd'), ('b', 'e'), ('c', 'f'), ('g', 'h')]
        .map(|(from, to)| format!("[H^2 {from} * {}]^[0, {}]", task(to, 100 * scale), 600 * scale));
    let (sites, implied) = (any_order("abcdefgh", 400), task('b', long));
    vec![
        ("sequence within", format!("{} within {short} while !X", sequence("abcd")), [0.05, 1.0]),
        ("sequence, doors closed", format!("{} {doors} while !X", sequence("abcd")), [0.1, 1.0]),
        ("sequence, three timetables", format!("{} {timetables}", sequence("abcd")), [0.2, 3.0]),
        ("6 rooms in sequence", format!("{} while !X", sequence("ABCDEF")), [0.1, 1.0]),
        (
            "8 sites within",
            format!("{} within {long} while !X", any_order("abcdefgh", 600)),
            [0.1, 1.0],
        ),
        ("8 sites, doors closed", format!("{sites} {doors} while !X"), [0.3, 3.0]),
        ("8 rooms", format!("{} while !X", any_order("ABCDEFGI", 600)), [0.3, 3.0]),
        (
            "5 sites, a negated window",
            format!("{} & ![K]^[{}, {}]", any_order("abcde", 400), 25 * scale, 125 * scale),
            [0.3, 3.0],
        ),
        ("a hold beside each task", joined(held.collect(), " * "), [0.3, 3.0]),
        ("a window around 8 sites", format!("[{sites}]^[0, {long}] while !X"), [0.3, 3.0]),
        ("4 nested deliveries", deliveries.join(" & "), [0.3, 3.0]),
        (
            "an implication",
            format!("({} => {implied}) & {}", task('A', short), sequence("acd")),
            [0.3, 3.0],
        ),
        ("a patrol of 200 stops", sequence(&"abcd".repeat(50)), [0.1, 1.0]),
    ]
}

pub(crate) fn mixed_missions() {
    let scratch = tempfile::tempdir().unwrap();
    for (index, side) in [100, 300].into_iter().enumerate() {
        fs::write(scratch.path().join("floor.ts"), building(side)).unwrap();
        for (name, formula, targets) in missions(side / 100) {
            let mut peak = 0;
            let time = median(|| {
                let arguments =
                    ["synth", "-e", &formula, "--model", "floor.ts", "--format", "json"];
                let (status, memory) = run(scratch.path(), &arguments);
                assert!(status <= 1, "no answer for {formula}");
                peak = peak.max(memory);
            });
            let remark = format!("{peak} MB; target {} s", targets[index]);
            row(&format!("{name}, building {side}"), time, remark);
        }
    }
}
