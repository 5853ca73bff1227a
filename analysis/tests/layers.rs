//! No module imports one of its own layer or above, so none import each other in a circle.

use std::fs;
use std::path::Path;

/// From the bottom up.
const LAYERS: [&[&str]; 13] = [
    &["limits", "packed_lists", "wording", "finding"],
    &["budget", "formula", "model"],
    &["cache"],
    &["automata"],
    &["words"],
    &["solve", "learn"],
    &["probability"],
    &["spec"],
    &["mission", "reachability"],
    &["ide"],
    &["diagnostics"],
    &["compat"],
    &["lib"],
];

/// They return data, and leave the words to the layers above.
const ENGINES: [&str; 5] = ["automata", "words", "solve", "learn", "probability"];

fn layer(module: &str) -> Option<usize> {
    LAYERS.iter().position(|layer| layer.contains(&module))
}

/// The code of a file or folder, without comments and tests.
fn code(path: &Path) -> String {
    if path.is_dir() {
        return fs::read_dir(path).unwrap().map(|entry| code(&entry.unwrap().path())).collect();
    }
    if ["tests", "fixture"].contains(&path.file_stem().unwrap().to_str().unwrap()) {
        return String::new();
    }
    let text = fs::read_to_string(path).unwrap();
    let source = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    source.lines().filter(|line| !line.trim_start().starts_with("//")).collect()
}

#[test]
fn modules_only_look_down() {
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("src")).unwrap() {
        let path = entry.unwrap().path();
        let module = path.file_stem().unwrap().to_str().unwrap();
        let own = layer(module).unwrap_or_else(|| panic!("`{module}` is in no layer"));
        for rest in code(&path).split("crate::").skip(1) {
            let used = rest.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap();
            assert!(
                // Old names are re-exported where a release had them.
                [module, "compat"].contains(&used) || layer(used).is_some_and(|other| other < own),
                "`{module}` uses `crate::{used}`, which is not a module below it"
            );
            assert!(!(ENGINES.contains(&module) && used == "wording"), "`{module}` words things");
        }
    }
}
