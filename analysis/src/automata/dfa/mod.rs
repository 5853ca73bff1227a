//! The minimal automaton of a term.

pub(super) mod hoa;
pub(super) mod listing;
pub(super) mod minimise;
pub(super) mod transitions;

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::diagram::guard::Guards;
use super::diagram::{Diagram, Diagrams};
use super::terms::Kind;
use super::{
    AutomatonEdge, AutomatonSize, AutomatonState, Deadlines, NO_STATE, Term, Terms, Transitions,
};
use crate::budget::{Budget, Decided, Meter};
use crate::formula::Formula;
use crate::packed_lists::Lists;
use minimise::{refine, successors_first};

/// The first two states, and their classes, are those of [`Term::FAILED`] and [`Term::DONE`].
const DEAD: u32 = 0;
const ACCEPTING: u32 = 1;

pub(crate) struct Dfa {
    terms: Terms,
    /// Its terms say which windows they are in.
    tagged: bool,
    /// The term and the edges of each state before minimisation.
    states: Vec<(Term, Diagram)>,
    state_of_term: Vec<u32>,
    class_of: Vec<u32>,
    /// One state of each live class, breadth first from the initial one.
    representatives: Vec<u32>,
}

impl Dfa {
    pub(crate) fn build(formula: &Formula, deadlines: Deadlines, budget: &Budget) -> Decided<Self> {
        let mut terms = Terms::new(formula, budget.meter());
        let initial = terms.compile(formula, formula.root(), deadlines)?;
        let states = vec![
            (Term::FAILED, Diagram::FALSE),
            (Term::DONE, Diagram::FALSE),
            (initial, Diagram::FALSE),
        ];
        let mut dfa = Self {
            terms,
            tagged: deadlines == Deadlines::RemovedAndTagged,
            states,
            state_of_term: Vec::new(),
            class_of: Vec::new(),
            representatives: Vec::new(),
        };
        let predecessors = dfa.explore(initial)?;
        dfa.class_of = match successors_first(dfa.states.len(), &predecessors) {
            Some(order) => dfa.classes_in_one_pass(&order, &budget.meter())?,
            None => dfa.classes_by_refinement(&predecessors, budget)?,
        };
        let mut seen = vec![false; dfa.states.len()];
        seen[DEAD as usize] = true;
        // Every live path ends in the accepting state, so it reads best last.
        let order = (2..dfa.states.len() as u32).chain(dfa.is_live(2).then_some(ACCEPTING));
        dfa.representatives = order
            .filter(|&state| {
                !std::mem::replace(&mut seen[dfa.class_of[state as usize] as usize], true)
            })
            .collect();
        Ok(dfa)
    }

    fn is_live(&self, state: u32) -> bool {
        self.class_of[state as usize] != DEAD
    }

    /// Finds the reachable states and returns the predecessors of each.
    fn explore(&mut self, initial: Term) -> Decided<Lists<u32>> {
        self.state_of_term = vec![DEAD; self.terms.len()];
        self.state_of_term[Term::DONE.0 as usize] = ACCEPTING;
        self.state_of_term[initial.0 as usize] = 2;
        let (mut reversed, mut leaves) = (Vec::new(), Vec::new());
        let mut state = 2;
        while let Some(&(term, _)) = self.states.get(state) {
            let edges = self.terms.edges(term)?;
            self.states[state].1 = edges;
            self.state_of_term.resize(self.terms.len(), DEAD);
            self.terms.diagrams.leaves(edges, &mut leaves);
            self.terms.meter.spend(4 * leaves.len())?;
            for &leaf in leaves.iter().filter(|&&leaf| !self.terms.is_doomed(Term(leaf))) {
                if self.state_of_term[leaf as usize] == DEAD {
                    self.state_of_term[leaf as usize] = self.states.len() as u32;
                    self.states.push((Term(leaf), Diagram::FALSE));
                }
                reversed.push((self.state_of_term[leaf as usize], state as u32));
            }
            state += 1;
        }
        Ok(Lists::new(self.states.len(), &reversed))
    }

    /// A state's class is final once those of its successors are. Each is named after a member.
    fn classes_in_one_pass(&self, order: &[u32], meter: &Meter) -> Decided<Vec<u32>> {
        let diagrams = &self.terms.diagrams;
        let mut signatures = Diagrams::new(meter.clone());
        let mut copies = vec![None; diagrams.len()];
        let mut classes = FxHashMap::from_iter([(Diagram::leaf(DEAD), DEAD)]);
        let mut class_of = vec![DEAD; self.states.len()];
        class_of[ACCEPTING as usize] = ACCEPTING;
        for &state in order.iter().filter(|&&state| state > ACCEPTING) {
            meter.spend(8)?;
            let class = |term: u32| class_of[self.state_of_term[term as usize] as usize];
            let edges = self.states[state as usize].1;
            let signature = diagrams.relabel_once(edges, &mut signatures, &class, &mut copies);
            class_of[state as usize] = *classes.entry(signature).or_insert(state);
        }
        Ok(class_of)
    }

    fn classes_by_refinement(
        &self,
        predecessors: &Lists<u32>,
        budget: &Budget,
    ) -> Decided<Vec<u32>> {
        let mut signatures = Diagrams::new(budget.meter());
        let meter = budget.meter();
        refine(self.distances(predecessors), predecessors, |state, class_of| {
            meter.spend(8)?;
            let class = |term: u32| class_of[self.state_of_term[term as usize] as usize];
            Ok(self.terms.diagrams.relabel(self.states[state as usize].1, &mut signatures, &class))
        })
    }

    /// One more than each state's distance to acceptance; [`DEAD`] where there is no way.
    fn distances(&self, predecessors: &Lists<u32>) -> Vec<u32> {
        let mut distances = vec![DEAD; self.states.len()];
        distances[ACCEPTING as usize] = 1;
        let mut queue = std::collections::VecDeque::from([ACCEPTING]);
        while let Some(state) = queue.pop_front() {
            for &before in predecessors.of(state) {
                if distances[before as usize] == DEAD {
                    distances[before as usize] = distances[state as usize] + 1;
                    queue.push_back(before);
                }
            }
        }
        distances
    }

    fn class_of_term(&self, term: u32) -> u32 {
        self.class_of[self.state_of_term[term as usize] as usize]
    }

    /// Replaces the content of `classes` by the live classes that `state` leads to.
    fn successors(&self, state: u32, classes: &mut Vec<u32>) {
        self.terms.diagrams.leaves(self.states[state as usize].1, classes);
        classes.iter_mut().for_each(|leaf| *leaf = self.class_of_term(*leaf));
        classes.retain(|&class| class != DEAD);
        classes.sort_unstable();
        classes.dedup();
    }

    pub(crate) fn size(&self) -> AutomatonSize {
        let mut classes = Vec::new();
        let edges = self.representatives.iter().map(|&state| {
            self.successors(state, &mut classes);
            classes.len()
        });
        AutomatonSize { states: self.representatives.len(), edges: edges.sum() }
    }

    /// For each class, its place among the representatives.
    fn numbers(&self) -> Vec<u32> {
        let mut numbers = vec![NO_STATE; self.states.len()];
        for (id, &state) in (0..).zip(&self.representatives) {
            numbers[self.class_of[state as usize] as usize] = id;
        }
        numbers
    }

    /// With the numbers of [`Dfa::listing`]. It is no larger than what was built, so it is free.
    pub(crate) fn transitions(&self, meter: Meter) -> Transitions {
        let number = self.numbers();
        let (built, mut minimal) = (&self.terms.diagrams, Diagrams::new(meter));
        let mut copies = vec![None; built.len()];
        let rename = |term| number[self.class_of_term(term) as usize];
        let roots = (0..).zip(&self.representatives).map(|(id, &state)| match state {
            ACCEPTING => Diagram::leaf(id),
            _ => built.relabel_once(
                self.states[state as usize].1,
                &mut minimal,
                &rename,
                &mut copies,
            ),
        });
        Transitions::new(roots.collect(), minimal)
    }

    /// The states, breadth first with the accepting one last, and their edges.
    pub(crate) fn listing(
        &self,
        formula: &Formula,
    ) -> Decided<(Vec<AutomatonState>, Vec<AutomatonEdge>)> {
        let (mut states, mut edges) = (Vec::new(), Vec::new());
        let number = self.numbers();
        self.terms.meter.refill();
        let mut windows = vec![BTreeSet::new(); self.representatives.len()];
        for state in (0..self.states.len())
            .filter(|&state| self.tagged && state > 1 && self.is_live(state as u32))
        {
            let id = number[self.class_of[state] as usize];
            self.windows_in_progress(self.states[state].0, &mut windows[id as usize])?;
        }
        let mut guards = Guards::new(formula, self.terms.meter.clone());
        let mut classes = Vec::new();
        for ((id, &state), windows) in self.representatives.iter().enumerate().zip(windows) {
            let (initial, accepting) = (id == 0, state == ACCEPTING);
            states.push(AutomatonState {
                id,
                initial,
                accepting,
                windows: windows.into_iter().collect(),
            });
            self.successors(state, &mut classes);
            classes.sort_unstable_by_key(|&class| number[class as usize]);
            for &class in &classes {
                self.terms.meter.spend(32 + classes.len())?;
                let leads_there = |term| u32::from(self.class_of_term(term) == class);
                let all = self.states[state as usize].1;
                let guard = self.terms.diagrams.relabel(all, &mut guards.diagrams, &leads_there);
                let to = number[class as usize] as usize;
                edges.push(AutomatonEdge { from: id, to, guard: guards.text(guard)?.0 });
            }
        }
        Ok((states, edges))
    }

    fn windows_in_progress(&self, term: Term, windows: &mut BTreeSet<usize>) -> Decided<()> {
        let mut seen = FxHashSet::default();
        let mut pending = vec![term];
        while let Some(term) = pending.pop() {
            self.terms.meter.tick()?;
            let kind = self.terms.kind(term);
            if let Kind::Tagged(window, _) = kind {
                windows.insert(window as usize);
            }
            pending.extend(kind.active_parts().filter(|&part| seen.insert(part)));
        }
        Ok(())
    }
}
