//! Everyday missions on large floors, planned by the binary with reading included.

use std::fmt::Write;
use std::fs;

use fastrand::Rng;

use crate::commands::run;
use crate::timing::{median, row};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Sequence,
    AnyOrder,
    Appointments,
    Deliveries,
}

/// The kind, its tasks, the floor's side, how it avoids hazards, and the target in seconds.
const MISSIONS: [(Kind, usize, usize, &str, f64); 11] = [
    (Kind::Sequence, 6, 30, "hold", 0.02),
    (Kind::Sequence, 6, 100, "hold", 0.1),
    (Kind::Sequence, 6, 100, "while", 0.1),
    (Kind::Sequence, 6, 300, "while", 1.0),
    (Kind::AnyOrder, 8, 100, "", 0.1),
    (Kind::AnyOrder, 12, 100, "while", 0.2),
    (Kind::AnyOrder, 16, 100, "", 1.0),
    (Kind::Appointments, 8, 100, "", 0.1),
    (Kind::Appointments, 16, 100, "while", 0.5),
    (Kind::Deliveries, 8, 100, "", 0.1),
    (Kind::Deliveries, 10, 100, "while", 0.5),
];

/// A square floor in the text form, with four moves and waiting, 24 sites, and hazards on an eighth.
fn floor(side: usize) -> String {
    let cells = || (0..side).flat_map(|x| (0..side).map(move |y| (x, y)));
    let mut labelled: Vec<_> = cells().filter(|(x, y)| x + y > 2).collect();
    Rng::with_seed(1).shuffle(&mut labelled);
    let mut text = "name floor\ninit c0_0\n;\n".to_owned();
    for (index, (x, y)) in labelled.into_iter().take(24 + side * side / 8).enumerate() {
        let label = if index < 24 { format!("p{index}") } else { "Hazard".to_owned() };
        writeln!(text, "c{x}_{y} {{'prop': '{label}'}}").unwrap();
    }
    text += ";\n";
    for (x, y) in cells() {
        let near = [(x, y), (x + 1, y), (x.wrapping_sub(1), y), (x, y + 1), (x, y.wrapping_sub(1))];
        for (to_x, to_y) in near.into_iter().filter(|&(x, y)| x < side && y < side) {
            writeln!(text, "c{x}_{y} c{to_x}_{to_y}").unwrap();
        }
    }
    text
}

fn mission(kind: Kind, count: usize, side: usize, avoid: &str) -> String {
    let window = |index: usize| match kind {
        Kind::Sequence => (0, 2 * side),
        Kind::AnyOrder => (0, side * count / 3 + 3 * index),
        Kind::Appointments => {
            (index * 7 % count * side / 3, index * 7 % count * side / 3 + 2 * side)
        }
        Kind::Deliveries => (0, if index % 2 == 1 { side } else { side * count / 2 }),
    };
    let task = |index| format!("[H^2 p{index}]^[{}, {}]", window(index).0, window(index).1);
    let tasks: Vec<_> = match kind {
        Kind::Deliveries => {
            (0..count / 2).map(|it| format!("({} * {})", task(2 * it), task(2 * it + 1))).collect()
        }
        _ => (0..count).map(task).collect(),
    };
    let text = tasks.join(if kind == Kind::Sequence { " * " } else { " & " });
    match avoid {
        "while" => format!("{text} while !Hazard"),
        "hold" => {
            format!("({text}) & H^{} !Hazard", (0..count).map(|it| window(it).1 + 1).sum::<usize>())
        }
        _ => text,
    }
}

pub(crate) fn everyday_missions() {
    let scratch = tempfile::tempdir().unwrap();
    for (kind, count, side, avoid, target) in MISSIONS {
        fs::write(scratch.path().join("floor.ts"), floor(side)).unwrap();
        let formula = mission(kind, count, side, avoid);
        let mut peak = 0;
        let time = median(|| {
            let arguments = ["synth", "-e", &formula, "--model", "floor.ts", "--format", "json"];
            let (status, memory) = run(scratch.path(), &arguments);
            assert!(status <= 1, "no answer for {formula}");
            peak = peak.max(memory);
        });
        row(
            &format!("{kind:?}, {count} tasks, floor {side} {avoid}"),
            time,
            format!("{peak} MB; target {target} s"),
        );
    }
}
