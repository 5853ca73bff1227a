use twtl_analysis::{Budget, Learned, Sample, Spec, Undecided, Verdict};
use twtl_syntax::mission::{TextEdit, parse_word};
use twtl_syntax::word::Word;

use crate::oracle::{self, Formula, Letter};
use crate::{for_seeds, generate, spec};

const LONGEST: usize = 9;

fn learn(spec: &Spec, words: &[(Word, bool)], budget: &Budget) -> Learned {
    let samples: Vec<_> =
        words.iter().map(|(word, positive)| Sample { word, positive: *positive }).collect();
    let learned =
        spec.learn(&samples, budget, &mut |share| assert!((0.0..=1.0).contains(&share))).unwrap();
    let result = crate::spec(&learned.formula);
    let accepts =
        |word| result.evaluate(word, &Budget::default()).unwrap().verdict == Verdict::Satisfied;
    assert_eq!(
        learned.misclassified,
        words.iter().filter(|(word, positive)| accepts(word) != *positive).count()
    );
    learned
}

fn misclassified(formula: &Formula, deadlines: &[u64], words: &[(Vec<Letter>, bool)]) -> usize {
    let mut next = deadlines.iter();
    let formula = formula.with_deadlines(&mut |_, _| *next.next().unwrap() as usize);
    words.iter().filter(|(word, positive)| formula.finish(word, 0).is_some() != *positive).count()
}

#[test]
fn learning_agrees_with_trying_every_vector() {
    for_seeds(300, |rng| {
        let formula = std::iter::repeat_with(|| generate::formula(rng))
            .find(|formula| formula.windows() <= 3)
            .unwrap();
        let share = rng.u8(..=4);
        let words: Vec<_> = (0..rng.usize(..14))
            .map(|_| (generate::word(rng, LONGEST), rng.u8(..4) < share))
            .collect();
        let mut vectors = vec![vec![]];
        formula.with_deadlines(&mut |deadline, least| {
            let values = least as u64..=least.max(LONGEST) as u64;
            vectors = vectors
                .iter()
                .flat_map(|start| values.clone().map(move |value| [&start[..], &[value]].concat()))
                .collect();
            deadline
        });
        let best = vectors
            .into_iter()
            .map(|vector| (misclassified(&formula, &vector, &words), vector))
            .min()
            .unwrap();
        let data: Vec<_> =
            words.iter().map(|(word, positive)| (oracle::word(word), *positive)).collect();
        let learned = learn(&spec(&formula), &data, &Budget::default());
        assert_eq!(
            (learned.misclassified, learned.deadlines, learned.optimal),
            (best.0, best.1, true),
            "{formula} on {words:?}"
        );
        assert_eq!(
            learned.greedy.misclassified,
            misclassified(&formula, &learned.greedy.deadlines, &words)
        );
    });
}

/// Words on which `A`, `B` and `C` follow each other after the given waits.
fn waits(rows: &[([u64; 3], bool)]) -> Vec<(Word, bool)> {
    let word = |[a, b, c]: [u64; 3]| {
        parse_word(&format!("{{}}^{a} {{A}} {{}}^{b} {{B}} {{}}^{c} {{C}}")).unwrap()
    };
    rows.iter().map(|&(row, positive)| (word(row), positive)).collect()
}

#[test]
fn the_exact_search_holds_up_on_many_noisy_words() {
    let spec = spec("[A]^[0, 1] * [B]^[0, 1] * [C]^[0, 1]");
    for_seeds(20, |rng| {
        let rows: Vec<_> =
            (0..120).map(|_| ([rng.u64(..9), rng.u64(..9), rng.u64(..9)], rng.bool())).collect();
        let wrong = |vector: [u64; 3]| {
            rows.iter()
                .filter(|(row, positive)| (0..3).all(|i| row[i] <= vector[i]) != *positive)
                .count()
        };
        let best = (0..729)
            .map(|n| [n / 81, n / 9 % 9, n % 9])
            .map(|vector| (wrong(vector), vector.to_vec()))
            .min()
            .unwrap();
        let learned = learn(&spec, &waits(&rows), &Budget::default());
        assert_eq!(
            (learned.misclassified, learned.deadlines, learned.optimal),
            (best.0, best.1, true)
        );
        let hurried = learn(&spec, &waits(&rows), &Budget::new(2));
        assert!(!hurried.optimal && hurried.misclassified <= hurried.greedy.misclassified);
    });
}

#[test]
fn the_uses_of_a_definition_share_its_deadline() {
    let text = "let go = [A | B]^[0, 1]\nspec s = go * go * [C]^[0, 9]";
    let learned =
        learn(&spec(text), &waits(&[([2, 4, 1], true), ([5, 0, 0], false)]), &Budget::default());
    assert_eq!((learned.deadlines, learned.misclassified), (vec![4, 4, 1], 0));
    assert_eq!(
        TextEdit::apply(&learned.edits, text),
        "let go = [A | B]^[0, 4]\nspec s = go * go * [C]^[0, 1]"
    );
}

#[test]
fn all_the_words_share_one_budget() {
    // Every attempt of the outer window tries all 2,000 alternatives, which is more than a word gets free.
    let alternatives: Vec<_> = (0..2_000).map(|index| format!("p{index} * B")).collect();
    let spec = spec(format!("[({})]^[0, 5]", alternatives.join(") | (")));
    let word = parse_word("{}^1000").unwrap();
    let learn = |words| {
        let samples = vec![Sample { word: &word, positive: true }; words];
        spec.learn(&samples, &Budget::new(200_000), &mut |_| {}).map(|learned| learned.words)
    };
    assert_eq!(learn(1), Ok(1));
    assert_eq!(learn(5), Err(Undecided::OutOfBudget));
}
