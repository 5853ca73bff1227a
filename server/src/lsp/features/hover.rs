use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use tower_lsp::lsp_types::*;
use twtl_analysis::ide::{self, ModelHover};
use twtl_syntax::{TextRange, TextSize};

use crate::lsp::document::Role;
use crate::lsp::snapshot::Snapshot;
use crate::render;

pub(in crate::lsp) fn hover(snapshot: &Snapshot, at: Position) -> Option<Hover> {
    let document = &snapshot.document;
    let offset = document.lines.offset(at);
    let (range, markdown) = match snapshot.role()? {
        Role::Model => from_model(ide::model_hover(document.model().syntax(), offset)?),
        Role::Mission => on_formula(snapshot, offset).or_else(|| on_name(snapshot, offset))?,
    };
    let contents = match snapshot.flags.markdown {
        true => MarkupContent { kind: MarkupKind::Markdown, value: markdown },
        false => MarkupContent { kind: MarkupKind::PlainText, value: plain_text(&markdown) },
    };
    Some(Hover {
        contents: HoverContents::Markup(contents),
        range: Some(document.lines.range(range)),
    })
}

fn on_formula(snapshot: &Snapshot, offset: TextSize) -> Option<(TextRange, String)> {
    let model = snapshot.model_file().map(|file| &**file.model());
    let hover = snapshot
        .mission()?
        .hover(offset, model, &snapshot.session.cache, &snapshot.budget)
        .ok()??;
    let mut markdown = hover.markdown;
    let automaton = hover.automaton.filter(|_| snapshot.flags.images);
    if let Some(svg) = automaton.map(|automaton| render::small_automaton(&automaton)) {
        markdown +=
            &format!("\n\n![automaton](data:image/svg+xml;base64,{})", STANDARD.encode(svg));
    }
    Some((hover.range, markdown))
}

/// A name outside a formula, or in one that has errors.
fn on_name(snapshot: &Snapshot, offset: TextSize) -> Option<(TextRange, String)> {
    let file = snapshot.mission_file()?;
    if let Some((range, name)) = ide::definition_name_at(&file, offset) {
        let definition = snapshot.mission()?.definition(&name)?;
        return Some((range, on_formula(snapshot, definition.name_range.end())?.1));
    }
    Some(from_model(ide::hover_from_model(&file, snapshot.model()?, offset)?))
}

fn from_model(hover: ModelHover) -> (TextRange, String) {
    let facts: String = hover.facts.iter().map(|fact| format!("\n- {}", escaped(fact))).collect();
    (hover.range, format!("**{}**\n{facts}", escaped(hover.heading.trim())))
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

/// Undoes the Markdown of a hover: escapes and bold. Code spans read well as they are.
fn plain_text(markdown: &str) -> String {
    let (mut text, mut in_code) = (String::new(), false);
    let mut chars = markdown.chars();
    while let Some(c) = chars.next() {
        in_code ^= c == '`';
        match c {
            '\\' if !in_code => text.extend(chars.next()),
            '*' if !in_code => {}
            _ => text.push(c),
        }
    }
    text
}
