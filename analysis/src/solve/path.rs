//! Runs, stored by their stops.

use twtl_syntax::model::StateId;
use twtl_syntax::word::{Value, Word};

use super::Travel;
use super::product::Graph;
use crate::budget::{Decided, Undecided};
use crate::cache::Weigh;
use crate::formula::Formula;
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

    pub(crate) fn last_stop(&self) -> (u64, StateId) {
        self.stops[self.stops.len() - 1]
    }

    /// Stays in its last state through `step`. `None` if that state does not let it.
    pub(super) fn wait_until(&mut self, step: u64, graph: &Graph) -> Option<()> {
        let (now, state) = self.last_stop();
        if step > now {
            graph.cheapest(state, state, 1)?;
            self.stops.extend((now + 1..=step).map(|step| (step, state)));
        }
        Some(())
    }

    /// Over the edges that it begins. Of parallel ones with the same duration it takes the cheapest.
    pub(super) fn travel(&self, graph: &Graph) -> Travel {
        let edges = self.stops.windows(2);
        edges.filter_map(|pair| graph.cheapest(pair[0].1, pair[1].1, pair[1].0 - pair[0].0)).sum()
    }

    pub(crate) fn check_length(&self) -> Decided<()> {
        if self.last_step < MAX_STEPS { Ok(()) } else { Err(Undecided::TooManySteps) }
    }

    /// With all labels, and the signals that `formula` compares.
    pub(crate) fn word(&self, model: &Model, formula: &Formula) -> Word {
        let mut word = Word::new();
        let values = |state: Option<StateId>| {
            formula.atoms.signals().filter_map(move |(_, signal, _)| {
                let own = || model.file().number(state?, signal).map(Value::Number);
                Some((signal, formula.atoms.assumed(signal).or_else(own)?))
            })
        };
        for (step, state) in self.visits() {
            word.push_with([""; 0], values(None), step - word.len());
            word.push_with(model.labels(state), values(Some(state)), 1);
        }
        word.push_with([""; 0], values(None), self.last_step + 1 - word.len());
        word
    }
}
