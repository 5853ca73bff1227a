//! How a term and a run advance together.

use rustc_hash::FxHashMap;
use twtl_syntax::model::StateId;
use twtl_syntax::word::Value;

use super::{Path, Travel};
use crate::automata::{Alphabet, Deadlines, Letter, Term, Terms};
use crate::budget::{Decided, Meter};
use crate::formula::Formula;
use crate::model::{Model, Move, System};
use crate::packed_lists::Lists;
use crate::words::{Evaluator, Finish, Steps};

/// The runs to search, with only the labels that the formula reads.
pub(super) struct Graph<'a> {
    pub(super) moves: &'a Lists<Move>,
    pub(super) letters: Vec<Letter>,
    pub(super) initial: Vec<StateId>,
    pub(super) waiting: bool,
}

impl Graph<'_> {
    pub(super) fn moves(&self, state: StateId) -> impl Iterator<Item = Move> {
        self.moves.of(state).iter().copied().chain(self.waiting.then_some(Move {
            to: state,
            duration: 1,
            cost: 0,
        }))
    }

    /// The least travel of an edge from `from` to `to` that takes `steps`, if there is one.
    pub(super) fn cheapest(&self, from: StateId, to: StateId, steps: u64) -> Option<Travel> {
        let fitting =
            self.moves(from).filter(|edge| edge.to == to && u64::from(edge.duration) == steps);
        fitting.map(|edge| edge.cost.into()).min()
    }

    pub(super) fn is_dead_end(&self, state: StateId) -> bool {
        self.moves(state).next().is_none()
    }

    /// A move into each initial state, from a step before the first.
    pub(super) fn entries(&self) -> impl Iterator<Item = Move> {
        self.initial.iter().map(|&to| Move { to, duration: 1, cost: 0 })
    }
}

/// The step that `formula` sees in each state of `model`.
pub(crate) fn letters_of(formula: &Formula, model: &Model, alphabet: &mut Alphabet) -> Vec<Letter> {
    let mut labels: Vec<_> = (formula.atoms.labels())
        .flat_map(|(name, proposition)| {
            model.states_labelled(name).iter().map(move |&state| (state, proposition))
        })
        .collect();
    labels.sort_unstable();
    let mut letters = vec![Letter::EMPTY; model.state_count()];
    for of_state in labels.chunk_by(|a, b| a.0 == b.0) {
        letters[of_state[0].0 as usize] =
            alphabet.letter(of_state.iter().map(|label| label.1).collect());
    }
    if formula.atoms.signals().next().is_some() {
        for (state, letter) in (0..).zip(&mut letters) {
            let number = |signal: &str| model.file().number(state, signal).map(Value::Number);
            *letter = alphabet.with_values(formula, *letter, number);
        }
    }
    letters
}

pub(super) struct Product<'a> {
    pub(super) formula: &'a Formula,
    pub(super) terms: Terms,
    /// What so many steps in transit make of a term, and how many of them it reads.
    transits: FxHashMap<(Term, u32), (Term, u64)>,
    /// Neighbouring states mostly have the same label, so the last step is often the next one too.
    last_step: ((Term, Letter), Term),
}

impl<'a> Product<'a> {
    pub(super) fn new(formula: &'a Formula, system: &'a System, meter: Meter) -> (Self, Graph<'a>) {
        let mut terms = Terms::new(formula, meter);
        let model = system.model();
        let letters = letters_of(formula, model, &mut terms.alphabet);
        let graph = Graph {
            moves: &model.moves,
            letters,
            initial: system.initial(),
            waiting: system.waiting,
        };
        (Self::with_terms(formula, terms), graph)
    }

    pub(super) fn with_terms(formula: &'a Formula, terms: Terms) -> Self {
        let last_step = ((Term::FAILED, Letter::EMPTY), Term::FAILED);
        Self { formula, terms, transits: FxHashMap::default(), last_step }
    }

    pub(super) fn start(&mut self, deadlines: Deadlines) -> Decided<Term> {
        self.terms.compile(self.formula, self.formula.root(), deadlines)
    }

    /// The steps that `term` reads along `edge`, fewer than its duration if it ends in transit, and
    /// what it becomes. It must have no free choices.
    #[inline]
    pub(super) fn follow(&mut self, graph: &Graph, term: Term, edge: Move) -> Decided<(u64, Term)> {
        self.terms.meter.tick()?;
        let (term, steps) =
            if edge.duration == 1 { (term, 0) } else { self.transit(term, edge.duration - 1)? };
        if term.has_ended() {
            return Ok((steps, term));
        }
        let letter = graph.letters[edge.to as usize];
        if self.last_step.0 != (term, letter) {
            self.last_step = ((term, letter), self.terms.step(term, letter)?);
        }
        Ok((steps + 1, self.last_step.1))
    }

    fn transit(&mut self, term: Term, steps: u32) -> Decided<(Term, u64)> {
        if let Some(&known) = self.transits.get(&(term, steps)) {
            return Ok(known);
        }
        let transit = self.terms.repeat(term, Letter::EMPTY, steps.into())?;
        self.terms.meter.store();
        self.transits.insert((term, steps), transit);
        Ok(transit)
    }

    /// Asks the direct evaluator about the word of `path`.
    pub(super) fn evaluate<T>(
        &self,
        graph: &Graph,
        path: &Path,
        ask: impl FnOnce(&mut Evaluator) -> Decided<T>,
    ) -> Decided<T> {
        path.check_length()?;
        self.terms.meter.spend(path.last_step as usize / 4)?;
        let mut letters = vec![Letter::EMPTY; path.last_step as usize + 1];
        for (step, state) in path.visits() {
            letters[step as usize] = graph.letters[state as usize];
        }
        let steps = Steps { letters, alphabet: self.terms.alphabet.clone() };
        ask(&mut Evaluator::new(self.formula, &steps, &self.terms.meter))
    }

    pub(super) fn finish_of(&self, graph: &Graph, path: &Path) -> Decided<Option<Finish>> {
        self.evaluate(graph, path, |evaluator| evaluator.least_relaxed())
    }
}
