//! `ros2msg`: the `.msg` file of a type, and below lines of `=` those of the types that it uses.

use super::schema::{Definitions, Field, Length, qualified};
use crate::problem::cite;

/// `root` is the name of the first type. The error is a clause about the text.
pub(super) fn definitions(root: &str, text: &str) -> Result<Definitions, String> {
    let mut current = qualified(root, "");
    let mut definitions = Definitions::from_iter([(current.clone(), Vec::new())]);
    for line in text.lines().map(|line| line.split('#').next().unwrap_or(line).trim()) {
        if let Some(name) = line.strip_prefix("MSG:") {
            current = qualified(name.trim(), "");
            definitions.insert(current.clone(), Vec::new());
        } else if !line.is_empty() && !line.starts_with("===") {
            let package = current.split('/').next().unwrap_or_default();
            let unreadable = || format!("has the line {}, which is no field", cite(line));
            let (written, rest) = line.split_once(char::is_whitespace).ok_or_else(unreadable)?;
            let rest = rest.trim_start();
            let end = rest.find(|c: char| c.is_whitespace() || c == '=').unwrap_or(rest.len());
            // After the name comes the value of a constant, or without `=` a default.
            if !rest[end..].trim_start().starts_with('=') {
                let field = field(written, &rest[..end], package).ok_or_else(unreadable)?;
                definitions.entry(current.clone()).or_default().push(field);
            }
        }
    }
    Ok(definitions)
}

/// `written` is a type such as `float64[36]` or `string<=8[<=3]`.
fn field(written: &str, name: &str, package: &str) -> Option<Field> {
    let (element, lengths) = match written.split_once('[') {
        None => (written, Vec::new()),
        Some((element, length)) => match length.strip_suffix(']')? {
            bound if bound.is_empty() || bound.starts_with("<=") => {
                (element, vec![Length::Variable])
            }
            length => (element, vec![Length::Fixed(length.parse().ok()?)]),
        },
    };
    let element = match element.split("<=").next()? {
        // Definitions that came from ROS 1 have these.
        "Header" => "std_msgs/Header",
        "time" => "builtin_interfaces/Time",
        "duration" => "builtin_interfaces/Duration",
        element => element,
    };
    Some(Field { name: name.into(), element: qualified(element, package), lengths })
}
