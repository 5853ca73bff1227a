//! A live stream: reads a set a line, and answers for each spec as soon as it is decided.

use std::io::{self, BufRead};

use twtl_analysis::{Code, Monitor, Sightings, Spec, Undecided};
use twtl_syntax::encoding::StreamDecoder;
use twtl_syntax::trace::{NearMiss, NearMisses, parse_line};
use twtl_syntax::word::Word;

use super::question::Asking;
use super::{Content, Error, Finding, Judgement, Source, warnings};
use crate::files::{FileError, MAX_FILE_BYTES};

/// One spec that is not yet answered.
struct Watch<'a> {
    spec: &'a Spec,
    monitor: Result<Monitor, Undecided>,
    names: NearMisses<'a>,
    /// Near misses that a later step may still clear.
    doubts: Vec<(NearMiss, Finding)>,
}

pub(super) fn monitor(
    asking: &mut Asking,
    specs: &[Spec],
    name: &str,
    input: impl BufRead,
) -> Result<(), Error> {
    let requests: Vec<_> =
        specs.iter().map(|spec| asking.project.mission.trace_request(spec)).collect();
    let watch = |(spec, request)| Watch {
        spec,
        monitor: Spec::monitor(spec, asking.budget),
        names: NearMisses::new(request),
        doubts: Vec::new(),
    };
    let mut watches: Vec<_> = specs.iter().zip(&requests).map(watch).collect();
    let (mut lines, mut seen) = (Lines::new(input), Sightings::default());
    let origin = Source::new(name, String::new());
    let answer = |watch: Watch, seen: &Sightings, asking: &mut Asking| {
        asking.warn(warnings::mismatches(seen, watch.spec, &origin));
        watch.answer(asking);
    };
    loop {
        let is_over = |it: &mut Watch| it.monitor.as_ref().map_or(true, Monitor::is_decided);
        watches.extract_if(.., is_over).for_each(|watch| answer(watch, &seen, asking));
        if watches.is_empty() {
            break;
        }
        let next = lines.next().and_then(|line| line.map(read_step).transpose());
        let Some(word) =
            next.map_err(|cause| Error::Stream { name: name.into(), line: lines.number, cause })?
        else {
            break;
        };
        seen.see(&word);
        for watch in &mut watches {
            for miss in watch.names.observe(&word) {
                let line = Source::of_line(name, lines.number, lines.last().into());
                let warning = miss.warning_in(&line.text);
                watch.doubt(
                    miss,
                    Finding::of_problem(&line, Code::LikelyMisread, &warning),
                    asking,
                );
            }
            watch.push(&word);
        }
    }
    watches.into_iter().for_each(|watch| answer(watch, &seen, asking));
    Ok(())
}

impl Watch<'_> {
    fn push(&mut self, word: &Word) {
        if let Ok(monitor) = &mut self.monitor
            && let Err(cause) = monitor.push_word(word)
        {
            self.monitor = Err(cause);
        }
    }

    /// The answer may be hours away, so what is certain is said at once.
    fn doubt(&mut self, miss: NearMiss, warning: Finding, asking: &mut Asking) {
        if miss.is_certain() { asking.warn([warning]) } else { self.doubts.push((miss, warning)) }
    }

    fn answer(self, asking: &mut Asking) {
        let misses = self.names.misses();
        asking.warn(self.doubts.into_iter().filter(|(it, _)| misses.contains(it)).map(|it| it.1));
        let judged = self.monitor.and_then(|mut monitor| {
            let (evaluation, robustness) = (monitor.evaluation()?, monitor.robustness());
            Ok(Content::Judgement(Judgement { evaluation, robustness, word: None }))
        });
        asking.answer(self.spec, judged);
    }
}

fn read_step(line: &str) -> Result<Word, String> {
    if line.contains([char::REPLACEMENT_CHARACTER, '\0']) {
        return Err("this is not text in UTF-8, or in UTF-16 with a byte-order mark".into());
    }
    parse_line(line).map_err(|problem| {
        format!("{problem} (a stream has a set on each line; other forms need a file)")
    })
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

    /// The line that was handed out last.
    fn last(&self) -> &str {
        let text = &self.text[..self.used.saturating_sub(1)];
        text.rsplit(['\n', '\r']).next().unwrap_or(text)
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
