//! What pre-commit and code scanning get from `check`.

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
