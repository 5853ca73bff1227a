//! Which kind of recording a file is, and which files a bag's folder has.

use saphyr_parser::{Event, Parser};

/// A binary format of recordings. Only MCAP is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// What ROS 2 records unless it is told otherwise.
    Mcap,
    /// What ROS 2 recorded up to Humble.
    Sqlite,
    /// A `.bag` file.
    Ros1,
    /// What PX4 records.
    Ulog,
    /// A part of a bag that was compressed as a whole.
    Zstd,
}

pub(super) const ZSTD_SIGNATURE: &[u8] = b"\x28\xB5\x2F\xFD";

impl Format {
    /// How many bytes [`Format::of`] needs.
    pub const SIGNATURE_BYTES: usize = 16;

    /// That of a file that starts with these bytes.
    pub fn of(start: &[u8]) -> Option<Self> {
        let signatures: [(&[u8], _); 5] = [
            (b"\x89MCAP", Self::Mcap),
            (b"SQLite format 3\0", Self::Sqlite),
            (b"#ROSBAG V", Self::Ros1),
            (b"ULog\x01\x12\x35", Self::Ulog),
            (ZSTD_SIGNATURE, Self::Zstd),
        ];
        signatures.into_iter().find(|(signature, _)| start.starts_with(signature)).map(|it| it.1)
    }

    /// Why the recording at `path` is not read, and the command that converts it.
    pub fn refusal(self, path: &str) -> Option<String> {
        let is_plain = path.chars().all(|c| c.is_alphanumeric() || "_-./\\:".contains(c));
        let path = if is_plain { path } else { "FILE" };
        let to_mcap = format!(
            "only MCAP is read, so convert it with `rosbags-convert --src {path} --dst converted \
            --dst-storage mcap`, which `pip install rosbags` installs"
        );
        Some(match self {
            Self::Mcap => return None,
            Self::Sqlite => format!("it is an SQLite bag; {to_mcap}"),
            Self::Ros1 => format!("it is a ROS 1 bag; {to_mcap}"),
            Self::Ulog => format!(
                "it is a ULog file; convert it to CSV with `ulog2csv {path}`, which `pip install \
                pyulog` installs"
            ),
            Self::Zstd => "it is compressed as a whole; unpack it with `zstd -d`, and give the \
                file that comes out"
                .into(),
        })
    }
}

/// The names of the files that a bag's `metadata.yaml` lists. Any other text has none.
pub fn parts_in_metadata(text: &str) -> Vec<String> {
    let scalar = |(event, _)| if let Event::Scalar(text, ..) = event { Some(text) } else { None };
    let scalars = Parser::new_from_str(text).map_while(Result::ok).map(scalar);
    // Past the key, and the start of its list.
    let paths = scalars.skip_while(|it| it.as_deref() != Some("relative_file_paths")).skip(2);
    // Early releases wrote the folder's name before each.
    paths.map_while(|path| Some(path?.rsplit(['/', '\\']).next()?.into())).collect()
}
