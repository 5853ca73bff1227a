//! A task whose outer deadlines are watched by the caller, so that one term serves all its starts.
//!
//! An outer deadline runs from the task's start and stands under no negation. It becomes a
//! [`Kind::Tagged`] with its value, and the caller says when it has passed.

use super::Kind;
use super::step::Join;
use crate::automata::{Term, Terms};

impl Terms {
    pub(crate) fn tag_outer_deadlines(&mut self, term: Term) -> Term {
        let kind = match self.kind(term) {
            Kind::Within(left, x) => Kind::Tagged(left as u32, self.tag_outer_deadlines(x)),
            Kind::Before(x, rival) => Kind::Before(self.tag_outer_deadlines(x), rival),
            kind if holds_tags(kind) => kind.map_active(|part| self.tag_outer_deadlines(part)),
            _ => return term,
        };
        self.intern(kind)
    }

    pub(crate) fn soonest_outer_deadline(&self, term: Term) -> Option<u32> {
        let kind = self.kind(term);
        let own = if let Kind::Tagged(deadline, _) = kind { Some(deadline) } else { None };
        let parts = kind.active_parts().filter(|_| holds_tags(kind));
        parts.filter_map(|part| self.soonest_outer_deadline(part)).chain(own).min()
    }

    /// What remains of `term` once the parts with this `deadline` have failed.
    pub(crate) fn past_deadline(&mut self, term: Term, deadline: u32) -> Term {
        let kind = match self.kind(term) {
            Kind::Tagged(own, _) if own == deadline => return Term::FAILED,
            kind if holds_tags(kind) => kind.map_active(|part| self.past_deadline(part, deadline)),
            _ => return term,
        };
        match kind {
            Kind::Or(x, y) => self.join(Join::Or, x, y),
            _ if kind.active_parts().any(|part| part == Term::FAILED) => Term::FAILED,
            _ => self.intern(kind),
        }
    }

    /// Whether a later start finishes wherever an earlier one does, on the same step. In a choice
    /// that needs alternatives which run out of time together.
    pub(crate) fn more_time_keeps_finish(&self, term: Term) -> bool {
        match self.kind(term) {
            Kind::Or(..) => {
                self.soonest_outer_deadline(term).is_none_or(|it| self.all_end_at(term, it))
            }
            kind if holds_tags(kind) => {
                kind.active_parts().all(|part| self.more_time_keeps_finish(part))
            }
            _ => true,
        }
    }

    fn all_end_at(&self, choice: Term, deadline: u32) -> bool {
        match self.kind(choice) {
            Kind::Tagged(own, x) => own == deadline && self.soonest_outer_deadline(x).is_none(),
            Kind::Or(x, y) => self.all_end_at(x, deadline) && self.all_end_at(y, deadline),
            _ => false,
        }
    }
}

fn holds_tags(kind: Kind) -> bool {
    use Kind::{And, Before, Or, Tagged, Then, While};
    matches!(kind, And(..) | Or(..) | Then(..) | While(..) | Before(..) | Tagged(..))
}
