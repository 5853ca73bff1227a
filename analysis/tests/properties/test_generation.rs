//! Generated examples: right, complete, and able to notice a changed number.

use fastrand::Rng;
use twtl_analysis::{Budget, Model, NewExample, Relation, Sample, Spec, Verdict};

use crate::oracle::letters;
use crate::{for_seeds, generate, spec};

fn examples(spec: &Spec, known: &[NewExample]) -> Vec<NewExample> {
    let known: Vec<_> =
        known.iter().map(|it| Sample { word: &it.word, positive: it.accept }).collect();
    let found = spec.examples(&known, &Budget::default()).unwrap();
    assert_eq!(found.undecided, None);
    found.examples
}

fn passes(spec: &Spec, example: &NewExample) -> bool {
    let verdict = spec.evaluate(&example.word, &Budget::default()).unwrap().verdict;
    (verdict == Verdict::Satisfied) == example.accept
}

/// One number of the text, moved by up to three either way.
fn with_another_number(rng: &mut Rng, text: &str) -> Option<String> {
    let is_digit = |c: char| c.is_ascii_digit();
    let starts = text.match_indices(is_digit).filter(|(at, _)| !text[..*at].ends_with(is_digit));
    let (start, _) = rng.choice(starts.collect::<Vec<_>>())?;
    let rest = text[start..].trim_start_matches(is_digit);
    let old: u64 = text[start..text.len() - rest.len()].parse().unwrap();
    let new = old.checked_add_signed(rng.choice([-3, -2, -1, 1, 2, 3])?)?;
    Some(format!("{}{new}{rest}", &text[..start]))
}

#[test]
fn a_number_that_changes_the_meaning_fails_an_example() {
    let (mut changed, mut noticed, mut lines, mut specs) = (0, 0, 0, 0);
    for_seeds(400, |rng| {
        let formula = generate::formula(rng);
        let (text, original) = (formula.to_string(), spec(&formula));
        let pins = examples(&original, &[]);
        for pin in &pins {
            let is_satisfied = formula.finish(&letters(&pin.word), 0).is_some();
            assert_eq!(is_satisfied, pin.accept, "{} for {text}", pin.word);
        }
        assert!(examples(&original, &pins).is_empty(), "{text}");
        (lines, specs) = (lines + pins.len(), specs + 1);
        for mutant in (0..8).filter_map(|_| with_another_number(rng, &text)).map(spec) {
            if original.compare(&mutant, &Budget::default()).unwrap().relation
                != Relation::Equivalent
            {
                changed += 1;
                noticed += usize::from(!pins.iter().all(|pin| passes(&mutant, pin)));
            }
        }
    });
    println!("{noticed} of {changed} changes noticed, by {lines} examples for {specs} specs");
    assert!(changed > 1000 && noticed * 100 >= changed * 95, "{noticed} of {changed}");
}

fn examples_in_two_rooms(spec: &Spec) -> Vec<NewExample> {
    let rooms = Model::parse("!Grid\nmap: |\n  A.B\n");
    spec.examples_on(Some(&rooms), &[], &Budget::default()).unwrap().examples
}

#[test]
fn examples_on_a_model_are_right_and_lose_no_situation() {
    for_seeds(200, |rng| {
        let formula = generate::formula(rng);
        let pins = examples_in_two_rooms(&spec(&formula));
        for pin in &pins {
            let is_satisfied = formula.finish(&letters(&pin.word), 0).is_some();
            assert_eq!(is_satisfied, pin.accept, "{} for {formula}", pin.word);
        }
        assert!(examples(&spec(&formula), &pins).is_empty(), "{formula}");
    });
}

#[test]
fn with_time_for_both_rooms_the_robot_is_never_in_both() {
    let in_both = |pins: &[NewExample]| pins.iter().any(|it| letters(&it.word).contains(&0b11));
    let mut mended = 0;
    for_seeds(60, |rng| {
        let operator = rng.choice(["&", "|", "*"]).unwrap();
        let [a, b, c, d] = ["A", "B", "A", "B"]
            .map(|room| format!("[H^{} {room}]^[{}, {}]", rng.u8(..3), rng.u8(..2), rng.u8(8..12)));
        let text = format!("({a} & {b}) * ({c} {operator} {d})");
        assert!(!in_both(&examples_in_two_rooms(&spec(&text))), "{text}");
        mended += usize::from(in_both(&examples(&spec(&text), &[])));
    });
    assert!(mended > 30, "{mended}");
}

fn listing(text: &str) -> String {
    let line = |it: &NewExample| {
        format!("{} {} // {}\n", if it.accept { "accept" } else { "reject" }, it.word, it.comment)
    };
    examples(&spec(text), &[]).iter().map(line).collect()
}

#[test]
fn each_situation_has_its_word() {
    insta::assert_snapshot!(listing("[H^2 A]^[1, 6] * ([B]^[0, 3] | [C]^[0, 4]) while !D & !E"), @"
        reject {} {A}^2 {} {C} // `H^2 A` is one step short
        accept {}^4 {A}^3 {B} // `[H^2 A]^[1, 6]` is just in time
        reject {}^5 {A}^3 {B} // `[H^2 A]^[1, 6]` is one step late
        reject {A}^3 {} {C} // `[H^2 A]^[1, 6]` is one step too early
        accept {} {A}^3 {}^3 {B} // `[B]^[0, 3]` is just in time
        reject {} {A}^3 {}^4 {B} // `[B]^[0, 3]` is one step late
        accept {} {A}^3 {}^4 {C} // `[C]^[0, 4]` is just in time
        reject {} {A}^3 {}^5 {C} // `[C]^[0, 4]` is one step late
        reject {D} {A}^3 {B} // `!D` is broken under `while`
        reject {E} {A}^3 {B} // `!E` is broken under `while`
        accept {} {A}^3 {C} // `[C]^[0, 4]` starts as early as it may
        ");
    insta::assert_snapshot!(listing("H^1 speed < 0.5 & ![H^1 Wet]^[0, 3]"), @"
        reject {speed=0} {speed=0.5}^3 // `H^1 speed < 0.5` is one step short
        accept {Wet, speed=0} {speed=0} {speed=0.5}^2 // `H^1 Wet` is one step short
        reject {speed=0}^2 {Wet, speed=0.5}^2 // `[H^1 Wet]^[0, 3]` is just in time
        accept {speed=0.49} {speed=0}^3 // `speed < 0.5` is not `speed < 0.49`
        reject {Wet, speed=0}^2 {speed=0.5}^2 // `[H^1 Wet]^[0, 3]` starts as early as it may
        ");
    insta::assert_snapshot!(listing("A => [B]^[0, 2]"), @"
        accept {A} {} {B} // `[B]^[0, 2]` is just in time
        reject {A} {}^2 {B} // `[B]^[0, 2]` is one step late
        accept {} // `A` fails, so nothing is due
        accept {A, B} // `[B]^[0, 2]` starts as early as it may
        ");
    insta::assert_snapshot!(listing("A & !A"), @"reject {} // A way to fail");
}
