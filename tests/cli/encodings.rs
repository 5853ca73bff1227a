//! Files as people save them give the result of the clean file.

use crate::project::{Project, YARD};

type Save = fn(&str) -> Vec<u8>;

fn windows_1252(text: &str) -> Vec<u8> {
    let byte = |c| match c {
        '‘' => 0x91,
        '’' => 0x92,
        '“' => 0x93,
        '”' => 0x94,
        _ => u8::try_from(c).unwrap(),
    };
    text.chars().map(byte).collect()
}

const ENCODINGS: [Save; 7] = [
    |text| text.into(),
    |text| format!("\u{feff}{text}").into(),
    |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
    windows_1252,
];

fn ways_to_save() -> impl Iterator<Item = impl Fn(&str) -> Vec<u8>> {
    let pairs = ENCODINGS
        .into_iter()
        .flat_map(|save| ["\n", "\r\n", "\r"].map(|line_end| (save, line_end)));
    pairs.map(|(save, line_end)| move |text: &str| save(&text.replace('\n', line_end)))
}

/// With no-break spaces and curly quotes.
fn pasted(text: &str) -> String {
    let mut is_open = false;
    let retype = |c| {
        is_open ^= c == '"' || c == '\'';
        match (c, is_open) {
            (' ', _) => '\u{a0}',
            ('"', true) => '“',
            ('"', false) => '”',
            ('\'', true) => '‘',
            ('\'', false) => '’',
            _ => c,
        }
    };
    text.chars().map(retype).collect()
}

#[test]
fn answers_and_places_do_not_depend_on_how_files_are_saved() {
    let mission =
        "model \"yard.ts\"\nspec s = [Küche]^[0, 1] * [\"Exit\"]^[0, 2]\ntraces s \"runs.csv\"\n";
    let model = YARD.replace("Load", "Küche");
    let files = [
        ("m.twtl", mission),
        ("yard.ts", &model),
        ("runs.csv", "label; Küche; \"Exit\"\n+; 0; 0\n+; 1; 0\n+; 0; 1\n"),
    ];
    let commands =
        ["check --format json", "synth m.twtl --format json", "learn m.twtl --format json"];
    let project = Project::new(&files);
    let clean = project.transcript(&commands);
    assert!(
        ["deadline-missed", "\"relaxation\":1", "\"deadlines\":[1,0]"]
            .iter()
            .all(|part| clean.contains(part)),
        "{clean}"
    );
    for save in ways_to_save() {
        for retype in [str::to_owned, pasted] {
            files.iter().for_each(|(name, text)| project.write(name, save(&retype(text))));
            assert_eq!(project.transcript(&commands), clean);
        }
    }
}

#[test]
fn rewriting_keeps_the_encoding_and_the_line_ends() {
    let project = Project::new(&[]);
    for save in ways_to_save() {
        project.write("m.twtl", save("// Küche\nspec s=A|B*C\n"));
        assert_eq!([project.run("fmt").status, project.run("check --fix").status], [0, 0]);
        assert_eq!(
            std::fs::read(project.path("m.twtl")).unwrap(),
            save("// Küche\nspec s = A | (B * C)\n")
        );
    }
}

#[test]
fn a_stream_may_have_any_line_ends_and_a_byte_order_mark() {
    let project = Project::new(&[]);
    for save in [ENCODINGS[0], ENCODINGS[1], ENCODINGS[4], ENCODINGS[5]] {
        let outcome = project.pipe(
            save("{}\r\n{}\r{}\n\n{Küche}"),
            "eval -e '[Küche]^[0, 5]' --trace - --format json",
        );
        assert_eq!(outcome.rows()[0]["end"], 3);
    }
    assert_eq!(project.pipe(windows_1252("{\"Küche\"}"), "eval -e Küche --trace -").status, 2);
}
