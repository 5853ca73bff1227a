//! Standard output for results and standard error for everything else. Neither ever panics.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

use annotate_snippets::renderer::{DEFAULT_ERROR_STYLE as ERROR, DEFAULT_WARNING_STYLE as WARNING};
use anstream::{AutoStream, ColorChoice};

use super::Exit;
use crate::render::printable;

/// Buffered standard output that remembers its first failure and then stays silent.
pub(super) struct Console {
    out: BufWriter<Box<dyn Write + Send>>,
    pub(super) has_colour: bool,
    /// An answer came with a warning.
    pub(super) has_warned: bool,
    failure: Option<io::Error>,
}

impl Console {
    pub(super) fn new() -> Self {
        let has_colour = AutoStream::choice(&io::stdout()) != ColorChoice::Never;
        // Without colour nothing needs stripping, and bytes pass through as they are.
        let out: Box<dyn Write + Send> =
            if has_colour { Box::new(anstream::stdout()) } else { Box::new(io::stdout()) };
        Self {
            out: BufWriter::with_capacity(1 << 16, out),
            has_colour,
            has_warned: false,
            failure: None,
        }
    }

    pub(super) fn write(&mut self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) {
        if self.failure.is_none() {
            self.failure = write(&mut self.out).err();
        }
    }

    pub(super) fn print(&mut self, text: impl Display) {
        self.write(|out| write!(out, "{text}"));
    }

    pub(super) fn line(&mut self, text: impl Display) {
        self.write(|out| writeln!(out, "{text}"));
    }

    pub(super) fn json(&mut self, value: &impl serde::Serialize) {
        self.write(|out| serde_json::to_writer(&mut *out, value).map_err(io::Error::from));
        self.line("");
    }

    /// Whether further output would be lost.
    pub(super) fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    pub(super) fn flush(&mut self) {
        self.write(|out| out.flush());
    }

    /// Why output was lost. A reader that has seen enough and left is no failure.
    pub(super) fn finish(mut self) -> Option<io::Error> {
        self.flush();
        self.failure.take().filter(|error| error.kind() != io::ErrorKind::BrokenPipe)
    }
}

pub(super) fn remark(text: impl Display) {
    let _ = writeln!(anstream::stderr(), "{text}");
}

pub(super) fn warn(text: impl Display) {
    print_tagged_warning("", text);
}

/// `tag` follows the word "warning".
pub(super) fn print_tagged_warning(tag: &str, text: impl Display) {
    remark(format_args!("{WARNING}warning{tag}{WARNING:#}: {}", printable(&text.to_string())));
}

pub(super) fn print_error(text: impl Display) -> Exit {
    print_tagged_error("", text);
    Exit::BadInput
}

/// `tag` follows the word "error".
pub(super) fn print_tagged_error(tag: &str, text: impl Display) {
    remark(format_args!("{ERROR}error{tag}{ERROR:#}: {}", printable(&text.to_string())));
}
