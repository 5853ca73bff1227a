//! Any text gives a model whose indices and ranges are all valid.
#![no_main]

use twtl_syntax::model::{MAX_DURATION, parse, sniff};

libfuzzer_sys::fuzz_target!(|text: &str| {
    sniff(text);
    let model = parse(text);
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
    ranges.extend(model.initial.iter().map(|initial| initial.range));
    assert!(ranges.into_iter().all(|range| text.get(std::ops::Range::from(range)).is_some()));
});
