//! `--steps`: a word, a log, a plan and a counterexample, one step at a time.

use insta::assert_snapshot;
use serde_json::{Value, json};

use crate::project::Project;

/// The rows of the steps, without that of the answer.
fn steps(project: &Project, line: &str) -> Vec<Value> {
    let (with, without) =
        (format!("{line} --steps --format json"), format!("{line} --format json"));
    let (with, without) = (project.run(&with), project.run(&without));
    let mut rows = with.rows();
    assert_eq!((rows.pop(), with.status), (without.rows().pop(), without.status));
    rows
}

fn remaining(formula: &str, word: &str) -> String {
    let rows = steps(&Project::new(&[]), &format!("eval -e '{formula}' --word '{word}'"));
    rows.iter().map(|row| format!("{}\n", row["remaining"].as_str().unwrap())).collect()
}

#[test]
fn what_remains_is_said_for_each_operator() {
    assert_snapshot!(remaining("[A * B]^[3, 9] | H^2 C", "{C}^2 {} {A} {B} {}"), @"
    (`A`, then `B`) after 3 and within 9 steps or hold `C` for 2 more steps
    (`A`, then `B`) after 2 and within 8 steps or hold `C` for 1 more step
    (`A`, then `B`) within 7 steps
    (`B` on the next step) within 6 steps
    nothing, it finished at step 4
    ");
    assert_snapshot!(remaining("(H^1 A => H^2 B) & ![C]^[0, 5] while D", "{A,B,D}^2 {C,D}"), @"
    ((if hold `A` for 1 more step, hold `B` for 2 more steps) and fail to (reach `C` within 5 steps)), with `D` throughout
    (hold `B` for 1 more step and fail to (reach `C` within 4 steps)), with `D` throughout
    nothing, it failed at step 2
    ");
}

#[test]
fn a_word_that_cannot_be_saved_says_so_before_it_fails() {
    assert_snapshot!(remaining("[H^1 A]^[0, 2]", "{}^9"), @"
    hold `A` for 2 steps within 2 steps
    hold `A` for 2 steps within 1 step; but no continuation can do that
    nothing, it failed at step 2
    ");
}

#[test]
fn a_late_word_goes_on_past_its_deadline() {
    let rows = steps(&Project::new(&[]), "eval -e '[A]^[0, 1]' --word '{}^3 {A}'");
    let left: Vec<_> = rows.iter().map(|row| row["windows"][0]["left"].as_i64()).collect();
    assert_eq!(left, [Some(1), Some(0), Some(-1), None]);
    assert_eq!(rows[3]["parts"][0]["mark"], "finished");
}

#[test]
fn a_plan_and_a_counterexample_name_their_states() {
    let project = Project::new(&[]);
    let rows = steps(&project, "synth -e '[Exit]^[0, 5]' --model yard.ts");
    let states: Vec<_> = rows.iter().map(|row| &row["state"]).collect();
    assert_eq!(json!(states), json!(["dock", null, "bay", "gate"]));
    let plan = project.run("synth -e '[Exit]^[0, 5]' --model yard.ts --steps").stdout;
    assert!(plan.contains("step 1: between dock and bay\n"), "{plan}");
    let looping = project.run("verify -e '[Exit]^[0, 5]' --model yard.ts --steps").stdout;
    assert!(looping.contains("dock {}, then back to step "), "{looping}");
    assert_eq!(steps(&project, "synth -e '[Load & Exit]^[0, 5]' --model yard.ts"), [0; 0]);
}

#[test]
fn a_log_shows_the_values_that_the_spec_compares() {
    let project = Project::new(&[("log.csv", "speed,heat,Dock\n2,70,0\n0.25,71,1\n")]);
    let rows = steps(&project, "eval -e '[speed < 0.5 & Dock]^[0, 5]' --trace log.csv");
    assert_eq!(
        (&rows[1]["labels"], &rows[1]["values"]),
        (&json!(["Dock"]), &json!({ "speed": 0.25 }))
    );
}

#[test]
fn pictures_and_streams_have_no_steps() {
    assert_snapshot!(Project::new(&[]).transcript(&["eval -e A --word {A} --steps --format svg"]), @"
    $ eval -e A --word {A} --steps --format svg
    ! error: --steps needs --format human or --format json
    exit 2
    ");
    let stream = Project::new(&[]).pipe("{A}\n", "eval -e A --trace - --steps");
    assert!(stream.status == 2 && stream.stderr.contains("not a stream"), "{stream}");
}
