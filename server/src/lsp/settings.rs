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
        Self {
            bound_hints: true,
            step_hints: true,
            example_hints: true,
            code_lens: true,
            max_states: Budget::DEFAULT_MAX_STATES,
        }
    }
}

impl Settings {
    /// Takes over what is given in the section's content, or in an object that holds the section.
    /// `null` means the default, and so does a value of the wrong type, which earns a complaint.
    pub(super) fn overlay(&mut self, value: &Value) -> Vec<String> {
        let section = value.get("twtl").unwrap_or(value);
        let find = |key: &str| {
            let nested = || key.split('.').try_fold(section, |value, part| value.get(part));
            section.get(key).or_else(nested)
        };
        let mut complaints = Vec::new();
        let mut complain = |key: &str, wanted: &str, value: &Value| {
            if !value.is_null() {
                complaints.push(format!("The setting twtl.{key} must be {wanted}, not {value}."));
            }
        };
        for (key, switch) in [
            ("inlayHints.bounds", &mut self.bound_hints),
            ("inlayHints.steps", &mut self.step_hints),
            ("inlayHints.examples", &mut self.example_hints),
            ("codeLens.enable", &mut self.code_lens),
        ] {
            let Some(value) = find(key) else { continue };
            *switch = value.as_bool().unwrap_or_else(|| {
                complain(key, "true or false", value);
                true
            });
        }
        if let Some(value) = find("maxStates") {
            let number = value.as_f64().filter(|&number| number >= 1.0).map(|number| number as u64);
            self.max_states = number.unwrap_or_else(|| {
                complain("maxStates", "a positive number or null", value);
                Budget::DEFAULT_MAX_STATES
            });
        }
        complaints
    }

    pub(super) fn budget(&self) -> Budget {
        Budget::new(self.max_states)
    }
}
