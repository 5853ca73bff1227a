//! Tasks in sequence on slippery floors of rooms. `storm_race.py` has the same ones.

use std::fs;

use crate::commands::run;
use crate::timing::{median, row};

/// The column and row of a room.
type Room = (usize, usize);

/// The floor's side, the deadline of each task, their rooms, and the target.
const MISSIONS: [(usize, usize, &[Room], &str); 3] = [
    (30, 44, &[(2, 0), (0, 1), (2, 2)], "0.02 s"),
    (100, 132, &[(5, 5), (1, 9), (8, 7), (9, 0)], "0.3 s and 100 MB"),
    (200, 171, &[(6, 6), (13, 12), (19, 18)], "2 s and 200 MB"),
];

/// Rooms of 9×9 with a door in each wall. One in ten has a hazard in its middle.
fn floor(side: usize, sites: &[Room]) -> String {
    let symbol = |x: usize, y: usize| {
        let site = sites.iter().position(|&room| room == (x / 10, y / 10));
        match (x % 10, y % 10, site) {
            (9, ..=2 | 5.., _) | (..=4 | 7.., 9, _) => '#',
            (4, 4, Some(site)) => char::from(b'a' + site as u8),
            (2..=6, 2..=6, None) if (x / 10 + 4 * (y / 10)) % 10 == 5 => 'X',
            _ => '.',
        }
    };
    let line = |y| format!("  {}\n", (0..side).map(|x| symbol(x, y)).collect::<String>());
    format!("!Grid\nslip: 0.2\ninit: [[0, 0]]\nmap: |\n{}", (0..side).map(line).collect::<String>())
}

pub(crate) fn slippery_floors() {
    let scratch = tempfile::tempdir().unwrap();
    for (side, deadline, sites, target) in MISSIONS {
        fs::write(scratch.path().join("floor.ts"), floor(side, sites)).unwrap();
        let task = |site| format!("[H^2 {site}]^[0, {deadline}]");
        let tasks: Vec<_> = ('a'..).take(sites.len()).map(task).collect();
        let formula = tasks.join(" * ") + " while !X";
        for (what, options, target) in [
            ("the figure", &["--format", "json"][..], target),
            ("the deadlines for 99%", &["--format", "json", "--require", "99%"], "none"),
            ("with route and curve", &["--format", "svg"], "none"),
        ] {
            let arguments =
                [&["probability", "-e", &formula, "--model", "floor.ts"], options].concat();
            let mut peak = 0;
            let time = median(|| {
                let (status, memory) = run(scratch.path(), &arguments);
                assert!(status <= 1, "no answer for {formula}");
                peak = peak.max(memory);
            });
            let workload = format!("{} tasks, floor {side}, {what}", sites.len());
            row(&workload, time, format!("{peak} MB; target {target}"));
        }
    }
}
