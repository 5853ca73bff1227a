//! What a program keeps and steps by itself: an automaton, a monitor, or a product with the model.
//! Each is of the chosen spec, or else of the first.

use twtl_analysis::{Budget, Machine, Product, Spec, Undecided};

use super::{Error, Finding, LiveMonitor, Project, Reading, Vocabulary, on_large_stack};

/// What was found, unless the search gave up, and what its user should see beside it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome<T> {
    /// Something in the input was probably not meant as it is read.
    pub warnings: Vec<Finding>,
    /// The result.
    pub found: Result<T, Undecided>,
}

/// A [`Machine`] that takes steps as a program has them, and warns of slips in them.
#[derive(Debug)]
pub struct LiveAutomaton {
    machine: Machine,
    vocabulary: Vocabulary,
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
        let step = self.vocabulary.read(readings, None)?;
        Ok((self.machine.step(state, step.names, &step.values), self.vocabulary.vet(readings)))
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
    pub fn vocabulary(&self) -> Result<Vocabulary, Error> {
        self.with_first_spec(|[spec]| Ok(Vocabulary::of(&self.mission, spec)))
    }

    /// The minimal automaton; if `relaxed`, that without the deadlines.
    pub fn automaton(
        &self,
        relaxed: bool,
        budget: &Budget,
    ) -> Result<Outcome<LiveAutomaton>, Error> {
        self.with_first_spec(|specs @ [spec]| {
            let vocabulary = Vocabulary::of(&self.mission, spec);
            let found =
                spec.machine(relaxed, budget).map(|machine| LiveAutomaton { machine, vocabulary });
            Ok(Outcome { warnings: self.spec_warnings(specs, &|_| true), found })
        })
    }

    /// Each step that the monitor reads has the whole budget.
    pub fn monitor(&self, budget: &Budget) -> Result<Outcome<LiveMonitor>, Error> {
        self.with_first_spec(|specs @ [spec]| {
            let vocabulary = Vocabulary::of(&self.mission, spec);
            let found = spec.monitor(budget).map(|monitor| LiveMonitor::new(vocabulary, monitor));
            Ok(Outcome { warnings: self.spec_warnings(specs, &|_| false), found })
        })
    }

    /// The product of an automaton of this project with its model, which needs no initial state.
    pub fn product(&self, machine: &Machine, budget: &Budget) -> Result<Outcome<Product>, Error> {
        self.with_first_spec(|specs| {
            let world = self.world()?;
            Ok(Outcome {
                warnings: self.model_warnings(specs, world.model(), &world.source),
                found: machine.product(world.model(), world.waiting, budget),
            })
        })
    }
}
