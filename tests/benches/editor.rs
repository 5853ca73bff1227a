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
