//! Fits a layout to the page.

const WIDTH: usize = 100;
const INDENT: usize = 4;

pub(super) enum Piece {
    Text(String),
    /// Goes above the line that the next text lands on.
    CommentAbove(String),
    /// Goes at the end of the line that the last text landed on.
    CommentAfter(String),
    /// A line break if its group is broken, otherwise this text.
    Break(&'static str),
    /// A space, or a line break if the text after it does not fit.
    Fill,
    /// Ends the line, and leaves an empty one if asked.
    EndLine {
        blank: bool,
    },
    Indent(Vec<Piece>),
    /// Stays on one line if it fits there and has no comment.
    Group {
        pieces: Vec<Piece>,
        width: usize,
    },
}

impl Piece {
    pub(super) fn group(pieces: Vec<Piece>) -> Self {
        Self::Group { width: total_width(&pieces), pieces }
    }

    fn width(&self) -> usize {
        match self {
            Self::Text(text) => text.chars().count(),
            Self::Break(text) => text.len(),
            Self::Fill => 1,
            Self::Indent(pieces) => total_width(pieces),
            Self::Group { width, .. } => *width,
            Self::CommentAbove(_) | Self::CommentAfter(_) | Self::EndLine { .. } => WIDTH + 1,
        }
    }
}

fn total_width(pieces: &[Piece]) -> usize {
    pieces.iter().map(Piece::width).sum()
}

#[derive(Default)]
struct Line<'a> {
    indent: usize,
    comments_above: Vec<&'a str>,
    code: String,
    width: usize,
    comment_after: Option<&'a str>,
}

/// What separates the next text from the last. It is settled late, so that a comment on
/// either side of a break finds its own line.
#[derive(Clone, Copy, Default)]
enum Separator {
    #[default]
    None,
    Fill {
        indent: usize,
    },
    Break {
        indent: usize,
    },
}

/// Whether the breaks of a group are taken.
#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Flat,
    Broken,
}

#[derive(Default)]
struct Printer<'a> {
    line_end: &'a str,
    output: String,
    line: Line<'a>,
    gap: Separator,
    waiting_comments: Vec<&'a str>,
}

pub(super) fn print(pieces: &[Piece], line_end: &str) -> String {
    let mut printer = Printer { line_end, ..Printer::default() };
    printer.pieces(pieces, 0, Mode::Broken);
    printer.end_line();
    printer.output
}

impl<'a> Printer<'a> {
    fn pieces(&mut self, pieces: &'a [Piece], indent: usize, mode: Mode) {
        for piece in pieces {
            match piece {
                Piece::Text(text) => self.text(text),
                Piece::CommentAfter(comment) if self.waiting_comments.is_empty() => {
                    let earlier = self.line.comment_after.replace(comment);
                    self.line.comments_above.extend(earlier);
                }
                Piece::CommentAbove(comment) | Piece::CommentAfter(comment) => {
                    self.waiting_comments.push(comment);
                }
                Piece::Break(_) if mode == Mode::Broken => self.gap = Separator::Break { indent },
                Piece::Break(text) => self.text(text),
                Piece::Fill => self.gap = Separator::Fill { indent },
                Piece::EndLine { blank } => {
                    self.end_line();
                    if *blank {
                        self.output += self.line_end;
                    }
                }
                Piece::Indent(pieces) => self.pieces(pieces, indent + INDENT, mode),
                Piece::Group { pieces, width } => {
                    let column = match self.gap {
                        Separator::Break { indent } => indent,
                        _ => self.line.indent + self.line.width,
                    };
                    self.pieces(
                        pieces,
                        indent,
                        if column + width > WIDTH { mode } else { Mode::Flat },
                    );
                }
            }
        }
    }

    fn text(&mut self, text: &str) {
        let width = text.chars().count();
        let has_comment = self.line.comment_after.is_some() || !self.waiting_comments.is_empty();
        match std::mem::take(&mut self.gap) {
            Separator::None => {}
            Separator::Fill { .. }
                if !has_comment && self.line.indent + self.line.width + width < WIDTH =>
            {
                self.line.code.push(' ');
                self.line.width += 1;
            }
            Separator::Fill { indent } | Separator::Break { indent } => {
                self.end_line();
                self.line.indent = indent;
            }
        }
        if !self.waiting_comments.is_empty() {
            self.line.comments_above.extend(self.line.comment_after.take());
            self.line.comments_above.append(&mut self.waiting_comments);
        }
        self.line.code += text;
        self.line.width += width;
    }

    fn end_line(&mut self) {
        let line = std::mem::take(&mut self.line);
        self.gap = Separator::None;
        if line.code.is_empty() {
            return;
        }
        let margin = " ".repeat(line.indent);
        for comment in line.comments_above {
            self.output.extend([&margin, comment, self.line_end]);
        }
        self.output.extend([margin, line.code]);
        self.output.extend(line.comment_after.into_iter().flat_map(|comment| [" ", comment]));
        self.output += self.line_end;
    }
}
