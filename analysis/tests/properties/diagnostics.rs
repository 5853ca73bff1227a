use std::collections::HashMap;

use twtl_analysis::{Budget, Cache, Code, Diagnostic, Inputs, Mission, Spec};
use twtl_syntax::mission::TextEdit;

use crate::oracle::{self, Formula, all_words};
use crate::{for_seeds, generate, spec};

const BOUND: usize = 5;

fn check(text: &str) -> Vec<Diagnostic> {
    Mission::parse(text)
        .check(&Inputs::default(), &Cache::default(), &Budget::default())
        .unwrap()
        .diagnostics
}

#[test]
fn satisfiability_agrees_with_trying_every_word() {
    for_seeds(300, |rng| {
        let formula = generate::short_formula(rng, BOUND);
        let found: Vec<_> =
            check(&formula.to_string()).iter().map(|diagnostic| diagnostic.code).collect();
        if found.contains(&Code::InfeasibleWindow) || found.contains(&Code::InvalidWindow) {
            return assert!(!found.contains(&Code::Unsatisfiable), "{formula}");
        }
        let finishes: Vec<_> = all_words(BOUND).map(|word| formula.finish(&word, 0)).collect();
        assert_eq!(
            found.contains(&Code::Unsatisfiable),
            finishes.iter().all(Option::is_none),
            "{formula}"
        );
        assert_eq!(
            found.contains(&Code::AlwaysTrue),
            finishes.iter().all(Option::is_some),
            "{formula}"
        );

        let mission = Mission::parse(&format!("spec s = {formula}"));
        let hover = mission
            .hover(5.into(), None, &Cache::default(), &Budget::default())
            .unwrap()
            .unwrap()
            .markdown;
        let shortest =
            hover.split_once("Shortest word: `").and_then(|(_, rest)| rest.split('`').next());
        let shortest =
            shortest.map(|text| oracle::letters(&twtl_syntax::mission::parse_word(text).unwrap()));
        let ends = shortest.map(|word| (formula.finish(&word, 0), word.len() - 1));
        assert_eq!(
            ends,
            finishes.into_iter().flatten().min().map(|end| (Some(end), end)),
            "{formula}"
        );
    });
}

#[test]
fn shadowing_and_ambiguity_agree_with_trying_every_word() {
    for_seeds(300, |rng| {
        let (left, right) =
            (generate::short_formula(rng, BOUND), generate::short_formula(rng, BOUND));
        let text = format!("(({left}) | ({right})) * A");
        let reported = |code, part: String| {
            check(&text).iter().any(|found| {
                found.code == code && text[found.range] == part && found.range.start() == 1.into()
            })
        };
        let finishes: Vec<_> = all_words(BOUND)
            .filter_map(|word| Some((left.finish(&word, 0)?, right.finish(&word, 0))))
            .collect();
        let shadowed = !finishes.is_empty()
            && finishes.iter().all(|&(own, other)| other.is_some_and(|other| other < own));
        assert_eq!(reported(Code::ShadowedBranch, format!("({left})")), shadowed, "{text}");
        let ambiguous =
            finishes.iter().any(|&(own, other)| other.is_some_and(|other| other != own));
        assert_eq!(
            reported(Code::AmbiguousConcat, format!("({left}) | ({right})")),
            ambiguous,
            "{text}"
        );
    });
}

/// Drops some parentheses, which may change the formula but gives `mixed-precedence` its cases.
fn loosely(formula: &Formula) -> String {
    match formula {
        Formula::Or(f, g) => format!("{} | {}", loosely(f), loosely(g)),
        Formula::And(f, g) => format!("{} & {}", loosely(f), loosely(g)),
        Formula::Then(f, g) => format!("{f} * {}", loosely(g)),
        _ => formula.to_string(),
    }
}

#[test]
fn fixes_keep_what_they_claim_and_converge() {
    let mut applied = HashMap::new();
    for_seeds(900, |rng| {
        let (part, whole) = (generate::formula(rng), generate::formula(rng));
        let mut text = match rng.u8(..4) {
            0 => format!("let part = {part}\nlet spare = A\nspec s = {} * !part", loosely(&whole)),
            1 => format!("let part = {part}\nspec s = [part * B]^[0, 12]"),
            2 if part.windows() == 0 => format!("({part} | ({part} * A)) * {whole}"),
            _ => loosely(&whole),
        };
        let words: Vec<_> = (0..25).map(|_| oracle::word(&generate::word(rng, 14))).collect();
        let meaning = |spec: Spec, with_relaxation: bool| -> Vec<_> {
            let evaluations =
                words.iter().map(|word| spec.evaluate(word, &Budget::default()).unwrap());
            evaluations
                .map(|found| {
                    (
                        found.verdict,
                        (with_relaxation
                            || found.violation.is_none() && found.relaxation <= Some(0))
                        .then_some(found.end)
                        .flatten(),
                        found.relaxation.filter(|_| with_relaxation),
                    )
                })
                .collect()
        };
        for round in 0.. {
            assert!(round < 200, "fixes do not converge on {text}");
            let mut next = None;
            for (code, fix) in
                check(&text).into_iter().filter_map(|found| Some((found.code, found.fix?)))
            {
                // Rewrites keep the formula as written even where they change how it relaxes.
                let is_rewrite = matches!(code, Code::NotDfw | Code::NegatedCompound);
                if fix.keeps_meaning || is_rewrite && !fix.label.contains("during") {
                    let fixed = TextEdit::apply(&fix.edits, &text);
                    assert_eq!(
                        meaning(spec(&fixed), fix.keeps_meaning),
                        meaning(spec(&text), fix.keeps_meaning),
                        "{code}: {text} to {fixed}"
                    );
                    *applied.entry(code).or_insert(0) += 1;
                    next = next.or(fix.keeps_meaning.then_some(fixed));
                }
            }
            let Some(fixed) = next else { break };
            text = fixed;
        }
    });
    for code in [
        Code::NotDfw,
        Code::NegatedCompound,
        Code::ShadowedBranch,
        Code::MixedPrecedence,
        Code::UnusedDefinition,
    ] {
        assert!(applied.get(&code) > Some(&5), "{applied:?}");
    }
}

#[test]
fn fixes_of_ineffective_constraints_parse_and_remove_them() {
    let mut applied = 0;
    for_seeds(200, |rng| {
        let (task, other) = (generate::formula(rng), generate::formula(rng));
        let mut text = match rng.u8(..4) {
            0 => format!("!A & {} & !B", loosely(&task)),
            1 => format!("{other} * ((C & !A) & {task} while B) | {task} & !C"),
            2 => format!("let part = {task}\nspec s = [part * {other}]^[0, 40] & x > 1"),
            _ => format!("{} within 30", loosely(&task)),
        };
        for round in 0.. {
            assert!(round < 50, "fixes do not converge on {text}");
            let mission = Mission::parse(&text);
            assert_eq!(mission.errors(), [], "{text}");
            let found = mission.misreadings(None).into_iter();
            let Some(fix) = found.filter_map(|found| found.fix).next() else { break };
            text = TextEdit::apply(&fix.edits, &text);
            applied += 1;
        }
    });
    assert!(applied > 100, "{applied}");
}
