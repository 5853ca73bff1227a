//! The records of one MCAP file in the order of the file, of which only one is in memory at a time.
//!
//! The index at the end is not used, since a recording that was cut off has none.

use std::io::{self, Read, Seek, SeekFrom};

use mcap::McapError;
use mcap::records::{self, Channel, op};
use mcap::sans_io::{LinearReadEvent, LinearReader, LinearReaderOptions};
use rowan::TextRange;

use super::{MAX_RECORD_BYTES, invalid};
use crate::problem::{Problem, cite};

const PIECE_BYTES: usize = 256 << 10;

pub(super) enum Record<'a> {
    Schema { id: u16, name: String, encoding: String, text: &'a [u8] },
    Channel(Channel),
    Message { channel: u16, time: u64, data: &'a [u8] },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    Closed,
    Cut,
}

/// Shows `visit` each record. `name` is what messages call the file.
pub(super) fn read(
    name: &str,
    mut file: impl Read + Seek,
    mut visit: impl FnMut(Record) -> Result<(), Problem>,
) -> Result<Ending, Problem> {
    let unreadable = |error: io::Error| invalid(format!("cannot read {name}: {error}"));
    let (length, ending) = written_part(&mut file).map_err(unreadable)?;
    let mut file = file.take(length);
    let options = LinearReaderOptions::default()
        .with_record_length_limit(MAX_RECORD_BYTES)
        .with_validate_chunk_crcs(true)
        .with_validate_data_section_crc(true);
    let mut reader = LinearReader::new_with_options(options);
    let (mut messages, mut has_all_messages) = (0, false);
    while let Some(event) = reader.next_event() {
        let (opcode, body) = match event {
            Ok(LinearReadEvent::Record { opcode, data }) => (opcode, data),
            // In pieces, so that a length which the file only claims takes no memory.
            Ok(LinearReadEvent::ReadRequest(_)) => {
                let piece = reader.insert(file.limit().min(PIECE_BYTES as u64) as usize);
                let count = file.read(piece).map_err(unreadable)?;
                reader.notify_read(count);
                continue;
            }
            // Some writers fill in the lengths of a chunk only once it is whole.
            Err(McapError::UnexpectedEof | McapError::UnexpectedEoc) if ending == Ending::Cut => {
                return Ok(if has_all_messages { Ending::Closed } else { Ending::Cut });
            }
            Err(error) => return Err(problem(name, messages, error)),
        };
        has_all_messages |= opcode == op::DATA_END;
        if !matches!(opcode, op::SCHEMA | op::CHANNEL | op::MESSAGE | op::STATISTICS) {
            continue;
        }
        match mcap::parse_record(opcode, body).map_err(|error| problem(name, messages, error))? {
            records::Record::Schema { header, data } => {
                let records::SchemaHeader { id, name, encoding } = header;
                visit(Record::Schema { id, name, encoding, text: &data })?;
            }
            records::Record::Channel(channel) => visit(Record::Channel(channel))?,
            records::Record::Message { header, data } => {
                messages += 1;
                let (channel, time) = (header.channel_id, header.log_time);
                visit(Record::Message { channel, time, data: &data })?;
            }
            // A record of an unknown kind is skipped, so damage can hide a whole chunk.
            records::Record::Statistics(stated) if stated.message_count > messages => {
                let stated = stated.message_count;
                let cause = format!("it says that it has {stated} messages, but has {messages}");
                return Err(invalid(format!("{name} is damaged: {cause}")));
            }
            _ => {}
        }
    }
    Ok(Ending::Closed)
}

/// The length of the file without the zeros that a loss of power leaves, which would read as
/// values, and whether its writer closed it. The file is then at its start.
fn written_part(file: &mut (impl Read + Seek)) -> io::Result<(u64, Ending)> {
    let (mut length, mut tail) = (file.seek(SeekFrom::End(0))?, Vec::new());
    while tail.is_empty() && length > 0 {
        let start = file.seek(SeekFrom::Start(length.saturating_sub(PIECE_BYTES as u64)))?;
        file.take(length - start).read_to_end(&mut tail)?;
        tail.truncate(tail.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1));
        length = start + tail.len() as u64;
    }
    file.rewind()?;
    let is_closed = tail.ends_with(mcap::MAGIC) && length > mcap::MAGIC.len() as u64;
    Ok((length, if is_closed { Ending::Closed } else { Ending::Cut }))
}

fn problem(name: &str, messages: u64, error: McapError) -> Problem {
    let cause = match error {
        McapError::RecordTooLarge { len: bytes, .. } | McapError::ChunkTooLarge(bytes) => {
            let message = format!(
                "{name} is damaged or too large: after {messages} messages a record claims \
                {bytes} bytes, which is more than the limit of {} MB",
                MAX_RECORD_BYTES >> 20
            );
            return Problem::limit(TextRange::default(), message);
        }
        McapError::UnsupportedCompression(kind) => {
            let kind = cite(&kind);
            return invalid(format!(
                "{name} is compressed with {kind}; only zstd and lz4 are read"
            ));
        }
        McapError::BadMagic => "it does not start and end as an MCAP file does",
        McapError::BadChunkCrc { .. } | McapError::BadDataCrc { .. } => "a checksum is wrong",
        McapError::DecompressionError(_) | McapError::Io(_) => "a chunk cannot be unpacked",
        McapError::UnexpectedEof => "a record claims more bytes than the file has",
        _ => "a record cannot be read",
    };
    invalid(format!(
        "{name} is damaged: after {messages} messages, {cause}; `mcap recover` may save a part of it"
    ))
}
