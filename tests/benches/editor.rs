//! The language server, timed from the client's side.

use std::fs;

use serde_json::{Value, json};

use crate::client::Client;
use crate::inputs::{grid, mission, tasks};
use crate::timing::{once, percentile, row};

const ROUNDS: u64 = 200;

pub(crate) fn latency() {
    let scratch = tempfile::tempdir().unwrap();
    fs::write(scratch.path().join("map.ts"), grid(30)).unwrap();
    let uri = format!("file://{}/mission.twtl", scratch.path().display());
    let specs: String =
        (0..200).map(|index| format!("spec job{index} = {}\n", mission(35 + index))).collect();
    let mut client = Client::spawn();
    client.initialize(json!({ "capabilities": {} }));
    client.open(&uri, "twtl", &format!("model \"map.ts\"\nspec edited = [H^2 A]^[0, 30]\n{specs}"));
    let is_solved = |message: &Value, late: u64| {
        message["params"]["diagnostics"].to_string().contains(&format!("`edited` is {late} step"))
    };
    client.wait_for(|message| is_solved(message, 1));

    let (mut first, mut solved) = (Vec::new(), Vec::new());
    for version in 1..=ROUNDS {
        // Every version is a new formula, and is late by another number than the one before.
        let deadline = 14 + version % 16;
        let text = format!("{}, {deadline}]", version / 16);
        let range = json!({ "start": { "line": 1, "character": 23 }, "end": { "line": 1, "character": 99 } });
        client.inbox.clear();
        let mut published = Value::Null;
        let time = once(|| {
            client.change(&uri, version, json!([{ "range": range, "text": text }]));
            published = client.wait_for(|message| message["params"]["version"] == version);
        });
        first.push(time);
        let wait = || drop(client.wait_for(|message| is_solved(message, 31 - deadline)));
        solved.push(
            time + if is_solved(&published, 31 - deadline) {
                Default::default()
            } else {
                once(wait)
            },
        );
    }
    row(
        "keystroke to first diagnostics, 200 specs, 95th percentile",
        percentile(first, 95),
        "target 10 ms",
    );
    row("keystroke to the edited spec's plan, 95th percentile", percentile(solved, 95), "");
    during_a_long_search();
    drawing_a_grid();
    beside_a_large_grid();
}

/// A 100×100 floor with shelves, hazards, and a wall across the middle that has two gaps.
fn floor() -> String {
    let cell = |column: usize, row: usize| match (column, row) {
        (0, 0) => 'S',
        (0, 99) => 'A',
        (99, 99) => 'B',
        (99, 0) => 'C',
        (0 | 99, _) => '.',
        (_, 50) => '#',
        _ if column % 4 == 2 && row % 10 > 2 => '#',
        _ if (7 * column + 13 * row).is_multiple_of(41) => 'D',
        _ => '.',
    };
    let row = |row| format!("  {}\n", (0..100).map(|column| cell(column, row)).collect::<String>());
    format!("!Grid\ninit: S\nmap: |\n{}", (0..100).map(row).collect::<String>())
}

fn drawing_a_grid() {
    let scratch = tempfile::tempdir().unwrap();
    let [model, mission] = ["floor.ts", "mission.twtl"]
        .map(|name| format!("file://{}/{name}", scratch.path().display()));
    let mut client = Client::spawn();
    client.initialize(json!({ "capabilities": {} }));
    client.open(&model, "twtl-model", &floor());
    let spec = "[H^2 A]^[0, 60] * [H^2 B]^[0, 150] * [C]^[0, 150] while !D";
    client.open(&mission, "twtl", &format!("model \"floor.ts\"\nspec tour = {spec}\n"));
    // The plan is always late, by an amount that the near gap decides.
    let next_plan = |client: &mut Client, last: &Value| {
        let found = |message: &Value| message["params"]["diagnostics"][0]["message"].clone();
        let is_new = |message: &Value| {
            found(message).as_str().is_some_and(|it| it.contains("late")) && found(message) != *last
        };
        found(&client.wait_for(is_new))
    };
    let mut plan = next_plan(&mut client, &Value::Null);
    let (mut solved, mut drawn) = (Vec::new(), Vec::new());
    for version in 1..=ROUNDS {
        let range = json!({ "start": { "line": 53, "character": 2 }, "end": { "line": 53, "character": 3 } });
        let text = if version % 2 == 1 { "#" } else { "." };
        client.inbox.clear();
        let time = once(|| {
            client.change(&model, version, json!([{ "range": range, "text": text }]));
            plan = next_plan(&mut client, &plan);
        });
        let render = json!({ "uri": mission, "spec": "tour", "command": "twtl.synthesize" });
        solved.push(time);
        drawn.push(time + once(|| drop(client.request("twtl/render", render))));
    }
    row(
        "keystroke in a 100×100 grid to the plan, 95th percentile",
        percentile(solved, 95),
        "target 100 ms",
    );
    row("the same, and the panel's pictures, 95th percentile", percentile(drawn, 95), "");
}

/// In MB: what the server holds now, and the most that it has held.
fn memory(client: &Client) -> [u64; 2] {
    let status = fs::read_to_string(format!("/proc/{}/status", client.process_id()));
    ["VmRSS:", "VmHWM:"].map(|field| {
        let rest = status.as_deref().ok().and_then(|status| status.split_once(field));
        let kilobytes = rest.and_then(|(_, rest)| rest.split_whitespace().next()?.parse().ok());
        kilobytes.unwrap_or(0) / 1024
    })
}

/// The first request of each kind is among those timed, since it would pay for what is built once.
fn beside_a_large_grid() {
    let scratch = tempfile::tempdir().unwrap();
    fs::write(scratch.path().join("floor.ts"), crate::grids::drawn(1000, false)).unwrap();
    let uri = format!("file://{}/mission.twtl", scratch.path().display());
    let mut client = Client::spawn();
    client.initialize(json!({ "capabilities": {} }));
    let text = "model \"floor.ts\"\nlabel Bay = (1, 1)\nlet visit = [A]^[0, 9]\nspec job = visit * [Bay]^[0, 9]\n";
    client.open(&uri, "twtl", text);
    client.wait_for(|message| message["params"]["diagnostics"].to_string().contains("late"));
    let [before, peak_before] = memory(&client);
    // A `let`, a label of the mission, and a label of the grid.
    let names = [(3, 12), (3, 21), (2, 13)];
    for (what, method, places) in [
        ("definition", "definition", &names[..]),
        ("references", "references", &names),
        ("hover", "hover", &names),
        ("rename", "rename", &names[..2]),
        ("rename inside the grid,", "rename", &names[2..]),
    ] {
        let places = places.iter().cycle().take(30);
        let times = places.map(|(line, character)| {
            let params = json!({
                "textDocument": { "uri": uri },
                "position": { "line": line, "character": character },
                "context": { "includeDeclaration": true },
                "newName": "Z",
            });
            once(|| {
                assert_ne!(client.request(&format!("textDocument/{method}"), params), Value::Null)
            })
        });
        let slowest = percentile(times.collect(), 100);
        let [now, peak] = memory(&client);
        let more = now.saturating_sub(before).max(peak - peak_before);
        let workload = format!("{what} beside a 1000×1000 grid, slowest of 30");
        row(&workload, slowest, format!("{more} MB more; target 20 ms"));
    }
}

fn during_a_long_search() {
    let uri = "untitled:search";
    let mut client = Client::spawn();
    client.initialize(
        json!({ "capabilities": {}, "initializationOptions": { "maxStates": 40_000_000 } }),
    );
    let parts: String = (0..ROUNDS)
        .map(|index| format!("let part{index} = [H^2 A]^[0, {}]\n", 5 + index))
        .collect();
    client.open(
        uri,
        "twtl",
        &format!("{parts}spec long = {} & H^100000000 !p0", tasks(1, 100_000_000, "&")),
    );
    for method in ["hover", "completion"] {
        let times = (0..ROUNDS).map(|line| {
            let at = json!({ "textDocument": { "uri": uri }, "position": { "line": line, "character": 5 + if method == "hover" { 0 } else { 14 } } });
            once(|| drop(client.request(&format!("textDocument/{method}"), at)))
        });
        row(
            &format!("{method} while a long search runs, 95th percentile"),
            percentile(times.collect(), 95),
            "target 10 ms",
        );
    }
    assert!(
        !client.inbox.iter().any(|message| message.to_string().contains("undecided")),
        "the search ended too soon"
    );
}
