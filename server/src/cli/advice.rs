//! Each remedy, in terms of the command line.

use std::fmt::Display;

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
    format!("{text}{advice}")
}
