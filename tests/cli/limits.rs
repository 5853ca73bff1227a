//! Past a limit there is a clear refusal, never a crash or a hang.

use crate::project::{Project, YARD};

/// `check` reports `code` and fails, and `synth` refuses with `cause`.
fn assert_refused(project: &Project, code: &str, cause: &str) {
    let checked = project.run("check m.twtl --format json");
    assert_eq!((checked.status, checked.column("code").first()), (1, Some(&code.into())));
    let (shown, solved) = (project.run("check m.twtl"), project.run("synth m.twtl"));
    assert_eq!((shown.status, solved.status), (1, 2));
    for text in [shown.stdout, solved.stderr] {
        assert!(text.contains(cause) && text.len() < 5_000, "{text}");
    }
}

fn with_model(path: &str) -> Project {
    Project::new(&[("m.twtl", &format!("model \"{path}\"\nspec s = [Load]^[0, 5]\n"))])
}

#[test]
fn oversized_formulas() {
    let doubling: String =
        (0..60).map(|level| format!("let a{} = a{level} * a{level}\n", level + 1)).collect();
    let missions = [
        "(".repeat(200_000) + "A",
        "!".repeat(200_000) + "A",
        "[".repeat(200_000),
        format!("let a0 = A\n{doubling}spec s = a60\n"),
        "H^2000000000 A".into(),
    ];
    for mission in missions {
        let project = Project::new(&[("m.twtl", &mission)]);
        assert_refused(&project, "limit-exceeded", "limit");
        assert_eq!(project.run("fmt").status, 0);
    }
}

#[test]
fn nesting_just_inside_the_limit_is_answered() {
    let depth = twtl_syntax::mission::MAX_NESTING - 1;
    let project =
        Project::new(&[("m.twtl", &format!("{}A{}", "[".repeat(depth), "]^[0, 0]".repeat(depth)))]);
    for line in ["check", "fmt", "info m.twtl", "eval m.twtl --word {A}"] {
        assert_eq!(project.run(line).status, 0, "{line}");
    }
}

#[test]
fn oversized_models() {
    let aliases: String = (0..40)
        .map(|level| format!("k{level}: &a{} [*a{level}, *a{level}]\n", level + 1))
        .collect();
    let project = with_model("yard.ts");
    for model in [
        YARD.replace("2}", "4000000000}"),
        format!("!Ts\nk: &a0 x\n{aliases}"),
        format!("!Ts\ngraph: {}", "[".repeat(200_000)),
    ] {
        project.write("yard.ts", model);
        assert_refused(&project, "limit-exceeded", "limit");
    }
    std::fs::File::create(project.path("yard.ts")).unwrap().set_len(65 << 20).unwrap();
    assert_refused(&project, "limit-exceeded", "64 MB");
}

#[test]
fn what_is_not_a_text_file() {
    assert_refused(&with_model("."), "model-error", "a folder");
    let project = with_model("yard.ts");
    let binary: Vec<u8> = (0..=255).cycle().take(4096).collect();
    project.write("yard.ts", &binary);
    assert_refused(&project, "model-error", "a binary file");
    project.write("m.twtl", &binary);
    assert_refused(&project, "syntax-error", "a binary file");
    assert_eq!(project.run("fmt").status, 2);
}

#[cfg(unix)]
#[test]
fn devices_and_pipes_are_not_opened() {
    assert_refused(&with_model("/dev/zero"), "model-error", "a device");
    let project = with_model("pipe");
    assert!(project.program("mkfifo").args(["pipe", "pipe.twtl"]).status().unwrap().success());
    assert_refused(&project, "model-error", "pipe");
    for line in ["check", "fmt", "info --model pipe", "eval -e A --trace /dev/zero"] {
        assert_eq!(project.run(line).status, 2, "{line}");
    }
}

#[test]
fn thirty_windows_at_once_exhaust_the_budget() {
    let windows: Vec<_> = (0..30).map(|index| format!("[H^1 p{index}]^[0, 20]")).collect();
    let project = Project::new(&[("m.twtl", &windows.join(" & "))]);
    let outcome = project.run("info m.twtl --max-states 20000 --format json");
    assert_eq!((outcome.status, outcome.rows()[0]["dfa"].is_null()), (3, true));
}

#[test]
fn a_word_too_long_to_judge() {
    let outcome = Project::new(&[]).run("eval -e '[A]^[0, 1]' --word '{}^1000000000 {A}'");
    assert_eq!((outcome.status, outcome.stderr.starts_with("error[limit-exceeded]")), (2, true));
}

#[test]
fn a_spent_budget_leaves_a_checked_run_and_a_proven_bound() {
    let rows = ["S..AA..BB..CC", ".............", "DD..EE..FF..G"].join("\n  ");
    let tasks = "ABCDEFG".chars().map(|room| format!("[H^1 {room}]^[0, 60]")).collect::<Vec<_>>();
    let project = Project::new(&[
        ("floor.ts", &format!("!Grid\ninit: S\nmap: |\n  {rows}\n")),
        ("m.twtl", &format!("model \"floor.ts\"\nspec job = {}\n", tasks.join(" & "))),
    ]);
    let optimum = project.run("synth m.twtl --format json").rows()[0]["relaxation"].as_i64();
    // The least of these budgets that is enough for a first run is too little for the proof.
    let mut budgets = std::iter::successors(Some(500), |it| Some(it + it / 4)).take(20);
    let found = budgets.find_map(|budget| {
        let line = format!("synth m.twtl --max-states {budget}");
        let outcome = project.run(&format!("{line} --format json"));
        outcome.rows()[0]["best_found"].is_object().then_some((line, outcome))
    });
    let (line, outcome) = found.expect("a run that is not proven best");
    let (answer, shown) = (&outcome.rows()[0], project.run(&line));
    let best = &answer["best_found"];
    assert_eq!((outcome.status, shown.status), (3, 3));
    assert!(answer["found"].is_null() && answer["run"].is_null(), "{answer}");
    assert!(answer["relaxation_bound"].as_i64() <= optimum, "{answer}");
    assert!(optimum <= best["relaxation"].as_i64(), "{answer}");
    project.write("run.txt", best["word"].as_str().unwrap());
    let judged = project.run("eval m.twtl --trace run.txt --format json").rows().remove(0);
    assert_eq!([&judged["relaxation"], &judged["end"]], [&best["relaxation"], &best["end"]]);
    for text in ["not proven best", "the 7 tasks of", "Travel"] {
        assert!(shown.stdout.contains(text), "{}", shown.stdout);
    }
}
