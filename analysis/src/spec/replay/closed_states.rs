//! The places that a `during` keeps the robot out of on one step.

use twtl_syntax::model::StateId;

use super::{Moment, Replay};
use crate::automata::Alphabet;
use crate::formula::Node;
use crate::model::Model;
use crate::solve::letters_of;
use crate::words::Mark;

impl Replay {
    /// The states of `model` that would break a `during` on the step of `moment`, in rising order.
    /// A condition that no state meets is not about places, and closes none.
    pub fn closed_states(&self, moment: &Moment, model: &Model) -> Vec<StateId> {
        let spec = self.spec.on_runs();
        let formula = &spec.formula;
        let counting = self.pieces.iter().zip(&moment.parts).filter(|(piece, part)| {
            let parent = piece.parent.map(|parent| formula.node(self.pieces[parent].node));
            matches!(parent, Some(Node::During { operands: [_, own], .. }) if *own == piece.node)
                && (part.mark == Mark::Running || part.end == Some(moment.step))
        });
        let conditions: Vec<_> = counting.map(|(piece, _)| piece.node).collect();
        if conditions.is_empty() {
            return Vec::new();
        }
        let mut alphabet = Alphabet::new(formula);
        let letters = letters_of(formula, model, &mut alphabet);
        let mut is_closed = vec![false; alphabet.sets().count()];
        for condition in conditions {
            let truths = alphabet.truths(formula, condition);
            if letters.iter().any(|letter| truths[letter.index() as usize]) {
                is_closed.iter_mut().zip(truths).for_each(|(closed, holds)| *closed |= !holds);
            }
        }
        let closed = (0..).zip(letters).filter(|(_, letter)| is_closed[letter.index() as usize]);
        closed.map(|(state, _)| state).collect()
    }
}
