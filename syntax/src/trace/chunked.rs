//! A long log, read piece by piece so that only the columns of the spec take memory.

use super::collector::Collector;
use super::table::{Input, Log};
use super::{Recording, Request};
use crate::data::{Span, range};
use crate::problem::Problem;

/// The most bytes of a log. Its places must fit 32 bits.
pub const MAX_LOG_BYTES: usize = 4_000 << 20;
/// The most bytes of one row.
const LONGEST_ROW: usize = 64 << 20;

/// Reads a CSV or JSON Lines file as [`read`](super::read) would, without keeping its text.
pub struct LogReader<'r> {
    log: Option<Log>,
    found: Collector<'r>,
    /// The row that is not complete yet, and where it starts in the file.
    rest: String,
    start: usize,
    /// How much of it was read in vain. Waiting for as much again keeps a long row from taking
    /// quadratic time.
    tried: usize,
}

impl<'r> LogReader<'r> {
    /// Reads `head`, the first lines of a file, from which it finds the header and the role of each
    /// column. `None` if they are of another form.
    pub fn open(head: &str, request: &'r Request) -> Option<Self> {
        let mut found = Collector::new(Some(request));
        let (log, body) = match Log::open(head.trim_end_matches('\0'), Some(request))? {
            Ok((log, body)) => (Some(log), body),
            Err(problem) => {
                found.report(Err(problem));
                (None, Span::whole(""))
            }
        };
        let mut reader = Self { log, found, rest: String::new(), start: body.start, tried: 0 };
        reader.push(&head[body.start..]);
        Some(reader)
    }

    /// Reads the next piece, which may end anywhere. Returns whether more could tell anything new.
    pub fn push(&mut self, piece: &str) -> bool {
        let Some(log) = self.log.as_mut().filter(|_| !self.found.should_stop()) else {
            return false;
        };
        let excess = match self.rest.len() {
            LONGEST_ROW.. => Some(
                "this row is longer than the limit of 64 MB; a quote in it may never be closed",
            ),
            rest if self.start + rest + piece.len() > MAX_LOG_BYTES => {
                Some("the log is larger than the limit of 4,000 MB")
            }
            _ => None,
        };
        if let Some(message) = excess {
            self.found.report(Err(Problem::limit(range(self.start, self.start), message)));
            return false;
        }
        self.rest.push_str(piece);
        if self.rest.len() < (2 * self.tried).min(LONGEST_ROW) {
            return true;
        }
        let end = memchr::memrchr2(b'\n', b'\r', self.rest.as_bytes()).map_or(0, |at| at + 1);
        let lines = Span { text: &self.rest[..end], start: self.start };
        let next = log.read(lines, Input::Continues, &mut self.found).start;
        self.rest.drain(..next - self.start);
        (self.start, self.tried) = (next, self.rest.len());
        true
    }

    /// At the end of the file.
    pub fn finish(mut self) -> Recording {
        if let Some(mut log) = self.log {
            if !self.found.should_stop() {
                let rest = self.found.without_zeros(Span { text: &self.rest, start: self.start });
                log.read(rest, Input::Ended, &mut self.found);
            }
            log.finish(&mut self.found);
        }
        self.found.finish(0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trace::read;

    #[test]
    fn zeros_at_the_end_of_the_first_piece_are_no_part_of_its_last_cell() {
        let (text, request) = ("%time,a;Time [ms,A],m\n1\0", Request::new(["A"]));
        let in_pieces = LogReader::open(text, &request).unwrap().finish();
        assert_eq!(in_pieces.traces, read(text, &request).traces);
    }
}
