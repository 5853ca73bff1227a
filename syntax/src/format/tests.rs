use fastrand::Rng;
use insta::assert_snapshot;

use super::*;
use crate::mission::MAX_NESTING;
use crate::mission::tests::{items, random_text};
use crate::mission::tree::SyntaxNode;

#[test]
fn other_spellings_become_the_standard_one() {
    let text = "\n\n  model   “site.ts”from A with\n waiting\nprops A,B ,\n\n\n\
                let a=[H^{02}¬A]^{[0:5]}·(B&&⊤)∨False->~“x y”.\"a\"\naccept a :ε,{ A ,007}^{3}\n\n";
    assert_snapshot!(format(text), @r#"
    model "site.ts" from A with waiting
    props A, B

    let a = [H^2 !A]^[0, 5] * (B & true) | false => !"x y" * "a"
    accept a: {} {A, 007}^3
    "#);
}

#[test]
fn long_missions_break_at_their_top_operator() {
    let task = "[H^2 loading_dock]^[0, 20]";
    let text = format!(
        "spec a = {task} * ({task} | {task}) * [{task} | {task} | {task} | {task}]^[0, 99]\n\
         let b = {task} * {task} * {task} * {task} | A\nreject a: {}",
        "{loading_dock} {} ".repeat(7)
    );
    assert_snapshot!(format(&text), @r"
    spec a =
        [H^2 loading_dock]^[0, 20]
        * ([H^2 loading_dock]^[0, 20] | [H^2 loading_dock]^[0, 20])
        * [
            [H^2 loading_dock]^[0, 20]
            | [H^2 loading_dock]^[0, 20]
            | [H^2 loading_dock]^[0, 20]
            | [H^2 loading_dock]^[0, 20]
        ]^[0, 99]
    let b =
        [H^2 loading_dock]^[0, 20]
            * [H^2 loading_dock]^[0, 20]
            * [H^2 loading_dock]^[0, 20]
            * [H^2 loading_dock]^[0, 20]
        | A
    reject a: {loading_dock} {} {loading_dock} {} {loading_dock} {} {loading_dock} {} {loading_dock} {}
        {loading_dock} {} {loading_dock} {}
    ");
}

#[test]
fn while_numbers_steps_and_labels() {
    let task = "[H^{Dwell} loading_dock]^[0,Shift]";
    let text = format!(
        "model \"m\" from(0,01)\nstep   500ms\nlet Shift=1.50min\nlabel Wet=(1,1)to(3,2),hall,\n\
         spec a=A*B  while~C&&D\nspec b = {task} * {task} * {task} while !Wet while !Busy"
    );
    assert_snapshot!(format(&text), @r#"
    model "m" from (0, 1)
    step 500 ms
    let Shift = 1.50 min
    label Wet = (1, 1) to (3, 2), hall
    spec a = A * B while !C & D
    spec b =
        [H^Dwell loading_dock]^[0, Shift]
        * [H^Dwell loading_dock]^[0, Shift]
        * [H^Dwell loading_dock]^[0, Shift]
        while !Wet
        while !Busy
    "#);
}

#[test]
fn clauses_and_times() {
    let short = "spec a=H^{ 4s }A while~C during[01:2min]within  1.50min";
    let long = "spec b = fetch_the_medicine * give_it_to_the_patient while !Wet while !Corridor during [40 s, 80 s] within 2 min";
    assert_snapshot!(format(&format!("{short}\n{long}")), @"
    spec a = H^{4 s} A while !C during [1, 2 min] within 1.50 min
    spec b =
        fetch_the_medicine * give_it_to_the_patient
        while !Wet
        while !Corridor during [40 s, 80 s]
        within 2 min
    ");
}

#[test]
fn assumptions() {
    assert_eq!(
        format("assume  x=0.50 // half\nassume mode =“auto”"),
        "assume x = 0.50 // half\nassume mode = \"auto\"\n"
    );
}

#[test]
fn doubtful_text_is_left_as_it_is() {
    let doubtful = "spec a=[H^1 arm.ready]^[0,3]\nspec b=H^{2}~A\nspec c=H^2 room#1 * B\n";
    let formatted = format(&format!("{doubtful}spec d=A.B . c.H^2 ~A# why"));
    assert_eq!(formatted, format!("{doubtful}spec d = A * B * c * H^2 !A # why\n"));
}

#[test]
fn comments_stay_with_their_task() {
    let text = "  # head  \nspec a = A * // first\n// before B\n[B]^[0, // odd place\n3]\n * C   // last\n\
                accept a: {A} // start\n{B}";
    assert_snapshot!(format(text), @r"
    # head
    spec a =
        A // first
        // before B
        * [
            B
        // odd place
        ]^[0, 3]
        * C // last
    accept a: {A} // start
        {B}
    ");
}

#[test]
fn broken_items_line_ends_and_the_byte_order_mark_are_kept() {
    let text = "\u{feff}let a=A\r\n  spec b=[ A*\r\n\t(B   // why \r\nspec c=( C )";
    assert_eq!(
        format(text),
        "\u{feff}let a = A\r\n  spec b=[ A*\r\n\t(B   // why \r\nspec c = (C)\r\n"
    );
    assert_eq!(format("A\r*B"), "A * B\r");
    assert_eq!(format(" \n"), "");
}

#[test]
fn a_no_break_space_may_be_a_letter_of_another_encoding() {
    let text = "# est\u{a0}\nspec s = \"\u{a0}\" // est\u{a0}\n";
    assert_eq!(format(&text.replace('\n', " \t\n")), text);
}

#[test]
fn a_file_whose_items_would_change_is_left_alone() {
    let text = "props\nprops\nA";
    assert_eq!(format(text), text);
}

#[test]
fn the_deepest_formula_is_formatted() {
    let text = format!("{}A{}", "a=>b|c&d*(".repeat(MAX_NESTING), ")".repeat(MAX_NESTING));
    assert_eq!(parse(&format(&text)).errors(), []);
    assert_ne!(format(&text), text);
}

fn pick(rng: &mut Rng, choices: &[&'static str]) -> &'static str {
    choices[rng.usize(..choices.len())]
}

fn random_name(rng: &mut Rng) -> &'static str {
    pick(rng, &["A", "H", "a", "\"a\"", "“x y”", "a_rather_long_name_of_a_place", "Küche", "model"])
}

fn random_formula(rng: &mut Rng, depth: usize, out: &mut Vec<&'static str>) {
    match rng.usize(..if depth == 0 { 3 } else { 9 }) {
        0 if rng.usize(..3) == 0 => {
            out.extend([
                random_name(rng),
                pick(rng, &["==", "≠"]),
                pick(rng, &["-1e3", "Top", "“a”"]),
            ]);
        }
        0 => out.push(random_name(rng)),
        1 => out.extend([
            "H",
            "^",
            pick(rng, &["2", "Dwell"]),
            pick(rng, &["", "!"]),
            random_name(rng),
        ]),
        2 => out.extend(["H", "^", "{", "0", "}", "(", "⊤", "||", random_name(rng), ")"]),
        3 => {
            out.push(pick(rng, &["!", "~"]));
            random_formula(rng, depth - 1, out);
        }
        4 | 5 => {
            let is_window = rng.bool();
            out.push(if is_window { "[" } else { "(" });
            random_guarded(rng, depth - 1, out);
            let interval =
                ["]", "^", "[", "1", pick(rng, &[",", ":"]), pick(rng, &["20", "Shift"]), "]"];
            out.extend(if is_window { &interval[..] } else { &[")"] });
        }
        _ => {
            random_formula(rng, depth - 1, out);
            out.push(pick(rng, &["*", "·", "&", "|", "∨", "=>"]));
            random_formula(rng, depth - 1, out);
        }
    }
}

fn random_guarded(rng: &mut Rng, depth: usize, out: &mut Vec<&'static str>) {
    random_formula(rng, depth, out);
    while rng.usize(..4) == 0 {
        out.extend(["while", "!", random_name(rng), pick(rng, &["&&", "|"]), random_name(rng)]);
        match rng.usize(..4) {
            0 => out.extend(["during", "[", "01", ",", pick(rng, &["Open", "2min"]), "]"]),
            1 => out.extend(["within", pick(rng, &["Shift", "9", "0.5 s"])]),
            _ => {}
        }
    }
}

/// Well-formed items with comments and line breaks between any two tokens, and now and then a typo.
fn random_file(rng: &mut Rng) -> String {
    let mut text = String::new();
    for _ in 0..rng.usize(1..4) {
        let mut tokens = Vec::new();
        match rng.usize(..14) {
            4 => tokens.extend(["model", "\"m\"", "from", "(", "01", ",", "-2", ")"]),
            5 => tokens.extend([pick(rng, &["step", "let N ="]), pick(rng, &["0.50 s", "2min"])]),
            6 => {
                tokens.extend(["label A", "=", random_name(rng)]);
                for _ in 0..rng.usize(..9) {
                    tokens.extend([",", "(", "1", ",", "2", ")", pick(rng, &[",", "to"]), "(3,4)"]);
                }
            }
            0 => tokens.extend(["model", "“m.ts”", "from", "A", "with", "waiting"]),
            1 => tokens.extend(["props", "A", ",", "“b c”", ",", "12"]),
            2 => tokens.extend(["traces", "a", "\"t.csv\""]),
            3 => {
                tokens.extend(["accept", "a", ":", "ε"]);
                for _ in 0..rng.usize(..9) {
                    tokens.extend([",", "{", random_name(rng), ",", "B"]);
                    tokens.extend(rng.bool().then_some(["=", "0.5"]).into_iter().flatten());
                    tokens.extend(["}", "^", "2"]);
                }
            }
            _ => {
                tokens.extend([pick(rng, &["let", "spec", "assert"]), "a", "="]);
                random_guarded(rng, 5, &mut tokens);
            }
        }
        if rng.usize(..8) == 0 {
            tokens.remove(rng.usize(..tokens.len()));
        }
        let calm = rng.usize(6..80);
        for token in tokens {
            text += token;
            text += &match rng.usize(..calm) {
                0 => format!(" // note {}\n", text.len()),
                1 => format!("\n# note {}\n", text.len()),
                2 => "\n\t".into(),
                _ => " ".into(),
            };
        }
        text += pick(rng, &["\n", "\n\n\n"]);
    }
    text
}

fn texts_of_kind(root: &SyntaxNode, kind: SyntaxKind) -> Vec<String> {
    let elements = root.descendants_with_tokens().filter(|element| element.kind() == kind);
    let trim = |text: String| text.trim_end_matches([' ', '\t']).into();
    elements.map(|element| trim(element.to_string())).collect()
}

fn check_properties(text: &str) {
    let formatted = format(text);
    let context = format!("\n{text:?}\n{formatted:?}");
    assert_eq!(format(&formatted), formatted, "idempotent{context}");
    assert_eq!(items(&formatted), items(text), "same meaning{context}");
    let (before, after) = (parse(text).tree(), parse(&formatted).tree());
    for kind in [SyntaxKind::Comment, SyntaxKind::Broken] {
        assert_eq!(
            texts_of_kind(after.syntax(), kind),
            texts_of_kind(before.syntax(), kind),
            "{kind:?}{context}"
        );
    }
}

#[test]
fn formatting_is_idempotent_and_keeps_meaning_comments_and_broken_items() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..1_000 {
        let file = random_file(&mut rng);
        check_properties(&file);
        assert_eq!(format(&file), print_twice(&parse(&file), &file), "{file:?}");
        check_properties(&random_text(&mut rng));
    }
}
