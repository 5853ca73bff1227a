//! Properties of the refactorings.

use fastrand::Rng;
use twtl_syntax::mission::TextEdit;
use twtl_syntax::word::Word;

use super::*;
use crate::{Budget, Mission};

fn formula(rng: &mut Rng, depth: usize, names: &[&str]) -> String {
    let part = |rng: &mut Rng| formula(rng, depth.saturating_sub(1), names);
    match rng.usize(..if depth == 0 { 3 } else { 12 }) {
        0 => ["H^1 A", "H^N near", "H^0 (B | !near)"][rng.usize(..3)].into(),
        1 | 2 => names[rng.usize(..names.len())].into(),
        3 => format!("!{}", part(rng)),
        4 => format!("({})", part(rng)),
        5 => format!("[{}]^[0, {}]", part(rng), rng.usize(..5)),
        6 => format!("({} while !near | B)", part(rng)),
        7 => format!("[{} while near while A]^[0, N]", part(rng)),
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
        let (file, before) = (Mission::parse(&text).syntax().file(), meaning(&text, &words));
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
