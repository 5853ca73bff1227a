//! Properties of the refactorings, and of every query on half-typed text.

use fastrand::Rng;
use twtl_syntax::mission::TextEdit;
use twtl_syntax::word::Word;
use twtl_syntax::{TextRange, TextSize};

use super::Completion;
use super::mission::*;
use crate::{Budget, Mission};

fn formula(rng: &mut Rng, depth: usize, names: &[&str]) -> String {
    let part = |rng: &mut Rng| formula(rng, depth.saturating_sub(1), names);
    match rng.usize(..if depth == 0 { 3 } else { 14 }) {
        0 => ["H^1 A", "H^N near", "H^0 (B | !near)"][rng.usize(..3)].into(),
        1 | 2 => names[rng.usize(..names.len())].into(),
        3 => format!("!{}", part(rng)),
        4 => format!("({})", part(rng)),
        5 => format!("[{}]^[0, {}]", part(rng), rng.usize(..5)),
        6 => format!("({} while !near | B)", part(rng)),
        7 => format!("[{} while near while A]^[0, N]", part(rng)),
        8 => format!("({} within {})", part(rng), ["N", "3"][rng.usize(..2)]),
        9 => format!("({} while near during [1, N] within 4)", part(rng)),
        _ => format!("{} {} {}", part(rng), ["*", "&", "|", "=>"][rng.usize(..4)], part(rng)),
    }
}

/// What the last spec says of each word.
fn meaning(text: &str, words: &[Word]) -> Vec<String> {
    let mission = Mission::parse(text);
    assert_eq!(mission.errors(), [], "{text}");
    let spec = mission.spec(mission.specs().last().unwrap()).unwrap();
    let judge = |word| {
        let result = spec.evaluate(word, &Budget::default()).unwrap();
        format!("{:?} {:?} {:?}", result.verdict, result.end, result.relaxation)
    };
    words.iter().map(judge).collect()
}

#[test]
fn extract_inline_and_rename_keep_the_meaning() {
    let mut rng = Rng::with_seed(4);
    let mut applied = [0; 3];
    for _ in 0..500 {
        let part = formula(&mut rng, 2, &["A", "B", "near"]);
        let whole = formula(&mut rng, 3, &["A", "\"part\"", "part", "part", "near"]);
        let guard = ["", " while near", " while !B"][rng.usize(..3)];
        let text =
            format!("let N = 2\nlet near = A => B\nlet part = {part}{guard}\nspec s = {whole}");
        let mut words = vec![Word::new(); 6];
        for word in &mut words {
            (0..10).for_each(|_| word.push(["A", "B"].into_iter().filter(|_| rng.bool()), 1));
        }
        let (file, before) = (Mission::parse(&text).syntax().tree(), meaning(&text, &words));
        for _ in 0..12 {
            let [start, end] = [(); 2].map(|()| TextSize::new(rng.u32(..=text.len() as u32)));
            let new_name = ["A", "near", "part", "N", "step"][rng.usize(..5)];
            let is_definition = definition_name_at(&file, start).is_some();
            let edits = [
                extract_let(&file, TextRange::empty(start).cover_offset(end)).map(|fix| fix.edits),
                inline_let(&file, start).map(|fix| fix.edits),
                rename(&file, None, start, new_name).ok().filter(|_| is_definition),
            ];
            for (count, edits) in applied.iter_mut().zip(edits) {
                let Some(edits) = edits else { continue };
                let changed = TextEdit::apply(&edits, &text);
                assert_eq!(meaning(&changed, &words), before, "\n{text}\n\n{changed}");
                *count += 1;
            }
        }
    }
    assert!(applied.iter().all(|&count| count > 30), "{applied:?}");
}

#[rustfmt::skip]
const FRAGMENTS: &[&str] = &[
    "\nlet N = 2", "\nlet N = 1.5 s", "\nstep 0.5 s", "\nspec s = ", "\nlet a = ", "\nlabel A = ",
    "\nmodel \"m.ts\" from ", "\n// twtl: allow(x)", "\n", "step", "label", "\nassume ", " while ", "while", "A",
    "a", "N", "ä", "H^", "H^N ", "H^{2}", "[", "]", "]^[0, N]", "^[", "(", ")", "(1, 2)", " to ", ",",
    " * ", " | ", "!", "~", ".", "#1", "\"", "\"H^1 A\"", "\\cdot ", "$", "-1", "2", " ", "=",
    " within ", " during [", "2 s",
];

#[test]
fn half_typed_text_gets_answers_and_edits_that_fit_it() {
    let mut rng = Rng::with_seed(5);
    for _ in 0..1_500 {
        let fragments = (0..rng.usize(..12)).map(|_| FRAGMENTS[rng.usize(..FRAGMENTS.len())]);
        let text: String = fragments.collect();
        let mission = Mission::parse(&text);
        let (file, inputs) =
            (mission.syntax().tree(), crate::diagnostics::fixture::inputs(&mission));
        let (cache, budget) = (crate::Cache::default(), Budget::new(100));
        let found = mission.check(&inputs, &cache, &budget).unwrap().diagnostics;
        let mut edits: Vec<_> = found.into_iter().filter_map(|it| Some(it.fix?.edits)).collect();
        let mut ranges: Vec<_> = highlights(&file).iter().map(|it| it.range).collect();
        ranges.extend(outline(&file).iter().map(|it| it.name_range));
        ranges.extend(mission.inlay_hints().iter().map(|it| TextRange::empty(it.offset)));
        let model = inputs.model.and_then(Result::ok);
        for token in highlights(&file).iter().map(|it| it.range) {
            edits.extend(extract_let(&file, token).map(|fix| fix.edits));
            edits.extend(inline_let(&file, token.start()).map(|fix| fix.edits));
            edits.extend(rename(&file, None, token.start(), "step").ok());
            let hover = mission.describe(token.start(), model.as_deref(), &cache, &budget).unwrap();
            ranges.extend(hover.map(|it| it.range));
            if let Some(Completion::Candidates { range, .. }) =
                complete(&file, None, &[], &[], token.end())
            {
                ranges.push(range);
            }
        }
        for edits in &mut edits {
            edits.sort_by_key(|edit| (edit.range.start(), edit.range.end()));
            let are_apart = |pair: &[TextEdit]| pair[0].range.end() <= pair[1].range.start();
            assert!(edits.windows(2).all(are_apart), "{text:?} {edits:?}");
            ranges.extend(edits.iter().map(|edit| edit.range));
        }
        let fits = |range: &TextRange| text.get(std::ops::Range::from(*range)).is_some();
        assert!(ranges.iter().all(fits), "{text:?} {ranges:?}");
    }
}
