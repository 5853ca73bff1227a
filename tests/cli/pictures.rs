//! `--format svg`. Tests read what a picture says; how it looks is for people to judge.

use insta::assert_snapshot;

use crate::project::{Project, YARD};

/// The text of a picture, which must be well-formed and have only finite coordinates.
pub(crate) fn words_in(svg: &str) -> String {
    let document = roxmltree::Document::parse(svg).unwrap();
    assert!(
        document.root_element().has_attribute("viewBox")
            && svg.contains("prefers-color-scheme:dark")
    );
    let mut values = document
        .descendants()
        .flat_map(|node| node.attributes())
        .filter(|attribute| attribute.name() != "href")
        .map(|attribute| attribute.value());
    assert!(values.all(|value| !value.contains("NaN") && !value.contains("inf")));
    let word = |node: roxmltree::Node| match node.attribute("data-window") {
        Some(index) => Some(format!("\n#{index}")),
        None => node.text().filter(|_| node.has_tag_name("text")).map(String::from),
    };
    document.descendants().filter_map(word).collect::<Vec<_>>().join(" ¦ ").replace(" \n", "\n")
}

#[test]
fn each_kind_of_picture() {
    let lines = [
        "synth -e '[H^1 Load]^[0, 2] * [Exit]^[0, 900]' --model yard.ts",
        "verify -e '[Exit]^[0, 2]' --model yard.ts",
        "verify -e '!Exit' --model yard.ts",
        "eval -e '[A]^[0, 2] | ![B]^[0, 1]' --word '{B} {}^20000'",
        "automaton -e '[H^1 A]^[0, 2] * (B | C)' --relaxed",
        "automaton -e '[H^9 A]^[0, 300]'",
        "automaton -e false",
    ];
    let project = Project::new(&[]);
    let picture = |line| {
        format!("$ {line}\n{}\n\n", words_in(&project.run(&format!("{line} --format svg")).stdout))
    };
    assert_snapshot!(lines.map(picture).concat());
}

#[test]
fn names_stay_text() {
    let project =
        Project::new(&[("m.ts", &YARD.replace("Load", "<b>&\\\"").replace("bay", "<i>\x01"))]);
    for command in ["synth", "automaton"] {
        let svg = project
            .run(&format!("{command} -e '[\"<b>&\\\"\"]^[0, 5]' --model m.ts --format svg"))
            .stdout;
        assert!(words_in(&svg).contains("<b>&") && !svg.contains("<b>") && !svg.contains("<i>"));
    }
}

#[test]
fn several_specs_make_one_document() {
    let project = Project::new(&[("m.twtl", "spec first = A\nspec second = B\n")]);
    let words = words_in(&project.run("automaton m.twtl --format svg").stdout);
    assert!(words.contains("first: DFA") && words.contains("second: DFA"));
}

#[test]
fn the_states_of_random_automata_never_overlap() {
    let mut random = fastrand::Rng::with_seed(11);
    let task = |random: &mut fastrand::Rng| {
        format!("[H^{} {}]^[0, 3]", random.u8(..2), random.char('A'..='C'))
    };
    let mut mission = String::new();
    for index in 0..40 {
        let operators = [0, 1].map(|_| ["*", "&", "|"][random.usize(..3)]);
        let tasks = [0, 1, 2].map(|_| task(&mut random));
        mission += &format!(
            "spec s{index} = ({} {} {}) {} {}\n",
            tasks[0], operators[0], tasks[1], operators[1], tasks[2]
        );
    }
    let svg =
        Project::new(&[("m.twtl", &mission)]).run("automaton m.twtl --relaxed --format svg").stdout;
    assert!(words_in(&svg).contains("s39"));
    let document = roxmltree::Document::parse(&svg).unwrap();
    let mut compared = 0;
    for picture in document.descendants().filter(|node| node.has_attribute("role")) {
        let states =
            picture.children().filter(|node| node.attribute("stroke-width") == Some("1.4"));
        let number =
            |node: roxmltree::Node, name| node.attribute(name).unwrap().parse::<f64>().unwrap();
        let boxes: Vec<_> = states
            .map(|node| ["x", "y", "width", "height"].map(|name| number(node, name)))
            .collect();
        for (index, a) in boxes.iter().enumerate() {
            assert!(
                a[0] >= 0.0
                    && a[0] + a[2] <= number(picture, "width")
                    && a[1] + a[3] <= number(picture, "height")
            );
            let is_apart = |b: &[f64; 4]| {
                (0..2)
                    .any(|axis| a[axis] + a[axis + 2] < b[axis] || b[axis] + b[axis + 2] < a[axis])
            };
            assert!(boxes[..index].iter().all(is_apart));
            compared += index;
        }
    }
    assert!(compared > 100);
}
