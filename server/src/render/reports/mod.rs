//! What is said about each kind of answer.

mod comparison;
mod log;
mod motion;
mod probability;
mod unproven;

use twtl_analysis::wording::{Clock, counted, listed, shortened};
use twtl_analysis::{
    Automaton, AutomatonSize, Evaluation, Info, Learned, Spec, Synthesis, Undecided, Verdict,
    Verification,
};
use twtl_syntax::mission::write_name;

use super::printable;
use super::table::{more, table};
use super::timeline::Timeline;
use super::{Figure, Report, Status, map, margins};
use crate::project::{Answer, Content, Judgement, ModelInfo};

const MOST_LISTED: usize = 20;
const MOST_EDGES: usize = 200;
/// More words than this get a line each in place of a timeline.
const MOST_TIMELINES: usize = 5;

/// The text and the pictures for an answer.
pub fn report(answer: &Answer) -> Report<'_> {
    let items = listed(answer.assumptions().iter().map(|it| format!("`{it}`")), MOST_LISTED);
    let assumed = format!("This assumes {items} on every step.");
    content(answer).with_remarks((!answer.assumptions().is_empty()).then_some(assumed))
}

fn content(answer: &Answer) -> Report<'_> {
    match &answer.content {
        Content::Info(found) => info(found, answer.clock),
        Content::Model(found) => model_info(&answer.subject, found),
        Content::Log(found) => log::info(&answer.subject, found),
        Content::Map(found) => model_map(found, answer),
        Content::Automaton(found) => automaton(found),
        Content::Judgement(found) => judged_word(answer, found),
        Content::Plan(found) => plan(found, answer),
        Content::Verification(found) => verification(found, answer),
        Content::Probability(found) => probability::probability(found, answer),
        Content::Learned(found) => learning(found, answer.clock),
        Content::Change(found) => comparison::change(found, &answer.subject),
        Content::Examples(generated) => comparison::examples(&generated.found),
        Content::Undecided(none) => {
            let summary = format!("undecided, because {}", none.cause);
            let report = Report::new("No answer for", &answer.subject, Status::Undecided, summary);
            unproven::with_what_is_known(report, answer)
        }
    }
}

impl<'a> Report<'a> {
    fn new(kind: &str, spec: &str, status: Status, summary: String) -> Self {
        let (spec, summary) = (printable(spec), printable(&summary).into_owned());
        Self {
            title: format!("{kind} {spec}"),
            text: format!("{spec}: {summary}\n"),
            summary,
            status,
            remarks: Vec::new(),
            windows: &[],
            figure: Figure::None,
        }
    }

    fn with_blocks(mut self, blocks: impl IntoIterator<Item = String>) -> Self {
        blocks.into_iter().for_each(|block| self.text.extend(["\n", &block]));
        self
    }

    fn with_remarks(mut self, remarks: impl IntoIterator<Item = String>) -> Self {
        for remark in remarks {
            self.text.extend(["\n", &paragraph(&remark)]);
            self.remarks.push(printable(&remark).into());
        }
        self
    }

    /// Remarks that belong together, and so have no blank lines between them.
    fn with_list(mut self, remarks: Vec<String>) -> Self {
        self.remarks.extend(remarks.iter().map(|remark| printable(remark).into_owned()));
        let lines: String = remarks.iter().map(|remark| paragraph(remark)).collect();
        self.with_blocks((!lines.is_empty()).then_some(lines))
    }

    fn with_timeline(self, timeline: Timeline<'a>, run_of: Option<&'a Answer>) -> Self {
        let timeline = run_of.map_or(timeline, |answer| Timeline {
            model: answer.model.as_deref(),
            ..timeline.plotting(answer.spec.as_ref())
        });
        let figure = run_of.map_or(Figure::Word(timeline), |answer| Figure::Run(timeline, answer));
        let drawing = run_of.and_then(|answer| map::drawing(answer, Some(&timeline)));
        let report = self.with_blocks(drawing).with_blocks(timeline.tables());
        Self { windows: timeline.windows, figure, ..report }
    }

    fn with_reachable(self, answer: &'a Answer) -> Self {
        Self { figure: Figure::Reachable(answer), ..self.with_blocks(map::drawing(answer, None)) }
    }
}

fn paragraph(text: &str) -> String {
    format!("  {}\n", printable(text))
}

fn relaxation_line(relaxation: Option<i64>, tau: Option<&Vec<Option<i64>>>) -> Option<String> {
    let entry = |late: &Option<i64>| late.map_or("unused".into(), |late| late.to_string());
    let tau = listed(tau?.iter().map(entry), MOST_LISTED);
    Some(format!("  relaxation {}, tau ({tau})\n", relaxation?))
}

fn finish(end: u64, relaxation: Option<i64>, clock: Clock) -> String {
    let end = clock.step(end);
    match relaxation {
        None => format!("at {end}"),
        Some(slack @ ..0) => format!("at {end} with {}", clock.slack(slack)),
        Some(late) => format!("at {end}, {}", clock.slack(late)),
    }
}

/// What a failure of both the written formula and the one without deadlines proves.
fn deadlines_tried(answer: &Answer) -> &'static str {
    match answer.spec.as_ref().is_some_and(Spec::is_monotone) {
        true => "however far the deadlines are relaxed",
        false => "with the written deadlines or with none",
    }
}

fn untried_deadlines(answer: &Answer) -> Option<String> {
    let text = "Other deadlines were not tried, and might do: here a deadline can decide \
        when the next task starts.";
    (!answer.spec.as_ref()?.is_monotone()).then(|| text.into())
}

fn plan<'a>(plan: &'a Synthesis, answer: &'a Answer) -> Report<'a> {
    let report = |status, summary| Report::new("Plan for", &plan.spec, status, summary);
    let (Some(run), Some(end)) = (&plan.run, plan.end) else {
        let hint = if plan.waiting_would_help { "; there is one `with waiting`" } else { "" };
        return report(Status::No, format!("no plan, {}{hint}", deadlines_tried(answer)))
            .with_remarks(plan.reason.iter().map(|reason| format!("Cause: {reason}.")))
            .with_remarks(untried_deadlines(answer))
            .with_reachable(answer);
    };
    let timeline = Timeline {
        title: "Timeline",
        clock: answer.clock,
        word: plan.word.as_ref(),
        run: Some(run),
        steps: run.steps,
        windows: &plan.windows,
        end: plan.end,
        ..Timeline::default()
    };
    let summary = format!("the best plan finishes {}", finish(end, plan.relaxation, answer.clock));
    report(Status::of(plan.relaxation <= Some(0)), summary)
        .with_timeline(timeline, Some(answer))
        .with_blocks(relaxation_line(plan.relaxation, plan.tau.as_ref()))
        .with_remarks(motion::remarks(plan, run, answer))
        .with_remarks(probability::no_slip_assumed(answer))
}

fn verification<'a>(result: &'a Verification, answer: &'a Answer) -> Report<'a> {
    let summary = match (result.holds, result.relaxation) {
        (true, None) => "holds on every run".into(),
        (true, Some(late)) => {
            format!("holds on every run; on the tightest, {}", answer.clock.slack(late))
        }
        (false, Some(late)) => {
            let steps = answer.clock.steps(late.unsigned_abs());
            format!("does not hold, but would with every deadline {steps} later")
        }
        (false, None) => format!("does not hold, {}", deadlines_tried(answer)),
    };
    let report = Report::new("Verification of", &result.spec, Status::of(result.holds), summary);
    let Some(found) = &result.counterexample else { return report };
    report
        .with_remarks([format!("Counterexample: {}.", found.reason)])
        .with_remarks(untried_deadlines(answer).filter(|_| !result.relaxable))
        .with_timeline(Timeline::of_counterexample(found, answer.clock), Some(answer))
}

fn judgement(result: &Evaluation, clock: Clock) -> String {
    match (result.verdict, result.end) {
        (Verdict::Satisfied, end) => {
            format!("satisfied {}", finish(end.unwrap_or(0), result.relaxation, clock))
        }
        (Verdict::Violated, Some(end)) => {
            format!("violated; it finishes {}", finish(end, result.relaxation, clock))
        }
        (Verdict::Violated, None) => "violated".into(),
        (Verdict::Pending, _) => format!("pending after {}", clock.steps(result.steps)),
    }
}

fn judged_word<'a>(answer: &'a Answer, judged: &'a Judgement) -> Report<'a> {
    let (spec, result, clock) = (&answer.subject, &judged.evaluation, answer.clock);
    let timeline = Timeline::of_word(result, judged.word(), clock);
    let closest = judged.robustness.together.as_ref().ok().and_then(Option::as_ref);
    let timeline = Timeline { closest, ..timeline.plotting(answer.spec.as_ref()) };
    let name = judged.which().map_or_else(|| spec.into(), |which| format!("{spec}, {which}"));
    let status = Status::of(result.verdict == Verdict::Satisfied);
    let report = |summary| Report::new("Evaluation of", &name, status, summary);
    let reading = judged.log.iter().map(ToString::to_string);
    if judged.words() > MOST_TIMELINES {
        let cause = result.violation.as_ref().filter(|_| !result.relaxable);
        let summary = judgement(result, clock)
            + &cause.map(|cause| format!("; {}", cause.reason)).unwrap_or_default()
            + &margins::brief(&judged.robustness);
        let report = report(summary).with_remarks(reading.filter(|_| judged.is_last()));
        let figure =
            judged.track().map_or(Figure::Word(timeline), |_| Figure::Run(timeline, answer));
        return Report { figure, windows: &result.windows, ..report };
    }
    let steps_read = judged.word().is_none().then_some(result.steps);
    report(judgement(result, clock))
        .with_remarks(result.violation.iter().map(|found| format!("Cause: {}.", found.reason)))
        .with_remarks(reading)
        .with_list(margins::remarks(&judged.robustness, result.verdict, steps_read))
        .with_remarks(answer.plan.as_ref().and_then(|plan| {
            let end = finish(plan.end?, plan.relaxation, clock);
            Some(format!("For comparison, the model's best plan finishes {end}."))
        }))
        .with_timeline(timeline, judged.track().and(Some(answer)))
        .with_blocks(relaxation_line(result.relaxation, result.tau.as_ref()))
}

fn learning(learned: &Learned, clock: Clock) -> Report<'_> {
    let deadlines = listed(&learned.deadlines, MOST_LISTED);
    let proof = if learned.optimal { "optimal" } else { "not proven optimal" };
    let wrong =
        format!("{} of {} misclassified", learned.misclassified, counted(learned.words, "word"));
    let others =
        learned.shared.as_ref().map(|it| format!("; they also change {}", names(&it.specs)));
    let others = others.unwrap_or_default();
    let choices = learned.windows.iter().zip(&learned.deadlines).zip(&learned.greedy.deadlines);
    let row = |((window, best), greedy): ((&twtl_analysis::WindowReport, &u64), &u64)| {
        let [written, best, greedy] = [window.deadline, *best, *greedy]
            .map(|steps| format!("{steps}{}", clock.beside(steps)));
        [window.label.clone(), written, best, greedy]
    };
    let mut rows: Vec<_> = choices.map(row).collect();
    let counts =
        [learned.misclassified, learned.greedy.misclassified].map(|count| count.to_string());
    rows.push(["misclassified".into(), String::new(), counts[0].clone(), counts[1].clone()]);
    let blocks = [
        table("<>>>", ["window", "before", "learned", "greedy"], &rows),
        paragraph(&learned.formula),
    ];
    let blocks = blocks.into_iter().chain(learned.shared.as_ref().map(shared));
    let summary = format!("deadlines ({deadlines}), {wrong}, {proof}{others}");
    let report = Report::new("Deadlines for", &learned.spec, Status::Yes, summary);
    Report { windows: &learned.windows, ..report.with_blocks(blocks) }
}

fn names(names: &[String]) -> String {
    listed(names.iter().map(|name| format!("`{name}`")), MOST_LISTED)
}

fn shared(shared: &twtl_analysis::Shared) -> String {
    let (definitions, specs) = (names(&shared.definitions), names(&shared.specs));
    paragraph(&format!("They go into {definitions}, on which other specs depend too: {specs}."))
}

fn size(states: usize, edges: usize) -> String {
    format!("{}, {}", counted(states, "state"), counted(edges, "edge"))
}

fn automaton(automaton: &Automaton) -> Report<'_> {
    let kind = if automaton.relaxed { "relaxed DFA" } else { "DFA" };
    let summary = match automaton.states.len() {
        0 => format!("the {kind} is empty, since no word satisfies the formula"),
        states => format!("{kind} with {}", size(states, automaton.edges.len())),
    };
    let state = |id: usize| match &automaton.states[id] {
        state if state.accepting => format!("{id} (accept)"),
        state if state.initial => format!("{id} (start)"),
        _ => id.to_string(),
    };
    let edges = automaton.edges.iter().take(MOST_EDGES);
    let rows: Vec<_> =
        edges.map(|edge| [state(edge.from), state(edge.to), shortened(&edge.guard, 200)]).collect();
    let listing =
        table("<<<", ["from", "to", "when"], &rows) + &more(automaton.edges.len() - rows.len());
    let report = Report::new("Automaton of", &automaton.spec, Status::Yes, summary);
    Report {
        figure: Figure::Automaton(automaton),
        ..report.with_blocks((!rows.is_empty()).then_some(listing))
    }
}

fn facts<'a>(rows: impl IntoIterator<Item = (&'a str, String)>) -> String {
    let rows: Vec<_> = rows.into_iter().map(|(name, value)| [name.into(), value]).collect();
    table("<<", ["", ""], &rows)
}

fn info(info: &Info, clock: Clock) -> Report<'static> {
    let sized = |result: &Result<AutomatonSize, Undecided>| match result {
        Ok(found) => size(found.states, found.edges),
        Err(cause) => format!("unknown: {cause}"),
    };
    let [earliest, bound] = info.bounds;
    let (first, last) = (clock.step(earliest), clock.step(bound));
    let bounds =
        format!("[{earliest}, {bound}]: finishes at {first} at the earliest, is decided by {last}");
    let rows = [
        ("bounds", bounds),
        ("propositions", written(&info.propositions)),
        ("signals", written(&info.signals)),
        ("DFA", sized(&info.dfa)),
        ("relaxed DFA", sized(&info.relaxed_dfa)),
    ];
    let facts =
        facts(rows.into_iter().filter(|row| row.0 != "signals" || !info.signals.is_empty()));
    let is_complete = info.dfa.is_ok() && info.relaxed_dfa.is_ok();
    let status = if is_complete { Status::Yes } else { Status::Undecided };
    Report::new("About", &info.spec, status, shortened(&info.reading, 2000)).with_blocks([facts])
}

/// Names as a mission writes them.
fn written(names: &[String]) -> String {
    listed(names.iter().map(|name| write_name(name)), MOST_LISTED)
}

fn model_map<'a>(info: &ModelInfo, answer: &'a Answer) -> Report<'a> {
    let text = map::drawing(answer, None).or_else(|| map::listing(answer.model.as_ref()?));
    let mut report = model_info(&answer.subject, info);
    if let Some(text) = text {
        report = Report::new("", &answer.subject, Status::Yes, report.summary).with_blocks([text]);
    } else {
        let text = "The map is too large to show as text. Save it as SVG to see it.";
        report = report.with_blocks([paragraph(text)]);
    }
    let kind = if answer.spec.is_some() { "for" } else { "of" };
    let title = format!("Map {kind} {}", printable(&answer.subject));
    Report { title, figure: Figure::Map(answer), ..report }
}

fn model_info(file: &str, model: &ModelInfo) -> Report<'static> {
    let facts = facts([
        ("initial", written(&model.initial)),
        ("propositions", written(&model.propositions)),
    ]);
    Report::new("About", file, Status::Yes, size(model.states, model.edges)).with_blocks([facts])
}
