//! The examples in the README and the manual are run.

mod diagnostics;
mod sessions;

use std::fs;
use std::path::{Path, PathBuf};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn pages() -> Vec<(PathBuf, String)> {
    let manual =
        fs::read_dir(Path::new(ROOT).join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let paths = manual.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    paths
        .chain([Path::new(ROOT).join("README.md")])
        .map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
        .collect()
}

/// A fenced block. One with a `title="NAME"` is a file that the reader is to save.
struct Block<'a> {
    language: &'a str,
    file: Option<&'a str>,
    text: &'a str,
}

fn all_blocks(page: &str) -> impl Iterator<Item = Block<'_>> {
    page.split("```").skip(1).step_by(2).filter_map(|block| {
        let (heading, text) = block.split_once('\n')?;
        Some(Block { language: heading.split(' ').next()?, file: heading.split('"').nth(1), text })
    })
}

/// The contents of the fenced blocks in one language.
fn blocks<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    all_blocks(page).filter(move |block| block.language == language).map(|block| block.text)
}

#[test]
fn the_tutorial_ends_with_its_example_files() {
    let page = fs::read_to_string(Path::new(ROOT).join("docs/tutorial.md")).unwrap();
    for name in ["floor.ts", "mission.twtl", "run.csv"] {
        let last = all_blocks(&page).filter(|block| block.file == Some(name)).last().unwrap();
        let path = Path::new(ROOT).join("examples/tutorial").join(name);
        assert_eq!(fs::read_to_string(path).unwrap(), last.text);
    }
}

#[test]
fn links_lead_to_files() {
    for (path, page) in pages() {
        let prose: String = page.split("```").step_by(2).collect();
        for target in prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            let exists = target.contains("://") || path.parent().unwrap().join(target).exists();
            assert!(exists, "{} links to {target}", path.display());
        }
    }
}

#[test]
fn missions_in_the_manual_have_a_meaning() {
    for (path, page) in pages().into_iter().filter(|(path, _)| !path.ends_with("diagnostics.md")) {
        for block in blocks(&page, "twtl") {
            assert_eq!(twtl_analysis::Mission::parse(block).errors(), [], "in {}", path.display());
        }
    }
}

#[test]
fn the_table_of_limits_has_the_limits_in_force() {
    use twtl_analysis::{Budget, limits};
    use twtl_syntax::{mission, model};
    let page = fs::read_to_string(Path::new(ROOT).join("docs/limits.md")).unwrap().replace(',', "");
    for (what, limit) in [
        ("Nesting of", mission::MAX_NESTING as u64),
        ("A number", mission::MAX_NUMBER),
        ("Operators and names", limits::MAX_FORMULA_SIZE),
        ("Depth of", limits::MAX_FORMULA_DEPTH.into()),
        ("Different propositions", limits::MAX_PROPOSITIONS as u64),
        ("Labelled states", limits::MAX_LABELLED as u64),
        ("Steps of", limits::MAX_STEPS),
        ("Attempts", limits::MAX_ATTEMPTS.into()),
        ("Duration", model::MAX_DURATION.into()),
        ("States of", model::MAX_STATES as u64),
        ("Words in", twtl_syntax::trace::MAX_WORDS as u64),
        ("Nesting in", model::MAX_NESTING as u64),
        ("Characters", model::MAX_ALIAS_EXPANSION),
        ("States that", Budget::DEFAULT_MAX_STATES),
    ] {
        let row =
            page.lines().find(|line| line.starts_with(&format!("| {what}"))).unwrap_or_default();
        assert!(row.contains(&format!("| {limit} ")), "{what}: {row:?} does not say {limit}");
    }
}
