//! Steps in words, with their time beside them where the mission says how long a step is.

use twtl_syntax::mission::Time;

use super::steps;

/// The length of a step, if it is known.
#[derive(Clone, Copy, Debug, Default)]
pub struct Clock(pub(crate) Option<Time>);

impl Clock {
    /// With steps of this length.
    pub fn new(step: Option<Time>) -> Self {
        Self(step)
    }

    /// " (2 s)", or nothing.
    pub fn beside(self, count: u64) -> String {
        self.time(count).map(|time| format!(" ({time})")).unwrap_or_default()
    }

    /// A duration: "4 steps (2 s)".
    pub fn steps(self, count: u64) -> String {
        steps(count) + &self.beside(count)
    }

    /// A moment: "step 4 (2 s)".
    pub fn step(self, step: u64) -> String {
        format!("step {step}{}", self.beside(step))
    }

    /// "steps 3–7 (1.5 s to 3.5 s)".
    pub fn between(self, first: u64, last: u64) -> String {
        match self.time(first).zip(self.time(last)) {
            _ if first == last => self.step(last),
            Some((from, to)) => format!("steps {first}–{last} ({from} to {to})"),
            None => format!("steps {first}–{last}"),
        }
    }

    /// "2 steps (1 s) of slack".
    pub fn slack(self, relaxation: i64) -> String {
        match relaxation {
            0 => "just in time".to_owned(),
            ..0 => format!("{} of slack", self.steps(relaxation.unsigned_abs())),
            1.. => format!("{} late", self.steps(relaxation.unsigned_abs())),
        }
    }

    /// Of deadlines: "2 steps (1 s) later".
    pub fn moved_by(self, steps: i64) -> String {
        match steps {
            0 => "as written".into(),
            ..0 => format!("{} earlier", self.steps(steps.unsigned_abs())),
            1.. => format!("{} later", self.steps(steps.unsigned_abs())),
        }
    }

    /// How long `count` steps take, which is also when step `count` is.
    pub fn time(self, count: u64) -> Option<Time> {
        self.0?.times(count)
    }
}
