use std::sync::Arc;

use twtl_analysis::{Budget, Cache, Verdict};

use super::*;

const RING: &str = "name ring\ninit a\n;\nb {'prop': 'A'}\n;\na b\nb a\n";

/// Files that are nowhere on disk.
struct Memory(&'static [(&'static str, &'static str)]);

impl Files for Memory {
    fn read(&self, _: &Source, reference: &str) -> Result<Arc<Source>, Unreadable> {
        let found = self.0.iter().find(|(name, _)| *name == reference);
        let (name, text) = found.ok_or_else(|| Unreadable::new(reference, FileError::Missing))?;
        Ok(Source::new(*name, *text))
    }
}

fn project(text: &str) -> Project {
    let files = Memory(&[
        ("ring", RING),
        ("startless", "name s\n;\na\n;\na a\n"),
        ("runs", "+ {} {A}\n- {}^3 {A}\n"),
    ]);
    Project::new(Source::new("m.twtl", text), Arc::new(files))
}

fn json(project: &Project, question: Question) -> serde_json::Value {
    serde_json::json!(project.ask(question, &Budget::default()).unwrap().answers)
}

#[test]
fn models_and_traces_come_through_the_trait() {
    let project = project("model \"ring\"\nspec s = [A]^[0, 9]\ntraces s \"runs\"");
    assert_eq!(json(&project, Question::Synthesize)[0]["end"], 1);
    assert_eq!(json(&project.clone().with_start("b"), Question::Synthesize)[0]["end"], 0);
    assert_eq!(json(&project, Question::Learn(Vec::new()))[0]["deadlines"][0], 1);
    assert!(project.check(&Cache::default(), &Budget::default()).unwrap().is_empty());
}

#[test]
fn errors_have_a_remedy_and_name_no_flag() {
    for (text, question, remedy) in [
        ("spec s = A", Question::Verify, Remedy::GiveModel),
        ("model \"startless\"\nspec s = A", Question::Verify, Remedy::GiveStart),
        ("spec s = A", Question::Learn(Vec::new()), Remedy::GiveWords),
        (RING, Question::Info, Remedy::GiveAsModel),
    ] {
        let error = project(text).ask(question, &Budget::default()).unwrap_err();
        assert_eq!(error.remedy(), Some(remedy));
        assert!(!error.to_string().contains("--"), "{error}");
    }
    let reply = project("spec s = [H^9 A]^[0, 99]")
        .ask(Question::Automaton { relaxed: false }, &Budget::new(1));
    let answer = &reply.unwrap().answers[0];
    assert_eq!(answer.remedy(), Some(Remedy::LargerBudget));
    assert_eq!(serde_json::json!(answer)["undecided"], "the search ran out of budget");
}

#[test]
fn a_half_written_mission_answers_for_its_whole_parts() {
    let broken = project("spec s = A\nspec t = B *");
    let error = |project: Project| project.ask(Question::Info, &Budget::default()).err();
    assert!(matches!(error(broken.clone().with_spec("s")), Some(Error::Invalid(_))));
    assert!(error(broken.clone().with_spec("s").half_written()).is_none());
    assert!(matches!(error(broken.with_spec("t").half_written()), Some(Error::BrokenSpec(_))));
}

#[test]
fn the_deepest_formula_needs_no_large_stack_of_its_caller() {
    let ask = || {
        let deepest = format!("{}A{}", "a => b | c & d * (".repeat(256), ")".repeat(256));
        let question = Question::Evaluate(Words::Text("{}".into()));
        let reply = Project::of_formula(&deepest).ask(question, &Budget::default()).unwrap();
        let Content::Judgement(judged) = &reply.answers[0].content else { panic!("{reply:?}") };
        assert!(crate::render::report(&reply.answers[0]).text.contains("satisfied"));
        judged.evaluation.verdict
    };
    // What Windows gives a program's first thread.
    let caller = std::thread::Builder::new().stack_size(1 << 20).spawn(ask).unwrap();
    assert_eq!(caller.join().unwrap(), Verdict::Satisfied);
}
