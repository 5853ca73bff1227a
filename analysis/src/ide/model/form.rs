//! Which form a model is written in, and how a name is written there.

/// The forms that differ for someone who types them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Form {
    Text,
    Yaml,
    Grid,
    /// LOMAP's YAML form, written as JSON.
    Json,
    NodeLink,
    /// A Moving AI or ROS map, which nobody types.
    Generated,
}

impl Form {
    /// Goes by the first line, since the rest may be half typed.
    pub(super) fn of(text: &str) -> Self {
        let lines =
            text.split(['\r', '\n']).map(|line| line.trim_start_matches(['\u{feff}', '-']).trim());
        let mut lines = lines.filter(|line| !line.is_empty() && !line.starts_with(['#', '%', '/']));
        let first = lines.next().unwrap_or_default();
        let word = first.split([' ', '\t', '{']).next().unwrap_or_default();
        let has_any = |keys: &[&str]| keys.iter().any(|key| text.contains(key));
        match word {
            "!Grid" => Self::Grid,
            "type" => Self::Generated,
            _ if has_any(&["occupied_thresh:"]) => Self::Generated,
            _ if word.starts_with('!') || word.contains(':') => Self::Yaml,
            _ if !first.starts_with('{') => Self::Text,
            _ if has_any(&["\"id\"", "\"links\"", "\"multigraph\""]) => Self::NodeLink,
            _ if has_any(&["\""]) => Self::Json,
            _ => Self::Yaml,
        }
    }

    /// `name` as a whole value or key. `in_literal` tells the text form's brackets from its lines.
    pub(super) fn spell(self, name: &str, in_literal: bool) -> String {
        match self {
            Self::Json | Self::NodeLink => in_quotes(name, '"'),
            Self::Text if in_literal || !is_plain(name) => in_quotes(name, '\''),
            Self::Text => name.into(),
            _ if is_plain(name) && !is_yaml_constant(name) => name.into(),
            _ => in_quotes(name, '"'),
        }
    }
}

fn is_plain(name: &str) -> bool {
    name.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_alphanumeric() || c == '_')
}

/// What PyYAML, for one, reads as no name at all.
fn is_yaml_constant(name: &str) -> bool {
    let constants = ["true", "false", "yes", "no", "on", "off", "null", "none"];
    constants.iter().any(|constant| name.eq_ignore_ascii_case(constant))
}

/// Python, YAML and JSON agree on escapes only between double quotes, so a name that needs one gets those.
pub(super) fn in_quotes(name: &str, wanted: char) -> String {
    match wanted {
        '\'' if !name.contains(['\'', '\\']) => format!("'{name}'"),
        _ => format!("\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\"")),
    }
}
