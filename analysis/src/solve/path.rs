//! Runs, stored by their stops.

use twtl_syntax::model::StateId;
use twtl_syntax::word::Word;

use crate::budget::{Decided, Undecided};
use crate::cache::Weigh;
use crate::limits::MAX_STEPS;
use crate::model::Model;

#[derive(Clone, Debug)]
pub(crate) struct Path {
    /// Steps and states. The last stop lies past [`Path::last_step`] if the run is cut in transit
    /// or loops.
    pub(crate) stops: Vec<(u64, StateId)>,
    pub(crate) last_step: u64,
    /// The step that follows the last one.
    pub(crate) loop_start: Option<u64>,
}

impl Weigh for Path {
    fn bytes(&self) -> usize {
        self.stops.capacity() * size_of::<(u64, StateId)>()
    }
}

impl Path {
    pub(crate) fn visits(&self) -> impl Iterator<Item = (u64, StateId)> {
        self.stops.iter().copied().take_while(|&(step, _)| step <= self.last_step)
    }

    pub(crate) fn check_length(&self) -> Decided<()> {
        if self.last_step < MAX_STEPS { Ok(()) } else { Err(Undecided::TooManySteps) }
    }

    pub(crate) fn word(&self, model: &Model) -> Word {
        let mut word = Word::new();
        for (step, state) in self.visits() {
            word.push([""; 0], step - word.len());
            word.push(model.labels(state), 1);
        }
        word.push([""; 0], self.last_step + 1 - word.len());
        word
    }
}
