//! What this language has beyond PyTWTL's: `while`, `within`, times, named numbers, `step` and `label`.

use insta::assert_snapshot;

use super::{errors, items};
use crate::mission::TextEdit;
use crate::mission::parse;

#[test]
fn while_binds_loosest_and_may_repeat() {
    assert_eq!(
        items("a * b => c while !W & !X"),
        "Spec main (while (=> (* a b) c) (& (not W) (not X)))"
    );
    assert_eq!(
        items("[a while p while q]^[0, 3] * (H^1 b\n  while r)"),
        "Spec main (* (within 0 3 (while a p q)) (paren (while (hold 1 b) r)))"
    );
    assert_eq!(parse(&vec!["A"; 50_000].join(" while ")).errors(), []);
}

#[test]
fn clauses_chain_from_left_to_right_and_take_times() {
    assert_eq!(
        items("a * b while !W while !C during [40 s, Open] within 1.5min while D\n  within 7"),
        "Spec main (while (* a b) (not W) (not C)@<40 s>..Open by:<1.5 min> D by:7)"
    );
    assert_eq!(items("[H^{4 s} s]^[0 ms, 2 h]"), "Spec main (within <0 ms> <2 h> (hold <4 s> s))");
    assert_eq!(items("H^4 s within 5"), "Spec main (while (hold 4 s) by:5)");
}

#[test]
fn numbers_steps_and_labels() {
    let text = "model \"m\" from (0,-1) with waiting\nstep 500ms\nlet Shift = 2 min\nlet Low = -0.25\n\
                label Wet = (1, 1) to (3, 2), hall,\n  \"room 1\", 12\nlet inf = 3\n\
                [H^Dwell A * H^{inf} B]^[Soon, Shift]";
    assert_snapshot!(items(text), @"
    model m (0, -1) true
    step 500 ms
    number Shift 2 min
    number Low -0.25
    label Wet (1, 1)..(3, 2); hall; room 1; 12
    number inf 3
    Spec main (within Soon Shift (* (hold Dwell A) (hold inf B)))
    ");
}

#[test]
fn the_new_keywords_are_names_too() {
    for (text, expected) in [
        ("while while while", "Spec main (while while while)"),
        ("within within within", "Spec main (while within by:within)"),
        (
            "spec s =\n  step within 5 while\nmodel during [1, 2]",
            "Spec s (while step by:5 model@1..2)",
        ),
        ("A while during during [during, 2]", "Spec main (while A during@during..2)"),
        (
            "let within = during\nprops within, during",
            "Let within during\nprops [\"within\", \"during\"]",
        ),
        ("step while !label", "Spec main (while step (not label))"),
        ("spec s =\n  label while\n  step", "Spec s (while label step)"),
        ("let while = step\nprops while", "Let while step\nprops [\"while\"]"),
        ("traces while \"t\"\ntraces\nlabel \"t\"", "traces while t\ntraces label t"),
        ("model \"m\" from\nstep with waiting\nlabel", "model m step true\nSpec main label"),
        ("let\nstep = 2\nlabel label = to", "number step 2\nlabel label to"),
        (
            "props A,\nstep\nspec s = from\nstep 1 s",
            "props [\"A\", \"step\"]\nSpec s from\nstep 1 s",
        ),
    ] {
        assert_eq!(items(text), expected, "{text}");
    }
}

#[test]
fn typos_are_explained() {
    let report = errors(&[
        "A while",
        "A WHILE B",
        "A while !B * C",
        "A while !B & [C]^[0, 1]",
        "A while H^2 B",
        "A while (B while C)",
        "H^2 (A while B)",
        "A while !arm.ready",
        "H^2 (a.b.c & D)",
        "[room.1]^[0, 2]",
        "props A, arm.ready",
        "accept s: {arm.ready}",
        "spec s = '[A]^[0, 2]'",
        "A within",
        "A within 3 * B",
        "A within [0, 3]",
        "A within 1 min 30 s",
        "H^2 (A within 3)",
        "A while !B during 3",
        "A while !B during [1, 3] & C",
        "[A]^[0, 2 minutes]",
        "H^2 s A",
        "Shift = 40",
        "let N = 2 * 60",
        "let N = 1,5 s",
        "let N = 12 * A",
        "let N = 2 minutes",
        "let N = 12345678901234",
        "step 500",
        "step = 1 s",
        "step 0 s",
        "step N",
        "label A (1, 2)",
        "label A =",
        "label A = (1 2)",
        "label A = (1)",
        "label A = (1.5, 2)",
        "label A = a b",
        "label A = a to b",
        "label A = (1, 2) to (1, 2, 3)",
    ]);
    assert_snapshot!(report);
}

#[test]
fn assume_is_an_item_only_where_it_is_no_name() {
    assert_eq!(
        items("assume battery = -1e2\nassume \"a.b\" = \"auto\"\nspec s = A *\n  assume while B"),
        "assume battery Some(Number(-100.0))\nassume a.b Some(Text(\"auto\"))\nSpec s (while (* A assume) B)"
    );
    let messages = ["assume x > 2", "assume Powered", "assume Powered = true", "assume x = 20 %"]
        .map(|text| parse(text).errors()[0].message.clone());
    assert_snapshot!(messages.join("\n"), @"
    `assume` gives a signal one value, as in `assume battery = 100`
    `assume` gives a signal one value, as in `assume battery = 100`
    `assume` gives a signal one value, as in `assume battery = 100`; a proposition is placed with `label`
    expected a new item, found `%`
    ");
}

#[test]
fn english_for_a_clause_is_explained() {
    let explained = |text: &str| {
        let error = parse(text).errors()[0].clone();
        let fixed = error.fix.map(|fix| format!("\n  -> {}", TextEdit::apply(&fix.edits, text)));
        format!("{text}\n  {}{}", error.message, fixed.unwrap_or_default())
    };
    let texts = [
        "job & never Wet",
        "job never (Wet | Icy)",
        "job while never Wet",
        "never Wet",
        "job & always speed < 2",
        "!Wet until Goal",
        "job while !Door until 80",
        "job while !Door between 40 and 80",
        "job while !Door from 40s to 2 min within 9",
        "job while !Door from 40 to 80 s",
        "job & !Door during [4, 8]",
        "job by 20",
        "[Ward 1]^[0, 9]",
    ];
    assert!(!explained("job while !Door from 4 // shift\n to 8").contains("->"));
    assert_snapshot!(texts.map(explained).join("\n"), @r#"
    job & never Wet
      `never` is not a TWTL operator; write `f while !p` for "never p until f is done", and add `during [a, b]` for just those steps
      -> job while !Wet
    job never (Wet | Icy)
      `never` is not a TWTL operator; write `f while !p` for "never p until f is done", and add `during [a, b]` for just those steps
      -> job while !(Wet | Icy)
    job while never Wet
      `never` is not a TWTL operator; write `f while !p` for "never p until f is done", and add `during [a, b]` for just those steps
      -> job while !Wet
    never Wet
      `never` is not a TWTL operator; write `f while !p` for "never p until f is done", and add `during [a, b]` for just those steps
    job & always speed < 2
      `always` is an operator of LTL or STL, not of TWTL; write `H^d p` for "p for d more steps", or `f while p` for "p until f is done"
      -> job while speed < 2
    !Wet until Goal
      `until` is an operator of LTL or STL, not of TWTL; write `[g]^[a, b] while p` for "p until g is done"
    job while !Door until 80
      `until` is not a TWTL operator; write `f while p during [a, b]` for "p from a to b", or `[f]^[a, b]` for "f between a and b"
    job while !Door between 40 and 80
      `between` is not a TWTL operator; write `f while p during [a, b]` for "p from a to b", or `[f]^[a, b]` for "f between a and b"
      -> job while !Door during [40, 80]
    job while !Door from 40s to 2 min within 9
      `from` is not a TWTL operator; write `f while p during [a, b]` for "p from a to b", or `[f]^[a, b]` for "f between a and b"
      -> job while !Door during [40s, 2 min] within 9
    job while !Door from 40 to 80 s
      `from` is not a TWTL operator; write `f while p during [a, b]` for "p from a to b", or `[f]^[a, b]` for "f between a and b"
      -> job while !Door during [40 s, 80 s]
    job & !Door during [4, 8]
      `during` follows the condition of a `while`, as in `f while !Door during [4, 8]`
      -> job while !Door during [4, 8]
    job by 20
      `by` is not a TWTL operator; write `within`
      -> job within 20
    [Ward 1]^[0, 9]
      a name with a space needs quotes, as in `"Ward 1"`; a deadline is written `[f]^[0, 1]`
      -> ["Ward 1"]^[0, 9]
    "#);
    assert_eq!(parse("never * always & until while by").errors(), []);
    let advises_quotes = |text| parse(text).errors()[0].message.contains("needs quotes");
    assert!(
        ["[H^2 Room 101]^[0, 9]", "A while !Wet floor within 9", "ward-A & B", "[bay-2-b]^[0, 9]"]
            .into_iter()
            .all(advises_quotes)
    );
    assert!(
        !["A within 5 s 3", "A within T 5", "x > Low 5", "A - B", "A B C"]
            .into_iter()
            .any(advises_quotes)
    );
}
