//! The workloads of `docs/performance.md`. `cargo bench -- WORD` runs the groups whose name has WORD.

mod bags;
mod buildings;
#[path = "../lsp/client.rs"]
mod client;
mod commands;
mod comparing;
mod editor;
mod engine;
mod grids;
mod inputs;
mod logs;
mod plans;
mod probability;
mod signals;
mod timing;

const GROUPS: [(&str, fn()); 15] = [
    ("automata", engine::automata),
    ("synthesis", engine::synthesis),
    ("plans", plans::everyday_missions),
    ("buildings", buildings::mixed_missions),
    ("probability", probability::slippery_floors),
    ("traces", engine::traces),
    ("robustness", signals::robustness),
    ("logs", logs::long_logs),
    ("bags", bags::long_bags),
    ("learning", engine::learning),
    ("compare", comparing::edits),
    ("commands", commands::large_inputs),
    ("grids", grids::large_maps),
    ("limits", commands::past_the_limits),
    ("editor", editor::latency),
];

fn main() {
    let wanted =
        std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    for (name, group) in GROUPS.into_iter().filter(|(name, _)| name.contains(&wanted)) {
        println!("\n{name}");
        group();
    }
}
