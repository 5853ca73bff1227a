//! ROS 2 bags and other MCAP recordings, as a table with a row for each message.
//!
//! `records` walks the file. A `Topic` decodes the fields that a spec reads, by the `schema` that
//! the file has for it, and `rows` keeps them until they can be put in order of time.

mod cdr;
mod format;
mod idl;
mod json;
mod msg;
mod records;
mod rows;
mod schema;
#[cfg(test)]
mod tests;
mod topic;

use std::io::{Read, Seek};

use rowan::TextRange;
use rustc_hash::FxHashMap;

pub use format::{Format, parts_in_metadata};
use records::{Ending, Record};
use rows::Rows;
use topic::{Schema, Topic};

use super::{Recording, Request};
use crate::problem::{Problem, cite_up_to};

/// The most bytes of one message, or of any other record of the file.
const MAX_RECORD_BYTES: usize = 256 << 20;
/// About how many bytes the times and the values that are read of a bag may take.
const MAX_KEPT_BYTES: usize = 1 << 30;

/// Takes the files of one bag, in any order.
pub struct BagReader<'r> {
    request: &'r Request,
    rows: Rows,
    warnings: Vec<Problem>,
}

impl<'r> BagReader<'r> {
    /// Only the topics that `request` reads will be decoded.
    pub fn new(request: &'r Request) -> Self {
        Self { request, rows: Rows::new(request), warnings: Vec::new() }
    }

    /// Reads one MCAP file. Messages call it `name`, as in "the bag" or "`run_1.mcap`".
    pub fn add(&mut self, name: &str, file: impl Read + Seek) -> Result<(), Problem> {
        let (mut schemas, mut topics) = (FxHashMap::default(), FxHashMap::default());
        let Self { rows, warnings, request } = self;
        // A description goes on without a topic that cannot be read.
        let mut leave_unread = |problem: Problem| {
            if !request.describes() {
                return Err(problem);
            }
            warnings.push(warning(problem.message));
            Ok(Topic::Unread)
        };
        let ending = records::read(name, file, |record| {
            match record {
                Record::Schema { id, name, encoding, text } => {
                    rows.reserve(name.len() + encoding.len() + text.len())?;
                    schemas.insert(id, Schema::new(name, encoding, text));
                }
                // The end of a file repeats its channels.
                Record::Channel(channel) if topics.contains_key(&channel.id) => {}
                Record::Channel(channel) => {
                    let topic = Topic::new(&channel, schemas.get(&channel.schema_id), rows);
                    let topic = topic.or_else(&mut leave_unread)?;
                    topics.insert(channel.id, topic);
                }
                Record::Message { channel, time, data } => {
                    let unknown = || invalid(format!("{name} is damaged: a message has no topic"));
                    let topic = topics.get_mut(&channel).ok_or_else(unknown)?;
                    rows.start(time)?;
                    if let Err(problem) = topic.decode(data, rows) {
                        *topic = leave_unread(problem)?;
                    }
                }
            }
            Ok(())
        })?;
        if ending == Ending::Cut {
            let last = rows.last_time().map(|time| format!(" after its message at {time}"));
            warnings.push(warning(format!(
                "{name} is cut off{}, as when the recorder was not shut down, so the rest of the \
                run is missing",
                last.unwrap_or_default()
            )));
        }
        Ok(())
    }

    /// After the last file.
    pub fn finish(mut self) -> Recording {
        if let Some(problem) = self.rows.refusal(self.request) {
            return problem.into();
        }
        if self.request.sampling.is_none() && !self.request.describes() {
            let message = "the messages of a bag come at any times, so they must be sampled with \
                a step, such as `step 100 ms`";
            return Recording { needs_step: Some(TextRange::default()), ..invalid(message).into() };
        }
        let mut recording = self.rows.into_recording(self.request);
        if recording.traces.words.iter().any(|word| word.label.is_none()) {
            recording.label_errors.push(invalid(
                "to learn from a bag, name the field that tells a good run from a bad one, as in \
                `column label = \"/outcome.data\"`",
            ));
        }
        self.warnings.dedup();
        self.warnings.truncate(crate::MAX_ERRORS);
        recording.warnings.splice(..0, self.warnings);
        recording
    }
}

fn invalid(message: impl Into<String>) -> Problem {
    Problem::invalid(TextRange::default(), message)
}

fn warning(message: String) -> Problem {
    Problem::warning(TextRange::default(), message)
}

/// Like `cite`, with room for the long names of fields.
fn cite_whole(name: &str) -> String {
    cite_up_to(200, name)
}
