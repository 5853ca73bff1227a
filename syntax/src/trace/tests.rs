use insta::assert_snapshot;

use super::*;
use crate::mission::parse_word;

/// The errors with the text that they point at, or else the words.
fn show(text: &str) -> String {
    let traces = parse(text);
    let error = |error: &Problem| format!("<{}> {}", &text[error.range], error.message);
    let word = |trace: &Trace| {
        let sign = trace.label.map_or("", |positive| if positive { "+ " } else { "- " });
        format!("{sign}{}", trace.word)
    };
    match traces.errors.is_empty() {
        true => traces.words.iter().map(word).collect::<Vec<_>>().join("\n"),
        false => traces.errors.iter().map(error).collect::<Vec<_>>().join("\n"),
    }
}

fn assert_all_read(files: &[&str], expected: &str) {
    for file in files {
        for line_end in ["\n", "\r\n", "\r"] {
            assert_eq!(show(&file.replace('\n', line_end)), expected, "{file:?}");
        }
    }
}

#[test]
fn every_form_of_one_word() {
    let files = [
        "# run 1\n\n{A}^2 ε {B, A}\n",
        "0 A\n1 A\n2\n3 A B\n",
        "time props\n7: {A}\n8\t'A' # still\n9 -\n10 B,\u{a0}“A”",
        "[{'A'}, set(['A']), set(), {'A', 'B'}]",
        "[[[\"A\"], [\"A\"], [], [\"A\", \"B\"]]]",
        "A,B\n1,0\n1,0\n0,0\n1,1",
        "2026 trials\ntime,A,B\n0,1,0\n1,1,0\n2,0,0\n3,1,1",
        "trace,A,B,Notes\n#1,1,0,\"late, again\"\n#1,1,0,\n#1,0,0,\n#1,1,1,done",
        "time A  B\n0    1  0\n1 1 0\n2 0 0\n3 1 1",
        "sep=;\nRun 1, \"night\n;;;\nTime (s);A;B;\n1,0;TRUE;FALSE;\n2,0;WAHR;FALSCH;\n;;;\n\n3;0;0\n4;1,0;1\n",
        "Export\nRun,1\n\n\"time\", \"A\", \"B\"\n0, 1, 0\n# pause\n1, 1.0, 0.0\n2, no, no\n3, yes, yes\n",
        ",A,B\n0,True,False\n1,True,False\n2,False,False\n3,True,True\n",
        "Night shift\nA\tB\n1\t0\n1\t0\n0\t0\n1\t1\n",
    ];
    assert_all_read(&files, "{A}^2 {} {A, B}");
    assert_all_read(&["A\n1\n0\n", "Title here\nA\nTRUE\nFALSE"], "{A} {}");
    assert_all_read(&["0 label\n1 time\n"], "{label} {time}");
    assert_all_read(&["0 12\n1 1\n", "time,1,12\n0,0,1\n1,1,0"], "{\"12\"} {\"1\"}");
}

#[test]
fn every_form_of_labelled_words() {
    let files = [
        "+ {\"room 1\"} {}\n−{B}\n",
        "{\n # good runs\n 'positive': [[{'room 1'}, set([])]],\n 'negative' : [[{u'B'}],],\n}",
        r#"{"note": "x", "positive": [[["room\u00201"], []]], "negative": ["{B}"]}"#,
        "Trace,Label,time,room 1,B\na,positive,0,1,0\nb,-,0,0,1\na,,1,0,0\n",
    ];
    let pasted = files.map(|file| file.replace(' ', "\u{a0}"));
    for files in [files, pasted.each_ref().map(String::as_str)] {
        assert_all_read(&files, "+ {\"room 1\"} {}\n- {B}");
    }
}

#[test]
fn a_table_knows_its_columns_and_names_its_traces() {
    let text = "Title\ntrace;A;time;B\nfirst;0;0;0\n";
    let traces = parse(text);
    let columns = traces.columns.unwrap();
    assert_eq!(columns.propositions, ["A", "B"]);
    assert_eq!(&text[columns.range], "trace;A;time;B");
    assert_eq!(traces.words[0].name.as_deref(), Some("first"));
    assert_eq!(&text[traces.words[0].range], "first;0;0;0");
    assert_eq!(parse("{A}").columns, None);
}

#[test]
fn ambiguous_files_are_refused_with_their_cause() {
    let files = [
        "",
        "hello there",
        "{A} B\n+ {A}^9999999999",
        "0 A\n1 A\n4 B\n4 B\n0 x=3\n0.5",
        "0,1,0\n1,1,1",
        "time,A\n",
        "time,A,A\n0,1,1",
        "time,A,B\n0,1,\n1,2,0\n2,1,1,1\n5,1,1\n6,1",
        "A,label\n1,+\n1,-\n1,odd",
        "trace,A\n,1",
        "A,B\n1,0\n#N/A,1\n",
        "{'positive': [['A']], 'negativ': [], 'negative': 3}",
        "{'positive': [[set()]",
    ];
    assert_snapshot!(files.map(show).join("\n\n"), @r"
    <> this trace file has no words

    <hello there> this is not a trace: expected a word such as `{A} {}`, a line such as `0 A B`, a CSV header above rows of 0 and 1, or `{'positive': […]}`

    <B> expected a set such as `{A}`, found `B`
    <9999999999> this number is above the limit of 1,000,000,000

    <4> a gap in time: 4 follows 1, but every step needs its line
    <4> time 4 is given twice
    <0> time goes back from 4 to 0; several words need a CSV with a `trace` column
    <x=3> expected the name of a proposition, found `x=3`
    <0.5> the time `0.5` is not a whole number; number the steps 0, 1, 2, …

    <0,1,0> these rows look like a table: add a header that names each column, or quote the propositions if they are called 0 and 1

    <> this trace file has no words

    <A> there are two columns called `A`

    <> the `B` cell is empty; write 0 or 1
    <2> column `A` has `2`; all columns but `time`, `trace`, `label` and `notes` hold 0 or 1, or true or false
    <1> this row has more cells than the header's 3
    <5> a gap in time: 5 follows 2, but every step needs its line
    <> the `B` cell is empty; write 0 or 1

    <-> the label changes here; several words need a `trace` column
    <odd> expected the label `positive` or `negative`, found `odd`

    <> the `trace` cell is empty; name the trace in every row

    <#N/A> column `A` has `#N/A`; all columns but `time`, `trace`, `label` and `notes` hold 0 or 1, or true or false

    <'A'> expected a set of propositions such as `['A']`, found `A`
    <'negativ'> expected `positive` or `negative`, found `negativ`
    <3> expected a list of words, found `3`

    <[> this `[` has no closing `]`
    ");
}

#[test]
fn the_shortcut_for_long_words_agrees_with_the_parser() {
    let mut random = fastrand::Rng::with_seed(7);
    let usual = ["{A}", "{}", " {B, A}", " {A,B}", " {12}", " {A}^3 ", "{C}, "];
    let odd = [
        "",
        ",",
        "^2",
        "^{1}",
        "ε",
        "ε^0",
        " # {A}",
        "{\"}\"}",
        "{“}”}",
        "{“a} {b”}",
        "{A} ε",
        "{",
        "}",
        "{A}^0",
        "{B}^0 {C}",
    ];
    for _ in 0..300 {
        let mut pieces: Vec<_> = (0..200).map(|_| usual[random.usize(..usual.len())]).collect();
        pieces[random.usize(..200)] = odd[random.usize(..odd.len())];
        let text = pieces.concat();
        assert_eq!(parse_line(&text).ok(), parse_word(&text).ok(), "{text}");
    }
}

#[test]
fn a_line_of_a_stream() {
    assert_eq!(parse_line(" {B, A} // late").unwrap().to_string(), "{A, B}");
    assert!(parse_line("# comment").unwrap().is_empty());
    assert_eq!(parse_line("A").unwrap_err().message, "expected a set such as `{A}`, found `A`");
}

#[test]
fn reading_stops_at_a_limit() {
    let long_name = "n".repeat(1 << 20);
    let rows: String = (0..500).map(|trace| format!("{trace},1\n")).collect();
    for text in ["+\n".repeat(MAX_WORDS + 9), format!("trace,{long_name}\n{rows}")] {
        let kinds: Vec<_> = parse(&text).errors.iter().map(|error| error.kind).collect();
        assert_eq!(kinds, [ProblemKind::Limit]);
    }
    assert_eq!(parse(&"{\n".repeat(1000)).errors.len(), MAX_ERRORS);
}
