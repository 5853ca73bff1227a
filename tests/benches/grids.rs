//! Reading and planning on large maps, in whole runs of the binary.

use std::fmt::Write;
use std::fs;

use fastrand::Rng;

use crate::commands::run;
use crate::timing::{median, row};

/// The rows of an n×n map with a fifth of it walls and a fiftieth hazards. It is clear around the
/// start `S` and the sites `A`, `B` and `C`, which are in its corners.
fn rows(n: usize) -> Vec<String> {
    let (mut rng, last) = (Rng::with_seed(1), n - 1);
    let sites = [(0, 0, 'S'), (last, 0, 'A'), (0, last, 'B'), (last, last, 'C')];
    let mut symbol = |x: usize, y: usize| match sites
        .iter()
        .find(|site| site.0.abs_diff(x) < 4 && site.1.abs_diff(y) < 4)
    {
        Some(&(column, row, site)) if (column, row) == (x, y) => site,
        Some(_) => '.',
        None => match rng.u8(..50) {
            ..10 => '#',
            10 => 'X',
            _ => '.',
        },
    };
    (0..n).map(|y| (0..n).map(|x| symbol(x, y)).collect()).collect()
}

pub(crate) fn drawn(n: usize, is_diagonal: bool) -> String {
    format!("!Grid\ndiagonal: {is_diagonal}\ninit: S\nmap: |\n  {}\n", rows(n).join("\n  "))
}

fn moving_ai(n: usize) -> String {
    let rows = rows(n).join("\n").replace('#', "@").replace(['A', 'B', 'C', 'X'], ".");
    format!("type octile\nheight {n}\nwidth {n}\nmap\n{rows}\n")
}

/// An n×n floor in the text form, with a label on every eighth cell and no other attributes.
fn floor(n: usize) -> String {
    let (mut states, mut edges) = (String::new(), String::new());
    for (x, y) in (0..n * n).map(|cell| (cell / n, cell % n)) {
        let labels = if (x + 3 * y) % 8 == 0 { " {'prop': 'Hazard'}" } else { "" };
        writeln!(states, "c{x}_{y}{labels}").unwrap();
        let near = [(x, y), (x + 1, y), (x, y + 1), (x.wrapping_sub(1), y), (x, y.wrapping_sub(1))];
        for (to_x, to_y) in near.into_iter().filter(|&(x, y)| x < n && y < n) {
            writeln!(edges, "c{x}_{y} c{to_x}_{to_y}").unwrap();
        }
    }
    format!("name floor\ninit c0_0\n;\n{states};\n{edges}")
}

/// The image of a hall of 1000×1700 pixels, with rows of racks whose insides are unknown.
fn hall() -> Vec<u8> {
    let grey = |x: usize, y: usize| match (x % 300, y % 120) {
        _ if !(5..995).contains(&x) || !(5..1695).contains(&y) => 0,
        _ if !(150..1550).contains(&y) => 254,
        (102..298, 42..78) => 205,
        (100.., 40..80) => 0,
        _ => 254,
    };
    let pixels = (0..1700).flat_map(|y| (0..1000).map(move |x| grey(x, y)));
    b"P5\n1000 1700\n255\n".iter().copied().chain(pixels).collect()
}

pub(crate) fn large_maps() {
    let scratch = tempfile::tempdir().unwrap();
    let measure = |workload: &str, model: &str, arguments: &[&str], expected: i32, target: &str| {
        fs::write(scratch.path().join("map.ts"), model).unwrap();
        let mut peak = 0;
        let time = median(|| {
            let (status, memory) =
                run(scratch.path(), &[arguments, &["--model", "map.ts"]].concat());
            assert_eq!(status, expected, "{workload}");
            peak = peak.max(memory);
        });
        row(workload, time, format!("{peak} MB{target}"));
    };
    for n in [100, 300] {
        measure(&format!("reading floor {n} as text"), &floor(n), &["info"], 0, "");
    }
    for (n, target) in [(512, "; target 0.5 s, 200 MB"), (1024, "; target 2 s, 600 MB")] {
        measure(&format!("reading Moving AI map {n}"), &moving_ai(n), &["info"], 0, "");
        let tasks = ["A", "B", "C"].map(|site| format!("[H^2 {site}]^[0, {}]", 3 * n));
        let formula = format!("{} while !X", tasks.join(" * "));
        for (is_diagonal, kind) in [(false, "straight"), (true, "diagonal")] {
            let grid = drawn(n, is_diagonal);
            measure(&format!("reading {kind} grid {n}"), &grid, &["info"], 0, "");
            let workload = format!("3 tasks under a while, {kind} grid {n}");
            measure(&workload, &grid, &["synth", "-e", &formula], 0, target);
            let workload = format!("the same with its picture, {kind} grid {n}");
            measure(&workload, &grid, &["synth", "-e", &formula, "--format", "svg"], 0, "");
        }
    }
    measure("refusing grid 4000", &drawn(4000, true), &["info"], 2, "");

    fs::write(scratch.path().join("hall.pgm"), hall()).unwrap();
    let metadata = "image: hall.pgm\nresolution: 0.03\norigin: [-15, -25, 0]\nnegate: 0\n\
                    occupied_thresh: 0.65\nfree_thresh: 0.25\n";
    fs::write(scratch.path().join("hall.yaml"), metadata).unwrap();
    let mission = "label A = (13 m, -23 m)\nlabel B = (-13 m, 23 m) to (-12 m, 24 m)\nlabel C = (13 m, 24 m)\n\
                   spec job = [H^4 A]^[0, 400] * [H^4 B]^[0, 400] * [H^4 C]^[0, 400]\n";
    fs::write(scratch.path().join("job.twtl"), mission).unwrap();
    let model = "!Grid\noccupancy: hall.yaml\ncell: 0.3\nradius: 0.25\ninit: (-13 m, -23 m)\n";
    let workload = "3 tasks on a 1000×1700 ROS map, with a radius and 0.3 m cells";
    measure(workload, model, &["synth", "job.twtl"], 0, "; target 0.2 s");
}
