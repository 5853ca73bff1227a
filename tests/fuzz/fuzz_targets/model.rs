//! Any text gives a model whose indices and ranges are all valid.
#![no_main]

use twtl_syntax::model::{MAX_COST, MAX_DURATION, is_unmistakable, read, sniff};

libfuzzer_sys::fuzz_target!(|text: &str| {
    sniff(text);
    is_unmistakable(text);
    let file = read(text);
    let model = file.model();
    assert!(!model.states.is_empty() || !model.errors.is_empty());
    let mut ranges: Vec<_> = model.errors.iter().chain(&model.warnings).map(|p| p.range).collect();
    for state in &model.states {
        assert!(state.declaration.is_none_or(|whole| whole.contains_range(state.range)));
        ranges.extend(state.declaration.into_iter().chain([state.range]));
        for label in &state.labels {
            assert!((label.proposition as usize) < model.propositions.len());
            ranges.push(label.range);
        }
    }
    for edge in &model.edges {
        assert!((edge.from.max(edge.to) as usize) < model.states.len());
        assert!((1..=MAX_DURATION).contains(&edge.duration));
        ranges.extend([edge.from_range, edge.to_range]);
    }
    file.for_each_edge(|_, _, _, cost| assert!((0.0..=MAX_COST).contains(&cost)));
    for repair in model.errors.iter().chain(&model.warnings).filter_map(|it| file.repair(it)) {
        assert!(repair.edits.is_sorted_by(|a, b| a.range.end() <= b.range.start()));
        ranges.extend(repair.edits.iter().map(|edit| edit.range));
    }
    ranges.extend(model.initial.iter().map(|initial| initial.range));
    assert!(ranges.into_iter().all(|range| text.get(std::ops::Range::from(range)).is_some()));
});
