//! How the messages of one channel become cells.

use std::cell::OnceCell;
use std::rc::Rc;

use mcap::records::Channel;

use super::cdr::{self, Pick};
use super::rows::Rows;
use super::schema::{Type, qualified};
use super::{cite_whole, idl, invalid, json, msg};
use crate::problem::{Problem, cite};

/// The definition of a type, as the file has it.
pub(super) struct Schema {
    name: String,
    encoding: String,
    text: String,
    /// The error is a clause about the definition.
    root: OnceCell<Result<Rc<Type>, String>>,
}

impl Schema {
    /// No robot's definition comes near this, and one that is read takes many times its size.
    const MOST_BYTES: usize = 1 << 20;

    pub(super) fn new(name: String, encoding: String, text: &[u8]) -> Self {
        Self { name, encoding, text: String::from_utf8_lossy(text).into(), root: OnceCell::new() }
    }

    fn root(&self) -> Result<Rc<Type>, String> {
        let resolve = || {
            let definitions = match &*self.encoding {
                _ if self.text.len() > Self::MOST_BYTES => Err("is longer than 1 MB".into()),
                "ros2msg" => msg::definitions(&self.name, &self.text),
                "ros2idl" => idl::definitions(&self.text),
                "" | "unknown" => Err("is not in the bag".into()),
                other => Err(format!("is in {}, and not in `ros2msg` or `ros2idl`", cite(other))),
            };
            Type::resolve(&qualified(&self.name, ""), &definitions?)
        };
        self.root.get_or_init(resolve).clone()
    }
}

pub(super) enum Topic {
    Unread,
    Cdr { name: String, root: Rc<Type>, picks: Vec<Pick> },
    Json { name: String },
}

impl Topic {
    /// Makes its columns known to `rows`. A topic that cannot be decoded is an error only if it is read.
    pub(super) fn new(
        channel: &Channel,
        schema: Option<&Schema>,
        rows: &mut Rows,
    ) -> Result<Self, Problem> {
        let name = channel.topic.clone();
        let is_read = rows.add_topic(&name)?;
        let cause = match (&*channel.message_encoding, schema) {
            ("json", _) => return Ok(if is_read { Self::Json { name } } else { Self::Unread }),
            ("cdr", Some(schema)) => match schema.root() {
                Ok(root) => return Ok(Self::of_type(name, root, rows)),
                Err(cause) => format!("the definition of {} {cause}", cite_whole(&schema.name)),
            },
            ("cdr", None) => "the bag does not define their type".into(),
            ("ros1", _) => "they are those of ROS 1; convert the `.bag` file with \
                `rosbags-convert --src FILE --dst converted --dst-storage mcap`"
                .into(),
            (other, _) => format!("they are in {}, and only CDR and JSON are read", cite(other)),
        };
        let message = format!("the messages of {} cannot be read: {cause}", cite_whole(&name));
        if is_read { Err(invalid(message)) } else { Ok(Self::Unread) }
    }

    fn of_type(name: String, root: Rc<Type>, rows: &mut Rows) -> Self {
        let mut wanted: Vec<_> = rows.wanted().map(String::from).collect();
        root.list(&mut name.clone(), &mut |heading| {
            let has_room = rows.list(heading);
            wanted.extend((has_room && rows.wants_all()).then(|| heading.into()));
            has_room
        });
        let pick = |heading: &String| {
            let path = root.find(heading.strip_prefix(&name)?)?;
            Some((path, rows.column(heading)))
        };
        let mut picks: Vec<_> = wanted.iter().filter_map(pick).collect();
        picks.sort();
        if picks.is_empty() { Self::Unread } else { Self::Cdr { name, root, picks } }
    }

    /// Puts what is read of a message in the latest row.
    #[inline]
    pub(super) fn decode(&self, message: &[u8], rows: &mut Rows) -> Result<(), Problem> {
        let (name, cause) = match self {
            Self::Unread => return Ok(()),
            Self::Cdr { name, root, picks } => {
                match cdr::decode(message, root, picks, |column, cell| rows.put(column, cell)) {
                    Ok(()) => return Ok(()),
                    Err(error) => (name, error.clause().into()),
                }
            }
            Self::Json { name } => match json::decode(message, name, rows) {
                Ok(()) => return Ok(()),
                Err(problem) => (name, format!("is no JSON: {problem}")),
            },
        };
        let time = rows.last_time().unwrap_or_default();
        Err(invalid(format!("the message of {} at {time} {cause}", cite_whole(name))))
    }
}
