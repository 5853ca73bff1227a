use twtl_analysis::{Budget, Verdict};
use twtl_syntax::word::{Value, Word, parse_word};

use crate::project::Reading::{self, Missing, Named, Truth};
use crate::project::{Disk, Finding, Project, Question, Source, Words};

fn number(number: f64) -> Reading<'static> {
    Reading::Value(Value::Number(number))
}

fn messages(warnings: &[Finding]) -> Vec<&str> {
    warnings.iter().map(|warning| warning.message.as_str()).collect()
}

#[test]
fn a_proposition_takes_truths_and_a_signal_values() {
    let project = Project::of_formula("A & x > 0");
    let automaton = project.automaton(false, &Budget::default()).unwrap().found.unwrap();
    let step = |a, x| automaton.step(0, &[("A", a), ("x", x)]).map(|(state, _)| state).ok();
    assert_eq!(step(Named, number(0.5)), Some(Some(1)));
    assert_eq!(step(number(1.0), Truth(true)), Some(Some(1)));
    assert_eq!(step(Truth(false), number(0.5)), Some(None));
    assert_eq!(step(Truth(true), Missing), Some(None));
    assert_eq!(step(Truth(true), Reading::Other), None);
    assert_eq!([number(0.5), number(f64::NAN), Missing].map(|a| step(a, Missing)), [None; 3]);
}

#[test]
fn an_automaton_warns_of_each_certain_typo_once() {
    let project = Project::of_formula("H^9 (!Fire & speed < 1)");
    let automaton = project.automaton(false, &Budget::default()).unwrap().found.unwrap();
    let warned = |name, reading| automaton.step(0, &[(name, reading)]).unwrap().1;
    assert_eq!(
        messages(&warned("fire", Named)),
        ["the spec reads `Fire`, but this step has `fire`"]
    );
    assert!(warned("fire", Named).is_empty() && warned("Dock", Named).is_empty());
    assert!(warned("Speed", number(0.0))[0].message.contains("reads `speed`"));
    assert!(warned("speed", Named)[0].message.contains("without a value"));
    assert!(warned("speed", Reading::Value(Value::Text("0.5")))[0].message.contains("only text"));
}

#[test]
fn a_word_keeps_the_names_that_may_be_typos() {
    let (step_reader, mut word) =
        (Project::of_formula("!Fire").step_reader().unwrap(), Word::new());
    let readings = [("fire", number(1.0)), ("x", number(1.0)), ("B", Truth(false))];
    step_reader.record(&mut word, &readings).unwrap();
    assert_eq!(word.to_string(), "{fire, x=1}");
}

#[test]
fn a_monitor_is_copied_and_reset_and_warns_of_a_name_only_at_the_end() {
    let project = Project::of_formula("H^1 !Smoke");
    let mut monitor = project.monitor(&Budget::default()).unwrap().found.unwrap();
    assert!(monitor.step(&[("Smoek", Named)]).unwrap().warnings.is_empty());
    let mut copy = monitor.clone();
    assert_eq!(copy.step(&[("Smoke", Named)]).unwrap().found, Ok(Verdict::Violated));
    let last = monitor.step(&[]).unwrap();
    assert_eq!(last.found, Ok(Verdict::Satisfied));
    assert!(last.warnings[0].message.contains("`Smoek`"));
    monitor.reset();
    assert_eq!(monitor.verdict(), Ok(Verdict::Pending));
}

#[test]
fn a_model_brings_its_labels_to_another_project_and_needs_no_start() {
    let owner = Project::new(Source::new("m", "label Goal = b\nspec s = Goal"), Disk::new());
    let owner = owner.with_model(Source::new("map", "name map\n;\n;\na b {'duration': 3}\n"));
    let labelled = owner.with_waiting().labelled_model().unwrap();
    assert_eq!((labelled.initial(), labelled.moves(0)), (vec![], vec![(1, 3), (0, 1)]));

    let (project, budget) = (
        Project::of_formula("[H^1 Goal]^[0, 9]").with_labelled_model(&labelled),
        Budget::default(),
    );
    let automaton = project.automaton(false, &budget).unwrap().found.unwrap();
    let product = project.product(automaton.machine(), &budget).unwrap().found.unwrap();
    assert_eq!(product.steps_to_go(0, product.start(0).unwrap()), Some(4));
}

#[test]
fn a_monitor_reads_on_after_a_missed_deadline() {
    let project = Project::of_formula("[A]^[0, 1]");
    let mut monitor = project.monitor(&Budget::default()).unwrap().found.unwrap();
    let verdicts = [&[][..], &[], &[], &[("A", Named)]].map(|it| monitor.step(it).unwrap().found);
    assert_eq!(verdicts[1..], [Ok(Verdict::Violated); 3]);
    assert_eq!(serde_json::json!(monitor.answer().found.unwrap())["relaxation"], 2);
}

#[test]
fn an_evaluator_answers_and_warns_as_the_question_does() {
    let (project, budget) = (Project::of_formula("[Smoke]^[0, 1] & x > 0"), Budget::default());
    let evaluator = project.evaluator().unwrap();
    let words = ["{Smoke, x=1}", "{smoke, x=1}", "{smoke}", "{Smoek, X=1} {}", "{}^3 {Smoke, x=2}"];
    for text in words.into_iter().chain(words) {
        let asked = project.ask(Question::Evaluate(Words::Text(text.into())), &budget).unwrap();
        let judged = evaluator.evaluate(parse_word(text).unwrap().into(), &budget);
        assert_eq!(messages(&judged.warnings), messages(&asked.warnings), "{text}");
        assert_eq!(serde_json::json!([judged.found.unwrap()]), serde_json::json!(asked.answers));
    }
}
