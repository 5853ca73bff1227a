//! `new`: a file to start from.

use std::fs::File;
use std::io::Write;

use super::args::{New, NewKind};
use super::console::Console;
use super::{Exit, Failure, inputs};
use crate::project::templates;
use crate::render::printable;

pub(super) fn run(New { kind, path, model }: &New, console: &mut Console) -> Result<Exit, Failure> {
    let text = match kind {
        NewKind::Mission => {
            let model = model.clone().or_else(|| templates::model_beside(path));
            let source = model.as_deref().map(inputs::source).transpose()?;
            templates::mission(path, model.as_deref().zip(source))?
        }
        _ if model.is_some() => return Err("`--model` is for a new mission".into()),
        NewKind::Grid => templates::GRID.into(),
        NewKind::Graph => templates::GRAPH.into(),
    };
    let name = printable(&inputs::name(path)).into_owned();
    let written = File::create_new(path).and_then(|mut file| file.write_all(text.as_bytes()));
    written.map_err(|cause| format!("cannot create `{name}`: {cause}"))?;
    console.line(format_args!("Created {name}"));
    Ok(Exit::Yes)
}
