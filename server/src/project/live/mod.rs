//! What a program keeps and steps by itself: an automaton, a monitor, an evaluator of words, or a
//! product with the model. Each is of the chosen spec, or else of the first.

pub(super) mod evaluator;
pub(super) mod monitor;
mod run;
pub(super) mod step_reader;
pub(super) mod stream;
#[cfg(test)]
mod tests;

use twtl_analysis::{Budget, Machine, Policy, Product, Slips, Spec, Tracking, Undecided};

use super::{
    Error, Finding, LiveMonitor, Project, Reading, StepReader, WordEvaluator, on_large_stack,
};

/// What was found, unless the search gave up, and what its user should see beside it.
#[derive(Debug)]
#[non_exhaustive]
pub struct WithWarnings<T> {
    /// Something in the input was probably not meant as it is read.
    pub warnings: Vec<Finding>,
    /// The result.
    pub found: Result<T, Undecided>,
}

/// A [`Machine`] that takes steps as a program has them, and warns of typos in them.
#[derive(Debug)]
pub struct LiveAutomaton {
    machine: Machine,
    step_reader: StepReader,
}

impl LiveAutomaton {
    /// The automaton itself.
    pub fn machine(&self) -> &Machine {
        &self.machine
    }

    /// [`Machine::step`], and the warnings that were not given before. It needs little stack.
    pub fn step(
        &self,
        state: u32,
        readings: &[(&str, Reading)],
    ) -> Result<(Option<u32>, Vec<Finding>), Error> {
        let step = self.step_reader.read(readings, None)?;
        Ok((
            self.machine.step(state, step.names, &step.values),
            self.step_reader.certain_typos(readings),
        ))
    }
}

impl Project {
    fn with_first_spec<T: Send>(
        &self,
        work: impl FnOnce(&[Spec; 1]) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        on_large_stack(|| {
            let first = self.specs()?.swap_remove(0);
            self.refuse_broken_model()?;
            work(&[first])
        })
    }

    /// For making words of a program's steps.
    pub fn step_reader(&self) -> Result<StepReader, Error> {
        self.with_first_spec(|[spec]| Ok(StepReader::of(&self.mission, spec)))
    }

    /// For judging many short words.
    pub fn evaluator(&self) -> Result<WordEvaluator, Error> {
        Ok(WordEvaluator::new(self, self.step_reader()?))
    }

    /// The minimal automaton; if `relaxed`, that without the deadlines.
    pub fn automaton(
        &self,
        relaxed: bool,
        budget: &Budget,
    ) -> Result<WithWarnings<LiveAutomaton>, Error> {
        self.with_first_spec(|specs @ [spec]| {
            let step_reader = StepReader::of(&self.mission, spec);
            let found =
                spec.machine(relaxed, budget).map(|machine| LiveAutomaton { machine, step_reader });
            Ok(WithWarnings { warnings: self.spec_warnings(specs, &|_| true), found })
        })
    }

    /// Each step that the monitor reads has the whole budget.
    pub fn monitor(&self, budget: &Budget) -> Result<WithWarnings<LiveMonitor>, Error> {
        self.with_first_spec(|specs @ [spec]| {
            let step_reader = StepReader::of(&self.mission, spec);
            let monitor = spec.monitor_for(Tracking::Lateness, budget);
            let found = monitor.map(|monitor| LiveMonitor::new(step_reader, monitor));
            Ok(WithWarnings { warnings: self.spec_warnings(specs, &|_| false), found })
        })
    }

    /// The best policy for a spec on its model, or the worst for an assert.
    pub fn policy(&self, slips: Slips, budget: &Budget) -> Result<WithWarnings<Policy>, Error> {
        self.with_first_spec(|specs @ [spec]| {
            let (mdp, source) = self.mdp(slips)?;
            let warnings = self.model_warnings(specs, mdp.model(), &source);
            Ok(WithWarnings { warnings, found: spec.policy(&mdp, budget) })
        })
    }

    /// The product of an automaton of this project with its model, which needs no initial state.
    pub fn product(
        &self,
        machine: &Machine,
        budget: &Budget,
    ) -> Result<WithWarnings<Product>, Error> {
        self.with_first_spec(|specs| {
            let labelled = self.labelled_model()?;
            Ok(WithWarnings {
                warnings: self.model_warnings(specs, labelled.model(), &labelled.source),
                found: machine.product(labelled.model(), labelled.waiting, budget),
            })
        })
    }
}
