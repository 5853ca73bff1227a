//! The request `twtl/step`: one step of the result that a client shows.

use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};

use serde_json::{Value, json};
use twtl_analysis::{Budget, Example, Mission, Replay, Undecided};
use twtl_syntax::mission::tree::SyntaxKind;
use twtl_syntax::{TextRange, TextSize};

use super::pointing::Place;
use crate::lsp::document::Document;
use crate::project::Answer;
use crate::render::{self, Frame, Picture, Playback, printable};

/// More would stall the editor that has to draw them on every step.
const MOST_MARKS: usize = 5_000;
const MOST_WINDOWS: usize = 50;

/// The latest result that has steps or a map, kept so that a step or a place costs no search.
pub(in crate::lsp) struct KeptResult {
    /// What tells its question from others.
    pub(super) asked: Value,
    pub(super) document: Arc<Document>,
    answer: Answer,
    pictures: Vec<Picture>,
    /// The line of the result's text on which its map starts.
    map_line: Option<usize>,
    comments: OnceLock<Vec<TextSize>>,
    /// Made for the first step that is asked for.
    replay: OnceLock<Replay>,
}

impl KeptResult {
    /// `text` and `pictures` are those of `answer`.
    pub(super) fn new(
        asked: Value,
        document: &Arc<Document>,
        answer: Answer,
        text: &str,
        pictures: &[Picture],
    ) -> Self {
        Self {
            asked,
            document: document.clone(),
            map_line: render::map_line(&answer, text),
            answer,
            pictures: pictures.to_vec(),
            comments: OnceLock::new(),
            replay: OnceLock::new(),
        }
    }

    pub(super) fn steps(&self) -> Option<u64> {
        Playback::of(&self.answer).map(|playback| playback.steps())
    }

    /// What lies between two points of the picture with this index, if that is a map.
    pub(super) fn place(&self, picture: usize, points: [[f64; 2]; 2]) -> Option<Place> {
        Place::between(self.pictures.get(picture)?, &self.answer, points)
    }

    /// The error is for the user.
    pub(super) fn at(&self, step: u64, budget: &Budget) -> Result<Value, String> {
        let playback = Playback::of(&self.answer).ok_or_else(|| {
            format!("There are no steps: {}.", render::report(&self.answer).summary)
        })?;
        let give_up = |cause: Undecided| format!("Step {step} cannot be shown, because {cause}.");
        let replay = match self.replay.get() {
            Some(replay) => replay,
            None => {
                playback.replay(budget).map(|it| self.replay.get_or_init(|| it)).map_err(give_up)?
            }
        };
        let mut shown = None;
        let show = |frame| {
            shown = Some(self.shown(replay, &frame));
            ControlFlow::Break(())
        };
        playback.visit(replay, step..step.saturating_add(1), budget, show).map_err(give_up)?;
        shown.ok_or_else(|| {
            format!("There is no step {step}: the last is {}.", playback.steps() - 1)
        })
    }

    /// Where each comment of the mission starts.
    fn comments(&self) -> &[TextSize] {
        self.comments.get_or_init(|| {
            let tokens = self.document.mission().syntax().tree().syntax().descendants_with_tokens();
            let comments = tokens.filter(|token| token.kind() == SyntaxKind::Comment);
            comments.map(|comment| comment.text_range().start()).collect()
        })
    }

    fn shown(&self, replay: &Replay, frame: &Frame) -> Value {
        let (lines, moment) = (&self.document.lines, &frame.moment);
        let (text, in_source) = (self.document.mission().text(), replay.in_source(moment));
        let marks = in_source.iter().flat_map(|&(range, part)| {
            let mark = moment.parts[part].mark;
            code_in(text, range, self.comments())
                .map(move |it| json!({ "range": lines.range(it), "mark": mark }))
        });
        let windows = moment.windows.iter().take(MOST_WINDOWS).map(|window| {
            // Where a `let` shows another use, the countdown goes with the name of this one.
            let own = in_source.iter().filter(|&&(_, part)| part == window.part);
            let ends: Vec<_> = own.map(|(range, _)| range.end()).collect();
            let written = moment.parts[window.part].range.end();
            let end = ends.iter().find(|&&end| end == written).or(ends.last());
            let mut row = json!(window);
            row["label"] = printable(window.label).into();
            row["text"] = frame.time_left(window).into();
            row["position"] = json!(end.map(|&end| lines.position(end)));
            row
        });
        let state = frame.stops.0.map(|stop| stop.state).or_else(|| frame.location?.0.state);
        let cell = |state| {
            let (first, (line, column)) =
                self.map_line.zip(render::map_cell(&self.answer, state))?;
            Some(json!({ "line": first + line, "column": column }))
        };
        let model = self.answer.model.as_deref();
        let closed = model.map(|model| replay.closed_states(moment, model)).unwrap_or_default();
        let pictures = self.pictures.iter().map(|picture| {
            let mut boxes = model.map(|it| picture.outlines(it, &closed)).unwrap_or_default();
            boxes.truncate(MOST_MARKS);
            let mut over = overlay(picture, frame);
            over["closed"] = json!(boxes);
            over
        });
        json!({
            "step": moment.step,
            "heading": frame.heading(),
            "remaining": frame.remaining(),
            "marks": marks.take(MOST_MARKS).collect::<Vec<_>>(),
            "windows": windows.collect::<Vec<_>>(),
            "pictures": pictures.collect::<Vec<_>>(),
            "cell": state.and_then(cell),
            "closed": closed.iter().map_while(|&state| cell(state)).collect::<Vec<_>>(),
        })
    }
}

pub(super) fn examples_of<'a>(
    mission: &'a Mission,
    spec: &str,
) -> impl Iterator<Item = &'a Example> {
    mission.examples().iter().filter(move |example| example.spec == spec)
}

/// The example whose item holds `offset`: its spec, and its place among the examples of that.
pub(crate) fn example_at(mission: &Mission, offset: TextSize) -> Option<(&str, usize)> {
    let mut items = mission.syntax().tree().syntax().children().map(|item| item.text_range());
    let item = items.find(|item| item.contains_inclusive(offset))?;
    let example = mission.examples().iter().find(|example| item.contains_range(example.range))?;
    let index = examples_of(mission, &example.spec).position(|it| it.range == example.range)?;
    Some((&example.spec, index))
}

/// What to draw over a picture.
fn overlay(picture: &Picture, frame: &Frame) -> Value {
    let step = frame.moment.step;
    let robot = frame.stops.0.and_then(|from| {
        let here = picture.place_of(from.state)?;
        let Some(to) = frame.stops.1 else { return Some(here) };
        let there = picture.place_of(to.state)?;
        let share = (step - from.step) as f64 / (to.step - from.step) as f64;
        Some([0, 1].map(|axis| here[axis] + share * (there[axis] - here[axis])))
    });
    let robot =
        robot.or_else(|| frame.location.and_then(|(it, model)| picture.place_at(model, it)));
    let mut over = json!({ "cursor": picture.column_of(step), "robot": robot });
    if !picture.narrower.is_empty() {
        over["narrower"] = picture.narrower.iter().map(|it| overlay(it, frame)).collect();
    }
    over
}

/// The code on each line of `range`, without the space around it and without a comment.
fn code_in(text: &str, range: TextRange, comments: &[TextSize]) -> impl Iterator<Item = TextRange> {
    let mut next = range.start();
    text[range].split_inclusive(['\n', '\r']).filter_map(move |line| {
        let start = next + TextSize::of(line) - TextSize::of(line.trim_start());
        let comment = comments.get(comments.partition_point(|&comment| comment < next));
        let length = comment.map_or(line.len(), |&comment| line.len().min((comment - next).into()));
        next += TextSize::of(line);
        let code = line[..length].trim();
        (!code.is_empty()).then(|| TextRange::at(start, TextSize::of(code)))
    })
}
