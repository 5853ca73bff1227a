//! Remedies and errors, in terms of an editor.

use std::fmt::Display;

use crate::project::{Error, Location, Remedy};

/// `text`, followed by what the user can do about it.
pub(super) fn advised(text: impl Display, remedy: Option<Remedy>) -> String {
    match remedy {
        Some(Remedy::LargerBudget) => format!("{text} (raise the setting `twtl.maxStates`)"),
        _ => text.to_string(),
    }
}

/// Why nothing can be said about `spec`, in sentences.
pub(super) fn refusal(error: &Error, spec: &str) -> String {
    let line = |place: &Location| place.positions().0.line;
    match error {
        Error::Unreadable(file) => format!("Cannot read {:?}: {}.", file.name, file.cause),
        Error::Invalid(findings) => {
            let (first, place) = (&findings[0], &findings[0].place);
            format!("{:?}, line {}: {}.", place.source.name, line(place), first.message)
        }
        Error::BrokenItem(place) => format!("Line {} has an error; mend it first.", line(place)),
        Error::NoModel => "This needs a model. Add a line such as `model \"site.ts\"`.".into(),
        Error::NoStart { model, cause } => format!("Cannot use {model:?}: {cause}"),
        Error::NothingToLearn => format!(
            "There is nothing to learn from. Add `accept {spec}: …`, `reject {spec}: …` or `traces {spec} \"path\"`."
        ),
        _ => format!("{error}."),
    }
}
