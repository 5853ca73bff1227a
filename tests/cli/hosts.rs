//! What pre-commit and code scanning get from `check`, and new files.

use serde_json::json;

use crate::project::Project;

const ON_YARD: &str = "model \"../yard.ts\"\nspec s = [H^3 Load]^[0, 2]\n";

fn git(project: &Project, arguments: &[&str]) {
    let mut git = project.program("git");
    // These tests may themselves run in a hook.
    git.env_remove("GIT_DIR").env_remove("GIT_INDEX_FILE");
    assert!(git.args(arguments).output().unwrap().status.success());
}

#[test]
fn tracked_missions_are_found_in_hidden_and_ignored_folders() {
    let names = [".jobs/a.twtl", "build/b.twtl", ".scratch/c.twtl", "build/d.twtl"];
    let project = Project::new(&names.map(|name| (name, ON_YARD)));
    project.write(".gitignore", "build/\n");
    git(&project, &["init"]);
    git(&project, &["add", "--force", ".jobs", "build/b.twtl"]);
    let files = |line: &str| project.run(&format!("{line} --format json")).column("file");
    assert_eq!(files("check"), [".jobs/a.twtl"]);
    assert_eq!(
        files("check --skip-unrelated yard.ts"),
        [".jobs/a.twtl", ".scratch/c.twtl", "build/b.twtl"]
    );
}

#[test]
fn a_sarif_run_that_missed_a_file_is_no_success() {
    let project = Project::new(&[("fine.twtl", "A\n")]);
    let invocation = |line| project.run(line).rows()[0]["runs"][0]["invocations"][0].take();
    assert_eq!(invocation("check --format sarif")["executionSuccessful"], true);
    let text = "cannot read `{{a}}.twtl`: there is no such file";
    assert_eq!(
        invocation("check --format sarif fine.twtl {a}.twtl"),
        json!({
            "executionSuccessful": false,
            "toolExecutionNotifications": [{ "level": "error", "message": { "text": text } }],
        })
    );
}

#[test]
fn sarif_has_described_rules_doubled_braces_and_normal_uris() {
    let project = Project::new(&[("my jobs/a.twtl", "A }\n"), ("other/empty", "")]);
    let run =
        project.run("check --format sarif './other/../my jobs/a.twtl'").rows()[0]["runs"][0].take();
    let (rule, result) = (&run["tool"]["driver"]["rules"][0], &run["results"][0]);
    assert_eq!(rule["shortDescription"]["text"], "The text is not in the mission language.");
    assert!(rule["fullDescription"]["text"].as_str().unwrap().contains("what was expected"));
    assert!(result["message"]["text"].as_str().unwrap().contains("`}}`"), "{result}");
    let location = &result["locations"][0]["physicalLocation"];
    assert_eq!(location["artifactLocation"]["uri"], "my%20jobs/a.twtl");

    let mut from_beside = project.command("check --format sarif '../my jobs'");
    let output = from_beside.current_dir(project.path("other")).output().unwrap().stdout;
    let output = String::from_utf8(output).unwrap();
    assert!(output.contains("\"file:///") && !output.contains("../"), "{output}");
}

#[test]
fn a_new_mission_has_a_plan_on_whatever_model_it_is_given() {
    let bare = "name Bare\n;\na\nb\nc\n;\na b\nb b\nc c\n";
    let project = Project::new(&[("maps/bare.ts", bare), ("jobs/notes.txt", "name value\n")]);
    project.write("maps/arena.map", "type octile\nheight 2\nwidth 3\nmap\n.@.\n...\n");
    for kind in ["grid", "graph"] {
        assert_eq!(project.run(&format!("new {kind} maps/{kind}.ts")).status, 0);
    }
    for model in ["grid.ts", "graph.ts", "bare.ts", "arena.map"] {
        let mission = format!("jobs/{model}.twtl");
        assert_eq!(project.run(&format!("new mission {mission} --model maps/{model}")).status, 0);
        assert!(project.read(&mission).starts_with(&format!("model \"../maps/{model}\"")));
        assert_eq!(project.run(&format!("synth {mission}")).status, 0, "{model}");
    }
    project.run("new mission jobs/alone.twtl");
    assert_eq!(project.run("check jobs").stdout, "Checked 5 files: no problems.\n");
    assert_eq!(project.run("fmt --check jobs").status, 0);
}

#[test]
fn nothing_is_replaced_by_a_new_file_or_built_on_a_broken_model() {
    let project = Project::new(&[("mine.ts", "precious")]);
    assert_eq!(project.run("new grid mine.ts").status, 2);
    assert_eq!(project.read("mine.ts"), "precious");
    assert!(project.run("new mission m.twtl --model mine.ts").stderr.contains("mend its errors"));
    assert!(!project.path("m.twtl").exists());
}

#[test]
fn a_file_that_no_mission_uses_fails_a_hook_only_if_it_is_unmistakably_a_model() {
    let unrelated = [
        ("slam.yaml", "pose_graph:\n  optimize_every_n_nodes: 90\n"),
        ("flow.yaml", "name: Flow\ngraph:\n  nodes: [a]\n  edges: [{from: a, to: b}]\n"),
        ("params.txt", "name value\nspeed 3\n"),
        ("notes.txt", "init the robot first\n"),
        ("data.json", r#"{"graph": {"nodes": [{"id": 1}], "edges": []}}"#),
        (
            "plot.json",
            r#"{"directed": false, "graph": {}, "nodes": [{"id": 1}], "links": [{"source": 1}]}"#,
        ),
        ("chain.yaml", "!Markov\nname: door\ninit: {shut: 1}\n"),
        ("app.js.map", r#"{"version": 3, "sources": []}"#),
    ];
    let broken = [
        ("a.ts", "name A\ninit gone\n;\na\n;\na a\n"),
        ("b.yaml", "!Ts\ninit: gone\ngraph: {edges: [[a, a]]}\n"),
        ("c.yaml", "!Grid\nmap: |\n  .?\n"),
        ("d.map", "type octile\nheight 1\nwidth 2\nmap\n.?\n"),
    ];
    let project = Project::new(&[&unrelated[..], &broken].concat());
    let hook = |name: &str| project.run(&format!("check --skip-unrelated --deny-warnings {name}"));
    for (name, _) in unrelated {
        assert_eq!(hook(name).to_string(), "exit 0", "{name}");
    }
    for (name, _) in broken {
        assert_eq!(hook(name).status, 1, "{name}");
    }
    project.write("m.twtl", "model \"chain.yaml\"\nspec s = A\n");
    assert_eq!(hook("chain.yaml").status, 1);
}
