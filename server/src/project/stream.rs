//! A live stream: reads a set a line, and answers for each spec as soon as it is decided.

use std::io::{self, BufRead};

use twtl_analysis::{Monitor, Spec, Undecided};
use twtl_syntax::encoding::StreamDecoder;
use twtl_syntax::trace::parse_line;
use twtl_syntax::word::Word;

use super::question::Asking;
use super::{Content, Error, Judgement};
use crate::files::{FileError, MAX_FILE_BYTES};

type Watch<'a> = (&'a Spec, Result<Monitor, Undecided>);

pub(super) fn monitor(
    asking: &mut Asking,
    specs: &[Spec],
    name: &str,
    input: impl BufRead,
) -> Result<(), Error> {
    let mut watches: Vec<Watch> =
        specs.iter().map(|spec| (spec, spec.monitor(asking.budget))).collect();
    let mut lines = Lines::new(input);
    loop {
        let is_over = |(_, monitor): &mut Watch| monitor.as_ref().map_or(true, Monitor::is_decided);
        watches.extract_if(.., is_over).for_each(|watch| answer(watch, asking));
        if watches.is_empty() {
            break;
        }
        let next = lines.next().and_then(|line| line.map(read_step).transpose());
        let Some(word) =
            next.map_err(|cause| Error::Stream { name: name.into(), line: lines.number, cause })?
        else {
            break;
        };
        for (_, watched) in &mut watches {
            if let Ok(monitor) = watched
                && let Err(cause) =
                    word.iter().try_for_each(|(set, count)| monitor.push(set, count))
            {
                *watched = Err(cause);
            }
        }
    }
    watches.into_iter().for_each(|watch| answer(watch, asking));
    Ok(())
}

fn read_step(line: &str) -> Result<Word, String> {
    if line.contains([char::REPLACEMENT_CHARACTER, '\0']) {
        return Err("this is not text in UTF-8, or in UTF-16 with a byte-order mark".into());
    }
    parse_line(line).map_err(|problem| {
        format!("{problem} (a stream has a set on each line; other forms need a file)")
    })
}

fn answer((spec, monitor): Watch, asking: &mut Asking) {
    let judged = |evaluation| Content::Judgement(Judgement { evaluation, word: None });
    asking.answer(spec, monitor.and_then(|mut monitor| monitor.evaluation()).map(judged));
}

/// Hands out each line as soon as it ends, without waiting to see whether LF follows CR.
struct Lines<R> {
    input: R,
    decoder: StreamDecoder,
    text: String,
    /// How much of `text` was handed out.
    used: usize,
    number: u64,
    after_return: bool,
    is_finished: bool,
}

impl<R: BufRead> Lines<R> {
    fn new(input: R) -> Self {
        Self {
            input,
            decoder: StreamDecoder::default(),
            text: String::new(),
            used: 0,
            number: 0,
            after_return: false,
            is_finished: false,
        }
    }

    fn next(&mut self) -> Result<Option<&str>, String> {
        let mut searched = 0;
        self.number += 1;
        loop {
            let rest = &self.text[self.used..];
            if !rest.is_empty() && std::mem::take(&mut self.after_return) && rest.starts_with('\n')
            {
                self.used += 1;
            } else if let Some(length) =
                rest[searched..].find(['\n', '\r']).map(|end| searched + end)
            {
                self.after_return = rest[length..].starts_with('\r');
                self.used += length + 1;
                return Ok(Some(&self.text[self.used - length - 1..self.used - 1]));
            } else if self.is_finished {
                return Ok(None);
            } else if rest.len() as u64 > MAX_FILE_BYTES {
                return Err(FileError::TooLarge.to_string());
            } else {
                searched = rest.len();
                self.fill().map_err(|error| FileError::from(error).to_string())?;
            }
        }
    }

    fn fill(&mut self) -> io::Result<()> {
        self.text.drain(..std::mem::take(&mut self.used));
        let bytes = self.input.fill_buf()?;
        let length = bytes.len();
        self.decoder.push(bytes, &mut self.text);
        self.input.consume(length);
        if length == 0 {
            // The last line need not have an end of its own.
            self.text.push('\n');
            self.is_finished = true;
        }
        Ok(())
    }
}
