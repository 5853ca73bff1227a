mod clock;
mod logs;
mod rows;
mod typed;

use insta::assert_snapshot;

use super::*;
use crate::mission::parse_word;
use crate::{MAX_ERRORS, ProblemKind};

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
    assert_snapshot!(files.map(show).join("\n\n"), @"
        <> this trace file has no words

        <hello there> this is not a trace: expected a word such as `{A} {}`, a line such as `0 A B`, a CSV header above rows of values, a JSON object on each line, or `{'positive': […]}`

        <B> expected a set such as `{A}`, found `B`
        <9999999999> this number is above the limit of 1,000,000,000

        <4> a gap in time: 4 follows 1, but every step needs its line (and 3 more like it)
        <x=3> expected the name of a proposition, found `x=3`

        <0,1,0> these rows look like a table: add a header that names each column, or give their numbers, as in `column speed = 2`; or quote the propositions if they are called 0 and 1

        <> this trace file has no words

        <A> there are two columns called `A`

        <> `B` has no value here; write 0 or 1, or true or false (and 1 more like it)
        <2> column `A` has `2`, but a proposition is 0 or 1, or true or false; compare a number, as in `A > 0`
        <1> this row has more cells than the header's 3

        <-> the label changes here; several words need a `trace` column
        <odd> expected the label `positive` or `negative`, found `odd`

        <> the `trace` cell is empty; name the trace in every row

        <#N/A> column `A` has `#N/A`, but a proposition is 0 or 1, or true or false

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
    let names: Vec<_> = (0..99).map(|column| format!("p{column}")).collect();
    let table = format!("time,{}\n0{}", names.join(","), ",x".repeat(99));
    assert_eq!(parse(&table).errors.len(), MAX_ERRORS);
}

/// The problems and the words, for a spec that reads these names.
fn show_for(reads: &str, text: &str) -> String {
    let Recording { traces, warnings, .. } = read(text, &Request::new(reads.split(' ')));
    let problems = traces.errors.iter().chain(&warnings);
    let problems = problems.map(|it| format!("<{}> {}", &text[it.range], it.message));
    let words = traces.words.iter().filter(|_| traces.errors.is_empty());
    problems.chain(words.map(|trace| trace.word.to_string())).collect::<Vec<_>>().join("\n")
}

#[test]
fn tables_as_programs_write_them() {
    let files = [
        "# time,A,battery\n0,0,80\n1,1,79\n2,1,78\n",
        "#A,B\n0,1\n1,0\n1,0\n",
        "# A\n0\n1\n1\n",
        "# made by hand\n# t A\n# 3 rows\n0.0e+00 0.0e+00\n1.0e+00 1.0e+00\n2e0 1e0\n",
        "# time,A\n0 0\n1 1\n2 1\n",
        "## columns: time A\n0;0\n1;1\n2;1\n",
        "# B,A\nA,B\n0,1\n1,0\n1,0\n",
        "time,A,speed,mode,mode,\n0,0,0.7,drive\n1,1,,\"park, late\",x,y\n2,1,nan,A,,\n",
        "mode,A\nA,0\ndrive,1\nnote,1\n",
        "label,A\nhall,0\nhall,1\ndock,1\n",
        ",A\n0,False\n1,True\n2,True\n",
        "Unnamed: 0,time,A\n4,0,0\n9,1,1\n11,2,1\n",
        "timestamp,Step,A\n52.1,7,0\n52.6,8,1\n53.0,9,1\n",
        "t,A\nTrue,0\nFalse,1\nFalse,1\n",
        "t,A\n1,0\n1,1\n0,1\n",
        "A,B\nF,T\nT,F\nt,f\n",
        "Regions\nA,F\n0,1\n1,0\n1,0\n",
        "# Log\n\n| t | **A** | mode |\n|--:|:-----:|------|\n| 0 | 0 | a b |\n| 1 | 1 | |\n| 2 | 1 | c |\n",
        "A | B\n--- | ---\n0 | 1\n1 | 1\n1 | 0\n",
        "|    | A     |\n|---:|:------|\n|  0 | False |\n|  1 | True  |\n|  2 | True  |",
        "# A B\n0\n1 A\n2 A\n",
        "# A\n0\n1 A\n2 A\n",
        "step props\n0\n1 A\n2 A\n",
    ];
    for file in files {
        for line_end in ["\n", "\r\n"] {
            assert_eq!(show_for("A", &file.replace('\n', line_end)), "{} {A}^2", "{file:?}");
        }
    }
    assert_all_read(&["# time,A\n0,0\n1,1\n2,1", ",A\n0,0\n1,1\n2,1", "A\nF\nT\nT"], "{} {A}^2");
    assert_eq!(show_for("t time", "t,time\n0,1\n1,1\n1,0"), "{time} {t, time} {t}");
    assert_eq!(show_for("T F", "T,F\nF,T\nT,F"), "{F} {T}");
    assert_eq!(show_for("A", ",trace,A\n0,x,0\n1,y,1\n2,x,1\n3,y,0"), "{} {A}\n{A} {}");
    assert_eq!(show_for("12", "# robot one\n0 12\n1 14"), "{\"12\"} {\"14\"}");
}

#[test]
fn one_cause_is_one_error() {
    let files = [
        "step,A\n0,0\n1,1\n7,1",
        "t,A\n0,0\n1,1\n1,1",
        ",A\n0,0\n1,1\n9,1",
        "timestamp,A\n52.0,0\n52.5,1\n53.0,1\n53.5,1",
        "# time,A\n0,0.5\n1,0.7\n2,\n3,1",
        "time mode A\n0 x 1\n1 0",
        "trace,time,A\nMon,0,1\nmon,1,1\nMon,2,1",
        "0 x=1\n1 x=2\n2 x=3",
    ];
    assert_snapshot!(files.map(|file| show_for("A", file)).join("\n"), @"
        <7> a gap in time: 7 follows 1, but every step needs its line (column `step` is the time)
        <1> time 1 is given twice (column `t` is the time); the rows are about 1 s apart, so sample them with `step 1 s`
        <9> a gap in time: 9 follows 1, but every step needs its line (the first column is the time)
        <52.5> time 52.5 follows 52, but steps rise by one; the rows are about 0.5 s apart, so sample them with `step 0.5 s` (and 2 more like it)
        <0.5> column `A` has `0.5`, but a proposition is 0 or 1, or true or false; compare a number, as in `A > 0` (and 2 more like it)
        <1 0> this row has fewer cells than the header's 3
        <2> a gap in time: 2 follows 0, but every step needs its line; `Mon` and `mon` are read as two runs; spell them alike if they are one
        <mon,1,1> `Mon` and `mon` are read as two runs; spell them alike if they are one
        <x=1> expected the name of a proposition, found `x=1` (and 2 more like it)
        ");
}

#[test]
fn a_faulty_table_is_not_taken_for_another_form() {
    for file in ["# time A\n0 on\n1 off", "# B,A\n0,nan\n1,1", "Time_Step,A\n0,0\n5,0"] {
        assert_eq!(read(file, &Request::new(["A"])).traces.errors.len(), 1, "{file}");
    }
    assert_eq!(show_for("A", "# no A\n0 B\n1 B"), "{B}^2");
    assert_eq!(show_for("A", "# time A\n0 A\n1 B"), "{A} {B}");
}

#[test]
fn values_without_names_are_refused_unless_the_spec_reads_them() {
    let matrices = [
        "[[0, 1], [0, 1]]",
        "[[1], [1]]",
        "[[[True, False], [False, False]]]",
        "{'positive': [[[0.0, 1.0]]]}",
        "[[\"0\", \"1\"]]",
        "[[0, 0.5], [1, 0.7]]",
        "[['A', 'B'], [0, 1]]",
        "0 1\n1 1",
        "0,0,80\n1,1,79",
        "0,0,drive\n1,1,park",
        "1.0e+00 0.0e+00\n0.0e+00 1.0e+00",
    ];
    for file in matrices {
        let errors = read(file, &Request::new(["A"])).traces.errors;
        assert!(errors.len() == 1 && errors[0].message.contains("header"), "{file}: {errors:?}");
    }
    assert_eq!(show_for("1", "[[0, 1], [0]]"), "{\"0\", \"1\"} {\"0\"}");
    assert_eq!(show_for("0", "0 1\n1 0"), "{\"1\"} {\"0\"}");
    assert_eq!(show_for("2", "[[1], [1]]"), "{\"1\"}^2");
    assert_eq!(show_for("A", "[['F'], ['T']]"), "{F} {T}");
    assert!(show_for("A", "0 0.5\n1 0.7").contains("add a header"));
}

#[test]
fn a_near_spelling_of_what_never_occurs_gets_a_warning() {
    let warning = "<fire> the spec reads `Fire`, which never occurs here, but `fire` does";
    let files = [
        "# fire drill\n{campfire} {fire}^3",
        "{Fire}\n{fire}",
        "0\n# fire\n1 fire",
        "[[], ['fire']]",
        "Fire,fire\n0,1",
    ];
    for file in files {
        assert_eq!(show_for("Fire", file).lines().next(), Some(warning), "{file}");
    }
    assert!(show_for("Smoke", "{Smoek}").starts_with("<Smoek>"));
    for (reads, fine) in [
        ("Fire", "{Dock}"),
        ("Fire", "{fire} {Fire}"),
        ("Fire fire", "{fire}"),
        ("Pick", "{Pick}\n{Pack}"),
        ("room1", "{room2}"),
        ("A", "trace,A\nrun1,1\nrun2,1\nrunA,0\nrunB,0"),
    ] {
        assert!(!show_for(reads, fine).contains('<'), "{fine}");
    }
    assert!(read("{Pack}", &Request::new(["Pick"]).knowing(["Pack"])).warnings.is_empty());
    assert_snapshot!(show_for("A", "trace,A\nMon,1\nmon,0"), @r"
    <mon,0> `Mon` and `mon` are read as two runs; spell them alike if they are one
    {A}
    {}
    ");
}
