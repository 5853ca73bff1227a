//! How a term and a run advance together.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use twtl_syntax::model::StateId;
use twtl_syntax::word::Value;

use super::{Path, Travel};
use crate::automata::{Alphabet, Deadlines, Letter, Term, Terms};
use crate::budget::{Decided, Meter};
use crate::formula::Formula;
use crate::lists::Lists;
use crate::model::{Model, Move, System};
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

/// What the steps in transit make of a term.
#[derive(Clone)]
enum Transit {
    EndsAfter(u64, Term),
    Arrives(Arc<[Term]>),
}

pub(super) struct Product<'a> {
    pub(super) formula: &'a Formula,
    pub(super) terms: Terms,
    transits: FxHashMap<(Term, u32), Transit>,
    /// Neighbouring states mostly have the same label, so the last step is often the next one too.
    last_read: (Term, Letter),
    successors: Vec<Term>,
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
        let (last_read, successors) = ((Term::FAILED, Letter::EMPTY), vec![Term::FAILED]);
        (Self { formula, terms, transits: FxHashMap::default(), last_read, successors }, graph)
    }

    pub(super) fn start(&mut self, deadlines: Deadlines) -> Decided<Term> {
        self.terms.compile(self.formula, self.formula.root(), deadlines)
    }

    /// Appends what `term` can become along `edge`, each with the steps that this takes: fewer than
    /// the edge's duration if it ends in transit. Without choices that is exactly one term.
    #[inline]
    pub(super) fn advance(
        &mut self,
        graph: &Graph,
        term: Term,
        edge: Move,
        into: &mut Vec<(u64, Term)>,
    ) -> Decided<()> {
        self.terms.meter.tick()?;
        let (letter, steps) = (graph.letters[edge.to as usize], u64::from(edge.duration));
        if steps == 1 {
            return self.read(term, letter, |next| into.push((steps, next)));
        }
        match self.transit(term, edge.duration - 1)? {
            Transit::EndsAfter(steps, ending) => into.push((steps, ending)),
            Transit::Arrives(terms) => {
                for &term in terms.iter() {
                    self.read(term, letter, |next| into.push((steps, next)))?;
                }
            }
        }
        Ok(())
    }

    /// [`Product::advance`] for a term without choices.
    pub(super) fn follow(&mut self, graph: &Graph, term: Term, edge: Move) -> Decided<(u64, Term)> {
        self.terms.meter.tick()?;
        let (term, steps) = self.terms.repeat(term, Letter::EMPTY, u64::from(edge.duration) - 1)?;
        if term.has_ended() {
            return Ok((steps, term));
        }
        Ok((steps + 1, self.terms.step(term, graph.letters[edge.to as usize])?))
    }

    #[inline]
    fn read(&mut self, term: Term, letter: Letter, found: impl FnMut(Term)) -> Decided<()> {
        if self.last_read != (term, letter) {
            self.successors.clear();
            if self.terms.has_choice(term) {
                self.successors.extend_from_slice(&self.terms.choices(term, letter)?);
            } else {
                self.successors.push(self.terms.step(term, letter)?);
            }
            self.last_read = (term, letter);
        }
        self.successors.iter().copied().for_each(found);
        Ok(())
    }

    fn transit(&mut self, term: Term, steps: u32) -> Decided<Transit> {
        if let Some(transit) = self.transits.get(&(term, steps)) {
            return Ok(transit.clone());
        }
        let transit = self.first_transit(term, steps.into())?;
        self.terms.meter.store();
        self.transits.insert((term, steps), transit.clone());
        Ok(transit)
    }

    fn first_transit(&mut self, term: Term, steps: u64) -> Decided<Transit> {
        let (mut alive, mut read) = (vec![term], 0);
        while read < steps {
            let idle = alive.iter().try_fold(steps - read, |idle, &term| {
                self.terms.idle_steps(term, Letter::EMPTY).map(|own| own.min(idle))
            })?;
            read += idle.max(1);
            let mut next = Vec::new();
            for term in alive {
                match idle {
                    0 | 1 => self.read(term, Letter::EMPTY, |term| next.push(term))?,
                    _ => next.push(self.terms.count_down(term, idle)),
                }
            }
            if let Some(&finish) = next.iter().find(|term| term.has_finished()) {
                return Ok(Transit::EndsAfter(read, finish));
            }
            next.sort_unstable();
            next.dedup();
            self.terms.meter.spend(4 + next.len() * next.len())?;
            let covered =
                |term| next.iter().any(|&other| other != term && self.terms.covers(other, term));
            alive = next
                .iter()
                .copied()
                .filter(|&term| term != Term::FAILED && !covered(term))
                .collect();
            if alive.is_empty() {
                return Ok(Transit::EndsAfter(read, Term::FAILED));
            }
        }
        Ok(Transit::Arrives(alive.into()))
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
