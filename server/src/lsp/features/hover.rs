use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use tower_lsp::lsp_types::*;
use twtl_analysis::Automaton;
use twtl_analysis::ide::{self, ModelHover, Phrase};
use twtl_syntax::{TextRange, TextSize};

use crate::lsp::document::Role;
use crate::lsp::snapshot::Snapshot;
use crate::lsp::workspace;
use crate::render;

/// The room in VS Code's smallest hover, in pixels, and what its text takes of that.
const WIDTH: f64 = 480.0;
const HEIGHT: f64 = 230.0;
const LINE_HEIGHT: f64 = 19.0;
const COLUMNS: usize = 70;
/// Below this the guards cannot be read.
const LEAST_SCALE: f64 = 0.6;

pub(in crate::lsp) fn hover(snapshot: &Snapshot, at: Position) -> Option<Hover> {
    let document = &snapshot.document;
    let offset = document.lines.offset(at);
    let (range, value) = match snapshot.role()? {
        Role::Model => from_model(snapshot, in_model(snapshot, offset)?),
        Role::Mission => on_formula(snapshot, offset).or_else(|| on_name(snapshot, offset))?,
    };
    let kind = if snapshot.flags.markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
    Some(Hover {
        contents: HoverContents::Markup(MarkupContent { kind, value }),
        range: Some(document.lines.range(range)),
    })
}

fn in_model(snapshot: &Snapshot, offset: TextSize) -> Option<ModelHover> {
    let model = snapshot.document.model();
    let missions = workspace::open_users_of(&snapshot.session, &snapshot.document);
    let labelled: Vec<_> = (missions.iter())
        .filter_map(|it| Some((it.source().name(), it.mission().labelled(model).ok()?)))
        .collect();
    let labelled: Vec<_> = labelled.iter().map(|(name, model)| (*name, &**model)).collect();
    ide::model_file::hover(model, offset, &labelled)
}

fn on_formula(snapshot: &Snapshot, offset: TextSize) -> Option<(TextRange, String)> {
    let (mission, cache) = (snapshot.mission()?, &snapshot.session.cache);
    let about = mission.describe(offset, snapshot.model(), cache, &snapshot.budget).ok()??;
    let text = about.text(if snapshot.flags.markdown { Phrase::markdown } else { Phrase::plain });
    let automaton = about.automaton.as_deref().filter(|_| snapshot.flags.images);
    let pictured = automaton.and_then(|automaton| with_picture(&text, automaton));
    Some((about.range, pictured.unwrap_or(text)))
}

/// The picture goes where it shows whole without scrolling: below the text, or else above it.
fn with_picture(text: &str, automaton: &Automaton) -> Option<String> {
    // Which windows are in progress would take a line for each.
    let mut plain = automaton.clone();
    plain.states.iter_mut().for_each(|state| state.windows.clear());
    let picture = render::small_automaton(&plain);
    let image = |room: f64| {
        let svg = picture.shrunk_to([WIDTH, room], LEAST_SCALE)?;
        Some(format!("![automaton](data:image/svg+xml;base64,{})", STANDARD.encode(svg)))
    };
    let lines: usize = text.lines().map(|line| line.chars().count().div_ceil(COLUMNS)).sum();
    let below =
        image(HEIGHT - LINE_HEIGHT * (lines + 1) as f64).map(|it| format!("{text}\n\n{it}"));
    below.or_else(|| Some(format!("{}\n\n{text}", image(HEIGHT)?)))
}

/// A name outside a formula, or in one that has errors.
fn on_name(snapshot: &Snapshot, offset: TextSize) -> Option<(TextRange, String)> {
    let file = snapshot.mission_file()?;
    if let Some((range, name)) = ide::mission::definition_name_at(&file, offset) {
        let definition = snapshot.mission()?.definition(&name)?;
        return Some((range, on_formula(snapshot, definition.name_range.end())?.1));
    }
    Some(from_model(snapshot, ide::mission::hover_from_model(&file, snapshot.model()?, offset)?))
}

fn from_model(snapshot: &Snapshot, hover: ModelHover) -> (TextRange, String) {
    let (write, bold): (fn(&str) -> String, _) = match snapshot.flags.markdown {
        true => (escaped, "**"),
        false => (|text| render::printable(text).into(), ""),
    };
    let facts: String = hover.facts.iter().map(|fact| format!("\n- {}", write(fact))).collect();
    (hover.range, format!("{bold}{}{bold}\n{facts}", write(hover.heading.trim())))
}

/// Escapes no more than it must, since Neovim shows the backslashes.
fn escaped(text: &str) -> String {
    let text = render::printable(text);
    let mut markdown = String::new();
    for (at, c) in text.char_indices() {
        let is_inside_word = c == '_'
            && text[..at].ends_with(char::is_alphanumeric)
            && text[at + 1..].starts_with(char::is_alphanumeric);
        if c.is_ascii_punctuation() && !",:()'\"-".contains(c) && !is_inside_word {
            markdown.push('\\');
        }
        markdown.push(c);
    }
    markdown
}
