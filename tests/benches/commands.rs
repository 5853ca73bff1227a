//! Whole runs of the binary, start-up and reading included.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use crate::inputs::{grid, long_word, mission, tasks, yaml_grid};
use crate::timing::{median, once, row};

/// Runs to the end, and returns the exit status and, on Linux, the peak memory in MB.
pub(crate) fn run(folder: &Path, arguments: &[&str]) -> (i32, u64) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_twtl-lsp"));
    let mut child = command
        .args(arguments)
        .current_dir(folder)
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let mut peak = 0;
    while child.try_wait().unwrap().is_none() {
        let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let kilobytes = status
            .split_once("VmHWM:")
            .and_then(|(_, rest)| rest.split_whitespace().next()?.parse::<u64>().ok());
        peak = peak.max(kilobytes.unwrap_or(0) / 1024);
        std::thread::sleep(Duration::from_millis(1));
    }
    (child.wait().unwrap().code().unwrap(), peak)
}

pub(crate) fn large_inputs() {
    let scratch = tempfile::tempdir().unwrap();
    let save = |name: &str, text: String| fs::write(scratch.path().join(name), text).unwrap();
    let measure = |workload: &str, arguments: &[&str], expected: i32, target: &str| {
        let mut peak = 0;
        let time = median(|| {
            let (status, memory) = run(scratch.path(), arguments);
            assert_eq!(status, expected, "{workload}");
            peak = peak.max(memory);
        });
        row(workload, time, format!("{peak} MB{target}"));
    };
    save("large.ts", grid(300));
    let (formula, target) = (mission(305), "; target 1 s, 300 MB");
    measure("reading grid 300", &["info", "--model", "large.ts"], 0, "");
    measure("synthesis, grid 300", &["synth", "-e", &formula, "--model", "large.ts"], 0, target);
    measure(
        "verification, grid 300",
        &["verify", "-e", &formula, "--model", "large.ts"],
        1,
        target,
    );
    save("large.yaml", yaml_grid(300));
    measure("reading grid 300 as YAML", &["info", "--model", "large.yaml"], 0, "");

    save("trace.txt", long_word(100_000));
    measure(
        "eval of a 100,000-step file",
        &["eval", "-e", &mission(6), "--trace", "trace.txt", "--format", "json"],
        1,
        "",
    );

    fs::create_dir(scratch.path().join("missions")).unwrap();
    for (name, side) in [("grid 10", 10), ("grid 30", 30)] {
        save("map.ts", grid(side));
        for index in 0..1000 {
            save(
                &format!("missions/{index}.twtl"),
                format!("model \"../map.ts\"\nspec job = {}\n", mission(35 + index)),
            );
        }
        measure(
            &format!("check, 1,000 different missions on one {name}"),
            &["check", "missions"],
            0,
            "; target 0.5 s",
        );
    }
}

pub(crate) fn past_the_limits() {
    let scratch = tempfile::tempdir().unwrap();
    let doubling: String =
        (1..=60).map(|level| format!("let a{level} = a{0} * a{0}\n", level - 1)).collect();
    let cases = [
        ("check", "200,000 open parentheses", "(".repeat(200_000)),
        ("check", "60 doubling definitions", format!("let a0 = A\n{doubling}spec s = a60")),
        (
            "check",
            "a conflict that takes 100,000,000 steps",
            "[H^2 A]^[0, 100000000] & H^100000000 !A".into(),
        ),
        ("info", "30 windows in conjunction", tasks(30, 20, "&")),
        ("info", "H^1000000000 A", "H^1000000000 A".into()),
        (
            "synth",
            "30 windows in conjunction",
            format!("model \"sites.ts\" with waiting\n{}", tasks(30, 200, "&")),
        ),
    ];
    let sites: String = (0..30).map(|index| format!("p{index} {{'prop': 'p{index}'}}\n")).collect();
    let roads: String =
        (0..900).map(|pair| format!("p{} p{} {{}}\n", pair / 30, pair % 30)).collect();
    fs::write(
        scratch.path().join("sites.ts"),
        format!("name sites\ninit ['p0']\n;\n{sites};\n{roads}"),
    )
    .unwrap();
    for (command, name, text) in cases {
        fs::write(scratch.path().join("case.twtl"), text).unwrap();
        let mut result = (0, 0);
        let time = once(|| result = run(scratch.path(), &[command, "case.twtl"]));
        row(
            &format!("{command}, {name}"),
            time,
            format!("{} MB, exit status {}", result.1, result.0),
        );
    }
}
