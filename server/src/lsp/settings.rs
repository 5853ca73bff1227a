//! The user's settings, from the section `twtl`.

use serde_json::Value;
use twtl_analysis::Budget;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Settings {
    pub(super) bound_hints: bool,
    pub(super) step_hints: bool,
    pub(super) example_hints: bool,
    pub(super) code_lens: bool,
    pub(super) max_states: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self::read(&Value::Null).0
    }
}

impl Settings {
    /// Reads the section's content, or an object that holds the section. A value of the wrong
    /// type keeps its default and is named among the complaints.
    pub(super) fn read(value: &Value) -> (Self, Vec<String>) {
        let section = value.get("twtl").unwrap_or(value);
        let mut complaints = Vec::new();
        let find = |key: &str| {
            let nested = || key.split('.').try_fold(section, |value, part| value.get(part));
            section.get(key).or_else(nested).filter(|value| !value.is_null())
        };
        let mut complain = |key: &str, wanted: &str, value: &Value| {
            complaints.push(format!("The setting twtl.{key} must be {wanted}, not {value}."));
        };
        let mut switch = |key: &str| {
            let value = find(key);
            value.filter(|it| !it.is_boolean()).inspect(|it| complain(key, "true or false", it));
            value.and_then(Value::as_bool).unwrap_or(true)
        };
        let mut settings = Self {
            bound_hints: switch("inlayHints.bounds"),
            step_hints: switch("inlayHints.steps"),
            example_hints: switch("inlayHints.examples"),
            code_lens: switch("codeLens.enable"),
            max_states: Budget::DEFAULT_MAX_STATES,
        };
        if let Some(value) = find("maxStates") {
            match value.as_f64().filter(|&number| number >= 1.0) {
                Some(number) => settings.max_states = number as u64,
                None => complain("maxStates", "a positive number or null", value),
            }
        }
        (settings, complaints)
    }

    pub(super) fn budget(&self) -> Budget {
        Budget::new(self.max_states)
    }
}
