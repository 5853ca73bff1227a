//! `fmt`: the formatter, on files or as a filter.

use std::path::Path;

use rayon::prelude::*;
use twtl_syntax::model::{Content, sniff};
use twtl_syntax::{encoding, format::format, mission};

use super::args::Fmt;
use super::console::{Console, print_error, warn};
use super::{Exit, inputs};
use crate::files;
use crate::project::Source;
use crate::render::printable;

#[derive(Default)]
struct Formatted {
    differs: bool,
    warning: Option<String>,
    /// What standard input becomes.
    output: Vec<u8>,
}

pub(super) fn run(arguments: &Fmt, console: &mut Console) -> Exit {
    let found = inputs::expand(&arguments.paths);
    let mut exit = found.failures.iter().map(print_error).fold(Exit::Yes, Exit::max);
    let results: Vec<_> =
        found.paths.par_iter().map(|path| format_file(path, arguments.check)).collect();
    for (path, result) in found.paths.iter().zip(results) {
        let formatted = result.unwrap_or_else(|failure| {
            exit = print_error(failure);
            Formatted::default()
        });
        formatted.warning.into_iter().for_each(warn);
        console.write(|out| out.write_all(&formatted.output));
        if formatted.differs && arguments.check {
            console.line(printable(&format!("Would format {}", inputs::name(path))));
            exit = exit.max(Exit::No);
        } else if formatted.differs && !inputs::is_standard_input(path) {
            console.line(printable(&format!("Formatted {}", inputs::name(path))));
        }
    }
    exit
}

fn format_file(path: &Path, only_check: bool) -> Result<Formatted, String> {
    let file = inputs::read(path).map_err(|error| inputs::cannot("read", path, &error))?;
    let (name, is_filter) = (inputs::name(path), inputs::is_standard_input(path));
    let first_error = mission::parse(&file.text).errors().first().map(|error| error.range.start());
    // Under another name, only what is a mission beyond doubt is touched.
    if !is_filter
        && !inputs::has_extension(path, "twtl")
        && (first_error.is_some() || sniff(&file.text) != Content::Other)
    {
        return Ok(Formatted {
            warning: Some(format!("skipped `{name}`: it is not a mission")),
            ..Formatted::default()
        });
    }
    let text = format(&file.text);
    let warning = first_error.map(|offset| {
        let line = Source::new("", &file.text).position(offset).line;
        format!("{name}:{line}: items with syntax errors are left as they are; `twtl-lsp check` explains them")
    });
    let mut formatted = Formatted { differs: text != file.text, warning, output: Vec::new() };
    let failure = |error| inputs::cannot("rewrite", path, &error);
    if is_filter && !only_check {
        formatted.output =
            encoding::encode(&text, file.encoding).map_err(|error| failure(error.into()))?;
    } else if formatted.differs && !only_check {
        files::rewrite(path, &file, &text).map_err(failure)?;
    }
    Ok(formatted)
}
