//! The lines of a live stream.

use std::io::{self, BufRead};

use twtl_syntax::encoding::StreamDecoder;

use crate::files::{FileError, MAX_FILE_BYTES};

/// Hands out each line as soon as it ends, without waiting to see whether LF follows CR.
pub(super) struct Lines<R> {
    input: R,
    decoder: StreamDecoder,
    text: String,
    /// How much of `text` was handed out.
    used: usize,
    pub(super) number: u64,
    after_return: bool,
    is_finished: bool,
}

impl<R: BufRead> Lines<R> {
    pub(super) fn new(input: R) -> Self {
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

    pub(super) fn next(&mut self) -> Result<Option<&str>, String> {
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
