//! Each remedy, in terms of the command line.

use std::fmt::Display;

use twtl_syntax::trace::Column;

use crate::project::Remedy;

/// `text`, followed by what the user can do about it.
pub(super) fn advised(text: impl Display, remedy: Option<Remedy>) -> String {
    let advice = remedy.map_or("", |remedy| match remedy {
        Remedy::LargerBudget => " (raise `--max-states`)",
        Remedy::GiveModel => ": give `--model PATH`, or add `model \"PATH\"` to the mission",
        Remedy::GiveAsModel => "; give it with `--model`",
        Remedy::GiveStart => ", or with `--from STATE`",
        Remedy::GiveWords => {
            ": give `--trace FILE`, or add `accept`, `reject` or `traces` to the mission"
        }
        Remedy::GiveStep => " in the mission, or with `--step`",
        Remedy::GiveAsStream => "; for a step on each line, use `--trace - < FILE`",
    });
    let text = text.to_string();
    let column = column_flag(&text).map(|flag| format!(" (in the mission, or as `{flag}`)"));
    format!("{text}{}{advice}", column.unwrap_or_default())
}

/// The flags that do the same as the `column` items that `message` advises.
pub(super) fn column_flag(message: &str) -> Option<String> {
    let flag = |column: Column| {
        let argument = format!("{}={}", column.name(), column.source());
        format!("--column '{}'", argument.replace('\'', r"'\''"))
    };
    let flags: Vec<_> = Column::advised_in(message).map(flag).collect();
    (!flags.is_empty()).then(|| flags.join(" "))
}
